//! A grid of text, from a delimited file or a workbook.

use std::ops::RangeInclusive;

use crate::io::Fault;
use crate::io::fault::{quoted, within};
use crate::io::prelude::*;

const MAX_CELLS: usize = 5_000_000;
const MAX_COLUMNS: usize = 16_384;
/// A workbook can repeat one long text in any number of cells.
const MAX_TEXT_BYTES: usize = 64 << 20;

/// A cell that is not empty.
#[derive(Clone)]
pub(super) struct Cell {
    /// From 1.
    pub line: u32,
    /// From 0.
    pub column: u16,
    /// A workbook stored it as a number, so a point in it is a decimal point.
    pub is_typed: bool,
    /// It only repeats the cell above, with which it is merged.
    pub is_copy: bool,
    pub text: Box<str>,
}

#[derive(Default)]
pub(super) struct Sheet {
    /// The file, unless it is the problem's own.
    pub file: Option<String>,
    /// Its name in a workbook.
    pub name: Option<String>,
    /// Between the cells of a delimited file.
    pub separator: Option<char>,
    /// Its lines are the file's columns.
    pub is_transposed: bool,
    /// The lines and the columns that a workbook hides.
    pub hidden: [Vec<RangeInclusive<u32>>; 2],
    /// Merged cells that span several columns: their first line and column, and their last column.
    pub spans: Vec<(u32, u16, u16)>,
    /// By line, then by column.
    pub cells: Vec<Cell>,
}

/// The cells of a line that is not empty.
#[derive(Clone, Copy)]
pub(super) struct Row<'s>(pub &'s [Cell]);

/// What a file has used of the limits, over all its sheets.
#[derive(Default)]
pub(super) struct Usage {
    cells: usize,
    bytes: usize,
}

impl Sheet {
    /// Adds a cell, unless it is blank.
    pub fn add(
        &mut self,
        usage: &mut Usage,
        (line, column): (usize, usize),
        text: &str,
        is_typed: bool,
    ) -> Result<(), Fault> {
        usage.bytes += text.len();
        within("bytes of text", usage.bytes, MAX_TEXT_BYTES).map_err(Fault::new)?;
        let text = text.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{200b}".contains(c));
        if text.is_empty() {
            return Ok(());
        }
        usage.cells += 1;
        within("or more cells", usage.cells, MAX_CELLS)
            .and_then(|_| within("or more columns", column.saturating_add(1), MAX_COLUMNS))
            .map_err(|cause| Fault::at(line, cause))?;
        self.cells.push(Cell {
            line: line as u32,
            column: column as u16,
            is_typed,
            is_copy: false,
            text: text.into(),
        });
        Ok(())
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.cells.chunk_by(|a, b| a.line == b.line).map(Row)
    }

    /// The cells from `line` on, with rows and columns exchanged.
    pub fn transposed(&self, line: usize) -> Result<Self, Fault> {
        let last = self.cells.last().map_or(0, |cell| cell.line as usize);
        within("rows, for jobs in columns", last, MAX_COLUMNS)
            .map_err(|cause| self.fault(0, cause))?;
        let turned = |cell: &Cell| Cell {
            line: u32::from(cell.column) + 1,
            column: (cell.line - 1) as u16,
            ..cell.clone()
        };
        let mut cells: Vec<_> =
            self.cells.iter().filter(|cell| cell.line as usize >= line).map(turned).collect();
        cells.sort_by_key(|cell| (cell.line, cell.column));
        let [lines, columns] = &self.hidden;
        let hidden = [
            columns.iter().map(|it| it.start() + 1..=it.end().saturating_add(1)).collect(),
            lines.iter().map(|it| it.start() - 1..=it.end() - 1).collect(),
        ];
        let (file, name) = (self.file.clone(), self.name.clone());
        Ok(Self {
            file,
            name,
            separator: self.separator,
            is_transposed: true,
            hidden,
            spans: Vec::new(),
            cells,
        })
    }

    /// The sheet, as a note names it.
    pub fn title(&self) -> String {
        let name = self.name.as_ref().map(|name| format!("Sheet {}", quoted(name)));
        name.or(self.file.clone()).unwrap_or("The table".to_owned())
    }

    pub fn fault(&self, line: usize, cause: impl std::fmt::Display) -> Fault {
        match line.checked_sub(1).filter(|_| self.is_transposed) {
            Some(column) => {
                self.fault_in_file(0, format_args!("column {}: {cause}", letters(column as u32)))
            }
            None => self.fault_in_file(line, cause),
        }
    }

    fn fault_in_file(&self, line: usize, cause: impl std::fmt::Display) -> Fault {
        let fault = match &self.name {
            Some(name) => Fault::at(line, format!("sheet {}: {cause}", quoted(name))),
            None => Fault::at(line, cause),
        };
        self.file.iter().fold(fault, |fault, file| fault.in_source(file))
    }

    /// A fault that begins with the address of the cell at this place.
    pub fn fault_at(&self, line: u32, column: u16, cause: impl std::fmt::Display) -> Fault {
        let (line, column) = if self.is_transposed {
            (u32::from(column) + 1, line - 1)
        } else {
            (line, column.into())
        };
        self.fault_in_file(line as usize, format_args!("cell {}{line}{cause}", letters(column)))
    }

    /// A fault that begins with the cell's address and content, so `cause` is a predicate.
    pub fn cell_fault(&self, cell: &Cell, cause: impl std::fmt::Display) -> Fault {
        self.fault_at(cell.line, cell.column, format_args!(": {} {cause}", quoted(&cell.text)))
    }
}

impl<'s> Row<'s> {
    pub fn line(self) -> usize {
        self.0[0].line as usize
    }

    pub fn get(self, column: u16) -> Option<&'s Cell> {
        self.0.binary_search_by_key(&column, |cell| cell.column).ok().map(|at| &self.0[at])
    }
}

/// A column as a spreadsheet names it.
pub(super) fn letters(column: u32) -> String {
    let before = (column / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
