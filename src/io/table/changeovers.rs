//! Times from one thing to another, as a list or a matrix: changeovers between families, and transport between machines.

use std::collections::BTreeMap;

use super::cells::{Interpreter, Source};
use super::centres::Centres;
use super::choices::Dashes;
use super::columns::{Column, Table, filled};
use super::names::Names;
use super::role::{Role, is_no_machine};
use super::sheet::Row;
use super::value::is_placeholder;
use super::words::{Sense, Word, Words};
use crate::io::Fault;
use crate::io::fault::{entries, quoted};
use crate::io::prelude::*;
use crate::io::spec::{Setup, Spec};
use crate::problem::{FORBIDDEN, Time};

/// One side of a changeover. The more general come first, so that the others replace them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Any,
    /// Nothing: the machine's first job follows.
    Idle,
    Family(usize),
}

/// By machine (`None`: all), what came before, and what comes next.
#[derive(Default)]
pub(super) struct Changeovers(BTreeMap<(Option<usize>, Side, Side), Time>);

impl<'t> Table<'t> {
    /// Without a column `to` the table is a matrix, unless it gives one time for each family or machine.
    pub(super) fn settle_pairs_table(&mut self) {
        // "A" is Spanish for "to", and a common name.
        let is_name =
            |it: &Column| !it.is_stated && it.sense.key.len() == 1 && !self.has(Role::Duration);
        let is_list = self.column(Role::To).is_some_and(|it| !is_name(it))
            || self.has(Role::Duration)
                && !self.has(Role::From)
                && self.columns.iter().all(|it| it.role.is_some() || !self.holds_times(it));
        if is_list {
            let family = self
                .columns
                .iter()
                .position(|it| it.role == Some(Role::Family))
                .filter(|_| !self.has(Role::From) || !self.has(Role::To));
            let role = if self.has(Role::To) { Role::From } else { Role::To };
            return family.into_iter().for_each(|at| self.columns[at].role = Some(role));
        }
        let mut corner = (!self.has(Role::From)).then_some(Role::From);
        for at in 0..self.columns.len() {
            let column = &self.columns[at];
            let is_aside = column.heading.is_empty()
                || is_no_machine(&column.sense) && !self.holds_times(column);
            if !column.is_stated && !matches!(column.role, Some(Role::Machine | Role::From)) {
                self.columns[at].role = corner.take().or((!is_aside).then_some(Role::Times));
            }
        }
    }

    /// The next things of a row, each with the column of its time.
    fn pairs(&self, row: Row<'t>) -> Result<Vec<(Option<&str>, &Column)>, Fault> {
        if self.has(Role::Times) {
            return Ok(self
                .with(Role::Times)
                .map(|column| (Some(column.name()), column))
                .collect());
        }
        let next = self
            .column(Role::To)
            .map(|to| row.get(to.place).ok_or_else(|| self.missing(row, to)))
            .transpose()?;
        Ok(vec![(next.map(|cell| &*cell.text), self.required(Role::Duration)?)])
    }

    /// How many of the names that it changes to are among `names`.
    pub(super) fn matches(&self, names: &Names) -> usize {
        let listed =
            self.column(Role::To).into_iter().flat_map(|it| self.cells(it)).map(|cell| &*cell.text);
        listed
            .chain(self.with(Role::Times).map(Column::name))
            .filter(|name| names.find(name).is_some())
            .count()
    }

    /// The time in a cell, or that the changeover is forbidden.
    fn changeover(
        &'t self,
        row: Row<'t>,
        column: &Column,
        is_change: bool,
        cx: &mut Interpreter,
    ) -> Result<Option<Time>, Fault> {
        let Some(cell) = row.get(column.place) else { return Ok(None) };
        if ["×", "✗", "∞"].contains(&&*cell.text) || Words::of(&cell.text).has(Word::Forbidden)
        {
            return Ok(is_change.then_some(FORBIDDEN));
        } else if !is_placeholder(&cell.text) {
            return self.ticks(row, Some(column), cx);
        }
        let is_forbidden =
            cx.choices.dashes.map_or(cell.text.to_lowercase().replace('/', "") == "na", |it| {
                it == Dashes::Forbidden
            });
        if is_change && cx.choices.dashes.is_none() {
            let how = if is_forbidden { "is forbidden" } else { "takes no time" };
            cx.account.warn_once("dashes", self.sheet, cell, || {
                format!(
                    "is read as a changeover that {how}; give --dashes forbidden or --dashes zero"
                )
            });
        }
        Ok((is_change && is_forbidden).then_some(FORBIDDEN))
    }
}

