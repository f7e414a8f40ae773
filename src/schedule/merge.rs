//! Merging the order on every machine into the one sequence of jobs that agrees with them all.

use bytemuck::{Pod, Zeroable};

use super::span::{Span, UNSTARTED};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::{JobId, Problem};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MergeCursor {
    /// The machine's first span that still has a predecessor there.
    next: u32,
    /// The spans that have none left, and whose jobs are not yet in the sequence.
    open: u32,
}

/// A topological sort (Kahn 1962) in which spans with equal times may come in any order.
pub(crate) struct OrderMerge<'a> {
    cursors: &'a mut [MergeCursor],
    /// For each job, its spans that still have a predecessor.
    waiting: &'a mut [u16],
}

impl<'a> OrderMerge<'a> {
    pub(super) fn carve(problem: &Problem, wanted: bool, arena: &mut Arena<'a>) -> Self {
        let (jobs, machines) = if wanted { (problem.jobs, problem.machines) } else { (0, 0) };
        Self { cursors: arena.take(machines), waiting: arena.take(jobs) }
    }

    /// Writes the jobs of `spans`, which are whole routes sorted by machine, and returns their number.
    /// If no sequence agrees with them, it returns a span and one that must come before it.
    pub(super) fn run(
        &mut self,
        problem: &Problem,
        spans: &[Span],
        sequence: &mut [Note],
    ) -> Result<usize, [Span; 2]> {
        self.waiting.fill(0);
        self.cursors.fill(MergeCursor { next: u32::MAX, open: 0 });
        for (at, span) in spans.iter().enumerate().rev() {
            self.waiting[problem.job(span.operation())] += 1;
            self.cursors[span.group as usize].next = at as u32;
        }
        let (mut placed, mut length) = (0, 0);
        for machine in 0..problem.machines {
            self.open(problem, spans, machine, sequence, &mut length);
        }
        while placed < length {
            for operation in problem.route_of(JobId(sequence[placed])) {
                let machine = operation.index() % problem.machines;
                self.cursors[machine].open -= 1;
                self.open(problem, spans, machine, sequence, &mut length);
            }
            placed += 1;
        }
        self.arc_in_cycle(problem, spans).map_or(Ok(length), Err)
    }

    /// Frees the machine's next spans, once the earlier ones are in the sequence.
    #[inline(never)]
    fn open(
        &mut self,
        problem: &Problem,
        spans: &[Span],
        machine: usize,
        sequence: &mut [Note],
        length: &mut usize,
    ) {
        let cursor = &mut self.cursors[machine];
        let key = |span: &Span| (span.group, span.from, span.to, span.tag & UNSTARTED);
        let rest =
            spans.get(cursor.next as usize..).filter(|_| cursor.open == 0).unwrap_or_default();
        for span in rest {
            if span.group as usize != machine || key(span) != key(&rest[0]) {
                break;
            }
            (cursor.next, cursor.open) = (cursor.next + 1, cursor.open + 1);
            let job = problem.job(span.operation());
            self.waiting[job] -= 1;
            if self.waiting[job] == 0 {
                sequence[*length] = job.0;
                *length += 1;
            }
        }
    }

    /// Goes from a blocked job to the job that blocks it a few times, which soon leads into a cycle.
    fn arc_in_cycle(&self, problem: &Problem, spans: &[Span]) -> Option<[Span; 2]> {
        let job = |span: &Span| problem.job(span.operation());
        let next = |span: &Span| self.cursors[span.group as usize].next as usize;
        let mut arc: Option<[Span; 2]> = None;
        for _ in 0..16 {
            let wanted = |span| arc.is_none_or(|[_, blocker]| job(&blocker) == job(span));
            let (_, blocked) =
                spans.iter().enumerate().find(|&(at, span)| at >= next(span) && wanted(span))?;
            let blocker =
                spans[..next(blocked)].iter().rfind(|span| self.waiting[job(span)] > 0)?;
            arc = Some([*blocked, *blocker]);
        }
        arc
    }
}
