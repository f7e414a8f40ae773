//! The tables with one row a job, and what they share with those that have one row an operation.

use super::cells::{Interpreter, Source};
use super::centres::Centres;
use super::choices::Treatment;
use super::columns::{Column, Table, filled};
use super::facts::FactColumns;
use super::layout::route;
use super::names::{Names, stem};
use super::number::ExactNumber;
use super::role::Role;
use super::scale::TOO_LARGE;
use super::sheet::Row;
use super::value::Value;
use super::words::{Sense, Word};
use super::work::{Basis, WorkList, WorkMode, WorkOrder, WorkStep};
use crate::io::fault::quoted;
use crate::io::prelude::*;
use crate::io::{Fault, Unit};
use crate::problem::Kind;
use crate::problem::limits::{MAX_JOBS, MAX_OPERATIONS};

/// Reads one table of work.
pub(super) struct RoutingReader<'a, 'r, 't> {
    pub table: &'t Table<'t>,
    pub facts: FactColumns<'t>,
    pub work: &'a mut WorkList<'t>,
    pub centres: &'a mut Centres<'t>,
    pub cx: &'a mut Interpreter<'r>,
}

/// The columns of one step in a row.
#[derive(Clone, Copy)]
pub(super) struct StepColumns<'t> {
    pub time: &'t Column,
    pub setup: Option<&'t Column>,
}

impl<'t> RoutingReader<'_, '_, 't> {
    /// The order called `name`, which is added if it is new.
    pub fn order(&mut self, row: Row, name: &str) -> Result<usize, Fault> {
        let number = self.work.names.add(name);
        if number == self.work.orders.len() {
            self.table.hold(row, "jobs", number + 1, MAX_JOBS)?;
            let line = if self.table.sheet.is_transposed { 0 } else { row.line() };
            self.work.orders.push(WorkOrder {
                name: name.to_owned(),
                line,
                ..WorkOrder::default()
            });
        }
        Ok(number)
    }

