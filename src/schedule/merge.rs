//! Finding the one sequence of jobs that agrees with the order on every machine.

use bytemuck::{Pod, Zeroable};

use super::Instance;
use super::span::Span;
use crate::arena::Arena;
use crate::harmony::Note;

/// In a span's tag, beside the operation: it has not begun, so it follows facts with equal times.
pub(crate) const PLANNED: u32 = 1 << 31;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Queue {
    /// The machine's first span whose turn has not come.
    next: u32,
    /// The spans whose turn has come, and whose jobs are not yet in the sequence.
    open: u32,
}

/// A topological sort (Kahn 1962) in which spans with equal times may come in any order.
pub(crate) struct OrderMerge<'a> {
    /// Operations of a flow or no-wait shop, grouped by machine.
    pub spans: &'a mut [Span],
    queues: &'a mut [Queue],
    /// For each job, its spans whose turn has not come.
    waiting: &'a mut [u16],
}

impl<'a> OrderMerge<'a> {
    pub fn carve(spans: usize, jobs: usize, machines: usize, arena: &mut Arena<'a>) -> Self {
        let (jobs, machines) = if spans == 0 { (0, 0) } else { (jobs, machines) };
        Self { spans: arena.take(spans), queues: arena.take(machines), waiting: arena.take(jobs) }
    }

    /// Writes the jobs of the sorted spans, which hold whole routes, and returns their number. If no
    /// sequence agrees with them, it returns a span and one that must come before it.
    pub fn weave(&mut self, shop: &Instance, sequence: &mut [Note]) -> Result<usize, [Span; 2]> {
        self.waiting.fill(0);
        self.queues.fill(Queue { next: u32::MAX, open: 0 });
        for (at, span) in self.spans.iter().enumerate().rev() {
            self.waiting[job_of(shop, span)] += 1;
            self.queues[span.group as usize].next = at as u32;
        }
        let (mut placed, mut length) = (0, 0);
        for machine in 0..shop.machines {
            self.open(shop, machine, sequence, &mut length);
        }
        while placed < length {
            for machine in shop.route(sequence[placed].into()).map(|mode| shop.machine_of(mode)) {
                self.queues[machine].open -= 1;
                self.open(shop, machine, sequence, &mut length);
            }
            placed += 1;
        }
        self.knot(shop).map_or(Ok(length), Err)
    }

    /// Gives the machine's next spans their turn, once the earlier ones are in the sequence.
    #[inline(never)]
    fn open(&mut self, shop: &Instance, machine: usize, sequence: &mut [Note], length: &mut usize) {
        let queue = &mut self.queues[machine];
        let turn = |span: &Span| (span.group, span.from, span.to, span.tag & PLANNED);
        let first = queue.next as usize;
        let rest = self.spans.get(first..).filter(|_| queue.open == 0).unwrap_or_default();
        for span in rest {
            if span.group as usize != machine || turn(span) != turn(&rest[0]) {
                break;
            }
            (queue.next, queue.open) = (queue.next + 1, queue.open + 1);
            let job = job_of(shop, span);
            self.waiting[job] -= 1;
            if self.waiting[job] == 0 {
                sequence[*length] = job as Note;
                *length += 1;
            }
        }
    }

    /// Goes from a job that is held up to the job that holds it up, which soon leads into a cycle.
    fn knot(&self, shop: &Instance) -> Option<[Span; 2]> {
        let mut knot: Option<[Span; 2]> = None;
        for _ in 0..16 {
            let turn = |span: &Span| self.queues[span.group as usize].next as usize;
            let wanted =
                |span| knot.is_none_or(|knot| job_of(shop, &knot[1]) == job_of(shop, span));
            let mut spans = self.spans.iter().enumerate();
            let (_, held) = spans.find(|&(at, span)| at >= turn(span) && wanted(span))?;
            let mut before = self.spans[..turn(held)].iter();
            knot = Some([*held, *before.rfind(|span| self.waiting[job_of(shop, span)] > 0)?]);
        }
        knot
    }
}

fn job_of(shop: &Instance, span: &Span) -> usize {
    (span.tag & !PLANNED) as usize / shop.machines
}
