//! What a row says of an order as a whole: its dates, its weight, its family and its state.

use super::cells::{Interpreter, NORMAL_WEIGHT, priority, rank};
use super::columns::{Column, Table, filled};
use super::role::Role;
use super::sheet::{Cell, Row};
use super::words::Word;
use super::work::{OrderFacts, Quantity};
use crate::io::Fault;
use crate::io::prelude::*;
use crate::problem::Time;

/// How a column of priorities gives weights.
#[derive(Clone, Copy)]
enum Weighing {
    Numbers,
    Words,
    /// With the last rank.
    Ranks(i32),
}

type ReadMoment<'t> = (&'t Cell, Option<Time>);

/// The columns that describe an order.
pub(super) struct FactColumns<'t> {
    table: &'t Table<'t>,
    moments: [Option<&'t Column>; 3],
    latest: [std::cell::Cell<Option<ReadMoment<'t>>>; 3],
    weight: Option<(&'t Column, Weighing)>,
    pub family: Option<&'t Column>,
    product: Option<&'t Column>,
    quantity: Option<&'t Column>,
    status: Option<&'t Column>,
    aliases: Vec<&'t Column>,
    links: [Vec<&'t Column>; 2],
}

impl Table<'_> {
    /// The columns that could name a product, or its routing.
    pub(super) fn product_columns(&self) -> impl Iterator<Item = &Column> {
        let is_named =
            |it: &Column| !it.is_stated && self.vocabulary.rank(Role::Product, &it.sense).is_some();
        self.columns.iter().filter(move |it| it.role == Some(Role::Product) || is_named(it))
    }
}

impl<'t> FactColumns<'t> {
    pub fn of(table: &'t Table<'t>, cx: &mut Interpreter) -> Result<Self, Fault> {
        let weight = table.column(Role::Weight).or(table.column(Role::Rank));
        let is_alias = |it: &&Column| {
            it.role == Some(Role::Ignore)
                && (it.sense.has(Word::Id) || table.vocabulary.rank(Role::Job, &it.sense).is_some())
        };
        Ok(Self {
            table,
            moments: [Role::Release, Role::Due, Role::Deadline].map(|role| table.column(role)),
            latest: Default::default(),
            weight: weight
                .map(|column| weighing(table, column, cx).map(|it| (column, it)))
                .transpose()?,
            family: table.column(Role::Family),
            product: table.product_columns().next(),
            quantity: table.column(Role::Quantity),
            status: table.column(Role::Status),
            aliases: table.columns.iter().filter(is_alias).collect(),
            links: [Role::Predecessor, Role::Successor].map(|role| table.with(role).collect()),
        })
    }

    /// Takes what `row` says of the order called `name`. Its rows may repeat that, but not differ.
    pub fn read(
        &self,
        row: Row<'t>,
        name: &str,
        facts: &mut OrderFacts<'t>,
        cx: &mut Interpreter,
    ) -> Result<(), Fault> {
        let (table, [release, due, deadline]) = (self.table, self.moments);
        // The rows of an order mostly repeat its dates.
        let mut moment = |at: usize, column: Option<&Column>| {
            let cell = column.filter(|it| it.companion.is_none()).and_then(|it| row.get(it.place));
            match self.latest[at].get() {
                Some((before, ticks))
                    if cell.is_some_and(|it| {
                        it.text == before.text && it.is_typed == before.is_typed
                    }) =>
                {
                    Ok(ticks)
                }
                _ => table
                    .moment(row, column, cx)
                    .inspect(|&ticks| self.latest[at].set(cell.map(|it| (it, ticks)))),
            }
        };
        let values = [
            (&mut facts.release, release, moment(0, release)?),
            (&mut facts.due, due, moment(1, due)?),
            (&mut facts.deadline, deadline, moment(2, deadline)?),
            (&mut facts.weight, self.weight.map(|it| it.0), self.weight(row)?),
        ];
        for (known, column, given) in values {
            if let Some(column) =
                column.filter(|_| given.is_some_and(|given| *known.get_or_insert(given) != given))
            {
                let cause = format!(
                    "differs from an earlier row of job \"{name}\"; keep one of them, or give {}",
                    column.flag("ignore")
                );
                return Err(table
                    .sheet
                    .cell_fault(row.get(column.place).unwrap_or(&row.0[0]), cause));
            }
        }
        let text = |column: Option<&Column>| Some(&*row.get(column?.place)?.text);
        (facts.family, facts.product) =
            (facts.family.or(text(self.family)), facts.product.or(text(self.product)));
        facts.quantity = facts.quantity.or(self.quantity(row)?);
        Ok(())
    }

    /// The rest, from a row that stands for the whole order.
    pub fn read_whole(
        &self,
        row: Row<'t>,
        name: &str,
        facts: &mut OrderFacts<'t>,
        cx: &mut Interpreter,
    ) -> Result<(), Fault> {
        facts.status = self.status(row, cx).or(facts.status);
        let [before, after] = self.links(row);
        facts.predecessors.extend(before);
        facts.successors.extend(after);
        facts.aliases.extend(self.aliases(row));
        self.read(row, name, facts, cx)
    }

    pub fn quantity(&self, row: Row<'t>) -> Result<Option<Quantity<'t>>, Fault> {
        let given = self
            .table
            .number(row, self.quantity)?
            .zip(self.quantity)
            .zip(self.table.source(row, self.quantity));
        Ok(given.map(|((pieces, column), source)| Quantity { pieces, column, source }))
    }

    pub fn status(
        &self,
        row: Row<'t>,
        cx: &mut Interpreter,
    ) -> Option<(super::choices::WorkStatus, super::cells::Source<'t>)> {
        self.table.status(row, self.status, cx).zip(self.table.source(row, self.status))
    }

    /// The cells of predecessors, and of successors.
    pub fn links(&self, row: Row<'t>) -> [Vec<super::cells::Source<'t>>; 2] {
        self.links.each_ref().map(|columns| {
            columns.iter().filter_map(|it| self.table.source(row, Some(it))).collect()
        })
    }

    pub fn aliases(&self, row: Row<'t>) -> impl Iterator<Item = &'t str> {
        let has_links = self.links.iter().any(|it| !it.is_empty());
        self.aliases
            .iter()
            .filter(move |_| has_links)
            .filter_map(move |it| Some(&*filled(row, it)?.text))
    }

    /// The weight of an order that its table gives none.
    pub fn usual_weight(&self) -> Option<i32> {
        matches!(self.weight, Some((_, Weighing::Words))).then_some(NORMAL_WEIGHT)
    }

    fn weight(&self, row: Row) -> Result<Option<i32>, Fault> {
        let Some((column, weighing)) = self.weight else { return Ok(None) };
        Ok(match weighing {
            Weighing::Numbers => self.table.whole(row, Some(column))?,
            Weighing::Words => filled(row, column).and_then(|cell| priority(&cell.text)),
            Weighing::Ranks(last) => {
                rank_in(self.table, row, column)?.map(|rank| (last - rank).saturating_add(1))
            }
        })
    }
}

fn rank_in(table: &Table, row: Row, column: &Column) -> Result<Option<i32>, Fault> {
    filled(row, column)
        .and_then(|cell| rank(&cell.text))
        .map_or_else(|| table.whole(row, Some(column)), |rank| Ok(Some(rank)))
}

fn weighing(table: &Table, column: &Column, cx: &mut Interpreter) -> Result<Weighing, Fault> {
    let (label, mut cells) = (column.label(), table.cells(column));
    let Some(first) = cells.next() else { return Ok(Weighing::Numbers) };
    if table.cells(column).all(|cell| priority(&cell.text).is_some()) {
        cx.account
            .notes
            .push(format!("  {label} gives the weights: low 1, normal 2, high 4, urgent 8"));
        return Ok(Weighing::Words);
    } else if column.role == Some(Role::Rank) || rank(&first.text).is_some() {
        let last = table.rows.iter().try_fold(0, |last, &row| {
            rank_in(table, row, column).map(|it| last.max(it.unwrap_or(0)))
        })?;
        cx.account.notes.push(format!(
            "  {label} gives the weights: 1 for rank {last}, and one more for each rank before it"
        ));
        return Ok(Weighing::Ranks(last));
    } else if !column.is_stated
        && !column.sense.has(Word::Weight)
        && cells.any(|cell| cell.text != first.text)
    {
        let (weight, rank) = (column.flag("weight"), column.flag("rank"));
        cx.account.warn(table.sheet.fault(0, format_args!("column {label} is read as a weight, so a larger number counts more; give {weight}, or {rank} if 1 comes first")));
    }
    Ok(Weighing::Numbers)
}
