//! Bytes to text: the one place that knows of encodings and line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Fault;
use super::fault::allow;
use super::prelude::*;

/// As many as a spreadsheet has rows.
const MAX_LINES: usize = 1 << 20;

/// A file's text, with `\n` for every line end.
pub(super) struct Decoded<'b> {
    pub text: Cow<'b, str>,
    /// Says so if the encoding had to be assumed.
    pub note: Option<String>,
}

/// Decodes by the byte-order mark, else by `stated`, else by what the bytes allow.
pub(super) fn decode<'b>(
    bytes: &'b [u8],
    stated: Option<&'static Encoding>,
) -> Result<Decoded<'b>, Fault> {
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Fault::new(
            "this is an old .xls or a locked workbook; save it as .xlsx or CSV",
        ));
    }
    let (marked, skip) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[skip.unwrap_or(0)..];
    let known = marked.or(stated).or_else(|| recognise(bytes));
    let encoding = known.unwrap_or(WINDOWS_1252);
    let (mut text, damaged) = encoding.decode_without_bom_handling(bytes);
    if text.contains('\r') {
        // A file that was converted twice has "\r\r\n".
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if let Some(at) = text.find('\0') {
        let cause = "this is not text in a known encoding, nor an .xlsx workbook";
        return Err(Fault::at(line_of(&text, at), cause));
    }
    if damaged {
        let line = line_of(&text, text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
        let cause = format!("this is not valid {}; see --encoding", encoding.name());
        return Err(Fault::at(line, cause));
    }
    let note = "The file is not Unicode, and was read as Windows-1252. \
        If names look wrong, give --encoding.";
    Ok(Decoded { text, note: known.is_none().then(|| note.to_owned()) })
}

fn recognise(bytes: &[u8]) -> Option<&'static Encoding> {
    // Every layout is mostly digits and punctuation, whose other byte in UTF-16 is zero.
    let head = &bytes[..bytes.len().min(1024)];
    let zeros = |from: usize| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if even.max(odd) <= head.len() / 8 => is_utf8(bytes).then_some(UTF_8),
        (even, odd) => Some(if even > odd { UTF_16BE } else { UTF_16LE }),
    }
}

/// Also if a stray byte has got among its accents, which a code page would garble.
fn is_utf8(bytes: &[u8]) -> bool {
    let balance = |chunk: std::str::Utf8Chunk| {
        let accents = chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        accents as isize - 2 * chunk.invalid().len() as isize
    };
    str::from_utf8(bytes).is_ok() || bytes.utf8_chunks().map(balance).sum::<isize>() > 0
}

/// Refuses a table or a benchmark file with too many lines, before each takes memory.
pub(super) fn allow_lines(text: &str) -> Result<(), Fault> {
    allow("lines", &[line_of(text, text.trim_end().len())], MAX_LINES).map(drop)
}

fn line_of(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count()
}

/// Finds the lines of slices of one text. Asked in the text's order, it reads the text once.
pub(super) struct Lines<'t> {
    text: &'t str,
    offset: usize,
    line: usize,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    /// The line on which `part` begins; 0 if it is not a slice of the text.
    pub fn of(&mut self, part: &str) -> usize {
        let offset = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        if offset > self.text.len() {
            return 0;
        }
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        self.line += line_of(&self.text[self.offset..], offset - self.offset) - 1;
        self.offset = offset;
        self.line
    }
}
