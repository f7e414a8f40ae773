//! Refusals that name the file, the line and the cause.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use super::prelude::*;
use crate::error::Error;
use crate::problem::limits::MAX_ENTRIES;

/// Bad input, or a file that cannot be read or written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    file: Option<String>,
    /// From 1; 0 if unknown.
    line: usize,
    cause: String,
}

impl Fault {
    /// A fault whose place is not known yet.
    pub fn new(cause: impl fmt::Display) -> Self {
        Self { file: None, line: 0, cause: cause.to_string() }
    }

    /// A fault on `line`, which counts from 1.
    pub fn at(line: usize, cause: impl fmt::Display) -> Self {
        Self { line, ..Self::new(cause) }
    }

    /// Names the file, unless one is named already.
    pub fn in_file(self, path: &Path) -> Self {
        let name = if path == Path::new("-") { Path::new("standard input") } else { path };
        self.in_source(&name.display().to_string())
    }

    /// Adds a way out.
    pub(super) fn with_advice(self, flag: &str, effect: &str) -> Self {
        Self { cause: format!("{}. Or {flag} {effect}", self.cause), ..self }
    }

    pub(super) fn in_source(self, name: &str) -> Self {
        Self { file: self.file.or_else(|| Some(name.to_owned())), ..self }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), 0) => write!(out, "{}: ", printable(file))?,
            (Some(file), line) => write!(out, "{}: line {line}: ", printable(file))?,
            (None, 0) => {}
            (None, line) => write!(out, "line {line}: ")?,
        }
        out.write_str(&printable(&self.cause))
    }
}

impl std::error::Error for Fault {}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::new(error)
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::new(error)
    }
}

/// `text` with every character that could steer a terminal written as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return text.into();
    }
    let show = |c: char| if steers(c) { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(show).collect()
}

/// `text` in quotes, cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}...\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// Says that `word` is no known `noun`, and which one is nearest.
pub(super) fn unknown<'k>(
    noun: &str,
    word: &str,
    known: impl IntoIterator<Item = &'k str>,
) -> String {
    let folded = |text: &str| text.chars().take(60).collect::<String>().to_lowercase();
    let wanted = folded(word);
    // "due_date" is nearer to "due" than a count of edits would say.
    let distance = |name: &&str| {
        let name = folded(name);
        let share_a_start = wanted.starts_with(&name) || name.starts_with(&wanted);
        let edits = strsim::osa_distance(&wanted, &name);
        (edits > 1 && !share_a_start, edits)
    };
    match known.into_iter().min_by_key(distance) {
        Some(name) => format!("unknown {noun} {}; the nearest is {}", quoted(word), quoted(name)),
        None => format!("unknown {noun} {}; none is listed", quoted(word)),
    }
}

/// The one of `all` whose `name` is `word`.
pub fn choose<T: Copy>(
    noun: &str,
    word: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T, Fault> {
    let found = all.iter().copied().find(|&item| name(item) == word);
    found.ok_or_else(|| Fault::new(unknown(noun, word, all.iter().map(|&item| name(item)))))
}

/// Refuses a `count` of `things` above `limit`.
pub(super) fn within(things: &str, count: usize, limit: usize) -> Result<usize, String> {
    if count <= limit {
        Ok(count)
    } else {
        Err(format!("there are {count} {things}; the limit is {limit}"))
    }
}

/// The product of `factors`, refused before that many `things` are made if it is above `limit`.
pub(super) fn allow(things: &str, factors: &[usize], limit: usize) -> Result<usize, Fault> {
    let count = factors.iter().copied().fold(1, usize::saturating_mul);
    within(things, count, limit).map_err(Fault::new)
}

/// The same for one of the kernel's tables.
pub(super) fn entries(things: &str, sides: &[usize]) -> Result<usize, Fault> {
    allow(things, sides, MAX_ENTRIES)
}

/// `number` as the kernel holds it.
pub(super) fn narrow(number: i128) -> Result<i32, String> {
    i32::try_from(number).map_err(|_| {
        // In seconds, milliseconds, microseconds or nanoseconds.
        let stamp = |scale: i128| (1_000_000_000..10_000_000_000).contains(&(number / scale));
        let advice = if [1, 1_000, 1_000_000, 1_000_000_000].into_iter().any(stamp) {
            ". If it is a Unix timestamp, subtract an origin"
        } else {
            ""
        };
        format!("{number} is too large; the limit is {}{advice}", i32::MAX)
    })
}
