//! The two tables that list the work: one row a job, and one row an operation.

use std::collections::BTreeMap;

use super::builder::SpecBuilder;
use super::columns::{Column, Table, filled};
use super::header::{self, Role, is_no_machine, mentions};
use super::names::Names;
use super::sheet::{Cell, Row};
use super::value::{ExactNumber, Meaning, Value, meaning};
use crate::io::Fault;
use crate::io::fault::quoted;
use crate::io::prelude::*;
use crate::io::spec::{Job, Mode, OperationSpec};
use crate::problem::Kind;
use crate::problem::limits::{MAX_JOBS, MAX_MACHINES, MAX_OPERATIONS};

impl Table<'_> {
    pub(super) fn has_operations(&self) -> bool {
        self.has(Role::Machine) && self.has(Role::Duration)
    }

    pub(super) fn holds_times(&self, column: &Column) -> bool {
        // A spreadsheet's error, such as #REF!, stands where a number should.
        let is_time = |cell: &Cell| {
            matches!(meaning(&cell.text), Some(Meaning::Amount(_)))
                || cell.text.starts_with('#') && cell.text[1..].starts_with(char::is_uppercase)
        };
        self.cells(column).any(is_time)
    }

    /// Settles the columns that the header's words left open, by what they hold.
    pub(super) fn settle_job_roles(&mut self) {
        let by_operation = self.has_operations();
        for at in 0..self.columns.len() {
            let column = &self.columns[at];
            let (heading, is_empty) = (column.heading, self.cells(column).next().is_none());
            let is_open = column.role.is_none();
            let names_jobs = || {
                let last = header::words(heading).pop().unwrap_or_default();
                heading.is_empty()
                    || !self.holds_times(column)
                    || header::is_among(&last, "id no nr number code")
            };
            self.columns[at].role = match column.role {
                Some(Role::Machine) if !by_operation && column.is_stated => Some(Role::Times),
                role if column.is_stated => role,
                None if at == 0 && !self.has(Role::Job) && names_jobs() => Some(Role::Job),
                None if mentions(heading, "due deadline") && !self.has(Role::Due) => {
                    Some(Role::Due)
                }
                Some(Role::Weight) if !is_empty && !self.holds_times(column) => None,
                role if by_operation => role,
                Some(Role::Step) => None,
                Some(Role::Machine) | None if self.holds_times(column) || is_empty && is_open => {
                    (!is_no_machine(heading) && !mentions(heading, "due")).then_some(Role::Times)
                }
                Some(Role::Machine) => None,
                role => role,
            };
        }
        // "Duration" alone is a shop with one machine; beside machines it is their sum.
        let alone = (!self.has(Role::Times)).then_some(Role::Times);
        for column in self.columns.iter_mut().filter(|_| !by_operation) {
            if column.role == Some(Role::Duration) {
                column.role = alone;
            }
        }
    }
}

/// The columns that describe a job as a whole.
struct JobAttributes<'t>([Option<&'t Column<'t>>; 4]);

impl<'t> JobAttributes<'t> {
    fn of(table: &'t Table) -> Self {
        Self([Role::Release, Role::Due, Role::Weight, Role::Family].map(|role| table.column(role)))
    }
}

