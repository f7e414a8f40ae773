//! Operations that have begun: refusing those that contradict one another, and the state in which
//! the others leave the machines.

use core::mem;

use super::merge::{OrderMerge, PLANNED};
use super::span::Span;
use super::state::{Machine, NO_FACT};
use super::{GENERAL, Instance, span};
use crate::arena::Arena;
use crate::error::Error;
use crate::harmony::Note;
use crate::problem::{Cost, Kind, Problem, Time};
use crate::schedule::Feature;

/// The time of an operation in a begun job of a flow shop that is still to be planned.
const OPEN: u32 = u32::MAX;

/// Room for [`Instance::settle_facts`]. A sequence needs the whole route of each job that has begun.
pub(crate) fn carve<'a>(
    problem: &Problem,
    arena: &mut Arena<'a>,
) -> (OrderMerge<'a>, &'a mut [Note]) {
    let (mut spans, mut jobs) = (0, 0);
    for job in (0..problem.jobs).filter(|_| GENERAL && !problem.started.is_empty()) {
        let facts = problem.route(job).filter(|&step| problem.fact(step).is_some()).count();
        let whole = facts > 0 && problem.is_sequence();
        spans += if whole { problem.route(job).count() } else { facts };
        jobs += usize::from(whole);
    }
    (OrderMerge::carve(spans, problem.jobs, problem.machines, arena), arena.take(jobs))
}

