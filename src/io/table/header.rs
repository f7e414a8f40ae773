//! Finding a table's header, which may have two rows or run down the side.

use std::collections::BTreeMap;

use super::choices::JobsIn;
use super::names::stem;
use super::role::{Vocabulary, is_machine};
use super::sheet::{Cell, Row, Sheet};
use super::value::meaning;
use super::words::Word::*;
use super::words::{Sense, key, split_unit, unit};
use crate::io::Unit;
use crate::io::prelude::*;

/// The header is among this many first rows.
pub(super) const SEARCHED_ROWS: usize = 30;
/// The first cells say enough, and a row may be very wide.
const SEARCHED_CELLS: usize = 64;

fn is_text(cell: &&Cell) -> bool {
    meaning(&cell.text).is_none()
}

fn is_known(cell: &&Cell) -> bool {
    let sense = Sense::of(&cell.text);
    // A lone letter is as likely to name a job, and so is "Job 1".
    let is_plain = sense.number.is_none()
        && [Vocabulary::Pairs, Vocabulary::Machines].iter().any(|it| it.knows(&sense));
    sense.key.len() > 1 && (is_plain || Vocabulary::Work.knows(&sense))
}

/// The number of rows above the header, and how much it looks like one: titles have few cells,
/// and data has few words.
pub(super) fn find(sheet: &Sheet) -> Option<(usize, usize)> {
    let score = |row: Row| {
        let cells = || row.0.iter().take(SEARCHED_CELLS);
        let (texts, known) =
            (cells().filter(is_text).count(), cells().filter(is_text).filter(is_known).count());
        let is_header = row.0.len() >= 2 && (known > 0 || texts == cells().count());
        is_header.then_some(
            (texts + 2 * known)
                .saturating_sub(if known < 2 { cells().count() - texts } else { 0 })
                .max(1),
        )
    };
    let scores = sheet.rows().take(SEARCHED_ROWS).enumerate();
    let scores = scores.filter_map(|(above, row)| Some((above, score(row)?)));
    // A list of holidays has one column.
    let single = || {
        sheet
            .rows()
            .take(SEARCHED_ROWS)
            .position(|row| is_known(&&row.0[0]))
            .filter(|_| sheet.rows().all(|row| row.0.len() == 1))
    };
    scores.min_by_key(|&(_, score)| std::cmp::Reverse(score)).or_else(|| Some((single()?, 0)))
}

/// A table's headings by column, each with the unit that a row of units gives it.
pub(super) type Headings = BTreeMap<u16, (String, Option<Unit>)>;

/// The headings around `rows[found]`, and the rows that they take.
pub(super) fn read(
    sheet: &Sheet,
    rows: &[Row],
    found: usize,
) -> (Headings, std::ops::Range<usize>) {
    let is_words =
        |at: usize| rows.get(at).is_some_and(|row| row.0.iter().all(|cell| is_text(&cell)));
    let unit_of = |cell: &Cell| {
        unit(cell.text.split('/').next().unwrap_or("")).filter(|_| cell.text.len() < 16)
    };
    let is_units = |row: &&Row| {
        let own = || row.0.iter().filter(|cell| !cell.is_copy);
        own().any(|cell| unit_of(cell).is_some() && key(&cell.text) != "m")
            && !own().any(|cell| cell.text.contains(char::is_numeric))
    };
    let lacks = |row: Row, other: Row| {
        other.0.iter().any(|cell| row.get(cell.column).is_none_or(|own| own.is_copy))
    };
    let has_twins = |row: Row| {
        row.0
            .iter()
            .take(SEARCHED_CELLS)
            .enumerate()
            .any(|(at, cell)| row.0[..at].iter().any(|it| it.text == cell.text))
    };
    let follows = |at: usize| rows[at].line() == rows[at - 1].line() + 1;
    let own = rows[found];
    let taken = match (found.checked_sub(1).map(|at| rows[at]), rows.get(found + 1)) {
        (Some(upper), _)
            if upper.0.len() >= 2
                && is_words(found - 1)
                && follows(found)
                && (has_twins(own) || lacks(own, upper) && lacks(upper, own)) =>
        {
            found - 1..found + 1
        }
        (_, Some(lower))
            if lower.0.len() >= 2
                && is_words(found + 1)
                && follows(found + 1)
                && !is_units(&lower)
                && lacks(own, *lower)
                && lacks(*lower, own) =>
        {
            found..found + 2
        }
        _ => found..found + 1,
    };
    let mut headings = match rows[taken.clone()] {
        [upper, lower] => joined(sheet, upper, lower),
        _ => own.0.iter().map(|cell| (cell.column, (cell.text.to_string(), None))).collect(),
    };
    let Some(units) = rows.get(taken.end).filter(is_units) else { return (headings, taken) };
    for (cell, (heading, own)) in
        headings.iter_mut().filter_map(|(&place, it)| Some((units.get(place)?, it)))
    {
        *own = unit_of(cell);
        if own.is_some() && cell.text.contains('/') {
            *heading = format!("{heading} ({})", cell.text.trim_matches(['(', ')', '[', ']']));
        }
    }
    (headings, taken.start..taken.end + 1)
}

