//! Replanning in one call, and reading a plan in the host's ids.

use core::cell::Cell;

use super::read::mode_place;
use super::setup::{self, Inputs};
use super::stepped_warm_start::WarmStart;
use super::{Replanned, Solver};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::problem::{Change, Kind, Operation, Problem, Time, UNSPECIFIED, Violation, Work};
use crate::replan::{PlanEntry, Replanning, Situation, derive};
use crate::schedule::Instance;
use crate::search::Context;
use crate::sort::sort_by_key;
use crate::verify;

impl<'a> Solver<'a> {
    /// Sets up a search that goes on from the plan in force, in place of [`new`](Self::new).
    ///
    /// `problem` is the whole problem as it now stands, with the work that is under way. It need not say
    /// what has started. Jobs and machines may have come and gone, and a breakdown is downtime. The first
    /// steps take up the old plan, and [`entries`](Self::entries) reads the new one. Nothing of `replanning` is
    /// borrowed, so a refusal leaves the plan in force as it is.
    ///
    /// The size of the workspace depends on what has happened. If `buffer` is short, [`Error::limit`] is a
    /// length that gets further: the fourth try at the latest has room for all. A [`Capacity`](crate::Capacity)
    /// gives one that always does.
    pub fn replan(
        buffer: &'a mut [u8],
        problem: &Problem<'a>,
        options: &Options,
        replanning: &Replanning,
    ) -> Result<Self> {
        replan(buffer, &(problem, options), replanning)
    }

    /// The problem that is being solved. After [`replan`](Self::replan) it has what has started, the kept
    /// setups and the plan in force, and lacks the rules that were dropped.
    pub fn problem(&self) -> Problem<'_> {
        self.state.cx.shop.problem
    }

    /// The most times, pins and deadlines that [`replan`](Self::replan) has dropped, since no schedule could
    /// keep them. Each has the least amount by which it would be broken.
    pub fn dropped_rules(&self) -> impl Iterator<Item = Violation> {
        self.state
            .replanned
            .get()
            .into_iter()
            .flat_map(|it| it.situation.dropped(&self.state.cx.shop))
    }

    /// After [`replan`](Self::replan): its time, and each machine with a kept setup, that family, and when it was set up.
    #[cfg(feature = "documents")]
    #[expect(clippy::type_complexity)]
    pub(crate) fn kept_setups(
        &self,
    ) -> Option<(Time, impl Iterator<Item = (u32, u32, [Time; 2])>)> {
        let situation = &self.state.replanned.get()?.situation;
        let kept = (0..).zip(&*situation.kept).filter(|(_, it)| it.family != UNSPECIFIED);
        Some((situation.now, kept.map(|(machine, it)| (machine, it.family, it.span))))
    }

    /// The number of entries that [`entries`](Self::entries) gives. It is at most the operations and the machines.
    pub fn entry_count(&self) -> usize {
        let kept = self.state.replanned.get().map_or(&[][..], |it| it.situation.kept);
        self.operation_count() + kept.iter().filter(|it| it.family != UNSPECIFIED).count()
    }

    /// Copies a solution as a plan in the host's ids, with what has changed, and returns the part of `entries`
    /// filled. First come the rows of [`operations`](Self::operations), and then the setups that were kept.
    pub fn entries<'o>(
        &mut self,
        solution: usize,
        entries: &'o mut [PlanEntry],
    ) -> Result<&'o [PlanEntry]> {
        let (count, length) = (self.operation_count(), self.entry_count());
        self.check_solution(solution)?;
        Error::check_room("entries", entries.len(), length)?;
        self.read_rows(solution, "entries", entries, |shop, row, booking| {
            let Operation { job, index, machine, setup_start, setup_end, start, end } = row;
            let operation = shop.operation_of_row(job, index).unwrap_or_default();
            let (mode, family) = (
                mode_place(shop, row, booking),
                shop.operation_family(shop.job(operation), operation) as u32,
            );
            PlanEntry {
                job,
                index,
                machine,
                mode,
                family,
                setup_start,
                setup_end,
                start,
                end,
                change: Change::New as u32,
                ..PlanEntry::default()
            }
        })?;
        let state = &mut *self.state.edit();
        let (shop, (operations, setups)) = (&*state.cx.shop, entries[..length].split_at_mut(count));
        let situation = state.replanned.get_mut().map(|it| &mut it.situation);
        let now = situation.as_ref().map_or(shop.now, |it| it.now);
        for entry in operations.iter_mut().filter(|it| has_started(shop, it) && it.start < now) {
            entry.state = if entry.end <= now { PlanEntry::ENDED } else { PlanEntry::RUNNING };
        }
        if let Some(situation) = situation {
            mark_changes(shop, situation, operations);
            let kept = (0..).zip(&*situation.kept).filter(|(_, it)| it.family != UNSPECIFIED);
            for (entry, (machine, kept)) in setups.iter_mut().zip(kept) {
                *entry = PlanEntry::kept_setup(machine, kept.family, kept.span);
            }
            for entry in &mut entries[..length] {
                (entry.job, entry.machine) =
                    (situation.jobs.id(entry.job), situation.machines.id(entry.machine));
                entry.family =
                    if shop.families == 0 { situation.jobs.id(entry.family) } else { entry.family };
            }
        }
        Ok(&entries[..length])
    }
}

