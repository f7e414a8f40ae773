//! What a tick means to the user.

use jiff::SignedDuration;
use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, TimeZone};

use super::fault::{Fault, choose, narrow, quoted};
use super::prelude::*;
use crate::problem::{Cost, Objective};

/// The unit of a table's plain numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Unit {
    Seconds,
    Minutes,
    Hours,
    Days,
}

impl Unit {
    /// Every unit.
    pub const ALL: &[Self] = &[Self::Seconds, Self::Minutes, Self::Hours, Self::Days];

    /// The name in files and on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Seconds => "seconds",
            Self::Minutes => "minutes",
            Self::Hours => "hours",
            Self::Days => "days",
        }
    }

    /// The unit that `word` names or abbreviates.
    pub fn from_word(word: &str) -> Option<Self> {
        Some(match &*word.trim().trim_end_matches('.').to_ascii_lowercase() {
            "s" | "sec" | "secs" | "second" | "seconds" => Self::Seconds,
            "min" | "mins" | "minute" | "minutes" => Self::Minutes,
            "h" | "hr" | "hrs" | "hour" | "hours" | "std" => Self::Hours,
            "d" | "day" | "days" => Self::Days,
            _ => return None,
        })
    }

    /// Its length in seconds.
    pub const fn seconds(self) -> i64 {
        match self {
            Self::Seconds => 1,
            Self::Minutes => 60,
            Self::Hours => 3_600,
            Self::Days => 86_400,
        }
    }
}

/// Whether the objective's values are in ticks.
pub(super) fn is_time(objective: Objective) -> bool {
    !matches!(objective, Objective::TardyJobs | Objective::Cost | Objective::Changes)
}

/// Turns ticks back into the user's units and dates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clock {
    /// The ticks in one of the user's units. At least 1.
    pub ticks_per_unit: u32,
    /// That unit, if it is known.
    pub unit: Option<Unit>,
    /// Tick 0 on the wall clock. It comes with a unit.
    pub start: Option<DateTime>,
    /// Without one, the wall clock has no summer time.
    pub zone: Option<TimeZone>,
}

impl Default for Clock {
    fn default() -> Self {
        Self { ticks_per_unit: 1, unit: None, start: None, zone: None }
    }
}

impl Clock {
    /// The clock that a JSON file or a host states.
    pub(super) fn stated(
        ticks_per_unit: i128,
        unit: Option<&str>,
        [start, zone_name]: [Option<&str>; 2],
    ) -> Result<Self, Fault> {
        let ticks_per_unit = match narrow(ticks_per_unit).map_err(Fault::new)? {
            ticks @ 1.. => ticks as u32,
            ticks => {
                return Err(Fault::new(format!("\"ticks_per_unit\" is {ticks}; the least is 1")));
            }
        };
        let unit = unit.map(|unit| choose("unit", unit, Unit::ALL, Unit::name)).transpose()?;
        let no_date =
            |_| Fault::new("\"start\" must be a date and time such as 2027-03-04T06:00:00");
        let start = start.map(|start| start.parse().map_err(no_date)).transpose()?;
        if start.is_some() && unit.is_none() {
            return Err(Fault::new("\"start\" needs a \"unit\""));
        }
        Ok(Self { ticks_per_unit, unit, start, zone: zone_name.map(zone).transpose()? })
    }

    /// `ticks` as a decimal number of units: exact if nine decimals suffice, else to six.
    pub fn show(&self, ticks: Cost) -> String {
        let per_unit = u128::from(self.ticks_per_unit);
        let magnitude = u128::from(ticks.unsigned_abs());
        let digits = if (magnitude * 1_000_000_000).is_multiple_of(per_unit) { 9 } else { 6 };
        let power = 10_u128.pow(digits as u32);
        let scaled = (magnitude * power + per_unit / 2) / per_unit;
        let sign = if ticks < 0 { "-" } else { "" };
        let text = format!("{sign}{}.{:0digits$}", scaled / power, scaled % power);
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }

    /// An objective's value: in the user's unit where it is a time.
    pub fn value(&self, objective: Objective, value: Cost) -> String {
        if is_time(objective) { self.show(value) } else { value.to_string() }
    }

    /// The wall-clock time of the moment `ticks`, if there is a start.
    pub fn date(&self, ticks: Cost) -> Option<DateTime> {
        let nanoseconds = i128::from(ticks) * i128::from(self.unit?.seconds()) * 1_000_000_000
            / i128::from(self.ticks_per_unit);
        let seconds = i64::try_from(nanoseconds / 1_000_000_000).ok()?;
        let since = SignedDuration::new(seconds, (nanoseconds % 1_000_000_000) as i32);
        match &self.zone {
            Some(zone) => Some(
                zone.to_datetime(zone.to_timestamp(self.start?).ok()?.checked_add(since).ok()?),
            ),
            None => self.start?.checked_add(since).ok(),
        }
    }

    /// The changes of summer time in the next years: the seconds since the start, and those by which the wall clock
    /// is then ahead of a steady one.
    pub(super) fn zone_changes(&self) -> Vec<(i64, i64)> {
        const MOST_CHANGES: usize = 20;
        let Some((zone, start)) =
            self.zone.as_ref().and_then(|zone| Some((zone, zone.to_timestamp(self.start?).ok()?)))
        else {
            return Vec::new();
        };
        let first = zone.to_offset(start).seconds();
        let changes = zone.following(start).take(MOST_CHANGES);
        changes
            .map(|it| {
                (
                    it.timestamp().duration_since(start).as_secs(),
                    i64::from(it.offset().seconds() - first),
                )
            })
            .collect()
    }

    /// The offset from UTC at `ticks`, if the wall clock shows that `date` twice.
    fn offset_if_repeated(&self, ticks: Cost, date: DateTime) -> Option<String> {
        let zone = self.zone.as_ref()?;
        let AmbiguousOffset::Fold { before, after } = zone.to_ambiguous_timestamp(date).offset()
        else {
            return None;
        };
        let steady = Self { zone: None, ..self.clone() }.date(ticks)?;
        let instant =
            zone.to_offset(zone.to_timestamp(self.start?).ok()?).to_timestamp(steady).ok()?;
        let minutes =
            if before.to_datetime(instant) == date { before } else { after }.seconds() / 60;
        Some(format!(
            "{}{:02}:{:02}",
            if minutes < 0 { '-' } else { '+' },
            minutes.abs() / 60,
            minutes.abs() % 60
        ))
    }

    /// A moment: `2027-03-04 08:30` if there is a start, else as [`show`](Self::show).
    pub fn moment(&self, ticks: Cost) -> String {
        let Some(date) = self.date(ticks) else { return self.show(ticks) };
        let layout = if date.second() == 0 && date.subsec_nanosecond() == 0 {
            "%F %H:%M"
        } else {
            "%F %T%.f"
        };
        format!(
            "{}{}",
            date.strftime(layout),
            self.offset_if_repeated(ticks, date).unwrap_or_default()
        )
    }
}

/// The time zone of this IANA name.
pub(super) fn zone(name: &str) -> Result<TimeZone, Fault> {
    let found = TimeZone::get(name.trim()).ok().filter(|zone| zone.iana_name().is_some());
    found.ok_or_else(|| {
        Fault::new(format!("unknown time zone {}; a name is like Europe/Berlin", quoted(name)))
    })
}
