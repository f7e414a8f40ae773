//! The layout of a table of work: the roles that its headings leave open are settled by what the columns hold.

use super::account::{chosen, some};
use super::columns::{Column, Table, filled};
use super::names::{Names, listed, stem};
use super::number::ExactNumber;
use super::role::{Role, is_harmless, is_machine, is_no_machine};
use super::rows::amount;
use super::value::{Meaning, Value};
use super::words::Word::*;
use super::words::{Sense, key};
use crate::io::prelude::*;
use crate::io::{Fault, Reading};

impl Table<'_> {
    pub(super) fn has_operations(&self) -> bool {
        let is_named =
            |it: &Column| !it.is_stated || !self.holds_times(it) || self.has(Role::Duration);
        self.with(Role::Machine).any(is_named)
            && [Role::Duration, Role::PieceTime, Role::Rate].iter().any(|&it| self.has(it))
            && !self.has_pairs()
    }

    /// Whether each row is a job with a machine and a time, then another machine and time, and so on.
    pub(super) fn has_pairs(&self) -> bool {
        self.with(Role::Machine).count() > 1
            && self.with(Role::Machine).count() == self.with(Role::Duration).count()
    }

    /// Whether each row is an operation, with a column of times for each machine that can do it.
    pub(super) fn has_choice_columns(&self) -> bool {
        self.has(Role::Times) && self.has(Role::Step)
    }

    /// Whether some job has several rows.
    fn repeats_jobs(&self) -> bool {
        let mut names = Names::default();
        let names_before = |(at, row): (usize, &super::sheet::Row)| {
            self.column(Role::Job)
                .is_some_and(|it| row.get(it.place).is_none_or(|cell| names.add(&cell.text) < at))
        };
        self.rows
            .iter()
            .filter(|&&row| self.column(Role::Step).is_some_and(|it| filled(row, it).is_some()))
            .enumerate()
            .any(names_before)
    }

    pub(super) fn has_times(&self) -> bool {
        self.has_operations() || self.has_pairs() || self.has(Role::Times)
    }

    /// Whether it has times, and not only numbers that are guessed to be.
    pub(super) fn surely_has_times(&self) -> bool {
        self.has_operations()
            || self.has_pairs()
            || self.with(Role::Times).any(|it| !self.is_guess(it))
    }

    /// With `may_guess`, numbers under an unknown heading are a machine's times.
    pub(super) fn settle_work(&mut self, reading: &Reading, may_guess: bool) -> Result<(), Fault> {
        self.settle_pairs();
        self.settle_names();
        self.settle_counts();
        if may_guess {
            self.guess_duration();
        }
        if !self.has_operations() && !self.has_pairs() {
            self.settle_machine_columns(reading, may_guess);
        }
        self.drop_summaries(reading);
        self.settle_rivals();
        self.finish(reading)
    }

    fn settle_pairs(&mut self) {
        let places = |suits: &dyn Fn(&Column) -> bool| {
            let free = self.columns.iter().enumerate().filter(|it| !it.1.is_stated && suits(it.1));
            free.map(|it| it.0).collect::<Vec<_>>()
        };
        let is_step = |it: &Sense, heads: &[_]| {
            it.unknown <= 1
                && Sense { unknown: 0, ..it.clone() }
                    .is_within(&[heads, &[Operation, Sequence, Task, Id]])
        };
        let times = places(&|it| {
            it.sense.is_timed() && is_step(&it.sense, &[Time, Run, Per, Piece, Cycle])
                || stem(&it.heading) == "t"
                || stem(&it.heading) == "p"
        });
        let setups = places(&|it| it.sense.has(Setup) && is_step(&it.sense, &[Setup, Time]));
        let is_place = |it: &Column| {
            !it.sense.is_timed()
                && it.sense.any(&[Machine, Centre, Resource])
                && is_step(&it.sense, &[Machine, Centre, Resource, Name])
                || stem(&it.heading) == "m"
        };
        let mut machines = places(&is_place);
        if machines.is_empty() {
            machines = places(&|it| {
                !it.sense.is_timed()
                    && it.sense.any(&[Operation, Sequence])
                    && is_step(&it.sense, &[])
                    && !self.holds_times(it)
            });
        }
        let is_pair = |(&a, &b): (&usize, &usize)| {
            self.columns[a].sense.number == self.columns[b].sense.number
        };
        let is_numbered = |&at: &usize| {
            self.columns[at].sense.number.is_some()
                || self.columns[at].sense.key == self.columns[machines[0]].sense.key
        };
        if machines.len() < 2
            || machines.len() != times.len()
            || !machines.iter().zip(&times).all(is_pair)
            || !machines.iter().all(is_numbered)
        {
            return;
        }
        let setups = if setups.len() == times.len() { setups } else { Vec::new() };
        for (places, role) in
            [(machines, Role::Machine), (times, Role::Duration), (setups, Role::Setup)]
        {
            places.into_iter().for_each(|at| self.columns[at].role = Some(role));
        }
    }

    /// Without a heading for the jobs, the first column names them, unless it holds times.
    fn settle_names(&mut self) {
        let Some(first) = self.columns.first().filter(|it| !it.is_stated && !self.has(Role::Job))
        else {
            return;
        };
        let is_free = match first.role {
            None => {
                first.heading.is_empty()
                    || !self.holds_times(first)
                    || first.sense.has(Id) && first.sense.number.is_none()
            }
            Some(Role::Duration | Role::Machine) => {
                !(self.holds_times(first)
                    || self.has_pairs()
                    || first.role == Some(Role::Machine) && self.has_operations())
            }
            Some(Role::Step) => !self.has(Role::Machine) || self.has(Role::Predecessor),
            _ => false,
        };
        if is_free {
            self.columns[0].role = Some(Role::Job);
        }
    }

    /// Beside "Work centre", a column "Machines" of whole numbers says how many it has.
    pub(super) fn settle_counts(&mut self) {
        let is_centre = |it: &Column| {
            self.vocabulary.rank(Role::Machine, &it.sense).is_some()
                && !it.sense.has(Machine)
                && !it.is_stated
        };
        let is_plural = |it: &Column| {
            it.sense.is(&[Machine], &[])
                && it.sense.number.is_none()
                && !super::words::Words::of(&it.heading).has(Machine)
                && !it.is_stated
        };
        let (Some(centre), Some(count)) =
            (self.columns.iter().position(is_centre), self.columns.iter().position(is_plural))
        else {
            return;
        };
        let is_whole = |it| {
            matches!(it, Meaning::Amount([Some(Value::Number(ExactNumber(..100, 1), None)), _]))
        };
        if !self.has(Role::Count)
            && self.all_cells(&self.columns[count], is_whole)
            && self.determines(&self.columns[centre], &self.columns[count])
        {
            (self.columns[centre].role, self.columns[count].role) =
                (Some(Role::Machine), Some(Role::Count));
        }
    }

    /// Beside a column of machines' names, the only column of unknown numbers is the duration.
    fn guess_duration(&mut self) {
        let names_machines = self
            .column(Role::Machine)
            .is_some_and(|it| self.cells(it).next().is_some() && !self.holds_times(it));
        let is_open =
            |it: &&Column| it.role.is_none() && !is_no_machine(&it.sense) && self.holds_times(it);
        let open: Vec<_> = self.columns.iter().filter(is_open).collect();
        let ([only], true) =
            (&open[..], names_machines && !self.has_operations() && !self.has_pairs())
        else {
            return;
        };
        let (place, warning) = (
            only.place,
            format!(
                "column {} is taken as the duration; {} confirms that",
                only.label(),
                only.flag("duration")
            ),
        );
        if !is_machine(&only.sense) {
            self.account.warn(self.sheet.fault(0, warning));
            self.columns
                .iter_mut()
                .filter(|it| it.place == place)
                .for_each(|it| it.role = Some(Role::Duration));
        }
    }

    /// In a table with one row a job, each column of times is a machine.
    fn settle_machine_columns(&mut self, reading: &Reading, may_guess: bool) {
        let others = chosen(&reading.columns, "*");
        let has_steps = !self.has(Role::Duration)
            && self.column(Role::Machine).is_none_or(|it| self.holds_times(it))
            && self.repeats_jobs();
        let has_start = self.columns.iter().any(|it| it.sense.is(&[Start], &[&[Time]]));
        for at in 0..self.columns.len() {
            let column = &self.columns[at];
            let is_empty = self.cells(column).next().is_none();
            let is_result = has_start && column.sense.is(&[Start, End], &[&[Time, Process]]);
            self.columns[at].role = match column.role {
                Some(Role::Machine) if column.is_stated => Some(Role::Times),
                _ if column.is_stated => column.role,
                Some(Role::Machine) if self.holds_times(column) => Some(Role::Times),
                Some(Role::Step | Role::Name) if has_steps => column.role,
                Some(Role::Machine | Role::Step | Role::Name) => None,
                None if is_result
                    && self.columns.iter().any(|it| it.sense.any(&[End, Outcome])) =>
                {
                    Some(Role::Ignore)
                }
                None if is_no_machine(&column.sense) || !is_empty && !self.holds_times(column) => {
                    None
                }
                None if column.sense.has(Setup) => Some(Role::Setup),
                None if !self.is_guess(column) || may_guess && others != Some(Role::Ignore) => {
                    Some(Role::Times)
                }
                role => role,
            };
        }
        self.settle_duration();
        if may_guess && !self.has(Role::Times) {
            // "Department 1" is usually a remark, but not if nothing else has times.
            let is_one_of_several = |it: &Column| {
                it.role.is_none()
                    && (it.sense.number.is_some() || it.sense.unknown == 1 || it.sense.has(To))
                    && self.holds_times(it)
            };
            let places: Vec<_> = (0..self.columns.len())
                .filter(|&at| is_one_of_several(&self.columns[at]))
                .collect();
            places.into_iter().for_each(|at| self.columns[at].role = Some(Role::Times));
        }
        if let Some(column) = self
            .column(Role::Move)
            .filter(|it| !it.is_stated && !it.sense.is_timed() && self.has(Role::Times))
        {
            let (label, between, machine) =
                (column.label(), column.flag("move"), column.flag("machine"));
            self.account.warn(self.sheet.fault(0, format_args!("column {label} is read as the time between two steps; give {between} or {machine}")));
        }
        let machines: Names = self.with(Role::Times).map(Column::name).collect();
        let is_route = |it: &Column| {
            let steps =
                self.cells(it).next().map_or(Vec::new(), |cell| route(&cell.text, &machines));
            it.sense.any(&[Route, Sequence])
                && !it.is_stated
                && steps.len() > 1
                && steps.iter().all(Option::is_some)
        };
        if let Some(at) = self.columns.iter().position(is_route) {
            self.columns[at].role = Some(Role::Route);
        }
        let numbers: Option<Vec<u32>> =
            self.with(Role::Times).map(|it| it.heading.parse().ok()).collect();
        if numbers.is_some_and(|it| !it.is_sorted()) {
            let warning =
                self.fault("this row is read as the header, with numbers that name the machines");
            self.account.question("header", || warning.to_string());
        }
        let guesses: Vec<_> =
            self.with(Role::Times).filter(|it| self.is_guess(it) && self.holds_times(it)).collect();
        if let (Some(first), None) = (guesses.first(), others) {
            let (labels, flag) = (
                some(&guesses.iter().map(|it| it.label()).collect::<Vec<_>>()),
                first.flag("ROLE"),
            );
            let text = format!(
                "these columns are taken as machines: {labels}; --column \"*=machine\" confirms that, and {flag} says what one holds"
            );
            self.account.warn(self.sheet.fault(0, text));
        }
    }

    /// A unit shows that a column holds times, but in an unknown language not what they are for.
    fn is_guess(&self, column: &Column) -> bool {
        let is_understood = self.column(Role::Job).is_none_or(|it| it.sense.unknown == 0);
        let is_timed = (column.sense.is_timed() || column.unit.is_some()) && is_understood;
        !(column.is_stated
            || is_machine(&column.sense)
            || is_timed
            || self.vocabulary.knows(&column.sense))
    }

    /// "Duration" alone is a shop with one machine. Beside machines it is their sum, or else is not used.
    fn settle_duration(&mut self) {
        let Some(at) = self
            .columns
            .iter()
            .position(|it| matches!(it.role, Some(Role::Duration | Role::PieceTime)))
        else {
            return;
        };
        let value = |row, column| amount(filled(row, column)?);
        let sum = |row| {
            self.with(Role::Times)
                .filter_map(|it| value(row, it))
                .try_fold(ExactNumber::ZERO, ExactNumber::plus)
        };
        let is_sum = self.has(Role::Times)
            && self
                .rows
                .iter()
                .all(|&row| value(row, &self.columns[at]).is_none_or(|own| sum(row) == Some(own)));
        let is_sure = |it: &Column| it.is_stated || is_machine(&it.sense);
        if is_sum || self.with(Role::Times).any(is_sure) && !self.columns[at].is_stated {
            self.columns[at].role = is_sum.then_some(Role::Ignore);
            return;
        }
        self.columns
            .iter_mut()
            .filter(|it| it.role == Some(Role::Times) && !it.is_stated)
            .for_each(|it| it.role = None);
        self.columns[at].role = Some(Role::Times);
        if self.has(Role::Predecessor) {
            let cause = "no column names machines, so all the work is planned on one";
            self.account.question("one machine", || self.sheet.fault(0, cause).to_string());
        }
    }

    /// Some columns have a role by their heading that the rest of the table, or their cells, deny.
    fn settle_rivals(&mut self) {
        let is_small = |it| {
            matches!(it, Meaning::Amount([Some(Value::Number(ExactNumber(..10, _), None)), _]))
        };
        for at in 0..self.columns.len() {
            let column = &self.columns[at];
            let is_total = |it: &Column| it.sense.has(Total);
            let is_plan = |it: &Column| it.sense.is(&[Start, End], &[&[Date, Time, Process]]);
            self.columns[at].role = match column.role {
                _ if column.is_stated => column.role,
                Some(Role::Duration) if is_total(column) && self.has(Role::PieceTime) => {
                    Some(Role::Ignore)
                }
                Some(Role::PieceTime | Role::Rate)
                    if self.column(Role::Duration).is_some_and(|it| !is_total(it)) =>
                {
                    None
                }
                Some(Role::Rate) if self.has(Role::PieceTime) => None,
                Some(Role::Operator | Role::Tool)
                    if !column.sense.has(Id) && self.all_cells(column, is_small) =>
                {
                    None
                }
                Some(Role::Weight)
                    if !self.holds_times(column) && !self.holds_priorities(column) =>
                {
                    None
                }
                Some(
                    Role::Quantity | Role::BaseQuantity | Role::Count | Role::Setup | Role::Move,
                ) if !self.holds_times(column) && !self.holds_counts(column) => None,
                None if self.has(Role::Alternative)
                    && self.vocabulary.rank(Role::Alternative, &column.sense).is_some() =>
                {
                    Some(Role::Alternative)
                }
                None if self.has(Role::Predecessor)
                    && self.vocabulary.rank(Role::Predecessor, &column.sense).is_some() =>
                {
                    Some(Role::Predecessor)
                }
                None if is_plan(column)
                    && self
                        .columns
                        .iter()
                        .any(|it| it.sense.has(Outcome) && is_harmless(&it.sense)) =>
                {
                    Some(Role::Ignore)
                }
                role => role,
            };
        }
    }

    /// Whether its cells are numbers with a word, such as "12 pcs".
    fn holds_counts(&self, column: &Column) -> bool {
        column.role == Some(Role::Quantity)
            && self.cells(column).all(|cell| cell.text.starts_with(char::is_numeric))
    }
}

/// The machines that a cell such as "M2-M1-M3" or "2, 1, 3" lists.
pub(super) fn route(text: &str, machines: &Names) -> Vec<Option<usize>> {
    let arrows = text.replace("->", ",").replace(['>', '→'], ",");
    let numbered = |name: &str| {
        machines
            .list
            .iter()
            .position(|it| Sense::of(it).number.is_some_and(|own| key(name).parse() == Ok(own)))
    };
    let find = |name: &str| machines.find(name.trim()).or_else(|| numbered(name));
    match listed(&arrows)[..] {
        [whole] if find(whole).is_none() => {
            whole.split(if whole.contains('-') { '-' } else { ' ' }).map(find).collect()
        }
        ref names => names.iter().map(|name| find(name)).collect(),
    }
}
