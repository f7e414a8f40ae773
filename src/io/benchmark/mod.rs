//! The plain-text layouts of the public benchmarks: finding an instance in a file.

mod rows;
mod layouts;

use self::rows::{Line, RawInstance};
use super::fault::{quoted, unknown};
use super::prelude::*;
use super::text::allow_lines;
use super::{Fault, Reading, Spec};

/// One instance's lines, from its header on.
#[derive(Default)]
struct Section<'t> {
    name: Option<&'t str>,
    lines: Vec<Line<'t>>,
}

pub(super) fn read(text: &str, reading: &Reading) -> Result<Spec, Fault> {
    allow_lines(text)?;
    let sections = sections(text);
    let section = pick(&sections, reading.instance.as_deref())?;
    layouts::read(&RawInstance::parse(&section.lines)?, reading)
}

/// Whether a line begins with two whole numbers, and is no row of a table with tabs.
pub(super) fn is_one(text: &str) -> bool {
    let mut before = "";
    for text in text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#')) {
        if (Line { number: 0, text }).is_header() {
            return !before.contains('\t');
        }
        before = text;
    }
    false
}

/// Cuts a file at each `instance NAME` and at each of Taillard's captions.
fn sections(text: &str) -> Vec<Section<'_>> {
    let (mut sections, mut open) = (Vec::new(), Section::default());
    // DOS ends a file with Ctrl-Z.
    for (number, text) in (1..).zip(text.trim_end_matches(['\x1a', '\n']).lines()) {
        let line = Line { number, text: text.trim() };
        let mut words = line.text.trim_start_matches('#').split_whitespace();
        let name = match [words.next(), words.next(), words.next()] {
            [Some(word), name, None] if word.eq_ignore_ascii_case("instance") => name,
            _ => None,
        };
        if name.is_some() || line.begins("number of jobs") || line.begins("nb of jobs") {
            sections.push(std::mem::replace(&mut open, Section { name, lines: Vec::new() }));
        } else if line.text.is_empty() || line.text.starts_with('#') {
        } else if !open.lines.is_empty() || line.is_header() {
            open.lines.push(line);
        }
    }
    sections.push(open);
    sections.retain(|section| !section.lines.is_empty());
    sections
}

fn pick<'s, 't>(
    sections: &'s [Section<'t>],
    wanted: Option<&str>,
) -> Result<&'s Section<'t>, Fault> {
    let (count, names) = (sections.len(), sections.iter().filter_map(|section| section.name));
    let cause = match (sections, wanted) {
        ([], _) => "no line gives the numbers of jobs and machines".to_owned(),
        ([only], None) => return Ok(only),
        (_, None) => {
            let some: Vec<_> = names.take(3).collect();
            let named = format!(", or a name such as {}", some.join(", "));
            let named = if some.is_empty() { "" } else { &named };
            format!("there are {count} instances; give --instance with a number from 1{named}")
        }
        (_, Some(wanted)) => {
            let named =
                |section: &&Section| section.name.is_some_and(|it| it.eq_ignore_ascii_case(wanted));
            let numbered = || sections.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            match sections.iter().find(named).or_else(numbered) {
                Some(section) => return Ok(section),
                None if wanted.parse::<usize>().is_ok() || names.clone().next().is_none() => {
                    format!("--instance is {}, but the instances are 1 to {count}", quoted(wanted))
                }
                None => unknown("instance", wanted, names),
            }
        }
    };
    Err(Fault::new(cause))
}
