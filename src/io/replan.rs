//! Starting from earlier results, whose jobs and machines are matched by name.

use std::collections::BTreeSet;

use super::fault::quoted;
use super::prelude::*;
use super::spec::{LinkSpec, WindowSpec};
use super::{Fault, Model, Outcome, Reading, Solution, Spec};
use crate::error::ErrorKind;
use crate::problem::{Cost, Kind, Link, NO_MACHINE, Operation, Started, Time, UNSPECIFIED};
use crate::solver::Solver;
use crate::verify;

impl Model {
    /// This problem at the moment `now`, as the user writes it. What solution `point` of `plan`
    /// began earlier has started, unless the problem already says what became of it.
    pub fn at(
        self,
        now: &str,
        reading: &Reading,
        plan: Option<(&Outcome, usize)>,
    ) -> Result<Self, Fault> {
        if self.kind == Kind::LotSizing {
            return Err(Fault::new("--now: lot sizing has periods, not moments"));
        }
        let mut spec = self.into_spec();
        spec.now = spec.clock.parse("--now", now, reading)?;
        if let Some((outcome, point)) = plan {
            let count = outcome.solutions.len();
            let missing =
                || Fault::new(format!("--from-point: the plan has the points 1 to {count}"));
            spec.take_started(outcome, outcome.solutions.get(point).ok_or_else(missing)?)?;
            if count > 1 {
                spec.notes.push(format!(
                    "That plan is point {} of {count}; see --from-point.",
                    point + 1
                ));
            }
        }
        Self::new(spec)
    }
}

impl Spec {
    /// Takes as started what `solution` began before `now`, and says so in the notes.
    fn take_started(&mut self, outcome: &Outcome, solution: &Solution) -> Result<(), Fault> {
        let mut rows = self.started_rows(outcome, solution)?;
        rows.sort_by_key(|(row, _)| (row.start, row.end));
        let mut stated = vec![Vec::new(); self.machines.len()];
        for started in self.operations().filter_map(|it| it.started) {
            stated
                .get_mut(started.machine as usize)
                .into_iter()
                .for_each(|list| list.push(started));
        }
        // An operation that overran holds up what was to follow it, on its machine and by its links.
        let (mut is_stopped, mut counts) = (vec![false; self.machines.len()], [0, 0]);
        for (Operation { job, index, machine, start, end, .. }, mode) in rows {
            let (job, index) = (job as usize, index as usize);
            let operation = self.jobs.get(job).and_then(|job| job.operations.get(index));
            if operation.is_none_or(|operation| operation.started.is_some()) {
                continue;
            }
            if machine != NO_MACHINE && machine as usize >= self.machines.len() {
                let (job, machine) =
                    (quoted(&self.jobs[job].name), quoted(&outcome.machines[machine as usize]));
                return Err(Fault::new(format!(
                    "--from: job {job} began on machine {machine}, which the problem lacks; \
                     keep the machine, and give it downtime"
                )));
            }
            let is_pending = |link: LinkSpec| {
                let before = self.jobs[link.job as usize].operations[link.index as usize].started;
                link.relation == Link::END_START && before.is_none_or(|it| it.end > start)
            };
            let mut is_held_up = self.all_links_into(job, index).any(is_pending);
            if let Some(is_stopped) = is_stopped.get_mut(machine as usize) {
                *is_stopped |= is_held_up
                    || stated[machine as usize].iter().any(|it| it.start < end && start < it.end);
                is_held_up = *is_stopped;
            }
            let operation = &mut self.jobs[job].operations[index];
            if !is_held_up {
                operation.started = Some(Started { begun: 1, machine, start, end });
                if operation.on.get(mode as usize).is_some_and(|it| it.machine == machine) {
                    operation.extras_mut().started_mode = Some(mode);
                }
            }
            counts[usize::from(is_held_up)] += 1;
        }
        let (now, [begun, held_up]) = (self.clock.moment(self.now.into()), counts);
        self.notes.push(format!("Operations that the earlier plan began before {now}: {begun}."));
        if held_up > 0 {
            self.notes
                .push(format!("Held up by what the problem says, and planned anew: {held_up}."));
        }
        Ok(())
    }

    /// Whether downtime or a started operation of the problem is in the way of `row`.
    fn obstructs(&self, row: &Operation) -> bool {
        let overlaps = |window: &WindowSpec| {
            let next = verify::occurrence(&window.on(row.machine), row.start.into());
            next.is_some_and(|next| next.start < row.end.into())
        };
        let job = self.jobs.get(row.job as usize);
        self.machines
            .get(row.machine as usize)
            .is_none_or(|machine| machine.down.iter().any(overlaps))
            || job.is_none_or(|job| job.operations.iter().any(|it| it.started.is_some()))
    }

    /// The rows that start before `now`, in this problem's ticks, with their listed modes.
    ///
    /// A no-wait job that has begun is bound to its later times, and their setups may be under way.
    /// So where there are setups, those rows have begun too, unless something now stands in their way.
    fn started_rows(
        &self,
        outcome: &Outcome,
        solution: &Solution,
    ) -> Result<Vec<(Operation, u32)>, Fault> {
        let (theirs, ours) = (outcome.clock, self.clock);
        let differs = |why: &str| Fault::new(format!("--from: the plan's times {why}"));
        if theirs.unit.zip(ours.unit).is_some_and(|(a, b)| a != b)
            || theirs.start.zip(ours.start).is_some_and(|(a, b)| a != b)
        {
            return Err(differs("count from another --start, or in another --unit"));
        }
        let [per_theirs, per_ours] = [theirs, ours].map(|clock| Cost::from(clock.ticks_per_unit));
        let ticks = |time: Time| {
            let scaled = Cost::from(time) * per_ours;
            let exact =
                (scaled % per_theirs == 0).then(|| Time::try_from(scaled / per_theirs).ok());
            exact.flatten().ok_or_else(|| differs("do not fit this problem's ticks"))
        };
        let modes = solution.listed_modes(self).into_iter().chain(std::iter::repeat(UNSPECIFIED));
        let all = solution.operations.iter().zip(modes);
        let is_early = |(row, _): &(&Operation, u32)| {
            Cost::from(row.start) * per_ours < Cost::from(self.now) * per_theirs
        };
        let rescaled = |(row, mode): (&Operation, u32)| {
            Ok((Operation { start: ticks(row.start)?, end: ticks(row.end)?, ..*row }, mode))
        };
        let early = all.clone().filter(is_early).map(rescaled);
        let mut rows = early.collect::<Result<Vec<_>, Fault>>()?;
        if self.kind == Kind::NoWait && self.machines.iter().any(|it| it.setup.is_some()) {
            let begun: BTreeSet<_> = rows.iter().map(|(row, _)| row.job).collect();
            let later = all.filter(|it| begun.contains(&it.0.job) && !is_early(it));
            let later = later.map(rescaled).collect::<Result<Vec<_>, Fault>>()?;
            if !later.iter().any(|(row, _)| self.obstructs(row)) {
                rows.extend(later);
            }
        }
        Ok(rows)
    }
}

impl Outcome {
    /// This result, [renumbered](Self::renumbered), if it can be a start for `spec`.
    pub fn as_start_for(self, spec: &Spec) -> Result<Self, Fault> {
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
                warnings.push(format!("--from: solution {number} is not used: {cause}"));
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
