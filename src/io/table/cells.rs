//! The values in a table's cells, in ticks and exact numbers.

use super::account::{Account, chosen, flag};
use super::choices::{Choices, Colons, DateNumbers, DayEdge, DecimalMark, WorkStatus};
use super::columns::{Column, Table, filled};
use super::date::numbered_day;
use super::number::ExactNumber;
use super::role::Role;
use super::scale::Scale;
use super::sheet::{Cell, Row};
use super::value::{Conventions, Meaning, Value, meaning};
use super::words::{Word, Words, unit};
use super::workbook::UNCALCULATED;
use crate::io::fault::narrow;
use crate::io::prelude::*;
use crate::io::{Fault, Reading, Unit};
use crate::problem::Time;

/// The weights of priorities that are given as words.
const PRIORITIES: [(Word, i32); 4] =
    [(Word::Low, 1), (Word::Normal, 2), (Word::High, 4), (Word::Urgent, 8)];
pub(super) const NORMAL_WEIGHT: i32 = PRIORITIES[1].1;

/// What every reader of cells works with.
pub(super) struct Interpreter<'r> {
    pub scale: &'r mut Scale,
    pub account: Account,
    pub reading: &'r Reading,
    pub choices: &'r Choices,
    /// The first length of time that was given in days.
    pub days: Option<Fault>,
}

/// A cell, with the table that it is in.
#[derive(Clone, Copy)]
pub(super) struct Source<'t> {
    pub table: &'t Table<'t>,
    pub cell: &'t Cell,
}

impl Source<'_> {
    pub fn fault(self, cause: impl std::fmt::Display) -> Fault {
        self.table.sheet.cell_fault(self.cell, cause)
    }
}

