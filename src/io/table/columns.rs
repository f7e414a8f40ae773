//! A sheet with its header understood: each column's role, and the rows of data.

use std::collections::BTreeSet;

use super::account::{Account, chosen, flag, is_same, some};
use super::header;
use super::role::{Role, Vocabulary};
use super::sheet::{Cell, Row, Sheet, letters};
use super::value::{Conventions, Meaning, is_placeholder, meaning};
use super::words::{Sense, split_unit};
use crate::io::fault::{quoted, within};
use crate::io::prelude::*;
use crate::io::{Fault, Reading, Unit};
use crate::problem::limits::MAX_ENTRIES;

pub(super) struct Column {
    pub place: u16,
    /// Empty if it has none.
    pub heading: String,
    pub sense: Sense,
    pub unit: Option<Unit>,
    /// `None` until something settles it. At the end that means that it is not used, which is a warning.
    pub role: Option<Role>,
    /// The user gave the role.
    pub is_stated: bool,
    /// The column that gives each of its cells a unit, or a time of day.
    pub companion: Option<u16>,
}

impl Column {
    /// The heading without its unit.
    pub fn name(&self) -> &str {
        split_unit(&self.heading).0
    }

    /// A column without a heading goes by its letter.
    pub fn is_called(&self, name: &str) -> bool {
        is_same(name, &self.handle()) || is_same(name, self.name())
    }

    fn handle(&self) -> String {
        if self.heading.is_empty() { letters(self.place.into()) } else { self.heading.clone() }
    }

    pub fn label(&self) -> String {
        if self.heading.is_empty() { self.handle() } else { quoted(&self.heading) }
    }

    /// The flag that gives it `role`.
    pub fn flag(&self, role: &str) -> String {
        flag("column", &self.handle(), role)
    }
}

pub(super) struct Table<'s> {
    pub sheet: &'s Sheet,
    pub vocabulary: Vocabulary,
    pub header_line: usize,
    /// Every column that has a cell, from left to right.
    pub columns: Vec<Column>,
    /// The rows of data.
    pub rows: Vec<Row<'s>>,
    /// In a table with one row a job: the row that says how many of each machine there are.
    pub counts: Option<Row<'s>>,
    /// What is to be said if the table is used.
    pub account: Account,
    pub conventions: Conventions,
}

impl<'s> Table<'s> {
    /// Finds the header, and gives the roles that the user or `vocabulary` names.
    pub fn new(sheet: &'s Sheet, vocabulary: Vocabulary, reading: &Reading) -> Result<Self, Fault> {
        Self::of_first(usize::MAX, sheet, vocabulary, reading)
    }

    /// The same for the first rows, which tell what the sheet is about.
    pub fn sample(sheet: &'s Sheet, vocabulary: Vocabulary, reading: &Reading) -> Option<Self> {
        Self::of_first(2 * header::SEARCHED_ROWS, sheet, vocabulary, reading).ok()
    }

    fn of_first(
        rows: usize,
        sheet: &'s Sheet,
        vocabulary: Vocabulary,
        reading: &Reading,
    ) -> Result<Self, Fault> {
        let no_header = "no header row was found. A table needs one, such as job,Saw,Drill,due \
            or job,step,machine,duration; --help lists the other layouts";
        let found = if sheet.is_transposed {
            0
        } else {
            header::find(sheet).ok_or_else(|| sheet.fault(0, no_header))?.0
        };
        let mut rows: Vec<_> = sheet.rows().take(rows).collect();
        let (headings, taken) = header::read(sheet, &rows, found);
        let (data, conventions) = (
            rows.split_off(taken.end),
            Conventions { decimal: reading.decimal, dates: reading.dates },
        );
        let mut table = Self {
            sheet,
            vocabulary,
            header_line: rows[taken.start].line(),
            columns: Vec::new(),
            rows: data,
            counts: None,
            account: Account::accepting(&reading.choices.accept),
            conventions,
        };
        table.drop_decoration(rows.split_at(taken.start), reading);
        table.list_columns(headings, reading)?;
        table.find_lettered();
        table.treat_hidden(reading.choices.hidden);
        table.name_roles();
        Ok(table)
    }

    fn list_columns(
        &mut self,
        mut headings: header::Headings,
        reading: &Reading,
    ) -> Result<(), Fault> {
        let cells = || self.rows.iter().flat_map(|row| row.0);
        let last = headings.last_key_value().map_or(0, |it| *it.0);
        if let Some(cell) =
            cells().find(|cell| cell.column > last && self.sheet.separator.is_some())
        {
            let cause = "lies beyond the header. A cell that holds the separator needs quotes";
            return Err(self.sheet.cell_fault(cell, cause));
        }
        let mut places: BTreeSet<_> = headings.keys().copied().collect();
        places.extend(cells().map(|cell| cell.column));
        within("cells, empty or not", places.len().saturating_mul(self.rows.len()), MAX_ENTRIES)
            .map_err(|cause| self.fault(cause))?;
        for place in places {
            let (heading, below) = headings.remove(&place).unwrap_or_default();
            let sense = Sense::of(&heading);
            let mut column = Column {
                place,
                heading,
                unit: sense.unit.or(below),
                sense,
                role: None,
                is_stated: false,
                companion: None,
            };
            column.role = reading.columns.iter().rfind(|it| column.is_called(&it.0)).map(|it| it.1);
            column.is_stated = column.role.is_some();
            self.columns.push(column);
        }
        Ok(())
    }

