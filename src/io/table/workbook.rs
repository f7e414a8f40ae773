//! `.xlsx` workbooks.

use std::cell::Cell;
use std::collections::HashSet;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use jiff::SignedDuration;
use jiff::civil::date;

use super::package::{Package, damaged, with_relationships};
use super::sheet::{Sheet, Usage};
use super::words::unit;
use crate::io::Fault;
use crate::io::fault::allow;
use crate::io::prelude::*;

const MAX_SHEETS: usize = 256;

/// Stands for a formula that no spreadsheet program has worked out yet.
pub(super) const UNCALCULATED: &str = "#FORMULA";

/// Reads the visible sheets, and the names of the hidden ones.
pub(super) fn read(bytes: &[u8]) -> Result<(Vec<Sheet>, Vec<String>), Fault> {
    let bytes = &*with_relationships(bytes)?;
    let package = Package::survey(bytes)?;
    // The parser does unchecked arithmetic on addresses, and trusts some lengths.
    std::panic::catch_unwind(|| sheets(bytes, &package))
        .unwrap_or_else(|_| Err(damaged("its XML is malformed")))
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

fn sheets(bytes: &[u8], package: &Package) -> Result<(Vec<Sheet>, Vec<String>), Fault> {
    let (end, mut parts) = (&Cell::new(0), HashSet::new());
    let mut workbook = Xlsx::new(Watched { file: Cursor::new(bytes), end }).map_err(damaged)?;
    let listed =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let (visible, hidden): (Vec<_>, Vec<_>) =
        listed.cloned().partition(|sheet| sheet.visible == SheetVisible::Visible);
    allow("sheets", &[visible.len()], MAX_SHEETS)?;
    let (mut sheets, mut usage) = (Vec::new(), Usage::default());
    for name in visible.into_iter().map(|listing| listing.name) {
        let mut sheet = Sheet { name: Some(name.clone()), ..Sheet::default() };
        read_cells(&mut workbook, &name, &mut sheet, &mut usage)?;
        let part = package.part_before(end.get());
        // The survey counted each part once, so the limit holds only if no part serves two sheets.
        if !parts.insert(part.start) {
            return Err(damaged("two sheets share one part"));
        }
        if part.has_formulas {
            let places = uncalculated(&mut workbook, &name, package.asks_to_calculate)?;
            sheet.cells.retain(|cell| {
                places.binary_search(&(cell.line as usize, cell.column.into())).is_err()
            });
            places
                .into_iter()
                .try_for_each(|place| sheet.add(&mut usage, place, UNCALCULATED, false))?;
        }
        sheet.cells.sort_by_key(|cell| (cell.line, cell.column));
        if part.has_merges {
            spread(
                &workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?,
                &mut sheet,
                &mut usage,
            )?;
        }
        sheet.hidden.clone_from(&part.hidden);
        sheets.push(sheet);
    }
    Ok((sheets, hidden.into_iter().map(|listing| listing.name).collect()))
}

fn read_cells(
    workbook: &mut Xlsx<Watched>,
    name: &str,
    sheet: &mut Sheet,
    usage: &mut Usage,
) -> Result<(), Fault> {
    let is_1904 = workbook.has_1904_epoch();
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let codes = reader
        .styles()
        .iter()
        .map(|style| style.number_format.as_ref().map_or("", |it| &it.format_code));
    let formats: Vec<_> = codes.map(CellFormat::of).collect();
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let ((row, column), format) =
            (cell.get_position(), formats.get(style).copied().unwrap_or_default());
        let (text, is_typed) = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => (format!("{number}{}", format.unit), true),
            DataRef::Float(number) => (as_shown(*number) + format.unit, true),
            DataRef::SharedString(text) => ((*text).to_owned(), false),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                (text.clone(), false)
            }
            DataRef::Bool(truth) => (truth.to_string(), false),
            DataRef::DateTime(moment) => {
                (date_or_duration(moment, is_1904, format.shows_time), false)
            }
            DataRef::Error(error) => (error.to_string(), false),
        };
        sheet.add(usage, (row as usize + 1, column as usize), &text, is_typed)?;
    }
    Ok(())
}

