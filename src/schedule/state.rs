//! When an operation can start. Every timing rule is in this file.
//!
//! The decoder, the dispatching rules, insertion, the general searches' estimates, the root bounds
//! and the warm start all ask here. A kernel that times a special case faster states the features
//! that it supports, and debug builds check its results against these rules.

use super::features::{Feature, GENERAL};
use super::instance::Instance;
use super::machine::{MachineState, Placement, Task};
use super::resources::Resources;
use crate::arena::Arena;
use crate::problem::{JobId, Kind, MachineId, ModeId, Time};

/// The machines, jobs and resources after the operations placed so far.
pub(crate) struct ShopState<'s> {
    pub machines: &'s mut [MachineState],
    /// The end of each job's latest operation. Only a job shop has these: elsewhere a job is placed
    /// whole.
    pub job_ends: &'s mut [Time],
    pub resources: Resources<'s>,
}

/// How late an operation can end without delaying its successor in the job, without delaying its
/// successor on the machine, and without meeting a window.
pub(crate) struct LatestEnd {
    pub for_job: Time,
    pub for_machine: Time,
    pub for_calendar: Time,
}

impl<'s> ShopState<'s> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'s>) -> Self {
        Self {
            machines: arena.take(shop.machines),
            job_ends: arena.take(if shop.is(Kind::JobShop) { shop.jobs } else { 0 }),
            resources: Resources::carve(shop, arena),
        }
    }

    /// When the job can begin its next operation, as far as the job alone decides.
    #[cfg_attr(not(small), inline(always))]
    pub fn arrival(&self, shop: &Instance, job: JobId) -> Time {
        self.job_end(job).max(shop.release(job))
    }

    #[cfg_attr(not(small), inline(always))]
    fn job_end(&self, job: JobId) -> Time {
        self.job_ends.get(job.index()).copied().unwrap_or(0)
    }

    /// Where `task` runs if it is placed next. `None` if it has no place before the end of time.
    #[cfg_attr(not(small), inline(always))]
    pub fn earliest(&self, shop: &Instance, task: &Task) -> Option<Placement> {
        let mut ready = self.job_end(task.job);
        if self.resources.exist() {
            ready = ready.max(self.resources.earliest(shop.held(task.job, task.mode)));
        }
        self.machines[task.machine].earliest(shop, task, ready)
    }

    /// Records that `task` has run as `placed`.
    #[cfg_attr(not(small), inline(always))]
    pub fn commit(&mut self, shop: &Instance, task: &Task, placed: &Placement) {
        self.machines[task.machine].occupy(task, placed);
        if let Some(end) = self.job_ends.get_mut(task.job.index()) {
            *end = placed.end;
        }
        if self.resources.exist() {
            self.resources.hold(shop.held(task.job, task.mode), placed.start, placed.end);
        }
    }

    /// Runs `task` as early as it can.
    #[cfg_attr(not(small), inline(always))]
    pub fn place(&mut self, shop: &Instance, task: &Task) -> Option<Placement> {
        let placed = self.earliest(shop, task)?;
        self.commit(shop, task, &placed);
        Some(placed)
    }

    /// The mirror of [`earliest`](Self::earliest), for an operation that is `placed` before these
    /// two successors.
    #[cfg_attr(not(small), inline(always))]
    pub fn latest(placed: &Placement, in_job: &Placement, on_machine: &Placement) -> LatestEnd {
        let for_machine = on_machine.start - on_machine.setup;
        LatestEnd { for_job: in_job.start, for_machine, for_calendar: placed.open_until }
    }

    /// The first moment from which a no-wait job runs through `machines` without waiting. `adapt`
    /// may relax each task.
    pub fn no_wait_start(
        shop: &Instance,
        machines: &[MachineState],
        job: JobId,
        adapt: impl Fn(Task) -> Task,
    ) -> Option<Time> {
        let (mut start, mut last_chance) = (0, None);
        for _ in 0..shop.calendar.most_attempts() {
            let (tried, mut arrival) = (start, start);
            for task in shop.sequence_tasks(job).map(&adapt) {
                let placed = machines[task.machine].earliest(shop, &task, arrival)?;
                (start, arrival) = (start + (placed.start - arrival), placed.end);
            }
            // A later start can only disturb the earlier operations by moving them into a window.
            if start == tried || !shop.has(Feature::Calendars) {
                return Some(start);
            }
            if start > *last_chance.get_or_insert(shop.calendar.last_chance(start)) {
                break;
            }
        }
        None
    }
}

