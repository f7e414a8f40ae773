//! Improvising a harmony from two remembered ones.

use super::{Walk, assign, machine_in};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::Work;
use crate::schedule::Instance;

/// It holds only scratch.
pub(crate) struct Mixer<'a> {
    /// For each machine or each job: 1 if it stays as the first parent has it.
    kept: &'a mut [u8],
}

impl<'a> Mixer<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self { kept: arena.take(shop.machines.max(shop.jobs)) }
    }

    pub fn work(shop: &Instance) -> Work {
        (8 * shop.jobs + shop.machines) as Work
    }

    /// Keeps some machines of one parent, and the other parent's jobs on the other machines.
    /// Returns the number of jobs that this places; the rest follow them in the list.
    pub fn mix_machines(
        &mut self,
        walk: &mut Walk,
        [first, second]: [&[Note]; 2],
        child: &mut [Note],
    ) -> usize {
        let shop = walk.shop;
        walk.work += Self::work(shop);
        self.kept[..shop.machines].fill_with(|| walk.rng.coin().into());
        let keeps = |notes: &[Note], job: Note| self.kept[machine_in(shop, notes, job.into())] != 0;
        let (mut placed, mut left_out) = (0, shop.jobs);
        for (notes, is_first) in [(first, true), (second, false)] {
            for &job in notes[..shop.jobs].iter().filter(|&&job| keeps(first, job) == is_first) {
                if keeps(notes, job) == is_first {
                    child[placed] = job;
                    placed += 1;
                } else {
                    left_out -= 1;
                    child[left_out] = job;
                }
                assign(shop, child, job.into(), machine_in(shop, notes, job.into()));
            }
        }
        walk.rng.shuffle(&mut child[placed..shop.jobs]);
        placed
    }

    /// Keeps the head of one parent's list, and the other jobs as the other parent has them.
    pub fn mix_lists(
        &mut self,
        walk: &mut Walk,
        [first, second]: [&[Note]; 2],
        child: &mut [Note],
    ) {
        let shop = walk.shop;
        walk.work += Self::work(shop);
        let cut = walk.rng.below(shop.jobs + 1);
        child.copy_from_slice(first);
        self.kept.fill(0);
        first[..cut].iter().for_each(|&job| self.kept[usize::from(job)] = 1);
        let rest = second[..shop.jobs].iter().filter(|&&job| self.kept[usize::from(job)] == 0);
        for (at, &job) in (cut..).zip(rest) {
            child[at] = job;
            assign(shop, child, job.into(), machine_in(shop, second, job.into()));
        }
    }
}