impl Changeovers {
    /// `names` are those of the families, or else of the jobs, which `noun` says.
    pub fn read<'t>(
        &mut self,
        table: &'t Table<'t>,
        (names, noun): (&Names, &str),
        centres: &Centres,
        cx: &mut Interpreter,
    ) -> Result<(), Fault> {
        let from = if table.has(Role::Times) {
            Some(table.required(Role::From)?)
        } else {
            table.column(Role::From)
        };
        let (mut is_listed, mut first_unknown) = (vec![false; names.list.len()], None);
        let side = |name: &str| match names.find(name) {
            Some(family) => Some(Side::Family(family)),
            None => (name == "*" || Words::of(name).has(Word::All)).then_some(Side::Any),
        };
        for &row in &table.rows {
            let machines =
                centres.machines_in(table.source(row, table.column(Role::Machine)), cx)?;
            let machines: Vec<_> =
                machines.map_or(vec![None], |all| all.into_iter().map(Some).collect());
            let name = from.and_then(|it| filled(row, it)).map(|cell| &*cell.text);
            let is_idle = |name: &str| {
                name.split(' ').any(|word| Words::of(word).has(Word::First))
                    || Sense::of(name).has(Word::Start)
            };
            let before = match name {
                Some(name) => side(name).or_else(|| is_idle(name).then_some(Side::Idle)),
                None => Some(if from.is_some() { Side::Idle } else { Side::Any }),
            };
            for (next, column) in table.pairs(row)? {
                // A plant's table covers families that today's orders do not have.
                let after = next.map_or(Some(Side::Any), side);
                for known in [before, after] {
                    if let Some(Side::Family(family)) = known {
                        is_listed[family] = true;
                    }
                }
                let Some((before, after)) = before.zip(after) else {
                    first_unknown.get_or_insert((
                        row.line(),
                        if before.is_none() { name } else { next }.unwrap_or(""),
                    ));
                    continue;
                };
                let Some(time) =
                    table.changeover(row, column, before != after && before != Side::Idle, cx)?
                else {
                    continue;
                };
                if machines
                    .iter()
                    .any(|&machine| *self.0.entry((machine, before, after)).or_insert(time) != time)
                {
                    return Err(table
                        .sheet
                        .fault(row.line(), "an earlier row gives this changeover another time"));
                }
                entries("setup times", &[self.0.len(), 10])?;
            }
        }
        let Some((line, name)) = first_unknown else { return Ok(()) };
        match is_listed.iter().position(|&it| !it) {
            Some(_) if !is_listed.contains(&true) && names.list.len() > 1 => {
                Err(table.sheet.fault(
                    line,
                    format_args!(
                        "{}. --column HEADING=family says which column has those names",
                        names.unknown(noun, name)
                    ),
                ))
            }
            Some(missing) => {
                let (own, other) = (&names.list[missing], quoted(name));
                let text = format!(
                    "{other} is no {noun} of the work, and the {noun} {} is not listed, so its changeovers take no time",
                    quoted(own)
                );
                cx.account.question(own, || table.sheet.fault(line, text).to_string());
                Ok(())
            }
            None => Ok(()),
        }
    }

    /// Turns the changeovers into a table for each machine. Pairs that are not listed take no time.
    pub fn add_to(&self, spec: &mut Spec) -> Result<(), Fault> {
        let count = spec.family_names().count();
        let of = |machine| {
            self.0.range(
                (machine, Side::Any, Side::Any)..=(machine, Side::Family(usize::MAX), Side::Any),
            )
        };
        // A machine's own rows come last, and so replace those for all.
        let rows = |machine| of(None).chain(of(Some(machine)));
        let tables = (0..spec.machines.len()).filter(|&it| rows(it).next().is_some()).count();
        entries("setup times", &[tables, count, count])?;
        let span =
            |side| if let Side::Family(family) = side { family..family + 1 } else { 0..count };
        for (number, machine) in spec.machines.iter_mut().enumerate() {
            for (&(_, before, next), &time) in rows(number) {
                let setup = machine.setup.get_or_insert_with(|| Setup {
                    first: Vec::new(),
                    after: vec![vec![0; count]; count],
                });
                if !matches!(before, Side::Family(_)) && time != FORBIDDEN {
                    setup.first.resize(count, 0);
                    setup.first[span(next)].fill(time);
                }
                let is_general = before == Side::Any || next == Side::Any;
                for from in span(before).filter(|_| before != Side::Idle) {
                    span(next)
                        .filter(|&to| !is_general || to != from)
                        .for_each(|to| setup.after[from][to] = time);
                }
            }
        }
        Ok(())
    }
}

/// Reads the times from one machine to another.
pub(super) fn read_transport<'t>(
    table: &'t Table<'t>,
    spec: &mut Spec,
    centres: &Centres,
    cx: &mut Interpreter,
) -> Result<(), Fault> {
    let from = table.column(Role::From).map_or_else(|| table.required(Role::Machine), Ok)?;
    let (all, mut times) = (
        || (0..spec.machines.len()).collect::<Vec<_>>(),
        BTreeMap::<u32, BTreeMap<u32, Time>>::new(),
    );
    entries("transport times", &[spec.machines.len(); 2])?;
    for &row in &table.rows {
        let sources = centres.machines_in(table.source(row, Some(from)), cx)?.unwrap_or_else(all);
        for (next, column) in table.pairs(row)? {
            let Some((time, Source { cell, .. })) =
                table.ticks(row, Some(column), cx)?.zip(table.source(row, Some(column)))
            else {
                continue;
            };
            let targets = next.map_or(Some(all()), |name| centres.machines_called(name));
            if targets.is_none() {
                cx.account.question_cell(
                    next.unwrap_or(""),
                    table.sheet,
                    cell,
                    "leads to no machine that the work uses, and is not used",
                );
            }
            for &source in &sources {
                let others = targets
                    .iter()
                    .flatten()
                    .filter(|&&target| target != source || sources.len() == 1);
                times
                    .entry(source as u32)
                    .or_default()
                    .extend(others.map(|&target| (target as u32, time)));
            }
        }
    }
    spec.transport.extend(times.into_iter().map(|(from, row)| (from, row.into_iter().collect())));
    Ok(())
}
