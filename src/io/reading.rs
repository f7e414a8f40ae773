//! What the user says about a problem's file, for every reader.

use encoding_rs::Encoding;

use super::Unit;
use super::prelude::*;
use super::table::{Choices, DateOrder, DecimalMark, Role, Topic};
use crate::problem::Kind;

/// The layout of a problem file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// The JSON problem
    Json,
    /// CSV, TSV or .xlsx, with one row a job or one row an operation
    Table,
    /// "n m", then a row of times for each machine, or Times and Machines blocks
    Taillard,
    /// "n m", then a row of times for each job
    JobRows,
    /// "n m", then a row of machine and time pairs for each job
    Pairs,
    /// "n m", then for each job its operations, each with a count of pairs
    Flexible,
    /// "n m 1", "m", pairs, then setups or resources
    Parallel,
}

/// What the user says about a file. Whatever is left out is recognised from the content.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// The kind, in place of the file's.
    pub kind: Option<Kind>,
    /// Failing that, the kind of a table or a benchmark file, which name none.
    pub usual_kind: Option<Kind>,
    /// The layout.
    pub format: Option<Format>,
    /// The name or number, from 1, of one of a file's instances.
    pub instance: Option<String>,
    /// The number of a benchmark file's first machine.
    pub first_machine: Option<u8>,
    /// The encoding of text without a byte-order mark.
    pub encoding: Option<&'static Encoding>,
    /// The date and time of tick 0, as the user writes it.
    pub start: Option<String>,
    /// The unit of plain numbers.
    pub unit: Option<Unit>,
    /// Settles a table's 1,250.
    pub decimal: Option<DecimalMark>,
    /// Settles a table's 03/04/2027.
    pub dates: Option<DateOrder>,
    /// Headings of a table, and what their columns hold.
    pub columns: Vec<(String, Role)>,
    /// The rest of what settles a table.
    pub choices: Choices,
    /// Nothing but the makespan is asked for, so fewer guesses can change the plan.
    pub is_for_makespan: bool,
    /// Tables in further files.
    pub side_tables: Vec<SideTable>,
}

impl Reading {
    /// The kind of a file that names none, if the user gives one.
    pub(super) fn shop_kind(&self) -> Option<Kind> {
        self.kind.or(self.usual_kind.filter(|&kind| kind != Kind::LotSizing))
    }
}

/// A further table, in a file of its own.
#[derive(Clone, Debug)]
#[expect(missing_docs)]
pub struct SideTable {
    pub topic: Topic,
    /// The file's name, for messages.
    pub file: String,
    pub bytes: Vec<u8>,
}
