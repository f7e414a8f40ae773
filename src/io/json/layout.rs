//! How JSON is written: a line for each machine, job and operation, so that files diff.

use std::fmt::{self, Display, Formatter, from_fn};

use crate::io::Clock;
use crate::io::prelude::*;

pub(super) fn string(text: &str) -> String {
    // JSON allows the controls above ASCII as they are, but a terminal acts on them.
    let json = serde_json::Value::from(text).to_string();
    let safe = |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.into() };
    if json.contains(char::is_control) { json.chars().map(safe).collect() } else { json }
}

pub(super) fn strings<'s>(texts: impl IntoIterator<Item = &'s String>) -> Vec<String> {
    texts.into_iter().map(|text| string(text)).collect()
}

/// `items` between the first and last of `marks`, with the middle one between them.
pub(super) fn joined<I>(marks: [&'static str; 3], items: I) -> impl Display
where
    I: IntoIterator<Item: Display> + Clone,
{
    from_fn(move |out| {
        out.write_str(marks[0])?;
        for (at, item) in items.clone().into_iter().enumerate() {
            out.write_str(if at == 0 { "" } else { marks[1] })?;
            item.fmt(out)?;
        }
        out.write_str(marks[2])
    })
}

pub(super) fn list(items: impl IntoIterator<Item: Display> + Clone) -> impl Display {
    joined(["[", ", ", "]"], items)
}

pub(super) fn lines(items: impl IntoIterator<Item: Display> + Clone) -> impl Display {
    joined(["[\n  ", ",\n  ", "]"], items)
}

pub(super) fn inner_lines(items: impl IntoIterator<Item: Display> + Clone) -> impl Display {
    joined(["[\n    ", ",\n    ", "]"], items)
}

/// An object from keys that are already JSON strings.
pub(super) fn object<K: Display, V: Display>(
    entries: impl Iterator<Item = (K, V)> + Clone,
) -> impl Display {
    let entry = |(key, value): (K, V)| from_fn(move |out| write!(out, "{key}: {value}"));
    joined(["{", ", ", "}"], entries.map(entry))
}

/// A further key of an object, if it has a value.
pub(super) fn key(out: &mut Formatter, key: &str, value: Option<impl Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(out, ", \"{key}\": {value}"))
}

pub(super) fn filled<T>(items: &[T]) -> Option<&[T]> {
    (!items.is_empty()).then_some(items)
}

pub(super) fn clock(out: &mut Formatter, clock: &Clock) -> fmt::Result {
    key(out, "ticks_per_unit", Some(clock.ticks_per_unit).filter(|&ticks| ticks != 1))?;
    key(out, "unit", clock.unit.map(|unit| string(unit.name())))?;
    key(out, "start", clock.start.map(|start| string(&start.to_string())))?;
    key(out, "zone", clock.zone.as_ref().and_then(|zone| zone.iana_name()).map(string))
}
