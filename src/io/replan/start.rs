//! Starting a search from earlier results.

use crate::error::ErrorKind;
use crate::io::prelude::*;
use crate::io::{Fault, Model, Outcome, Spec};
use crate::problem::Kind;
use crate::solver::Solver;

impl Outcome {
    /// This result, [renumbered](Self::renumbered), if it can be a start for `spec`.
    pub fn into_start_for(self, spec: &Spec) -> Result<Self, Fault> {
        let is_lots = spec.kind == Kind::LotSizing;
        let (own, count) = (self.jobs.len(), spec.jobs.len());
        let outcome = self.renumbered(spec);
        let cause = match &outcome.solutions[..] {
            [] => "it holds no solution",
            all if all.iter().any(|it| it.plan.is_some() != is_lots) => {
                "it is for another kind of problem"
            }
            _ if own > 0 && outcome.jobs.len() == count + own => {
                "it has none of this problem's jobs"
            }
            _ => return Ok(outcome),
        };
        Err(Fault::new(format!("cannot be started from: {cause}")))
    }

    /// Gives every solution to `solver` as a warm start, and returns a warning for each that it could
    /// not take. The numbers must be the model's.
    pub fn offer(&self, solver: &mut Solver, model: &Model) -> Result<Vec<String>, Fault> {
        let mut warnings = Vec::new();
        for (number, solution) in (1..).zip(&self.solutions) {
            let mut warn = |cause: &str| {
                warnings.push(format!("solution {number} is not used: {cause}"));
            };
            let results = if let Some(plan) = &solution.plan {
                if !solver.warm_start_plan(&plan.lots, &plan.states(model))? {
                    warn("its setups cannot meet this problem's demand");
                }
                vec![]
            } else if model.kind.is_sequence() && !solution.sequence.is_empty() {
                let sequences = [&solution.sequence].into_iter().chain(&solution.equivalents);
                let mut results: Vec<_> =
                    sequences.map(|jobs| solver.warm_start_sequence(jobs)).collect();
                // Where work may wait, a sequence does not say when it runs.
                results.extend(
                    solver
                        .state
                        .cx
                        .shop
                        .is_plant()
                        .then(|| solver.warm_start(&solution.operations)),
                );
                results
            } else {
                vec![
                    solver
                        .warm_start_with_modes(&solution.operations, &solution.listed_modes(model)),
                ]
            };
            match results.into_iter().find_map(Result::err) {
                Some(error) if error.kind() == ErrorKind::BrokenRule => {
                    warn(&model.describe(&error))
                }
                Some(error) => return Err(error.into()),
                None => {}
            }
        }
        Ok(warnings)
    }
}