/// An upper heading covers the columns that it is merged over, or else those up to the next.
fn joined(sheet: &Sheet, upper: Row, lower: Row) -> Headings {
    let mut headings: Headings =
        upper.0.iter().map(|cell| (cell.column, (cell.text.to_string(), None))).collect();
    let mut counts = BTreeMap::new();
    lower.0.iter().for_each(|cell| *counts.entry(&cell.text).or_insert(0) += 1);
    let ends: BTreeMap<_, _> = sheet
        .spans
        .iter()
        .filter(|it| it.0 as usize == upper.line())
        .map(|it| (it.1, it.2))
        .collect();
    for cell in lower.0.iter().filter(|cell| !cell.is_copy) {
        let group = upper.0[..upper.0.partition_point(|it| it.column <= cell.column)].last();
        let reaches = |it: &&Cell| match ends.get(&it.column) {
            Some(&end) => cell.column <= end,
            None => {
                it.column == cell.column
                    || ends.is_empty() && lower.get(it.column).is_some_and(|below| !below.is_copy)
            }
        };
        let Some(group) = group.filter(reaches) else {
            headings.insert(cell.column, (cell.text.to_string(), None));
            continue;
        };
        let (above, own) = (Sense::of(&group.text), Sense::of(&cell.text));
        let is_qualifier = own
            .is_within(&[&[Setup, Run, Time, Date, Id, Name, Per, Piece, Cycle, Count]])
            && own.number.is_none();
        let needs_both = counts[&cell.text] > 1
            || is_qualifier
            || above.any(&[Setup, Piece, Cycle, Move])
            || own.key.parse::<u32>().is_ok();
        let heading = if needs_both {
            format!("{} {}", split_unit(&group.text).0, cell.text)
        } else {
            cell.text.to_string()
        };
        headings.insert(cell.column, (heading, above.unit));
    }
    headings
}

/// The header's line if the jobs seem to run across the sheet, with whether that is certain.
pub(super) fn across(sheet: &Sheet, stated: Option<JobsIn>) -> Option<(usize, bool)> {
    let rows: Vec<_> = sheet.rows().take(SEARCHED_ROWS + SEARCHED_CELLS).collect();
    let found = find(sheet).map(|it| it.0);
    let rows = &rows[found
        .filter(|_| stated.is_none())
        .or_else(|| rows.iter().position(|row| row.0.len() >= 2))?..];
    let (header, side) = (rows[0], rows.last()?.0[0].column);
    if stated.is_some() {
        return (stated == Some(JobsIn::Columns)).then_some((header.line(), true));
    }
    let corner = header.get(side).map(|cell| Sense::of(&cell.text)).unwrap_or_default();
    let along: Vec<_> =
        header.0.iter().filter(|cell| cell.column > side).take(SEARCHED_CELLS).collect();
    let down: Vec<_> = rows[1..].iter().filter_map(|row| row.get(side)).collect();
    if along.is_empty() || down.is_empty() || along.iter().any(is_known) {
        return None;
    }
    // A code such as W1 could be anything, so only M1 counts here.
    let are_machines = |cells: &[&Cell]| {
        let named = |cell: &&&Cell| {
            let sense = Sense::of(&cell.text);
            is_machine(&sense)
                && (sense.any(&[Process, Machine, Centre, Resource, Line])
                    || stem(&cell.text) == "m")
        };
        2 * cells.iter().filter(named).count() > cells.len()
    };
    let are_jobs = |cells: &[&Cell]| {
        cells.iter().all(|cell| {
            stem(&cell.text) == "j"
                || Sense::of(&cell.text).any(&[Job, Order, Product, Part, Batch])
        })
    };
    let attributes = down
        .iter()
        .filter(|cell| {
            Sense::of(&cell.text).any(&[Due, Delivery, Release, Weight, Priority, Run, Time])
                && is_known(cell)
        })
        .count();
    let is_certain = attributes > 0
        && !are_machines(&along)
        && (attributes > 1 || are_jobs(&along) || are_machines(&down) || down.len() == 1)
        || corner.is(&[Machine, Centre, Resource], &[&[Id, Name]])
            && !are_machines(&along)
            && !are_jobs(&down)
        || are_jobs(&along) && are_machines(&down);
    let is_likely = are_jobs(&along) && !are_jobs(&down)
        || are_machines(&down)
            && !are_machines(&along)
            && !corner.any(&[Job, Order, Task, Operation, Part, Product]);
    (is_certain || is_likely).then_some((header.line(), is_certain))
}
