//! The insertion kernel under setups (Ríos-Mercado and Bard 1998), releases and closures.
//!
//! A lane's own job leaves a gap in the sequence, so its two neighbours get the setup across that.
//! The lanes differ little in time, so each machine follows its closures with one cursor for them all.

use super::query::{BestPositions, InsertionQuery, load};
use super::setups::LaneSetups;
use crate::auto::flow::rules::FlowRules;
use crate::auto::flow::segment::FlowSegment;
use crate::auto::flow::times::TimeMatrix;
use crate::harmony::Note;
use crate::problem::{JobId, MachineId, Time};
use crate::schedule::{BACKWARD, FORWARD, Instance, WorkingTime};
use crate::simd::{Kernel, Lane, Narrow, Scratch, Vector, WIDEST};

/// The rows of `machines + 1` vectors that it needs beside one for each job.
pub(super) const EXTRA_ROWS: usize = 6;

pub(super) struct RuledKernel<'p, 'a> {
    pub shop: &'p Instance<'p>,
    pub rules: &'p FlowRules<'p>,
    pub setups: &'p LaneSetups<'p>,
    pub segment: &'p FlowSegment<'p>,
    pub order: &'p [Note],
    pub queries: &'p mut [InsertionQuery],
    pub scratch: &'p mut Scratch<'a>,
    /// Scratch, by machine.
    pub cursors: &'p mut [u32],
    pub narrow: bool,
}

impl Kernel for RuledKernel<'_, '_> {
    type Output = ();

    #[cfg_attr(not(small), inline(always))]
    fn run<N: Narrow, W: Vector<Lane = u32>>(self) {
        if N::LANES > 1 && self.narrow { self.choose::<N>() } else { self.choose::<W>() }
    }
}

/// Saturates.
#[cfg_attr(not(small), inline(always))]
fn spread<V: Vector>(time: Time) -> V {
    V::splat_word(V::Lane::repeat(time.max(0) as u32))
}

#[cfg_attr(not(small), inline(always))]
fn all_at_most<V: Vector>(vector: V, limit: V) -> bool {
    vector.at_most_bits(limit).count_ones() as usize == V::LANES
}

/// One pass through the closures from `SIDE`.
struct Closures<'c, const SIDE: usize> {
    working: &'c WorkingTime<'c>,
    cursors: &'c mut [u32],
    origin: Time,
}

impl<'c, const SIDE: usize> Closures<'c, SIDE> {
    fn begin(rules: &'c FlowRules, cursors: &'c mut [u32], moments: &[Time]) -> Self {
        let (working, origin) = (&rules.working, if SIDE == FORWARD { 0 } else { rules.target });
        for (k, cursor) in cursors.iter_mut().enumerate().filter(|_| working.has_closures()) {
            *cursor = working.locate::<SIDE>(MachineId::new(k), moments[k] - origin) as u32;
        }
        Self { working, cursors, origin }
    }

    /// The vector form of [`WorkingTime::end`]. On each machine `free` must never fall below `floor`,
    /// which must never fall.
    #[cfg_attr(not(small), inline(always))]
    fn end<V: Vector>(&mut self, k: usize, floor: V, [free, setup, ready, time]: [V; 4]) -> V {
        let end = free.add(setup).max(ready).add(time);
        if !self.working.has_closures() {
            return end;
        }
        loop {
            let (closure, next) = self.working.closure::<SIDE>(self.cursors[k] as usize);
            if all_at_most(end, spread(closure.from.saturating_add(self.origin))) {
                return end;
            } else if !all_at_most(spread(closure.to + self.origin), floor) {
                return self.fit(k, self.fit(k, free, setup).max(ready), time);
            }
            self.cursors[k] = next as u32;
        }
    }

