//! Replanning from an earlier result: the kernel's findings, put back into the problem's description.

use crate::error::ErrorKind;
use crate::io::prelude::*;
use crate::io::spec::{KeptSetupSpec, WindowSpec};
use crate::io::{Clock, Fault, Model, Outcome, Reading, Solution, Spec};
use crate::problem::{Cost, JobId, Kind, NO_MACHINE, Problem, Rule, Time, UNSPECIFIED, Violation};
use crate::replan::{PlanEntry, Replanning, Situation, derive};

/// An earlier result's solution that the shop has followed.
#[derive(Clone, Copy)]
pub struct PlanInForce<'p> {
    pub(super) outcome: &'p Outcome,
    pub(super) solution: &'p Solution,
    point: usize,
}

impl<'p> PlanInForce<'p> {
    /// `outcome` must have the numbers of the problem that is replanned.
    pub fn new(outcome: &'p Outcome, point: usize) -> Result<Self, Fault> {
        let missing = || {
            Fault::new(format!(
                "--from-point: the plan has the points 1 to {}",
                outcome.solutions.len()
            ))
        };
        Ok(Self { outcome, solution: outcome.solutions.get(point).ok_or_else(missing)?, point })
    }

    pub(super) fn check_clock(&self, spec: &Spec) -> Result<(), Fault> {
        let (theirs, ours) = (&self.outcome.clock, &spec.clock);
        if theirs.unit.zip(ours.unit).is_some_and(|(a, b)| a != b)
            || theirs.start.zip(ours.start).is_some_and(|(a, b)| a != b)
            || theirs
                .zone
                .as_ref()
                .zip(ours.zone.as_ref())
                .is_some_and(|(a, b)| a.iana_name() != b.iana_name())
        {
            return Err(Fault::new(
                "--from: the plan's times count from another --start, or in another --unit or --zone",
            ));
        }
        Ok(())
    }

    /// A time of the plan in the problem's ticks. Only one that `must_fit` is never rounded.
    pub(super) fn ticks(&self, spec: &Spec, time: Time, must_fit: bool) -> Result<Time, Fault> {
        let [theirs, ours] =
            [&self.outcome.clock, &spec.clock].map(|clock| Cost::from(clock.ticks_per_unit));
        let scaled = Cost::from(time) * ours;
        let fits =
            Time::try_from(scaled / theirs).ok().filter(|_| !must_fit || scaled % theirs == 0);
        let rounded = (!must_fit).then_some(Time::MAX);
        fits.or(rounded)
            .ok_or_else(|| Fault::new("--from: the plan's times do not fit this problem's ticks"))
    }

    fn entries(&self, spec: &Spec, horizon: Time) -> Result<Vec<PlanEntry>, Fault> {
        self.check_clock(spec)?;
        let modes =
            self.solution.listed_modes(spec).into_iter().chain(std::iter::repeat(UNSPECIFIED));
        let operations = self.solution.operations.iter().zip(modes).map(|(row, mode)| {
            let state = u32::from(row.start < self.outcome.now)
                + u32::from(row.start < self.outcome.now && row.end <= self.outcome.now);
            // A setup may be left out, or have only its beginning.
            let (setup_end, family) = (row.setup_end.min(row.start), UNSPECIFIED);
            let times = PlanEntry {
                setup_start: row.setup_start.min(setup_end),
                setup_end,
                start: row.start,
                end: row.end,
                ..PlanEntry::default()
            };
            PlanEntry {
                job: row.job,
                index: row.index,
                machine: row.machine,
                mode,
                family,
                state,
                ..times
            }
        });
        let setups = self.outcome.kept_setups.iter().map(|it| {
            let family = spec
                .family_names()
                .position(|name| *name == it.family)
                .map_or(UNSPECIFIED, |at| at as u32);
            PlanEntry::kept_setup(it.machine, family, it.span)
        });
        let rescaled = |mut entry: PlanEntry| {
            let must_fit = self.ticks(spec, entry.start, false)? < horizon;
            let PlanEntry { setup_start, setup_end, start, end, .. } = &mut entry;
            for (time, must_fit) in
                [(setup_start, false), (setup_end, false), (start, must_fit), (end, must_fit)]
            {
                *time = self.ticks(spec, (*time).max(0), must_fit)?;
            }
            entry.end = entry.end.max(entry.start);
            Ok(entry)
        };
        operations.chain(setups).map(rescaled).collect()
    }
}

impl Model {
    /// `--now` and `--frozen`, as the user writes them, in ticks.
    pub fn replanning_times(
        &self,
        now: &str,
        frozen: Option<&str>,
        reading: &Reading,
    ) -> Result<[Time; 2], Fault> {
        if self.kind == Kind::LotSizing {
            return Err(Fault::new("--now: lot sizing has periods, not moments"));
        }
        let without_dates = Clock { start: None, ..self.clock.clone() };
        let frozen = frozen.map_or(Ok(0), |it| without_dates.parse("--frozen", it, reading))?;
        Ok([self.clock.parse("--now", now, reading)?, frozen])
    }

