//! What replanning finds out: the arrays that it gives the problem, and what it keeps of the plan in force.

use bytemuck::{Pod, Zeroable};

use super::ids::IdIndex;
use super::input::{PlanEntry, Replanning};
use crate::arena::Arena;
use crate::error::{Error, Result};
use crate::problem::{
    Kind, NO_MACHINE, Operation, OperationId, PLANT, Planned, Problem, Reduction, Rule, Started,
    Time, UNSPECIFIED, Violation,
};

pub(super) const NONE: u32 = u32::MAX;
/// As a row's machine: one that the problem no longer has.
pub(super) const GONE: u32 = NO_MACHINE - 1;
/// A kept setup holds a resource that pauses in at most this many stretches. The last covers any further breaks.
pub(super) const SETUP_PARTS: usize = 4;

/// What a machine is set up for, other than by its last started operation.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct KeptSetup {
    /// [`UNSPECIFIED`] if there is none.
    pub family: u32,
    pub span: [Time; 2],
}

impl KeptSetup {
    pub(super) const NONE: Self = Self { family: UNSPECIFIED, span: [0; 2] };
}

/// A rule that was dropped.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct DroppedRule {
    pub rule: u32,
    pub operation: OperationId,
    pub other: OperationId,
    pub amount: Time,
}

/// The arrays that replace the problem's.
pub(super) struct DerivedArrays<'a> {
    pub started: &'a mut [Started],
    pub started_mode: &'a mut [u32],
    pub ready: &'a mut [Time],
    pub set_up_for: &'a mut [u32],
    pub reduced: &'a mut [Reduction],
}

pub(crate) struct Situation<'a> {
    pub now: Time,
    pub jobs: IdIndex<'a>,
    pub machines: IdIndex<'a>,
    /// The plan's operations that still exist, in its order and today's numbers, and the mode of each.
    /// Without a plant's rules the machine says which mode it is, and `modes` is empty.
    pub rows: &'a mut [Operation],
    pub modes: &'a mut [u32],
    /// By operation: its place in `rows`, or `NONE`.
    pub row_of: &'a mut [u32],
    /// In a no-wait shop, by operation: see [`fixed_setup`](Self::fixed_setup).
    pub(super) fixed_setups: &'a mut [[Time; 2]],
    /// For a plant's problem, by operation: see [`planned`](Self::planned).
    pub(super) planned: &'a [Planned],
    /// By machine.
    pub kept: &'a mut [KeptSetup],
    pub(super) dropped: &'a mut [DroppedRule],
    pub(super) dropped_count: usize,
    /// The operations that are taken as begun on the plan's word, and those that facts have held up.
    pub begun: usize,
    pub held_up: usize,
    /// Three for each operation, for comparing a new plan with the old.
    pub scratch: &'a mut [u32],
}

impl<'a> DerivedArrays<'a> {
    pub fn carve(problem: &Problem, arena: &mut Arena<'a>) -> Self {
        let (operations, plant) = (problem.operation_count(), problem.plant());
        let needs = plant.setup_needs.iter().filter(|&&units| units > 0).count();
        Self {
            started: arena.take(operations),
            started_mode: arena.take(if PLANT && problem.is(Kind::JobShop) {
                operations
            } else {
                0
            }),
            ready: arena.take(problem.machines),
            set_up_for: arena.take(problem.machines),
            reduced: arena.take(plant.reduced.len() + SETUP_PARTS * needs),
        }
    }
}

impl<'a> Situation<'a> {
    pub(super) fn carve(problem: &Problem, replanning: &Replanning, arena: &mut Arena<'a>) -> Self {
        let (operations, plant) = (problem.operation_count(), problem.plant());
        let rows = replanning.plan.len().min(operations);
        let has_deadlines = plant.deadline.len() + plant.operation_deadline.len() > 0;
        let each = usize::from(problem.is(Kind::NoWait))
            + usize::from(has_deadlines)
            + usize::from(!plant.pins.is_empty());
        let lags = plant.links.iter().filter(|link| link.has_max != 0).count();
        Self {
            now: replanning.now,
            jobs: IdIndex::carve(problem.jobs, replanning.job_ids, arena),
            machines: IdIndex::carve(problem.machines, replanning.machine_ids, arena),
            rows: arena.take(rows),
            modes: arena.take(if PLANT { rows } else { 0 }),
            row_of: arena.take(operations),
            fixed_setups: arena.take(if problem.is(Kind::NoWait) { operations } else { 0 }),
            planned: &[],
            kept: arena.take(problem.machines),
            dropped: arena.take(each * operations + lags),
            dropped_count: 0,
            begun: 0,
            held_up: 0,
            scratch: arena.table(operations, 3),
        }
    }

