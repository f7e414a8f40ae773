//! `auto` for the makespan of a no-wait shop. A note of the memory is a node's successor.
//!
//! ```text
//! construct  a sequence by the nearest neighbour, then the delay table and the neighbour lists
//! bound      solve the assignment relaxation, whose prices renew the neighbour lists;
//!            then branch and bound on its subtours, which in the end proves the best tour optimal
//! seed       patch the relaxation's latest subtours, after a random change
//! refine     make some children of the parent, each with a chain from another member, from the
//!            relaxation, or at random; a child that is no worse takes the parent's place
//! ```
//!
//! With windows or releases a tour is a relaxation. It then gives its bounds and its best sequences to
//! the general search, which has most of the work unless the shortest tour meets none of them.

use super::assignment::AssignmentSolver;
use super::branch::SubtourBranching;
use super::delay::Delays;
use super::eax::ChildTour;
use super::neighbours::{CandidateGraph, NeighbourLists};
use super::params;
use super::tour::Tour;
use crate::arena::Arena;
use crate::harmony::{
    Driver, Engine, Environment, Note, Operators, Origin, Seeding, sequence, single,
};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Cost, Kind, Link, Objective, Work};
use crate::schedule::Feature::{Calendars, Links, MaxLags, ReadyTimes, Releases, Setups, Started};
use crate::schedule::{Features, Instance, RULED_KERNELS};
use crate::search::{Built, Context, Helper, Support, beside, place};

const EXACT: Features = Features::of(&[ReadyTimes, Setups]);
const SUPPORT: Support = Support::makespan(
    &[Kind::NoWait, Kind::FlowShop],
    EXACT.and_if_ruled(&[Releases, Calendars, Started]),
);

/// On a single machine no job waits between two, so a flow shop with setups is a tour as well.
#[inline(always)]
pub fn supports(shop: &Instance, options: &Options) -> bool {
    let is_single = || RULED_KERNELS && shop.machines == 1 && shop.has(Setups) && !is_relaxed(shop);
    Kind::NoWait.is_built()
        && (shop.is(Kind::NoWait) || is_single())
        && SUPPORT.covers(shop, options)
        && (!RULED_KERNELS || shop.started_job_count < shop.jobs)
}

/// Whether a job shop is a no-wait shop in all but name: its jobs share one route, and each operation is
/// tied to the one before it.
pub fn supports_tied_routes(shop: &Instance, options: &Options) -> bool {
    let (machines, links) = (shop.machines, shop.plant().links);
    let is_route = |route: &[u32]| (0..machines as u32).all(|machine| route.contains(&machine));
    let ties =
        (0..shop.operation_count() as u32).filter(|&it| !(it as usize).is_multiple_of(machines));
    Support::makespan(&[Kind::JobShop], Features::of(&[Links, MaxLags])).covers(shop, options)
        && machines <= params::LONGEST_TIED_ROUTE
        && shop.job_ids().all(|job| shop.operations_of(job).len() == machines)
        && shop.times.iter().all(|&time| time > 0)
        && is_route(&shop.mode_machine[..machines])
        && shop.mode_machine.chunks(machines).all(|route| route == &shop.mode_machine[..machines])
        && links.iter().copied().eq(ties.map(|to| Link { has_max: 1, ..Link::new(to - 1, to) }))
}

/// Whether the tour leaves out windows, or releases that could bind.
#[inline(always)]
pub fn is_relaxed(shop: &Instance) -> bool {
    let ready = || shop.machine_ids().map(|machine| shop.available_from(machine)).min();
    RULED_KERNELS && (shop.has_ruled(Calendars) || shop.release.iter().max().copied() > ready())
}

/// What is known of the relaxation's latest solution.
#[derive(Clone, Copy, PartialEq)]
enum Relaxed {
    Unsolved,
    /// It is one tour, which must be offered before the branch and bound goes on.
    OneTour,
    Subtours,
    /// A seed has been made from it.
    Used,
}
persist! { enum Relaxed { Unsolved, OneTour, Subtours, Used } }

