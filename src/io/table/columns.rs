//! A sheet with its header understood, and the values of its cells.

use clap::ValueEnum;

use super::header;
use super::header::{Role, Vocabulary, is_among, key, split_unit};
use super::scale::Scale;
use super::sheet::{Cell, Row, Sheet, letters};
use super::value::{Conventions, DecimalMark, ExactNumber, Value, is_placeholder};
use super::workbook::UNCALCULATED;
use crate::io::fault::{narrow, quoted, within};
use crate::io::prelude::*;
use crate::io::{Fault, Reading, Unit};
use crate::problem::Time;
use crate::problem::limits::MAX_ENTRIES;

const TOTALS: &[&str] = &["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt"];

pub(super) struct Column<'s> {
    pub place: u16,
    /// Empty if it has none.
    pub heading: &'s str,
    pub unit: Option<Unit>,
    /// `None` until something settles it; at the end that means it is ignored.
    pub role: Option<Role>,
    /// The user gave the role.
    pub is_stated: bool,
}

impl Column<'_> {
    /// The heading without its unit.
    pub fn name(&self) -> &str {
        split_unit(self.heading).0
    }

    pub fn is_called(&self, name: &str) -> bool {
        let same = |own: &str| own.to_lowercase() == name.trim().to_lowercase();
        same(self.heading) || same(self.name())
    }

    fn label(&self) -> String {
        match self.heading {
            "" => format!("column {}", letters(self.place.into())),
            heading => quoted(heading),
        }
    }
}

pub(super) struct Table<'s> {
    pub sheet: &'s Sheet,
    pub header_line: usize,
    /// Every column that has a cell, from left to right.
    pub columns: Vec<Column<'s>>,
    /// The rows of data.
    pub rows: Vec<Row<'s>>,
    /// The lines of totals, which are not data.
    totals: Vec<usize>,
    conventions: Conventions,
}

impl<'s> Table<'s> {
    /// Finds the header, and gives the roles that the user or `vocabulary` names.
    pub fn new(sheet: &'s Sheet, vocabulary: Vocabulary, reading: &Reading) -> Result<Self, Fault> {
        let no_header = "no header row was found. A table needs one, such as job,Saw,Drill,due \
            or job,step,machine,duration; --help lists the other layouts";
        let (above, _) = header::find(sheet).ok_or_else(|| sheet.fault(0, no_header))?;
        let mut rows = sheet.rows().skip(above);
        let header = rows.next().expect("it was found");
        let conventions = Conventions { decimal: reading.decimal, dates: reading.dates };
        let (columns, totals) = (Vec::new(), Vec::new());
        let mut table = Self {
            sheet,
            header_line: header.line(),
            columns,
            rows: rows.collect(),
            totals,
            conventions,
        };
        table.drop_decoration(header);
        table.list_columns(header, reading)?;
        table.take_units();
        table.name_roles(vocabulary)?;
        table.drop_totals();
        Ok(table)
    }

    /// Drops comments, rules, and repeats of the header.
    fn drop_decoration(&mut self, header: Row) {
        self.rows.retain(|row| {
            let (first, texts) = (&row.0[0].text, || row.0.iter().map(|cell| &cell.text));
            let is_comment =
                row.0.len() == 1 && (first.starts_with('#') || first.starts_with("```"));
            let is_rule = texts().all(|text| text.chars().all(|c| "-=:".contains(c)));
            !(is_comment || is_rule || texts().eq(header.0.iter().map(|cell| &cell.text)))
        });
    }

    fn drop_totals(&mut self) {
        let names = self.column(Role::Job).map(|column| column.place);
        let is_total = |row: &mut Row| {
            let label = names.and_then(|place| row.get(place)).unwrap_or(&row.0[0]);
            let word = label.text.trim_end_matches(':');
            TOTALS.iter().any(|total| total.eq_ignore_ascii_case(word))
        };
        self.totals = self.rows.extract_if(.., is_total).map(Row::line).collect();
    }

