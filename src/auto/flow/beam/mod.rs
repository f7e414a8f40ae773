//! Iterative beam search (Libralesso, Focke, Secardin and Jost 2022) on a segment of an order.
//!
//! ```text
//! for each level, until every job is placed:
//!     for each node: score its children at the front and, for the makespan, at the back
//!         prune those whose bound reaches the upper bound; keep the side that has fewer left
//!     the `width` best children are the next level
//! ```
//!
//! Nodes are exact. Their children are only scored, in 16-bit lanes on scaled times.

mod children;
mod due;
mod guide;
mod node;
mod slots;

pub(crate) use guide::{FlowObjective, GuideFactors};

use self::children::ChildScores;
use self::due::BeamDueDates;
use self::guide::BeamGuide;
use self::node::{FlowBranch, FlowNode};
use self::slots::JobSlots;
use super::params::{BEAM_BYTES, BEAM_PIECE, LEAST_CAPACITY, useful_width};
use super::segment::FlowSegment;
use super::times::TimeMatrix;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::options::{BEAM_WIDTH, Options};
use crate::persist::{Persist, Tape, persist};
use crate::problem::{Time, Work};
use crate::schedule::Instance;
use crate::search::RuledPart;
use crate::simd::{Kernel, Narrow, Platform, Vector};
use crate::sort::{sift_down, sift_up};

pub(crate) struct BeamOutcome {
    /// The makespan found, which is below the upper bound. The segment then holds its jobs.
    pub makespan: Option<Time>,
    /// No node was dropped, so nothing better exists.
    pub exhaustive: bool,
}

pub(crate) struct FlowBeam<'a> {
    times: TimeMatrix<'a>,
    batch: usize,
    slots: JobSlots<'a>,
    guide: BeamGuide<'a>,
    due: RuledPart<'a, BeamDueDates<'a>>,
    children: ChildScores<'a>,
    parents: &'a mut [u32],
    nodes: &'a mut [u32],
    /// For each node of this level: its score in the high half, and its branch in the low.
    chosen: &'a mut [u64],
    /// The next level's, as a heap with the worst on top once it is full.
    candidates: &'a mut [u64],
    /// The branch of every node so far, level by level.
    history: &'a mut [u32],
    level_starts: &'a mut [u32],
    state: BeamProgress,
}

#[derive(Default)]
struct BeamProgress {
    width: usize,
    length: usize,
    /// The jobs placed in this level's nodes.
    depth: usize,
    parents: usize,
    nodes: usize,
    chosen: usize,
    candidates: usize,
    history: usize,
    upper_bound: Time,
    dropped: bool,
    /// The score of the level's first node, to which the candidates' scores are relative.
    score_offset: i64,
    /// This level's best node, and its score.
    best: usize,
    best_score: i64,
}
persist!(struct BeamProgress { width, length, depth, parents, nodes, chosen, candidates, history, upper_bound, dropped, score_offset, best, best_score });

impl<'a> FlowBeam<'a> {
    /// The widest beam: what the options say, or else what suits the size and a memory budget.
    pub fn max_width(times: TimeMatrix, options: &Options) -> usize {
        let bytes = 8 * FlowNode::words(times) + 4 * times.jobs + 16;
        let budget =
            if options.is_compact() { 4 * times.jobs * times.machines } else { BEAM_BYTES };
        let useful = useful_width(times.jobs, times.machines);
        let suitable = match (budget / bytes).min(useful).min(FlowBranch::PARENTS) {
            0..LEAST_CAPACITY => 0,
            width => width,
        };
        options.get_or(&BEAM_WIDTH, suitable as u32).min(FlowBranch::PARENTS as u32) as usize
    }

    pub fn carve(
        times: TimeMatrix<'a>,
        objective: FlowObjective,
        batch: usize,
        capacity: usize,
        arena: &mut Arena<'a>,
    ) -> Self {
        Self {
            times,
            batch,
            slots: JobSlots::carve(times, batch, arena),
            guide: BeamGuide::carve(times, objective, arena),
            due: RuledPart::carve(objective.has_due_dates(), arena, |arena| {
                BeamDueDates::carve(times, arena)
            }),
            children: ChildScores::carve(times, batch, arena),
            parents: arena.unset_table(capacity, FlowNode::words(times)),
            nodes: arena.unset_table(capacity, FlowNode::words(times)),
            chosen: arena.unset_table(capacity, 1),
            candidates: arena.unset_table(capacity, 1),
            history: arena.unset_table(capacity, times.jobs),
            level_starts: arena.take(times.jobs),
            state: BeamProgress::default(),
        }
    }

