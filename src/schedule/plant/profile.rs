//! The use of shared resources over time: a step function for each word of the packing.
//!
//! Reductions that happen once count as use. Those that repeat are looked up as they are met.

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::persist::{Persist, Tape, persist};
use crate::problem::{Time, Work};
use crate::schedule::instance::Instance;

/// The most steps that breaks may add for each operation. Work that would need more finds no place.
const MOST_PAUSE_STEPS: usize = 64;

/// The repeats of reductions that one look-up may pass. Work that would pass more finds no place.
const MOST_REPEATS: Work = 1 << 17;

/// The use from a moment on.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ProfileStep {
    used: u64,
    from: Time,
    padding: u32,
}
persist!(struct ProfileStep { used, from } skip { padding });

const fn step(from: Time, used: u64) -> ProfileStep {
    ProfileStep { used, from, padding: 0 }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ProfileHead {
    /// The last look-up of repeating reductions: what they take, and in which stretch.
    missing: u64,
    stretch: [Time; 2],
    /// With the last step, which begins at the end of time.
    length: u32,
    /// No earlier step has changed since the last copy.
    changed_from: u32,
    /// The step that was last found, which is likely to be wanted next.
    finger: u32,
    /// The length if no equal neighbours had merged, which it can return to.
    reserved: u32,
}

pub(super) struct Profiles<'a> {
    heads: &'a mut [ProfileHead],
    /// `[words][stride]`
    steps: &'a mut [ProfileStep],
    stride: usize,
    /// Scratch, by resource.
    levels: &'a mut [i64],
    pub work: Work,
}

/// The steps of one word: two for each operation, setup and reduction, and for each break that they span.
pub(super) fn capacity(shop: &Instance) -> usize {
    let (network, plant) = (shop.network(), shop.plant());
    if network.packing.word_count == 0 {
        return 0;
    }
    let activities = network.count * if plant.setup_needs.is_empty() { 1 } else { 2 };
    let mut pauses = 0;
    if plant.resource_pauses.iter().any(|&pauses| pauses != 0) && !shop.breaks.is_empty() {
        let repeating = shop.breaks.iter().filter(|it| it.every != 0);
        let shortest = repeating.clone().map(|it| it.every - (it.to - it.from)).min();
        let each = 2 * repeating.count().div_ceil(shop.machines) + 2;
        let met =
            shortest.map_or(0, |it| (shop.open_horizon / it + 1) as usize).saturating_mul(each);
        pauses = shop.breaks.len() + activities + met.min(MOST_PAUSE_STEPS * (activities + 64));
    }
    2 * (activities + pauses + plant.reduced.len() + 2)
}

