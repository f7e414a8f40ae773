//! Encoding, timing, bounding and refining schedules. Nothing here knows a method.
//!
//! The files at this level serve every kind and every rule. Each folder holds one kind's fast path.

pub(crate) mod bound;
mod calendar;
pub(crate) mod draft;
pub(crate) mod encoding;
mod facts;
pub(crate) mod machine;
pub(crate) mod resources;
mod span;
pub(crate) mod timing;
mod weave;

pub(crate) mod flow;
pub(crate) mod job;
pub(crate) mod lot;
pub(crate) mod no_wait;
pub(crate) mod parallel;

use core::mem;
use core::ops::Deref;

use self::bound::Survey;
use self::calendar::Calendar;
use self::draft::Draft;
use self::machine::Machine;
use self::span::Span;
use self::weave::Loom;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::{Error, Kind, Measures, Problem, UNUSED};

/// Whether calendars and facts are linked. Testing this first lets the compiler drop their code.
pub(crate) const GENERAL: bool = cfg!(feature = "general");

/// Whether the only schedules that this build makes are a plain flow shop's, for the makespan.
pub(crate) const ONLY_PLAIN_FLOW: bool =
    !(GENERAL || Kind::NoWait.is_built() || Kind::JobShop.is_built() || Kind::Parallel.is_built());

/// A valid problem, with what is derived from it once.
pub(crate) struct Shop<'a> {
    pub problem: Problem<'a>,
    pub rules: Rules,
    calendar: Calendar<'a>,
    /// The machines after the operations that have begun.
    pub origin: &'a mut [Machine],
    facts: &'a [Span],
    /// The jobs of a flow or no-wait shop that have begun, in an order that agrees with the facts.
    pub begun: &'a mut [Note],
    bounds: Measures,
    /// What only [`prepare`](Self::prepare) uses.
    tools: Option<(Loom<'a>, Survey<'a>)>,
    /// Scratch for a warm start, which takes it and puts it back.
    pub draft: Option<Draft<'a>>,
}

/// The rules that a problem really uses, from which a method picks its path.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rules {
    /// Some job is released after 0.
    pub releases: bool,
    /// Some machine is not ready at 0, or `now` is later.
    pub late_start: bool,
    pub setups: bool,
    /// Some machine has downtime or breaks.
    pub windows: bool,
    pub started: bool,
    /// Some job of a flow or no-wait shop leaves a machine out.
    pub skips: bool,
    /// Some operation has more than one mode.
    pub choices: bool,
    pub resources: bool,
}

impl Rules {
    /// Whether nothing but times, routes, choices of machine and releases shapes a schedule.
    pub fn are_plain(&self) -> bool {
        !(self.late_start
            || self.setups
            || self.windows
            || self.started
            || self.skips
            || self.resources)
    }
}

impl<'a> Shop<'a> {
    /// Nothing is derived yet: [`carve`](Self::carve) comes next.
    #[inline(always)]
    pub fn of(problem: Problem<'a>) -> Self {
        Self {
            problem,
            rules: Rules::default(),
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
        let positive = |values: &[i32]| values.iter().any(|&value| value > 0);
        let rules = Rules {
            releases: positive(problem.release),
            late_start: problem.now > 0 || positive(problem.ready),
            setups: positive(problem.setup_first) || positive(problem.setup_after),
            windows,
            started,
            skips: problem.is_sequence() && problem.times.contains(&UNUSED),
            choices: !problem.is_sequence() && problem.times.len() > problem.operation_count(),
            resources: problem.is(Kind::Parallel)
                && (positive(problem.job_needs) || positive(problem.mode_needs)),
        };
        let (loom, begun) = facts::carve(problem, arena);
        (self.rules, self.begun) = (rules, begun);
        self.calendar = Calendar::carve(problem, horizon, arena);
        if !problem.is(Kind::LotSizing) {
            self.origin = arena.take(problem.machines);
            self.tools = Some((loom, Survey::carve(problem, arena)));
            self.draft = Some(Draft::carve(self, arena));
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
        if GENERAL && self.rules.started {
            self.settle_facts(&mut loom, origin)?;
        }
        (self.origin, self.facts) = (origin, loom.spans);
        // The plain flow shop's search has a bound of its own, which is never weaker.
        if !ONLY_PLAIN_FLOW {
            self.bounds = survey.run(self)?;
        }
        Ok(())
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

    /// How many operations have not begun.
    pub fn open_operations(&self) -> usize {
        self.operation_count() - self.started.iter().filter(|fact| fact.begun != 0).count()
    }

    /// The resources that `job` holds in `mode`; empty if it holds none, or only for no time.
    #[inline]
    pub fn held_by(&self, job: usize, mode: usize) -> &[i32] {
        let holds = self.is(Kind::Parallel) && self.rules.resources && self.times[mode] > 0;
        if holds { self.needs(job, mode) } else { &[] }
    }
}

impl<'a> Deref for Shop<'a> {
    type Target = Problem<'a>;

    #[inline]
    fn deref(&self) -> &Problem<'a> {
        &self.problem
    }
}
