//! Encoding, timing, bounding and refining schedules. Nothing here knows a method.
//!
//! The files at this level serve every kind and every rule. Each folder holds one kind's fast path.

mod features;
pub(crate) mod span;
pub(crate) mod calendar;
pub(crate) mod resources;
pub(crate) mod state;
pub(crate) mod merge;
pub(crate) mod started;
pub(crate) mod solution;
pub(crate) mod decoder;
pub(crate) mod partial;
pub(crate) mod lots;

pub(crate) use features::{Feature, Features, GENERAL, ONLY_PLAIN_FLOW};

use core::mem;
use core::ops::Deref;

use self::calendar::Calendar;
use self::merge::OrderMerge;
use self::partial::PartialSchedule;
use self::span::Span;
use self::state::Machine;
use crate::arena::Arena;
use crate::bound::root::RootBounds;
use crate::error::Error;
use crate::harmony::Note;
use crate::problem::{JobId, Kind, Measures, ModeId, Problem};

/// A valid problem, with what is derived from it once.
pub(crate) struct Instance<'a> {
    pub problem: Problem<'a>,
    pub features: Features,
    pub calendar: Calendar<'a>,
    /// The machines after the operations that have begun.
    pub origin: &'a mut [Machine],
    facts: &'a [Span],
    /// The jobs of a flow or no-wait shop that have begun, in an order that agrees with the facts.
    pub begun: &'a mut [Note],
    pub bounds: Measures,
    /// What only [`prepare`](Self::prepare) uses.
    tools: Option<(OrderMerge<'a>, RootBounds<'a>)>,
    /// Scratch for a warm start, which takes it and puts it back.
    pub draft: Option<PartialSchedule<'a>>,
}

impl<'a> Instance<'a> {
    /// Nothing is derived yet: [`carve`](Self::carve) comes next.
    #[inline(always)]
    pub fn of(problem: Problem<'a>) -> Self {
        Self {
            problem,
            features: Features::default(),
            calendar: Calendar::default(),
            origin: &mut [],
            facts: &[],
            begun: &mut [],
            bounds: Measures::default(),
            tools: None,
            draft: None,
        }
    }

    /// Validates the problem, and takes room for the tables that [`prepare`](Self::prepare) fills.
    #[inline(never)]
    pub fn carve(&mut self, arena: &mut Arena<'a>) -> Result<(), Error> {
        let problem = &self.problem;
        let windows = !problem.down.is_empty() || !problem.breaks.is_empty();
        let started = problem.started.iter().any(|fact| fact.begun != 0);
        if !GENERAL && (windows || started) {
            let text = "this build lacks the Cargo feature general";
            return Err(Error::unsupported("down, breaks and started", text));
        }
        let horizon = problem.horizon::<GENERAL>()?;
        let rules = Features::used_by(problem);
        let (loom, begun) = started::carve(problem, arena);
        (self.features, self.begun) = (rules, begun);
        self.calendar = Calendar::carve(problem, horizon, arena);
        if !problem.is(Kind::LotSizing) {
            self.origin = arena.take(problem.machines);
            self.tools = Some((loom, RootBounds::carve(problem, arena)));
            self.draft = Some(PartialSchedule::carve(self, arena));
        }
        Ok(())
    }

    /// Fills the tables, and refuses what only they reveal.
    pub fn prepare(&mut self) -> Result<(), Error> {
        let Some((mut loom, mut survey)) = self.tools.take() else { return Ok(()) };
        if GENERAL {
            self.calendar.prepare(&self.problem);
        }
        let origin = mem::take(&mut self.origin);
        for (machine, state) in origin.iter_mut().enumerate() {
            *state = Machine::idle(self, machine);
        }
        if GENERAL && self.has(Feature::Started) {
            self.settle_facts(&mut loom, origin)?;
        }
        (self.origin, self.facts) = (origin, loom.spans);
        // The plain flow shop's search has a bound of its own, which is never weaker.
        if !ONLY_PLAIN_FLOW {
            self.bounds = survey.run(self)?;
        }
        Ok(())
    }

    /// A constant `false` for a feature that the build lacks, so the compiler drops its code.
    #[inline(always)]
    pub fn has(&self, feature: Feature) -> bool {
        feature.is_built() && self.features.contains(feature)
    }

    /// Whether `job` can run in `mode`: the machine is eligible, the resources suffice, and
    /// repeating downtime leaves it a place.
    #[inline]
    pub fn allows(&self, job: usize, mode: usize) -> bool {
        let fits = || {
            let machine = self.machine_of(mode);
            let begin = self.origin[machine].free.max(self.release_of(job));
            self.calendar.fit(machine, begin, self.times[mode]).is_some()
        };
        self.problem.allows(job, mode) && (!self.calendar.repeats() || fits())
    }

    /// Whether `job` can run in `mode`: it is eligible, and repeating downtime leaves it a place.
    #[inline]
    pub fn can_run(&self, job: JobId, mode: ModeId) -> bool {
        self.allows(job.index(), mode.index())
    }

    /// The resources that `job` holds in `mode`; empty if it holds none, or only for no time.
    #[inline]
    pub fn held(&self, job: JobId, mode: ModeId) -> &[i32] {
        self.held_by(job.index(), mode.index())
    }

    /// How many operations have not begun.
    pub fn open_operations(&self) -> usize {
        self.operation_count() - self.started.iter().filter(|fact| fact.begun != 0).count()
    }

    /// The resources that `job` holds in `mode`; empty if it holds none, or only for no time.
    #[inline]
    pub fn held_by(&self, job: usize, mode: usize) -> &[i32] {
        let holds = self.is(Kind::Parallel) && self.has(Feature::Resources) && self.times[mode] > 0;
        if holds { self.needs(job, mode) } else { &[] }
    }
}

impl<'a> Deref for Instance<'a> {
    type Target = Problem<'a>;

    #[inline]
    fn deref(&self) -> &Problem<'a> {
        &self.problem
    }
}
