//! Scoring all the children of a node, one in each lane.
//!
//! A child adds idle time to each machine. If the node's ends on machines k and k + 1 lie `gap`
//! apart, then idle(k + 1) = max(0, idle(k) + time(k) − gap), which is never more than the job's own
//! length. So 16 bits suffice however long the schedule is.

use super::guide::Guide;
use super::node::Node;
use super::slots::Slots;
use crate::arena::{Arena, LINE};
use crate::auto::flow::Times;
use crate::problem::Time;
use crate::simd::{Lane, Narrow};

pub(super) struct Children<'a> {
    /// Words for splatting, by machine: the gaps at the front and at the back, and how much idle
    /// time leaves the bound as it is.
    words: &'a mut [u32],
    /// For each block and side: what each child adds to its parent's score.
    extras: &'a mut [u16],
    /// For each block and side: the children whose bound is below the ceiling.
    alive: &'a mut [u32],
}

impl<'a> Children<'a> {
    pub fn carve(times: Times, batch: usize, arena: &mut Arena<'a>) -> Self {
        let blocks = times.jobs.div_ceil(32);
        arena.align(if batch == 1 { 1 } else { LINE });
        Self {
            extras: arena.table(2 * blocks, 32),
            alive: arena.take(2 * blocks),
            words: arena.table(3, times.machines),
        }
    }

    /// Scores the children of `node`, and returns whether those at the back are the ones to keep:
    /// the side with fewer alive, or else with the higher bounds. With that comes the other side's pinch.
    #[cfg_attr(not(small), inline(always))]
    pub fn score<V: Narrow>(
        &mut self,
        node: &Node,
        bound: Time,
        ceiling: Time,
        slots: &Slots,
        guide: &Guide,
    ) -> (bool, u32) {
        let (m, scale, parts) = (node.loads.len(), slots.scale(), 32 / V::LANES);
        let (front, rest) = self.words.split_at_mut(m);
        let (back, room) = rest.split_at_mut(m);
        let word = |ticks: u32| <u16 as Lane>::repeat(scale.lane(ticks));
        for ((gap, later), earlier) in front[1..].iter_mut().zip(&node.heads[1..]).zip(&*node.heads)
        {
            *gap = word(later - earlier);
        }
        for ((gap, earlier), later) in back.iter_mut().zip(&*node.tails).zip(&node.tails[1..]) {
            *gap = word(earlier - later);
        }
        room.iter_mut()
            .zip(&*node.loads)
            .for_each(|(room, &load)| *room = word(bound as u32 - load));
        let (front, back, room, weights) =
            (&front[..m], &back[..m], &room[..m], &guide.weights[..m]);
        let allowance = V::splat(scale.lane((ceiling - 1 - bound) as u32));

        let (mut counts, mut rises) = ([0; 2], [0; 2]);
        for block in 0..slots.blocks() {
            let table: &[V] = bytemuck::cast_slice(slots.block(block));
            let extras: &mut [V] = bytemuck::cast_slice_mut(&mut self.extras[64 * block..][..64]);
            let mut alive = [0; 2];
            for part in 0..parts {
                let open = node.open()[block] >> (part * V::LANES) & (u32::MAX >> (32 - V::LANES));
                if open == 0 {
                    continue;
                }
                let row = |row: usize| table[row * parts + part];
                let mut sides = [Side::new(row(0), guide), Side::new(row(m - 1), guide)];
                if guide.sides() == 2 {
                    for (k, l) in (1..m).zip((0..m - 1).rev()) {
                        sides[0].pass(row(k), front[k], room[k], weights[k]);
                        sides[1].pass(row(l), back[l], room[l], weights[l]);
                    }
                } else {
                    (1..m).for_each(
                        #[cfg_attr(not(small), inline(always))]
                        |k| sides[0].pass(row(k), front[k], room[k], weights[k]),
                    );
                    sides[0].extra =
                        sides[0].extra.add(sides[0].delay.mul_high(V::splat(guide.end_weight)));
                }
                for (at, side) in sides.iter().enumerate().take(guide.sides()) {
                    let price = row(m + at).mul_high(V::splat(guide.price_weight));
                    extras[at * parts + part] = side
                        .extra
                        .add(side.rise.mul_high(V::splat(guide.bound_weight)))
                        .add(price)
                        .add(side.pinch.mul_high(V::splat(guide.pinch_weight)));
                    let living = side.rise.at_most_bits(allowance) & open;
                    alive[at] |= living << (part * V::LANES);
                    counts[at] += living.count_ones();
                    rises[at] += side
                        .rise
                        .and(V::from_bits(living))
                        .lanes()
                        .iter()
                        .map(|&rise| u32::from(rise))
                        .sum::<u32>();
                }
            }
            self.alive[2 * block..][..2].copy_from_slice(&alive);
        }
        match guide.sides() {
            1 => (false, 0),
            // A side that has no job yet has not paid the idle time of starting, and would look too good.
            _ if node.heads[m - 1] == 0 => (false, guide.pinch(&back[..m - 1])),
            _ if node.tails[0] == 0 || (counts[1], rises[0]) < (counts[0], rises[1]) => {
                (true, guide.pinch(&front[1..]))
            }
            _ => (false, guide.pinch(&back[..m - 1])),
        }
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn alive(&self, backward: bool, block: usize) -> u32 {
        self.alive[2 * block + usize::from(backward)]
    }

    /// The children of a block that are alive and add less than `limit`.
    #[cfg_attr(not(small), inline(always))]
    pub fn passing<V: Narrow>(&self, backward: bool, block: usize, limit: u32) -> u32 {
        let Some(most) = limit.checked_sub(1) else { return 0 };
        let extras: &[V] =
            bytemuck::cast_slice(&self.extras[32 * (2 * block + usize::from(backward))..][..32]);
        let mut passing = 0;
        for (part, extra) in extras.iter().enumerate() {
            passing |= extra.at_most_bits(V::splat(most.min(0xffff))) << (part * V::LANES);
        }
        passing & self.alive(backward, block)
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn extra(&self, backward: bool, slot: usize) -> u32 {
        self.extras[32 * (slot / 32 * 2 + usize::from(backward)) + slot % 32].into()
    }
}

/// Jobs on their way through the machines, from one side.
#[derive(Clone, Copy)]
struct Side<V> {
    /// How much later than the node the job leaves the machine just passed.
    delay: V,
    /// How much the bound rises.
    rise: V,
    /// The weighted idle time.
    extra: V,
    /// The sum of the squares by which the new gaps fall short of `comfort`.
    pinch: V,
    comfort: V,
}

impl<V: Narrow> Side<V> {
    /// Jobs that have spent `time` on their first machine.
    #[cfg_attr(not(small), inline(always))]
    fn new(time: V, guide: &Guide) -> Self {
        let zero = V::zeroed();
        Self { delay: time, rise: zero, extra: zero, pinch: zero, comfort: V::splat(guide.comfort) }
    }

    /// Spends `time` on the next machine.
    #[cfg_attr(not(small), inline(always))]
    fn pass(&mut self, time: V, gap: u32, room: u32, weight: u32) {
        let gap = V::splat_word(gap);
        let (idle, wait) = (self.delay.saturating_sub(gap), gap.saturating_sub(self.delay));
        let lack = self.comfort.saturating_sub(time).saturating_sub(wait);
        self.delay = idle.add(time);
        self.rise = self.rise.max(idle.saturating_sub(V::splat_word(room)));
        self.extra = self.extra.add(idle.mul_high(V::splat_word(weight)));
        self.pinch = self.pinch.add(lack.mul_high(lack));
    }
}
