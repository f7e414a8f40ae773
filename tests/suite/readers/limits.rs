//! Files that are past a limit, or would be once their tables were made.

use shoptune::internal::io::{Reading, SideTable, Topic, json};

use super::{LOTS, assert_refused};
use crate::tables::workbook;

fn listed(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(",")
}

fn problem(kind: &str, machines: &str, jobs: &str) -> String {
    format!(r#"{{"kind": {kind}, "machines": [{machines}], "jobs": [{jobs}]}}"#)
}

#[test]
fn a_small_file_that_claims_too_much_is_refused() {
    let machines = listed(10_000, |number| format!(r#"{{"name": "{number}"}}"#));
    let job = |number| format!(r#"{{"name": "{number}", "operations": [{{"on": {{"0": 1}}}}]}}"#);
    let cases = [
        ("4000000000 20\n1 2 3\n".into(), "the limit is 50000"),
        ("50000 10000\n1 2 3\n".into(), "line 2"),
        ("1 1\n0 99999999999999999999\n".into(), "too large"),
        ("2 1\n0 2000000000\n0 2000000000\n".into(), "the limit is 2147483647"),
        (format!("{{\"jobs\": {}", "[".repeat(100_000)), "expected an object"),
        (problem("\"parallel\"", &machines, &listed(6_000, job)), "60000000 times"),
        (problem(r#""lot-sizing", "periods": 9000"#, &machines, &job(0)), "90000000 capacities"),
        (LOTS.replace("\"periods\": 3", "\"periods\": 2000000000"), "the limit is 10000"),
    ];
    for (text, part) in cases {
        assert_refused(text, &Reading::default(), &[part]);
    }
    assert!(json::read_result(format!("{{\"later\": {}", "[".repeat(100_000)).as_bytes()).is_err());
}

/// The items are not even valid, so these messages show that they were counted and not read.
#[test]
fn operations_windows_and_lines_are_counted_before_they_are_read() {
    let list = |key: &'static str| {
        move |_| format!(r#"{{"{key}": [{}{{}}]}}"#, "{},     ".repeat(500_000))
    };
    let links = |_| format!(r#"{{"operations": [{{"after": [{}0]}}]}}"#, "0,  ".repeat(1_000_000));
    let cases = [
        (problem("\"job-shop\"", "", &listed(2, list("operations"))), "1000002 operations"),
        (problem("\"job-shop\"", &listed(2, list("down")), ""), "1000002 windows"),
        (problem("\"job-shop\"", "", &listed(2, links)), "2000002 links"),
        (format!("1 2\n{}", "7 1 ".repeat(1_000_001)), "1000001 operations"),
        (format!("job,Saw\n{}", "x\n".repeat(1 << 20)), "1048577 lines"),
    ];
    for (text, part) in cases {
        assert_refused(text, &Reading::default(), &[part]);
    }
}

#[test]
fn changeovers_between_too_many_jobs_are_refused_before_any_table_is_made() {
    let jobs: String = (0..5_000).map(|job| format!("J{job},1,2,3,4\n")).collect();
    let bytes = "from,to,time\nJ0,J1,5\n".into();
    let side = SideTable { topic: Topic::Changeovers, file: "side.csv".into(), bytes };
    let reading = Reading { side_tables: vec![side], ..Reading::default() };
    assert_refused(format!("job,A,B,C,D\n{jobs}"), &reading, &["100000000 setup times"]);
}

#[test]
fn a_workbook_that_would_unpack_past_the_limit_is_refused() {
    let with_size = |size: u32| {
        let mut bytes = workbook::of(&[("Jobs", "job|Saw\nA|1")]);
        let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    assert_refused(with_size(4_000_000_000), &Reading::default(), &["more than 128 MiB"]);
    assert_refused(with_size(10), &Reading::default(), &["larger than its declared"]);
}

#[test]
fn a_workbook_cannot_have_one_part_parsed_for_many_sheets() {
    let mut parts = workbook::parts(&[("Jobs", "job|Saw\nA|1"), ("Notes", "x")]);
    for (_, xml) in &mut parts {
        *xml = str::from_utf8(xml).unwrap().replace("sheet2.xml", "sheet1.xml").into();
    }
    assert_refused(workbook::pack(&parts), &Reading::default(), &["share one part"]);
}

#[test]
fn a_sheet_takes_room_only_for_its_cells() {
    let mut parts = workbook::parts(&[("Jobs", "job|Saw\nA|1")]);
    let xml = str::from_utf8(&parts[0].1).unwrap();
    parts[0].1 = xml
        .replace("\"B1\"", "\"XFD1\"")
        .replace("\"B2\"", "\"XFD2\"")
        .replace("2\"", "1048576\"")
        .into();
    let model = super::read(workbook::pack(&parts));
    assert_eq!((model.problem().times, model.jobs[0].line), (&[1][..], 1_048_576));
}
