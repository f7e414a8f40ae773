//! The nodes of a job shop's graph, and what is known of them before any schedule.
//!
//! ```text
//! | gap | job 0's operations | gap | job 1's operations | … | gap | machine 0 | machine 1 | … |
//! ```
//!
//! An operation's neighbours in its job are the nodes beside it. The gaps and the machines are
//! sentinels that take no time, so timing an operation needs no test for a missing neighbour.

use core::ops::Range;

use crate::arena::Arena;
use crate::harmony::Note;
use crate::schedule::Instance;

/// A moment or a duration. It is unsigned so that an estimate, which may count an operation twice,
/// fits whenever the horizon does.
pub(crate) type Ticks = u32;

pub(crate) struct Routes<'a> {
    /// By node: its job.
    job: &'a mut [Note],
    /// By operation: its earliest start, if its job had the shop to itself.
    pub(super) head: &'a mut [Ticks],
    /// By operation: the least work that its job has left after it.
    pub(super) tail: &'a mut [Ticks],
    /// Scratch, by job.
    next: &'a mut [u32],
}

impl<'a> Routes<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            head: arena.take(shop.operation_count()),
            tail: arena.take(shop.operation_count()),
            next: arena.take(shop.jobs),
            job: arena.take(machine_nodes(shop).start),
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        for job in 0..shop.jobs {
            let (mut head, mut tail) = (release(shop, job), 0);
            for operation in shop.operations(job) {
                self.job[node(job, operation)] = job as Note;
                self.head[operation] = head;
                head += least_time(shop, operation);
            }
            for operation in shop.operations(job).rev() {
                self.tail[operation] = tail;
                tail += least_time(shop, operation);
            }
        }
    }

    #[inline]
    pub(super) fn job(&self, node: usize) -> Note {
        self.job[node]
    }

    #[inline]
    pub(super) fn operation(&self, node: usize) -> usize {
        node - usize::from(self.job[node]) - 1
    }

    /// The job and the operation that each note of `list` stands for.
    pub(super) fn unfold(
        &mut self,
        shop: &Instance,
        list: &[Note],
    ) -> impl Iterator<Item = (usize, usize)> {
        self.next.copy_from_slice(&shop.first_operation[..shop.jobs]);
        list.iter().map(|&job| {
            let next = &mut self.next[usize::from(job)];
            *next += 1;
            (usize::from(job), *next as usize - 1)
        })
    }
}

#[inline]
pub(super) fn node(job: usize, operation: usize) -> usize {
    operation + job + 1
}

/// The machines' sentinels, which are the last nodes.
#[inline]
pub(super) fn machine_nodes(shop: &Instance) -> Range<usize> {
    let first = node(shop.jobs, shop.operation_count());
    first..first + shop.machines
}

pub(super) fn release(shop: &Instance, job: usize) -> Ticks {
    shop.release_of(job).max(shop.now) as Ticks
}

pub(super) fn ready(shop: &Instance, machine: usize) -> Ticks {
    shop.ready_of(machine).max(shop.now) as Ticks
}

fn least_time(shop: &Instance, operation: usize) -> Ticks {
    shop.times[shop.modes(operation)].iter().min().map_or(0, |&time| time as Ticks)
}