    /// The operation of a job's id and an index, if the problem has it.
    pub(super) fn operation(&self, problem: &Problem, job: u32, index: u32) -> Option<OperationId> {
        problem.operation_of_row(self.jobs.number(job)?, index)
    }

    pub(super) fn machine(&self, id: u32) -> u32 {
        if id == NO_MACHINE { id } else { self.machines.number(id).unwrap_or(GONE) }
    }

    /// Fills the rows, and `planned`.
    pub(super) fn match_plan(
        &mut self,
        problem: &Problem,
        plan: &[PlanEntry],
        planned: &'a mut [Planned],
    ) -> Result {
        self.row_of.fill(NONE);
        let mut count = 0;
        for (number, entry) in plan.iter().enumerate() {
            let PlanEntry { index, mode, setup_start, setup_end, start, end, .. } = *entry;
            if setup_start < 0 || ![setup_start, setup_end, start, end].is_sorted() {
                let error = Error::argument(
                    "plan",
                    "the times of entry {value} are negative or out of order",
                );
                return Err(error.with_numbers(number as i64, 0));
            }
            let operation = self
                .operation(problem, entry.job, index)
                .filter(|_| entry.state != PlanEntry::KEPT_SETUP);
            let Some(operation) = operation else { continue };
            let (job, machine) = (problem.job(operation).0.into(), self.machine(entry.machine));
            if core::mem::replace(&mut self.row_of[operation], count as u32) != NONE {
                return Err(Error::argument("plan", "has {job}, {operation} twice")
                    .at_operation(job as usize, index as usize));
            }
            self.rows[count] =
                Operation { job, index, machine, setup_start, setup_end, start, end };
            if PLANT {
                (self.modes[count], planned[operation]) = (mode, self.planned(operation));
            }
            count += 1;
        }
        (self.rows, self.modes) = (
            &mut core::mem::take(&mut self.rows)[..count],
            &mut core::mem::take(&mut self.modes)[..if PLANT { count } else { 0 }],
        );
        self.planned = planned;
        Ok(())
    }

    pub(super) fn row(&self, operation: OperationId) -> Option<&Operation> {
        self.rows.get(self.row_of[operation] as usize)
    }

    /// Where the plan in force has the operation.
    pub fn planned(&self, operation: OperationId) -> Planned {
        self.row(operation).map_or(Planned::default(), |&Operation { machine, start, .. }| {
            Planned {
                is_planned: 1,
                machine: if machine == GONE { NO_MACHINE } else { machine },
                start,
            }
        })
    }

    /// The setup of an operation that is fixed at `start`, but has not started yet. It is as planned, unless not to
    /// wait has moved it.
    pub fn fixed_setup(&self, operation: OperationId, start: Time) -> [Time; 2] {
        let planned = self.row(operation).filter(|row| row.start == start);
        let planned = planned.map_or([0; 2], |row| [row.setup_start, row.setup_end]);
        self.fixed_setups.get(operation.index()).copied().unwrap_or(planned)
    }

    pub(super) fn drop_rule(
        &mut self,
        rule: Rule,
        [operation, other]: [OperationId; 2],
        amount: Time,
    ) {
        self.dropped[self.dropped_count] =
            DroppedRule { rule: rule as u32, operation, other, amount };
        self.dropped_count += 1;
    }

    /// The rules that the facts have made impossible, each with the least by which it would be broken.
    pub fn dropped(&self, problem: &Problem) -> impl ExactSizeIterator<Item = Violation> {
        self.dropped[..self.dropped_count].iter().map(
            |&DroppedRule { rule, operation, other, amount }| {
                let rule = Rule::ALL[rule as usize];
                problem.violation(
                    rule,
                    operation,
                    NO_MACHINE,
                    (rule == Rule::MaxLag).then_some(other),
                    amount.into(),
                )
            },
        )
    }
}
