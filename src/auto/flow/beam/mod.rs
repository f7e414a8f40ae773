//! Iterative beam search (Libralesso, Focke, Secardin and Jost 2022) on a stretch of a sequence.
//!
//! Level by level it keeps the `width` most promising partial sequences. For the makespan it grows
//! them from both ends, each at the end that leaves fewer children, and prunes by a true bound. For
//! the flowtime it grows them from the front.
//!
//! Nodes are exact. Their children are only scored, in 16-bit lanes on scaled times.

mod children;
mod guide;
mod node;
mod slots;

pub(crate) use guide::{Goal, Style};

use self::children::Children;
use self::guide::Guide;
use self::node::{Node, Step};
use self::slots::Slots;
use super::{Stretch, Times};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::options::{BEAM_WIDTH, Options};
use crate::persist::{Persist, Tape, persist};
use crate::problem::{Time, Work};
use crate::simd::{Kernel, Narrow, Platform, Vector};
use crate::sort::{sift_down, sift_up};

/// A piece expands nodes until it has done this much.
const PIECE: Work = 2000;

/// How a beam search ended.
pub(crate) struct Outcome {
    /// The makespan found, which is below the ceiling. The stretch then holds its jobs.
    pub span: Option<Time>,
    /// No node was dropped, so nothing better exists.
    pub exhaustive: bool,
}

pub(crate) struct Beam<'a> {
    times: Times<'a>,
    batch: usize,
    slots: Slots<'a>,
    guide: Guide<'a>,
    children: Children<'a>,
    parents: &'a mut [u32],
    nodes: &'a mut [u32],
    /// The steps that make this level's nodes, each below its score.
    chosen: &'a mut [u64],
    /// The next level's, as a heap with the worst on top once it is full.
    candidates: &'a mut [u64],
    /// The step of every node so far, level by level.
    trail: &'a mut [u32],
    level_starts: &'a mut [u32],
    run: Run,
}

#[derive(Default)]
struct Run {
    width: usize,
    length: usize,
    /// The jobs placed in this level's nodes.
    depth: usize,
    parents: usize,
    nodes: usize,
    chosen: usize,
    candidates: usize,
    trail: usize,
    /// Only makespans below this are of interest.
    ceiling: Time,
    dropped: bool,
    /// The score that the level's first node has; the others count from it.
    origin: i64,
    /// This level's best node, and its score.
    leader: usize,
    lead: i64,
}
persist!(struct Run { width, length, depth, parents, nodes, chosen, candidates, trail, ceiling, dropped, origin, leader, lead });

impl<'a> Beam<'a> {
    /// The widest beam: what the options say, or else what suits the size and a memory budget.
    pub fn widest(times: Times, options: &Options) -> usize {
        let bytes = 8 * Node::words(times) + 4 * times.jobs + 16;
        let budget = if options.compact { 4 * times.jobs * times.machines } else { 24 << 20 };
        let useful = times.jobs.saturating_pow(2).saturating_mul(times.machines + 8) / 4 + 128;
        let suitable = match (budget / bytes).min(useful).min(Step::PARENTS) {
            // So narrow a beam is not worth its tables.
            0..4 => 0,
            width => width,
        };
        options.get_or(&BEAM_WIDTH, suitable as u32).min(Step::PARENTS as u32) as usize
    }

    pub fn carve(
        times: Times<'a>,
        goal: Goal,
        batch: usize,
        widest: usize,
        arena: &mut Arena<'a>,
    ) -> Self {
        Self {
            times,
            batch,
            slots: Slots::carve(times, batch, arena),
            guide: Guide::carve(times, goal, arena),
            children: Children::carve(times, batch, arena),
            parents: arena.unset_table(widest, Node::words(times)),
            nodes: arena.unset_table(widest, Node::words(times)),
            chosen: arena.unset_table(widest, 1),
            candidates: arena.unset_table(widest, 1),
            trail: arena.unset_table(widest, times.jobs),
            level_starts: arena.take(times.jobs),
            run: Run::default(),
        }
    }

    pub fn prepare(&mut self) {
        self.slots.prepare(self.times);
        self.guide.prepare(self.times, self.slots.scale());
    }

