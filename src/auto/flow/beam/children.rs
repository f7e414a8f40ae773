//! Scoring all the children of a node, one in each lane.
//!
//! A child adds idle time to each machine. If the node's ends on machines k and k + 1 lie `gap`
//! apart, then idle(k + 1) = max(0, idle(k) + time(k) − gap), which is never more than the job's own
//! length. So 16 bits suffice however long the schedule is.

use super::due::BeamDueDates;
use super::guide::BeamGuide;
use super::node::FlowNode;
use super::slots::JobSlots;
use crate::arena::{Arena, LINE};
use crate::auto::flow::times::TimeMatrix;
use crate::problem::Time;
use crate::simd::{Lane, Narrow};

pub(super) struct ChildScores<'a> {
    /// Words for splatting, by machine: the gaps at the front and at the back, and how much idle
    /// time leaves the bound as it is.
    words: &'a mut [u32],
    /// For each block and side: what each child adds to its parent's score.
    costs: &'a mut [u16],
    /// For each block and side: the children whose bound is below the upper bound.
    unpruned: &'a mut [u32],
}

impl<'a> ChildScores<'a> {
    pub fn carve(times: TimeMatrix, batch: usize, arena: &mut Arena<'a>) -> Self {
        let blocks = times.jobs.div_ceil(32);
        arena.align(if batch == 1 { 1 } else { LINE });
        Self {
            costs: arena.table(2 * blocks, 32),
            unpruned: arena.take(2 * blocks),
            words: arena.table(3, times.machines),
        }
    }

