//! What the plan in force has done by the horizon, as far as the facts have let it.

use bytemuck::{Pod, Zeroable};

use super::clock::ShopClock;
use super::facts::{BY_PROBLEM, mode_on};
use super::input::PlanEntry;
use super::situation::{DerivedArrays, GONE, KeptSetup, NONE, Situation};
use crate::arena::Arena;
use crate::error::{Error, Result};
use crate::problem::{Kind, Link, MachineId, OperationId, Problem, Started, Time, UNSPECIFIED};
use crate::sort::sort_by_key;

/// A fact, or an entry of the plan.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Event {
    start: Time,
    end: Time,
    machine: u32,
    /// `NONE` for a kept setup, and for work that is no longer in the problem.
    operation: OperationId,
    /// Its place in the plan. `NONE` for a fact.
    entry: u32,
    /// When the next fact on its machine starts.
    next_fact: Time,
}

/// A machine, after the events so far.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct MachineHistory {
    pub free: Time,
    /// Its last operation that has begun, or `NONE`.
    pub last: OperationId,
    /// Not 0 once it has come to work that has not begun. What the plan has after that has not either.
    is_stopped: u32,
    /// Not 0 if the plan has gone beyond what the problem says that it is set up for.
    pub is_superseded: u32,
}

/// All of it is scratch.
pub(super) struct History<'s> {
    events: &'s mut [Event],
    pub machines: &'s mut [MachineHistory],
    /// By operation: who has told of it, and its entry's state.
    pub told: &'s mut [u32],
    pub states: &'s mut [u32],
    /// The stated links into each operation form a list.
    first_link: &'s mut [u32],
    next_link: &'s mut [u32],
}

/// What the events are judged by.
pub(super) struct Circumstances<'c> {
    pub problem: &'c Problem<'c>,
    pub clock: &'c ShopClock<'c>,
    pub plan: &'c [PlanEntry],
    /// The end of what is frozen.
    pub horizon: Time,
}

impl<'s> History<'s> {
    pub fn carve(problem: &Problem, entries: usize, arena: &mut Arena<'s>) -> Self {
        let (operations, links) = (problem.operation_count(), problem.plant().links.len());
        Self {
            events: arena.take(entries + operations),
            machines: arena.take(problem.machines),
            told: arena.take(operations),
            states: arena.take(operations),
            first_link: arena.take(if links > 0 { operations } else { 0 }),
            next_link: arena.take(links),
        }
    }

    /// Adds to the facts in `arrays` what the plan has begun, and finds the setups to keep.
    pub fn follow(
        &mut self,
        cx: &Circumstances,
        situation: &mut Situation,
        arrays: &mut DerivedArrays,
    ) -> Result {
        self.first_link.fill(NONE);
        for (number, link) in (0..).zip(cx.problem.plant().links) {
            self.next_link[number as usize] =
                core::mem::replace(&mut self.first_link[link.to as usize], number);
        }
        self.assume_plan(cx, situation, arrays)?;
        self.end_predecessors(cx.problem, arrays);
        let events = self.list_events(cx, situation, arrays);
        self.machines.fill(MachineHistory { last: OperationId(NONE), ..MachineHistory::zeroed() });
        situation.kept.fill(KeptSetup::NONE);
        events.iter().for_each(|event| self.pass(cx, situation, arrays, event));
        Ok(())
    }

    /// Takes as begun, for now, all that the plan starts before the horizon. A breakdown lengthens it.
    fn assume_plan(
        &mut self,
        cx: &Circumstances,
        situation: &mut Situation,
        arrays: &mut DerivedArrays,
    ) -> Result {
        self.states.fill(PlanEntry::PLANNED);
        for entry in cx.plan.iter().filter(|it| it.state != PlanEntry::KEPT_SETUP) {
            let Some(operation) = situation.operation(cx.problem, entry.job, entry.index) else {
                continue;
            };
            let (PlanEntry { start, mut end, mode, state, .. }, machine) =
                (*entry, situation.machine(entry.machine));
            self.states[operation] = state;
            if self.told[operation] != NONE || (start >= cx.horizon && state == PlanEntry::PLANNED)
            {
                continue;
            } else if machine == GONE && start < situation.now {
                let text = "{job}, {operation} began on a machine that the problem lacks; keep the machine, and give it downtime";
                let (job, index) = cx.problem.place_of(operation);
                return Err(Error::problem("plan", text).at_operation(job, index));
            }
            let breakdown =
                cx.clock.breakdown(machine, [start, end]).filter(|_| state != PlanEntry::ENDED);
            let is_prevented =
                breakdown.is_some_and(|at| at <= start.into() || start >= situation.now);
            if machine == GONE || (is_prevented && state == PlanEntry::PLANNED) {
                situation.held_up += 1;
                continue;
            } else if let Some(mode) =
                mode_on(cx.problem, operation, machine, mode).filter(|_| breakdown.is_some())
            {
                end = end.max(cx.clock.end(machine, start, cx.problem.times[mode]));
            }
            arrays.started[operation] = Started { begun: 1, machine, start, end };
            arrays.set_mode(cx.problem, operation, mode);
        }
        Ok(())
    }

