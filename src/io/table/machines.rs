//! The tables about machines: changeovers, downtime and breaks.

use super::builder::SpecBuilder;
use super::columns::{Table, filled};
use super::header::{Role, is_among, is_no_machine, mentions};
use super::sheet::{Cell, Row};
use crate::io::Fault;
use crate::io::fault::{entries, quoted, unknown};
use crate::io::prelude::*;
use crate::io::spec::{Setup, WindowSpec};
use crate::problem::Time;
use crate::problem::limits::MAX_WINDOWS;

/// The words for a pause that work resumes after.
pub(super) const BREAK_WORDS: &str = "break breaks pause pauses pausen lunch";

impl Table<'_> {
    /// Without a column `to` the table is a matrix, with a column for each next family.
    pub(super) fn settle_changeover_roles(&mut self) {
        if self.has(Role::To) {
            return;
        }
        let mut corner = (!self.has(Role::From)).then_some(Role::From);
        for at in 0..self.columns.len() {
            let column = &self.columns[at];
            let is_aside = column.heading.is_empty()
                || is_no_machine(column.heading) && !self.holds_times(column);
            if !column.is_stated && !matches!(column.role, Some(Role::Machine | Role::From)) {
                self.columns[at].role = corner.take().or((!is_aside).then_some(Role::Times));
            }
        }
    }
}