    pub fn twice(&self, column: &Column) -> Fault {
        self.fault(format!("two columns are called {}", column.label()))
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        self.sheet.fault(self.header_line, cause)
    }

    /// Refuses `row` if it brings the `count` of `things` above `limit`.
    pub fn hold(&self, row: Row, things: &str, count: usize, limit: usize) -> Result<(), Fault> {
        let cause = || format!("there are {count} or more {things}; the limit is {limit}");
        if count <= limit { Ok(()) } else { Err(self.sheet.fault(row.line(), cause())) }
    }

    pub fn with(&self, role: Role) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(move |column| column.role == Some(role))
    }

    pub fn column(&self, role: Role) -> Option<&Column> {
        self.with(role).next()
    }

    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    /// The column for `role`, which this sort of table must have.
    pub fn required(&self, role: Role) -> Result<&Column, Fault> {
        self.column(role).ok_or_else(|| self.lacks(role))
    }

    /// The refusal of a table that lacks a column for `role`.
    pub fn lacks(&self, role: Role) -> Fault {
        let (name, is_number) = (role.name(), is_length(role));
        let free = self
            .columns
            .iter()
            .filter(|it| !it.is_stated && it.role.is_none_or(|role| role == Role::Times));
        let candidates: Vec<_> = free
            .filter(|it| {
                !is_number
                    || self.holds_times(it) && self.vocabulary.rank(Role::Step, &it.sense).is_none()
            })
            .take(3)
            .map(|it| it.flag(&name))
            .collect();
        if is_number && candidates.is_empty() {
            return self.fault("no column holds lengths of time; a table needs a column \"duration\", or a column of times for each machine. For orders of products, --routings FILE gives those");
        }
        let advice = if candidates.is_empty() {
            format!("--column HEADING={name}")
        } else {
            candidates.join(" or ")
        };
        self.fault(format!("there is no column \"{name}\"; {advice} names one"))
    }

    /// The cells of `column` that say something.
    pub fn cells(&self, column: &Column) -> impl Iterator<Item = &'s Cell> {
        self.rows.iter().filter_map(move |&row| filled(row, column))
    }

    /// Whether the column has cells, and each has a meaning that `suits`.
    pub fn all_cells(&self, column: &Column, suits: impl Fn(Meaning) -> bool) -> bool {
        let mut cells = self.cells(column).peekable();
        cells.peek().is_some() && cells.all(|cell| meaning(&cell.text).is_some_and(&suits))
    }

    pub fn holds_times(&self, column: &Column) -> bool {
        // A spreadsheet's error, such as #REF!, stands where a number should.
        let is_time = |cell: &Cell| {
            matches!(meaning(&cell.text), Some(Meaning::Amount(_)))
                || cell.text.starts_with('#') && cell.text[1..].starts_with(char::is_uppercase)
        };
        self.cells(column).any(is_time)
    }

    /// The refusal of a row that has nothing in `column`.
    pub fn missing(&self, row: Row, column: &Column) -> Fault {
        self.sheet.fault_at(
            row.line() as u32,
            column.place,
            format_args!(" is empty, but {} is needed", column.label()),
        )
    }

    /// Says how each column was read, and warns of those that were not. `times` is what the [`Role::Times`] columns
    /// stand for, and the roles outside `used` count as not read.
    pub fn describe(
        &self,
        what: &str,
        times: &str,
        used: impl Fn(Role) -> bool,
        reading: &Reading,
        account: &mut Account,
    ) {
        let mut groups: Vec<(String, Vec<String>)> = Vec::new();
        for column in &self.columns {
            let is_companion = self.columns.iter().any(|it| it.companion == Some(column.place));
            let role = match column.role.filter(|&role| role == Role::Ignore || used(role)) {
                Some(Role::Ignore) if is_companion => "time of day".to_owned(),
                Some(Role::Times) => times.to_owned(),
                Some(Role::Ignore) => "ignored".to_owned(),
                Some(role) => role.name(),
                None if self.cells(column).next().is_none()
                    || chosen(&reading.columns, "*") == Some(Role::Ignore) =>
                {
                    "ignored".to_owned()
                }
                None => {
                    let (label, ignore, other) =
                        (column.label(), column.flag("ignore"), column.flag("ROLE"));
                    account.warn(self.sheet.fault(0, format_args!("column {label} is not used; {ignore} confirms that, and {other} says what it holds")));
                    "not used".to_owned()
                }
            };
            match groups.iter_mut().find(|group| group.0 == role) {
                Some(group) => group.1.push(column.label()),
                None => groups.push((role, vec![column.label()])),
            }
        }
        let groups: Vec<_> =
            groups.iter().map(|(role, labels)| format!("{role}: {}", some(labels))).collect();
        account.notes.push(format!("{} has {what}. {}", self.sheet.title(), groups.join("; ")));
        account.add(&self.account);
    }
}

pub(super) fn is_length(role: Role) -> bool {
    use Role::*;
    matches!(role, Times | Duration | PieceTime | Setup | Remaining | Move | MoveBefore)
}

/// The cell of `row` in `column`, unless it is empty or says so.
pub(super) fn filled<'s>(row: Row<'s>, column: &Column) -> Option<&'s Cell> {
    row.get(column.place).filter(|cell| !is_placeholder(&cell.text))
}