    pub fn prepare(&mut self) {
        self.slots.prepare(self.times);
        self.guide.prepare(self.times, self.slots.scale);
    }

    pub fn piece_work(&self) -> Work {
        let TimeMatrix { jobs, machines, .. } = self.times;
        let per_job = machines + push_work(self.chosen.len());
        BEAM_PIECE + self.node_work(jobs) + (4 * jobs * per_job) as Work
    }

    /// The work of a node with `open` slots to score, apart from its pushes.
    fn node_work(&self, open: usize) -> Work {
        let vectors = open.div_ceil(if self.batch == 1 { 1 } else { 32 });
        let machines = self.times.machines;
        (2 * self.guide.sides() * vectors * (machines + 4) + 6 * machines + 60) as Work
    }

    /// Begins to rebuild the `segment` of `order`, for a makespan below `upper_bound`.
    pub fn begin(
        &mut self,
        shop: &Instance,
        order: &[Note],
        segment: &FlowSegment,
        width: usize,
        upper_bound: Time,
        factors: GuideFactors,
    ) -> Work {
        let jobs = &order[segment.positions()];
        let (width, length) = (width.min(self.chosen.len()), jobs.len());
        self.state = BeamProgress { width, length, chosen: 1, upper_bound, ..Default::default() };
        self.chosen[0] = 0;
        self.guide.begin(factors, length, order.len() - segment.positions().end);
        if let Some(due) = self.due.get_mut() {
            due.begin(shop, jobs, segment, self.slots.scale);
        }
        // A sum has no side at the back, so that row holds the due dates.
        self.slots.fill(self.times, jobs, |job, scale| {
            let [front, back] = self.guide.prices(self.times.row(job), scale);
            [front, self.due.get().map_or(back, |due| due.coarse(due.of(job), scale))]
        });
        let mut root = FlowNode::at(self.nodes, 0, self.times);
        root.make_root(self.times, jobs, segment);
        self.guide.set_weights(&root, 0);
        (4 * jobs.len() * self.times.machines) as Work
    }

    /// Expands some nodes. At the end it writes the best order found into `jobs`.
    pub fn advance(
        &mut self,
        platform: Platform,
        jobs: &mut [Note],
        evaluations: &mut u64,
    ) -> (Work, Option<BeamOutcome>) {
        let work = platform.run(self.batch, ExpansionKernel { beam: self, evaluations });
        if self.state.nodes < self.state.chosen {
            return (work, None);
        }
        let work = work + 4 * self.times.machines as Work;
        if self.state.depth < self.state.length && self.state.candidates > 0 {
            self.descend();
            return (work, None);
        }
        let complete = self.state.depth == self.state.length;
        let makespan = complete
            .then(|| FlowNode::at(self.nodes, self.state.best, self.times).bound())
            .filter(|&makespan| makespan < self.state.upper_bound);
        if makespan.is_some() {
            self.trace(jobs);
        }
        let exhaustive = !self.state.dropped && self.slots.are_exact();
        (work, Some(BeamOutcome { makespan, exhaustive }))
    }

    fn descend(&mut self) {
        let state = &mut self.state;
        let best = FlowNode::at(self.nodes, state.best, self.times);
        self.guide.set_weights(&best, state.depth + 1);
        self.slots.free_unused();
        core::mem::swap(&mut self.parents, &mut self.nodes);
        core::mem::swap(&mut self.chosen, &mut self.candidates);
        self.level_starts[state.depth] = state.history as u32;
        (state.depth, state.parents, state.nodes) = (state.depth + 1, state.nodes, 0);
        (state.chosen, state.candidates) = (state.candidates, 0);
    }

    /// Follows the best node's branches back to the root. They come last first, so the order
    /// is written from the middle outwards.
    fn trace(&self, jobs: &mut [Note]) {
        let levels = self.level_starts[..self.state.length].iter().rev();
        let path = levels.scan(self.state.best, |node, &start| {
            let (parent, backward, job) = FlowBranch(self.history[start as usize + *node]).unpack();
            *node = parent;
            Some((backward, job))
        });
        let middle = path.clone().filter(|(backward, _)| !backward).count();
        let (mut front, mut back) = (middle, middle);
        for (backward, job) in path {
            front -= usize::from(!backward);
            jobs[if backward { back } else { front }] = job.0;
            back += usize::from(backward);
        }
    }

