//! The work that the tables list, whatever their layout, before quantities and work centres are applied.

use super::cells::Source;
use super::choices::WorkStatus;
use super::columns::Column;
use super::names::Names;
use super::number::ExactNumber;
use crate::io::prelude::*;
use crate::problem::Time;

/// An order with its steps, or a product's routing.
#[derive(Clone, Default)]
pub(super) struct WorkOrder<'t> {
    pub name: String,
    pub line: usize,
    pub facts: OrderFacts<'t>,
    pub steps: Vec<WorkStep<'t>>,
    /// Its routing is its product's.
    pub is_joined: bool,
}

/// What is said of an order as a whole.
#[derive(Clone, Default)]
pub(super) struct OrderFacts<'t> {
    /// It may be before the origin.
    pub release: Option<Time>,
    pub due: Option<Time>,
    pub deadline: Option<Time>,
    pub weight: Option<i32>,
    pub family: Option<&'t str>,
    pub product: Option<&'t str>,
    pub quantity: Option<Quantity<'t>>,
    pub status: Option<(WorkStatus, Source<'t>)>,
    pub predecessors: Vec<Source<'t>>,
    pub successors: Vec<Source<'t>>,
    /// Its other names, such as a row's number.
    pub aliases: Vec<&'t str>,
}

#[derive(Clone, Copy)]
pub(super) struct Quantity<'t> {
    pub pieces: ExactNumber,
    pub column: &'t Column,
    pub source: Source<'t>,
}

#[derive(Clone, Default)]
pub(super) struct WorkStep<'t> {
    /// Its place in the order, which need not be the next number.
    pub rank: i128,
    /// What a predecessor may call it.
    pub labels: Vec<&'t str>,
    pub name: Option<&'t str>,
    /// The alternatives.
    pub ways: Vec<WorkMode<'t>>,
    /// In units: the least time after it, and before it.
    pub moves: [Option<(ExactNumber, Source<'t>)>; 2],
    pub family: Option<&'t str>,
    pub status: Option<(WorkStatus, Source<'t>)>,
    pub remaining: Option<ExactNumber>,
    pub predecessors: Vec<Source<'t>>,
    pub successors: Vec<Source<'t>>,
}

/// One row's way to do a step. Times are in units.
#[derive(Clone)]
pub(super) struct WorkMode<'t> {
    /// Any one of these does it. With none, it needs no machine.
    pub centres: Vec<u32>,
    pub run: ExactNumber,
    pub basis: Basis,
    pub setup: ExactNumber,
    pub quantity: Option<Quantity<'t>>,
    /// Any one of the operators, and all of the tools.
    pub operators: Vec<u32>,
    pub tools: Vec<u32>,
    /// The run time's cell.
    pub source: Source<'t>,
}

/// What a run time is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Basis {
    Order,
    Piece,
    /// Its heading does not say.
    Unsaid,
}

/// The orders or routings so far, by name.
#[derive(Default)]
pub(super) struct WorkList<'t> {
    pub names: Names,
    pub orders: Vec<WorkOrder<'t>>,
}
