//! CSV, TSV and their like.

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
        return parse(text, first.len(), separator);
    }
    let sample_end = text.match_indices('\n').nth(4 * header::SEARCHED_ROWS);
    let sample =
        &text[..text.floor_char_boundary(sample_end.map_or(usize::MAX, |end| end.0).min(1 << 20))];
    let score = |&separator: &u8| {
        let sheet = cells(sample, 0, separator).ok()?;
        header::find(&sheet).map(|(_, score)| score)
    };
    // Of equals the last is taken.
    parse(text, 0, b"|;\t,".iter().copied().max_by_key(score).unwrap_or(b','))
}

fn parse(text: &str, skip: usize, separator: u8) -> Result<Sheet, Fault> {
    let sheet = cells(text, skip, separator)?;
    // A quote that is never closed would swallow the rest of the file without a word.
    match sheet.cells.last() {
        Some(last) if last.text.contains('\n') && text.matches('"').count() % 2 == 1 => {
            Err(sheet.cell_fault(last, "has no closing quote"))
        }
        _ => Ok(sheet),
    }
}

fn cells(text: &str, skip: usize, separator: u8) -> Result<Sheet, Fault> {
    let body = &text[skip..];
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    let mut reader = builder.from_reader(body.as_bytes());
    let mut sheet = Sheet { has_commas: separator == b',', ..Sheet::default() };
    let (mut record, mut lines) = (csv::StringRecord::new(), Lines::new(text));
    let mut usage = Usage::default();
    while reader.read_record(&mut record).map_err(Fault::new)? {
        let begin = record.position().map_or(0, |position| position.byte() as usize);
        let line = lines.of(body.get(begin..).unwrap_or(body).trim_start_matches('\n'));
        for (column, field) in record.iter().enumerate() {
            // After a space, the parser takes quotes for text.
            let padded = field.strip_prefix(' ').map(str::trim);
            let inner = padded.and_then(|field| field.strip_prefix('"')?.strip_suffix('"'));
            sheet.add(&mut usage, (line, column), inner.unwrap_or(field), false)?;
        }
    }
    Ok(sheet)
}
