//! Tables and workbooks. One byte chooses the kind, and another the start date and the topic of a
//! further table, which follows a form feed.
#![no_main]

use shoptune::Kind;
use shoptune::internal::io::{Format, Reading, SideTable, Topic};

libfuzzer_sys::fuzz_target!(init: shoptune_fuzz::allow_caught_panics(), |bytes: &[u8]| {
    let [kind, flags, rest @ ..] = bytes else { return };
    let topic = [Topic::Changeovers, Topic::Downtime, Topic::Breaks].get(usize::from(flags % 4));
    let cut = rest.iter().position(|&byte| byte == b'\x0c').filter(|_| topic.is_some());
    let side = topic.zip(cut).map(|(&topic, cut)| SideTable {
        topic,
        file: "side.csv".into(),
        bytes: rest[cut + 1..].to_vec(),
    });
    let reading = Reading {
        format: Some(Format::Table),
        kind: Kind::ALL.get(usize::from(kind % 8)).copied(),
        start: (flags & 4 != 0).then(|| "2027-03-04".into()),
        side_tables: side.into_iter().collect(),
        ..Reading::default()
    };
    shoptune_fuzz::read_and_solve(&rest[..cut.unwrap_or(rest.len())], &reading);
});