    #[cfg_attr(not(small), inline(always))]
    fn fit<V: Vector>(&self, k: usize, mut begin: V, duration: V) -> V {
        let (mut end, mut place) = (begin.add(duration), self.cursors[k] as usize);
        let takes_time = duration.equal(V::zeroed()).not();
        loop {
            let (closure, next) = self.working.closure::<SIDE>(place);
            let from = spread(closure.from.saturating_add(self.origin));
            if all_at_most(end, from) {
                return end;
            }
            let to: V = spread(closure.to + self.origin);
            let meets = end.at_most(from).not().and(to.at_most(begin).not()).and(takes_time);
            if closure.is_down != 0 {
                (begin, end) = (meets.select(to, begin), meets.select(to.add(duration), end));
            } else {
                end = end.add(to.saturating_sub(begin.max(from)).and(meets));
            }
            place = next;
        }
    }
}

/// The order between the segment's neighbours, of which the first is at the position `usize::MAX`.
struct RuledSequence<'s> {
    shop: &'s Instance<'s>,
    rules: &'s FlowRules<'s>,
    setups: &'s LaneSetups<'s>,
    order: &'s [Note],
}

impl RuledSequence<'_> {
    #[cfg_attr(not(small), inline(always))]
    fn job_at(&self, position: usize) -> Option<JobId> {
        let neighbour = self.rules.neighbours[usize::from(position != usize::MAX)];
        self.order.get(position).map_or(neighbour, |&job| Some(JobId(job)))
    }

    #[cfg_attr(not(small), inline(always))]
    fn release_at<V: Vector>(&self, position: usize) -> V {
        spread(self.job_at(position).map_or(0, |job| self.rules.release(job)))
    }

    /// Writes the setups between `first` and the next position. The lanes whose own job is at `gap`,
    /// which is one of the two, get those across it.
    #[cfg_attr(not(small), inline(always))]
    fn setups_after<V: Vector>(&self, [first, gap]: [usize; 2], from: V, setups: &mut [V]) {
        let Self { shop, rules, order, .. } = *self;
        if !rules.has_setups {
            return;
        } else if let Some(&job) = order.get(first) {
            for (it, &setup) in setups.iter_mut().zip(self.setups.after(JobId(job))) {
                *it = spread(setup);
            }
        } else {
            for (it, machine) in setups.iter_mut().zip(shop.machine_ids()) {
                *it = spread(rules.setup(shop, machine, [self.job_at(first), self.job_at(0)]));
            }
        }
        let lanes = from.equal(V::splat(gap as u32));
        if gap < order.len() && !all_at_most(lanes, V::zeroed()) {
            let across = [self.job_at(gap.wrapping_sub(1)), self.job_at(gap + 1)];
            for (it, machine) in setups.iter_mut().zip(shop.machine_ids()) {
                *it = lanes.select(spread(rules.setup(shop, machine, across)), *it);
            }
        }
    }
}

impl RuledKernel<'_, '_> {
    #[cfg_attr(not(small), inline(always))]
    fn choose<V: Vector>(self) {
        let is_timed = self.rules.has_releases() || self.rules.working.has_closures();
        if cfg!(small) || is_timed { self.answer::<V, true>() } else { self.answer::<V, false>() }
    }

