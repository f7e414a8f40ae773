//! The result of a search, owned.

use std::collections::HashMap;

use super::prelude::*;
use super::spec::{Job, KeptSetupSpec, OperationSpec};
use super::{Clock, Fault, Model, Spec};
use crate::error::Error;
use crate::options::Options;
use crate::problem::{
    Cost, Kind, Lot, NO_MACHINE, Objective, Operation, PlanCost, SetupState, Time, UNSPECIFIED,
    Work,
};
use crate::search::Stop;
use crate::solver::Solver;

/// What a search found. The fields are those of the JSON result.
#[derive(Clone, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Outcome {
    /// A file from elsewhere may leave it out.
    pub kind: Option<Kind>,
    pub method: String,
    pub seed: u64,
    pub work: Work,
    pub evaluations: u64,
    pub stop: String,
    pub objectives: Vec<Objective>,
    /// One for each objective, or none.
    pub bounds: Vec<Cost>,
    /// The non-dominated points that a full front dropped.
    pub dropped: u64,
    pub clock: Clock,
    /// The guesses with which the problem was read.
    pub warnings: Vec<String>,
    /// When it was replanned, or 0, and the setups that were kept then.
    pub now: Time,
    pub kept_setups: Vec<KeptSetupSpec>,
    /// The names behind the solutions' job numbers. Fresh from a solver, they are the model's.
    pub jobs: Vec<String>,
    /// The same for machines.
    pub machines: Vec<String>,
    pub solutions: Vec<Solution>,
    /// How the search went. It is not stored in the JSON result.
    pub trace: Vec<Sample>,
}

/// A point of the front, and a way to reach it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solution {
    /// One for each objective.
    pub values: Vec<Cost>,
    /// Flow and no-wait shops: the order of the jobs.
    pub sequence: Vec<u32>,
    /// Further sequences with the same values.
    pub equivalents: Vec<Vec<u32>>,
    /// The schedule, in every kind but lot sizing.
    pub operations: Vec<Operation>,
    /// For each row, or empty: the place of its mode if the operation lists `modes`, and else [`UNSPECIFIED`].
    pub modes: Vec<u32>,
    /// For each row, or empty: when the job leaves its machine.
    pub leave_times: Vec<Time>,
    /// Lot sizing only.
    pub plan: Option<Plan>,
}

/// A lot-sizing solution.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// What is made.
    pub lots: Vec<Lot>,
    /// Each machine, and what it is set up for at the end of each period.
    pub setups: Vec<(u32, Vec<SetupState>)>,
    /// Each job, operation, and its stock at the end of each period. It is not read from a file.
    pub stock: Vec<(u32, u32, Vec<i64>)>,
    /// The parts of the cost. They are not read from a file.
    pub cost: PlanCost,
}

/// Where a search stood at one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// The work done.
    pub work: Work,
    /// The time since the search began.
    pub seconds: f64,
    /// The size of the front.
    pub points: usize,
    /// The least value of each objective over the front.
    pub best: Vec<Cost>,
}

impl Sample {
    /// Where `solver` stands now; `None` before its first solution.
    pub fn of(solver: &Solver, seconds: f64) -> Option<Self> {
        let progress = solver.progress();
        let points = || (0..progress.solutions).filter_map(|number| solver.values(number).ok());
        let least = |at: usize| points().map(|values| values[at]).min();
        let best = (0..solver.objectives().len()).map(least).collect::<Option<_>>()?;
        Some(Self { work: progress.work, seconds, points: progress.solutions, best })
    }
}

impl Solution {
    /// For each row, the mode that it states if its operation lists `modes`; empty if no operation does.
    pub(super) fn listed_modes(&self, spec: &Spec) -> Vec<u32> {
        let mode = |(at, row): (usize, &Operation)| {
            let operation = spec.jobs.get(row.job as usize)?.operations.get(row.index as usize)?;
            self.modes.get(at).copied().filter(|_| operation.lists_modes())
        };
        let count = if spec.operations().any(OperationSpec::lists_modes) {
            self.operations.len()
        } else {
            0
        };
        self.operations[..count]
            .iter()
            .enumerate()
            .map(|row| mode(row).unwrap_or(UNSPECIFIED))
            .collect()
    }
}

impl Plan {
    /// The setup states as the kernel takes them, `[machines][periods]`, cut or padded to fit.
    pub(super) fn states(&self, spec: &Spec) -> Vec<SetupState> {
        let mut table = vec![SetupState::NONE; spec.machines.len() * spec.periods];
        for (machine, states) in &self.setups {
            let row = table.chunks_mut(spec.periods.max(1)).nth(*machine as usize);
            row.into_iter().flatten().zip(states).for_each(|(cell, &state)| *cell = state);
        }
        table
    }
}

