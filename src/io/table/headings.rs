//! The roles that the headings give the columns, in any sort of table.

use std::collections::HashMap;

use super::choices::Treatment;
use super::columns::{Column, Table, filled, is_length};
use super::role::{Role, is_harmless};
use super::sheet::Row;
use super::value::{Conventions, Meaning, Value};
use super::words::{Sense, Word, split_unit, unit};
use crate::io::prelude::*;
use crate::io::{Fault, Reading};

impl Table<'_> {
    /// In A, B, C, D each letter is a name, though D alone would be a number of days.
    pub fn find_lettered(&mut self) {
        let letter = |it: &Column| {
            if let [letter @ b'a'..=b'z'] = *it.sense.key.as_bytes() { Some(letter) } else { None }
        };
        let letters: Vec<_> = self.columns.iter().map(letter).collect();
        let mut columns = self.columns.iter_mut();
        for run in letters.chunk_by(|a, b| a.is_some() && a.map(|it| it + 1) == *b) {
            for (number, column) in (1..)
                .zip(columns.by_ref().take(run.len()))
                .filter(|_| run.len() > 2 || run == [Some(b'a'), Some(b'b')])
            {
                column.unit = split_unit(&column.heading).1;
                let key = column.sense.key.clone();
                column.sense = Sense {
                    subject: key.clone(),
                    key: format!("{key}{number}"),
                    number: Some(number),
                    unknown: 1,
                    unit: column.unit,
                    ..Sense::default()
                };
            }
        }
    }

    pub fn treat_hidden(&mut self, treatment: Option<Treatment>) {
        let [lines, columns] = &self.sheet.hidden;
        let hides_row = |row: &Row| {
            let at = lines.partition_point(|it| (*it.end() as usize) < row.line());
            lines.get(at).is_some_and(|it| *it.start() as usize <= row.line())
        };
        let hides_column = |column: &&mut Column| {
            columns.iter().any(|it| it.contains(&column.place.into())) && !column.is_stated
        };
        let mut hidden =
            self.columns.iter_mut().filter(hides_column).filter(|it| !is_harmless(&it.sense));
        let advice = "is hidden, but is read like the others; give --hidden skip or --hidden keep";
        match treatment {
            Some(Treatment::Keep) => {}
            Some(Treatment::Skip) => {
                hidden.for_each(|column| column.role = Some(Role::Ignore));
                self.rows.retain(|row| !hides_row(row));
            }
            None => {
                let column = hidden
                    .next()
                    .map(|it| self.sheet.fault(0, format_args!("column {} {advice}", it.label())));
                let row = self
                    .rows
                    .iter()
                    .find(|row| hides_row(row))
                    .map(|it| self.sheet.fault(it.line(), format_args!("this row {advice}")));
                row.into_iter().chain(column).for_each(|warning| self.account.warn(warning));
            }
        }
    }

    /// Each role takes the free column whose heading suits it best.
    pub fn name_roles(&mut self) {
        for at in 0..self.columns.len() {
            // Units are short words, so a few cells tell.
            let cells: Vec<_> = self.cells(&self.columns[at]).take(50).collect();
            let is_units = !cells.is_empty()
                && cells.iter().all(|cell| cell.text.len() < 12 && unit(&cell.text).is_some());
            if is_units && self.columns[at].sense.any(&[Word::Piece, Word::Harmless]) {
                self.columns[at].role.get_or_insert(Role::Unit);
            }
        }
        for &role in self.vocabulary.roles() {
            let ranked = self.columns.iter().enumerate().filter(|it| it.1.role.is_none());
            let best = ranked
                .filter_map(|(at, it)| Some((self.vocabulary.rank(role, &it.sense)?, at)))
                .min();
            if let Some((_, at)) = best.filter(|_| !self.has(role)) {
                self.columns[at].role = Some(role);
            }
        }
    }

    /// Once the roles are settled: pairs columns that belong together, and passes over the harmless ones.
    pub fn finish(&mut self, reading: &Reading) -> Result<(), Fault> {
        for at in 0..self.columns.len() {
            self.pair_with_clock(at);
        }
        for at in 0..self.columns.len() {
            let column = &self.columns[at];
            let twin = |it: &&Column| {
                it.place != column.place
                    && it.sense.key == column.sense.key
                    && !it.sense.key.is_empty()
            };
            if column.role.is_none()
                && self.vocabulary.knows(&column.sense)
                && self
                    .columns
                    .iter()
                    .filter(twin)
                    .any(|it| it.role.is_some_and(|role| role != Role::Ignore))
            {
                return Err(self.twice(column));
            } else if column.role.is_none()
                && (is_harmless(&column.sense)
                    || self.cells(column).next().is_none()
                    || self.says_the_same(column))
            {
                self.columns[at].role = Some(Role::Ignore);
            }
        }
        let units: Vec<_> = self.with(Role::Unit).map(|it| it.place).collect();
        for column in self.columns.iter_mut().filter(|it| it.role.is_some_and(is_length)) {
            column.companion =
                units.iter().find(|&&place| place > column.place).or(units.last()).copied();
        }
        self.infer_conventions(reading);
        Ok(())
    }

    /// "Due date" may have "Due time" beside it.
    fn pair_with_clock(&mut self, at: usize) {
        let Some(role @ (Role::Due | Role::Release | Role::From | Role::To)) =
            self.columns[at].role
        else {
            return;
        };
        let is_rival =
            |it: &Column| it.role.is_none() && self.vocabulary.rank(role, &it.sense).is_some();
        let Some(other) = self.columns.iter().position(is_rival) else { return };
        let is_clock = |at: usize| {
            self.all_cells(&self.columns[at], |it| {
                matches!(it, Meaning::Amount([Some(Value::Hours(_)), _]))
            })
        };
        let is_date =
            |at: usize| self.all_cells(&self.columns[at], |it| matches!(it, Meaning::Date(_)));
        if let Some([date, clock]) = [[at, other], [other, at]]
            .into_iter()
            .find(|&[date, clock]| is_date(date) && is_clock(clock))
        {
            (self.columns[date].role, self.columns[date].companion) =
                (Some(role), Some(self.columns[clock].place));
            self.columns[clock].role = Some(Role::Ignore);
        }
    }

    /// Whether a column that lost its role to another only gives that one's things further names.
    fn says_the_same(&self, column: &Column) -> bool {
        let lost = |role| self.vocabulary.rank(role, &column.sense).and(self.column(role));
        let is_label = !self.holds_times(column) || column.sense.any(&[Word::Id, Word::Name]);
        let names =
            [Role::Job, Role::Product, Role::Machine, Role::Centre, Role::Shift, Role::Step];
        lost(Role::Family).or(lost(Role::Name)).is_some() && is_label
            || names.into_iter().filter_map(lost).any(|winner| {
                (is_label || !column.sense.any(&[Word::Batch, Word::Machine]))
                    && self.determines(winner, column)
            })
    }

    /// Whether rows that agree in `first` agree in `second`.
    pub fn determines(&self, first: &Column, second: &Column) -> bool {
        let mut seen = HashMap::new();
        let mut pairs = self.rows.iter().filter_map(|&row| {
            Some((filled(row, first).map(|it| &it.text), &filled(row, second)?.text))
        });
        pairs.all(|(key, value)| key.is_some() && *seen.entry(key).or_insert(value) == value)
    }

    /// Learns what the user left open from the cells that hold times.
    fn infer_conventions(&mut self, reading: &Reading) {
        use Role::*;
        let is_timed = |role| {
            is_length(role)
                || matches!(role, Due | Deadline | Release | From | To | Every | Day | Rate)
        };
        let columns = self.columns.iter().filter(|column| column.role.is_some_and(is_timed));
        let cells = columns.flat_map(|column| self.cells(column)).filter(|cell| !cell.is_typed);
        let shown = Conventions::shown_by(cells.map(|cell| &*cell.text));
        self.conventions = Conventions {
            decimal: reading.decimal.or(shown.decimal),
            dates: reading.dates.or(shown.dates),
        };
    }
}