    fn list_columns(&mut self, header: Row<'s>, reading: &Reading) -> Result<(), Fault> {
        let cells = || self.rows.iter().flat_map(|row| row.0).chain(header.0);
        let last = header.0[header.0.len() - 1].column;
        if let Some(cell) = cells().find(|cell| cell.column > last && self.sheet.name.is_none()) {
            let cause = "lies beyond the header. A cell that holds the separator needs quotes";
            return Err(self.sheet.cell_fault(cell, cause));
        }
        let places: std::collections::BTreeSet<_> = cells().map(|cell| cell.column).collect();
        within("cells, empty or not", places.len().saturating_mul(self.rows.len()), MAX_ENTRIES)
            .map_err(|cause| self.fault(cause))?;
        for place in places {
            let heading = header.get(place).map_or("", |cell| &cell.text);
            let mut column =
                Column { place, heading, unit: key(heading).1, role: None, is_stated: false };
            column.role = reading.columns.iter().rfind(|it| column.is_called(&it.0)).map(|it| it.1);
            column.is_stated = column.role.is_some();
            self.columns.push(column);
        }
        Ok(())
    }

    /// Takes a row of units under the header.
    fn take_units(&mut self) {
        let unit_of = |cell: &Cell| Unit::from_word(cell.text.trim_matches(['(', ')', '[', ']']));
        let is_units = |row: &&Row| {
            let units = row.0.iter().filter(|cell| unit_of(cell).is_some()).count();
            let has_digit = |cell: &Cell| cell.text.contains(char::is_numeric);
            units > 0 && !row.0.iter().any(has_digit)
        };
        let Some(&row) = self.rows.first().filter(is_units) else { return };
        for column in &mut self.columns {
            column.unit = column.unit.or(row.get(column.place).and_then(unit_of));
        }
        self.rows.remove(0);
    }

