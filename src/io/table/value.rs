//! Numbers, durations and dates as people write them. Nothing here rounds or guesses.

use jiff::civil::{Date, DateTime, Time};

use super::choices::{DateOrder, DecimalMark};
use super::date::{date, time_of_day};
use super::number::{ExactNumber, hours, number};
use super::words::unit;
use crate::io::Unit;
use crate::io::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    /// With its unit, if it names one.
    Number(ExactNumber, Option<Unit>),
    /// h:mm or h:mm:ss, in seconds.
    Hours(ExactNumber),
    /// With its offset from UTC in seconds, if it names one.
    Date(DateTime, Option<i32>),
    /// A date without a time.
    Day(Date),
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
    if text.len() > 64 || !text.contains(char::is_numeric) {
        return None;
    }
    let text = folded(text);
    // What begins with a year can be read in one way only.
    let is_iso = matches!(text.as_bytes(), [b'1' | b'2', _, _, b'0'..=b'9', b'-', ..]);
    let amounts =
        [('.', ','), (',', '.')].map(|marks| if is_iso { None } else { amount(&text, marks) });
    if amounts != [None; 2] {
        return Some(Meaning::Amount(amounts));
    }
    let value = |(day, time): (Date, Option<(Time, _)>)| {
        time.map_or(Value::Day(day), |it| Value::Date(day.to_datetime(it.0), it.1))
    };
    let read = |order| date(&text, order).map(value);
    let dates =
        if is_iso { [read(DateOrder::Dmy); 2] } else { [DateOrder::Dmy, DateOrder::Mdy].map(read) };
    (dates != [None; 2]).then_some(Meaning::Date(dates))
}

fn amount(text: &str, marks: (char, char)) -> Option<Value> {
    let unabbreviated =
        text.strip_suffix('.').filter(|it| it.ends_with(char::is_alphabetic)).unwrap_or(text);
    let (bare, word) =
        unabbreviated.split_at(unabbreviated.trim_end_matches(char::is_alphabetic).len());
    let bare = bare.trim_end();
    if let ("am" | "pm", true) = (word, bare.len() <= 8) {
        let (time, _) =
            time_of_day(&format!("{bare}{} {word}", if bare.contains(':') { "" } else { ":00" }))?;
        return Some(Value::Hours(ExactNumber(
            time.duration_since(Time::midnight()).as_secs().into(),
            1,
        )));
    }
    let own = if word.is_empty() { None } else { Some(unit(word)?) };
    if bare.contains(':') {
        return own.is_none_or(|unit| unit == Unit::Hours).then(|| hours(bare))?.map(Value::Hours);
    }
    number(bare, marks).map(|number| Value::Number(number, own)).or_else(|| compound(text, marks))
}

/// Several units, each smaller than the one before: "1h 30m", "1h30" or "PT1H30M".
fn compound(text: &str, marks: (char, char)) -> Option<Value> {
    text.find(char::is_alphabetic)?;
    let mut rest = text.strip_prefix("pt").unwrap_or(text);
    let (mut total, mut before) = (ExactNumber::ZERO, None);
    while !rest.is_empty() {
        let (figures, tail) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let (word, tail) = tail.split_at(tail.find(char::is_numeric).unwrap_or(tail.len()));
        let is_minutes =
            word.is_empty() && before == Some(Unit::Hours.seconds()) && figures.len() == 2;
        let own = if is_minutes { Unit::Minutes } else { unit(word)? }.seconds();
        let amount = number(figures.trim(), marks)
            .filter(|it| it.0 >= 0 && before.is_none_or(|larger| larger > own))?;
        (total, before, rest) =
            (total.plus(amount.times(ExactNumber(own.into(), 1))?)?, Some(own), tail);
    }
    before.map(|_| Value::Number(total, Some(Unit::Seconds)))
}
