//! A planner's tables: CSV, TSV and `.xlsx`.
//!
//! ```text
//! a file becomes sheets of text                                  delimited, workbook
//! each sheet gets a topic, and each of its columns a role        book, header, headings, layout
//! the rows of work become orders with steps                      routings, operations, orders
//! those become jobs, with the tables about the machines          jobs, links, changeovers, hours
//! ```
//!
//! Every sheet, column and row is understood, known to be harmless, or named in a warning. Times become whole ticks
//! through a [`Scale`], and the words of nine languages are in `words.txt`.

mod words;
mod choices;
mod sheet;
mod number;
mod date;
mod value;
mod account;
mod names;
mod role;
mod header;
mod delimited;
mod package;
mod workbook;
mod scale;
mod columns;
mod headings;
mod rows;
mod cells;
mod layout;
mod work;
mod facts;
mod centres;
mod steps;
mod routings;
mod operations;
mod orders;
mod jobs;
mod links;
mod changeovers;
mod calendar;
mod windows;
mod hours;
mod book;
mod problem;

pub use choices::{Choices, DateOrder, DecimalMark, Topic, named};
pub use role::Role;

use self::account::Account;
use self::book::{Book, may_bear_on_the_plan, may_list_work, named_topic};
use self::scale::Scale;
use self::sheet::Sheet;
use super::fault::quoted;
use super::prelude::*;
use super::text::decode;
use super::{Fault, Model, Reading, SideTable, Spec, Unit};
use crate::problem::Kind;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub(super) fn read(bytes: &[u8], reading: &Reading) -> Result<Model, Fault> {
    if reading.kind == Some(Kind::LotSizing) {
        return Err(Fault::new("a table cannot hold a lot-sizing problem; write it as JSON"));
    }
    let mut account = Account::accepting(&reading.choices.accept);
    let mut own = sheets(bytes, reading, &mut account)?;
    let is_alone = own.len() == 1;
    for sheet in own.iter_mut().filter(|sheet| may_list_work(sheet, is_alone, reading)) {
        turn_upright(sheet, reading, &mut account)?;
    }
    let side = |side: &SideTable| {
        let mut sheets =
            sheets(&side.bytes, reading, &mut account).map_err(|it| it.in_source(&side.file))?;
        let about = sheets.iter().position(|sheet| named_topic(sheet, reading) == Some(side.topic));
        if about.is_none() && sheets.len() > 1 {
            let (file, name) = (&side.file, sheets[0].name.as_deref().unwrap_or(""));
            account.question(name, || format!("{file}: only its first sheet is read"));
        }
        let sheet = sheets.drain(..).nth(about.unwrap_or(0)).unwrap_or_default();
        Ok((side.topic, Sheet { file: Some(side.file.clone()), ..sheet }))
    };
    let sides: Vec<_> = reading.side_tables.iter().map(side).collect::<Result<_, Fault>>()?;
    let mut book = Book::new(&own, &sides, reading)?;
    book.account.add(&account);

    let durations = [Role::Times, Role::Duration, Role::PieceTime]
        .into_iter()
        .flat_map(|role| book.work.with(role));
    let unit = durations.filter_map(|column| column.unit).next();
    rounded_if_need_be(&book, unit, reading).or_else(|refusal| {
        // The work's plain numbers may share the unit of its changeovers.
        let pairs = book.sides.iter().filter(|it| matches!(it.0, Topic::Changeovers | Topic::Transport));
        let shared = pairs.filter_map(|it| it.1.column(Role::Duration)?.unit).next();
        let Some(name) = shared.filter(|_| unit.or(reading.unit).is_none()).map(Unit::name) else { return Err(refusal) };
        book.account.warn(format_args!("numbers without a unit are read as {name}, like the changeovers; --unit {name} confirms that"));
        rounded_if_need_be(&book, shared, reading).or(Err(refusal))
    })
}

/// Exact ticks may be too short for the plan to fit.
fn rounded_if_need_be<'s>(
    book: &'s Book<'s>,
    unit: Option<Unit>,
    reading: &Reading,
) -> Result<Model, Fault> {
    let mut scale = Scale::new(reading, unit)?;
    let exact = scaled(book, &mut scale, reading).and_then(Model::new);
    let Some((step, text)) = scale.coarser_step().filter(|_| exact.is_err()) else { return exact };
    let rounded = scaled(book, &mut Scale::new(reading, unit)?.rounding_to(step), reading).and_then(|mut spec| {
        spec.warnings.push(format!("the times have too many decimals for so long a plan, and are rounded up to multiples of {text}; --round {text} confirms that"));
        Model::new(spec)
    });
    rounded.or(exact)
}

fn scaled<'s>(book: &'s Book<'s>, scale: &mut Scale, reading: &Reading) -> Result<Spec, Fault> {
    let mut spec = book.spec(scale, reading)?;
    while scale.refine()? {
        spec = book.spec(scale, reading)?;
    }
    spec.clock = scale.clock.clone();
    if let ticks @ 2.. = spec.clock.ticks_per_unit {
        spec.notes.push(format!("Times are scaled to {ticks} ticks a unit."));
    }
    Ok(spec)
}

fn sheets(bytes: &[u8], reading: &Reading, account: &mut Account) -> Result<Vec<Sheet>, Fault> {
    if is_workbook(bytes) {
        let (mut sheets, hidden) = workbook::read(bytes)?;
        sheets.retain(|sheet| !sheet.cells.is_empty());
        for name in hidden.iter().filter(|name| may_bear_on_the_plan(name)) {
            account.question(name, || format!("sheet {} is hidden, and is not read", quoted(name)));
        }
        let hidden: Vec<_> = hidden.iter().map(|name| quoted(name)).collect();
        account.notes.extend(
            (!hidden.is_empty())
                .then(|| format!("Hidden sheets are not read: {}.", account::some(&hidden))),
        );
        return Ok(sheets);
    }
    let decoded = decode(bytes, reading.encoding)?;
    account.notes.extend(decoded.note.filter(|note| !account.notes.contains(note)));
    Ok(vec![delimited::read(&decoded.text)?])
}

/// Exchanges the rows and columns of a sheet whose jobs run across it.
fn turn_upright(sheet: &mut Sheet, reading: &Reading, account: &mut Account) -> Result<(), Fault> {
    let Some((line, is_certain)) = header::across(sheet, reading.choices.jobs_in) else {
        return Ok(());
    };
    if !is_certain {
        account.warn(sheet.fault(0, "each column is taken as a job, and each row as a machine; give --jobs-in columns or --jobs-in rows"));
    }
    *sheet = sheet.transposed(line)?;
    Ok(())
}