    /// Scores the children of `node`, and returns whether those at the back are the ones to keep:
    /// the side with fewer unpruned, or else with the higher bounds. Also returns the other side's
    /// gap penalty.
    #[cfg_attr(not(small), inline(always))]
    pub fn score<V: Narrow>(
        &mut self,
        node: &FlowNode,
        bound: Time,
        upper_bound: Time,
        slots: &JobSlots,
        (times, guide, due): (TimeMatrix, &BeamGuide, Option<&BeamDueDates>),
    ) -> (bool, u32) {
        let (m, scale, parts) = (node.loads.len(), slots.scale, 32 / V::LANES);
        let (front, rest) = self.words.split_at_mut(m);
        let (back, slack) = rest.split_at_mut(m);
        let word = |ticks: u32| <u16 as Lane>::repeat(scale.lane(ticks));
        let heads = &*node.heads;
        for ((gap, later), earlier) in front[1..].iter_mut().zip(&heads[1..]).zip(heads) {
            *gap = word(later - earlier);
        }
        for ((gap, earlier), later) in back.iter_mut().zip(&*node.tails).zip(&node.tails[1..]) {
            *gap = word(earlier - later);
        }
        for (slack, &load) in slack.iter_mut().zip(&*node.loads) {
            *slack = word(bound as u32 - load);
        }
        let (front, back, slack, weights) =
            (&front[..m], &back[..m], &slack[..m], &guide.weights[..m]);
        let allowance = V::splat(scale.lane((upper_bound - 1 - bound) as u32));

        let (mut counts, mut rises) = ([0; 2], [0; 2]);
        for block in 0..slots.blocks() {
            let table: &[V] = bytemuck::cast_slice(slots.block(block));
            let costs: &mut [V] = bytemuck::cast_slice_mut(&mut self.costs[64 * block..][..64]);
            let mut unpruned = [0; 2];
            for part in 0..parts {
                let open = node.open[block] >> (part * V::LANES) & (u32::MAX >> (32 - V::LANES));
                if open == 0 {
                    continue;
                }
                let row = |row: usize| table[row * parts + part];
                let mut sides =
                    [SideScores::new(row(0), guide), SideScores::new(row(m - 1), guide)];
                if times.is_blocking() {
                    sides.iter_mut().for_each(|side| side.delay = V::zeroed());
                    for (k, l) in (0..m).zip((0..m).rev()) {
                        let ahead = if times.blocks(k, k + 1) { front[k + 1] } else { 0 };
                        let behind =
                            if times.blocks(l, l.wrapping_sub(1)) { back[l - 1] } else { 0 };
                        sides[0].pass_blocking(row(k), [front[k], ahead], slack[k], weights[k]);
                        sides[1].pass_blocking(row(l), [back[l], behind], slack[l], weights[l]);
                    }
                } else if guide.sides() == 2 {
                    for (k, l) in (1..m).zip((0..m - 1).rev()) {
                        sides[0].pass(row(k), front[k], slack[k], weights[k]);
                        sides[1].pass(row(l), back[l], slack[l], weights[l]);
                    }
                } else {
                    for k in 1..m {
                        sides[0].pass(row(k), front[k], slack[k], weights[k]);
                    }
                    let end = sides[0].delay.mul_high(V::splat(guide.end_weight));
                    sides[0].cost = sides[0].cost.add(end);
                    if let Some(due) = due {
                        let [coarsen, weight] = due.factors(guide.end_weight);
                        let now = V::splat(due.coarse(heads[m - 1] as Time, scale));
                        let early = row(m + 1)
                            .saturating_sub(now.add(sides[0].delay.mul_high(V::splat(coarsen))));
                        sides[0].cost = sides[0].cost.add(early.mul_high(V::splat(weight)));
                    }
                }
                for (at, side) in sides.iter().enumerate().take(guide.sides()) {
                    let price = row(m + at).mul_high(V::splat(guide.price_weight));
                    let rise = side.rise.mul_high(V::splat(guide.bound_weight));
                    let penalty = side.gap_penalty.mul_high(V::splat(guide.gap_weight));
                    costs[at * parts + part] = side.cost.add(rise).add(price).add(penalty);
                    let kept = side.rise.at_most_bits(allowance) & open;
                    unpruned[at] |= kept << (part * V::LANES);
                    counts[at] += kept.count_ones();
                    let kept_rises = side.rise.and(V::from_bits(kept));
                    rises[at] += kept_rises.lanes().iter().map(|&it| u32::from(it)).sum::<u32>();
                }
            }
            self.unpruned[2 * block..][..2].copy_from_slice(&unpruned);
        }
        match guide.sides() {
            1 => (false, 0),
            // A side that has no job yet has not paid the idle time of starting, and would look too good.
            _ if node.heads[m - 1] == 0 => (false, guide.gap_penalty(&back[..m - 1])),
            _ if node.tails[0] == 0 || (counts[1], rises[0]) < (counts[0], rises[1]) => {
                (true, guide.gap_penalty(&front[1..]))
            }
            _ => (false, guide.gap_penalty(&back[..m - 1])),
        }
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn unpruned(&self, backward: bool, block: usize) -> u32 {
        self.unpruned[2 * block + usize::from(backward)]
    }

    /// The children of a block that are unpruned and add less than `limit`.
    #[cfg_attr(not(small), inline(always))]
    pub fn passing<V: Narrow>(&self, backward: bool, block: usize, limit: u32) -> u32 {
        let Some(most) = limit.checked_sub(1) else { return 0 };
        let (row, mut passing) = (2 * block + usize::from(backward), 0);
        let costs: &[V] = bytemuck::cast_slice(&self.costs[32 * row..][..32]);
        for (part, cost) in costs.iter().enumerate() {
            passing |= cost.at_most_bits(V::splat(most.min(0xffff))) << (part * V::LANES);
        }
        passing & self.unpruned(backward, block)
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn cost(&self, backward: bool, slot: usize) -> u32 {
        self.costs[32 * (slot / 32 * 2 + usize::from(backward)) + slot % 32].into()
    }
}

/// One child in each lane, while its job passes the machines from one side.
#[derive(Clone, Copy)]
struct SideScores<V> {
    /// How much later than the node the job leaves the machine just passed.
    delay: V,
    /// How much the bound rises.
    rise: V,
    /// The weighted idle time.
    cost: V,
    /// The sum of the squares by which the new gaps fall short of `safe_gap`.
    gap_penalty: V,
    safe_gap: V,
}

impl<V: Narrow> SideScores<V> {
    /// Jobs that have spent `time` on their first machine.
    #[cfg_attr(not(small), inline(always))]
    fn new(time: V, guide: &BeamGuide) -> Self {
        let (zero, safe_gap) = (V::zeroed(), V::splat(guide.safe_gap));
        Self { delay: time, rise: zero, cost: zero, gap_penalty: zero, safe_gap }
    }

    /// Spends `time` on the next machine.
    #[cfg_attr(not(small), inline(always))]
    fn pass(&mut self, time: V, gap: u32, slack: u32, weight: u32) {
        let gap = V::splat_word(gap);
        let (idle, wait) = (self.delay.saturating_sub(gap), gap.saturating_sub(self.delay));
        let shortfall = self.safe_gap.saturating_sub(time).saturating_sub(wait);
        self.delay = idle.add(time);
        self.rise = self.rise.max(idle.saturating_sub(V::splat_word(slack)));
        self.cost = self.cost.add(idle.mul_high(V::splat_word(weight)));
        self.gap_penalty = self.gap_penalty.add(shortfall.mul_high(shortfall));
    }

    /// The same if the job then stays until the machine after it is free, which is `ahead` later.
    #[cfg_attr(not(small), inline(always))]
    fn pass_blocking(&mut self, time: V, [gap, ahead]: [u32; 2], slack: u32, weight: u32) {
        let idle = self.delay.saturating_sub(V::splat_word(gap));
        let lost = idle.max(V::splat_word(ahead).saturating_sub(time));
        self.delay = lost.add(time);
        self.rise = self.rise.max(lost.saturating_sub(V::splat_word(slack)));
        self.cost = self.cost.add(lost.mul_high(V::splat_word(weight)));
    }
}
