//! `.xlsx` workbooks.

use std::cell::Cell;
use std::collections::HashSet;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use jiff::SignedDuration;
use jiff::civil::date;

use super::sheet::{Sheet, Usage, letters};
use crate::io::Fault;
use crate::io::fault::allow;
use crate::io::prelude::*;

/// The most XML that a workbook may unpack to: enough for a million cells and more.
const MAX_XML_BYTES: u64 = 64 << 20;
const MAX_SHEETS: usize = 256;

/// Stands for a formula that no spreadsheet program has worked out yet.
pub(super) const UNCALCULATED: &str = "#FORMULA";

/// Reads the visible sheets.
pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let uncalculated = survey(bytes)?;
    // The parser does unchecked arithmetic on addresses, and trusts some lengths.
    std::panic::catch_unwind(|| sheets(bytes, &uncalculated))
        .unwrap_or_else(|_| Err(damaged("its XML is malformed")))
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format!("this is not a readable .xlsx workbook: {cause}"))
}

/// Unpacks every part once within the limit, as the parser has none, and returns the addresses of
/// the formulas without a value, which the parser gives as empty cells.
fn survey(bytes: &[u8]) -> Result<HashSet<String>, Fault> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut left, mut addresses) = (MAX_XML_BYTES, HashSet::new());
    for number in 0..archive.len() {
        let part = archive.by_index(number).map_err(damaged)?;
        let size = part.size();
        left = left.checked_sub(size).ok_or_else(|| {
            Fault::new(format!("the workbook unpacks to more than {} MiB", MAX_XML_BYTES >> 20))
        })?;
        let mut content = Vec::new();
        if part.take(size + 1).read_to_end(&mut content).map_err(damaged)? as u64 > size {
            return Err(damaged("a part is larger than it says"));
        }
        let cells = str::from_utf8(&content).unwrap_or("").split("<c ").skip(1);
        addresses.extend(cells.filter_map(uncalculated_address).map(str::to_owned));
    }
    Ok(addresses)
}

/// `cell` is the XML from a cell's attributes on.
fn uncalculated_address(cell: &str) -> Option<&str> {
    let (attributes, content) = cell.split_once('>')?;
    let value = content.strip_prefix("<f")?.split_once("</f>")?.1;
    let is_empty = ["<v></v>", "<v/>", "<v />", "</c>"].iter().any(|it| value.starts_with(it));
    let address = attributes.split_once("r=\"")?.1.split('"').next()?;
    (is_empty && !attributes.contains("t=\"str\"")).then_some(address)
}

/// A file that shows where its latest read ended, which tells one part from another.
struct Watched<'w> {
    file: Cursor<&'w [u8]>,
    end: &'w Cell<u64>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|_| self.end.set(self.file.position()))
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.file.seek(place)
    }
}

fn sheets(bytes: &[u8], uncalculated: &HashSet<String>) -> Result<Vec<Sheet>, Fault> {
    let (end, mut ends) = (&Cell::new(0), HashSet::new());
    let mut workbook = Xlsx::new(Watched { file: Cursor::new(bytes), end }).map_err(damaged)?;
    let mut listed = workbook.sheets_metadata().to_vec();
    listed.retain(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    allow("sheets", &[listed.len()], MAX_SHEETS)?;
    let (mut sheets, mut usage) = (Vec::new(), Usage::default());
    for listing in listed {
        let mut reader = workbook.worksheet_cells_reader(&listing.name).map_err(damaged)?;
        let mut sheet = Sheet { name: Some(listing.name.clone()), ..Sheet::default() };
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            let line = row as usize + 1;
            let is_formula = || {
                !uncalculated.is_empty()
                    && uncalculated.contains(&format!("{}{line}", letters(column)))
            };
            let (text, is_typed) = match cell.get_value() {
                DataRef::String(text) if text.is_empty() && is_formula() => {
                    (UNCALCULATED.to_owned(), false)
                }
                DataRef::Empty if is_formula() => (UNCALCULATED.to_owned(), false),
                DataRef::Empty => continue,
                DataRef::Int(number) => (number.to_string(), true),
                DataRef::Float(number) => (as_shown(*number), true),
                DataRef::SharedString(text) => ((*text).to_owned(), false),
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                    (text.clone(), false)
                }
                DataRef::Bool(truth) => (truth.to_string(), false),
                DataRef::DateTime(moment) => (date_or_duration(moment), false),
                DataRef::Error(error) => (error.to_string(), false),
            };
            sheet.add(&mut usage, (line, column as usize), &text, is_typed)?;
        }
        // The survey counted each part once, so the limit holds only if each is parsed once.
        if !ends.insert(end.get()) {
            return Err(damaged("two sheets share one part"));
        }
        sheet.cells.sort_by_key(|cell| (cell.line, cell.column));
        sheets.push(sheet);
    }
    Ok(sheets)
}

/// To the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3.
fn as_shown(number: f64) -> String {
    if number.fract() == 0.0 && number.abs() < 1e15 {
        return (number as i64).to_string();
    }
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

fn date_or_duration(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    // The calendar functions count on from 1900 or 1904, up to the year 9999.
    if !(0.0..2_900_000.0).contains(&days) {
        return "#DATE".to_owned();
    }
    let milliseconds = (days * 86_400_000.0).round() as i64;
    // Under the format h:mm, 30 hours are a date in the calendar's first days.
    if moment.is_duration() || days < 61.0 {
        let (seconds, rest) = (milliseconds / 1000, milliseconds % 1000);
        let fraction = if rest == 0 { String::new() } else { format!(".{rest:03}") };
        return format!(
            "{}:{:02}:{:02}{fraction}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        );
    }
    let in_1900 = ExcelDateTime::new(days, calamine::ExcelDateTimeType::DateTime, false);
    let origin = if *moment == in_1900 { date(1899, 12, 30) } else { date(1904, 1, 1) };
    let since = SignedDuration::from_secs((milliseconds + 500) / 1000);
    origin.at(0, 0, 0, 0).checked_add(since).map_or("#DATE".to_owned(), |it| it.to_string())
}
