//! The rows of shifts, holidays, breaks and downtime, as intervals on the wall clock.

use jiff::civil::{Date, DateTime};

use super::calendar::{Interval, IntervalSort, WallClock};
use super::cells::{Interpreter, Source};
use super::choices::Topic;
use super::columns::{Column, Table, filled};
use super::date::{WEEKDAYS, weekdays};
use super::number::ExactNumber;
use super::role::Role;
use super::sheet::{Cell, Row};
use super::value::{Meaning, Value, folded, meaning};
use super::words::{Sense, Word, Words};
use crate::io::prelude::*;
use crate::io::{Fault, Unit};

const DAY: i128 = 86_400;

/// The days that a row is about.
#[derive(Clone, Copy)]
enum Days {
    /// A bit for each, from Monday.
    Weekly(u8),
    On(Date),
    Unsaid,
}

impl Table<'_> {
    pub(super) fn settle_machines_table(&mut self, topic: Topic) {
        self.settle_counts();
        for at in 0..self.columns.len() {
            let column = &self.columns[at];
            let has_ranges =
                || self.cells(column).next().is_some_and(|cell| range(&cell.text).is_some());
            let is_clock = || {
                self.all_cells(column, |it| {
                    matches!(it, Meaning::Amount([Some(Value::Hours(_)), _]))
                })
            };
            self.columns[at].role = match column.role {
                _ if column.is_stated => column.role,
                _ if Words::of(column.name()).any(&WEEKDAYS)
                    && column.sense.key.len() > 1
                    && !matches!(column.role, Some(Role::From | Role::To)) =>
                {
                    Some(Role::Times)
                }
                Some(Role::Release)
                    if (topic != Topic::Centres || self.has(Role::To) || is_clock())
                        && !self.has(Role::From)
                        && self.holds_moments(column) =>
                {
                    Some(Role::From)
                }
                None | Some(Role::Duration | Role::Shift)
                    if !self.has(Role::From) && has_ranges() =>
                {
                    Some(Role::From)
                }
                None if !self.has(Role::Machine) && at == 0 && topic == Topic::Centres => {
                    Some(Role::Machine)
                }
                None if topic == Topic::Holidays && column.sense.has(Word::Holiday) => Some(
                    if !self.has(Role::Day) && !self.has(Role::From) && self.holds_moments(column) {
                        Role::Day
                    } else {
                        Role::Ignore
                    },
                ),
                None if self.has(Role::Day)
                    && self.vocabulary.rank(Role::Day, &column.sense).is_some()
                    && !self.holds_moments(column) =>
                {
                    self.column(Role::Day).filter(|it| self.holds_moments(it)).map(|_| Role::Ignore)
                }
                role => role,
            };
        }
    }

    fn holds_moments(&self, column: &Column) -> bool {
        self.all_cells(column, |_| true)
    }
}

/// Two times of day, as in 06:00-14:00.
fn range(text: &str) -> Option<[&str; 2]> {
    let (from, to) = text.split_once(['-', '–', '~', '～']).or(text.split_once(" to "))?;
    Some([from.trim(), to.trim()])
        .filter(|both| both.iter().all(|it| matches!(meaning(it), Some(Meaning::Amount(_)))))
}

/// The seconds since midnight, if a value is a time of day: 6:30, 6h30, or where one is expected 6.5 and 0630.
fn time_of_day(value: Value, is_expected: bool) -> Option<ExactNumber> {
    let hour = ExactNumber(3600, 1);
    match value {
        Value::Hours(seconds) => Some(seconds),
        _ if !is_expected => None,
        Value::Number(number, Some(unit @ (Unit::Hours | Unit::Seconds))) => {
            number.times(ExactNumber(unit.seconds().into(), 1))
        }
        Value::Number(ExactNumber(digits @ 100..=2400, 1), None) if digits % 100 < 60 => {
            Some(ExactNumber(digits / 100 * 3600 + digits % 100 * 60, 1))
        }
        Value::Number(number, None) if (0..=24).contains(&number.ceiling()) => number.times(hour),
        _ => None,
    }
}

/// Reads one row of such a table.
pub(super) struct WindowReader<'a, 'r, 't> {
    pub table: &'t Table<'t>,
    pub row: Row<'t>,
    pub sort: IntervalSort,
    pub topic: Topic,
    pub wall: &'a WallClock,
    pub cx: &'a mut Interpreter<'r>,
}

