//! CSV, TSV and their like.

use std::io::Read;

use super::header;
use super::sheet::{Sheet, Usage};
use crate::io::Fault;
use crate::io::text::{Lines, allow_lines};

/// Reads `text` with the separator that a `sep=` line names, or else that gives the best header.
pub(super) fn read(text: &str) -> Result<Sheet, Fault> {
    allow_lines(text)?;
    let first = text.lines().next().unwrap_or("");
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] =
        *first.trim_start_matches([' ', '"']).as_bytes()
        && separator.is_ascii()
    {
        return cells(text, first.len(), separator);
    }
    let sample_end = text.match_indices('\n').nth(4 * header::SEARCHED_ROWS);
    let sample =
        &text[..text.floor_char_boundary(sample_end.map_or(usize::MAX, |end| end.0).min(1 << 20))];
    let score = |&separator: &u8| {
        let sheet = parse(sample, 0, separator).ok()?.0;
        header::find(&sheet).map(|(_, score)| score)
    };
    // Of equals the last is taken.
    cells(text, 0, b"|;\t,".iter().copied().max_by_key(score).unwrap_or(b','))
}

/// The parser ends a quoted cell at the end of the file without a word, so it is given one more line, which no
/// text has. If a cell swallows that, its quote was never closed.
const LAST_LINE: &str = "\n\0";

fn cells(text: &str, skip: usize, separator: u8) -> Result<Sheet, Fault> {
    match parse(text, skip, separator)? {
        (ref sheet, false) if let Some(last) = sheet.cells.last() => {
            Err(sheet.fault_at(last.line, last.column, " has no closing quote"))
        }
        (sheet, _) => Ok(sheet),
    }
}

/// With whether every quote was closed.
fn parse(text: &str, skip: usize, separator: u8) -> Result<(Sheet, bool), Fault> {
    let body = &text[skip..];
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    let mut reader = builder.from_reader(body.as_bytes().chain(LAST_LINE.as_bytes()));
    let mut sheet = Sheet { separator: Some(separator.into()), ..Sheet::default() };
    let (mut record, mut lines) = (csv::StringRecord::new(), Lines::new(text));
    let mut usage = Usage::default();
    while reader.read_record(&mut record).map_err(Fault::new)? {
        if record.len() == 1 && record[0] == LAST_LINE[1..] {
            return Ok((sheet, true));
        }
        let begin = record.position().map_or(0, |position| position.byte() as usize);
        let line = lines.of(body.get(begin..).unwrap_or(body).trim_start_matches('\n'));
        for (column, field) in record.iter().enumerate() {
            // After a space, the parser takes quotes for text.
            let padded = field.strip_prefix(' ').map(str::trim);
            let inner = padded.and_then(|field| field.strip_prefix('"')?.strip_suffix('"'));
            sheet.add(&mut usage, (line, column), inner.unwrap_or(field), false)?;
        }
    }
    Ok((sheet, false))
}
