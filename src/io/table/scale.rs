//! From values to whole ticks, exactly.

use jiff::civil::DateTime;

use super::value::{Conventions, DecimalMark, ExactNumber, Value, gcd};
use crate::io::fault::{narrow, quoted};
use crate::io::prelude::*;
use crate::io::{Clock, Fault, Reading, Unit};
use crate::problem::Time;

/// Finer ticks would leave too little of the horizon.
const MAX_TICKS_PER_UNIT: i128 = 1_000_000;

/// The tick that a set of tables needs. That is known only when all have been read, so they are
/// read again if [`refine`](Self::refine) says so.
pub(super) struct Scale {
    pub clock: Clock,
    /// Of `clock.start`, if it was given with one.
    offset: Option<i32>,
    /// The least common denominator of the values so far, in units.
    needed: i128,
    /// While the unit is not stated: the refusal of the first bare number.
    pub first_bare: Option<Fault>,
    /// A note on the first value that could be a spreadsheet's number for a date.
    pub doubt: Option<String>,
    /// Some value was a true length of time.
    has_true_times: bool,
}

impl Scale {
    /// `unit` applies unless the user states one.
    pub fn new(reading: &Reading, unit: Option<Unit>) -> Result<Self, Fault> {
        let start = reading.start.as_deref().map(|text| start(text, reading)).transpose()?;
        let (start, offset) = start.unzip();
        let clock = Clock { ticks_per_unit: 1, unit: reading.unit.or(unit), start };
        Ok(Self::of(clock, offset.flatten()))
    }

    fn of(clock: Clock, offset: Option<i32>) -> Self {
        Self { clock, offset, needed: 1, first_bare: None, doubt: None, has_true_times: false }
    }

    /// Whether `value` is a number whose unit would matter beside a date or an h:mm.
    pub fn is_bare(&self, value: Value) -> bool {
        self.clock.unit.is_none() && matches!(value, Value::Number(ExactNumber(1.., _), None))
    }

    /// Whether `value` is what a spreadsheet holds for a date within a year of the start.
    pub fn could_be_day_number(&self, value: Value) -> bool {
        let (Value::Number(ExactNumber(a, b), _), Some(start)) = (value, self.clock.start) else {
            return false;
        };
        let days = start.date().duration_since(jiff::civil::date(1899, 12, 30)).as_hours() / 24;
        (a / b).abs_diff(days.into()) <= 366
    }

    /// A length of time, in ticks. An error completes a sentence about the value.
    pub fn duration(&mut self, value: Value) -> Result<Time, String> {
        match value {
            Value::Number(ExactNumber(..0, _), _) => Err("is negative".to_owned()),
            Value::Date(..) => Err("is a date, but a length of time is needed".to_owned()),
            _ => self.ticks(value),
        }
    }

    /// A moment, in ticks from the origin.
    pub fn moment(&mut self, value: Value) -> Result<Time, String> {
        let at_midnight = |start: DateTime| start.time() == jiff::civil::Time::midnight();
        if matches!(value, Value::Hours(_)) && !self.clock.start.is_none_or(at_midnight) {
            return Err("is ambiguous: a time of day, or hours from the start? \
                Write its date too, or give a --start at midnight"
                .to_owned());
        }
        self.ticks(value)
    }

    fn ticks(&mut self, value: Value) -> Result<Time, String> {
        let ExactNumber(numerator, denominator) = match value {
            Value::Number(units, None) => units,
            Value::Number(ExactNumber(a, b), Some(unit)) => {
                self.units(ExactNumber(a * i128::from(unit.seconds()), b))
            }
            Value::Hours(seconds) => self.units(seconds),
            Value::Date(date, offset) => self.units(self.seconds_to(date, offset)?),
        };
        let needed = (self.needed / gcd(self.needed, denominator)).saturating_mul(denominator);
        if needed > MAX_TICKS_PER_UNIT {
            return Err(
                "has too many decimals to be scaled exactly; round it to 6 or fewer".to_owned()
            );
        }
        self.needed = needed;
        let per_unit = i128::from(self.clock.ticks_per_unit);
        narrow(numerator.saturating_mul(per_unit) / denominator).map_err(|cause| match per_unit {
            1 => format!("does not fit: {cause}"),
            _ => format!("does not fit at the {per_unit} ticks a unit that the decimals need"),
        })
    }

    fn units(&mut self, ExactNumber(seconds, per): ExactNumber) -> ExactNumber {
        self.has_true_times = true;
        ExactNumber::new(
            seconds,
            per * i128::from(self.clock.unit.unwrap_or(Unit::Minutes).seconds()),
        )
    }

    fn seconds_to(&self, date: DateTime, offset: Option<i32>) -> Result<ExactNumber, String> {
        let start = self
            .clock
            .start
            .ok_or("is a date; give --start, the moment that the plan counts from")?;
        let shift = match (offset, self.offset) {
            (Some(own), Some(origin)) => origin - own,
            (None, _) => 0,
            (Some(_), None) => return Err("has a time zone; give --start with one too".to_owned()),
        };
        let since = date.duration_since(start) + jiff::SignedDuration::from_secs(shift.into());
        Ok(ExactNumber::new(since.as_nanos(), 1_000_000_000))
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
        Ok(Self { unit: stated.unit, start: stated.start.or(self.start), ..self })
    }

    /// The moment that the user gives for `flag`: a number of units, h:mm or a date.
    pub(in crate::io) fn parse(
        self,
        flag: &str,
        text: &str,
        reading: &Reading,
    ) -> Result<Time, Fault> {
        let mut scale = Scale::of(self, Scale::new(reading, None)?.offset);
        let cause = match scale.moment(flag_value(flag, text, reading)?) {
            Err(cause) => cause,
            Ok(_) if scale.has_true_times && self.unit.is_none() => "needs --unit".to_owned(),
            Ok(_) if i128::from(self.ticks_per_unit) % scale.needed != 0 => {
                format!("falls between the problem's ticks, which are {} apart", self.show(1))
            }
            Ok(ticks) => return Ok(ticks),
        };
        Err(Fault::new(format!("{flag}: {} {cause}", quoted(text))))
    }
}