impl Instance<'_> {
    /// Whether the job's first operation has begun.
    pub fn has_begun(&self, job: usize) -> bool {
        GENERAL
            && self.has(Feature::Started)
            && self.route(job).next().is_some_and(|first| self.fact(first).is_some())
    }

    /// Makes any sequence agree with the facts: the begun jobs come first, the others keep their order.
    pub fn put_begun_first(&self, sequence: &mut [Note]) {
        let mut to = sequence.len();
        for at in (0..sequence.len()).rev() {
            if !self.has_begun(sequence[at].into()) {
                to -= 1;
                sequence[to] = sequence[at];
            }
        }
        sequence[..to].copy_from_slice(self.begun);
    }

    /// The job of an operation, and its `index` there.
    #[inline(never)]
    pub(crate) fn locate(&self, operation: usize) -> (usize, usize) {
        let job = if self.is_routed() {
            self.first_operation.partition_point(|&first| first as usize <= operation) - 1
        } else {
            operation / self.operations(0).len()
        };
        (job, self.route(job).take_while(|&step| step < operation).count())
    }

    /// Checks the facts, and applies them to `origin`. They are left in `self.facts`: by machine in
    /// a sequence, and otherwise by time.
    pub(crate) fn settle_facts(
        &mut self,
        loom: &mut OrderMerge,
        origin: &mut [Machine],
    ) -> Result<(), Error> {
        let mut count = 0;
        for job in 0..self.jobs {
            self.list_facts(job, loom.spans, &mut count)?;
        }
        span::sort(loom.spans);
        for (at, span) in loom.spans.iter().enumerate().filter(|(_, span)| span.from != OPEN) {
            let before = loom.spans[..at].last().filter(|before| before.group == span.group);
            self.settle(span, before, &mut origin[span.group as usize])?;
            if self.is_sequence() && before.is_none() && span.tag & PLANNED == 0 {
                origin[span.group as usize].fact = at as u32;
            }
        }
        if self.is_sequence() {
            let begun = mem::take(&mut self.begun);
            let text = "{job} follows {other} on {machine}, but must precede it elsewhere; all machines keep one sequence";
            loom.weave(self, begun).map_err(|[span, before]| self.clash(text, &span, &before))?;
            self.begun = begun;
            return Ok(());
        }
        loom.spans.iter_mut().for_each(|span| span.group = 0);
        span::sort(loom.spans);
        if self.is(Kind::Parallel) && self.has(Feature::Resources) {
            self.check_held_resources(loom.spans, origin)?;
        }
        Ok(())
    }

    /// Adds the job's spans. The rest of a no-wait job has fixed times too.
    fn list_facts(&self, job: usize, spans: &mut [Span], count: &mut usize) -> Result<(), Error> {
        let (begun, mut before) = (self.has_begun(job), None::<Span>);
        for operation in self.route(job) {
            let (tag, group) =
                (operation as u32, self.machine_of(self.modes(operation).start) as u32);
            let mut span = Span { group, from: OPEN, to: OPEN, tag: tag | PLANNED };
            if let Some(fact) = self.fact(operation) {
                span =
                    Span { group: fact.machine, from: fact.start as u32, to: fact.end as u32, tag };
                let other = before.unwrap_or(span);
                let fault = |text| Err(self.clash(text, &span, &other));
                if self.is_sequence() && fact.machine != group {
                    return fault(
                        "{job}, {operation} began on {machine}, which is not its machine",
                    );
                } else if other.tag & PLANNED != 0 {
                    return fault("{job}, {operation} has begun, but {other operation} has not");
                } else if before.is_some() && span.from < other.to {
                    return fault(
                        "{job}, {operation} began at {value}, but {other operation} runs until {limit}",
                    );
                }
            } else if let Some(before) = before.filter(|_| begun && self.is(Kind::NoWait)) {
                (span.from, span.to) = (before.to, before.to + self.times[operation] as u32);
            }
            if span.tag == tag || (begun && self.is_sequence()) {
                spans[*count] = span;
                *count += 1;
            }
            before = Some(span);
        }
        Ok(())
    }

    /// Applies a span to its machine, on which it follows `before`.
    fn settle(&self, span: &Span, before: Option<&Span>, state: &mut Machine) -> Result<(), Error> {
        let task_of = |span: &Span| {
            let (job, _) = self.locate((span.tag & !PLANNED) as usize);
            self.task(job, (span.to - span.from) as Time)
        };
        let planned = |span: &Span| self.is(Kind::NoWait) && span.tag & PLANNED != 0;
        if let Some(before) = before
            && (span.from < before.to || (planned(before) && !planned(span)))
        {
            let text = if planned(span) || planned(before) {
                "{job}, {operation} and {other}, {other operation} clash on {machine} at {value}, and neither may wait"
            } else {
                "{job}, {operation} began on {machine} at {value}, but {other}, {other operation} runs there until {limit}"
            };
            return Err(self.clash(text, span, before));
        }
        if !planned(span) {
            state.free = state.free.max(span.to as Time);
            state.follow(&task_of(span));
            return Ok(());
        }
        let (mut state, start) = (*state, span.from as Time);
        if let Some(before) = before {
            state.free = state.free.max(before.to as Time);
            state.follow(&task_of(before));
        }
        let placed = state.run(self, span.group as usize, &task_of(span), start);
        let earliest = placed.map_or(Time::MAX, |placed| placed.start);
        if earliest == start {
            return Ok(());
        }
        let text = "{job} may not wait, so {operation} must start at {value}; {machine} cannot start it before {limit}";
        Err(self.clash(text, span, span).with_numbers(start.into(), earliest.into()))
    }

    /// `facts` are by time. Each machine's `fact` serves as the place of its latest.
    fn check_held_resources(&self, facts: &[Span], origin: &mut [Machine]) -> Result<(), Error> {
        let machine_of = |span: &Span| self.started[span.tag as usize].machine as usize;
        for (at, span) in facts.iter().enumerate().filter(|(_, span)| span.from < span.to) {
            origin[machine_of(span)].fact = at as u32;
            for (resource, &capacity) in self.resource_capacity.iter().enumerate() {
                let (mut used, mut other) = (0, span);
                let latest = origin.iter().filter_map(|machine| facts.get(machine.fact as usize));
                for holder in latest.filter(|holder| holder.to > span.from) {
                    let job = holder.tag as usize;
                    let need =
                        self.needs(job, self.modes(job).start + machine_of(holder))[resource];
                    used += Cost::from(need.max(0));
                    other = if need > 0 && holder != span { holder } else { other };
                }
                if used > capacity.into() {
                    let text = if other == span {
                        "{job} holds {value} of {resource}, which has {limit}"
                    } else {
                        "{job} began while {other} ran, so {value} of {resource} are in use; it has {limit}"
                    };
                    let error = self.clash(text, span, other).at_machine(machine_of(span));
                    return Err(error.at_resource(resource).with_numbers(used, capacity.into()));
                }
            }
        }
        origin.iter_mut().for_each(|machine| machine.fact = NO_FACT);
        Ok(())
    }

    #[inline(never)]
    fn clash(&self, text: &'static str, span: &Span, other: &Span) -> Error {
        let [(job, index), (other_job, other_index)] =
            [span, other].map(|span| self.locate((span.tag & !PLANNED) as usize));
        Error::problem("started", text)
            .at_operation(job, index)
            .at_other(other_job, other_index)
            .at_machine(span.group as usize)
            .with_numbers(span.from.into(), other.to.into())
    }
}
