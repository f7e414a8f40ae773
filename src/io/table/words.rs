//! The words of `words.txt`, and cutting a heading into them.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

use crate::io::Unit;
use crate::io::prelude::*;

macro_rules! sections {
    ($($name:ident)*) => {
        /// A meaning, for which `words.txt` has the words.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Word { $($name),* }
        const SECTIONS: &[&str] = &[$(stringify!($name)),*];
    };
}

sections! {
    Job Order Batch Task Part Product Route Sequence Operation Machine Centre Resource Line Alternative Time Run Cycle
    Setup Piece Per Quantity Base Count Capacity Remaining Date Due Delivery Release Weight Priority Rank Family Type
    Predecessor Successor Move Operator Tool Status From To Start End Weekday Every Shift Calendar Holiday Break Downtime
    Total Statistic Outcome Unread Harmless Id Name Filler Seconds Minutes Hours Days Process Ending ProcessEnding
    Done Cancelled Running Open Urgent High Normal Low Forbidden NoMachine All First Once Daily Weekly Workdays Weekend
    Through Or Monday Tuesday Wednesday Thursday Friday Saturday Sunday Months
    JobHeadings StepHeadings MachineHeadings DurationHeadings DueHeadings ReleaseHeadings WeightHeadings FamilyHeadings
}

/// A set of meanings.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Words(u128);

const OF_HEADINGS: u128 = (1 << Word::Ending as u32) - 1;
const UNITS: [(Word, &str, Unit); 4] = [
    (Word::Seconds, "s", Unit::Seconds),
    (Word::Minutes, "m", Unit::Minutes),
    (Word::Hours, "h", Unit::Hours),
    (Word::Days, "d", Unit::Days),
];
/// No word is longer, in bytes, and a heading's beginning says enough.
const LONGEST_WORD: usize = 24;
const LONGEST_HEADING: usize = 120;

struct Lexicon {
    meanings: HashMap<String, Words>,
    /// By section, in the file's order.
    lists: Vec<Vec<String>>,
}

static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| {
    let mut lexicon = Lexicon { meanings: HashMap::new(), lists: vec![Vec::new(); SECTIONS.len()] };
    let mut section = 0;
    for line in include_str!("words.txt").lines().filter(|line| !line.starts_with('#')) {
        if let Some(name) = line.strip_prefix('[') {
            let name = name.trim_end_matches(']');
            section = SECTIONS.iter().position(|it| *it == name).expect("each section is a `Word`");
        } else {
            for word in line.split(' ').skip(1).map(key) {
                lexicon.meanings.entry(word.clone()).or_default().0 |= 1 << section;
                lexicon.lists[section].push(word);
            }
        }
    }
    lexicon
});

impl Words {
    /// What `text` means as a whole.
    pub fn of(text: &str) -> Self {
        if text.len() > 2 * LONGEST_WORD { Self(0) } else { Self::of_key(&key(text)) }
    }

    fn of_key(key: &str) -> Self {
        LEXICON.meanings.get(key).copied().unwrap_or_default()
    }

    pub fn has(self, word: Word) -> bool {
        self.0 & 1 << word as u32 != 0
    }

    pub fn any(self, words: &[Word]) -> bool {
        words.iter().any(|&word| self.has(word))
    }

    fn unit(self) -> Option<Unit> {
        UNITS.iter().find(|unit| self.has(unit.0)).map(|unit| unit.2)
    }
}

/// The keys of a section, in the file's order.
pub(super) fn list(word: Word) -> &'static [String] {
    &LEXICON.lists[word as usize]
}

/// The characters of `text` with no accents, and full-width ones as their plain twins.
pub(super) fn plain(text: &str) -> impl Iterator<Item = char> {
    let bare = text.nfkd().filter(|c| !matches!(c, '\u{300}'..='\u{36f}'));
    bare.map(|c| if c == 'ı' { 'i' } else { c })
}

/// Only the letters and digits of `text`, plain and in lower case.
pub(super) fn key(text: &str) -> String {
    if text.is_ascii() {
        return text
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .map(|c| c.to_ascii_lowercase())
            .collect();
    }
    plain(text)
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect::<String>()
        .replace('ß', "ss")
}

