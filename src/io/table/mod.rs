//! A planner's tables: CSV, TSV and `.xlsx`.
//!
//! A file becomes sheets of text; a sheet's header gives each column a role; the rows then fill a
//! [`SpecBuilder`], through a [`Scale`] that turns every time into whole ticks.

mod sheet;
mod value;
mod header;
mod delimited;
mod workbook;
mod scale;
mod columns;
mod names;
mod builder;
mod jobs;
mod machines;

pub use header::Role;
pub use value::{DateOrder, DecimalMark};

use self::builder::{Changeovers, SpecBuilder};
use self::columns::Table;
use self::header::mentions;
use self::machines::BREAK_WORDS;
use self::names::Names;
use self::scale::Scale;
use self::sheet::Sheet;
use super::fault::{quoted, unknown};
use super::prelude::*;
use super::spec::Machine;
use super::text::decode;
use super::{Fault, Reading, SideTable, Spec, Topic};
use crate::problem::Kind;

/// The tables of one problem.
struct Book<'s> {
    work: Table<'s>,
    /// Due dates and the like, beside a table of operations.
    attributes: Option<Table<'s>>,
    sides: Vec<(Topic, Table<'s>)>,
    unused: Vec<&'s Sheet>,
}

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub(super) fn read(bytes: &[u8], reading: &Reading) -> Result<Spec, Fault> {
    if reading.kind == Some(Kind::LotSizing) {
        return Err(Fault::new("a table cannot hold a lot-sizing problem; write it as JSON"));
    }
    let mut notes = Vec::new();
    let own = sheets(bytes, reading, &mut notes)?;
    let side = |side: &SideTable| {
        let mut sheets =
            sheets(&side.bytes, reading, &mut notes).map_err(|it| it.in_source(&side.file))?;
        let about = sheets.iter().position(|sheet| topic(sheet, reading) == Some(side.topic));
        let sheet = sheets.drain(..).nth(about.unwrap_or(0)).unwrap_or_default();
        Ok((side.topic, Sheet { file: Some(side.file.clone()), ..sheet }))
    };
    let sides: Vec<_> = reading.side_tables.iter().map(side).collect::<Result<_, Fault>>()?;
    let book = Book::new(&own, &sides, reading)?;

    let durations = [Role::Times, Role::Duration].into_iter().flat_map(|role| book.work.with(role));
    let mut scale = Scale::new(reading, durations.filter_map(|column| column.unit).next())?;
    let mut spec = book.spec(&mut scale, reading.shop_kind())?;
    if scale.refine()? {
        spec = book.spec(&mut scale, reading.shop_kind())?;
        notes.push(format!(
            "Times are scaled exactly, to {} ticks a unit.",
            scale.clock.ticks_per_unit
        ));
    }
    spec.clock = scale.clock;
    spec.notes.extend(scale.doubt);
    spec.notes.append(&mut notes);
    Ok(spec)
}

fn sheets(bytes: &[u8], reading: &Reading, notes: &mut Vec<String>) -> Result<Vec<Sheet>, Fault> {
    if is_workbook(bytes) {
        let mut sheets = workbook::read(bytes)?;
        sheets.retain(|sheet| !sheet.cells.is_empty());
        return Ok(sheets);
    }
    let decoded = decode(bytes, reading.encoding)?;
    notes.extend(decoded.note.filter(|note| !notes.contains(note)));
    Ok(vec![delimited::read(&decoded.text)?])
}

/// What a workbook's sheet is about, by its name or else its header; `None` if not about machines.
fn topic(sheet: &Sheet, reading: &Reading) -> Option<Topic> {
    let name = sheet.name.as_deref()?;
    let has = |vocabulary, roles: &[Role]| {
        Table::new(sheet, vocabulary, reading)
            .is_ok_and(|it| roles.iter().all(|&role| it.has(role)))
    };
    if mentions(name, "changeover changeovers setup setups rüstzeiten") {
        Some(Topic::Changeovers)
    } else if mentions(name, BREAK_WORDS) {
        Some(Topic::Breaks)
    } else if mentions(name, "downtime downtimes down maintenance outages") {
        Some(Topic::Downtime)
    } else if has(header::JOBS, &[Role::Job]) {
        None
    } else if has(header::CHANGEOVERS, &[Role::From, Role::To, Role::Duration]) {
        Some(Topic::Changeovers)
    } else {
        has(header::WINDOWS, &[Role::Machine, Role::From, Role::To]).then_some(Topic::Downtime)
    }
}

impl<'s> Book<'s> {
    fn new(
        own: &'s [Sheet],
        sides: &'s [(Topic, Sheet)],
        reading: &Reading,
    ) -> Result<Self, Fault> {
        let topics =
            own.iter().map(|sheet| (topic(sheet, reading).filter(|_| own.len() > 1), sheet));
        let (about_machines, rest): (Vec<_>, Vec<_>) = topics.partition(|it| it.0.is_some());
        let mut unused: Vec<_> = rest.into_iter().map(|it| it.1).collect();
        let (work, attributes) = job_tables(&unused, reading)?;
        unused.retain(|&sheet| {
            !attributes.iter().chain([&work]).any(|it| std::ptr::eq(it.sheet, sheet))
        });

        let inner = about_machines.into_iter().filter_map(|(topic, sheet)| Some((topic?, sheet)));
        let side = |(topic, sheet): (Topic, &'s Sheet)| {
            let is_setups = topic == Topic::Changeovers;
            let vocabulary = if is_setups { header::CHANGEOVERS } else { header::WINDOWS };
            let mut table = Table::new(sheet, vocabulary, reading)?;
            if is_setups {
                table.settle_changeover_roles();
            }
            table.infer_conventions();
            Ok((topic, table))
        };
        let sides = inner.chain(sides.iter().map(|(topic, sheet)| (*topic, sheet)));
        let book = Self {
            work,
            attributes,
            sides: sides.map(side).collect::<Result<_, Fault>>()?,
            unused,
        };
        book.check_stated_columns(reading).map(|()| book)
    }