impl SpecBuilder<'_> {
    /// The machine that `row` names; `None` for all of them.
    fn machine(&self, table: &Table, row: Row) -> Result<Option<usize>, Fault> {
        let cell = table.column(Role::Machine).and_then(|column| filled(row, column));
        let Some(cell) = cell else { return Ok(None) };
        match self.machines.find(&cell.text) {
            None if !is_among(&cell.text.to_lowercase(), "all any *") => {
                let known = self.machines.list.iter().map(String::as_str);
                Err(table.sheet.fault(row.line(), unknown("machine", &cell.text, known)))
            }
            found => Ok(found),
        }
    }

    pub(super) fn read_changeovers(&mut self, table: &Table) -> Result<(), Fault> {
        let (names, noun) = match self.families.list.len() {
            0 => (&self.jobs, "job"),
            _ => (&self.families, "family"),
        };
        let (from, to) = (table.required(Role::From)?, table.column(Role::To));
        let durations = to.map(|_| table.required(Role::Duration)).transpose()?;
        let (mut used, mut first_unknown) = (false, None);
        for &row in &table.rows {
            let machine = self.machine(table, row)?;
            let is_first = |cell: &&Cell| {
                names.find(&cell.text).is_none() && mentions(&cell.text, "first start initial")
            };
            let before = filled(row, from).filter(|cell| !is_first(cell)).map(|cell| &*cell.text);
            let entries: Vec<_> = match to.zip(durations) {
                Some((to, time)) => {
                    vec![(&*row.get(to.place).ok_or_else(|| table.missing(row, to))?.text, time)]
                }
                None => table.with(Role::Times).map(|column| (column.name(), column)).collect(),
            };
            for (next, column) in entries {
                let Some(time) = table.time(row, Some(column), self.scale)? else { continue };
                // A plant's table covers families that today's orders do not have.
                let find = |name| names.find(name).ok_or(name);
                match before.map(find).transpose().and_then(|before| Ok((before, find(next)?))) {
                    Ok((before, next)) => {
                        used = true;
                        if *self.changeovers.entry((machine, before, next)).or_insert(time) != time
                        {
                            let cause = "an earlier row gives this changeover another time";
                            return Err(table.sheet.fault(row.line(), cause));
                        }
                    }
                    Err(name) => _ = first_unknown.get_or_insert((row.line(), name)),
                }
            }
        }
        let Some((line, name)) = first_unknown else { return Ok(()) };
        if !used && names.list.len() > 1 {
            return Err(table
                .sheet
                .fault(line, unknown(noun, name, names.list.iter().map(String::as_str))));
        }
        let name = quoted(name);
        self.spec.notes.push(format!(
            "  changeovers of an unknown {noun} are not used, such as {name} on line {line}"
        ));
        Ok(())
    }

    /// Turns the changeovers into a table for each machine. Pairs that are not listed take no time.
    pub(super) fn add_setups(&mut self) -> Result<(), Fault> {
        let count = if self.spec.families.is_empty() {
            self.spec.jobs.len()
        } else {
            self.spec.families.len()
        };
        let of =
            |machine| self.changeovers.range((machine, None, 0)..=(machine, Some(usize::MAX), 0));
        // A machine's own rows come last, and so replace those for all.
        let rows = |machine| of(None).chain(of(Some(machine)));
        let tables = (0..self.spec.machines.len()).filter(|&it| rows(it).next().is_some()).count();
        entries("setup times", &[tables, count, count])?;
        for (number, machine) in self.spec.machines.iter_mut().enumerate() {
            for (&(_, before, next), &time) in rows(number) {
                let zeros = || Setup { first: Vec::new(), after: vec![vec![0; count]; count] };
                let setup = machine.setup.get_or_insert_with(zeros);
                let row = before.map_or(&mut setup.first, |before| &mut setup.after[before]);
                row.resize(count, 0);
                row[next] = time;
            }
        }
        Ok(())
    }

    /// Reads downtime, or breaks if `are_breaks` or a row's type says so.
    pub(super) fn read_windows(&mut self, table: &Table, are_breaks: bool) -> Result<(), Fault> {
        let begins = table.required(Role::From)?;
        let lengths = table.column(Role::Duration).filter(|_| !table.has(Role::To));
        let ends = lengths.map_or_else(|| table.required(Role::To), Ok)?;
        let mut count = 0;
        for &row in &table.rows {
            let mut time = |column| {
                table.time(row, Some(column), self.scale)?.ok_or_else(|| table.missing(row, column))
            };
            let (from, end) = (time(begins)?, time(ends)?);
            let to = if lengths.is_some() { from.saturating_add(end) } else { end };
            let every = table.time(row, table.column(Role::Every), self.scale)?.unwrap_or(0);
            if to < from {
                return Err(table.sheet.fault(row.line(), "this ends before it begins"));
            }
            let stated = table.column(Role::Type).and_then(|column| filled(row, column));
            let is_break = stated.map_or(are_breaks, |cell| {
                mentions(&cell.text, BREAK_WORDS)
                    || are_breaks && !mentions(&cell.text, "down downtime maintenance")
            });
            let machines =
                self.machine(table, row)?.map_or(0..self.spec.machines.len(), |it| it..it + 1);
            count += machines.len();
            table.hold(row, "windows", count, MAX_WINDOWS)?;
            for machine in &mut self.spec.machines[machines] {
                let list = if is_break { &mut machine.breaks } else { &mut machine.down };
                list.extend(from_origin(WindowSpec { from, to, every }));
            }
        }
        Ok(())
    }
}

/// What is left of `window` from time 0 on.
fn from_origin(window: WindowSpec) -> impl Iterator<Item = WindowSpec> {
    let WindowSpec { from, to, every } = window;
    let shifted = |by: i64| {
        let shift = |time: Time| (i64::from(time) + by).clamp(0, Time::MAX.into()) as Time;
        WindowSpec { from: shift(from), to: shift(to), every }
    };
    let (rest, repeats) = match every {
        _ if from >= 0 => (None, Some(window)),
        0 => (Some(shifted(0)), None),
        _ => {
            let by = i64::from(from.rem_euclid(every)) - i64::from(from);
            (Some(WindowSpec { every: 0, ..shifted(by - i64::from(every)) }), Some(shifted(by)))
        }
    };
    rest.filter(|rest| rest.to > 0).into_iter().chain(repeats)
}