    pub fn capacity(&self) -> usize {
        self.chosen.len()
    }

    pub fn piece_work(&self) -> Work {
        let (jobs, machines) = (self.times.jobs, self.times.machines);
        PIECE
            + self.node_work(jobs)
            + (4 * jobs * (machines + self.push_work(self.capacity()))) as Work
    }

    /// The work of a node with `open` slots to score, apart from its pushes.
    fn node_work(&self, open: usize) -> Work {
        let vectors = open.div_ceil(if self.batch == 1 { 1 } else { 32 });
        ((self.guide.sides() * vectors * (self.times.machines + 4)) * 2
            + 6 * self.times.machines
            + 60) as Work
    }

    fn push_work(&self, width: usize) -> usize {
        6 * (width + 1).ilog2() as usize
    }

    /// Begins to rebuild the `stretch` of `order`, for a makespan below `ceiling`.
    pub fn begin(
        &mut self,
        order: &[Note],
        stretch: &Stretch,
        width: usize,
        ceiling: Time,
        style: Style,
    ) -> Work {
        let (jobs, words) = (&order[stretch.places()], Node::words(self.times));
        self.run = Run {
            width: width.min(self.capacity()),
            length: jobs.len(),
            chosen: 1,
            ceiling,
            ..Run::default()
        };
        self.chosen[0] = 0;
        self.guide.begin(style, jobs.len(), order.len() - stretch.places().end);
        self.slots.fill(self.times, jobs, &self.guide);
        let mut root = Node::new(&mut self.nodes[..words], self.times);
        root.make_root(self.times, jobs, stretch);
        self.guide.aim(&root, 0);
        (4 * jobs.len() * self.times.machines) as Work
    }

    /// Expands some nodes. At the end it writes the best sequence found into `jobs`.
    pub fn advance(
        &mut self,
        platform: Platform,
        jobs: &mut [Note],
        evaluations: &mut u64,
    ) -> (Work, Option<Outcome>) {
        let work = platform.run(self.batch, Expand { beam: self, evaluations });
        if self.run.nodes < self.run.chosen {
            return (work, None);
        }
        let work = work + 4 * self.times.machines as Work;
        if self.run.depth < self.run.length && self.run.candidates > 0 {
            self.descend();
            return (work, None);
        }
        let complete = self.run.depth == self.run.length;
        let span = complete
            .then(|| self.node(self.run.leader).bound())
            .filter(|&span| span < self.run.ceiling);
        if span.is_some() {
            self.trace(jobs);
        }
        (work, Some(Outcome { span, exhaustive: !self.run.dropped && self.slots.are_exact() }))
    }

