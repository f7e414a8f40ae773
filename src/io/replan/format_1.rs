//! The problem that `--from` and `--now` gave when format 1 was released: without kept setups or `planned`,
//! and blind to breakdowns. Results and checkpoints that users have stored belong to it, so this never changes.

use std::collections::BTreeSet;

use super::derived::PlanInForce;
use crate::io::fault::quoted;
use crate::io::prelude::*;
use crate::io::spec::{LinkSpec, WindowSpec};
use crate::io::{Fault, Model, Spec};
use crate::problem::{Kind, Link, NO_MACHINE, Operation, Started, Time, UNSPECIFIED};
use crate::verify;

impl Model {
    /// What `plan` began before `now` has started, unless the problem already says what became of it.
    pub fn replanned_as_in_format_1(self, now: Time, plan: &PlanInForce) -> Result<Self, Fault> {
        let mut spec = self.into_spec();
        spec.now = now;
        spec.take_started(plan)?;
        Self::new(spec)
    }
}

impl Spec {
    /// Takes as started what `solution` began before `now`, and says so in the notes.
    fn take_started(&mut self, plan: &PlanInForce) -> Result<(), Fault> {
        let mut rows = self.started_rows(plan)?;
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
                let (job, machine) = (
                    quoted(&self.jobs[job].name),
                    quoted(&plan.outcome.machines[machine as usize]),
                );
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
        self.note_history(plan, counts);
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
    fn started_rows(&self, plan: &PlanInForce) -> Result<Vec<(Operation, u32)>, Fault> {
        plan.check_clock(self)?;
        let ticks = |time: Time| plan.ticks(self, time, true);
        let modes =
            plan.solution.listed_modes(self).into_iter().chain(std::iter::repeat(UNSPECIFIED));
        let all = plan.solution.operations.iter().zip(modes);
        let is_early = |(row, _): &(&Operation, u32)| {
            plan.ticks(self, row.start, false).is_ok_and(|it| it < self.now)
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