/// What a number format says of a cell's meaning.
#[derive(Clone, Copy, Default)]
struct CellFormat {
    /// The unit of time that it shows after the number, with a space; or nothing.
    unit: &'static str,
    shows_time: bool,
}

impl CellFormat {
    fn of(code: &str) -> Self {
        let section = code.split(';').next().unwrap_or(code);
        let literal =
            section.rsplit(['0', '#', '?']).next().unwrap_or("").split('/').next().unwrap_or("");
        let shown = unit(literal).filter(|_| super::words::key(literal) != "m");
        let unit = shown.map_or("", |unit| [" s", " min", " h", " d"][unit as usize]);
        Self { unit, shows_time: section.contains(':') }
    }
}

/// The places of the formulas that have no value, in order. Some writers save 0 for all, and ask for a calculation.
fn uncalculated(
    workbook: &mut Xlsx<Watched>,
    name: &str,
    is_asked: bool,
) -> Result<Vec<(usize, usize)>, Fault> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut empty, mut zeros) = (Vec::new(), is_asked.then(Vec::new));
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let place = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        match cell.value {
            _ if cell.formula.is_none() => {}
            DataRef::Empty => empty.push(place),
            DataRef::Int(0) | DataRef::Float(0.0) => {
                zeros.iter_mut().for_each(|zeros| zeros.push(place))
            }
            DataRef::DateTime(moment) if moment.as_f64() == 0.0 => {
                zeros.iter_mut().for_each(|zeros| zeros.push(place))
            }
            _ => zeros = None,
        }
    }
    empty.extend(zeros.into_iter().flatten());
    empty.sort_unstable();
    Ok(empty)
}

/// Copies a merged cell down its lines. What it means across columns depends on the table, so that is only noted.
fn spread(merges: &[Dimensions], sheet: &mut Sheet, usage: &mut Usage) -> Result<(), Fault> {
    let (count, last_line) = (sheet.cells.len(), sheet.cells.last().map_or(0, |cell| cell.line));
    for &Dimensions { start: (row, column), end } in merges {
        let place = (row.saturating_add(1), column);
        let Ok(at) = sheet.cells[..count]
            .binary_search_by_key(&place, |cell| (cell.line, cell.column.into()))
        else {
            continue;
        };
        let first = sheet.cells[at].clone();
        sheet.spans.extend((end.1 > column).then_some((
            first.line,
            first.column,
            end.1.min(u16::MAX.into()) as u16,
        )));
        for line in first.line + 1..=end.0.saturating_add(1).min(last_line) {
            sheet.add(usage, (line as usize, column as usize), &first.text, first.is_typed)?;
        }
    }
    sheet.cells[count..].iter_mut().for_each(|cell| cell.is_copy = true);
    sheet.cells.sort_by_key(|cell| (cell.line, cell.column));
    sheet.cells.dedup_by_key(|cell| (cell.line, cell.column));
    // A line that has nothing of its own is only the lower part of a tall one.
    let own: HashSet<_> =
        sheet.cells.iter().filter(|cell| !cell.is_copy).map(|cell| cell.line).collect();
    sheet.cells.retain(|cell| own.contains(&cell.line));
    Ok(())
}

/// To the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3.
fn as_shown(number: f64) -> String {
    if number.fract() == 0.0 && number.abs() < 1e15 {
        return (number as i64).to_string();
    }
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

fn date_or_duration(moment: &ExcelDateTime, is_1904: bool, shows_time: bool) -> String {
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
    let origin = if is_1904 { date(1904, 1, 1) } else { date(1899, 12, 30) };
    let since = SignedDuration::from_secs((milliseconds + 500) / 1000);
    origin.at(0, 0, 0, 0).checked_add(since).map_or("#DATE".to_owned(), |it| {
        if shows_time || days.fract() != 0.0 { it.to_string() } else { it.date().to_string() }
    })
}