impl<'t> Table<'t> {
    /// The cell of `row` in `column`, if there is such a column and the cell says something.
    pub fn source(&'t self, row: Row<'t>, column: Option<&Column>) -> Option<Source<'t>> {
        Some(Source { table: self, cell: filled(row, column?)? })
    }

    pub fn value(&self, cell: &Cell, text: &str, column: &Column) -> Result<Value, Fault> {
        // Those who write decimal commas separate their cells with something else.
        let usual = (self.sheet.separator == Some(',') && !text.contains(','))
            .then_some(DecimalMark::Point);
        let decimal = if cell.is_typed {
            Some(DecimalMark::Point)
        } else {
            self.conventions.decimal.or(usual)
        };
        let is_time =
            |it: &&Column| matches!(it.role, Some(Role::Times | Role::Duration | Role::PieceTime));
        let is_needed = || is_time(&column) && self.columns.iter().filter(is_time).count() == 1;
        (Conventions { decimal, ..self.conventions }).read(text).map_err(|cause| {
            let cause = match text {
                UNCALCULATED => {
                    "has no value yet; open the workbook in a spreadsheet program and save it"
                        .to_owned()
                }
                _ if cause.contains("--") || is_needed() => cause.to_owned(),
                _ => format!(
                    "{cause}; correct it, or {} leaves the whole column out",
                    flag("column", column.name(), "ignore")
                ),
            };
            self.sheet.cell_fault(cell, cause)
        })
    }

    /// The same with the unit that the cell, its row or its column gives.
    fn timed_value(
        &self,
        row: Row,
        cell: &Cell,
        column: &Column,
        cx: &mut Interpreter,
    ) -> Result<Value, Fault> {
        let companion = column.companion.and_then(|place| row.get(place));
        let value = match (self.value(cell, &cell.text, column)?, companion) {
            (Value::Number(number, None), Some(other)) if unit(&other.text).is_some() => {
                Value::Number(number, unit(&other.text))
            }
            (Value::Number(number, None), _) => Value::Number(number, column.unit),
            (Value::Day(day), Some(clock)) => {
                self.value(cell, &format!("{day} {}", clock.text), column)?
            }
            (Value::Date(date, None), Some(clock)) => {
                self.value(cell, &format!("{} {}", date.date(), clock.text), column)?
            }
            (value, _) => value,
        };
        Ok(value).inspect(|&value| self.watch_bare(cell, value, cx))
    }

    fn watch_bare(&self, cell: &Cell, value: Value, cx: &mut Interpreter) {
        if cx.scale.first_bare.is_none() && cx.scale.is_bare(value) && !self.is_numbered_day(value)
        {
            let cause = "has no unit, beside dates or times that have; give --unit";
            cx.scale.first_bare = Some(self.sheet.cell_fault(cell, cause));
        }
    }

    fn is_numbered_day(&self, value: Value) -> bool {
        matches!(value, Value::Number(ExactNumber(number @ 19_000_000.., 1), None) if numbered_day(number).is_some())
    }

    /// A length of time, in units.
    pub fn length(
        &self,
        row: Row,
        column: Option<&Column>,
        cx: &mut Interpreter,
    ) -> Result<Option<ExactNumber>, Fault> {
        let Some((column, cell)) = column.and_then(|it| Some((it, filled(row, it)?))) else {
            return Ok(None);
        };
        let value = match self.timed_value(row, cell, column, cx)? {
            Value::Hours(ExactNumber(a, b)) if cell.text.matches([':', '：']).count() == 1 => {
                if cx.choices.colons.is_none()
                    && matches!(column.unit, Some(Unit::Minutes | Unit::Seconds))
                {
                    let cause = || {
                        "is read as hours and minutes; give --colons h:mm or --colons mm:ss"
                            .to_owned()
                    };
                    cx.account.warn_once("colons", self.sheet, cell, cause);
                }
                let is_short =
                    column.sense.has_seconds || cx.choices.colons == Some(Colons::Minutes);
                Value::Hours(ExactNumber::new(a, if is_short { 60 * b } else { b }))
            }
            value @ Value::Number(_, Some(Unit::Days))
                if cx.days.is_none() && column.role != Some(Role::Every) =>
            {
                cx.days = Some(
                    self.sheet
                        .cell_fault(cell, "counts 24 working hours a day, though there are shifts"),
                );
                value
            }
            value => value,
        };
        cx.scale.length(value).map(Some).map_err(|cause| self.sheet.cell_fault(cell, cause))
    }

    /// The same in ticks.
    pub fn ticks(
        &self,
        row: Row,
        column: Option<&Column>,
        cx: &mut Interpreter,
    ) -> Result<Option<Time>, Fault> {
        let Some((units, cell)) =
            self.length(row, column, cx)?.zip(column.and_then(|it| filled(row, it)))
        else {
            return Ok(None);
        };
        cx.scale.ticks(units).map(Some).map_err(|cause| self.sheet.cell_fault(cell, cause))
    }

    /// A moment as it is written, with numbers that stand for dates read so.
    pub fn moment_value(
        &self,
        row: Row,
        cell: &Cell,
        column: &Column,
        cx: &mut Interpreter,
    ) -> Result<Value, Fault> {
        let first_bare = cx.scale.first_bare.is_some();
        let value = self.timed_value(row, cell, column, cx)?;
        if let Value::Date(_, offset) = value
            && cx.scale.offset.is_some_and(|own| offset != Some(own) && offset != Some(0))
        {
            let cause = || {
                "is shown, and counted if it has no offset, at the offset of --start, with no summer time; --zone NAME gives the zone".to_owned()
            };
            cx.account.warn_once("zone", self.sheet, cell, cause);
        }
        let Value::Number(ExactNumber(a, b), None) = value else { return Ok(value) };
        let Some(day) =
            numbered_day(a / b).filter(|_| cx.choices.date_numbers != Some(DateNumbers::Numbers))
        else {
            return Ok(value);
        };
        let (is_digits, is_stated) =
            (self.is_numbered_day(value), cx.choices.date_numbers.is_some());
        let is_alike = |cell: &Cell| matches!(meaning(&cell.text), Some(Meaning::Amount([Some(Value::Number(ExactNumber(a, b), None)), _])) if numbered_day(a / b).is_some());
        let may_be_date =
            (is_digits || cx.scale.is_near(day, 366)) && self.cells(column).take(20).all(is_alike);
        let is_date = is_stated || may_be_date && cx.scale.is_near(day, 3660);
        if may_be_date && !is_stated && !(is_digits && is_date) {
            let how = if is_date {
                format!("the date {day}")
            } else {
                "a number, for want of a --start near that date".to_owned()
            };
            cx.account.warn_once("date numbers", self.sheet, cell, || {
                format!("is read as {how}; give --date-numbers dates or --date-numbers numbers")
            });
        }
        if !is_date {
            return Ok(value);
        } else if !first_bare {
            cx.scale.first_bare = None;
        }
        let seconds = jiff::SignedDuration::from_secs(
            ((a % b).saturating_mul(86_400).saturating_add(b / 2) / b) as i64,
        );
        Ok(if b == 1 {
            Value::Day(day)
        } else {
            Value::Date(jiff::civil::DateTime::from(day).saturating_add(seconds), None)
        })
    }

    /// A moment, in ticks. A due date without a time is the start of that day, unless the user says otherwise.
    pub fn moment(
        &self,
        row: Row,
        column: Option<&Column>,
        cx: &mut Interpreter,
    ) -> Result<Option<Time>, Fault> {
        let Some((column, cell)) = column.and_then(|it| Some((it, filled(row, it)?))) else {
            return Ok(None);
        };
        let value = match self.moment_value(row, cell, column, cx)? {
            Value::Day(day) if column.role != Some(Role::Release) => {
                Value::Day(self.last_day(cell, day, cx))
            }
            value => value,
        };
        cx.scale.moment(value).map(Some).map_err(|cause| self.sheet.cell_fault(cell, cause))
    }

    /// The day at whose start something ends that is given as ending on `day`.
    pub fn last_day(
        &self,
        cell: &Cell,
        day: jiff::civil::Date,
        cx: &mut Interpreter,
    ) -> jiff::civil::Date {
        if cx.choices.bare_dates.is_none() {
            let cause = || {
                "has no time, and is read as the start of that day; give --bare-dates end or --bare-dates start".to_owned()
            };
            cx.account.warn_once("bare dates", self.sheet, cell, cause);
        }
        day.tomorrow().ok().filter(|_| cx.choices.bare_dates == Some(DayEdge::End)).unwrap_or(day)
    }

    /// A number from 0. A word after it, as in "12 pcs", is passed over.
    pub fn number(&self, row: Row, column: Option<&Column>) -> Result<Option<ExactNumber>, Fault> {
        let Some((column, cell)) = column.and_then(|it| Some((it, filled(row, it)?))) else {
            return Ok(None);
        };
        let bare = cell.text.trim_end_matches(|c: char| c.is_alphabetic() || c == '.');
        let is_counted = Words::of(&cell.text[bare.len()..]).any(&[Word::Piece, Word::Quantity])
            || cell.text.ends_with("pieces");
        match self.value(cell, if is_counted { bare.trim_end() } else { &cell.text }, column)? {
            Value::Number(number @ ExactNumber(0.., _), None) => Ok(Some(number)),
            _ => Err(self.sheet.cell_fault(cell, "must be a number from 0")),
        }
    }

    /// The whole number in a cell.
    pub fn whole(&self, row: Row, column: Option<&Column>) -> Result<Option<i32>, Fault> {
        let Some((number, cell)) =
            self.number(row, column)?.zip(column.and_then(|it| filled(row, it)))
        else {
            return Ok(None);
        };
        let whole = if number.1 == 1 {
            narrow(number.0).map_err(|cause| format!("does not fit: {cause}"))
        } else {
            Err("must be a whole number from 0".to_owned())
        };
        whole.map(Some).map_err(|cause| self.sheet.cell_fault(cell, cause))
    }

    /// Whether every cell is a priority as a word, or as a rank such as P1.
    pub fn holds_priorities(&self, column: &Column) -> bool {
        self.cells(column).all(|cell| priority(&cell.text).or(rank(&cell.text)).is_some())
    }

    pub fn status(
        &self,
        row: Row,
        column: Option<&Column>,
        cx: &mut Interpreter,
    ) -> Option<WorkStatus> {
        let cell = filled(row, column?)?;
        let known = |text: &str| {
            let meanings = [
                (Word::Done, WorkStatus::Done),
                (Word::Cancelled, WorkStatus::Done),
                (Word::Running, WorkStatus::Running),
                (Word::Open, WorkStatus::Open),
            ];
            meanings.into_iter().find(|it| Words::of(text).has(it.0)).map(|it| it.1)
        };
        // An ERP may list several, as in "REL CNF", or number them.
        let words = || {
            cell.text.split([' ', '-']).filter(|it| !it.is_empty() && it.parse::<u32>().is_err())
        };
        let furthest = || words().map(known).collect::<Option<Vec<_>>>()?.into_iter().max();
        let status =
            chosen(&cx.choices.status, &cell.text).or_else(|| known(&cell.text)).or_else(furthest);
        if status.is_none() {
            let [open, done] = ["open", "done"].map(|choice| flag("status", &cell.text, choice));
            let cause = || {
                format!(
                    "is no known status, and is planned; give {open}, or {done} to leave it out"
                )
            };
            cx.account.warn_once(&format!("status {}", cell.text), self.sheet, cell, cause);
        }
        status.or(Some(WorkStatus::Open))
    }
}

/// The weight of a priority such as "High" or "1 - High".
pub(super) fn priority(text: &str) -> Option<i32> {
    let words = Words::of(text.trim_start_matches(|c: char| !c.is_alphabetic()));
    PRIORITIES.iter().find(|it| words.has(it.0)).map(|it| it.1)
}

/// The number of a rank such as P1.
pub(super) fn rank(text: &str) -> Option<i32> {
    text.strip_prefix(['p', 'P'])?.parse().ok().filter(|&it| it >= 0)
}
