//! Dominance between prefixes. Those that have been explored are listed by the jobs that they leave.
//!
//! If one of them freed every machine as soon as a new prefix does, with values as good, then it did
//! as well with every completion. Forgetting a prefix costs time, never a point.

use bytemuck::{Pod, Zeroable};

use super::jobs::JobSet;
use crate::arena::Arena;
use crate::harmony::{Values, covers};
use crate::options::Options;
use crate::persist::{Persist, Tape, persist};
use crate::problem::{JobId, Time, Work};
use crate::schedule::{Feature, Instance};
use crate::search::Context;

/// The prefixes kept for each set of jobs, on average and at most, and their bytes: pruning against memory.
const PER_SET: usize = 8;
const LONGEST_LIST: usize = 64;
const MOST_BYTES: usize = 2 << 20;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ExploredPrefix {
    values: Values,
    /// The family of its last job, where there are setups.
    family: u32,
    /// The next in its list, plus one; or 0.
    next: u32,
}
persist!(struct ExploredPrefix { values, family, next });

pub(super) struct Dominance<'a> {
    /// For each set of jobs, the first of its list plus one; or 0.
    lists: &'a mut [u16],
    prefixes: &'a mut [ExploredPrefix],
    /// `[prefixes][machines]`
    free: &'a mut [Time],
    machines: usize,
    used: usize,
}

impl<'a> Dominance<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        // Where jobs leave machines out, the last job does not say what each machine is set up for.
        let off = options.is_compact() || (shop.has(Feature::Setups) && shop.has(Feature::Skips));
        let sets = if off { 0 } else { 1 << shop.jobs };
        let size = size_of::<ExploredPrefix>() + shop.machines * size_of::<Time>();
        let room = (PER_SET * sets).min(MOST_BYTES / size);
        Self {
            lists: arena.take(sets),
            prefixes: arena.unset_table(room, 1),
            free: arena.unset_table(room, shop.machines),
            machines: shop.machines,
            used: 0,
        }
    }

    pub fn clear(&mut self) {
        self.lists.fill(0);
        self.used = 0;
    }

    pub fn most_work(&self) -> Work {
        if self.lists.is_empty() { 0 } else { LONGEST_LIST as Work * self.comparison_work() }
    }

    fn comparison_work(&self) -> Work {
        4 + self.machines as Work / 2
    }

    /// Whether a prefix that ends with the job `last` is worth exploring. If so, it is recorded.
    pub fn admits(
        &mut self,
        cx: &Context,
        unplaced: JobSet,
        last: JobId,
        free: &[Time],
        values: &Values,
        work: &mut Work,
    ) -> bool {
        let Some(&first) = self.lists.get(unplaced as usize) else { return true };
        let family = if cx.shop.has(Feature::Setups) { cx.shop.family(last) as u32 } else { 0 };
        let width = free.len();
        let no_later = |a: &[Time], b: &[Time]| a.iter().zip(b).all(|(a, b)| a <= b);
        // An equivalent sequence is ruled out only by a lead that no completion can take back.
        let leads = |ExploredPrefix { values: other, .. }: &ExploredPrefix| {
            !cx.archive.keeps_equivalents()
                || (0..).zip(&cx.objectives).any(|(k, it)| it.is_sum() && other[k] < values[k])
        };
        let (mut link, mut length, mut beaten, mut oldest) = (usize::from(first), 0, None, None);
        while let Some(at) = link.checked_sub(1) {
            let (other, its_free) = (&self.prefixes[at], &self.free[at * width..][..width]);
            *work += self.comparison_work();
            if other.family == family {
                if covers(&other.values, values) && no_later(its_free, free) && leads(other) {
                    return false;
                } else if covers(values, &other.values) && no_later(free, its_free) {
                    beaten = Some(at);
                }
            }
            (link, length, oldest) = (other.next as usize, length + 1, Some(at));
        }
        let full = length == LONGEST_LIST || self.used == self.prefixes.len();
        let at = match beaten.or(oldest.filter(|_| full)) {
            Some(at) => at,
            None if full => return true,
            None => {
                self.prefixes[self.used].next = first.into();
                self.used += 1;
                self.lists[unplaced as usize] = self.used as u16;
                self.used - 1
            }
        };
        (self.prefixes[at].values, self.prefixes[at].family) = (*values, family);
        self.free[at * width..][..width].copy_from_slice(free);
        true
    }
}

impl Persist for Dominance<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        self.lists.persist(tape);
        self.used.persist(tape);
        tape.first(self.prefixes, self.used);
        tape.first(self.free, self.used.saturating_mul(self.machines));
    }
}