impl<'a> Profiles<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let (words, stride) = (shop.network().packing.word_count, capacity(shop));
        let levels = arena.take(if shop.plant().reduced.is_empty() {
            0
        } else {
            shop.resource_capacity.len()
        });
        Self {
            heads: arena.take(words),
            steps: arena.unset_table(words, stride),
            stride,
            levels,
            work: 0,
        }
    }

    /// Leaves only the reductions.
    pub fn clear(&mut self, shop: &Instance) {
        let packing = &shop.network().packing;
        for (word, head) in self.heads.iter_mut().enumerate() {
            let (steps, mut last) = (&mut self.steps[word * self.stride..], 0);
            steps[0] = step(Time::MIN, 0);
            for (moment, resource, units) in
                packing.changes(shop, word).filter(|it| it.0 < Time::MAX)
            {
                self.levels[resource] += units;
                let emptied = packing.add(steps[last].used, resource, Time::MIN.into());
                last += usize::from(steps[last].from < moment);
                steps[last] = step(moment, packing.add(emptied, resource, self.levels[resource]));
            }
            steps[last + 1] = step(Time::MAX, 0);
            (head.length, head.reserved, head.changed_from) = (last as u32 + 2, last as u32 + 2, 0);
            self.work += 4 * last as Work + 2;
        }
        self.levels.fill(0);
    }

    /// The word's steps, and the place of the one that covers `moment`.
    #[inline(always)]
    fn locate(&mut self, word: usize, moment: Time) -> (&mut [ProfileStep], usize) {
        let head = &mut self.heads[word];
        let steps = &mut self.steps[word * self.stride..][..head.length as usize];
        let covers = |two: &[ProfileStep]| two[0].from <= moment && moment < two[1].from;
        if !steps.get(head.finger as usize..head.finger as usize + 2).is_some_and(covers) {
            head.finger = steps[1..steps.len() - 1].partition_point(|it| it.from <= moment) as u32;
        }
        (steps, head.finger as usize)
    }

    /// The first moment from `from` on at which `need` fits for `duration`. Once that could not end by
    /// `until`, it returns the end of the last step that it was found not to fit in.
    #[inline(always)]
    pub fn first_fit(
        &mut self,
        shop: &Instance,
        word: usize,
        need: u64,
        [from, duration, until]: [Time; 3],
    ) -> Time {
        let layout = &shop.network().packing.words[word];
        if layout.has_repeats() {
            return self.first_fit_among_repeats(shop, word, need, [from, duration, until]);
        }
        let (left, guards) = (layout.supply - need, layout.guards_of(need));
        let (steps, first) = self.locate(word, from);
        let (mut start, mut found, mut at, last_start) =
            (from, first, first, (until - duration).max(from));
        while let Some([now, next]) = steps.get(at..at + 2) {
            at += 1;
            let fits = (left - now.used) & guards == guards;
            (start, found) =
                core::hint::select_unpredictable(fits, (start, found), (next.from, at));
            if (next.from - start >= duration) | (start > last_start) {
                break;
            }
        }
        self.heads[word].finger = found as u32;
        self.work += 4 + (at - first) as Work;
        start
    }

    #[inline(never)]
    fn first_fit_among_repeats(
        &mut self,
        shop: &Instance,
        word: usize,
        need: u64,
        [from, duration, until]: [Time; 3],
    ) -> Time {
        let packing = &shop.network().packing;
        let layout = &packing.words[word];
        let (left, guards) = (layout.supply - need, layout.guards_of(need));
        let ProfileHead { mut missing, mut stretch, .. } = self.heads[word];
        let (steps, mut at) = self.locate(word, from);
        let (mut start, mut moment, mut work) = (from, from, 0);
        while moment - start < duration && moment < Time::MAX {
            if !(stretch[0]..stretch[1]).contains(&moment) {
                (missing, stretch) = packing.missing_at(shop, word, moment);
            }
            let fits = (left - missing - steps[at].used) & guards == guards;
            moment = steps[at + 1].from.min(stretch[1]);
            (at, work) = (at + usize::from(moment == steps[at + 1].from), work + 1);
            if !fits {
                start = moment;
                if start > until - duration {
                    break;
                }
            }
            if work > MOST_REPEATS + steps.len() as Work {
                start = Time::MAX;
                break;
            }
        }
        (self.heads[word].missing, self.heads[word].stretch) = (missing, stretch);
        self.work += 4 + packing.repeats(word) as Work + 2 * work;
        start
    }

    /// Whether the word has room for so many more intervals.
    #[inline(always)]
    pub fn has_room(&self, word: usize, intervals: usize) -> bool {
        self.heads[word].reserved as usize + 2 * (intervals + 1) <= self.stride
    }

    /// Applies `change` to the use in an interval that is not empty, and that is taken if `count` is 1
    /// and given back if it is −1. Equal neighbours merge.
    #[inline(always)]
    pub fn change(
        &mut self,
        word: usize,
        [from, to]: [Time; 2],
        count: i32,
        change: impl Fn(u64) -> u64,
    ) {
        let (steps, first) = self.locate(word, from);
        let (mut length, mut at) = (steps.len(), first);
        let steps = &mut self.steps[word * self.stride..][..self.stride];
        if steps[at].from < from {
            at += 1;
            steps.copy_within(at - 1..length, at);
            (steps[at].from, length) = (from, length + 1);
        }
        let (begin, mut old) = (at, 0);
        while steps[at].from < to {
            old = steps[at].used;
            (steps[at].used, at) = (change(old), at + 1);
        }
        if steps[at].from > to {
            steps.copy_within(at..length, at + 1);
            (steps[at], length) = (step(to, old), length + 1);
        }
        for seam in [at, begin] {
            if steps[seam].used == steps[seam - 1].used && seam + 1 < length {
                steps.copy_within(seam + 1..length, seam);
                length -= 1;
            }
        }
        let head = &mut self.heads[word];
        (head.length, head.changed_from) = (length as u32, head.changed_from.min(first as u32));
        head.reserved = head.reserved.wrapping_add_signed(2 * count);
        self.work += 6 + (at - first + (length - first) / 8) as Work;
    }

    /// Makes these profiles equal to `other`, from which they differ only by the changes that both record.
    pub fn copy_changes(&mut self, other: &mut Self) {
        for (word, (own, theirs)) in self.heads.iter_mut().zip(other.heads.iter_mut()).enumerate() {
            let from = own.changed_from.min(theirs.changed_from).min(theirs.length) as usize;
            let changed = word * self.stride + from..word * self.stride + theirs.length as usize;
            self.work += 1 + changed.len() as Work / 4;
            self.steps[changed.clone()].copy_from_slice(&other.steps[changed]);
            (own.length, own.reserved) = (theirs.length, theirs.reserved);
            (own.changed_from, theirs.changed_from) = (u32::MAX, u32::MAX);
        }
    }
}

impl Persist for Profiles<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        for (word, head) in self.heads.iter_mut().enumerate() {
            head.length.persist(tape);
            head.reserved.persist(tape);
            head.changed_from.persist(tape);
            tape.first(&mut self.steps[word * self.stride..][..self.stride], head.length as usize);
        }
    }
}
