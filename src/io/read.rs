//! From a path or bytes to a model, whatever the layout.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::prelude::*;
use super::text::decode;
use super::{Fault, Format, Model, Outcome, Reading, benchmark, json, table};

/// The largest problem file, and the longest stream.
const MAX_BYTES: u64 = 256 << 20;
/// The largest file of a result or a checkpoint. Those hold a schedule for each point of a front.
const MAX_STORED_BYTES: u64 = 16 << 30;

/// The bytes of a problem's file, or of standard input for `-`.
pub fn load(path: &Path) -> Result<Vec<u8>, Fault> {
    load_up_to(MAX_BYTES, path)
}

/// The same for a result or a checkpoint.
pub fn load_stored(path: &Path) -> Result<Vec<u8>, Fault> {
    load_up_to(MAX_STORED_BYTES, path)
}

fn load_up_to(limit: u64, path: &Path) -> Result<Vec<u8>, Fault> {
    let hold = |size: u64, limit: u64| match size <= limit {
        true => Ok(()),
        false => Err(io::Error::other(format!("the limit is {} MiB", limit >> 20))),
    };
    // A stream has the size 0.
    let read = |source: &mut dyn Read, size: u64| {
        hold(size, limit)?;
        let (mut bytes, most) = (Vec::new(), size.max(MAX_BYTES));
        bytes.try_reserve_exact(size as usize)?;
        source.take(most + 1).read_to_end(&mut bytes)?;
        hold(bytes.len() as u64, most).map(|()| bytes)
    };
    let bytes = if path == Path::new("-") {
        read(&mut io::stdin(), 0)
    } else {
        File::open(path).and_then(|file| read(&mut &file, file.metadata()?.len()))
    };
    bytes.map_err(|error| Fault::new(format!("cannot be read: {error}")).in_file(path))
}

/// Reads a problem in any layout and encoding.
pub fn read_problem(bytes: &[u8], reading: &Reading) -> Result<Model, Fault> {
    if table::is_workbook(bytes) {
        return table::read(bytes, reading);
    }
    let decoded = decode(bytes, reading.encoding)?;
    let text = &*decoded.text;
    let mut spec = match reading.format.or_else(|| recognise(text)) {
        _ if text.trim().is_empty() => return Err(Fault::new("the file is empty")),
        Some(Format::Table) => return table::read(bytes, reading),
        _ if !reading.side_tables.is_empty()
            || !reading.columns.is_empty()
            || reading.choices.are_for_tables() =>
        {
            let flags =
                "--column, --breaks and the other flags for columns, rows and further tables";
            return Err(Fault::new(format!("{flags} go with a table, and this is none")));
        }
        Some(Format::Json) if reading.instance.as_ref().is_some_and(|wanted| wanted != "1") => {
            return Err(Fault::new("--instance: a JSON file holds one problem"));
        }
        Some(Format::Json) => json::read_problem(text, reading.kind)?,
        _ => benchmark::read(text, reading)?,
    };
    spec.clock = spec.clock.restated(reading)?;
    spec.notes.extend(decoded.note);
    Model::new(spec)
}

/// `None` for a benchmark's layout, which its own reader tells from the others.
fn recognise(text: &str) -> Option<Format> {
    // A title may be in square brackets, too.
    let inside = text.trim_start().trim_start_matches(['[', ' ', '\t', '\n']);
    // With a comment above it, it is still JSON that the user wants to hear about.
    let opens = text.lines().take(5).any(|line| line.trim_start().starts_with('{'));
    if inside.starts_with(['{', ']']) || inside.is_empty() || opens && text.contains("\"kind\"") {
        Some(Format::Json)
    } else {
        (!benchmark::is_one(text)).then_some(Format::Table)
    }
}

/// [`read_problem`] on a file.
pub fn read_problem_file(path: &Path, reading: &Reading) -> Result<Model, Fault> {
    read_problem(&load(path)?, reading).map_err(|fault| fault.in_file(path))
}

/// [`json::read_result`] on a file.
pub fn read_result_file(path: &Path) -> Result<Outcome, Fault> {
    json::read_result(&load_stored(path)?).map_err(|fault| fault.in_file(path))
}
