//! The plain-text layouts of the public benchmarks: finding an instance and its rows of numbers.

mod layouts;

use super::fault::{narrow, quoted, unknown, within};
use super::prelude::*;
use super::text::allow_lines;
use super::{Fault, Reading, Spec};
use crate::problem::limits::{MAX_JOBS, MAX_MACHINES};

/// A line that is neither empty nor a comment.
#[derive(Clone, Copy)]
struct Line<'t> {
    number: usize,
    text: &'t str,
}

/// One instance's lines, from its header on.
#[derive(Default)]
struct Section<'t> {
    name: Option<&'t str>,
    lines: Vec<Line<'t>>,
}

struct Row {
    line: usize,
    numbers: Vec<i32>,
}

/// The rows under one label.
struct Block<'t> {
    label: Line<'t>,
    rows: Vec<Row>,
}

struct Instance<'t> {
    jobs: usize,
    machines: usize,
    /// How many numbers the header has. Seeds, bounds and flexibility hint at the layout.
    header: usize,
    /// The rows after the header.
    body: Block<'t>,
    /// Those under later labels.
    blocks: Vec<Block<'t>>,
}

pub(super) fn read(text: &str, reading: &Reading) -> Result<Spec, Fault> {
    allow_lines(text)?;
    let sections = sections(text);
    let section = pick(&sections, reading.instance.as_deref())?;
    layouts::read(&Instance::parse(&section.lines)?, reading)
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

impl Line<'_> {
    fn is_header(&self) -> bool {
        let mut words = self.text.split_whitespace();
        let whole = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        let decimal = |word: &str| word.split(['.', ',']).all(whole);
        words.by_ref().take(2).filter(|word| whole(word)).count() == 2 && words.all(decimal)
    }

    fn is_data(&self) -> bool {
        self.text.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit())
    }

    fn begins(&self, label: &str) -> bool {
        self.text.get(..label.len()).is_some_and(|start| start.eq_ignore_ascii_case(label))
    }

    fn row(&self) -> Result<Row, Fault> {
        let number = |word: &str| match word.parse() {
            Ok(number) => Ok(number),
            Err(_) => narrow(word.parse().or(Err(format!("{} is no whole number", quoted(word))))?),
        };
        let numbers = self.text.split_whitespace().map(number).collect::<Result<_, String>>();
        Ok(Row {
            line: self.number,
            numbers: numbers.map_err(|cause| Fault::at(self.number, cause))?,
        })
    }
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

impl<'t> Instance<'t> {
    fn parse(lines: &[Line<'t>]) -> Result<Self, Fault> {
        let header = lines[0];
        let words: Vec<_> = header.text.split_whitespace().take(8).collect();
        let count = |things, word: &str, limit| match word.parse() {
            Ok(0) => Err(format!("there are no {things}")),
            Ok(count) => within(things, count, limit),
            Err(_) => Err(format!("there are too many {things}; the limit is {limit}")),
        };
        let at_header = |cause| Fault::at(header.number, cause);
        let jobs = count("jobs", words[0], MAX_JOBS).map_err(at_header)?;
        let machines = count("machines", words[1], MAX_MACHINES).map_err(at_header)?;
        let body = Block { label: header, rows: Vec::new() };
        let mut instance = Self { jobs, machines, header: words.len(), body, blocks: Vec::new() };
        for &line in &lines[1..] {
            if line.is_data() {
                instance.blocks.last_mut().unwrap_or(&mut instance.body).rows.push(line.row()?);
            } else if !(line.begins("times") || line.begins("processing times")) {
                instance.blocks.push(Block { label: line, rows: Vec::new() });
            }
        }
        Ok(instance)
    }
}

impl Block<'_> {
    /// The rows, which must be `count`: one for `each`.
    fn rows(&self, count: usize, each: &str) -> Result<&[Row], Fault> {
        let found = self.rows.len();
        let last = self.rows.get(count).or(self.rows.last());
        if found == count {
            return Ok(&self.rows);
        }
        let cause = format!(
            "line {} calls for {count} rows, one for each {each}, but there are {found}",
            self.label.number
        );
        Err(Fault::at(last.map_or(self.label.number, |row| row.line), cause))
    }

    /// The rows, which must also have `width` numbers each.
    fn table(&self, count: usize, each: &str, width: usize) -> Result<&[Row], Fault> {
        match self.rows.iter().take(count).find(|row| row.numbers.len() != width) {
            Some(row) => {
                Err(row.fault(format!("{width} numbers are needed, not {}", row.numbers.len())))
            }
            None => self.rows(count, each),
        }
    }
}

impl Row {
    fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, cause)
    }
}
