//! The order of a job's rows, and which of them are alternatives for one step.

use std::collections::HashMap;

use super::cells::Interpreter;
use super::choices::Repeats;
use super::columns::{Column, Table, filled};
use super::number::ExactNumber;
use super::role::Role;
use super::sheet::{Cell, Row};
use super::value::{Meaning, Value, folded, meaning};
use super::words::{Word, Words};
use super::work::WorkStep;
use crate::io::Fault;
use crate::io::prelude::*;

/// Steps run by their numbers, or if they have names, as they first appear.
pub(super) struct StepOrder<'t> {
    table: &'t Table<'t>,
    column: Option<&'t Column>,
    are_numbers: bool,
    repeats: Option<Repeats>,
    /// The place of each job's step, by its number or its name.
    numbered: HashMap<(usize, i128), usize>,
    named: HashMap<(usize, String), usize>,
}

impl<'t> StepOrder<'t> {
    pub fn of(table: &'t Table<'t>, repeats: Option<Repeats>) -> Self {
        let column = table.column(Role::Step);
        let sample = column.into_iter().flat_map(|column| table.cells(column)).take(99);
        let votes = sample.map(|cell| if number(cell).is_some() { 1 } else { -1 });
        Self {
            table,
            column,
            are_numbers: votes.sum::<i32>() > 0,
            repeats,
            numbered: HashMap::new(),
            named: HashMap::new(),
        }
    }

    /// Adds the `step` of a row to the `steps` of `job`, and returns whether it is a new one.
    pub fn add(
        &mut self,
        row: Row,
        job: usize,
        mut step: WorkStep<'t>,
        steps: &mut Vec<WorkStep<'t>>,
        cx: &mut Interpreter,
    ) -> Result<bool, Fault> {
        let (table, next) = (self.table, steps.len());
        step.rank = row.line() as i128;
        let place = match self
            .column
            .map(|column| filled(row, column).ok_or_else(|| table.missing(row, column)))
            .transpose()?
        {
            None if self.repeats == Some(Repeats::Alternatives) => 0,
            None => next,
            Some(cell) if self.are_numbers => {
                step.rank = number(cell).ok_or_else(|| {
                    table.sheet.cell_fault(cell, "is no number, as the other steps are")
                })?;
                *self.numbered.entry((job, step.rank)).or_insert(next)
            }
            Some(cell) => {
                let place = self.named.entry((job, folded(&cell.text))).or_insert(next);
                if *place + 1 < next && self.repeats.is_none() {
                    let cause = "comes again after another step, and is read as a further step; give --repeats steps, or --repeats alternatives if it is another machine for the first";
                    cx.account.warn_once("repeats", table.sheet, cell, || cause.to_owned());
                }
                let is_alternative =
                    self.repeats.map_or(*place + 1 == next, |it| it == Repeats::Alternatives);
                *place = if is_alternative { *place } else { next };
                *place
            }
        };
        let Some(known) = steps.get_mut(place) else {
            steps.push(step);
            return Ok(true);
        };
        let is_twice = |way: &super::work::WorkMode| {
            step.ways.iter().any(|own| {
                own.centres == way.centres
                    && own.operators == way.operators
                    && own.tools == way.tools
            })
        };
        if let Some(cell) = table
            .column(Role::Machine)
            .and_then(|it| filled(row, it))
            .filter(|_| known.ways.iter().any(is_twice))
        {
            let advice =
                if self.are_numbers { "" } else { "; --repeats steps makes it a further step" };
            return Err(table
                .sheet
                .cell_fault(cell, format_args!("is listed twice for this job and step{advice}")));
        }
        table.hold(
            row,
            "alternatives for one step",
            known.ways.len() + 1,
            crate::problem::limits::MAX_MODES,
        )?;
        let added = step.ways.len();
        known.ways.append(&mut step.ways);
        known.predecessors.append(&mut step.predecessors);
        known.successors.append(&mut step.successors);
        known.moves = [0, 1].map(|side| known.moves[side].or(step.moves[side]));
        // The alternative that is done, or runs, speaks for the step.
        if step.status.map(|it| it.0) > known.status.map(|it| it.0) {
            (known.status, known.remaining) = (step.status, step.remaining);
            known.ways.rotate_right(added);
        }
        Ok(false)
    }
}

/// A step's number in millionths, for those who put 1.5 between 1 and 2. `Op 10` counts as 10.
pub(super) fn number(cell: &Cell) -> Option<i128> {
    let digits = cell.text.trim_start_matches(char::is_alphabetic);
    let prefix = &cell.text[..cell.text.len() - digits.len()];
    let text = if !prefix.is_empty() && Words::of(prefix).any(&[Word::Operation, Word::Sequence]) {
        digits.trim_start()
    } else {
        &cell.text
    };
    match meaning(text)? {
        Meaning::Amount([point, comma]) => match point.or(comma)? {
            Value::Number(ExactNumber(a, b), None) => Some(a.checked_mul(1_000_000)? / b),
            _ => None,
        },
        Meaning::Date(_) => None,
    }
}
