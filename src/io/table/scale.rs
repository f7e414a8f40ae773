//! From values to whole ticks, exactly.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

use super::choices::DecimalMark;
use super::number::{ExactNumber, gcd};
use super::value::{Conventions, Value};
use crate::io::clock::zone;
use crate::io::fault::{narrow, quoted};
use crate::io::prelude::*;
use crate::io::{Clock, Fault, Reading, Unit};
use crate::problem::Time;

/// Finer ticks would leave too little of the horizon.
const MAX_TICKS_PER_UNIT: i128 = 1_000_000;
pub(super) const TOO_LARGE: &str = "is too large to work with";

/// The tick that a set of tables needs. That is known only when all have been read, so they are
/// read again if [`refine`](Self::refine) says so.
pub(super) struct Scale {
    pub clock: Clock,
    /// Of `clock.start`, if it was given with one and without a zone.
    pub offset: Option<i32>,
    /// Every time is rounded up to a multiple of this.
    pub step: Option<Value>,
    /// The least common denominator of the values so far, in units.
    needed: i128,
    /// While the unit is not stated: the refusal of the first bare number.
    pub first_bare: Option<Fault>,
    /// Some value was a true length of time.
    has_true_times: bool,
}

impl Scale {
    /// `unit` applies unless the user states one.
    pub fn new(reading: &Reading, unit: Option<Unit>) -> Result<Self, Fault> {
        let zone = reading.choices.zone.as_deref().map(zone).transpose()?;
        let start = reading.start.as_deref().map(|text| start(text, reading)).transpose()?;
        let (start, offset) = match (start, &zone) {
            (Some((start, Some(offset))), Some(zone)) => {
                let instant = Offset::from_seconds(offset).and_then(|it| it.to_timestamp(start));
                (Some(zone.to_datetime(instant.map_err(Fault::new)?)), None)
            }
            _ => (start.map(|it| it.0), start.and_then(|it| it.1)),
        };
        let step = reading.choices.round.as_deref().map(|text| {
            match flag_value("--round", text, reading)? {
                step @ (Value::Number(ExactNumber(1.., _), _)
                | Value::Hours(ExactNumber(1.., _))) => Ok(step),
                _ => Err(Fault::new("--round needs a length of time, such as 1s or 0.01")),
            }
        });
        let clock = Clock { ticks_per_unit: 1, unit: reading.unit.or(unit), start, zone };
        Ok(Self { step: step.transpose()?, ..Self::of(clock, offset) })
    }

    fn of(clock: Clock, offset: Option<i32>) -> Self {
        Self { clock, offset, step: None, needed: 1, first_bare: None, has_true_times: false }
    }

    pub fn rounding_to(self, step: Value) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Whether `value` is a number whose unit would matter beside a date or an h:mm.
    pub fn is_bare(&self, value: Value) -> bool {
        self.clock.unit.is_none() && matches!(value, Value::Number(ExactNumber(1.., _), None))
    }

    /// Whether every value so far is a whole number of today's ticks.
    pub fn is_exact(&self) -> bool {
        i128::from(self.clock.ticks_per_unit) % self.needed == 0
    }

    /// A step to round to, with its text, if that would make the ticks longer than they must be now.
    pub fn coarser_step(&self) -> Option<(Value, &'static str)> {
        let (step, text, per_unit) =
            match self.clock.unit.or(self.has_true_times.then_some(Unit::Minutes)) {
                Some(unit) => {
                    (Value::Number(ExactNumber::ONE, Some(Unit::Seconds)), "1s", unit.seconds())
                }
                None => (Value::Number(ExactNumber(1, 1000), None), "0.001", 1000),
            };
        (self.step.is_none() && self.needed.max(self.clock.ticks_per_unit.into()) > per_unit.into())
            .then_some((step, text))
    }

    /// A length of time, in units. An error completes a sentence about the value.
    pub fn length(&mut self, value: Value) -> Result<ExactNumber, String> {
        match value {
            Value::Number(ExactNumber(..0, _), _) => Err("is negative".to_owned()),
            Value::Date(..) | Value::Day(_) => {
                Err("is a date, but a length of time is needed".to_owned())
            }
            _ => self.units(value),
        }
    }

    /// A moment, in ticks from the origin.
    pub fn moment(&mut self, value: Value) -> Result<Time, String> {
        let at_midnight = |start: DateTime| start.time() == jiff::civil::Time::midnight();
        if matches!(value, Value::Hours(_)) && !self.clock.start.is_none_or(at_midnight) {
            return Err("is ambiguous: a time of day, or hours from the start? \
                Write its date too, or give a --start at midnight and the true start as --now"
                .to_owned());
        }
        let units = self.units(value)?;
        self.ticks(units)
    }

    /// So many seconds, in ticks.
    pub fn seconds(&mut self, seconds: ExactNumber) -> Result<Time, String> {
        let units = self.units(Value::Hours(seconds))?;
        self.ticks(units)
    }

    pub fn ticks(&mut self, mut units: ExactNumber) -> Result<Time, String> {
        if let Some(step) = self.step {
            let step = self.units(step)?;
            units = units
                .over(step)
                .and_then(|steps| ExactNumber(steps.ceiling(), 1).times(step))
                .ok_or(TOO_LARGE)?;
        }
        let ExactNumber(numerator, denominator) = units;
        self.needed = (self.needed / gcd(self.needed, denominator)).saturating_mul(denominator);
        if self.needed > MAX_TICKS_PER_UNIT {
            return Err(
                "has too many decimals to be scaled exactly; give a longer --round".to_owned()
            );
        }
        let per_unit = i128::from(self.clock.ticks_per_unit);
        narrow(numerator.saturating_mul(per_unit) / denominator).map_err(|cause| match per_unit {
            1 => format!("does not fit: {cause}"),
            _ => format!("does not fit at the {per_unit} ticks a unit that the decimals need; --round makes them longer"),
        })
    }

