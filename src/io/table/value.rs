//! Numbers, durations and dates as people write them. Nothing here rounds or guesses.

use jiff::civil::{Date, DateTime, Time};

use crate::io::Unit;
use crate::io::prelude::*;

/// The character before a number's decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DecimalMark {
    /// 1,250.5
    Point,
    /// 1.250,5
    Comma,
}

/// The order in a date such as 03/04/2027.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DateOrder {
    /// The day first
    Dmy,
    /// The month first
    Mdy,
}

/// A fraction in lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ExactNumber(pub i128, pub i128);

impl ExactNumber {
    pub fn new(numerator: i128, denominator: i128) -> Self {
        let common = gcd(numerator.abs(), denominator);
        Self(numerator / common, denominator / common)
    }
}

pub(super) fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    /// With its unit, if it names one.
    Number(ExactNumber, Option<Unit>),
    /// h:mm or h:mm:ss, in seconds.
    Hours(ExactNumber),
    /// With its offset from UTC in seconds, if it names one.
    Date(DateTime, Option<i32>),
}

/// What a text can mean, under the first and the second of two conventions.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// By [`DecimalMark`].
    Amount([Option<Value>; 2]),
    /// By [`DateOrder`].
    Date([Option<Value>; 2]),
}

/// The conventions that settle a text with two meanings.
#[derive(Clone, Copy)]
pub(super) struct Conventions {
    pub decimal: Option<DecimalMark>,
    pub dates: Option<DateOrder>,
}

impl Conventions {
    /// The conventions that `texts` give away, as 1,5 and 25/03/2027 do, where they all agree.
    pub fn shown_by<'t>(texts: impl Iterator<Item = &'t str>) -> Self {
        let mut shown = [[false; 2]; 2];
        for meaning in texts.filter_map(meaning) {
            let (sort, values) = match meaning {
                Meaning::Amount(values) => (0, values),
                Meaning::Date(values) => (1, values),
            };
            shown[sort][0] |= values[1].is_none();
            shown[sort][1] |= values[0].is_none();
        }
        let [decimal, dates] = shown.map(|[first, second]| (first != second).then_some(first));
        Self {
            decimal: decimal
                .map(|first| if first { DecimalMark::Point } else { DecimalMark::Comma }),
            dates: dates.map(|first| if first { DateOrder::Dmy } else { DateOrder::Mdy }),
        }
    }

    /// An error completes a sentence about `text`.
    pub fn read(self, text: &str) -> Result<Value, &'static str> {
        let (values, habit, doubt) = match meaning(text).ok_or("is no number, h:mm or date")? {
            Meaning::Amount(values) => (
                values,
                self.decimal.map(|mark| mark as usize),
                "is ambiguous; give --decimal point or --decimal comma",
            ),
            Meaning::Date(values) => (
                values,
                self.dates.map(|order| order as usize),
                "is ambiguous; give --dates dmy or --dates mdy",
            ),
        };
        match values {
            [Some(a), Some(b)] if a != b => habit.map(|habit| [a, b][habit]).ok_or(doubt),
            [a, b] => a.or(b).ok_or(doubt),
        }
    }
}