/// What the row's type, or else its table's topic, makes of it.
pub(super) fn sort_of(table: &Table, row: Row, topic: Topic, cx: &mut Interpreter) -> IntervalSort {
    let usual = match topic {
        Topic::Downtime => IntervalSort::Downtime,
        Topic::Breaks | Topic::Holidays => IntervalSort::Break,
        _ => IntervalSort::Shift,
    };
    let cell = table
        .column(Role::Type)
        .or(table.column(Role::Shift).filter(|_| topic != Topic::Centres))
        .and_then(|it| filled(row, it));
    let Some((cell, sense)) = cell.map(|cell| (cell, Sense::of(&cell.text))) else { return usual };
    if sense.any(&[Word::Break, Word::Holiday]) {
        return IntervalSort::Break;
    } else if sense.has(Word::Downtime) {
        return IntervalSort::Downtime;
    } else if table.has(Role::Type)
        && usual == IntervalSort::Shift
        && sense.unknown > 0
        && !sense.has(Word::Shift)
        && !sense.key.starts_with("work")
    {
        cx.account.question_cell(
            &cell.text,
            table.sheet,
            cell,
            "is no known type, and is read as working time",
        );
    }
    usual
}

impl<'t> WindowReader<'_, '_, 't> {
    pub fn intervals(&mut self) -> Result<Vec<Interval>, Fault> {
        let (table, mut found) = (self.table, Vec::new());
        if !table.has(Role::Times) {
            let days = self.days()?;
            return self.on(days, table.column(Role::From));
        }
        // A column for each weekday holds its hours, or a mark for those of the row.
        for column in table.with(Role::Times) {
            let Some(source) = table.source(self.row, Some(column)) else { continue };
            let (text, days) =
                (&*source.cell.text, Days::Weekly(weekdays(&folded(column.name())).unwrap_or(0)));
            let words = Words::of(text);
            if text == "0" || words.any(&[Word::Holiday, Word::Normal]) {
                continue;
            } else if text == "1" || text == "✓" || words.has(Word::High) {
                table.required(Role::From)?;
                found.extend(self.on(days, table.column(Role::From))?);
            } else if text.split([',', ';', '\n']).all(|it| range(it).is_some()) {
                found.extend(self.on(days, Some(column))?);
            } else {
                return Err(source.fault("does not say when: write the hours as 06:00-14:00"));
            }
        }
        Ok(found)
    }

    fn days(&mut self) -> Result<Days, Fault> {
        let (table, column) = (self.table, self.table.column(Role::Day));
        let named = |source: Source| {
            weekdays(&folded(&source.cell.text))
                .filter(|_| source.cell.text.contains(char::is_alphabetic))
        };
        let Some((source, column)) = table.source(self.row, column).zip(column) else {
            let weekly = table
                .source(self.row, table.column(Role::Every))
                .and_then(named)
                .filter(|&days| days != 0x7f);
            return Ok(weekly.map_or(Days::Unsaid, Days::Weekly));
        };
        if let Some(days) = weekdays(&folded(&source.cell.text))
            .filter(|_| !matches!(meaning(&source.cell.text), Some(Meaning::Date(_))))
        {
            if named(source).is_none() {
                self.cx.account.question_cell(
                    "day numbers",
                    table.sheet,
                    source.cell,
                    "is read as a weekday, with 1 for Monday",
                );
            }
            return Ok(Days::Weekly(days));
        }
        match table.moment_value(self.row, source.cell, column, self.cx) {
            Ok(Value::Day(day)) => Ok(Days::On(day)),
            Ok(Value::Date(date, _)) => Ok(Days::On(date.date())),
            Err(fault) if fault.to_string().contains("--dates") => Err(fault),
            _ => Err(source.fault("is no weekday, such as Mon or Mon-Fri, and no date")),
        }
    }

    /// The period in ticks, or 0.
    fn every(&mut self) -> Result<Option<i64>, Fault> {
        let column = self.table.column(Role::Every);
        let Some(source) = self.table.source(self.row, column) else { return Ok(None) };
        let words = Words::of(&source.cell.text);
        match [(Word::Once, 0), (Word::Daily, 1), (Word::Weekly, 7)]
            .into_iter()
            .find(|it| words.has(it.0))
        {
            Some((_, days)) => self.seconds(ExactNumber(days * DAY, 1), source.cell).map(Some),
            None if meaning(&source.cell.text).is_none()
                && weekdays(&folded(&source.cell.text)).is_some() =>
            {
                Ok(None)
            }
            None => Ok(self.table.ticks(self.row, column, self.cx)?.map(i64::from)),
        }
    }

