//! Holding a whole result to its problem: the plain checker on each solution, then the front.

use super::fault::quoted;
use super::prelude::*;
use super::{Model, Outcome, Plan, Solution};
use crate::options::Options;
use crate::problem::{Cost, Kind, Operation};
use crate::solver::Solver;
use crate::verify::{self, RowDetails};

impl Outcome {
    /// The first rule broken, if there is one. The numbers must be the model's: see
    /// [`renumbered`](Self::renumbered).
    pub fn check(&self, model: &Model) -> Result<(), String> {
        let strangers = [
            ("job", self.jobs.get(model.jobs.len())),
            ("machine", self.machines.get(model.machines.len())),
        ];
        if let Some((noun, Some(name))) = strangers.iter().find(|(_, name)| name.is_some()) {
            return Err(format!("the problem has no {noun} {}", quoted(name)));
        }
        if let Some(other) = self.objectives.iter().find(|it| !it.suits(&model.problem())) {
            return Err(format!("{} is no objective of kind {}", other.name(), model.kind.name()));
        }
        for (number, solution) in (1..).zip(&self.solutions) {
            self.check_solution(model, solution)
                .map_err(|rule| format!("solution {number}: {rule}"))?;
        }
        self.check_front()
    }

    fn check_solution(&self, model: &Model, solution: &Solution) -> Result<(), String> {
        let values = match &solution.plan {
            Some(plan) => vec![plan_cost(model, plan)?],
            None if model.kind == Kind::LotSizing => return Err("it has no \"lots\"".to_owned()),
            None => {
                let Solution { sequence, operations: rows, .. } = solution;
                let mut scratch = vec![0; verify::scratch_length(&model.problem(), rows.len())];
                let details = RowDetails {
                    modes: &solution.listed_modes(model),
                    leave_times: &solution.leave_times,
                };
                let measures = verify::detailed_schedule(
                    &model.problem(),
                    sequence,
                    rows,
                    details,
                    &mut scratch,
                )
                .map_err(|error| model.describe(&error))?;
                self.objectives.iter().map(|&objective| measures.of(objective)).collect()
            }
        };
        if values != solution.values {
            return Err(format!("its values are {values:?}, not {:?}", solution.values));
        }
        if self.bounds.iter().zip(&values).any(|(bound, value)| bound > value) {
            return Err(format!("its values {values:?} beat the lower bounds {:?}", self.bounds));
        }
        let is_order = |jobs: &Vec<u32>| {
            let mut jobs = jobs.clone();
            jobs.sort_unstable();
            jobs.into_iter().eq(0..model.jobs.len() as u32)
        };
        match solution.equivalents.iter().position(|jobs| !is_order(jobs)) {
            Some(at) => Err(format!("equivalent {} does not hold each job once", at + 1)),
            None => Ok(()),
        }
    }

    /// Times each equivalent sequence, after [`check`](Self::check), and holds it to its point.
    pub fn check_equivalents(&self, model: &Model) -> Result<(), String> {
        if self.solutions.iter().all(|solution| solution.equivalents.is_empty()) {
            return Ok(());
        }
        let options = Options { compact: true, ..Options::default() };
        let mut buffer = model.workspace(&options).map_err(|fault| fault.to_string())?;
        let mut timed = |jobs: &[u32]| {
            let mut solver = Solver::new(&mut buffer, &model.problem(), &options)?;
            solver.warm_start_sequence(jobs)?;
            let mut rows = vec![Operation::default(); solver.operation_count()];
            solver.operations(0, &mut rows)?;
            Ok(rows)
        };
        for (number, solution) in (1..).zip(&self.solutions) {
            for (variant, jobs) in (1..).zip(&solution.equivalents) {
                let operations = timed(jobs).map_err(|error| model.describe(&error))?;
                let (values, sequence) = (solution.values.clone(), jobs.clone());
                let twin = Solution { values, sequence, operations, ..Solution::default() };
                self.check_solution(model, &twin)
                    .map_err(|rule| format!("solution {number}, equivalent {variant}: {rule}"))?;
            }
        }
        Ok(())
    }

    fn check_front(&self) -> Result<(), String> {
        let mut points: Vec<_> = self.solutions.iter().map(|solution| &solution.values).collect();
        // In this order, only an earlier point can dominate a later one.
        points.sort_unstable();
        for (at, point) in points.iter().enumerate() {
            let covers = |other: &&&Vec<Cost>| other.iter().zip(*point).all(|(a, b)| a <= b);
            if let Some(other) = points[..at].iter().find(covers) {
                return Err(format!("the point {point:?} is no better than {other:?} in anything"));
            }
        }
        Ok(())
    }
}

fn plan_cost(model: &Model, plan: &Plan) -> Result<Cost, String> {
    if let Some((machine, states)) = plan.setups.iter().find(|it| it.1.len() != model.periods) {
        let (name, count) = (&model.machines[*machine as usize].name, states.len());
        return Err(format!("setups: {name} has {count}, but there are {} periods", model.periods));
    }
    let problem = model.problem();
    let mut scratch = vec![0; verify::scratch_length(&problem, 0)];
    let cost = verify::plan(&problem, &plan.lots, &plan.states(model), &mut scratch);
    cost.map(|cost| cost.total()).map_err(|error| model.describe(&error))
}
