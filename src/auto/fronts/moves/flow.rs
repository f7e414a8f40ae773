//! Whole flow-shop sequences side by side, one in each lane.
//!
//! The sequences of a batch are all parts of one longer list of jobs. The lanes scan that list
//! together, and each masks the entries that are not its own.

use core::ops::Range;

use super::batch::{MoveBatch, MoveRange, MoveValue};
use crate::arena::Arena;
use crate::auto::flow::times::TimeMatrix;
use crate::persist::persist;
use crate::problem::limits::MAX_OBJECTIVES;
use crate::problem::{Cost, JobId, Measures, Objective, Time, Work};
use crate::schedule::{Instance, add_completion};
use crate::simd::{Kernel, Lane, Narrow, Platform, Scratch, Vector, WIDEST};

pub(super) struct FlowEvaluator<'a> {
    times: TimeMatrix<'a>,
    /// For each position: when the jobs before it leave each machine, and their values.
    heads: &'a mut [Time],
    before: &'a mut [MoveValue],
    scratch: Scratch<'a>,
    /// For each objective and lane.
    sums: &'a mut [u64],
    /// Whether every end and tardiness of every sequence fits 16 bits.
    narrow: bool,
}
persist!(struct FlowEvaluator<'_> { heads, before } skip { times, scratch, sums, narrow });

impl<'a> FlowEvaluator<'a> {
    pub fn carve(shop: &Instance<'a>, batch: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            times: TimeMatrix::of(shop),
            scratch: Scratch::carve(arena, shop.machines, batch, 0),
            sums: arena.table(MAX_OBJECTIVES, if batch == 1 { 1 } else { WIDEST }),
            before: arena.take(shop.jobs),
            heads: arena.table(shop.jobs, shop.machines),
            narrow: false,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        let (times, start) = (self.times, &mut self.heads[..shop.machines]);
        // A longest path takes one operation for each job and one for each machine at most.
        let mut latest = 0;
        for row in shop.job_ids().map(|job| times.row(job)) {
            latest += Cost::from(row.iter().fold(0, |a, &b| a.max(b)));
            start.iter_mut().zip(row).for_each(|(longest, &time)| *longest = time.max(*longest));
        }
        latest += start.iter().map(|&time| Cost::from(time)).sum::<Cost>();
        start.iter_mut().zip(shop.machine_ids()).for_each(|(at, k)| *at = shop.available_from(k));
        latest += Cost::from(start.iter().chain(shop.release).fold(0, |a, &b| a.max(b)));
        self.narrow =
            latest - Cost::from(shop.due.iter().fold(0, |a, &b| a.min(b))) < Cost::from(u16::MAX);
    }

    pub fn piece_work(&self, batch: usize) -> Work {
        let (jobs, machines) = (self.times.jobs, self.times.machines);
        (jobs * (machines + 8)) as Work + self.work(jobs + 2 * batch, batch, MAX_OBJECTIVES)
    }

    /// The work of scanning `rows` jobs. A vector of operations counts as one.
    fn work(&self, rows: usize, lanes: usize, objectives: usize) -> Work {
        let vectors = lanes.div_ceil(if self.narrow { 32 } else { 16 });
        (vectors * rows * (self.times.machines + 4 * objectives + 2) + 4 * lanes + 20) as Work
    }

    /// Recomputes the heads and values after each of `positions`.
    pub fn update(&mut self, batch: &MoveBatch, positions: Range<usize>) -> Work {
        let MoveBatch { shop, objectives, order, threshold, .. } = *batch;
        let m = self.times.machines;
        for position in positions.clone() {
            let (job, mut own) = (JobId(order[position]), Measures::default());
            self.heads.copy_within(position * m..(position + 1) * m, (position + 1) * m);
            let heads = &mut self.heads[(position + 1) * m..][..m];
            let end = self.times.append(heads, job, shop.release(job));
            add_completion(&mut own, shop, job, end);
            let mut sum = self.before[position];
            for (value, &objective) in sum.values.iter_mut().zip(objectives) {
                *value = objective.combine(*value, own.of(objective));
            }
            let excess = own.of(Objective::MaxTardiness) - Cost::from(threshold);
            sum.excess_tardiness += excess.max(0);
            self.before[position + 1] = sum;
        }
        (positions.len() * (m + 8)) as Work
    }

    pub fn run(&mut self, platform: Platform, batch: &MoveBatch, values: &mut [MoveValue]) -> Work {
        let MoveBatch { objectives, order, moves, .. } = *batch;
        platform.run(moves.count, MoveKernel { evaluator: self, batch, values });
        let rows = order.len() - moves.start() + (moves.count - 1) * (1 + usize::from(moves.swap));
        self.work(rows, moves.count, objectives.len())
    }
}

/// The lanes that have the i-th entry of a run.
#[derive(Clone, Copy)]
enum LaneSet {
    All,
    /// Lane i.
    Only,
    /// The lanes after i, in which the moved job is still to come.
    After,
    /// The lanes up to i.
    UpTo,
    /// All lanes, and the entry is the moved job.
    Moved,
}

/// The list that holds all the sequences of `moves` from `start` on, as runs of positions in the
/// order without the moved job, which has `length` positions.
fn runs(moves: MoveRange, start: usize, length: usize) -> [(Range<usize>, LaneSet); 6] {
    let swap = usize::from(moves.swap);
    let (first, last) = (moves.first - swap, moves.first - swap + moves.count - 1);
    [
        (first..first + swap * moves.count, LaneSet::Only),
        (start..first, LaneSet::All),
        (first..last, LaneSet::After),
        (0..1, LaneSet::Moved),
        (first + swap..last + swap, LaneSet::UpTo),
        (last + swap..length, LaneSet::All),
    ]
}

struct MoveKernel<'w, 'a> {
    evaluator: &'w mut FlowEvaluator<'a>,
    batch: &'w MoveBatch<'w>,
    values: &'w mut [MoveValue],
}

impl Kernel for MoveKernel<'_, '_> {
    type Output = ();

    #[cfg_attr(not(small), inline(always))]
    fn run<N: Narrow, W: Vector<Lane = u32>>(self) {
        if N::LANES > 1 && self.evaluator.narrow { self.scan::<N>() } else { self.scan::<W>() }
    }
}

impl MoveKernel<'_, '_> {
    #[cfg_attr(not(small), inline(always))]
    fn scan<V: Vector>(self) {
        let FlowEvaluator { times, heads, before, scratch, sums, narrow } = self.evaluator;
        let MoveBatch { shop, objectives, order, threshold, mut moves } = *self.batch;
        // The excess tardiness is counted down, since every back end saturates at zero alike.
        let cap = if *narrow { u16::MAX.into() } else { u32::MAX };
        let threshold = V::splat_word(V::Lane::repeat(threshold as u32));
        let (m, start, zero) = (times.machines, moves.start(), V::zeroed());
        let (free, sums) =
            (&mut scratch.vectors::<V>()[..m], &mut sums[..MAX_OBJECTIVES * V::LANES]);
        // Each vector is a batch of its own, with a shorter list.
        for values in self.values.chunks_mut(V::LANES) {
            moves.count = values.len();
            for (free, &head) in free.iter_mut().zip(&heads[start * m..]) {
                *free = V::splat(head as u32);
            }
            sums.fill(0);
            let (mut makespan, mut latest, mut headroom) = (zero, zero, V::splat(cap));
            for (positions, lane_set) in runs(moves, start, order.len() - 1) {
                for (entry, position) in positions.enumerate() {
                    let other = position + usize::from(position >= moves.from);
                    let (position, bits) = match lane_set {
                        LaneSet::Moved => (moves.from, u32::MAX),
                        LaneSet::All => (other, u32::MAX),
                        LaneSet::Only => (other, 1 << entry),
                        LaneSet::After => (other, !1 << entry),
                        LaneSet::UpTo => (other, !(!1 << entry)),
                    };
                    let (job, mask) = (JobId(order[position]), V::from_bits(bits));
                    let (release, due) = (V::splat(shop.release(job) as u32), shop.due(job));
                    let mut end = release;
                    for (free, &time) in free.iter_mut().zip(times.row(job)) {
                        end = end.max(*free).wrapping_add(V::splat(time as u32));
                        *free = mask.select(end, *free);
                    }
                    let overdue = V::splat(due.min(0).unsigned_abs());
                    let due = V::splat_word(V::Lane::repeat(due.max(0) as u32));
                    let late = end.wrapping_add(overdue).saturating_sub(due).and(mask);
                    (makespan, latest) = (makespan.max(end.and(mask)), latest.max(late));
                    headroom = headroom.saturating_sub(late.saturating_sub(threshold));
                    let weight = u64::from(shop.weight(job) as u32);
                    let rows = sums.chunks_exact_mut(V::LANES);
                    for (&objective, sums) in objectives.iter().zip(rows) {
                        let terms = match objective {
                            Objective::TotalFlowtime => end.saturating_sub(release).and(mask),
                            Objective::TotalTardiness => late,
                            Objective::TardyJobs => late.equal(zero).not().and(V::splat(1)),
                            _ => continue,
                        };
                        sums.iter_mut()
                            .zip(terms.lanes())
                            .for_each(|(sum, &term)| *sum += weight * u64::from(term.into()));
                    }
                }
            }
            let rows = objectives.iter().zip(sums.chunks_exact(V::LANES));
            for (k, (&objective, sums)) in rows.enumerate() {
                for (lane, values) in values.iter_mut().enumerate() {
                    let own = match objective {
                        Objective::Makespan => u64::from(makespan.lanes()[lane].into()),
                        Objective::MaxTardiness => u64::from(latest.lanes()[lane].into()),
                        _ => sums[lane],
                    };
                    values.values[k] = objective.combine(before[start].values[k], own as Cost);
                }
            }
            for (value, &headroom) in values.iter_mut().zip(headroom.lanes()) {
                let excess = Cost::from(cap - headroom.into());
                value.excess_tardiness = before[start].excess_tardiness + excess;
            }
            moves.first += moves.count;
        }
    }
}
