//! An instance's header and its rows of numbers, before the layout is known.

use crate::io::Fault;
use crate::io::fault::{narrow, quoted, within};
use crate::io::prelude::*;
use crate::problem::limits::{MAX_JOBS, MAX_MACHINES};

/// A line that is neither empty nor a comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'t> {
    pub number: usize,
    pub text: &'t str,
}

pub(super) struct NumberRow {
    pub line: usize,
    pub numbers: Vec<i32>,
}

/// The rows under one label.
pub(super) struct Block<'t> {
    pub label: Line<'t>,
    pub rows: Vec<NumberRow>,
}

pub(super) struct RawInstance<'t> {
    pub jobs: usize,
    pub machines: usize,
    /// How many numbers the header has. Seeds, bounds and flexibility hint at the layout.
    pub header: usize,
    /// The rows after the header.
    pub body: Block<'t>,
    /// Those under later labels.
    pub blocks: Vec<Block<'t>>,
}

impl Line<'_> {
    pub fn is_header(&self) -> bool {
        let mut words = self.text.split_whitespace();
        let whole = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        let decimal = |word: &str| word.split(['.', ',']).all(whole);
        words.by_ref().take(2).filter(|word| whole(word)).count() == 2 && words.all(decimal)
    }

    fn is_data(&self) -> bool {
        self.text.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn begins(&self, label: &str) -> bool {
        self.text.get(..label.len()).is_some_and(|start| start.eq_ignore_ascii_case(label))
    }

    fn row(&self) -> Result<NumberRow, Fault> {
        let number = |word: &str| match word.parse() {
            Ok(number) => Ok(number),
            Err(_) => narrow(word.parse().or(Err(format!("{} is no whole number", quoted(word))))?),
        };
        let numbers = self.text.split_whitespace().map(number).collect::<Result<_, String>>();
        Ok(NumberRow {
            line: self.number,
            numbers: numbers.map_err(|cause| Fault::at(self.number, cause))?,
        })
    }
}

impl<'t> RawInstance<'t> {
    pub fn parse(lines: &[Line<'t>]) -> Result<Self, Fault> {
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
    pub fn rows(&self, count: usize, each: &str) -> Result<&[NumberRow], Fault> {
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
    pub fn table(&self, count: usize, each: &str, width: usize) -> Result<&[NumberRow], Fault> {
        match self.rows.iter().take(count).find(|row| row.numbers.len() != width) {
            Some(row) => {
                Err(row.fault(format!("{width} numbers are needed, not {}", row.numbers.len())))
            }
            None => self.rows(count, each),
        }
    }
}

impl NumberRow {
    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, cause)
    }
}