impl SpecBuilder<'_> {
    /// The job called `name`, which is added if it is new.
    fn job(&mut self, table: &Table, row: Row, name: &str) -> Result<usize, Fault> {
        let job = self.jobs.add(name);
        if job == self.spec.jobs.len() {
            table.hold(row, "jobs", job + 1, MAX_JOBS)?;
            self.spec.jobs.push(Job { name: name.to_owned(), line: row.line(), ..Job::default() });
            self.releases.push(None);
        }
        Ok(job)
    }

    /// Takes what `row` says of the whole job. Its rows may repeat that, but not differ.
    fn add_attributes(
        &mut self,
        table: &Table,
        attributes: &JobAttributes,
        row: Row,
        job: usize,
    ) -> Result<(), Fault> {
        fn agree<T: PartialEq + Copy>(known: &mut Option<T>, given: Option<T>) -> bool {
            given.is_none_or(|given| *known.get_or_insert(given) == given)
        }
        let [release, due, weight, family] = attributes.0;
        let own = &mut self.spec.jobs[job];
        let name = family.and_then(|column| row.get(column.place));
        let agreed = [
            agree(&mut self.releases[job], table.time(row, release, self.scale)?),
            agree(&mut own.due, table.time(row, due, self.scale)?),
            agree(&mut own.weight, table.whole(row, weight)?),
            agree(&mut own.family, name.map(|cell| self.families.add(&cell.text) as u32)),
        ];
        // An order released before the plan begins is simply there.
        own.release = self.releases[job].unwrap_or(0).max(0);
        let differs = attributes.0.iter().zip(agreed).find(|(_, agreed)| !agreed);
        match differs.and_then(|(column, _)| row.get(column.as_ref()?.place)) {
            Some(cell) => {
                let cause = format!("differs from an earlier row of job {}", quoted(&own.name));
                Err(table.sheet.cell_fault(cell, cause))
            }
            None => Ok(()),
        }
    }

    pub(super) fn read_job_rows(&mut self, table: &Table, kind: Option<Kind>) -> Result<(), Fault> {
        let (names, attributes) = (table.column(Role::Job), JobAttributes::of(table));
        let machines: Vec<_> = table.with(Role::Times).collect();
        if machines.is_empty() {
            return Err(table.fault("no column holds a machine's times"));
        }
        for (place, column) in machines.iter().enumerate() {
            if self.machines.add(column.name()) != place {
                return Err(table.twice(column));
            }
        }
        let mut operations = 0;
        for (number, &row) in table.rows.iter().enumerate() {
            let name = match names.map(|column| (column, row.get(column.place))) {
                Some((_, Some(cell))) => cell.text.to_string(),
                Some((column, None)) => return Err(table.missing(row, column)),
                None => format!("J{}", number + 1),
            };
            let job = self.job(table, row, &name)?;
            if job != number {
                let (name, line) = (quoted(&name), self.spec.jobs[job].line);
                let advice =
                    "With one row an operation, a table needs the columns machine and duration";
                return Err(table
                    .sheet
                    .fault(row.line(), format!("job {name} is on line {line} too. {advice}")));
            }
            self.add_attributes(table, &attributes, row, job)?;
            let mut modes = Vec::new();
            for cell in row.0 {
                let Ok(machine) = machines.binary_search_by_key(&cell.column, |it| it.place) else {
                    continue;
                };
                let time = table.time(row, Some(machines[machine]), self.scale)?;
                modes.extend(time.map(|time| (machine, time)));
            }
            self.spec.jobs[job].operations = match kind {
                Some(Kind::Parallel) => vec![OperationSpec::on(modes)],
                _ => modes.into_iter().map(|mode| OperationSpec::on([mode])).collect(),
            };
            operations += self.spec.jobs[job].operations.len();
            table.hold(row, "operations", operations, MAX_OPERATIONS)?;
        }
        Ok(())
    }

    pub(super) fn read_operation_rows(&mut self, table: &Table) -> Result<(), Fault> {
        let (names, attributes) = (table.required(Role::Job)?, JobAttributes::of(table));
        let (machines, durations) =
            (table.required(Role::Machine)?, table.required(Role::Duration)?);
        let mut steps = Steps::of(table);
        let mut operations = BTreeMap::<(usize, i128), Vec<Mode>>::new();
        let mut above = None;
        for &row in &table.rows {
            // Merged cells, and people, name a job only on its first row.
            let named = row.get(names.place).map(|cell| self.job(table, row, &cell.text));
            let job = named.transpose()?.or(above).ok_or_else(|| table.missing(row, names))?;
            above = Some(job);
            self.add_attributes(table, &attributes, row, job)?;
            let cell = filled(row, machines).ok_or_else(|| table.missing(row, machines))?;
            let machine = self.machines.add(&cell.text);
            table.hold(row, "machines", machine + 1, MAX_MACHINES)?;
            let time = table.time(row, Some(durations), self.scale)?;
            let time = time.ok_or_else(|| table.missing(row, durations))?;
            let modes = operations.entry((job, steps.rank(table, row, job)?)).or_default();
            if modes.iter().any(|mode| mode.machine as usize == machine) {
                return Err(table.sheet.cell_fault(cell, "is listed twice for this job and step"));
            }

            modes.push(Mode { machine: machine as u32, time, cost: 0 });
            table.hold(row, "operations", operations.len(), MAX_OPERATIONS)?;
        }
        for ((job, _), on) in operations {
            self.spec.jobs[job].operations.push(OperationSpec { on, ..OperationSpec::default() });
        }
        Ok(())
    }

    /// Reads a sheet of due dates and the like, beside one of operations.
    pub(super) fn read_job_attributes(&mut self, table: &Table) -> Result<(), Fault> {
        let (names, attributes) = (table.required(Role::Job)?, JobAttributes::of(table));
        table.rows.iter().try_for_each(|&row| {
            let cell = row.get(names.place).ok_or_else(|| table.missing(row, names))?;
            let job = self.jobs.find(&cell.text);
            let job = job.ok_or_else(|| table.sheet.cell_fault(cell, "has no operations"))?;
            self.add_attributes(table, &attributes, row, job)
        })
    }
}

/// Puts a job's steps in order: by their numbers, or if they have names, as they first appear.
struct Steps<'t> {
    column: Option<&'t Column<'t>>,
    are_numbers: bool,
    labels: Names,
}

impl<'t> Steps<'t> {
    fn of(table: &'t Table) -> Self {
        let column = table.column(Role::Step);
        let sample = column.into_iter().flat_map(|column| table.cells(column)).take(99);
        let votes = sample.map(|cell| if number(cell).is_some() { 1 } else { -1 });
        Self { column, are_numbers: votes.sum::<i32>() > 0, labels: Names::default() }
    }

    fn rank(&mut self, table: &Table, row: Row, job: usize) -> Result<i128, Fault> {
        let Some(column) = self.column else { return Ok(row.line() as i128) };
        let cell = filled(row, column).ok_or_else(|| table.missing(row, column))?;
        if self.are_numbers {
            number(cell)
                .ok_or_else(|| table.sheet.cell_fault(cell, "is no number, as the other steps are"))
        } else {
            Ok(self.labels.add(&format!("{job} {}", cell.text)) as i128)
        }
    }
}

/// A step's number in millionths, for those who put 1.5 between 1 and 2. `Op 10` counts as 10.
fn number(cell: &Cell) -> Option<i128> {
    let lower = cell.text.to_lowercase();
    let prefixes = ["operation", "op", "step"];
    let text = prefixes.iter().find_map(|prefix| lower.strip_prefix(prefix)).unwrap_or(&lower);
    match meaning(text.trim_start())? {
        Meaning::Amount([point, comma]) => match point.or(comma)? {
            Value::Number(ExactNumber(a, b), None) => Some(a.checked_mul(1_000_000)? / b),
            _ => None,
        },
        Meaning::Date(_) => None,
    }
}
