//! The inputs that fuzzing begins from, and the words that it puts into them.

use super::files::{CUT, DATED, OPEN, UNPACKED, workbook_parts};
use crate::common::Draw;
use crate::readers::samples::*;
use crate::tables::workbook;

/// Values at the edge of some range, and what the seeds lack of the readers' words.
#[rustfmt::skip]
pub const WORDS: &[&str] = &[
    "0", "1", "-1", "65535", "1073741824", "2147483647", "-2147483648", "4294967295", "4294967296",
    "9223372036854775807", "-9223372036854775808", "1e12", "0.000001", "1,250", "1.250",
    ",", ";", "\t", "\"", "\n", "\r", " ", ":", "[]", "{}", "null", "é", "\\u0000", "\u{feff}",
    "9999-12-31", "0000-01-01", "03/04/2027", "T06:00+01:00", "99999999:59", " pm", " min", " (h)",
    "sep=", "n/a", "Total", "#REF!", "all", "first", "break", "weight", "release", "step", "type",
    "instance x\n", "Reldue\n", "SSD\n", "Resources\n", "Times\n", "Machines\n",
    "\"now\": 9, ", "\"ready\": 9, ", "\"down\": [[0, 9]], ", "\"weight\": 0, ", "\"lead\": 1, ",
    "\"breaks\": [{\"from\": 0, \"to\": 1, \"every\": 2}], ", "\"ticks_per_unit\": 7, ",
    "\"setup_start\": 0, ", "\"total-flowtime\"", "\"total-setup\"", "\"tardy-jobs\"",
    " t=\"b\"", " t=\"e\"", " t=\"d\"", " t=\"str\"", " state=\"hidden\"", "XFD1048576",
    "<workbookPr date1904=\"1\"/>", "<numFmts><numFmt numFmtId=\"22\" formatCode=\"[h]:mm\"/></numFmts>",
];

/// For the targets that read their problem and their calls off any bytes.
pub fn choices(count: u64) -> Vec<Vec<u8>> {
    let bytes = |mut draw: Draw| (0..2000).map(|_| draw.below(256) as u8).collect();
    (0..count).map(Draw::new).map(bytes).collect()
}

pub fn problems() -> Vec<Vec<u8>> {
    let json = STORED.iter().map(|stored| stored.problem);
    let others = [FLEXIBLE, BLOCKS, DUE_DATES, SETUPS, RESOURCES];
    let texts = json.chain(others).chain(FLOW_LAYOUTS.iter().copied());
    texts.map(|text| [&[OPEN, OPEN], text.as_bytes()].concat()).collect()
}

pub fn tables() -> Vec<Vec<u8>> {
    const MINUTES: u8 = 1 << 4;
    let orders = include_bytes!("../../../examples/orders.csv");
    let parts = workbook_parts();
    let unpacked: Vec<&[u8]> = parts.iter().map(|(_, xml)| &xml[..]).collect();
    let inputs: [(u8, &[&[u8]]); _] = [
        (0, &[orders, include_bytes!("../../../examples/orders-changeovers.csv")]),
        (0, &[b"job,Saw\nA,1\nB,2\n", b"from,A,B\nfirst,1,\nA,0,7\nB,8,0\n"]),
        (1, &[orders, b"machine,from,duration,every,type\nSaw,9,5,,\nall,-1,2,80,break\n"]),
        (2, &[orders, b"from,to\n30,45\n"]),
        (3, &[include_bytes!("../../../examples/routings.csv")]),
        (DATED, &[b"Order;Cut (min);Due\nA;1,5;04.03.2027 08:00\nB;0:45;5 Mar 2027 1:30 pm\n"]),
        (0, &[b"Job,Step,Work centre,No. of machines,Setup,Time per piece,Qty,Operator,Status,Predecessor,Move time\nA,1,L1/L2,,5,1.5,4,Al,running,,2\nA,2,Mill,2,0,1,4,,open,,\nB,1,,,0,2,1,Bo,,A,\n"]),
        (DATED | 1, &[orders, b"Machine,Day,From,To,Type\nSaw,Mon-Fri,22:00,02:00,break\nall,2027-03-09,8:00,9:30,\n"]),
        (DATED | 3, &[&workbook::pack(&parts)]),
        (DATED | UNPACKED, &unpacked),
    ];
    inputs.map(|(flags, files)| [&[OPEN, flags | MINUTES][..], &files.join(&CUT)].concat()).into()
}

pub fn results() -> Vec<Vec<u8>> {
    (0..).zip(STORED).map(|(at, stored)| [&[at, 6], stored.result.as_bytes()].concat()).collect()
}
