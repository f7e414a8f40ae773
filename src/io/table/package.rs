//! A workbook's zip file, for what its parser does not offer: a limit on its size, and hidden rows and columns.

use std::borrow::Cow;
use std::io::{Cursor, Read, Write};
use std::ops::RangeInclusive;

use quick_xml::events::{BytesStart, Event};

use crate::io::Fault;
use crate::io::prelude::*;

/// The most XML that a workbook may unpack to: enough for two million cells and more.
const MAX_XML_BYTES: u64 = 128 << 20;

pub(super) struct Package {
    /// In the file's order.
    parts: Vec<PackagePart>,
    /// The writer asks for every formula to be worked out when the file is opened.
    pub asks_to_calculate: bool,
}

/// Each pass over a sheet takes time, so those that can find nothing are spared.
#[derive(Default)]
pub(super) struct PackagePart {
    pub start: u64,
    pub has_formulas: bool,
    pub has_merges: bool,
    /// Lines, from 1, and columns, from 0.
    pub hidden: [Vec<RangeInclusive<u32>>; 2],
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format!("this is not a readable .xlsx workbook: {cause}"))
}

/// The parser finds a workbook and its sheets by typed relationships. The simplest writers leave them out, so they are added.
pub(super) fn with_relationships(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    const NAMES: [&str; 2] = ["_rels/.rels", "xl/_rels/workbook.xml.rels"];
    const ROOT: &str = r#"<Relationships><Relationship Type="/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#;
    let (mut archive, mut links) =
        (zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, String::new());
    let is_read = archive
        .by_name(NAMES[1])
        .is_ok_and(|part| part.take(1 << 20).read_to_string(&mut links).is_ok());
    let is_typed = links.contains("Type=");
    if !is_read || is_typed && archive.index_for_name(NAMES[0]).is_some() {
        return Ok(bytes.into());
    } else if !is_typed {
        links =
            links.replace("<Relationship ", r#"<Relationship Type="/relationships/worksheet" "#);
    }
    let (mut copy, mut left) = (zip::ZipWriter::new(Cursor::new(Vec::new())), bytes.len() as u64);
    let replaced = NAMES.map(|name| archive.index_for_name(name));
    for number in (0..archive.len()).filter(|&it| !replaced.contains(&Some(it))) {
        let part = archive.by_index_raw(number).map_err(damaged)?;
        left =
            left.checked_sub(part.compressed_size()).ok_or_else(|| damaged("its parts overlap"))?;
        copy.raw_copy_file(part).map_err(damaged)?;
    }
    for (name, xml) in NAMES.into_iter().zip([ROOT, &links]) {
        copy.start_file(name, zip::write::SimpleFileOptions::default()).map_err(damaged)?;
        copy.write_all(xml.as_bytes())?;
    }
    Ok(copy.finish().map_err(damaged)?.into_inner().into())
}

impl Package {
    /// Unpacks every part once, within the limit.
    pub fn survey(bytes: &[u8]) -> Result<Self, Fault> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut left, mut package) =
            (MAX_XML_BYTES, Self { parts: vec![PackagePart::default()], asks_to_calculate: false });
        for number in 0..archive.len() {
            let mut part = archive.by_index(number).map_err(damaged)?;
            let (size, start) = (part.size(), part.header_start());
            let too_large = || {
                Fault::new(format!("the workbook unpacks to more than {} MiB", MAX_XML_BYTES >> 20))
            };
            left = left.checked_sub(size).ok_or_else(too_large)?;
            let mut content = Vec::new();
            // The library refuses a part that is larger than it says.
            part.read_to_end(&mut content).map_err(damaged)?;
            let has = |marks: &[&str]| {
                marks.iter().any(|mark| memchr::memmem::find(&content, mark.as_bytes()).is_some())
            };
            package.asks_to_calculate |= has(&["fullCalcOnLoad=\"1", "fullCalcOnLoad=\"true"]);
            package.parts.push(PackagePart {
                start,
                has_formulas: has(&["<f", ":f"]),
                has_merges: has(&["mergeCell"]),
                hidden: if has(&["hidden=\"1", "hidden=\"true", "hidden='"]) {
                    hidden(&content)
                } else {
                    Default::default()
                },
            });
        }
        package.parts.sort_by_key(|part| part.start);
        Ok(package)
    }

    /// The part in which a read that ended at `end` was.
    pub fn part_before(&self, end: u64) -> &PackagePart {
        &self.parts[self.parts.partition_point(|part| part.start < end).saturating_sub(1)]
    }
}

fn hidden(xml: &[u8]) -> [Vec<RangeInclusive<u32>>; 2] {
    let (mut reader, mut line, mut hidden) =
        (quick_xml::Reader::from_reader(xml), 0_u32, [Vec::new(), Vec::new()]);
    let value = |element: &BytesStart, name: &str| {
        Some(element.try_get_attribute(name).ok()??.value.into_owned())
    };
    let number =
        |element: &BytesStart, name| value(element, name)?.parse::<u32>().ok().filter(|&it| it > 0);
    loop {
        let element = match reader.read_event() {
            Ok(Event::Start(element) | Event::Empty(element)) => element,
            Ok(Event::Eof) | Err(_) => return hidden,
            Ok(_) => continue,
        };
        let is_hidden = || value(&element, "hidden").is_some_and(|it| it == "1" || it == "true");
        if element.local_name().as_ref() == "row" {
            line = number(&element, "r").unwrap_or(line.saturating_add(1));
            hidden[0].extend(is_hidden().then_some(line..=line));
        } else if element.local_name().as_ref() == "col" && is_hidden() {
            hidden[1].extend(
                number(&element, "min")
                    .zip(number(&element, "max"))
                    .map(|(min, max)| min - 1..=max - 1),
            );
        }
    }
}
