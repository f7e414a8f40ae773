//! Improvising a harmony by crossover of two from memory.

use super::AnnealingContext;
use crate::harmony::Note;
use crate::problem::{JobId, Work};
use crate::schedule::Instance;

pub(super) struct AssignmentCrossover<'c> {
    pub parents: [&'c [Note]; 2],
    pub child: &'c mut [Note],
    /// Scratch, for each machine or each job: 1 if it stays as the first parent has it.
    pub kept: &'c mut [u8],
}

impl AssignmentCrossover<'_> {
    pub fn work(shop: &Instance) -> Work {
        (8 * shop.jobs + shop.machines) as Work
    }

    /// Keeps some machines of one parent, and the other parent's jobs on the other machines.
    /// Returns the number of jobs that this places; the rest follow them in the order.
    pub fn by_machine(self, cx: &mut AnnealingContext) -> usize {
        let (shop, Self { parents: [first, second], child, kept }) = (cx.shop, self);
        cx.work += Self::work(shop);
        kept[..shop.machines].fill_with(|| cx.rng.coin().into());
        let keeps = |notes: &[Note], job: Note| kept[shop.machine_in(notes, JobId(job))] != 0;
        let (mut placed, mut left_out) = (0, shop.jobs);
        for (notes, is_first) in [(first, true), (second, false)] {
            for &job in notes[..shop.jobs].iter().filter(|&&job| keeps(first, job) == is_first) {
                if keeps(notes, job) == is_first {
                    (child[placed], placed) = (job, placed + 1);
                } else {
                    (child[left_out - 1], left_out) = (job, left_out - 1);
                }
                shop.assign(child, JobId(job), shop.machine_in(notes, JobId(job)));
            }
        }
        cx.rng.shuffle(&mut child[placed..shop.jobs]);
        placed
    }

    /// Keeps a prefix of one parent's order, and the other jobs as the other parent has them.
    pub fn one_point(self, cx: &mut AnnealingContext) {
        let (shop, Self { parents: [first, second], child, kept }) = (cx.shop, self);
        cx.work += Self::work(shop);
        let cut = cx.rng.below(shop.jobs + 1);
        child.copy_from_slice(first);
        kept.fill(0);
        first[..cut].iter().for_each(|&job| kept[JobId(job)] = 1);
        let rest = second[..shop.jobs].iter().filter(|&&job| kept[JobId(job)] == 0);
        for (at, &job) in (cut..).zip(rest) {
            child[at] = job;
            shop.assign(child, JobId(job), shop.machine_in(second, JobId(job)));
        }
    }
}
