//! Rows that are not data: titles, rules, totals and their like.

use super::account::{chosen, flag};
use super::choices::RowUse;
use super::columns::{Table, filled};
use super::names::stem;
use super::number::ExactNumber;
use super::role::Role;
use super::sheet::{Cell, Row};
use super::value::{Meaning, Value, meaning};
use super::words::Sense;
use super::words::Word::*;
use crate::io::Reading;
use crate::io::prelude::*;

/// What a row's label makes of it.
#[derive(Clone, Copy, PartialEq)]
enum RowSort {
    Data,
    Summary,
    /// It seems to be no job, but what it says could matter.
    Doubtful,
    Counts,
}

fn sort_of(label: &str) -> RowSort {
    const ASIDE: &[super::words::Word] = &[
        Time, Run, Job, Order, Machine, Centre, Resource, Per, Quantity, Piece, Operation, Product,
    ];
    let sense = Sense::of(label);
    match sense.number {
        None if sense.is(&[Total, Statistic], &[ASIDE]) => RowSort::Summary,
        None if sense.is(&[Machine, Count], &[&[Centre, Resource, Release, Quantity]])
            && !sense.is_timed() =>
        {
            RowSort::Counts
        }
        None if sense.is(&[Capacity, Setup, Release, Shift], &[ASIDE, &[Total, Machine]]) => {
            RowSort::Doubtful
        }
        _ if sense.has(Total) => RowSort::Doubtful,
        _ => RowSort::Data,
    }
}

/// A cell's number, whatever its unit, to tell sums by.
pub(super) fn amount(cell: &Cell) -> Option<ExactNumber> {
    match meaning(&cell.text)? {
        Meaning::Amount(
            [Some(Value::Number(number, _) | Value::Hours(number)), _]
            | [None, Some(Value::Number(number, _))],
        ) => Some(number),
        _ => None,
    }
}

impl<'s> Table<'s> {
    /// Drops comments, rules, repeats of the `header`, and the rows that the user names. `titles` lie above it.
    pub(super) fn drop_decoration(
        &mut self,
        (titles, header): (&[Row], &[Row]),
        reading: &Reading,
    ) {
        let is_ignored = |row: &Row| {
            row.0
                .iter()
                .take(3)
                .any(|cell| chosen(&reading.choices.row, &cell.text) == Some(RowUse::Ignore))
        };
        self.rows.retain(|row| {
            let (first, texts) = (&row.0[0].text, || row.0.iter().map(|cell| &cell.text));
            let is_comment =
                row.0.len() == 1 && (first.starts_with('#') || first.starts_with("```"));
            let is_rule = texts().all(|text| text.chars().all(|c| "-=:".contains(c)));
            let repeats = header.iter().any(|it| texts().eq(it.0.iter().map(|cell| &cell.text)));
            !(is_comment || is_rule || repeats || is_ignored(row))
        });
        let has_data =
            |row: &&Row| row.0.iter().filter_map(amount).count() >= 2 && !is_ignored(row);
        if let Some(cell) = titles.iter().find(has_data).map(|row| &row.0[0]) {
            let cause = format!(
                "is above the header, and its row is not read; {} confirms that",
                flag("row", &cell.text, "ignore")
            );
            self.account.warn(self.sheet.cell_fault(cell, cause));
        }
        // Two quotes that were each meant as text make one cell of all the rows between them.
        let Some(separator) = self.sheet.separator else { return };
        let holds_rows = |cell: &&Cell| {
            cell.text
                .lines()
                .skip(1)
                .any(|line| line.matches(separator).count() + 1 >= header[0].0.len().max(3))
        };
        if let Some(cell) = self.rows.iter().flat_map(|row| row.0).find(holds_rows) {
            self.account.question_cell(
                "quotes",
                self.sheet,
                cell,
                "seems to hold further rows between its quotes, but is read as one cell",
            );
        }
    }