    /// Without `TIMED` there are neither releases nor closures.
    #[cfg_attr(not(small), inline(always))]
    fn answer<V: Vector, const TIMED: bool>(self) {
        let Self { shop, rules, setups, segment, order, queries, scratch, cursors, narrow } = self;
        let (times, zero, count) = (TimeMatrix::of(shop), V::zeroed(), queries.len());
        let (m, length, parts) = (times.machines, order.len(), WIDEST / V::LANES);
        let (own, rest) = scratch.vectors::<V>().split_at_mut(m);
        let (heads, rest) = rest.split_at_mut(m);
        let (bridged, rest) = rest.split_at_mut(m);
        let (gathered, tails) = rest.split_at_mut(2 * m);
        // Each row ends with the makespan that the releases of the jobs after its first impose.
        let tails = &mut tails[..(length + 1) * (m + 1)];
        let sequence = RuledSequence { shop, rules, setups, order };
        let has_table = V::LANES > 1 && count > 1 && setups.has_table();
        let block = if has_table { setups.slot(queries[0].job) / WIDEST } else { 0 };

        for (part, queries) in queries.chunks_mut(V::LANES).enumerate() {
            let (from, mut own_release) = (load(&times, queries, own), zero);
            for (lane, query) in own_release.lanes_mut().iter_mut().zip(&*queries) {
                *lane = V::Lane::wrap(V::Lane::MAX.min(rules.release(query.job) as u32));
            }
            bridged.fill(zero);
            gathered.fill(zero);

            let last = &mut tails[length * (m + 1)..];
            for (it, &tail) in last.iter_mut().zip(&*segment.tails) {
                *it = spread(tail);
            }
            last[m] = spread(rules.imposed);
            let mut closures = Closures::<BACKWARD>::begin(rules, cursors, segment.tails);
            let mut next_release = sequence.release_at::<V>(length);
            for (position, &job) in order.iter().enumerate().rev() {
                let present = from.equal(V::splat(position as u32)).not();
                let (row, next) = tails[position * (m + 1)..].split_at_mut(m + 1);
                sequence.setups_after([position, position + 1], from, bridged);
                let (mut tail, mut onward, job_times) = (zero, zero, times.row(JobId(job)));
                for k in (0..m).rev() {
                    let (setup, time) = (bridged[k].and(present), V::splat(job_times[k] as u32));
                    if TIMED {
                        tail = closures.end(k, next[k], [next[k], setup, tail, time]);
                        onward = onward.max(next[k].add(setup));
                    } else {
                        tail = next[k].add(setup).max(tail).add(time);
                    }
                    row[k] = present.select(tail, next[k]);
                }
                row[m] = next[m].max(onward.add(next_release).and(present));
                next_release = present.select(sequence.release_at::<V>(position), next_release);
            }

            for (it, &head) in heads.iter_mut().zip(&*segment.heads) {
                *it = spread(head);
            }
            let mut closures = Closures::<FORWARD>::begin(rules, cursors, segment.heads);
            let mut best = BestPositions::<V>::new(narrow);
            for (position, tails) in tails.chunks_exact(m + 1).enumerate() {
                let (present, previous) =
                    (from.equal(V::splat(position as u32)).not(), position.wrapping_sub(1));
                let (into, out, stride) = if has_table {
                    let vectors = |at: usize| {
                        setups.vectors::<V>(order.get(at).map(|&job| JobId(job)), block)
                    };
                    (&vectors(previous)[part..], &vectors(position)[parts + part..], 2 * parts)
                } else {
                    for (lane, query) in queries.iter().enumerate().filter(|_| rules.has_setups) {
                        let pairs = [
                            [sequence.job_at(previous), Some(query.job)],
                            [Some(query.job), sequence.job_at(position)],
                        ];
                        for (both, machine) in gathered.chunks_exact_mut(2).zip(shop.machine_ids())
                        {
                            for (it, pair) in both.iter_mut().zip(pairs) {
                                let setup = rules.setup(shop, machine, pair) as u32;
                                it.lanes_mut()[lane] = V::Lane::wrap(V::Lane::MAX.min(setup));
                            }
                        }
                    }
                    (&*gathered, &gathered[1..], 2)
                };
                sequence.setups_after([previous, previous], from, bridged);
                let (row, release) = (
                    times.row(JobId(order.get(position).copied().unwrap_or(0))),
                    sequence.release_at::<V>(position),
                );
                let (mut end, mut head, mut sum) = (zero, zero, zero);
                let mut makespan = if TIMED { tails[m] } else { zero };
                for k in 0..m {
                    let (free, time) = (heads[k], V::splat(row[k] as u32));
                    let (into, mut path) = (into[k * stride], tails[k].add(out[k * stride]));
                    if TIMED {
                        end = closures.end(k, free, [free.max(own_release), into, end, own[k]]);
                        head = closures.end(k, free, [free.max(release), bridged[k], head, time]);
                        path = path.add(end.max(release));
                    } else {
                        end = free.add(into).max(end).add(own[k]);
                        head = free.add(bridged[k]).max(head).add(time);
                        path = path.add(end);
                    }
                    (makespan, sum) = (makespan.max(path), sum.wrapping_add(path));
                    heads[k] = present.select(head, free);
                }
                best.consider(position, present, [makespan, sum], m);
            }
            best.report(queries);
        }
    }
}
