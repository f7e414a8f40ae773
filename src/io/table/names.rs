//! Names in a table, which match in any letter case and spacing.

use std::collections::HashMap;

use super::account::Account;
use super::choices::Lookalikes;
use super::value::folded;
use super::words::{Word, Words, plain};
use crate::io::fault::{quoted, unknown};
use crate::io::prelude::*;

/// Names in the order and spelling of their first appearance.
#[derive(Default)]
pub(super) struct Names {
    pub list: Vec<String>,
    places: HashMap<String, usize>,
    lookalikes: Option<Lookalikes>,
}

fn fold(name: &str) -> String {
    let lower = folded(name);
    if lower.contains("  ") {
        lower.split_whitespace().collect::<Vec<_>>().join(" ")
    } else {
        lower
    }
}

/// The letters and digits of `name` without accents. Punctuation counts only between digits, as in 1-12 and 11-2.
fn outline(name: &str) -> String {
    let (mut outline, mut is_apart) = (String::new(), false);
    for c in plain(name).flat_map(char::to_lowercase) {
        if c.is_numeric() && is_apart && outline.ends_with(char::is_numeric) {
            outline.push(' ');
        }
        is_apart = !c.is_alphanumeric() && !"+#".contains(c);
        outline.extend((!is_apart).then_some(c));
    }
    if outline.is_empty() { name.to_owned() } else { outline }
}

impl<'n> FromIterator<&'n str> for Names {
    fn from_iter<T: IntoIterator<Item = &'n str>>(all: T) -> Self {
        let mut names = Self::default();
        all.into_iter().for_each(|name| _ = names.add(name));
        names
    }
}

impl Names {
    pub fn new(lookalikes: Option<Lookalikes>) -> Self {
        Self { lookalikes, ..Self::default() }
    }

    fn key(&self, name: &str) -> String {
        if self.lookalikes == Some(Lookalikes::Same) { outline(name) } else { fold(name) }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.places.get(&self.key(name)).copied()
    }

    /// The place of `name`, which is added if it is new.
    pub fn add(&mut self, name: &str) -> usize {
        *self.places.entry(self.key(name)).or_insert_with(|| {
            self.list.push(name.to_owned());
            self.list.len() - 1
        })
    }

    /// Warns of two names that differ only in punctuation or accents, as by a slip of the hand.
    pub fn question_lookalikes(&self, noun: &str, account: &mut Account) {
        let mut outlines = HashMap::new();
        let mut names = self.list.iter().filter(|_| self.lookalikes.is_none());
        if let Some((one, other)) =
            names.find_map(|name| Some((outlines.insert(outline(name), name)?, name)))
        {
            let (one, other) = (quoted(one), quoted(other));
            account.warn(format_args!(
                "{one} and {other} look alike, but are taken as different {noun}; give --lookalikes same or --lookalikes different"
            ));
        }
    }

    /// Says that `name` is no known `noun`, and which is nearest.
    pub fn unknown(&self, noun: &str, name: &str) -> String {
        unknown(noun, name, self.list.iter().map(String::as_str))
    }
}

/// The names in a cell that lists several, between commas, slashes and their like, or with "or".
pub(super) fn listed(text: &str) -> Vec<&str> {
    let mut names = Vec::new();
    for part in text.split([',', ';', '/', '|', '\n', '，', '；', '、', '／']) {
        let mut start = 0;
        for (at, _) in part.match_indices(' ') {
            let word = part[at + 1..].split_once(' ').map_or("", |it| it.0);
            if at >= start && word.starts_with(char::is_lowercase) && Words::of(word).has(Word::Or)
            {
                names.push(&part[start..at]);
                start = at + word.len() + 2;
            }
        }
        names.push(&part[start..]);
    }
    let bare = names
        .into_iter()
        .map(|name| name.trim_matches(|c: char| c.is_whitespace() || "[]{}'\"".contains(c)));
    bare.filter(|name| !name.is_empty()).collect()
}

/// A name without the number or the single letter at its end: "Lathe" of "Lathe 2" and of "Lathe B".
pub(super) fn stem(name: &str) -> String {
    let name = folded(name);
    let cut = match name.rsplit_once([' ', '-', '_']) {
        Some((stem, last)) if last.len() == 1 => stem,
        _ => name.trim_end_matches(char::is_numeric),
    };
    cut.trim_end_matches([' ', '-', '_', '#']).to_owned()
}