impl MachineState {
    /// The machine's part of [`ShopState::earliest`], for a task that nothing else holds back after
    /// `ready`. The setup may run before the job arrives, but not before its release.
    #[cfg_attr(not(small), inline(always))]
    pub fn earliest(&self, shop: &Instance, task: &Task, ready: Time) -> Option<Placement> {
        let placed = self.earliest_if_open(shop, task, ready);
        if GENERAL && placed.end as u32 > self.open_until as u32 {
            return self.around_windows(shop, task, placed.setup, ready);
        }
        Some(placed)
    }

    /// The same for a machine that has no window.
    #[cfg_attr(not(small), inline(always))]
    pub fn earliest_if_open(&self, shop: &Instance, task: &Task, ready: Time) -> Placement {
        let setup = self.setup(shop, task);
        // A setup and a time add up to no more than the horizon, so these sums fit.
        let start = (self.free_for(task) as u32 + setup as u32).max(ready as u32);
        let (start, end) = (start as Time, (start + task.time as u32) as Time);
        Placement { setup, start, end, open_until: self.open_until }
    }

    /// The first moment at which the machine may do anything for `task`.
    #[cfg_attr(not(small), inline(always))]
    pub fn free_for(&self, task: &Task) -> Time {
        self.free.max(task.release)
    }

    /// When a setup of this duration for `task` begins and ends.
    #[inline]
    pub(super) fn setup_span(self, shop: &Instance, task: &Task, setup: Time) -> Option<[Time; 2]> {
        let begin = self.free_for(task);
        if !GENERAL || setup <= self.open_until - begin {
            return Some([begin, begin + setup]);
        }
        shop.calendar.fit(task.machine, begin, setup).map(|fit| [fit.start, fit.end])
    }

    #[cold]
    fn around_windows(
        self,
        shop: &Instance,
        task: &Task,
        setup: Time,
        ready: Time,
    ) -> Option<Placement> {
        let [_, setup_end] = self.setup_span(shop, task, setup)?;
        let fit = shop.calendar.fit(task.machine, setup_end.max(ready), task.time)?;
        Some(Placement { setup, ..fit })
    }
}

impl Instance<'_> {
    /// Whether `job` can run in `mode`: it is eligible, and repeating downtime leaves it a place.
    #[inline]
    pub fn can_run(&self, job: JobId, mode: ModeId) -> bool {
        let fits = || {
            let task = Task::new(self, job, mode).without_setup();
            self.initial[task.machine].earliest(self, &task, 0).is_some()
        };
        self.is_eligible(job, mode) && (!self.calendar.repeats() || fits())
    }

    /// The operations of a flow or no-wait shop's job, in their order.
    #[cfg_attr(not(small), inline(always))]
    pub fn sequence_tasks(&self, job: JobId) -> impl Iterator<Item = Task> {
        let mut task = Task::on(self, job, self.table_mode(job, MachineId(0)), MachineId(0));
        let (first, times) = (task.mode.index(), &self.times[task.mode.index()..][..self.machines]);
        times.iter().enumerate().filter(|&(_, &time)| time >= 0).map(move |(at, &time)| {
            (task.machine, task.mode, task.time) =
                (MachineId::new(at), ModeId::new(first + at), time);
            task
        })
    }
}