/// The unit that a word after a number names.
pub(super) fn unit(word: &str) -> Option<Unit> {
    let word = key(word);
    let singular = [&*word]
        .into_iter()
        .chain(["s", "n", "en"].iter().filter_map(|ending| word.strip_suffix(ending)));
    let letter = UNITS.iter().find(|unit| unit.1 == word).map(|unit| unit.2);
    // In Japanese, "time" after a number is hours.
    let is_hours = !word.is_ascii() && Words::of_key(&word).has(Word::Time);
    letter
        .or_else(|| singular.filter_map(|word| Words::of_key(word).unit()).next())
        .or(is_hours.then_some(Unit::Hours))
}

/// What a heading, a sheet's name or a row's label says.
#[derive(Clone, Default)]
pub(super) struct Sense {
    pub key: String,
    /// Without those of its units, and of words that only fill.
    pub words: Words,
    /// The last number in it.
    pub number: Option<u32>,
    pub unit: Option<Unit>,
    /// It counts pieces in a unit of time, and not the other way round.
    pub is_rate: bool,
    /// Its times are minutes and seconds: it ends with "(mm:ss)".
    pub has_seconds: bool,
    /// The longest of its words that is not known, in letters.
    pub unknown: usize,
    /// Its key without the words for setups, run times and units.
    pub subject: String,
}

impl Sense {
    pub fn of(heading: &str) -> Self {
        use Word::*;
        let heading = &heading[..heading.floor_char_boundary(LONGEST_HEADING)];
        let (name, bracket) = split_unit(heading);
        let (key, bounds) = cut(name);
        let has_seconds = heading[name.len()..].to_lowercase().contains("m:ss")
            && !heading[name.len()..].contains(['h', 'H']);
        let mut sense = Self { key: key.clone(), unit: bracket, has_seconds, ..Self::default() };
        let (pieces, mut is_counted) = (segment(&key, &bounds), false);
        let all = Words(pieces.iter().fold(0, |all, piece| all | piece.1.0));
        let is_timed = all.any(&[Time, Run, Cycle, Setup, Due, Release, Move, Piece, Quantity]);
        for (at, &(text, words)) in pieces.iter().enumerate() {
            // A lone letter is a unit only where one is expected, and "Min" and "Std" may begin a heading as other words.
            let is_doubtful = text.len() == 1
                && !(is_timed && (at + 1 == pieces.len() || name.contains('/')))
                || at == 0 && text.len() <= 3 && pieces.len() > 1 && all.has(Time);
            let own =
                if text.len() == 1 { unit(text) } else { words.unit() }.filter(|_| !is_doubtful);
            if own.is_some() {
                sense.is_rate =
                    is_counted && !all.any(&[Time, Run]) && (all.has(Per) || name.contains('/'));
                sense.unit = sense.unit.or(own);
                continue;
            }
            is_counted |= words.any(&[Piece, Quantity, Part]);
            if !words.any(&[Setup, Time, Run, Cycle, Per, Piece, Filler]) {
                sense.subject += text;
            }
            match text.parse() {
                Ok(number) => sense.number = Some(number),
                Err(_) if words.0 == 0 => sense.unknown = sense.unknown.max(text.chars().count()),
                Err(_) if words.has(Filler) && pieces.len() > 1 || words.unit().is_some() => {}
                Err(_) => sense.words.0 |= words.0,
            }
        }
        sense
    }

    pub fn has(&self, word: Word) -> bool {
        self.words.has(word)
    }

    pub fn any(&self, words: &[Word]) -> bool {
        self.words.any(words)
    }

    /// Whether every word is known, and is one of `words`.
    pub fn is_within(&self, words: &[&[Word]]) -> bool {
        let allowed = words
            .iter()
            .copied()
            .flatten()
            .fold(1 << Word::Filler as u32, |all, &word| all | 1_u128 << word as u32);
        self.unknown == 0 && self.words.0 & !allowed == 0
    }

    /// Whether it has one of `heads`, and otherwise only `others`.
    pub fn is(&self, heads: &[Word], others: &[&[Word]]) -> bool {
        self.any(heads) && self.is_within(&[others, &[heads]].concat())
    }

    /// Whether it names a length of time, by a word or by a unit.
    pub fn is_timed(&self) -> bool {
        self.unit.is_some() || self.has_seconds || self.any(&[Word::Time, Word::Run, Word::Cycle])
    }

    /// Its place among the whole headings of a section.
    pub fn place_in(&self, headings: Word) -> Option<usize> {
        list(headings).iter().position(|key| *key == self.key)
    }
}