    /// What a fact's job did before it had ended by then, and so is a fact too.
    fn end_predecessors(&mut self, problem: &Problem, arrays: &mut DerivedArrays) {
        for operation in problem.operation_ids().rev() {
            let fact = arrays.started[operation];
            let before = self
                .implied(problem, operation)
                .filter(|_| fact.begun != 0 && self.told[operation] != NONE);
            if let Some(before) =
                before.filter(|&it| self.told[it] == NONE && arrays.started[it].begun != 0)
            {
                let own = &mut arrays.started[before];
                (own.start, own.end) = (own.start.min(fact.start), own.end.min(fact.start));
                self.told[before] = 0;
            }
        }
    }

    fn stated_links<'p>(
        &self,
        problem: &Problem<'p>,
        operation: OperationId,
    ) -> impl Iterator<Item = &'p Link> {
        let first = self.first_link.get(operation.index()).copied().unwrap_or(NONE);
        let numbers =
            core::iter::successors(Some(first), |&it| self.next_link.get(it as usize).copied());
        let links = problem.plant().links;
        numbers.filter_map(move |it| links.get(it as usize))
    }

    /// The operation's predecessor by an implied link.
    fn implied(&self, problem: &Problem, operation: OperationId) -> Option<OperationId> {
        let job = problem.job(operation);
        let earlier =
            problem.operations_of(job).take(problem.operations_of(job).position_of(operation));
        let before = earlier.rev().find(|&it| !problem.is_sequence() || problem.times[it] >= 0)?;
        (problem.is_ordered(job)
            && self.stated_links(problem, operation).all(|it| it.from != before.0))
        .then_some(before)
    }

    fn list_events(
        &mut self,
        cx: &Circumstances,
        situation: &Situation,
        arrays: &DerivedArrays,
    ) -> &'s [Event] {
        let is_fact = |&it: &OperationId| self.told[it] != NONE && arrays.started[it].begun != 0;
        let event = |operation: OperationId, entry| {
            let Started { machine, start, end, .. } = arrays.started[operation];
            Event { start, end, machine, operation, entry, next_fact: Time::MAX }
        };
        let entries = (0..).zip(cx.plan).filter_map(|(number, it)| {
            let operation = situation
                .operation(cx.problem, it.job, it.index)
                .filter(|_| it.state != PlanEntry::KEPT_SETUP);
            let [start, end] = if it.state == PlanEntry::KEPT_SETUP {
                [it.setup_start; 2]
            } else {
                [it.start, it.end]
            };
            let (machine, own) =
                (situation.machine(it.machine), operation.unwrap_or(OperationId(NONE)));
            (!operation.as_ref().is_some_and(is_fact)).then_some(Event {
                start,
                end,
                machine,
                operation: own,
                entry: number,
                next_fact: Time::MAX,
            })
        });
        let all =
            entries.chain(cx.problem.operation_ids().filter(is_fact).map(|it| event(it, NONE)));
        let events = core::mem::take(&mut self.events);
        let count = events.iter_mut().zip(all).map(|(place, event)| *place = event).count();
        let events = &mut events[..count];
        sort_by_key(events, |it| (it.start, it.end, it.entry, it.operation.0));
        self.machines.iter_mut().for_each(|machine| machine.free = Time::MAX);
        for event in events.iter_mut().rev() {
            if let Some(machine) = self.machines.get_mut(event.machine as usize) {
                event.next_fact = machine.free;
                machine.free = if event.entry == NONE { event.start } else { machine.free };
            }
        }
        events
    }

    fn pass(
        &mut self,
        cx: &Circumstances,
        situation: &mut Situation,
        arrays: &mut DerivedArrays,
        event: &Event,
    ) {
        let (operation, entry) =
            (Some(event.operation).filter(|it| it.0 != NONE), cx.plan.get(event.entry as usize));
        let is_held = |is_setup| {
            operation.is_some_and(|it| {
                entry.is_some()
                    && self.is_held_by_links(cx.problem, (situation, arrays), it, is_setup)
            })
        };
        let is_late = is_held(false);
        let was_waiting = cx.problem.has_attached_setups(event.machine) && is_held(true);
        if let Some((operation, entry)) =
            operation.zip(entry).filter(|&(it, _)| arrays.started[it].begun != 0)
        {
            let own = &mut arrays.started[operation];
            if entry.state != PlanEntry::PLANNED {
                // It was known to have begun, so it gave way to the next by ending.
                own.end = own.end.min(event.next_fact);
            }
            if is_late
                || own.end > event.next_fact
                || self.is_held_by_machine(cx.problem, arrays, event, entry)
            {
                (arrays.started[operation].begun, situation.held_up) = (0, situation.held_up + 1);
            } else {
                if let Some(setup) = situation.fixed_setups.get_mut(operation.index()) {
                    *setup = [entry.setup_start, entry.setup_end];
                }
                situation.begun += 1;
            }
        }
        let Some(machine) = self.machines.get_mut(event.machine as usize) else { return };
        let (id, kept) =
            (MachineId(event.machine as u16), &mut situation.kept[event.machine as usize]);
        let begins = entry.map_or(event.start, |it| it.setup_start);
        let is_news = begins >= cx.problem.available_from(id);
        if let Some(operation) = operation.filter(|&it| arrays.started[it].begun != 0) {
            (machine.free, machine.last, *kept) =
                (machine.free.max(arrays.started[operation].end), operation, KeptSetup::NONE);
            machine.is_superseded |= u32::from(is_news && self.told[operation] != BY_PROBLEM);
            return;
        }
        let Some(entry) = entry else { return };
        // Work that has left the problem has set its machine up all the same, if it really began.
        let has_run = operation.is_none()
            && (entry.state != PlanEntry::PLANNED || entry.start < situation.now);
        let span = [entry.setup_start, entry.setup_end];
        let limit = if operation.is_some() || entry.state == PlanEntry::KEPT_SETUP {
            cx.horizon
        } else {
            situation.now
        };
        let is_undisturbed = machine.free <= begins
            && span[1] <= event.next_fact
            && cx.clock.breakdown(event.machine, span).is_none();
        let has_begun = (has_run || span[0] < span[1])
            && begins < limit.max(entry.state.min(1) as Time * situation.now + Time::from(has_run));
        let family = match operation {
            Some(operation) => {
                Some(cx.problem.operation_family(cx.problem.job(operation), operation) as u32)
            }
            None if cx.problem.families == 0 => situation.jobs.number(entry.family),
            None => Some(entry.family).filter(|&it| (it as usize) < cx.problem.families),
        };
        if machine.is_stopped == 0
            && has_begun
            && is_undisturbed
            && !was_waiting
            && cx.problem.setup_table(id).is_some()
        {
            // A setup of which nobody needs the rest is not waited for.
            *kept = KeptSetup { family: family.unwrap_or(UNSPECIFIED), span };
            machine.is_superseded |= u32::from(is_news);
        }
        // The setups behind cancelled work no longer fit, but what really began has begun.
        let is_gap = operation.is_none() && (has_run || cx.problem.setup_table(id).is_none());
        machine.is_stopped |= u32::from(!is_gap);
    }

    fn is_held_by_machine(
        &self,
        problem: &Problem,
        arrays: &DerivedArrays,
        event: &Event,
        entry: &PlanEntry,
    ) -> bool {
        let Some(machine) = self.machines.get(event.machine as usize) else { return false };
        let is_planned = entry.state == PlanEntry::PLANNED;
        let needs_of = |it: OperationId| problem.started_needs_on(it, arrays.started[it].machine);
        let is_short = |resource: usize| {
            let running = self
                .machines
                .iter()
                .filter(|it| it.last.0 != NONE && it.free > event.start)
                .map(|it| it.last);
            let held = running
                .chain([event.operation])
                .map(|it| i64::from(needs_of(it).get(resource).copied().unwrap_or(0)));
            !problem.pauses(resource)
                && held.sum::<i64>() > problem.resource_capacity[resource].into()
        };
        // Only in a parallel shop must what has started fit the resources.
        let resources = if problem.is(Kind::Parallel) && event.start < event.end {
            problem.resource_capacity.len()
        } else {
            0
        };
        (machine.is_stopped != 0 && (is_planned || problem.is_sequence()))
            || machine.free > if is_planned { entry.setup_start } else { entry.start }
            || (0..resources).any(is_short)
    }

    /// Whether a predecessor is later than the plan had it, by so much that the operation must wait. An
    /// attached setup waits only for ends.
    fn is_held_by_links(
        &self,
        problem: &Problem,
        (situation, arrays): (&Situation, &DerivedArrays),
        operation: OperationId,
        is_setup: bool,
    ) -> bool {
        let Some(own) = situation.row(operation).filter(|it| it.machine != GONE) else {
            return false;
        };
        let implied =
            self.implied(problem, operation).map(|before| Link::new(before.0, operation.0));
        self.stated_links(problem, operation).copied().chain(implied).any(|link| {
            let (before, was) =
                (&arrays.started[link.from as usize], situation.row(OperationId(link.from)));
            let (moment, planned, least) = match link.relation {
                Link::END_START => (
                    before.end,
                    was.map(|it| it.end),
                    link.min.max(problem.transport(before.machine, own.machine)),
                ),
                Link::START_START if !is_setup => (before.start, was.map(|it| it.start), link.min),
                _ => return false,
            };
            if before.begun == 0 {
                // What was known to have begun ahead of its predecessor stays so.
                return self.states[operation] == PlanEntry::PLANNED
                    || self.states[link.from as usize] != PlanEntry::PLANNED;
            }
            planned < Some(moment) && moment.saturating_add(least) > own.start
        })
    }
}
