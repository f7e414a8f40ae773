//! A solution as CSV: one row an operation or a lot, by machine and then by time.

use std::io::{self, Write};

use super::bars::{Bar, PERIOD, bars, lateness};
use crate::io::prelude::*;
use crate::io::{Model, Outcome, printable};
use crate::problem::{Cost, Kind};

/// The columns are the same for every shop, so that an import can rely on them.
const SHOP_COLUMNS: [&str; 11] = [
    "job",
    "step",
    "machine",
    "setup_start",
    "setup_end",
    "start",
    "end",
    "duration",
    "family",
    "due",
    "job_late_by",
];
const LOT_COLUMNS: [&str; 6] = ["job", "step", "machine", "period", "quantity", "duration"];

/// Writes the solution at `point`. Times are in the user's unit, or dates if there is a start.
pub fn csv(out: &mut dyn Write, model: &Model, outcome: &Outcome, point: usize) -> io::Result<()> {
    let bars = bars(model, &outcome.solutions[point]);
    let late = lateness(model, &bars);
    let mut names = outcome.jobs.iter().chain(&outcome.machines).chain(&model.families);
    if names.any(|name| !name.is_ascii()) {
        // Without the byte-order mark, Excel takes the file for a Windows code page.
        write!(out, "\u{feff}")?;
    }
    let mut table = csv::Writer::from_writer(Vec::new());
    let columns = if model.kind == Kind::LotSizing { &LOT_COLUMNS[..] } else { &SHOP_COLUMNS };
    table.write_record(columns)?;
    for bar in &bars {
        let (job, machine) = (&model.jobs[bar.job].name, &model.machines[bar.machine].name);
        let mut row = vec![as_text(job), (bar.index + 1).to_string(), as_text(machine)];
        match bar.quantity {
            Some(quantity) => row.extend([
                (bar.start / PERIOD).to_string(),
                quantity.to_string(),
                model.clock.show(bar.work),
            ]),
            None => row.extend(operation_cells(model, bar, late[bar.job])),
        }
        table.write_record(row)?;
    }
    out.write_all(&table.into_inner().map_err(|error| error.into_error())?)
}

fn operation_cells(model: &Model, bar: &Bar, late: Cost) -> [String; 8] {
    let (job, clock) = (&model.jobs[bar.job], &model.clock);
    [
        bar.has_setup().then(|| clock.moment(bar.setup_start)),
        bar.has_setup().then(|| clock.moment(bar.setup_end)),
        Some(clock.moment(bar.start)),
        Some(clock.moment(bar.end)),
        Some(clock.show(bar.work)),
        job.family.map(|family| as_text(&model.families[family as usize])),
        job.due.map(|due| clock.moment(due.into())),
        job.due.map(|_| clock.show(late)),
    ]
    .map(Option::unwrap_or_default)
}

/// Puts an apostrophe wherever a spreadsheet could begin a formula: at the name's start, and after
/// a semicolon, where many locales split cells.
fn as_text(name: &str) -> String {
    let guarded = |part: &str| {
        let first = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let formula = first.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if formula { "'" } else { "" })
    };
    printable(name).split(';').map(guarded).collect::<Vec<_>>().join(";")
}