/// A heading without the unit or format in brackets at its end, and that unit.
pub(super) fn split_unit(heading: &str) -> (&str, Option<Unit>) {
    let bracketed = || {
        let (name, word) = heading.strip_suffix([')', ']', '）'])?.rsplit_once(['(', '[', '（'])?;
        let is_format =
            word.contains(':') && word.chars().all(|c| "hms:".contains(c.to_ascii_lowercase()));
        // "(m)" may be metres.
        let unit = unit(word)
            .filter(|_| !is_format && !word.eq_ignore_ascii_case("m") && !word.contains('/'));
        (is_format || unit.is_some()).then(|| (name.trim_end(), unit))
    };
    bracketed().unwrap_or((heading, None))
}

/// The key of `text`, and for each of its bytes and its end whether a word begins there.
fn cut(text: &str) -> (String, Vec<bool>) {
    let (mut key, mut bounds, mut before) = (String::new(), Vec::new(), ' ');
    for c in plain(text) {
        let is_bound = !before.is_alphanumeric()
            || before.is_numeric() != c.is_numeric()
            || before.is_lowercase() && c.is_uppercase()
            || before.max(c) > '\u{2e80}';
        if c.is_alphanumeric() {
            bounds.push(is_bound);
            if c == 'ß' {
                key += "ss"
            } else {
                key.extend(c.to_lowercase())
            }
            bounds.resize(key.len(), false);
        }
        before = c;
    }
    bounds.push(true);
    (key, bounds)
}

/// Cuts `key` so that the fewest letters stay unknown, into the fewest words.
fn segment<'k>(key: &'k str, bounds: &[bool]) -> Vec<(&'k str, Words)> {
    // For each place: the cost from there on, and the first word's end and meanings.
    let mut best = vec![None; key.len() + 1];
    best[key.len()] = Some((0, 0, Words(0)));
    for start in (0..key.len()).rev().filter(|&at| key.is_char_boundary(at)) {
        let bound_after =
            |at: usize| (at + 1..=key.len()).find(|&it| bounds[it]).unwrap_or(key.len());
        let mut offer = |end: usize, cost: usize, words: Words| {
            let total =
                best[end].map(|(rest, ..): (usize, usize, Words)| (rest + cost, end, words));
            best[start] = best[start].into_iter().chain(total).min_by_key(|it| it.0);
        };
        for end in (start + 1..=key.len().min(start + LONGEST_WORD)).rev() {
            let words =
                Words(key.get(start..end).map_or(0, |text| Words::of_key(text).0 & OF_HEADINGS));
            // A short word stands alone, but for "no" and its like at the end of another.
            let is_whole = bounds[end] && (bounds[start] || words.has(Word::Id) && end - start > 1);
            // Nor is one made of the ends of others, as "so" would be of "S O".
            let is_made_up = end - start <= 3 && bound_after(start) < end && key.is_ascii();
            if words.0 == 0
                || is_made_up
                || end - start < 4 && !is_whole && !(end - start == 3 && bounds[start])
            {
                continue;
            }
            offer(end, 2, words);
            for longer in
                (end + 1..=bound_after(end - 1)).take(4).filter(|_| !bounds[end] && end - start > 2)
            {
                let ending = key.get(end..longer).map_or(Words(0), Words::of_key);
                if ending.has(Word::Ending)
                    || ending.has(Word::ProcessEnding) && words.has(Word::Process)
                {
                    offer(longer, 3, words);
                }
            }
        }
        if bounds[start] {
            offer(bound_after(start), 10 * (bound_after(start) - start), Words(0));
        }
    }
    let (mut pieces, mut start) = (Vec::new(), 0);
    while let Some((_, end, words)) = best[start].filter(|_| start < key.len()) {
        pieces.push((&key[start..end], words));
        start = end;
    }
    pieces
}

#[test]
fn every_meaning_of_a_heading_has_words_in_each_of_the_nine_languages() {
    let sections = include_str!("words.txt").split("\n[").skip(1);
    assert_eq!(sections.clone().count(), SECTIONS.len());
    for section in sections.take(Word::Ending as usize) {
        for language in ["en", "de", "fr", "es", "pt", "it", "tr", "zh", "ja"] {
            assert!(section.contains(&format!("\n{language}: ")), "{language} in [{section}");
        }
    }
    assert!(
        LEXICON.lists[..Word::Ending as usize]
            .iter()
            .flatten()
            .all(|word| word.len() <= LONGEST_WORD)
    );
}
