//! The problem as compiled at `init`.

use core::ops::Deref;

use super::calendar::Calendar;
use super::features::{Feature, Features, GENERAL, RULED_KERNELS};
use super::machine::{MachineState, Task};
use super::network::Network;
use super::span::Span;
use crate::arena::Arena;
use crate::error::Error;
use crate::harmony::Note;
use crate::problem::limits::MAX_HORIZON;
use crate::problem::{
    Cost, FORBIDDEN, Ids, JobId, Kind, MachineId, ModeId, Objective, OperationId, PLANT, Problem,
    Time, Window,
};

/// A valid problem, with what is derived from it once.
pub(crate) struct Instance<'a> {
    pub problem: Problem<'a>,
    pub features: Features,
    pub calendar: Calendar<'a>,
    /// No semi-active schedule would end later if there were no windows.
    pub open_horizon: Time,
    /// The machines after the started operations.
    pub initial: &'a mut [MachineState],
    /// The started operations. A sequence has the rest of their jobs here too, all by machine; the
    /// other kinds have them by time.
    pub(super) started_spans: &'a mut [Span],
    /// The started jobs of a flow or no-wait shop, in an order that agrees with every machine.
    pub started_jobs: &'a mut [Note],
    /// How many those are. Unlike the arrays, it is known while the workspace is only sized.
    pub started_job_count: usize,
    /// Only a build with the Cargo feature `plant` has one, and it is empty unless the problem
    /// [needs a timetable](Self::is_plant).
    pub(super) network: [Network<'a>; PLANT as usize],
}

impl<'a> Instance<'a> {
    /// Nothing is derived yet: [`carve`](Self::carve) comes next.
    #[inline(always)]
    pub fn of(problem: Problem<'a>) -> Self {
        let (features, calendar, initial, started_spans, started_jobs) = Default::default();
        Self {
            problem,
            features,
            calendar,
            open_horizon: 0,
            initial,
            started_spans,
            started_jobs,
            started_job_count: 0,
            network: core::array::from_fn(|_| Network::default()),
        }
    }

    /// Validates the problem, and takes room for the tables that [`prepare`](Self::prepare) fills.
    #[inline(never)]
    pub fn carve(&mut self, objectives: &[Objective], arena: &mut Arena<'a>) -> Result<(), Error> {
        let problem = &self.problem;
        if !GENERAL && (Feature::Calendars.is_in(problem) || Feature::Started.is_in(problem)) {
            let text = "this build lacks the Cargo feature general";
            return Err(Error::unsupported("down, breaks and started", text));
        }
        let horizon = problem.horizon::<GENERAL>()?;
        self.features = Features::used_by(problem, objectives);
        self.initial = arena.take(if problem.is(Kind::LotSizing) { 0 } else { problem.machines });
        if GENERAL {
            self.open_horizon = without_windows(problem, horizon);
            // In a plant, work may wait for any window.
            if self.is_plant()
                || windows(problem).any(|it| can_bind(problem, it, self.open_horizon))
            {
                self.calendar = Calendar::carve(problem, horizon, arena);
            } else {
                self.features.remove(Feature::Calendars);
            }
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
            self.started_job_count = jobs;
        }
        if self.is_plant() {
            problem.check_weights(2 * Cost::from(MAX_HORIZON))?;
            self.network.iter_mut().for_each(|network| *network = Network::carve(problem, arena));
        }
        Ok(())
    }

    /// Whether its rules or objectives need a timetable.
    #[inline(always)]
    pub fn is_plant(&self) -> bool {
        PLANT && self.features.meets(Features::PLANT)
    }