    /// Drops totals and other rows that are no work, and keeps the one that counts machines.
    pub(super) fn drop_summaries(&mut self, reading: &Reading) {
        let names = self.column(Role::Job).or(self.column(Role::Machine)).map(|it| it.place);
        let (by_operation, is_work) = (
            self.has_operations() || self.has_choice_columns(),
            self.has(Role::Job) || self.has(Role::Times),
        );
        let (mut lines, mut doubts, mut statistics, mut kept) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::<Row>::new());
        let (mut latest, mut group, mut counts) = (("", RowSort::Data), 0, None);
        for &row in &self.rows {
            let label = names.and_then(|place| row.get(place)).unwrap_or(&row.0[0]);
            if latest.0 != &*label.text {
                latest = (&label.text, sort_of(&label.text));
            }
            let is_bare = || {
                [Role::Machine, Role::Step]
                    .iter()
                    .filter_map(|&role| self.column(role))
                    .all(|it| filled(row, it).is_none())
            };
            let is_nameless =
                names.is_some_and(|place| row.get(place).is_none()) && is_work && is_bare();
            let is_last = self.rows.last().is_some_and(|last| last.line() == row.line());
            let is_sum = || self.is_sum(row, &kept[group..]) || is_last && self.is_sum(row, &kept);
            let is_unlike = || {
                kept.iter().take(20).filter_map(|it| it.get(label.column)).all(|it| {
                    stem(&it.text) != stem(&label.text) && it.text.len() != label.text.len()
                })
            };
            let sort = match latest.1 {
                _ if chosen(&reading.choices.row, &label.text) == Some(RowUse::Job) => {
                    RowSort::Data
                }
                RowSort::Summary => RowSort::Summary,
                _ if !is_work
                    || by_operation
                        && !is_bare()
                        && !row.0.iter().take(4).any(|it| it.text.len() > 4 && is_total(it)) =>
                {
                    RowSort::Data
                }
                RowSort::Counts if !by_operation && counts.is_none() => RowSort::Counts,
                RowSort::Data if by_operation && row.0.iter().take(4).any(is_total) => {
                    RowSort::Summary
                }
                RowSort::Data if is_nameless => {
                    if is_sum() {
                        RowSort::Summary
                    } else if by_operation {
                        RowSort::Doubtful
                    } else {
                        RowSort::Data
                    }
                }
                RowSort::Data
                    if kept.len() >= 2 && (is_last || by_operation) && is_sum() && is_unlike() =>
                {
                    RowSort::Doubtful
                }
                RowSort::Data => RowSort::Data,
                _ if is_sum() => RowSort::Summary,
                _ => RowSort::Doubtful,
            };
            match sort {
                RowSort::Data => {
                    // Statistics belong at the end, so "Max" among the jobs may be a name.
                    doubts.append(&mut statistics);
                    kept.push(row);
                }
                RowSort::Summary => {
                    statistics.extend(
                        (!by_operation && is_work && Sense::of(&label.text).has(Statistic))
                            .then_some(label),
                    );
                    lines.push(row.line());
                }
                RowSort::Doubtful => doubts.push(label),
                RowSort::Counts => counts = Some(row),
            }
            // A subtotal covers the rows since the last, and no row is added up twice.
            group =
                if sort != RowSort::Data || by_operation && is_bare() { kept.len() } else { group };
        }
        (self.rows, self.counts) = (kept, counts);
        for cell in doubts {
            let [ignore, job] = ["ignore", "job"].map(|choice| flag("row", &cell.text, choice));
            self.account.warn(self.sheet.cell_fault(
                cell,
                format_args!("seems to be no job, and its row is left out; give {ignore} or {job}"),
            ));
        }
        let place = if self.sheet.is_transposed { "column" } else { "line" };
        self.account.notes.extend(counts.map(|row| {
            format!("  {place} {} says how many of each machine there are", row.line())
        }));
        self.account.notes.extend(lines.first().map(|line| match lines.len() {
            1 => format!("  {place} {line} is a total, and was left out"),
            count => format!("  {count} totals were left out, the first in {place} {line}"),
        }));
    }

    /// Whether each of the row's times is the sum of those of `others`.
    fn is_sum(&self, row: Row, others: &[Row]) -> bool {
        let columns = self.with(Role::Times).chain(self.with(Role::Duration));
        let mut own =
            columns.filter_map(|column| Some((column, amount(filled(row, column)?)?))).peekable();
        let sum = |column| {
            others
                .iter()
                .filter_map(|&it| amount(filled(it, column)?))
                .try_fold(ExactNumber::ZERO, ExactNumber::plus)
        };
        own.peek().is_some() && own.all(|(column, total)| sum(column) == Some(total))
    }
}

fn is_total(cell: &Cell) -> bool {
    super::words::Words::of(&cell.text).has(Total)
}
