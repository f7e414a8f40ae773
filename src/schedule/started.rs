//! Started operations: refusing those that contradict one another, and the state in which the
//! others leave the machines.

use core::mem;

use super::features::Feature;
use super::instance::Instance;
use super::machine::{MachineState, NONE_STARTED, Task};
use super::merge::OrderMerge;
use super::span::{self, Span, UNSTARTED};
use crate::error::Error;
use crate::problem::{Cost, JobId, Kind, MachineId, NO_MACHINE, PLANT, Time};

/// The time of an operation that is still to be planned, in a started job of a flow shop.
const OPEN: u32 = u32::MAX;

impl Instance<'_> {
    /// Checks the started operations, fills the tables of them, and applies them to `initial`.
    pub fn apply_started(&mut self, merge: &mut OrderMerge) -> Result<(), Error> {
        let (spans, initial) = (mem::take(&mut self.started_spans), mem::take(&mut self.initial));
        let mut count = 0;
        for job in self.job_ids() {
            self.list_spans(job, spans, &mut count)?;
        }
        span::sort(spans);
        for (at, span) in spans.iter().enumerate().filter(|(_, span)| span.from != OPEN) {
            if PLANT && span.group == NO_MACHINE {
                break;
            }
            let before = spans[..at].last().filter(|before| before.group == span.group);
            self.apply_span(span, before, &mut initial[span.group as usize])?;
            if self.is_sequence() && before.is_none() && span.tag & UNSTARTED == 0 {
                initial[span.group as usize].next_started = at as u32;
            }
        }
        if self.is_sequence() {
            let text = "{job} follows {other} on {machine}, but must precede it elsewhere; all machines keep one sequence";
            let merged = merge.run(&self.problem, spans, self.started_jobs);
            merged.map_err(|[span, before]| self.conflict(text, &span, &before))?;
        } else {
            spans.iter_mut().for_each(|span| span.group = 0);
            span::sort(spans);
            if self.has(Feature::Resources) {
                self.check_held_resources(spans, initial)?;
            }
        }
        (self.started_spans, self.initial) = (spans, initial);
        Ok(())
    }

    /// Adds the job's spans. The rest of a started no-wait job has fixed times too.
    fn list_spans(&self, job: JobId, spans: &mut [Span], count: &mut usize) -> Result<(), Error> {
        let (has_started, mut before) = (self.has_started(job), None::<Span>);
        for operation in self.route_of(job) {
            let (tag, group) = (operation.0, self.machine(self.modes_of(operation).at(0)).0.into());
            // A job's order binds what has started only where its link is implied.
            if self.is_plant()
                && !self.is_sequence()
                && self.network().implied[operation] == u32::MAX
            {
                before = None;
            }
            let mut span = Span { group, from: OPEN, to: OPEN, tag: tag | UNSTARTED };
            if let Some(started) = self.started(operation) {
                let (from, to) = (started.start as u32, started.end as u32);
                span = Span { group: started.machine, from, to, tag };
                let other = before.unwrap_or(span);
                let fault = if self.is_sequence() && started.machine != group {
                    "{job}, {operation} began on {machine}, which is not its machine"
                } else if other.tag & UNSTARTED != 0 {
                    "{job}, {operation} has begun, but {other operation} has not"
                } else if before.is_some() && span.from < other.to {
                    "{job}, {operation} began at {value}, but {other operation} runs until {limit}"
                } else {
                    ""
                };
                if !fault.is_empty() {
                    return Err(self.conflict(fault, &span, &other));
                }
            } else if let Some(before) = before.filter(|_| has_started && self.is(Kind::NoWait)) {
                (span.from, span.to) = (before.to, before.to + self.times[operation] as u32);
            }
            if span.tag == tag || (has_started && self.is_sequence()) {
                spans[*count] = span;
                *count += 1;
            }
            before = Some(span);
        }
        Ok(())
    }

    /// Applies a span to its machine, on which it follows `before`.
    fn apply_span(
        &self,
        span: &Span,
        before: Option<&Span>,
        state: &mut MachineState,
    ) -> Result<(), Error> {
        let task_of = |span: &Span| {
            let (operation, machine) = (span.operation(), MachineId(span.group as u16));
            Task::on(self, self.job(operation), self.modes_of(operation).at(0), machine)
        };
        let occupy = |state: &mut MachineState, span: &Span| {
            state.free = state.free.max(span.to as Time);
            match span.tag & UNSTARTED {
                0 => state.set_up_by_started(self, &task_of(span)),
                _ => state.set_up_for(&task_of(span)),
            }
        };
        let is_forced = |span: &Span| self.is(Kind::NoWait) && span.tag & UNSTARTED != 0;
        if let Some(before) = before
            && (span.from < before.to || (is_forced(before) && !is_forced(span)))
        {
            let text = if is_forced(span) || is_forced(before) {
                "{job}, {operation} and {other}, {other operation} clash on {machine} at {value}, and neither may wait"
            } else {
                "{job}, {operation} began on {machine} at {value}, but {other}, {other operation} runs there until {limit}"
            };
            return Err(self.conflict(text, span, before));
        }
        if !is_forced(span) {
            occupy(state, span);
            return Ok(());
        }
        if self.is_plant() {
            // Its setups may differ from the job's, and the timetable finds a link that cannot hold.
            return Ok(());
        }
        let (mut state, start) = (*state, span.from as Time);
        before.into_iter().for_each(|before| occupy(&mut state, before));
        let earliest = state.earliest(self, &task_of(span), start).map_or(Time::MAX, |it| it.start);
        if earliest == start {
            return Ok(());
        }
        let text = "{job} may not wait, so {operation} must start at {value}; {machine} cannot start it before {limit}";
        Err(self.conflict(text, span, span).with_numbers(start.into(), earliest.into()))
    }

    /// `spans` are by time. Each machine's `next_started` serves as the place of its latest.
    fn check_held_resources(
        &self,
        spans: &[Span],
        machines: &mut [MachineState],
    ) -> Result<(), Error> {
        let machine_of = |span: &Span| self.started[span.operation()].machine as usize;
        for (at, span) in spans.iter().enumerate().filter(|(_, span)| span.from < span.to) {
            machines[machine_of(span)].next_started = at as u32;
            for (resource, &capacity) in
                self.resource_capacity.iter().enumerate().filter(|it| !self.pauses(it.0))
            {
                let (mut used, mut other) = (0, span);
                let latest = machines.iter().filter_map(|it| spans.get(it.next_started as usize));
                for holder in latest.filter(|holder| holder.to > span.from) {
                    let mode = self.modes_of(holder.operation()).at(machine_of(holder));
                    let need = self.needs_of(self.job(holder.operation()), mode)[resource];
                    used += Cost::from(need.max(0));
                    other = if need > 0 && holder != span { holder } else { other };
                }
                if used > capacity.into() {
                    let text = if other == span {
                        "{job} holds {value} of {resource}, which has {limit}"
                    } else {
                        "{job} began while {other} ran, so {value} of {resource} are in use; it has {limit}"
                    };
                    let error = self.conflict(text, span, other).at_machine(machine_of(span));
                    return Err(error.at_resource(resource).with_numbers(used, capacity.into()));
                }
            }
        }
        machines.iter_mut().for_each(|machine| machine.next_started = NONE_STARTED);
        Ok(())
    }

    /// This walks along both routes, so only a refusal may call it.
    #[inline(never)]
    fn conflict(&self, text: &'static str, span: &Span, other: &Span) -> Error {
        let [(job, index), (other_job, other_index)] = [span, other].map(|span| {
            let job = self.job(span.operation());
            (job.index(), self.route_of(job).take_while(|&it| it < span.operation()).count())
        });
        Error::problem("started", text)
            .at_operation(job, index)
            .at_other(other_job, other_index)
            .at_machine(span.group as usize)
            .with_numbers(span.from.into(), other.to.into())
    }
}