impl Outcome {
    /// Reads every solution from `solver`, and passes each through the plain checker.
    pub fn read(
        solver: &mut Solver,
        model: &Model,
        options: &Options,
        stop: Stop,
    ) -> Result<Self, Fault> {
        let progress = solver.progress();
        let solutions = (0..progress.solutions).map(|number| read_solution(solver, model, number));
        let mut outcome = Self {
            now: model.replanned_at,
            kept_setups: model.kept_setups.clone(),
            solutions: solutions.collect::<Result<_, _>>()?,
            kind: Some(model.kind),
            method: options.method.name().to_owned(),
            seed: options.seed,
            work: progress.work,
            evaluations: progress.evaluations,
            stop: stop.name().to_owned(),
            objectives: solver.objectives().to_vec(),
            bounds: solver.bounds().to_vec(),
            dropped: progress.dropped,
            clock: model.clock.clone(),
            warnings: model.warnings.clone(),
            jobs: model.jobs.iter().map(|job| job.name.clone()).collect(),
            machines: model.machines.iter().map(|machine| machine.name.clone()).collect(),
            trace: Vec::new(),
        };
        let defect = |rule| format!("a defect in shoptune: its checker refused the result: {rule}");
        outcome.check(model).map_err(|rule| Fault::new(defect(rule)))?;
        for row in outcome.solutions.iter_mut().flat_map(|it| &mut it.operations) {
            if let Some(setup) =
                model.jobs[row.job as usize].operations[row.index as usize].extras().fixed_setup
            {
                [row.setup_start, row.setup_end] = setup;
            }
        }
        Ok(outcome)
    }

    /// The same result with the job and machine numbers of `spec`. Names that `spec` lacks are
    /// numbered after its own.
    pub fn renumbered(mut self, spec: &Spec) -> Self {
        let jobs = renumber(&mut self.jobs, spec.jobs.iter().map(|job| &job.name));
        let machines = renumber(&mut self.machines, spec.machines.iter().map(|it| &it.name));
        let job = |number: &mut u32| *number = jobs[*number as usize];
        let machine = |number: &mut u32| {
            *number = machines.get(*number as usize).copied().unwrap_or(NO_MACHINE)
        };
        self.kept_setups.iter_mut().for_each(|it| machine(&mut it.machine));
        for solution in &mut self.solutions {
            solution.sequence.iter_mut().for_each(job);
            solution.equivalents.iter_mut().flatten().for_each(job);
            for row in &mut solution.operations {
                job(&mut row.job);
                machine(&mut row.machine);
            }
            let Some(plan) = &mut solution.plan else { continue };
            for lot in &mut plan.lots {
                job(&mut lot.job);
                machine(&mut lot.machine);
            }
            for (number, states) in &mut plan.setups {
                machine(number);
                states.iter_mut().filter(|it| !it.is_none()).for_each(|it| job(&mut it.job));
            }
            plan.stock.iter_mut().for_each(|(number, ..)| job(number));
        }
        self
    }
}

/// Makes `names` begin with `first`, and returns the new place of each old one.
fn renumber<'n>(names: &mut Vec<String>, first: impl Iterator<Item = &'n String>) -> Vec<u32> {
    let old = std::mem::replace(names, first.cloned().collect());
    let places: HashMap<String, u32> = names.iter().cloned().zip(0..).collect();
    let place = |name: String| {
        places.get(&name).copied().unwrap_or_else(|| {
            names.push(name);
            names.len() as u32 - 1
        })
    };
    old.into_iter().map(place).collect()
}

fn read_solution(solver: &mut Solver, model: &Model, number: usize) -> Result<Solution, Error> {
    let mut solution = Solution { values: solver.values(number)?.to_vec(), ..Solution::default() };
    if model.kind == Kind::LotSizing {
        return Ok(Solution { plan: Some(read_plan(solver, model, number)?), ..solution });
    }
    if model.kind.is_sequence() {
        let mut jobs = vec![0; model.jobs.len()];
        solution.sequence = solver.sequence(number, 0, &mut jobs)?.to_vec();
        for variant in 1..=solver.equivalents(number)? {
            solution.equivalents.push(solver.sequence(number, variant, &mut jobs)?.to_vec());
        }
    }
    solution.operations = vec![Operation::default(); solver.operation_count()];
    solver.operations(number, &mut solution.operations)?;
    if model.operations().any(OperationSpec::lists_modes) {
        solution.modes = solver.modes(number, &mut vec![0; solution.operations.len()])?.to_vec();
        solution.modes = solution.listed_modes(model);
    }
    if model.machines.iter().any(|machine| machine.buffer.is_some()) {
        solution.leave_times =
            solver.leave_times(number, &mut vec![0; solution.operations.len()])?.to_vec();
    }
    Ok(solution)
}

fn read_plan(solver: &mut Solver, model: &Model, number: usize) -> Result<Plan, Error> {
    let indices =
        |(job, own): (u32, &Job)| (0..own.operations.len() as u32).map(move |index| (job, index));
    let items = || (0..).zip(&model.jobs).flat_map(indices);
    let mut lots = vec![Lot::default(); solver.lot_count(number)?];
    let mut states = vec![SetupState::NONE; model.machines.len() * model.periods];
    let mut stock = vec![0; items().count() * model.periods];
    solver.lots(number, &mut lots)?;
    solver.setup_states(number, &mut states)?;
    solver.stock(number, &mut stock)?;
    let levels = items().zip(stock.chunks(model.periods));
    Ok(Plan {
        lots,
        setups: (0..).zip(states.chunks(model.periods).map(<[_]>::to_vec)).collect(),
        stock: levels.map(|((job, index), levels)| (job, index, levels.to_vec())).collect(),
        cost: solver.plan_cost(number)?,
    })
}
