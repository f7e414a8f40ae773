//! A solution of any kind as bars on machines.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::io::prelude::*;
use crate::io::spec::OperationSpec;
use crate::io::{Model, Plan, Solution};
use crate::problem::{Change, Cost, Lot, Operation, UNSPECIFIED};

/// The length of a lot-sizing period on the time axis.
pub(super) const PERIOD: Cost = 100_000;

/// An operation or a lot.
#[derive(Clone, Copy)]
pub(super) struct Bar {
    pub job: usize,
    pub index: usize,
    /// Work without a machine lies in further rows after the machines', so that no two bars overlap.
    pub machine: usize,
    /// The place among its operation's modes, if it has one.
    pub mode: Option<usize>,
    pub setup_start: Cost,
    pub setup_end: Cost,
    pub start: Cost,
    pub end: Cost,
    /// Against the plan in force.
    pub change: Change,
    /// When the job leaves its machine.
    pub leave: Cost,
    /// Processing time, without the breaks in it.
    pub work: Cost,
    /// The units made, if this is a lot.
    pub quantity: Option<i64>,
}

impl Bar {
    pub fn has_setup(&self) -> bool {
        self.setup_end > self.setup_start
    }

    /// The units of a resource that it holds.
    pub fn need(&self, model: &Model, resource: usize) -> i32 {
        let needs = model.jobs[self.job].needs_of(self.index, self.mode);
        needs
            .iter()
            .find(|need| need.0 as usize == resource)
            .map_or(0, |need| need.1.on(self.machine as u32))
    }
}

/// The name of the rows for work without a machine.
pub(super) const NO_MACHINE_NAME: &str = "No machine";

/// The machines, and the further rows that `bars` take.
pub(super) fn row_count(model: &Model, bars: &[Bar]) -> usize {
    bars.last().map_or(0, |bar| bar.machine + 1).max(model.machines.len())
}

/// For each job, the place in `bars` of the one that ends last.
pub(super) fn last_bars(model: &Model, bars: &[Bar]) -> Vec<Option<usize>> {
    let mut last = vec![None::<usize>; model.jobs.len()];
    for (at, bar) in bars.iter().enumerate() {
        let is_later = |&other: &usize| (bars[other].end, bars[other].index) > (bar.end, bar.index);
        last[bar.job] = last[bar.job].filter(is_later).or(Some(at));
    }
    last
}

/// By machine, then by time.
pub(super) fn bars(model: &Model, solution: &Solution) -> Vec<Bar> {
    if let Some(plan) = &solution.plan {
        return lots(model, plan);
    }
    let (modes, changes) = (solution.listed_modes(model), solution.changes(model));
    let bar = |(at, row): (usize, &Operation)| {
        let operation = &model.jobs[row.job as usize].operations[row.index as usize];
        let elapsed = operation.started.map(|_| Cost::from(row.end) - Cost::from(row.start));
        let stated = modes.get(at).filter(|&&mode| mode != UNSPECIFIED).map(|&mode| mode as usize);
        let mode =
            stated.or_else(|| operation.on.iter().position(|mode| mode.machine == row.machine));
        Bar {
            job: row.job as usize,
            index: row.index as usize,
            machine: row.machine as usize,
            mode,
            setup_start: row.setup_start.into(),
            setup_end: row.setup_end.into(),
            start: row.start.into(),
            end: row.end.into(),
            change: changes.get(at).copied().unwrap_or(Change::Same),
            leave: solution.leave_times.get(at).copied().unwrap_or(row.end).into(),
            work: elapsed.or(mode.map(|mode| operation.on[mode].time.into())).unwrap_or(0),
            quantity: None,
        }
    };
    let mut bars: Vec<Bar> = solution.operations.iter().enumerate().map(bar).collect();
    bars.sort_by_key(|bar| (bar.machine, bar.start, bar.end));
    let first = bars.partition_point(|bar| bar.machine < model.machines.len());
    // Each takes the further row that has been free longest, or a new one.
    let mut rows = BinaryHeap::new();
    for bar in &mut bars[first..] {
        let is_free = rows.peek().is_some_and(|&Reverse((end, _))| end <= bar.start);
        let new = model.machines.len() + rows.len();
        bar.machine = is_free.then(|| rows.pop()).flatten().map_or(new, |Reverse((_, row))| row);
        rows.push(Reverse((bar.end, bar.machine)));
    }
    bars[first..].sort_by_key(|bar| bar.machine);
    bars
}

fn time_on(operation: &OperationSpec, machine: u32) -> Cost {
    operation.on.iter().find(|mode| mode.machine == machine).map_or(0, |mode| mode.time.into())
}

/// A lot is as wide as its share of the period's capacity. Of two in one period, the one that the
/// machine was already set up for comes first.
fn lots(model: &Model, plan: &Plan) -> Vec<Bar> {
    let (states, capacities) = (plan.states(model), model.problem().capacity);
    let cell = |lot: &Lot| lot.machine as usize * model.periods + lot.period as usize;
    let carried_over = |lot: &Lot| {
        let before = (lot.period > 0).then(|| states[cell(lot) - 1]);
        before.is_some_and(|state| (state.job, state.index) == (lot.job, lot.index))
    };
    let mut lots = plan.lots.clone();
    lots.sort_by_key(|lot| (cell(lot), !carried_over(lot)));
    let mut bars = Vec::new();
    for together in lots.chunk_by(|a, b| cell(a) == cell(b)) {
        let mut used = 0;
        for lot in together {
            let operation = &model.jobs[lot.job as usize].operations[lot.index as usize];
            let work = lot.quantity * time_on(operation, lot.machine);
            let capacity = Cost::from(capacities[cell(lot)]).max(1);
            let into = |used: Cost| used * PERIOD / capacity;
            let begin = Cost::from(lot.period) * PERIOD;
            let start = begin + into(used).min(PERIOD - 1);
            used += work;
            let end = start.max(begin + into(used));
            bars.push(Bar {
                job: lot.job as usize,
                index: lot.index as usize,
                machine: lot.machine as usize,
                setup_start: start,
                setup_end: start,
                start,
                end,
                leave: end,
                change: Change::Same,
                mode: None,
                work,
                quantity: Some(lot.quantity),
            });
        }
    }
    bars
}

/// The stretch of time that a chart shows. It begins at 0 unless that would leave much of it empty.
pub(super) fn extent(model: &Model, bars: &[Bar]) -> (Cost, Cost) {
    if model.periods > 0 {
        return (0, model.periods as Cost * PERIOD);
    }
    let begin = bars.iter().map(|bar| bar.setup_start).min().unwrap_or(0);
    let end = bars.iter().map(|bar| bar.end).fold(begin + 1, Cost::max);
    (if (0..end / 4).contains(&begin) { 0 } else { begin }, end)
}

/// How long after its due date each job ends; 0 if it is on time or has none.
pub(super) fn lateness(model: &Model, bars: &[Bar]) -> Vec<Cost> {
    let mut late = vec![0; model.jobs.len()];
    for bar in bars {
        if let Some(due) = model.jobs[bar.job].due {
            late[bar.job] = late[bar.job].max(bar.end - Cost::from(due));
        }
    }
    late
}