fn has_started(shop: &Instance, entry: &PlanEntry) -> bool {
    shop.operation_of_row(entry.job, entry.index).is_some_and(|it| shop.started(it).is_some())
}

/// `entries` are still in today's numbers.
fn mark_changes(shop: &Instance, situation: &mut Situation, entries: &mut [PlanEntry]) {
    let scratch = core::mem::take(&mut situation.scratch);
    let (order, rest) = scratch.split_at_mut(entries.len());
    let (tops, lengths) = rest.split_at_mut(entries.len());
    let operation =
        |entry: &PlanEntry| shop.operation_of_row(entry.job, entry.index).unwrap_or_default();
    let mut open = 0;
    for (number, entry) in (0..).zip(entries.iter_mut()) {
        let (planned, setup) = (
            situation.planned(operation(entry)),
            situation.fixed_setup(operation(entry), entry.start),
        );
        entry.shift = if planned.is_planned != 0 { entry.start - planned.start } else { 0 };
        if !has_started(shop, entry) {
            (order[open], open) = (number, open + 1);
            continue;
        } else if entry.state == PlanEntry::PLANNED && setup[0] < setup[1] {
            [entry.setup_start, entry.setup_end] = setup;
        }
        entry.change = if entry.shift == 0 { Change::Same } else { Change::Shifted } as u32;
    }
    // Each machine's entries are in the order in which they run.
    let cells = Cell::from_mut(entries).as_slice_of_cells();
    let entry = |number: u32| cells[number as usize].get();
    sort_by_key(&mut order[..open], |number| {
        u64::from(entry(number).machine) << 32 | u64::from(number)
    });
    for queue in order[..open].chunk_by(|&a, &b| entry(a).machine == entry(b).machine) {
        let of = |number| -> (_, Time) {
            (situation.planned(operation(&entry(number))), entry(number).start)
        };
        let mark = &mut |number: u32, change| {
            cells[number as usize].set(PlanEntry { change: change as u32, ..entry(number) })
        };
        verify::compare(entry(queue[0]).machine, queue, [tops, lengths], &of, mark);
    }
    situation.scratch = scratch;
}

pub(crate) fn replan<'a>(
    buffer: &'a mut [u8],
    inputs: &dyn Inputs<'a>,
    replanning: &Replanning,
) -> Result<Solver<'a>> {
    let (given, mut problem) = (buffer.len(), Problem::new(Kind::FlowShop, 0, 0, &[]));
    inputs.problem(&mut problem)?;
    let (situation, rest, kept) = derive(&mut problem, replanning, buffer)?;
    let warm_start = if situation.rows.is_empty() { WarmStart::DONE } else { WarmStart::default() };
    let replanned = Replanned { situation, warm_start, piece_work: 0, advance: take_up_plan };
    let mut solver = setup::init_replanned(
        rest,
        &DerivedInputs { problem: &problem, given: inputs, kept },
        replanned,
        [given, kept],
    )?;
    let piece_work = solver.warm_start_piece_work();
    solver.state.edit().replanned.get_mut().into_iter().for_each(|it| it.piece_work = piece_work);
    Ok(solver)
}

/// One piece of the warm start. An order that has no place left is no error here: the search begins anew.
fn take_up_plan(replanned: &mut Replanned, cx: &mut Context) -> Work {
    let Replanned { situation, warm_start, .. } = replanned;
    warm_start.advance(cx, situation.rows, situation.modes)
}

struct DerivedInputs<'d, 'a> {
    problem: &'d Problem<'a>,
    given: &'d dyn Inputs<'a>,
    #[cfg_attr(not(feature = "general"), expect(dead_code))]
    kept: usize,
}

impl<'a> Inputs<'a> for DerivedInputs<'_, 'a> {
    fn problem(&self, problem: &mut Problem<'a>) -> Result {
        *problem = *self.problem;
        Ok(())
    }

    fn options(&self, options: &mut Options) -> Result {
        self.given.options(options)
    }

    #[cfg(feature = "general")]
    fn kept(&self) -> usize {
        self.kept + size_of::<Replanned>() + align_of::<Replanned>()
    }
}
