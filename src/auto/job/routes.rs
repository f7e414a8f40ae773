//! The nodes of a job shop's disjunctive graph, and what is known of them before any schedule.
//!
//! ```text
//! | gap | job 0's operations | gap | job 1's operations | … | gap | machine 0 | machine 1 | … |
//! ```
//!
//! An operation's job predecessor and successor are the nodes beside it. The gaps and the machines
//! are sentinels that take no time, so timing an operation needs no test for a missing neighbour. A
//! started operation is one more gap.

use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::{Ids, JobId, OperationId};
use crate::schedule::{Instance, WorkingTime};

/// A moment in working time, or a duration. It is unsigned so that an estimate, which may count an operation twice,
/// fits whenever the horizon does.
pub(super) type Ticks = u32;

pub(super) struct JobRoutes<'a> {
    /// By node.
    pub job: &'a mut [JobId],
    /// By operation: its earliest start, if its job had the shop to itself.
    pub head: &'a mut [Ticks],
    /// By operation: the least processing time that its job has left after it.
    pub tail: &'a mut [Ticks],
    /// Scratch, by job.
    next: &'a mut [u32],
}

impl<'a> JobRoutes<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            head: arena.take(shop.operation_count()),
            tail: arena.take(shop.operation_count()),
            next: arena.take(shop.jobs),
            job: arena.take(first_machine_node(shop)),
        }
    }

    pub fn prepare(&mut self, shop: &Instance, working: &WorkingTime) {
        for job in shop.job_ids() {
            let ((mut head, open), mut tail) = (arrival(shop, working, job), 0);
            shop.operations_of(job).for_each(|operation| self.job[node_of(job, operation)] = job);
            for operation in open {
                self.head[operation] = head;
                head += shop.least_time(operation) as Ticks;
            }
            for operation in shop.operations_of(job).rev() {
                self.tail[operation] = tail;
                tail += shop.least_time(operation) as Ticks;
            }
        }
    }

    #[inline]
    pub fn operation(&self, node: usize) -> OperationId {
        OperationId::new(node - self.job[node].index() - 1)
    }

    /// The job and the operation that each note of `order` stands for.
    pub fn decode(
        &mut self,
        shop: &Instance,
        order: &[Note],
    ) -> impl Iterator<Item = (JobId, OperationId)> {
        self.next.copy_from_slice(&shop.first_operation[..shop.jobs]);
        order.iter().map(|&note| {
            let next = &mut self.next[JobId(note)];
            *next += 1;
            (JobId(note), OperationId(*next - 1))
        })
    }
}

#[inline]
pub(super) fn node_of(job: JobId, operation: OperationId) -> usize {
    operation.index() + job.index() + 1
}

#[inline]
pub(super) fn first_machine_node(shop: &Instance) -> usize {
    shop.operation_count() + shop.jobs + 1
}

/// When the job can begin the operations that have not started, and those operations.
pub(super) fn arrival(
    shop: &Instance,
    working: &WorkingTime,
    job: JobId,
) -> (Ticks, Ids<OperationId>) {
    let (end, open) = shop.open_part(job);
    (working.of(end.max(shop.release(job)).max(shop.now)) as Ticks, open)
}
