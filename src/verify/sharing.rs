//! Checking what several operations use at once: resources and buffers.

use core::ops::Range;

use super::order::RowOrder;
use super::rows::{MatchedRows, fault, job_of, machine_of};
use super::windows::occurrence;
use crate::error::Result;
use crate::problem::{Cost, Kind, NO_MACHINE, Problem, Reduction, Time, Window};

const NONE: u32 = u32::MAX;

/// The claims on resources: each row's work, then each row's setup if any needs one, then each reduction.
fn claim_count(problem: &Problem, rows: usize) -> usize {
    let each = if problem.plant().setup_needs.is_empty() { 1 } else { 2 };
    rows.saturating_mul(each).saturating_add(problem.plant().reduced.len())
}

/// In `u32`s.
pub(super) fn scratch_length(problem: &Problem, rows: usize) -> usize {
    let plant = problem.plant();
    let machines = if plant.resource_pauses.is_empty() { 0 } else { problem.machines };
    let (claims, more) = if !plant.buffer.is_empty() {
        (rows, problem.times.len().saturating_add(problem.machines))
    } else if !problem.resource_capacity.is_empty() {
        (claim_count(problem, rows), machines.saturating_add(plant.reduced.len()))
    } else {
        (0, 0)
    };
    claims.saturating_mul(1 + RowOrder::SCRATCH).saturating_add(more)
}

/// Who takes units of a resource.
#[derive(Clone, Copy, PartialEq)]
enum Claimant {
    New,
    History,
    Reduction,
}

struct Claim {
    claimant: Claimant,
    span: Range<Time>,
    units: Cost,
    machine: u32,
}

impl MatchedRows<'_> {
    fn claim(&self, number: usize, resource: usize) -> Claim {
        let (problem, count) = (self.problem, self.rows.len());
        let reduced = problem.plant().reduced;
        if let Some(at) = number.checked_sub(claim_count(problem, count) - reduced.len()) {
            let Reduction { from, to, every, by, .. } = reduced[at];
            let counts = reduced[at].resource as usize == resource && every == 0 && from < to;
            let units = if counts { by.into() } else { 0 };
            return Claim {
                claimant: Claimant::Reduction,
                span: from..to,
                units,
                machine: NO_MACHINE,
            };
        }
        let (row, has_started) = (&self.rows[number % count], self.has_started(number % count));
        let (span, needs) = if number >= count {
            let has_setup = row.machine != NO_MACHINE && !has_started;
            (
                row.setup_start..row.setup_end,
                if has_setup { problem.setup_needs(machine_of(row)) } else { &[] },
            )
        } else if has_started {
            (row.start..row.end, problem.started_needs(job_of(row), self.operation(number)))
        } else {
            (row.start..row.end, problem.needs_of(job_of(row), self.mode(number)))
        };
        let units =
            needs.get(resource).filter(|_| !span.is_empty()).map_or(0, |&need| need.max(0).into());
        let claimant = if has_started { Claimant::History } else { Claimant::New };
        Claim { claimant, span, units, machine: row.machine }
    }
}

pub(super) fn resources(matched: &MatchedRows, scratch: &mut [u32]) -> Result {
    let (problem, count) = (matched.problem, claim_count(matched.problem, matched.rows.len()));
    if problem.resource_capacity.is_empty() {
        return Ok(());
    }
    let (by_end, rest) = scratch.split_at_mut(count);
    let (order, rest) = rest.split_at_mut(RowOrder::SCRATCH * count);
    let (repeating, on_machine) = rest.split_at_mut(problem.plant().reduced.len());
    let mut order = RowOrder::new(count, order);
    order.sort_by_time(|number| matched.claim(number, 0).span.end);
    by_end.copy_from_slice(order.indices);
    order.sort_by_time(|number| matched.claim(number, 0).span.start);
    for resource in 0..problem.resource_capacity.len() {
        let own = (0..)
            .zip(problem.plant().reduced)
            .filter(|(_, it)| it.resource as usize == resource && it.every != 0);
        let length =
            repeating.iter_mut().zip(own).map(|(place, (number, _))| *place = number).count();
        let on_machine =
            &mut on_machine[..if problem.pauses(resource) { problem.machines } else { 0 }];
        on_machine.fill(NONE);
        let mut sweep = ResourceSweep {
            matched,
            resource,
            repeating: &repeating[..length],
            on_machine,
            held: [0; 3],
        };
        sweep.run(order.indices, by_end)?;
    }
    Ok(())
}

/// Use can only rise where a claim begins, a repeating reduction begins, or a break ends.
struct ResourceSweep<'s> {
    matched: &'s MatchedRows<'s>,
    resource: usize,
    /// The places of the resource's repeating reductions.
    repeating: &'s [u32],
    /// If the resource pauses: the latest claim on each machine.
    on_machine: &'s mut [u32],
    /// By [`Claimant`], breaks or not.
    held: [Cost; 3],
}

