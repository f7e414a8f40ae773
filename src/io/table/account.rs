//! What the user is told of how the tables were read.

use std::collections::HashSet;

use super::sheet::{Cell, Sheet};
use crate::io::fault::quoted;
use crate::io::prelude::*;

/// More would hide the first.
const MOST_WARNINGS: usize = 40;
const MOST_NAMES: usize = 12;

/// Notes say what was understood. A warning is a guess that could change the plan, with the flag that settles it.
#[derive(Clone, Default)]
pub(super) struct Account {
    pub notes: Vec<String>,
    warnings: Vec<String>,
    /// The sorts of warning that have been given, or accepted.
    subjects: HashSet<String>,
    left_out: usize,
}

impl Account {
    pub fn accepting(subjects: &[String]) -> Self {
        Self {
            subjects: subjects.iter().map(|it| it.trim().to_lowercase()).collect(),
            ..Self::default()
        }
    }

    pub fn warn(&mut self, text: impl std::fmt::Display) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(text.to_string());
        } else {
            self.left_out += 1;
        }
    }

    /// Gives only the first warning of a `sort`.
    pub fn warn_of<T: std::fmt::Display>(&mut self, sort: &str, text: impl FnOnce() -> T) {
        if self.subjects.insert(format!("\0{sort}")) {
            self.warn(text());
        }
    }

    /// The same for a cell. `cause` is a predicate.
    pub fn warn_once(
        &mut self,
        sort: &str,
        sheet: &Sheet,
        cell: &Cell,
        cause: impl FnOnce() -> String,
    ) {
        self.warn_of(sort, || sheet.cell_fault(cell, cause()));
    }

    /// Warns of a reading that has no alternative, unless `--accept` names its `subject`.
    pub fn question(&mut self, subject: &str, text: impl FnOnce() -> String) {
        if self.subjects.insert(subject.to_lowercase()) {
            self.warn(format_args!("{}; --accept {} confirms that", text(), quoted(subject)));
        }
    }

    /// The same for a cell.
    pub fn question_cell(&mut self, subject: &str, sheet: &Sheet, cell: &Cell, cause: &str) {
        self.question(subject, || sheet.cell_fault(cell, cause).to_string());
    }

    /// Takes over what was said of one table.
    pub fn add(&mut self, other: &Self) {
        self.notes.extend_from_slice(&other.notes);
        other.warnings.iter().for_each(|text| self.warn(text));
        self.left_out += other.left_out;
    }

    pub fn warnings(mut self) -> Vec<String> {
        self.warnings.extend(
            (self.left_out > 0).then(|| format!("{} more warnings are not shown", self.left_out)),
        );
        self.warnings
    }
}

/// The first of `names`, and how many more there are.
pub(super) fn some(names: &[String]) -> String {
    match names.len().saturating_sub(MOST_NAMES) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names[..MOST_NAMES].join(", ")),
    }
}

/// A flag as the user would type it, such as `--column "Qty=ignore"`.
pub(super) fn flag(name: &str, subject: &str, choice: &str) -> String {
    let subject = subject.split_whitespace().collect::<Vec<_>>().join(" ");
    let escaped = |c: char| if "\"\\$`".contains(c) { format!("\\{c}") } else { c.into() };
    format!("--{name} \"{}={choice}\"", subject.chars().take(200).map(escaped).collect::<String>())
}

/// Whether a name that the user typed is this one.
pub(super) fn is_same(typed: &str, name: &str) -> bool {
    let letters =
        |text| str::split_whitespace(text).flat_map(str::chars).flat_map(char::to_lowercase);
    letters(typed).eq(letters(name))
}

/// The last of the user's `choices` for `name`.
pub(super) fn chosen<T: Copy>(choices: &[(String, T)], name: &str) -> Option<T> {
    choices.iter().rfind(|it| is_same(&it.0, name)).map(|it| it.1)
}