struct NoWaitSearch<'a> {
    delays: Delays<'a>,
    near: NeighbourLists<'a>,
    assignment: AssignmentSolver<'a>,
    branching: SubtourBranching<'a>,
    relaxed: Relaxed,
    relaxed_successors: &'a mut [Note],
    parent: Tour<'a>,
    child: ChildTour<'a>,
    /// The children that the run still gets after this one. `None` in a run that has no parent.
    children: Option<usize>,
    /// The first sequence, of which `placed` jobs are chosen. Afterwards, a run's result.
    notes: &'a mut [Note],
    placed: usize,
    /// The work of the runs when the best tour was found.
    improved_at: Work,
    /// That tour's length.
    shortest: Cost,
    is_relaxed: bool,
}
persist!(struct NoWaitSearch<'_> { delays, near, assignment, branching, relaxed, relaxed_successors, parent, child, children, notes, placed, improved_at, shortest } skip { is_relaxed });

#[cfg_attr(feature = "general", inline(never))]
pub fn build<'a>(shop: &Instance<'a>, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    place(carve(shop, options, arena), arena)
}

pub fn relax<'a>(
    shop: &Instance<'a>,
    options: &Options,
    general: Built<'a>,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    beside(general, arena, |arena| carve(shop, options, arena))
}

impl Helper for Driver<'_, NoWaitSearch<'_>> {
    fn shares(&self, cx: &Context) -> [u32; 2] {
        let NoWaitSearch { shortest, .. } = self.operators;
        match shortest {
            _ if cx.archive.len() == 0 || shortest <= cx.bounds[0] => [0, 1],
            _ => params::RELAXATION_SHARES[usize::from(cx.archive.best() <= shortest)],
        }
    }
}

#[inline(always)]
fn carve<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Driver<'a, NoWaitSearch<'a>> {
    let (nodes, room) = (shop.jobs + 1, params::TREE_NODES[usize::from(options.is_compact())]);
    let depth = (room / nodes).clamp(1, params::DEEPEST.min(4 * nodes));
    let operators = NoWaitSearch {
        delays: Delays::carve(shop, options, arena),
        near: NeighbourLists::carve(arena, nodes, params::NEIGHBOURS),
        assignment: AssignmentSolver::carve(arena, nodes),
        branching: SubtourBranching::carve(arena, nodes, depth),
        relaxed: Relaxed::Unsolved,
        relaxed_successors: arena.take(nodes),
        parent: Tour::carve(arena, nodes),
        child: ChildTour::carve(arena, nodes),
        children: None,
        notes: arena.take(nodes),
        placed: 0,
        improved_at: 0,
        shortest: Cost::MAX,
        is_relaxed: is_relaxed(shop),
    };
    let engine = Engine::carve(options.memory_size(params::MEMORY), nodes, arena);
    Driver { operators, engine }
}