    /// Makes the next node of the level, and offers its children. Returns the work.
    #[cfg_attr(not(small), inline(always))]
    fn expand<V: Narrow>(&mut self, evaluations: &mut u64) -> Work {
        let (words, index) = (FlowNode::words(self.times), self.state.nodes);
        let (mut work, push) = (self.node_work(self.slots.open), push_work(self.state.width));
        let Self { times, slots, guide, due, children, state, .. } = self;
        let cells = &mut self.nodes[index * words..][..words];
        state.nodes += 1;
        if state.depth > 0 {
            // A heap's later entries tend to be the better ones, which sets a tight cut-off early.
            let branch = FlowBranch(self.chosen[state.chosen - state.nodes] as u32);
            let (parent, backward, job) = branch.unpack();
            cells.copy_from_slice(&self.parents[parent * words..][..words]);
            FlowNode::new(cells, *times).add_job(
                *times,
                (job, due.get().map_or(0, |due| due.of(job))),
                backward,
                slots,
            );
            self.history[state.history] = branch.0;
            state.history += 1;
        }
        let node = FlowNode::new(cells, *times);
        let bound = node.bound();
        let is_makespan = state.depth == state.length && guide.sides() == 2;
        let score = if is_makespan { bound.into() } else { guide.score(&node, bound, slots.scale) };
        if index == 0 {
            state.score_offset = score;
        }
        if index == 0 || score < state.best_score {
            (state.best, state.best_score) = (index, score);
        }
        slots.mark_open(node.open);
        if state.depth == state.length || bound >= state.upper_bound {
            return work;
        }

        *evaluations += (guide.sides() * (state.length - state.depth)) as u64;
        let (backward, gap_penalty) =
            children.score::<V>(&node, bound, state.upper_bound, slots, (*times, guide, due.get()));
        let base = (score + i64::from(gap_penalty) - state.score_offset + (1 << 31))
            .clamp(0, i64::from(u32::MAX - 0xffff)) as u32;
        let heap = &mut self.candidates[..state.width];
        for block in 0..slots.blocks() {
            let cut_off =
                if state.candidates < state.width { u32::MAX } else { (heap[0] >> 32) as u32 };
            let mut passing = children.passing::<V>(backward, block, cut_off.saturating_sub(base));
            state.dropped |= passing != children.unpruned(backward, block);
            while passing != 0 {
                let slot = 32 * block + passing.trailing_zeros() as usize;
                passing &= passing - 1;
                let branch = FlowBranch::new(index, backward, slots.jobs[slot]);
                let score = base + children.cost(backward, slot);
                let key = u64::from(score) << 32 | u64::from(branch.0);
                if state.candidates < state.width {
                    sift_up(heap, state.candidates, key, core::convert::identity);
                    state.candidates += 1;
                } else {
                    state.dropped = true;
                    if key < heap[0] {
                        heap[0] = key;
                        sift_down(heap, 0, |key| key);
                    }
                }
                work += push as Work;
            }
        }
        work
    }
}

fn push_work(width: usize) -> usize {
    6 * (width + 1).ilog2() as usize
}

struct ExpansionKernel<'e, 'a> {
    beam: &'e mut FlowBeam<'a>,
    evaluations: &'e mut u64,
}

impl Kernel for ExpansionKernel<'_, '_> {
    type Output = Work;

    #[cfg_attr(not(small), inline(always))]
    fn run<N: Narrow, W: Vector<Lane = u32>>(self) -> Work {
        let mut work = 0;
        while work < BEAM_PIECE && self.beam.state.nodes < self.beam.state.chosen {
            work += self.beam.expand::<N>(self.evaluations);
        }
        work
    }
}

impl Persist for FlowBeam<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        let Self {
            times,
            batch: _,
            slots,
            guide,
            due,
            children: _,
            parents,
            nodes,
            chosen,
            candidates,
            history,
            level_starts,
            state,
        } = self;
        state.persist(tape);
        slots.persist(tape);
        guide.persist(tape);
        due.persist(tape);
        level_starts.persist(tape);
        // The root exists before it is expanded.
        let made = state.nodes.max(state.chosen.min(usize::from(state.depth == 0)));
        tape.first(parents, state.parents.saturating_mul(FlowNode::words(*times)));
        tape.first(nodes, made.saturating_mul(FlowNode::words(*times)));
        tape.first(chosen, state.chosen);
        tape.first(candidates, state.candidates);
        tape.first(history, state.history);
    }
}