    fn check_stated_columns(&self, reading: &Reading) -> Result<(), Fault> {
        let tables =
            self.sides.iter().map(|side| &side.1).chain(&self.attributes).chain([&self.work]);
        let columns = || tables.clone().flat_map(|table| &table.columns);
        match reading.columns.iter().find(|(name, _)| !columns().any(|it| it.is_called(name))) {
            Some((name, _)) => {
                Err(Fault::new(unknown("--column", name, columns().map(|it| it.heading))))
            }
            None => Ok(()),
        }
    }

    fn spec(&self, scale: &mut Scale, kind: Option<Kind>) -> Result<Spec, Fault> {
        let mut builder = SpecBuilder {
            spec: Spec::new(kind.unwrap_or(Kind::FlowShop), 0),
            scale,
            jobs: Names::default(),
            machines: Names::default(),
            families: Names::default(),
            releases: Vec::new(),
            changeovers: Changeovers::new(),
        };
        if self.work.rows.is_empty() {
            return Err(self.work.fault("there are no rows under the header"));
        } else if self.work.has_operations() {
            self.work.describe("one row an operation", "", &mut builder.spec.notes);
            builder.read_operation_rows(&self.work)?;
        } else {
            self.work.describe("one row a job", "machines", &mut builder.spec.notes);
            builder.read_job_rows(&self.work, kind)?;
        }
        if let Some(attributes) = &self.attributes {
            attributes.describe("one row a job", "ignored", &mut builder.spec.notes);
            builder.read_job_attributes(attributes)?;
        }
        let machine = |name: &String| Machine { name: name.clone(), ..Machine::default() };
        builder.spec.machines = builder.machines.list.iter().map(machine).collect();
        builder.spec.families = builder.families.list.clone();
        for (topic, table) in &self.sides {
            table.describe(&format!("{topic:?}").to_lowercase(), "to", &mut builder.spec.notes);
            match topic {
                Topic::Changeovers => builder.read_changeovers(table)?,
                _ => builder.read_windows(table, *topic == Topic::Breaks)?,
            }
        }
        builder.add_setups()?;
        let mut spec = builder.spec;
        spec.notes.extend(builder.families.lookalikes("families"));
        if self.work.has_operations() {
            spec.notes.extend(builder.jobs.lookalikes("jobs"));
            spec.notes.extend(builder.machines.lookalikes("machines"));
            spec.settle_kind(kind);
        }
        let names = self.unused.iter().filter_map(|sheet| sheet.name.as_deref());
        spec.notes.extend(names.map(|name| format!("Sheet {} is not used.", quoted(name))));
        Ok(spec)
    }
}

/// Picks the table of the work, and one with further attributes of its jobs.
fn job_tables<'s>(
    sheets: &[&'s Sheet],
    reading: &Reading,
) -> Result<(Table<'s>, Option<Table<'s>>), Fault> {
    let read = |sheet: &&'s Sheet| {
        let mut table = Table::new(sheet, header::JOBS, reading)?;
        let names_jobs = table.has(Role::Job);
        table.settle_job_roles();
        table.infer_conventions();
        Ok::<_, Fault>((names_jobs, table))
    };
    let name = |sheet: &&'s Sheet| sheet.name.as_deref().unwrap_or("");
    if let Some(wanted) = &reading.instance {
        let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let sheet =
            sheets.iter().find(|sheet| name(sheet).eq_ignore_ascii_case(wanted)).or_else(numbered);
        let names = sheets.iter().map(name).filter(|name| !name.is_empty());
        return Ok((
            read(sheet.ok_or_else(|| Fault::new(unknown("sheet", wanted, names)))?)?.1,
            None,
        ));
    }
    let (mut tables, mut refusal) = (Vec::new(), None);
    for sheet in sheets {
        match read(sheet) {
            Ok(table) => tables.push(table),
            Err(fault) => _ = refusal.get_or_insert(fault),
        }
    }
    // Notes and cover pages have no column of jobs.
    let any_names_jobs = tables.iter().any(|table| table.0);
    let tables = tables.into_iter().filter(|table| table.0 == any_names_jobs).map(|table| table.1);
    let (mut work, mut attributes): (Vec<_>, Vec<_>) =
        tables.partition(|table| table.has_operations() || table.has(Role::Times));
    if work.len() > 1 {
        let names: Vec<_> = work.iter().map(|table| quoted(name(&table.sheet))).collect();
        let names = names.join(", ");
        return Err(Fault::new(format!(
            "the sheets {names} each list jobs; --instance NAME picks one"
        )));
    }
    let Some(work) = work.pop().or_else(|| attributes.pop().filter(|_| refusal.is_none())) else {
        return Err(refusal.unwrap_or(Fault::new("no sheet lists jobs")));
    };
    let has_attributes = |table: &Table| {
        [Role::Due, Role::Release, Role::Weight, Role::Family]
            .into_iter()
            .any(|role| table.has(role))
    };
    Ok((work, attributes.into_iter().find(|table| any_names_jobs && has_attributes(table))))
}