impl NoWaitSearch<'_> {
    /// The length of the shortest tour known.
    fn best(&self, cx: &Context) -> Cost {
        if RULED_KERNELS { cx.archive.best().min(self.shortest) } else { cx.archive.best() }
    }

    /// Offers the sequence in `notes`, and returns the work.
    fn offer(&mut self, cx: &mut Context, length: Cost) -> Work {
        let notes = &self.notes[..cx.shop.jobs];
        self.shortest = self.shortest.min(length);
        if cx.shop.is_plant() {
            return cx.offer_sequence(notes);
        } else if !RULED_KERNELS || !(self.is_relaxed || cx.shop.has_ruled(Started)) {
            cx.offer(single(length), notes);
            return 0;
        }
        match cx.evaluate(notes) {
            Some(values) if self.is_relaxed => cx.import(values, notes),
            Some(values) => {
                debug_assert_eq!(values[0], length, "a predicted makespan is wrong");
                cx.offer(values, notes);
            }
            None => {}
        }
        cx.evaluation_work()
    }

    /// Chooses the next job of the first sequence: the one that leaves the machines least idle.
    fn place_job(&mut self, cx: &mut Context) -> Work {
        let (jobs, at, arcs) = (cx.shop.jobs, self.placed, self.delays.arcs(&cx.shop));
        let last = at.checked_sub(1).map_or(jobs, |before| self.notes[before].into());
        let cost = |&at: &usize| {
            let job = self.notes[at].into();
            Cost::from(arcs.length(last, job)) - self.near.price(job)
        };
        let candidates = at..jobs.min(at + params::FIRST_CANDIDATES);
        let mut work = candidates.len() as Work * arcs.work();
        self.notes.swap(at, candidates.min_by_key(cost).unwrap_or(at));
        self.placed += 1;
        if at == 0 || self.placed == jobs {
            work += (jobs + 1) as Work * arcs.work();
            self.parent.read_sequence(arcs, &self.notes[..jobs]);
            cx.evaluations += 1;
            work += self.offer(cx, self.parent.length);
        }
        work
    }

    /// Copies the parent, and changes one chain of it.
    fn begin_child(&mut self, cx: &mut Context, engine: &Engine) -> Work {
        let (arcs, rng, memory) = (self.delays.arcs(&cx.shop), &mut cx.rng, &engine.memory);
        let mut work = 0;
        self.child.tour.copy_from(&self.parent);
        if self.relaxed != Relaxed::Unsolved {
            if rng.coin() {
                work = self.child.inherit_chain(arcs, memory.notes(memory.random(rng)), rng);
            }
            if work == 0 && rng.odds(params::RELAXED_CHAINS) {
                work = self.child.inherit_chain(arcs, self.relaxed_successors, rng);
            }
        }
        if work == 0 {
            let length = rng.between(params::RANDOM_CHAIN.0, params::RANDOM_CHAIN.1);
            work = self.child.random_chain(CandidateGraph { arcs, lists: &self.near }, length, rng);
        }
        work + 16 + self.notes.len() as Work / 8
    }
}

impl Operators<Context<'_>> for NoWaitSearch<'_> {
    const SEEDING: Option<Seeding> = Some(params::SEEDING);

    fn prepare(&mut self, cx: &mut Context, _: &mut Engine) {
        sequence::identity(self.notes);
        self.delays.prepare(&cx.shop, &mut cx.decoder);
        if cx.shop.has_ruled(Started) {
            cx.shop.put_started_first(&mut self.notes[..cx.shop.jobs]);
        }
        self.near.prepare(&cx.shop);
        self.assignment.prepare(|node| self.near.price(node));
    }

    fn construct(&mut self, cx: &mut Context, _: &mut Engine) -> Option<Work> {
        if self.placed < cx.shop.jobs {
            return Some(self.place_job(cx));
        } else if !self.delays.is_ready() {
            return Some(self.delays.advance(&cx.shop));
        }
        let arcs = self.delays.arcs(&cx.shop);
        (!self.near.is_ready()).then(|| self.near.advance(arcs, self.assignment.row))
    }

    /// A relaxation leaves what is imported to the general search.
    fn is_overtaken(&mut self, cx: &mut Context) -> bool {
        !(RULED_KERNELS && self.is_relaxed) && cx.take_imported()
    }

    fn improvise(&mut self, cx: &mut Context, engine: &mut Engine, origin: Origin) -> Work {
        let (arcs, nodes, rng) = (self.delays.arcs(&cx.shop), self.notes.len(), &mut cx.rng);
        self.children = None;
        let member = match (origin, self.relaxed) {
            (Origin::Imported, _) | (Origin::First, Relaxed::Unsolved) => {
                let mut sequence = cx.archive.notes(0);
                if cx.shop.is_plant() {
                    cx.shop.read_sequence(sequence, self.notes);
                    sequence = &self.notes[..cx.shop.jobs];
                }
                self.child.tour.read_sequence(arcs, sequence);
                return self.child.activate_all(arcs);
            }
            // Until there are good prices, all work goes into improving one tour.
            (_, Relaxed::Unsolved) => engine.memory.best(&engine.weights),
            (Origin::Parents([member, _]), Relaxed::Subtours | Relaxed::Used) => member,
            (_, relaxed) => {
                let divisor = params::SEED_CHAIN_DIVISORS[usize::from(relaxed == Relaxed::Used)];
                let length = if relaxed == Relaxed::OneTour { 0 } else { nodes / divisor };
                self.relaxed =
                    if relaxed == Relaxed::OneTour { Relaxed::Subtours } else { Relaxed::Used };
                self.child.tour.read_successors(arcs, self.relaxed_successors);
                let graph = CandidateGraph { arcs, lists: &self.near };
                return self.child.activate_all(arcs) + self.child.random_chain(graph, length, rng);
            }
        };
        self.children = Some(params::CHILDREN - 1);
        self.parent.read_successors(arcs, engine.memory.notes(member));
        nodes as Work * (1 + arcs.work()) + self.begin_child(cx, engine)
    }

