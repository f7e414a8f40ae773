//! The problem as compiled at `init`.

use core::ops::Deref;

use super::calendar::Calendar;
use super::features::{Feature, Features, GENERAL};
use super::machine::MachineState;
use super::span::Span;
use crate::arena::Arena;
use crate::error::Error;
use crate::harmony::Note;
use crate::problem::{JobId, Kind, ModeId, OperationId, Problem, Time};

/// A valid problem, with what is derived from it once.
pub(crate) struct Instance<'a> {
    pub problem: Problem<'a>,
    pub features: Features,
    pub calendar: Calendar<'a>,
    /// The machines after the started operations.
    pub initial: &'a mut [MachineState],
    /// The started operations. A sequence has the rest of their jobs here too, all by machine; the
    /// other kinds have them by time.
    pub(super) started_spans: &'a mut [Span],
    /// The started jobs of a flow or no-wait shop, in an order that agrees with every machine.
    pub started_jobs: &'a mut [Note],
}

impl<'a> Instance<'a> {
    /// Nothing is derived yet: [`carve`](Self::carve) comes next.
    #[inline(always)]
    pub fn of(problem: Problem<'a>) -> Self {
        let (features, calendar, initial, started_spans, started_jobs) = Default::default();
        Self { problem, features, calendar, initial, started_spans, started_jobs }
    }

    /// Validates the problem, and takes room for the tables that [`prepare`](Self::prepare) fills.
    #[inline(never)]
    pub fn carve(&mut self, arena: &mut Arena<'a>) -> Result<(), Error> {
        let problem = &self.problem;
        if !GENERAL && (Feature::Calendars.is_in(problem) || Feature::Started.is_in(problem)) {
            let text = "this build lacks the Cargo feature general";
            return Err(Error::unsupported("down, breaks and started", text));
        }
        let horizon = problem.horizon::<GENERAL>()?;
        self.features = Features::used_by(problem);
        self.initial = arena.take(if problem.is(Kind::LotSizing) { 0 } else { problem.machines });
        if GENERAL {
            self.calendar = Calendar::carve(problem, horizon, arena);
        }
        if self.has(Feature::Started) {
            let (mut spans, mut jobs) = (0, 0);
            for route in problem.job_ids().map(|job| problem.route_of(job)) {
                let started = route.clone().filter(|&it| problem.started(it).is_some()).count();
                let whole = started > 0 && problem.is_sequence();
                spans += if whole { route.count() } else { started };
                jobs += usize::from(whole);
            }
            (self.started_spans, self.started_jobs) = (arena.take(spans), arena.take(jobs));
        }
        Ok(())
    }

    /// Sorts the calendar and sets the machines idle. `apply_started` comes next.
    pub fn prepare(&mut self) {
        let (problem, calendar) = (&self.problem, &mut self.calendar);
        if GENERAL {
            calendar.prepare(problem);
        }
        for (state, machine) in self.initial.iter_mut().zip(problem.machine_ids()) {
            let from = problem.available_from(machine);
            let open_until = if GENERAL { calendar.closing(machine, from) } else { Time::MAX };
            *state = MachineState::idle(problem, machine, open_until);
        }
    }

    /// A constant `false` for a feature that the build lacks, so the compiler drops its code.
    #[inline(always)]
    pub fn has(&self, feature: Feature) -> bool {
        feature.is_built() && self.features.contains(feature)
    }

    /// Whether the job's first operation has started.
    pub fn has_started(&self, job: JobId) -> bool {
        self.has(Feature::Started)
            && self.route_of(job).next().is_some_and(|first| self.started(first).is_some())
    }

    /// How many operations have not started.
    pub fn open_operations(&self) -> usize {
        self.operation_count() - self.started.iter().filter(|started| started.begun != 0).count()
    }

    /// The least time that is still to be planned for `operation`: 0 if it has started.
    pub fn open_time(&self, operation: OperationId) -> Time {
        if self.started(operation).is_some() { 0 } else { self.least_time(operation) }
    }

    /// The resources that `job` holds in `mode`; empty if it holds none, or only for no time.
    #[inline]
    pub fn held(&self, job: JobId, mode: ModeId) -> &[i32] {
        let holds = self.has(Feature::Resources) && self.times[mode] > 0;
        if holds { self.needs_of(job, mode) } else { &[] }
    }
}

impl<'a> Deref for Instance<'a> {
    type Target = Problem<'a>;

    #[inline]
    fn deref(&self) -> &Problem<'a> {
        &self.problem
    }
}