    /// `None` if the row has no time for that step.
    pub fn way(
        &mut self,
        row: Row<'t>,
        StepColumns { time, setup }: StepColumns<'t>,
        centres: Vec<u32>,
    ) -> Result<Option<WorkMode<'t>>, Fault> {
        let (table, sense) = (self.table, &time.sense);
        let Some(source) = table.source(row, Some(time)).or(table.source(row, setup)) else {
            return Ok(None);
        };
        let is_rate = time.role == Some(Role::Rate) || sense.is_rate;
        let run = match table.number(row, Some(time).filter(|_| is_rate))? {
            Some(rate) => {
                let period = self
                    .cx
                    .scale
                    .length(Value::Number(ExactNumber::ONE, time.unit.or(Some(Unit::Hours))));
                period
                    .ok()
                    .and_then(|it| it.over(rate))
                    .ok_or_else(|| source.fault("is no rate above 0"))?
            }
            None => table.length(row, Some(time), self.cx)?.unwrap_or(ExactNumber::ZERO),
        };
        let in_heading = sense.number.filter(|_| {
            (sense.has(Word::Per) || time.heading.contains('/')) && time.role != Some(Role::Times)
        });
        let base = table
            .number(row, table.column(Role::BaseQuantity))?
            .or(in_heading.map(|it| ExactNumber(it.into(), 1)));
        let says_piece = sense.any(&[Word::Piece, Word::Cycle])
            || table.vocabulary.rank(Role::PieceTime, sense).is_some();
        let basis = match time.role {
            _ if is_rate || says_piece || base.is_some() => Basis::Piece,
            Some(Role::PieceTime) => Basis::Piece,
            _ if sense.has(Word::Total) => Basis::Order,
            _ => Basis::Unsaid,
        };
        let run = run
            .over(base.unwrap_or(ExactNumber::ONE))
            .ok_or_else(|| source.fault(format_args!("is for 0 pieces, or {TOO_LARGE}")))?;
        let [operators, tools] = self.centres.needs(table, row, self.cx)?;
        let (setup, quantity) = (
            table.length(row, setup, self.cx)?.unwrap_or(ExactNumber::ZERO),
            self.facts.quantity(row)?,
        );
        Ok(Some(WorkMode { centres, run, basis, setup, quantity, operators, tools, source }))
    }

    pub fn moves(&mut self, row: Row<'t>) -> Result<[Option<(ExactNumber, Source<'t>)>; 2], Fault> {
        let mut read = |role| {
            let column = self.table.column(role);
            Ok::<_, Fault>(
                self.table
                    .length(row, column, self.cx)?
                    .zip(self.table.source(row, column))
                    .filter(|it| it.0.0 > 0),
            )
        };
        Ok([read(Role::Move)?, read(Role::MoveBefore)?])
    }

    /// Reads a table with one row a job. `steps` gives a row's steps, each as its alternatives.
    fn read_job_rows(
        &mut self,
        mut steps: impl FnMut(&mut Self, usize, Row<'t>) -> Result<Vec<Vec<WorkMode<'t>>>, Fault>,
    ) -> Result<(), Fault> {
        let (table, names, mut count) = (self.table, self.table.column(Role::Job), 0);
        for (number, &row) in table.rows.iter().enumerate() {
            let name = match names.map(|column| (column, row.get(column.place))) {
                Some((_, Some(cell))) => cell.text.to_string(),
                Some((column, None)) => return Err(table.missing(row, column)),
                None => format!("J{}", number + 1),
            };
            let order = self.order(row, &name)?;
            if order != number {
                let (name, line) = (quoted(&name), self.work.orders[order].line);
                let unused =
                    table.columns.iter().find(|it| it.role.is_none() && !table.holds_times(it));
                let machine =
                    unused.map_or("--column HEADING=machine".to_owned(), |it| it.flag("machine"));
                let advice = format!(
                    "With one row an operation, a table needs the columns machine and duration: {machine} and --column HEADING=duration name them"
                );
                return Err(table
                    .sheet
                    .fault(row.line(), format!("job {name} is on line {line} too. {advice}")));
            }
            self.facts.read_whole(row, &name, &mut self.work.orders[order].facts, self.cx)?;
            let (ways, [after, before]) = (steps(self, number, row)?, self.moves(row)?);
            let last = ways.len().saturating_sub(1);
            let step = |(at, ways)| WorkStep {
                ways,
                moves: [after.filter(|_| at < last), before.filter(|_| at > 0)],
                ..WorkStep::default()
            };
            self.work.orders[order].steps = ways.into_iter().enumerate().map(step).collect();
            count += self.work.orders[order].steps.len();
            table.hold(row, "operations", count, MAX_OPERATIONS)?;
        }
        Ok(())
    }

    /// Each column of times with its column of setups, and its machine's name.
    fn machine_columns(&mut self) -> Result<Vec<(StepColumns<'t>, &'t str)>, Fault> {
        let (table, mut found) = (self.table, Vec::new());
        let times: Vec<_> = table.with(Role::Times).collect();
        let setups: Vec<_> = table.with(Role::Setup).collect();
        for &time in &times {
            let setup = setups
                .iter()
                .copied()
                .find(|it| it.sense.subject == time.sense.subject || times.len() == 1);
            let bare = |word: &str| !Sense::of(word).subject.is_empty();
            let name = time.name().trim_end_matches(|c: char| !c.is_alphanumeric());
            let short = name
                .rsplit_once([' ', '_'])
                .filter(|it| !bare(it.1))
                .map(|it| it.0)
                .or(name.split_once([' ', '_']).filter(|it| !bare(it.0)).map(|it| it.1));
            found.push((
                StepColumns { time, setup },
                short.filter(|it| setup.is_some() && bare(it)).unwrap_or(time.name()),
            ));
        }
        for unused in setups.iter().filter(|&&it| {
            !found.iter().any(|own| own.0.setup.is_some_and(|setup| setup.place == it.place))
        }) {
            let (label, flag) = (unused.label(), unused.flag("ignore"));
            self.cx.account.warn(table.sheet.fault(0, format_args!("column {label} is not used, since it names none of the machines; {flag} confirms that")));
        }
        if found.is_empty() { Err(table.lacks(Role::Duration)) } else { Ok(found) }
    }

    /// The same where each column is a work centre, which gets the column's number.
    pub fn own_machine_columns(&mut self) -> Result<Vec<(StepColumns<'t>, &'t str)>, Fault> {
        let (table, columns) = (self.table, self.machine_columns()?);
        for (place, (columns, name)) in columns.iter().enumerate() {
            if self.centres.used.add(name) != place {
                return Err(table.twice(columns.time));
            }
            table
                .counts
                .map_or(Ok(()), |row| self.centres.count(name, table, row, Some(columns.time)))?;
        }
        Ok(columns)
    }

    /// The row's times on those of the `machines` that have one.
    pub fn ways_on(
        &mut self,
        row: Row<'t>,
        columns: &[(StepColumns<'t>, &str)],
        machines: impl IntoIterator<Item = usize>,
        skips_zeros: bool,
    ) -> Result<Vec<WorkMode<'t>>, Fault> {
        let mut ways = Vec::new();
        for machine in machines {
            ways.extend(self.way(row, columns[machine].0, vec![machine as u32])?);
        }
        let is_zero = |way: &WorkMode| way.run.0 == 0 && way.setup.0 == 0;
        if let Some(way) = ways
            .iter()
            .find(|it| is_zero(it))
            .filter(|_| columns.len() > 1 && self.cx.choices.zeros.is_none())
        {
            let how = if skips_zeros {
                "a machine that the job cannot use"
            } else {
                "a turn on the machine that takes no time"
            };
            self.cx.account.warn_once("zeros", self.table.sheet, way.source.cell, || {
                format!("is read as {how}; give --zeros skip or --zeros keep")
            });
        }
        if skips_zeros && !ways.iter().all(is_zero) {
            ways.retain(|way| !is_zero(way));
        }
        Ok(ways)
    }

    /// One row a job, and one column a machine.
    pub fn read_machine_columns(&mut self, kind: Option<Kind>) -> Result<(), Fault> {
        let (table, columns) = (self.table, self.own_machine_columns()?);
        let machines: Names = columns.iter().map(|it| it.1).collect();
        let (is_parallel, order) = (kind == Some(Kind::Parallel), table.column(Role::Route));
        let skips_zeros = self.cx.choices.zeros.map_or(is_parallel, |it| it == Treatment::Skip);
        self.question_lines(&machines, kind);
        self.read_job_rows(|reader, _, row| {
            let visits = match table.source(row, order) {
                Some(source) => route(&source.cell.text, &machines)
                    .into_iter()
                    .collect::<Option<_>>()
                    .ok_or_else(|| source.fault("lists a machine that has no column"))?,
                None if columns.len() > 4 * row.0.len() => row
                    .0
                    .iter()
                    .filter_map(|cell| {
                        columns.binary_search_by_key(&cell.column, |it| it.0.time.place).ok()
                    })
                    .collect(),
                None => (0..columns.len()).collect::<Vec<_>>(),
            };
            let ways = reader.ways_on(row, &columns, visits, skips_zeros)?;
            Ok(if is_parallel && !ways.is_empty() {
                vec![ways]
            } else {
                ways.into_iter().map(|way| vec![way]).collect()
            })
        })
    }

    /// "Line 1" and "Line 2" may well stand side by side.
    fn question_lines(&mut self, machines: &Names, kind: Option<Kind>) {
        let first = stem(&machines.list[0]);
        let is_alike = machines.list.len() > 1 && machines.list.iter().all(|it| stem(it) == first);
        if kind.is_none() && is_alike && Sense::of(&first).any(&[Word::Line, Word::Process]) {
            let (a, b) = (quoted(&machines.list[0]), quoted(&machines.list[1]));
            let text = format!(
                "each job is taken to visit {a}, then {b}; give --kind flow-shop, or --kind parallel if it needs only one of them"
            );
            self.cx.account.warn(self.table.sheet.fault(0, text));
        }
    }

    /// One row a job, with a machine and a time for each step.
    pub fn read_pairs(&mut self) -> Result<(), Fault> {
        let table = self.table;
        let [machines, times, setups] = [Role::Machine, Role::Duration, Role::Setup]
            .map(|role| table.with(role).collect::<Vec<_>>());
        let known = Centres::known_parts(table, &machines);
        self.read_job_rows(|reader, _, row| {
            let mut steps = Vec::new();
            for (at, (&machine, &time)) in machines.iter().zip(&times).enumerate() {
                let columns =
                    StepColumns { time, setup: setups.get(at).or(setups.first()).copied() };
                match (table.source(row, Some(machine)), filled(row, time)) {
                    (Some(source), Some(_)) => {
                        let centres = reader.centres.named_in(source, &known, reader.cx)?;
                        steps.extend(reader.way(row, columns, centres)?.map(|way| vec![way]));
                    }
                    (Some(_), None) => return Err(table.missing(row, time)),
                    (None, Some(cell)) if &*cell.text != "0" => {
                        return Err(table.missing(row, machine));
                    }
                    (None, _) => {}
                }
            }
            Ok(steps)
        })
    }

    /// One row a job, with its times here and its machines, in their order, in the same row of `routes`.
    pub fn read_beside_routes(&mut self, routes: &'t Table<'t>) -> Result<(), Fault> {
        let (table, columns) = (self.table, self.machine_columns()?);
        let steps: Vec<_> = routes.step_columns().collect();
        let names: Names = routes
            .column(Role::Job)
            .into_iter()
            .flat_map(|it| routes.cells(it))
            .map(|cell| &*cell.text)
            .collect();
        let machines: Names = columns.iter().map(|it| it.1).collect();
        // The times are by step, unless their columns name the very machines that the routes list.
        let is_like_routes =
            steps.iter().map(|it| &it.sense.key).eq(columns.iter().map(|it| &it.0.time.sense.key));
        let names_steps = columns.iter().any(|it| {
            it.0.time.sense.any(&[Word::Operation, Word::Sequence, Word::Task]) || stem(it.1) == "o"
        });
        let column_of = |text: &str| route(text, &machines).first().copied().flatten();
        let could_be_by_machine = !names_steps
            && steps
                .iter()
                .flat_map(|it| routes.cells(it))
                .all(|cell| column_of(&cell.text).is_some());
        let is_by_machine = could_be_by_machine && !is_like_routes;
        if could_be_by_machine && is_like_routes {
            let cause = "each time is read as that of the step in the same place of the routes, and not of the machine above it";
            self.cx.account.question("times by step", || table.sheet.fault(0, cause).to_string());
        }
        self.read_job_rows(|reader, number, row| {
            let own =
                table.source(row, table.column(Role::Job)).and_then(|it| names.find(&it.cell.text));
            let route = routes
                .rows
                .get(own.filter(|_| names.list.len() == routes.rows.len()).unwrap_or(number));
            let route =
                *route.ok_or_else(|| table.sheet.fault(row.line(), "this job has no route"))?;
            let mut ways = Vec::new();
            for (at, source) in steps
                .iter()
                .enumerate()
                .filter_map(|(at, it)| Some((at, routes.source(route, Some(it))?)))
            {
                let text = &*source.cell.text;
                let (columns, heading) = *columns
                    .get(column_of(text).filter(|_| is_by_machine).unwrap_or(at))
                    .ok_or_else(|| source.fault("has no time"))?;
                let name = if is_by_machine {
                    heading.to_owned()
                } else if text.parse::<u32>().is_ok() {
                    format!("M{text}")
                } else {
                    text.to_owned()
                };
                let centre = reader.centres.used.add(&name) as u32;
                ways.push(vec![
                    reader
                        .way(row, columns, vec![centre])?
                        .ok_or_else(|| table.missing(row, columns.time))?,
                ]);
            }
            Ok(ways)
        })
    }
}

impl Table<'_> {
    /// In a table of routes: the columns that hold a machine for each step.
    pub(super) fn step_columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|it| {
            it.role != Some(Role::Job) && !(it.is_stated && it.role == Some(Role::Ignore))
        })
    }
}
