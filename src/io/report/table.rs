//! A solution as CSV: one row an operation or a lot, by machine and then by time.

use std::io::{self, Write};

use super::bars::{Bar, PERIOD, bars, lateness};
use crate::io::prelude::*;
use crate::io::spec::OperationSpec;
use crate::io::{Model, Outcome, printable};
use crate::problem::{Cost, Kind};

/// These columns are the same for every shop, so that an import can rely on them.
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

/// A column for a plant's rule. It follows the others, and only if the problem has that rule.
struct PlantColumn {
    heading: &'static str,
    is_used: fn(&Model) -> bool,
    cell: fn(&Model, &Bar) -> Option<String>,
}

fn operation<'m>(model: &'m Model, bar: &Bar) -> &'m OperationSpec {
    &model.jobs[bar.job].operations[bar.index]
}

const PLANT_COLUMNS: [PlantColumn; 7] = [
    PlantColumn {
        heading: "operation",
        is_used: |model| model.operations().any(|it| it.extras().name.is_some()),
        cell: |model, bar| operation(model, bar).extras().name.as_deref().map(as_text),
    },
    PlantColumn {
        heading: "mode",
        is_used: |model| model.operations().any(OperationSpec::lists_modes),
        cell: |model, bar| {
            bar.mode.filter(|_| operation(model, bar).lists_modes()).map(|mode| mode.to_string())
        },
    },
    PlantColumn {
        heading: "cost",
        is_used: |model| !model.problem().mode_cost.is_empty(),
        cell: |model, bar| Some(operation(model, bar).on[bar.mode?].cost.to_string()),
    },
    PlantColumn {
        heading: "needs",
        is_used: |model| model.kind == Kind::JobShop && !model.resources.is_empty(),
        cell: |model, bar| {
            let needs =
                model.resources.iter().enumerate().map(|(at, it)| (bar.need(model, at), &it.name));
            let held =
                needs.filter(|need| need.0 > 0).map(|(units, name)| format!("{units} {name}"));
            Some(as_text(&held.collect::<Vec<_>>().join(", ")))
        },
    },
    PlantColumn {
        heading: "leave",
        is_used: |model| model.machines.iter().any(|it| it.buffer.is_some()),
        cell: |model, bar| Some(model.clock.moment(bar.leave)),
    },
    PlantColumn {
        heading: "deadline",
        is_used: |model| {
            model.problem().plant.deadline.len() + model.problem().plant.operation_deadline.len()
                > 0
        },
        cell: |model, bar| {
            Some(model.clock.moment(model.jobs[bar.job].deadline_of(bar.index)?.into()))
        },
    },
    PlantColumn {
        heading: "pinned",
        is_used: |model| !model.problem().plant.pins.is_empty(),
        cell: |model, bar| operation(model, bar).extras().is_pinned().then(|| "yes".to_owned()),
    },
];

/// Writes the solution at `point`. Times are in the user's unit, or dates if there is a start.
pub fn csv(out: &mut dyn Write, model: &Model, outcome: &Outcome, point: usize) -> io::Result<()> {
    let bars = bars(model, &outcome.solutions[point]);
    let late = lateness(model, &bars);
    let is_shop = model.kind != Kind::LotSizing;
    let further: Vec<_> =
        PLANT_COLUMNS.iter().filter(|column| is_shop && (column.is_used)(model)).collect();
    let resources =
        model.resources.iter().filter(|_| model.kind == Kind::JobShop).map(|it| &it.name);
    let operations = model.operations().filter_map(|it| it.extras().name.as_ref());
    let mut names = outcome
        .jobs
        .iter()
        .chain(&outcome.machines)
        .chain(&model.families)
        .chain(resources)
        .chain(operations);
    if names.any(|name| !name.is_ascii()) {
        // Without the byte-order mark, Excel takes the file for a Windows code page.
        write!(out, "\u{feff}")?;
    }
    let mut table = csv::Writer::from_writer(Vec::new());
    let columns = if is_shop { &SHOP_COLUMNS[..] } else { &LOT_COLUMNS };
    table.write_record(columns.iter().chain(further.iter().map(|column| &column.heading)))?;
    for bar in &bars {
        let (job, machine) =
            (&model.jobs[bar.job].name, model.machines.get(bar.machine).map_or("", |it| &it.name));
        let mut row = vec![as_text(job), (bar.index + 1).to_string(), as_text(machine)];
        match bar.quantity {
            Some(quantity) => row.extend([
                (bar.start / PERIOD).to_string(),
                quantity.to_string(),
                model.clock.show(bar.work),
            ]),
            None => row.extend(operation_cells(model, bar, late[bar.job])),
        }
        row.extend(further.iter().map(|column| (column.cell)(model, bar).unwrap_or_default()));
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
        job.family_of(bar.index).map(|family| as_text(&model.families[family as usize])),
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