    fn node(&mut self, index: usize) -> Node<'_> {
        let words = Node::words(self.times);
        Node::new(&mut self.nodes[index * words..][..words], self.times)
    }

    fn descend(&mut self) {
        let (words, run) = (Node::words(self.times), &mut self.run);
        let leader = Node::new(&mut self.nodes[run.leader * words..][..words], self.times);
        self.guide.aim(&leader, run.depth + 1);
        self.slots.retire();
        core::mem::swap(&mut self.parents, &mut self.nodes);
        core::mem::swap(&mut self.chosen, &mut self.candidates);
        self.level_starts[run.depth] = run.trail as u32;
        (run.depth, run.parents, run.nodes) = (run.depth + 1, run.nodes, 0);
        (run.chosen, run.candidates) = (run.candidates, 0);
    }

    /// Follows the leader's steps back to the root. They come last first, so the middle is
    /// found first and grows outwards.
    fn trace(&self, jobs: &mut [Note]) {
        let steps = || {
            self.level_starts[..self.run.length].iter().rev().scan(
                self.run.leader,
                |node, &start| {
                    let step = Step(self.trail[start as usize + *node]);
                    *node = step.parent();
                    Some(step)
                },
            )
        };
        let middle = steps().filter(|step| !step.is_backward()).count();
        let (mut front, mut back) = (middle, middle);
        for step in steps() {
            front -= usize::from(!step.is_backward());
            jobs[if step.is_backward() { back } else { front }] = step.job();
            back += usize::from(step.is_backward());
        }
    }

    /// Makes the next node of the level, and offers its children. Returns the work.
    #[cfg_attr(not(small), inline(always))]
    fn expand<V: Narrow>(&mut self, evaluations: &mut u64) -> Work {
        let (words, index) = (Node::words(self.times), self.run.nodes);
        let (mut work, push_work) =
            (self.node_work(self.slots.open()), self.push_work(self.run.width));
        let Self { times, slots, guide, children, run, .. } = self;
        let cells = &mut self.nodes[index * words..][..words];
        run.nodes += 1;
        if run.depth > 0 {
            // A heap's later entries tend to be the better ones, which sets a tight cut-off early.
            let step = Step(self.chosen[run.chosen - run.nodes] as u32);
            cells.copy_from_slice(&self.parents[step.parent() * words..][..words]);
            Node::new(cells, *times).take(*times, step, slots);
            self.trail[run.trail] = step.0;
            run.trail += 1;
        }
        let node = Node::new(cells, *times);
        let bound = node.bound();
        let is_makespan = run.depth == run.length && guide.sides() == 2;
        let score =
            if is_makespan { bound.into() } else { guide.score(&node, bound, slots.scale()) };
        if index == 0 {
            run.origin = score;
        }
        if index == 0 || score < run.lead {
            (run.leader, run.lead) = (index, score);
        }
        slots.notice(node.open());
        if run.depth == run.length || bound >= run.ceiling {
            return work;
        }

        *evaluations += (guide.sides() * (run.length - run.depth)) as u64;
        let (backward, pinch) = children.score::<V>(&node, bound, run.ceiling, slots, guide);
        let base = (score + i64::from(pinch) - run.origin + (1 << 31))
            .clamp(0, i64::from(u32::MAX - 0xffff)) as u32;
        let heap = &mut self.candidates[..run.width];
        for block in 0..slots.blocks() {
            let cut_off =
                if run.candidates < run.width { u32::MAX } else { (heap[0] >> 32) as u32 };
            let mut passing = children.passing::<V>(backward, block, cut_off.saturating_sub(base));
            run.dropped |= passing != children.alive(backward, block);
            while passing != 0 {
                let slot = 32 * block + passing.trailing_zeros() as usize;
                passing &= passing - 1;
                let step = Step::new(index, backward, slots.job(slot));
                let key =
                    u64::from(base + children.extra(backward, slot)) << 32 | u64::from(step.0);
                if run.candidates < run.width {
                    sift_up(heap, run.candidates, key, core::convert::identity);
                    run.candidates += 1;
                } else {
                    run.dropped = true;
                    if key < heap[0] {
                        heap[0] = key;
                        sift_down(heap, 0, |key| key);
                    }
                }
                work += push_work as Work;
            }
        }
        work
    }
}

struct Expand<'e, 'a> {
    beam: &'e mut Beam<'a>,
    evaluations: &'e mut u64,
}

impl Kernel for Expand<'_, '_> {
    type Output = Work;

    #[cfg_attr(not(small), inline(always))]
    fn run<N: Narrow, W: Vector<Lane = u32>>(self) -> Work {
        let mut work = 0;
        while work < PIECE && self.beam.run.nodes < self.beam.run.chosen {
            work += self.beam.expand::<N>(self.evaluations);
        }
        work
    }
}

impl Persist for Beam<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        let Self {
            times,
            batch: _,
            slots,
            guide,
            children: _,
            parents,
            nodes,
            chosen,
            candidates,
            trail,
            level_starts,
            run,
        } = self;
        run.persist(tape);
        slots.persist(tape);
        guide.persist(tape);
        level_starts.persist(tape);
        // The root exists before it is expanded.
        let made = run.nodes.max(run.chosen.min(usize::from(run.depth == 0)));
        tape.first(parents, run.parents.saturating_mul(Node::words(*times)));
        tape.first(nodes, made.saturating_mul(Node::words(*times)));
        tape.first(chosen, run.chosen);
        tape.first(candidates, run.candidates);
        tape.first(trail, run.trail);
    }
}