impl ResourceSweep<'_> {
    fn run(&mut self, by_start: &[u32], by_end: &[u32]) -> Result {
        let Self { matched, resource, .. } = *self;
        let claims = |order| {
            let all = <[u32]>::iter(order)
                .map(|&number| (number, matched.claim(number as usize, resource)));
            all.filter(|(_, claim)| claim.units > 0).peekable()
        };
        let (mut starts, mut ends) = (claims(by_start), claims(by_end));
        let (mut moment, mut culprit) = (Cost::MIN, 0);
        while ends.peek().is_some() {
            while let Some((_, claim)) = ends.next_if(|(_, it)| Cost::from(it.span.end) <= moment) {
                self.held[claim.claimant as usize] -= claim.units;
            }
            while let Some((number, claim)) =
                starts.next_if(|(_, it)| Cost::from(it.span.start) <= moment)
            {
                self.held[claim.claimant as usize] += claim.units;
                self.on_machine
                    .get_mut(claim.machine as usize)
                    .into_iter()
                    .for_each(|it| *it = number);
                let is_culprit =
                    claim.claimant == Claimant::New || matched.problem.is(Kind::Parallel);
                if is_culprit && claim.claimant != Claimant::Reduction {
                    culprit = number as usize % matched.rows.len();
                }
            }
            let next_start = starts.peek().map_or(Cost::MAX, |(_, it)| it.span.start.into());
            moment = next_start.min(self.check(moment, culprit)?);
        }
        Ok(())
    }

    /// Checks the use at `moment`, and returns when it can next rise though no claim begins.
    fn check(&self, moment: Cost, culprit: usize) -> Result<Cost> {
        let (problem, [mut new, mut past, mut gone]) = (self.matched.problem, self.held);
        let (capacity, mut next) =
            (Cost::from(problem.resource_capacity[self.resource]), Cost::MAX);
        if new == 0 && past <= capacity {
            return Ok(next);
        }
        for &Reduction { from, to, every, by, .. } in
            self.repeating.iter().map(|&it| &problem.plant().reduced[it as usize])
        {
            let Some(window) = occurrence(&Window { machine: 0, from, to, every }, moment) else {
                continue;
            };
            gone += if window.start <= moment { by.into() } else { 0 };
            next = next.min(window.start + if window.start <= moment { every.into() } else { 0 });
        }
        let is_tight = new + past + gone > capacity;
        for &number in self.on_machine.iter().take_while(|_| is_tight).filter(|&&it| it != NONE) {
            let claim = self.matched.claim(number as usize, self.resource);
            let pause = self.matched.breaks.overlap(claim.machine, &(moment..moment + 1));
            if let Some(pause) = pause.filter(|_| Cost::from(claim.span.end) > moment) {
                *if claim.claimant == Claimant::New { &mut new } else { &mut past } -= claim.units;
                next = next.min(pause.end);
            }
        }
        // History may use more than there is, but in a parallel shop.
        if new + past > capacity - if new > 0 { gone } else { 0 }
            && (new > 0 || problem.is(Kind::Parallel))
        {
            let text = "while {job}, {operation} runs, {value} of {resource} are in use; it has {limit} then";
            let error =
                fault(&self.matched.rows[culprit], text, new + past, (capacity - gone).max(0));
            return Err(error.at_resource(self.resource));
        }
        Ok(if self.held[Claimant::New as usize] > 0 { next } else { Cost::MAX })
    }
}

/// Each job waits in a buffer from when it leaves its previous machine until it starts, counted from `now`.
pub(super) fn buffers(matched: &MatchedRows, scratch: &mut [u32]) -> Result {
    let MatchedRows { problem, rows, .. } = *matched;
    if problem.plant().buffer.is_empty() {
        return Ok(());
    }
    let (row_of, rest) = scratch.split_at_mut(problem.times.len());
    let (last_started, rest) = rest.split_at_mut(problem.machines);
    let (by_exit, rest) = rest.split_at_mut(rows.len());
    row_of.fill(NONE);
    last_started.fill(0);
    for (number, row) in rows.iter().enumerate() {
        row_of[matched.operation(number)] = number as u32;
        let latest = &mut last_started[row.machine as usize];
        *latest = (*latest).max(if matched.has_started(number) {
            row.start as u32 + row.end as u32
        } else {
            0
        });
    }
    let previous = |number: usize| {
        let earlier = &row_of[problem.operations_of(job_of(&rows[number])).at(0).index()
            ..matched.operation(number).index()];
        earlier.iter().rfind(|&&it| it != NONE).map(|&it| it as usize)
    };
    let exit = |number: usize| rows[number].start.max(problem.now);
    let entry = |number: usize| {
        previous(number).map_or(exit(number), |it| matched.leave(it).max(problem.now))
    };
    // Later started work has pushed such a job off its machine, so it may overfill the buffer.
    let was_pushed = |number: usize| {
        let is_passed = |it: usize| {
            (rows[it].start as u32 + rows[it].end as u32) < last_started[rows[it].machine as usize]
        };
        previous(number).is_some_and(is_passed)
    };
    let mut order = RowOrder::new(rows.len(), rest);
    order.sort_by_time(exit);
    order.sort(|number| rows[number].machine);
    by_exit.copy_from_slice(order.indices);
    order.sort_by_time(entry);
    order.sort(|number| rows[number].machine);
    let waiting =
        |list| <[u32]>::iter(list).map(|&it| it as usize).filter(|&it| entry(it) < exit(it));
    let (mut exits, mut inside) = (waiting(by_exit).peekable(), [0, 0]);
    for number in waiting(order.indices) {
        let row = &rows[number];
        while let Some(gone) =
            exits.next_if(|&it| (rows[it].machine, exit(it)) <= (row.machine, entry(number)))
        {
            inside[usize::from(was_pushed(gone))] -= 1;
        }
        inside[usize::from(was_pushed(number))] += 1;
        if problem
            .buffer(row.machine)
            .is_some_and(|size| inside[0] > 0 && inside[0] + inside[1] > size)
        {
            let text = "when {job} enters it at {value}, the buffer before {machine} holds more than {limit}";
            return Err(fault(
                row,
                text,
                Cost::from(entry(number)),
                problem.plant().buffer[row.machine as usize].into(),
            ));
        }
    }
    Ok(())
}