    fn seconds(&mut self, seconds: ExactNumber, cell: &Cell) -> Result<i64, Fault> {
        self.cx
            .scale
            .seconds(seconds)
            .map(i64::from)
            .map_err(|cause| self.table.sheet.cell_fault(cell, cause))
    }

    /// The ticks on the wall clock from the start to so many `seconds` after the midnight that begins `day`.
    fn on_day(&mut self, day: Date, seconds: ExactNumber, cell: &Cell) -> Result<i64, Fault> {
        let start = self.start(cell)?;
        let midnight =
            ExactNumber::new(DateTime::from(day).duration_since(start).as_nanos(), 1_000_000_000);
        self.seconds(midnight.plus(seconds).unwrap_or(midnight), cell)
    }

    fn start(&self, cell: &Cell) -> Result<DateTime, Fault> {
        let cause = "needs --start, the date and time that the plan counts from";
        self.cx.scale.clock.start.ok_or_else(|| self.table.sheet.cell_fault(cell, cause))
    }

    fn moment(&mut self, value: Value, cell: &Cell) -> Result<i64, Fault> {
        let ticks = self
            .cx
            .scale
            .moment(value)
            .map_err(|cause| self.table.sheet.cell_fault(cell, cause))?;
        Ok(self.wall.of(ticks.into()))
    }

    /// The intervals on those `days`, which begin as the row has it in `begins`.
    fn on(&mut self, days: Days, begins: Option<&Column>) -> Result<Vec<Interval>, Fault> {
        let (table, row) = (self.table, self.row);
        let first = begins.and_then(|it| Some((it, filled(row, it)?)));
        let Some((column, cell)) = first else {
            let Some(source) = table.source(row, table.column(Role::Day)) else {
                return Err(
                    begins.map_or_else(|| table.lacks(Role::From), |it| table.missing(row, it))
                );
            };
            let has_hours = table
                .column(Role::Duration)
                .is_some_and(|it| filled(row, it).is_some_and(|cell| &*cell.text != "0"));
            return match self.sort {
                _ if has_hours && begins.is_none() => Err(table.lacks(Role::From)),
                // A day without hours is a day off.
                IntervalSort::Shift => Ok(Vec::new()),
                _ => self.by_clock(days, [ExactNumber::ZERO, ExactNumber(DAY, 1)], source.cell),
            };
        };
        let ranges: Option<Vec<_>> = cell.text.split([',', ';', '\n']).map(range).collect();
        if let Some(ranges) = ranges {
            let mut found = Vec::new();
            for texts in ranges {
                let [from, to] =
                    texts.map(|text| time_of_day(table.value(cell, text, column).ok()?, true));
                let (from, to) = from
                    .zip(to)
                    .ok_or_else(|| table.sheet.cell_fault(cell, "is not two times of day"))?;
                found.extend(self.by_clock(days, [from, to], cell)?);
            }
            return Ok(found);
        } else if self.sort == IntervalSort::Shift && Words::of(&cell.text).has(Word::Holiday) {
            return Ok(Vec::new());
        }
        let last = table.column(Role::To).and_then(|it| Some((it, filled(row, it)?)));
        let is_clock = !matches!(days, Days::Unsaid)
            || self.sort == IntervalSort::Shift
                && self.cx.scale.clock.start.is_some()
                && !table.has(Role::Every);
        let mut read = |(column, cell): (&Column, &Cell)| match time_of_day(
            table.value(cell, &cell.text, column)?,
            is_clock,
        ) {
            Some(seconds) => Ok(Value::Hours(seconds)),
            None => table.moment_value(row, cell, column, self.cx),
        };
        let (from, to) = (read((column, cell))?, last.map(read).transpose()?);
        let is_dated = self.cx.scale.clock.start.is_some() || !matches!(days, Days::Unsaid);
        match (from, to) {
            (Value::Hours(from), Some(Value::Hours(to))) if is_dated => {
                self.by_clock(days, [from, to], cell)
            }
            (Value::Hours(from), None) if is_dated => {
                let (length, found) = (self.length()?, self.by_clock(days, [from; 2], cell)?);
                Ok(found.into_iter().map(|it| Interval { to: it.from + length, ..it }).collect())
            }
            (Value::Number(..), _) if !matches!(days, Days::Unsaid) => {
                Err(table.sheet.cell_fault(cell, "is no time of day"))
            }
            _ if matches!(days, Days::Weekly(_)) => {
                Err(table.sheet.cell_fault(cell, "is a date, but its row also names a weekday"))
            }
            _ => Ok(vec![self.by_moments((from, cell), to.zip(last.map(|it| it.1)))?]),
        }
    }