    fn name_roles(&mut self, vocabulary: Vocabulary) -> Result<(), Fault> {
        let keys: Vec<_> = self.columns.iter().map(|column| key(column.heading).0).collect();
        for &(role, known) in vocabulary {
            for word in known.split(' ') {
                let is_free = |&at: &usize| keys[at] == word && self.columns[at].role.is_none();
                let found: Vec<_> = (0..keys.len()).filter(is_free).take(2).collect();
                match found[..] {
                    _ if self.has(role) => break,
                    [only] => self.columns[only].role = Some(role),
                    [first, _] => return Err(self.twice(&self.columns[first])),
                    _ => {}
                }
            }
        }
        // "Product" beside "Order" is not the job, but it is no machine either.
        for (column, key) in self.columns.iter_mut().zip(&keys) {
            if column.role.is_none() && vocabulary.iter().any(|(_, known)| is_among(key, known)) {
                column.role = Some(Role::Ignore);
            }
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

    pub fn with(&self, role: Role) -> impl Iterator<Item = &Column<'s>> {
        self.columns.iter().filter(move |column| column.role == Some(role))
    }

    pub fn column(&self, role: Role) -> Option<&Column<'s>> {
        self.with(role).next()
    }

    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    /// The column for `role`, which this sort of table must have.
    pub fn required(&self, role: Role) -> Result<&Column<'s>, Fault> {
        let name = role_name(role);
        self.column(role).ok_or_else(|| {
            self.fault(format!("there is no column \"{name}\"; --column HEADING={name} names one"))
        })
    }

    /// The cells of `column` that say something.
    pub fn cells(&self, column: &Column) -> impl Iterator<Item = &'s Cell> {
        self.rows.iter().filter_map(move |&row| filled(row, column))
    }

    /// Once the roles are settled: learns what the user left open from the cells that hold times.
    pub fn infer_conventions(&mut self) {
        use Role::*;
        let timed = [Times, Duration, Due, Release, From, To, Every];
        let columns = timed.into_iter().flat_map(|role| self.with(role));
        let cells = columns.flat_map(|column| self.cells(column)).filter(|cell| !cell.is_typed);
        let shown = Conventions::shown_by(cells.map(|cell| &*cell.text));
        self.conventions.decimal = self.conventions.decimal.or(shown.decimal);
        self.conventions.dates = self.conventions.dates.or(shown.dates);
    }

    fn value(&self, cell: &Cell, column: &Column) -> Result<Value, Fault> {
        // Those who write decimal commas separate their cells with something else.
        let usual =
            (self.sheet.has_commas && !cell.text.contains(',')).then_some(DecimalMark::Point);
        let decimal = if cell.is_typed {
            Some(DecimalMark::Point)
        } else {
            self.conventions.decimal.or(usual)
        };
        match (Conventions { decimal, ..self.conventions }).read(&cell.text) {
            Ok(Value::Number(number, None)) => Ok(Value::Number(number, column.unit)),
            Ok(value) => Ok(value),
            Err(_) if &*cell.text == UNCALCULATED => {
                Err(self.sheet.cell_fault(cell, "has no value yet; open the workbook and save it"))
            }
            Err(cause) if column.role == Some(Role::Times) && !cause.contains("--") => {
                let advice = format!(
                    "--column {} leaves the column out",
                    quoted(&format!("{}=ignore", column.name()))
                );
                Err(self.sheet.cell_fault(cell, format!("{cause}; {advice}")))
            }
            Err(cause) => Err(self.sheet.cell_fault(cell, cause)),
        }
    }

    /// The ticks in a cell: a moment or a length of time, by the column's role.
    pub fn time(
        &self,
        row: Row,
        column: Option<&Column>,
        scale: &mut Scale,
    ) -> Result<Option<Time>, Fault> {
        let Some((column, cell)) = column.and_then(|it| Some((it, filled(row, it)?))) else {
            return Ok(None);
        };
        let value = self.value(cell, column)?;
        if scale.first_bare.is_none() && scale.is_bare(value) {
            let cause = "has no unit, beside dates or times that have; give --unit";
            scale.first_bare = Some(self.sheet.cell_fault(cell, cause));
        }
        let ticks = match column.role {
            Some(Role::Due | Role::Release | Role::From | Role::To) => {
                const ADVICE: &str = "If it is a date, format it as one.";
                let could_be_date = scale.could_be_day_number(value);
                if could_be_date && scale.doubt.is_none() {
                    let cause = format!("was read as a time from the start. {ADVICE}");
                    scale.doubt = Some(self.sheet.cell_fault(cell, cause).to_string());
                }
                let advised =
                    |cause| if could_be_date { format!("{cause}. {ADVICE}") } else { cause };
                scale.moment(value).map_err(advised)
            }
            _ => scale.duration(value),
        };
        ticks.map(Some).map_err(|cause| self.sheet.cell_fault(cell, cause))
    }

    /// The whole number in a cell.
    pub fn whole(&self, row: Row, column: Option<&Column>) -> Result<Option<i32>, Fault> {
        let read = |(column, cell)| match self.value(cell, column)? {
            Value::Number(ExactNumber(number @ 0.., 1), _) => narrow(number)
                .map_err(|cause| self.sheet.cell_fault(cell, format!("does not fit: {cause}"))),
            _ => Err(self.sheet.cell_fault(cell, "must be a whole number from 0")),
        };
        column.and_then(|it| Some((it, filled(row, it)?))).map(read).transpose()
    }

    /// The refusal of a row that has nothing in `column`.
    pub fn missing(&self, row: Row, column: &Column) -> Fault {
        let address = format!("{}{}", letters(column.place.into()), row.line());
        self.sheet
            .fault(row.line(), format!("cell {address} is empty, but {} is needed", column.label()))
    }

    /// Says how each column was read. `times` is what the [`Role::Times`] columns stand for.
    pub fn describe(&self, what: &str, times: &str, notes: &mut Vec<String>) {
        let source = self.sheet.name.as_ref().map(|name| format!("Sheet {}", quoted(name)));
        let source = source.or(self.sheet.file.clone()).unwrap_or("The table".to_owned());
        notes.push(format!("{source} has {what}, under the header on line {}:", self.header_line));
        let mut groups: Vec<(String, Vec<String>)> = Vec::new();
        for column in &self.columns {
            let role = match column.role.unwrap_or(Role::Ignore) {
                Role::Times => times.to_owned(),
                Role::Ignore => "ignored".to_owned(),
                Role::Weight => "weight (more counts more)".to_owned(),
                role => role_name(role),
            };
            match groups.iter_mut().find(|group| group.0 == role) {
                Some(group) => group.1.push(column.label()),
                None => groups.push((role, vec![column.label()])),
            }
        }
        notes
            .extend(groups.iter().map(|(role, labels)| format!("  {role}: {}", labels.join(", "))));
        notes.extend(self.totals.first().map(|line| match self.totals.len() {
            1 => format!("  line {line} is a total, and was left out"),
            count => format!("  {count} totals were left out, the first on line {line}"),
        }));
    }
}

fn role_name(role: Role) -> String {
    role.to_possible_value().unwrap_or_default().get_name().to_owned()
}

/// The cell of `row` in `column`, unless it is empty or says so.
pub(super) fn filled<'s>(row: Row<'s>, column: &Column) -> Option<&'s Cell> {
    row.get(column.place).filter(|cell| !is_placeholder(&cell.text))
}