    /// This problem with the places that `plan` gives its operations, against which changes are counted.
    pub fn with_planned(self, plan: &PlanInForce) -> Result<Self, Fault> {
        if plan.solution.operations.is_empty() {
            return Ok(self);
        }
        let mut spec = self.into_spec();
        spec.jobs.iter_mut().flat_map(|job| &mut job.operations).for_each(|it| it.planned = None);
        for row in &plan.solution.operations {
            let machine = Some(row.machine)
                .filter(|&it| (it as usize) < spec.machines.len())
                .unwrap_or(NO_MACHINE);
            let start = plan.ticks(&spec, row.start.max(0), false)?;
            let operation = spec
                .jobs
                .get_mut(row.job as usize)
                .and_then(|job| job.operations.get_mut(row.index as usize));
            operation.into_iter().for_each(|it| it.planned = Some((machine, start)));
        }
        Self::new(spec)
    }

    /// This problem at the moment `now`, if the shop has followed `plan` except where the problem says otherwise.
    pub fn replanned(
        self,
        now: Time,
        frozen: Time,
        plan: Option<&PlanInForce>,
    ) -> Result<Self, Fault> {
        let entries =
            plan.map_or(Ok(Vec::new()), |plan| plan.entries(&self, now.saturating_add(frozen)))?;
        let replanning = Replanning { now, frozen, plan: &entries, ..Replanning::default() };
        let (mut spec, mut buffer) = (Spec::clone(&self), Vec::new());
        loop {
            let mut problem = self.problem();
            let needed = match derive(&mut problem, &replanning, &mut buffer) {
                Ok((situation, ..)) => {
                    break self.describe_situation(&mut spec, &problem, &situation, plan);
                }
                Err(short) if short.kind() == ErrorKind::ShortBuffer => short.limit(),
                Err(error) => return Err(self.explain(&error)),
            };
            buffer = vec![0; needed as usize];
        }
        let model = Self::new(spec)?;
        match plan {
            Some(plan) => model.with_planned(plan),
            None => Ok(model),
        }
    }

    fn describe_situation(
        &self,
        spec: &mut Spec,
        problem: &Problem,
        situation: &Situation,
        plan: Option<&PlanInForce>,
    ) {
        (spec.now, spec.replanned_at) = (problem.now, situation.now);
        for (number, job) in spec.jobs.iter_mut().enumerate() {
            for (own, operation) in
                job.operations.iter_mut().zip(problem.route_of(JobId::new(number)))
            {
                own.started = problem.started(operation).copied();
                if own.lists_modes() && own.started.is_some() {
                    own.extras_mut().started_mode =
                        Some(problem.plant.started_mode[operation]).filter(|&it| it != UNSPECIFIED);
                }
                let setup @ [from, to] =
                    situation.fixed_setup(operation, own.started.map_or(0, |it| it.start));
                if own.started.is_some_and(|it| it.start >= situation.now) && from < to {
                    own.extras_mut().fixed_setup = Some(setup);
                }
            }
        }
        for (machine, kept) in problem.machine_ids().zip(&*situation.kept) {
            let family = spec.family_names().nth(kept.family as usize).cloned();
            spec.kept_setups.extend(family.map(|family| KeptSetupSpec {
                machine: machine.0.into(),
                family,
                span: kept.span,
            }));
            let own = &mut spec.machines[machine.index()];
            (own.ready, own.set_up_for) =
                (problem.ready[machine], problem.set_up_for(machine).map(|it| it as u32));
        }
        for it in &problem.plant.reduced[self.problem().plant.reduced.len()..] {
            spec.resources[it.resource as usize]
                .reduced
                .push((WindowSpec { from: it.from, to: it.to, every: 0 }, Some(it.by)));
        }
        if let Some(plan) = plan {
            spec.note_history(plan, [situation.begun, situation.held_up]);
            let under_way = spec.kept_setups.iter().filter(|it| it.span[0] < it.span[1]).count();
            spec.notes.extend(
                (under_way > 0)
                    .then(|| format!("Setups that have begun, and are kept: {under_way}.")),
            );
        }
        situation.dropped(problem).for_each(|rule| self.drop_rule(spec, problem, &rule));
    }

    fn drop_rule(&self, spec: &mut Spec, problem: &Problem, violation: &Violation) {
        spec.notes.push(format!(
            "Dropped, since in any plan {}, or more.",
            self.describe_violation(violation)
        ));
        let Violation { rule, job, index, other, .. } = *violation;
        let Some(operation) = problem.operation_of_row(job, index) else { return };
        let is_kept =
            |deadlines: &[Time], at: usize, deadline: &Time| deadlines.get(at) == Some(deadline);
        let own = &mut spec.jobs[job as usize];
        let extras = own.operations[index as usize].extras_mut();
        match rule {
            Rule::Pin => extras.pinned_start = None,
            Rule::Deadline => {
                extras.deadline = extras
                    .deadline
                    .filter(|it| is_kept(problem.plant.operation_deadline, operation.index(), it));
                own.deadline =
                    own.deadline.filter(|it| is_kept(problem.plant.deadline, job as usize, it));
            }
            _ => extras
                .after
                .iter_mut()
                .filter(|it| Some((it.job, it.index)) == other)
                .for_each(|it| it.max = None),
        }
    }
}

impl Spec {
    pub(super) fn note_history(&mut self, plan: &PlanInForce, [begun, held_up]: [usize; 2]) {
        let (now, count) = (self.clock.moment(self.now.into()), plan.outcome.solutions.len());
        self.notes.push(format!("Operations that the earlier plan began before {now}: {begun}."));
        if held_up > 0 {
            self.notes
                .push(format!("Held up by what the problem says, and planned anew: {held_up}."));
        }
        if count > 1 {
            self.notes.push(format!(
                "That plan is point {} of {count}; see --from-point.",
                plan.point + 1
            ));
        }
    }
}