/// Whether `text` is a way to say that a cell is empty.
pub(super) fn is_placeholder(text: &str) -> bool {
    text.chars().all(|c| "-–—".contains(c))
        || ["n/a", "na", "null", "none"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// An East Asian full-width character as its ASCII twin, and the minus sign as a hyphen.
fn to_ascii(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        '\u{2212}' => '-',
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}

/// `text` in lower case, with plain spaces, digits and letters.
pub(super) fn folded(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.to_ascii_lowercase();
    }
    text.chars().map(to_ascii).flat_map(char::to_lowercase).collect()
}

pub(super) fn meaning(text: &str) -> Option<Meaning> {
    if let Ok(whole) = text.parse::<i64>() {
        return Some(Meaning::Amount([Some(Value::Number(ExactNumber(whole.into(), 1), None)); 2]));
    }
    if text.len() > 64 {
        return None;
    }
    let text = folded(text);
    let amounts = [('.', ','), (',', '.')].map(|marks| amount(&text, marks));
    if amounts != [None; 2] {
        return Some(Meaning::Amount(amounts));
    }
    let dates = [DateOrder::Dmy, DateOrder::Mdy].map(|order| date(&text, order));
    (dates != [None; 2]).then_some(Meaning::Date(dates))
}

fn digits<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

fn amount(text: &str, marks: (char, char)) -> Option<Value> {
    let bare = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit =
        if bare.len() < text.len() { Some(Unit::from_word(&text[bare.len()..])?) } else { None };
    if bare.contains(':') {
        return unit
            .is_none_or(|unit| unit == Unit::Hours)
            .then(|| hours(bare.trim_end()))?
            .map(Value::Hours);
    }
    Some(Value::Number(number(bare.trim_end(), marks)?, unit))
}

/// A number with the `decimal` mark, and `group`, a space or an apostrophe between its thousands.
fn number(text: &str, (decimal, group): (char, char)) -> Option<ExactNumber> {
    let (sign, text) = match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let (text, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let exponent = exponent.parse::<i32>().ok().filter(|exponent| (-12..=12).contains(exponent))?;
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let mut groups = whole.split([group, ' ', '\'', '’']);
    let first = groups.next()?;
    let may_lead = (1..=3).contains(&first.len()) && !first.starts_with('0') && exponent == 0;
    if whole.len() + fraction.len() == 0 || !groups.clone().all(|it| may_lead && it.len() == 3) {
        return None;
    }
    let fraction = fraction.trim_end_matches('0');
    let mut figures = [first].into_iter().chain(groups).chain([fraction]).flat_map(str::chars);
    let append = |sum: u64, c: char| sum.checked_mul(10)?.checked_add(c.to_digit(10)?.into());
    let mantissa = figures.try_fold(0, append)?;
    let power = |exponent: i32| 10_i128.pow(exponent.clamp(0, 32) as u32);
    let exponent = Some(exponent - fraction.len() as i32).filter(|&exponent| exponent >= -32)?;
    Some(ExactNumber::new(sign * i128::from(mantissa) * power(exponent), power(-exponent)))
}

/// h:mm or h:mm:ss, in seconds.
fn hours(text: &str) -> Option<ExactNumber> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let (seconds, fraction) = seconds.split_once(['.', ',']).unwrap_or((seconds, "0"));
    let sixtieths = |part: &str| digits::<i128>(part).filter(|&it| it < 60 && part.len() == 2);
    let whole =
        i128::from(digits::<u32>(hours)?) * 3600 + sixtieths(minutes)? * 60 + sixtieths(seconds)?;
    let scale = (fraction.len() <= 9).then(|| 10_i128.pow(fraction.len() as u32))?;
    Some(ExactNumber::new(whole * scale + digits::<i128>(fraction)?, scale))
}

fn date(text: &str, order: DateOrder) -> Option<Value> {
    let (day, time) = match text.find(':') {
        Some(colon) => {
            let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
            (before.strip_suffix(['t', ' '])?, &text[before.len()..])
        }
        None => (text, "0:00"),
    };
    let (time, offset) = time_of_day(time)?;
    Some(Value::Date(calendar_day(day, order)?.to_datetime(time), offset))
}

fn calendar_day(text: &str, order: DateOrder) -> Option<Date> {
    const MONTHS: [&str; 12] = [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];
    let named = |word: &str| {
        let number = MONTHS.iter().position(|month| word.len() >= 3 && month.starts_with(word));
        number.map(|number| number as i8 + 1)
    };
    let parts: Vec<_> = text.split(['-', '/', '.', ',', ' ']).filter(|it| !it.is_empty()).collect();
    let [a, b, c] = parts[..] else { return None };
    // Nobody who writes points puts the month first.
    let day_first = named(b).is_some() || text.contains('.') || order == DateOrder::Dmy;
    let (year, month, day) = match named(a) {
        None if a.len() == 4 => (a, b, c),
        None if day_first => (c, b, a),
        _ => (c, a, b),
    };
    let century = match year.len() {
        2 => 2000,
        4 => 0,
        _ => return None,
    };
    Date::new(century + digits::<i16>(year)?, named(month).or(digits(month))?, digits(day)?).ok()
}

fn time_of_day(text: &str) -> Option<(Time, Option<i32>)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let (ExactNumber(ticks, per_second), suffix) = (hours(&text[..end])?, text[end..].trim());
    let nanoseconds = ticks * 1_000_000_000 / per_second;
    let hour = 3_600_000_000_000;
    let (nanoseconds, offset) = match suffix {
        "" => (nanoseconds, None),
        "am" | "pm" if nanoseconds >= 13 * hour => return None,
        "am" => (nanoseconds % (12 * hour), None),
        "pm" => (nanoseconds % (12 * hour) + 12 * hour, None),
        "z" | "utc" => (nanoseconds, Some(0)),
        _ => {
            let sign = if suffix.starts_with('-') { -1 } else { 1 };
            let hhmm = format!("{:0<4}", suffix.strip_prefix(['+', '-'])?.replace(':', ""));
            let hhmm = digits::<i32>(&hhmm).filter(|&hhmm| hhmm <= 2400)?;
            (nanoseconds, Some(sign * (hhmm / 100 * 3600 + hhmm % 100 * 60)))
        }
    };
    let since = jiff::SignedDuration::from_nanos(nanoseconds.try_into().ok()?);
    Some((Time::midnight().checked_add(since).ok()?, offset))
}