    /// It needs [`is_plant`](Self::is_plant).
    #[inline(always)]
    pub fn network(&self) -> &Network<'a> {
        self.network.first().expect("the build has a plant's rules")
    }

    /// In a plant: the operation's modes that no rule excludes.
    #[inline]
    pub fn allowed_modes(&self, operation: OperationId) -> impl Iterator<Item = ModeId> + Clone {
        self.modes_of(operation).filter(|&mode| self.network().allows(mode))
    }

    /// In a plant: the mode at `place` among the operation's, if there is one and no rule excludes it.
    #[inline]
    pub fn allowed_mode(&self, operation: OperationId, place: usize) -> Option<ModeId> {
        self.modes_of(operation).nth(place).filter(|&mode| self.network().allows(mode))
    }

    /// Fills a plant's tables, or refuses a cycle of links.
    pub fn prepare_network(&mut self) -> Result<(), Error> {
        self.network.iter_mut().try_for_each(|network| network.prepare(&self.problem))
    }

    /// Sorts the calendar and sets the machines idle. `apply_started` comes next.
    pub fn prepare(&mut self) {
        let has_calendar = self.has(Feature::Calendars) || self.is_plant();
        let (problem, calendar) = (&self.problem, &mut self.calendar);
        if has_calendar {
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

    /// [`has`](Self::has), as a kind's own search asks it of a rule that needs [`RULED_KERNELS`].
    #[inline(always)]
    pub fn has_ruled(&self, feature: Feature) -> bool {
        RULED_KERNELS && self.has(feature)
    }

    /// Whether the job's first operation has started.
    pub fn has_started(&self, job: JobId) -> bool {
        self.has(Feature::Started)
            && self.route_of(job).next().is_some_and(|first| self.started(first).is_some())
    }

    /// Whether some operation of the job has not started.
    pub fn has_open(&self, job: JobId) -> bool {
        self.route_of(job).any(|operation| self.started(operation).is_none())
    }

    /// The started operations, in an order that agrees with every machine.
    pub fn started_operations(&self) -> impl Iterator<Item = OperationId> {
        let by_job = self.started_jobs.iter().flat_map(|&job| self.route_of(JobId(job)));
        let by_time =
            self.started_spans.iter().filter(|_| !self.is_sequence()).map(Span::operation);
        by_job.filter(|&operation| self.started(operation).is_some()).chain(by_time)
    }

    /// The jobs of which no operation has started.
    pub fn open_jobs(&self) -> impl Iterator<Item = JobId> {
        self.job_ids().filter(|&job| !self.has_started(job))
    }

    /// How many operations have not started.
    pub fn open_operations(&self) -> usize {
        self.operation_count() - self.started.iter().filter(|started| started.begun != 0).count()
    }

    /// The least time that is still to be planned for `operation`: 0 if it has started.
    pub fn open_time(&self, operation: OperationId) -> Time {
        if self.started(operation).is_some() { 0 } else { self.least_time(operation) }
    }

    /// The mean of the processing times that are not 0, or of the setups if that is more.
    pub fn typical_time(&self) -> Cost {
        positive_mean(self.times).max(positive_mean(self.setup_after))
    }

    pub fn typical_weight(&self) -> Cost {
        positive_mean(self.weight)
    }

    pub fn typical_cost(&self) -> Cost {
        positive_mean(self.mode_cost)
    }

    /// The setup on `machine` for `job`: after the job `before`, or after what has started there.
    #[inline(always)]
    pub fn changeover(&self, machine: MachineId, before: Option<JobId>, job: JobId) -> Time {
        match before {
            Some(_) => self.setup_time(machine, before, job),
            None => self.initial[machine].setup(self, &Task::on(self, job, ModeId(0), machine)),
        }
    }

    /// In a sequence: the job before a new one on `machine`, unless the problem's `set_up_for` overrules it.
    #[inline(always)]
    pub fn setup_predecessor(&self, machine: MachineId, before: Option<JobId>) -> Option<JobId> {
        let has_started =
            |job: JobId| self.started(self.operations_of(job).at(machine.index())).is_some();
        before.filter(|&job| self.set_up_for(machine).is_none() || !has_started(job))
    }

    /// Whether each machine's `set_up_for` is just a row of its changeovers.
    pub fn has_plain_kept_setups(&self) -> bool {
        let is_plain = |machine| {
            self.set_up_for(machine).is_none_or(|it| self.family_setup(machine, Some(it), it) == 0)
        };
        self.kept_families().is_empty() || self.machine_ids().all(is_plain)
    }

    /// When the job's last started operation ends, and the operations after it.
    pub fn open_part(&self, job: JobId) -> (Time, Ids<OperationId>) {
        let (mut end, mut open) = (0, self.operations_of(job));
        while let Some(started) =
            open.clone().next().filter(|_| GENERAL).and_then(|it| self.started(it))
        {
            end = started.end;
            open.next();
        }
        (end, open)
    }

    /// The resources that `job` holds in `mode`; empty if it holds none, or only for no time.
    #[inline]
    pub fn held(&self, job: JobId, mode: ModeId) -> &[i32] {
        let holds = self.has(Feature::Resources) && self.times[mode] > 0;
        if holds { self.needs_of(job, mode) } else { &[] }
    }
}

/// 1 if there are no such numbers.
fn positive_mean(numbers: &[i32]) -> Cost {
    let positive =
        numbers.iter().filter(|&&it| it > 0 && (!PLANT || it != FORBIDDEN)).map(|&it| it as u64);
    let (sum, count) = positive.fold((0, 0), |(sum, count), it| (sum + it, count + 1));
    (sum + count / 2).checked_div(count).unwrap_or(1) as Cost
}

fn windows<'p>(problem: &Problem<'p>) -> impl Iterator<Item = &'p Window> {
    problem.down.iter().chain(problem.breaks)
}

/// What is left of the `horizon` if it does not wait for the last window to end.
fn without_windows(problem: &Problem, horizon: Time) -> Time {
    let started = problem.started.iter().filter(|it| it.begun != 0).map(|it| &it.end);
    let begin = problem
        .release
        .iter()
        .chain(problem.ready)
        .chain(started)
        .fold(problem.now, |a, &b| a.max(b));
    horizon - (windows(problem).fold(begin, |latest, window| latest.max(window.to)) - begin)
}

/// Whether any work could meet `window`, if none meets another.
fn can_bind(problem: &Problem, window: &Window, horizon: Time) -> bool {
    let is_past = window.to <= problem.available_from(MachineId::new(window.machine as usize));
    window.from < window.to.min(horizon) && (window.every != 0 || !is_past)
}

impl<'a> Deref for Instance<'a> {
    type Target = Problem<'a>;

    #[inline]
    fn deref(&self) -> &Problem<'a> {
        &self.problem
    }
}