    fn refine(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let graph = CandidateGraph { arcs: self.delays.arcs(&cx.shop), lists: &self.near };
        if let Some(work) = self.child.repair(graph, &mut cx.evaluations) {
            return work;
        }
        let (child, jobs, mut work) = (&self.child.tour, cx.shop.jobs, 4);
        cx.evaluations += 1;
        if child.length < self.best(cx) {
            child.write_sequence(&mut self.notes[..jobs]);
            (self.improved_at, work) =
                (engine.spent, work + jobs as Work + self.offer(cx, child.length));
        }
        let child = &self.child.tour;
        if self.children.is_none() || child.length <= self.parent.length {
            self.parent.copy_from(child);
            work += jobs as Work / 8;
        }
        self.children = self.children.and_then(|children| children.checked_sub(1));
        if self.children.is_some() {
            return work + self.begin_child(cx, engine);
        }
        self.parent.write_successors(self.notes);
        engine.end_run(Some(single(self.parent.length)));
        work + jobs as Work / 2
    }

    fn harmony(&self) -> &[Note] {
        self.notes
    }

    /// The bound changes the neighbour lists and the relaxed solution, so it waits for a run's end.
    fn bound_share(&self, _: &Context, engine: &Engine) -> Option<u32> {
        let [assignment, branching, once_stalled] = params::BOUND_SHARES;
        Some(match self.relaxed {
            _ if !engine.is_between_runs() => 0,
            Relaxed::Unsolved => assignment,
            relaxed if relaxed == Relaxed::OneTour || self.branching.is_done() => 0,
            _ if self.improved_at < engine.spent / 2 => once_stalled,
            _ => branching,
        })
    }

    fn bound(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let (arcs, best) = (self.delays.arcs(&cx.shop), self.best(cx));
        let (mut work, subtours);
        if self.assignment.is_solved() {
            (work, subtours) = self.branching.advance(arcs, &mut self.assignment, best);
        } else {
            work = self.assignment.advance(arcs);
            if !self.assignment.is_solved() {
                return work;
            }
            let bound = self.assignment.length(arcs);
            subtours = Some(self.branching.open(&self.assignment, bound));
            self.near.reprice(self.assignment.prices);
            engine.restart();
            work += self.notes.len() as Work * (2 + arcs.work());
            cx.raise_bound(Objective::Makespan, bound);
        }
        if let Some(subtours) = subtours {
            self.relaxed_successors.copy_from_slice(self.assignment.next);
            self.relaxed = if subtours == 1 { Relaxed::OneTour } else { Relaxed::Subtours };
        }
        // A new tour is not yet in the archive, so `best` is then out of date.
        if self.branching.is_done() && self.relaxed != Relaxed::OneTour {
            cx.raise_bound(Objective::Makespan, best.min(self.branching.unexplored));
        }
        work
    }

    fn piece_work(&self, cx: &Context, _: &Engine) -> Work {
        let (nodes, width) = (self.notes.len() as Work, self.near.width as Work);
        let (slow, look_up) = (Delays::most_work(&cx.shop), self.delays.final_work(&cx.shop));
        // The first sequence and the table are made without the table.
        let first = (nodes + params::FIRST_CANDIDATES as Work) * (slow + 1) + 32 * width;
        let is_decoded = is_relaxed(&cx.shop) || cx.shop.is_plant();
        let timing = if is_decoded { cx.evaluation_work() } else { cx.makespan_work() };
        let bounding = nodes * (8 + 3 * look_up) + 16 + params::DEEPEST as Work;
        first.max(self.child.piece_work(width, look_up)).max(bounding)
            + timing
            + cx.archive.offer_work()
    }
}