    fn units(&mut self, value: Value) -> Result<ExactNumber, String> {
        let seconds = match value {
            Value::Number(units, None) => return Ok(units),
            Value::Number(number, Some(unit)) => {
                number.times(ExactNumber(unit.seconds().into(), 1)).ok_or(TOO_LARGE)?
            }
            Value::Hours(seconds) => seconds,
            Value::Date(date, offset) => self.seconds_to(date, offset)?,
            Value::Day(day) => self.seconds_to(day.into(), None)?,
        };
        self.has_true_times = true;
        let unit = self.clock.unit.unwrap_or(Unit::Minutes);
        Ok(seconds.over(ExactNumber(unit.seconds().into(), 1)).ok_or(TOO_LARGE)?)
    }

    pub fn start(&self) -> Result<DateTime, &'static str> {
        self.clock.start.ok_or("is a date; give --start, the moment that the plan counts from")
    }

    fn seconds_to(&self, date: DateTime, offset: Option<i32>) -> Result<ExactNumber, String> {
        let start = self.start()?;
        let shift = match (offset, &self.clock.zone, self.offset) {
            (_, Some(zone), _) => {
                let at = |date| {
                    zone.to_timestamp(date)
                        .map(|it| zone.to_offset(it).seconds())
                        .or(Err(TOO_LARGE))
                };
                at(start)? - offset.map_or_else(|| at(date), Ok)?
            }
            (Some(own), _, Some(origin)) => origin - own,
            (None, ..) => 0,
            (Some(_), _, None) => {
                return Err(
                    "has a time zone; give --zone, or --start with an offset too".to_owned()
                );
            }
        };
        let since = date.duration_since(start) + SignedDuration::from_secs(shift.into());
        Ok(ExactNumber::new(since.as_nanos(), 1_000_000_000))
    }

    /// Whether a number that stands for `day` is near enough to the start to be meant so.
    pub fn is_near(&self, day: Date, days: u64) -> bool {
        self.clock.start.is_some_and(|start| {
            day.duration_since(start.date()).as_hours().unsigned_abs() <= 24 * days
        })
    }

    /// Ends a reading. Returns whether the tick changed, so that the tables must be read again.
    pub fn refine(&mut self) -> Result<bool, Fault> {
        if self.clock.unit.is_none() && (self.has_true_times || self.clock.start.is_some()) {
            self.first_bare.take().map_or(Ok(()), Err)?;
            self.clock.unit = Some(Unit::Minutes);
        }
        // Decimals give a power of ten, so that ticks still read like the user's numbers.
        let mut powers = (0..=MAX_TICKS_PER_UNIT.ilog10()).map(|exponent| 10_i128.pow(exponent));
        let ticks = powers.find(|power| power % self.needed == 0).unwrap_or(self.needed) as u32;
        Ok(std::mem::replace(&mut self.clock.ticks_per_unit, ticks) != ticks)
    }
}

/// The value of a flag.
fn flag_value(flag: &str, text: &str, reading: &Reading) -> Result<Value, Fault> {
    let conventions =
        Conventions { decimal: reading.decimal.or(Some(DecimalMark::Point)), dates: reading.dates };
    conventions
        .read(text.trim())
        .map_err(|cause| Fault::new(format!("{flag}: {} {cause}", quoted(text))))
}

fn start(text: &str, reading: &Reading) -> Result<(DateTime, Option<i32>), Fault> {
    match flag_value("--start", text, reading)? {
        Value::Date(date, offset) => Ok((date, offset)),
        Value::Day(day) => Ok((day.into(), None)),
        _ => Err(Fault::new("--start needs a date, such as \"2027-03-04 06:00\"")),
    }
}

impl Clock {
    /// This clock of a file in ticks, with the unit and start that the user gives for it.
    pub(in crate::io) fn restated(self, reading: &Reading) -> Result<Self, Fault> {
        let stated = Scale::new(reading, self.unit)?.clock;
        if stated.start.is_some() && stated.unit.is_none() {
            return Err(Fault::new("--start needs --unit, to say what the file's times count"));
        }
        Ok(Self {
            unit: stated.unit,
            start: stated.start.or(self.start),
            zone: stated.zone.or(self.zone),
            ..self
        })
    }

    /// The moment that the user gives for `flag`: a number of units, h:mm or a date.
    pub(in crate::io) fn parse(
        &self,
        flag: &str,
        text: &str,
        reading: &Reading,
    ) -> Result<Time, Fault> {
        let mut scale = Scale::of(self.clone(), Scale::new(reading, None)?.offset);
        let cause = match scale.moment(flag_value(flag, text, reading)?) {
            Err(cause) => cause,
            Ok(_) if scale.has_true_times && self.unit.is_none() => "needs --unit".to_owned(),
            Ok(_) if !scale.is_exact() => {
                format!("falls between the problem's ticks, which are {} apart", self.show(1))
            }
            Ok(ticks) => return Ok(ticks),
        };
        Err(Fault::new(format!("{flag}: {} {cause}", quoted(text))))
    }
}
