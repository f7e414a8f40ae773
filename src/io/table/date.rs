//! Dates, times of day and weekdays as people write them. The text comes [folded](super::value::folded).

use jiff::civil::{Date, Time};

use super::choices::DateOrder;
use super::number::{ExactNumber, digits, hours};
use super::words::Word::{self, *};
use super::words::{Words, key, list};
use crate::io::prelude::*;

pub(super) const WEEKDAYS: [Word; 7] =
    [Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday];

/// With its offset from UTC in seconds, if it names one.
type TimeOfDay = (Time, Option<i32>);

/// A day, and perhaps a time.
pub(super) fn date(text: &str, order: DateOrder) -> Option<(Date, Option<TimeOfDay>)> {
    let Some(colon) = text.find(':') else { return Some((calendar_day(text, order)?, None)) };
    let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let day = before.strip_suffix(['t', ' ', '日'])?;
    Some((calendar_day(day, order)?, Some(time_of_day(&text[before.len()..])?)))
}

fn calendar_day(text: &str, order: DateOrder) -> Option<Date> {
    let named = |word: &str| {
        let word = Some(word)
            .filter(|it| it.starts_with(char::is_alphabetic))
            .map(key)
            .filter(|it| it.len() >= 3)?;
        let mut months = list(Months)
            .iter()
            .zip((1..=12).cycle())
            .filter(|it| it.0.starts_with(&word))
            .map(|it| it.1);
        months.next().filter(|&first| months.all(|other| other == first))
    };
    let parts = text
        .split(['-', '/', '.', ',', ' ', '年', '月', '日'])
        .filter(|it| !it.is_empty() && *it != "de");
    let (a, b, c) = match parts.collect::<Vec<_>>()[..] {
        [a, b, c] => (a, b, c),
        [weekday, a, b, c] if Words::of(weekday).any(&WEEKDAYS) => (a, b, c),
        _ => return None,
    };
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

/// A whole number as a date: 20270302, or the count of days that a spreadsheet stores.
pub(super) fn numbered_day(number: i128) -> Option<Date> {
    match i32::try_from(number).ok()? {
        serial @ 30_000..80_000 => {
            jiff::civil::date(1899, 12, 30).checked_add(jiff::Span::new().days(serial)).ok()
        }
        digits @ 19_900_000..21_000_000 => {
            Date::new((digits / 10_000) as i16, (digits / 100 % 100) as i8, (digits % 100) as i8)
                .ok()
        }
        _ => None,
    }
}

/// A bit for each of the days that `text` names, from Monday: "Mon-Fri", "Sat, Sun" or "daily".
pub(super) fn weekdays(text: &str) -> Option<u8> {
    let group = |words: Words| {
        [(Workdays, 0x1f), (Weekend, 0x60), (Daily, 0x7f), (All, 0x7f)]
            .into_iter()
            .find(|it| words.has(it.0))
    };
    if let Some((_, days)) = group(Words::of(text)) {
        return Some(days);
    }
    let spaced = text.replace(['-', '–', '—', '~', '〜', '至', '到'], " - ");
    let (mut days, mut before, mut is_range) = (0, None, false);
    for part in spaced.split([' ', ',', ';', '/', '+', '&', '、', '・']).filter(|it| !it.is_empty())
    {
        let words = Words::of(part);
        let number = digits::<usize>(part).and_then(|it| it.checked_sub(1)).filter(|&it| it < 7);
        let Some(day) = WEEKDAYS.iter().position(|&it| words.has(it)).or(number) else {
            is_range = part == "-" || words.has(Through);
            days |= group(words).map(|it| it.1).or(is_range.then_some(0))?;
            continue;
        };
        let first = before.filter(|_| is_range).unwrap_or(day);
        (0..=(day + 7 - first) % 7).for_each(|step| days |= 1 << ((first + step) % 7));
        (before, is_range) = (Some(day), false);
    }
    (days != 0 && !is_range).then_some(days)
}

pub(super) fn time_of_day(text: &str) -> Option<TimeOfDay> {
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