    fn length(&mut self) -> Result<i64, Fault> {
        let (table, row) = (self.table, self.row);
        let lack = || {
            table
                .column(Role::To)
                .or(table.column(Role::Duration))
                .map_or_else(|| table.lacks(Role::To), |it| table.missing(row, it))
        };
        table.ticks(row, table.column(Role::Duration), self.cx)?.map(i64::from).ok_or_else(lack)
    }

    /// From one time of day to another, which is on the next day if it is no later.
    fn by_clock(
        &mut self,
        days: Days,
        [from, to]: [ExactNumber; 2],
        cell: &Cell,
    ) -> Result<Vec<Interval>, Fault> {
        let (today, day) = (self.start(cell)?.date(), self.seconds(ExactNumber(DAY, 1), cell)?);
        let is_short = from.ceiling() < DAY && to.ceiling() <= DAY;
        let is_overnight =
            to.ceiling() < from.ceiling() || to == from && self.sort == IntervalSort::Shift;
        let date = if let Days::On(date) = days { date } else { today };
        let (from, to) = (
            self.on_day(date, from, cell)?,
            self.on_day(date, to, cell)? + if is_overnight { day } else { 0 },
        );
        let every = match (days, self.every()?) {
            (Days::Weekly(mask), every) => {
                if every.is_some_and(|every| every != 7 * day) {
                    return Err(self.table.sheet.fault(
                        self.row.line(),
                        "this names weekdays, so it can only repeat weekly",
                    ));
                }
                let ahead = |weekday: i64| {
                    (weekday - i64::from(today.weekday().to_monday_zero_offset())).rem_euclid(7) - 7
                };
                let each = (0..7).filter(|weekday| mask >> weekday & 1 == 1).map(ahead);
                return Ok(each
                    .map(|days| Interval {
                        from: from + days * day,
                        to: to + days * day,
                        every: 7 * day,
                    })
                    .collect());
            }
            (_, Some(every)) => every,
            (Days::Unsaid, None) if is_short => {
                let is_daily = self.sort != IntervalSort::Downtime;
                if self.sort != IntervalSort::Shift && self.topic != Topic::Shifts {
                    let how = if is_daily { "every day" } else { "once, on the day of --start" };
                    self.cx.account.question_cell(
                        "no day",
                        self.table.sheet,
                        cell,
                        &format!("has no day and no \"every\", and is read as {how}"),
                    );
                }
                if is_daily { day } else { 0 }
            }
            _ => 0,
        };
        // What repeats by the clock alone has happened before, too.
        let earlier = if matches!(days, Days::Unsaid) && is_short { every } else { 0 };
        Ok(vec![Interval { from: from - earlier, to: to - earlier, every }])
    }

    fn by_moments(
        &mut self,
        (from, cell): (Value, &Cell),
        to: Option<(Value, &Cell)>,
    ) -> Result<Interval, Fault> {
        let begin = self.moment(from, cell)?;
        let next = |day: Date| Value::Day(day.tomorrow().unwrap_or(day));
        let every = self.every()?.unwrap_or(0);
        let end = match (from, to) {
            (Value::Day(day), None) if !self.table.has(Role::Duration) => {
                self.moment(next(day), cell)?
            }
            (_, None) => begin + self.length()?,
            (_, Some((Value::Day(day), cell)))
                if from == Value::Day(day) || self.topic == Topic::Holidays =>
            {
                self.moment(next(day), cell)?
            }
            (_, Some((Value::Day(day), cell))) => {
                let day = self.table.last_day(cell, day, self.cx);
                self.moment(Value::Day(day), cell)?
            }
            (Value::Date(date, _), Some((Value::Hours(seconds), cell))) => {
                let end = self.on_day(date.date(), seconds, cell)?;
                end + if end < begin { self.seconds(ExactNumber(DAY, 1), cell)? } else { 0 }
            }
            (_, Some((value, cell))) => self.moment(value, cell)?,
        };
        match end < begin {
            // Over the end of its period, so that it began in the one before.
            true if begin < every => Ok(Interval { from: begin - every, to: end, every }),
            true => Err(self.table.sheet.fault(self.row.line(), "this ends before it begins")),
            false => Ok(Interval { from: begin, to: end, every }),
        }
    }
}
