//! Harmony search on tours. A note is a stop's successor.
//!
//! A new harmony is one member of memory with a chain of notes changed: a stop takes a new
//! successor, and the stop that loses it is next. The notes come from a second member, which is
//! Nagata's edge assembly crossover; or from the prover's latest rings; or at random from the
//! neighbour lists. The rings that result are joined, the tour is refined, and it replaces only its
//! own parent, which keeps the memory diverse. A memory that has converged is shown the best tour
//! of all, and when it has converged again a new generation is founded.

use super::delay::{Arcs, Delays};
use super::neighbours::NeighbourLists;
use super::or_opt::OrOpt;
use super::patch::Subtours;
use super::tour::Tour;
use crate::arena::Arena;
use crate::harmony::{Memory, Note, Rng, Weights, single};
use crate::options::{MEMORY_SIZE, Options};
use crate::persist::persist;
use crate::problem::Work;
use crate::search::Context;

/// The harmonies made from a member before the next has its turn.
const TRIES: usize = 10;
/// The shortest and the longest random chain.
const CHAIN: (usize, usize) = (3, 8);

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Improvise,
    Find,
    Join,
    Refine,
}
persist! { enum Stage { Improvise, Find, Join, Refine } }

/// What is known of the prover's rings.
#[derive(Clone, Copy, PartialEq)]
enum Hint {
    Missing,
    Fresh,
    /// A member has been founded on them.
    Used,
}
persist! { enum Hint { Missing, Fresh, Used } }

pub(super) struct Ensemble<'a> {
    memory: Memory<'a>,
    /// The successors in the prover's latest rings.
    hinted: &'a mut [Note],
    hint: Hint,
    /// The member being worked on, a copy of it, and the harmonies that it still gets.
    member: usize,
    parent: Tour<'a>,
    tries: usize,
    /// The harmonies since a member last became shorter.
    idle: usize,
    has_heard_best: bool,
    stage: Stage,
    trial: Tour<'a>,
    /// Whether `trial` joins the memory whatever its length.
    is_founder: bool,
    rings: Subtours<'a>,
    descent: OrOpt<'a>,
}
persist!(struct Ensemble<'_> {
    memory, hinted, hint, member, parent, tries, idle, has_heard_best, stage, trial, is_founder,
    rings, descent
});

impl<'a> Ensemble<'a> {
    pub fn carve(stops: usize, options: &Options, arena: &mut Arena<'a>) -> Self {
        let size = options.get_or(&MEMORY_SIZE, if options.compact { 6 } else { 16 });
        Self {
            memory: Memory::carve(arena, size as usize, stops),
            hinted: arena.take(stops),
            hint: Hint::Missing,
            member: 0,
            parent: Tour::carve(arena, stops),
            tries: 0,
            idle: 0,
            has_heard_best: false,
            stage: Stage::Improvise,
            trial: Tour::carve(arena, stops),
            is_founder: false,
            rings: Subtours::carve(arena, stops),
            descent: OrOpt::carve(arena, stops),
        }
    }

    /// Whether it is between two harmonies, and so can [`hear`](Self::hear).
    pub fn is_resting(&self) -> bool {
        self.stage == Stage::Improvise
    }

    /// Takes the prover's rings to draw on. If they are one tour, that is judged next.
    pub fn hear(&mut self, legs: Arcs, successors: &[Note], is_tour: bool) -> Work {
        self.hinted.copy_from_slice(successors);
        self.hint = Hint::Fresh;
        if !is_tour {
            return 0;
        }
        self.trial.read_successors(legs, successors);
        self.begin_founder(legs)
    }

    pub fn next_generation(&mut self) {
        self.memory.truncate(0);
        (self.idle, self.has_heard_best) = (0, false);
    }

    /// Does one piece, and returns its work. `notes` is scratch for every stop.
    pub fn advance(
        &mut self,
        cx: &mut Context,
        delays: &Delays,
        near: &NeighbourLists,
        notes: &mut [Note],
    ) -> Work {
        let legs = Arcs { shop: &cx.shop, delays };
        match self.stage {
            Stage::Improvise => self.improvise(cx, delays, near),
            Stage::Find => {
                self.stage = Stage::Join;
                self.rings.find(&self.trial)
            }
            Stage::Join if self.rings.count > 1 => {
                let (changed, work) = self.rings.patch(legs, near, &mut self.trial);
                changed.into_iter().for_each(|stop| self.descent.activate(stop));
                work
            }
            Stage::Join => {
                self.stage = Stage::Refine;
                self.descent.begin(&self.trial)
            }
            Stage::Refine if !self.descent.is_done() => {
                self.descent.advance(legs, near, &mut self.trial, &mut cx.evaluations)
            }
            Stage::Refine => {
                self.stage = Stage::Improvise;
                self.judge(cx, notes)
            }
        }
    }

    /// If a look-up takes `look_up`.
    pub fn piece_work(&self, near: &NeighbourLists, look_up: Work) -> Work {
        let chain =
            (self.hinted.len() + 16) as Work * (10 + 3 * look_up) + self.memory.offer_work();
        chain.max(self.rings.most_work(near, look_up)).max(self.descent.most_work(near, look_up))
    }

    fn improvise(&mut self, cx: &mut Context, delays: &Delays, near: &NeighbourLists) -> Work {
        let (legs, stops) = (Arcs { shop: &cx.shop, delays }, self.hinted.len());
        let (mut wants_best, step) = (core::mem::take(&mut cx.imported), 8 + 2 * legs.work());
        if self.hint == Hint::Missing {
            // Until there are good prices, all work goes into improving one tour.
            (wants_best, self.idle) = (wants_best || self.memory.len() == 0, 0);
        } else if self.idle > 2 * TRIES * self.memory.size() + stops {
            if self.has_heard_best {
                self.next_generation();
            } else {
                (wants_best, self.has_heard_best, self.idle) = (true, true, 0);
            }
        }
        if wants_best {
            self.trial.read_sequence(legs, cx.archive.notes(0));
            self.begin_founder(legs)
        } else if self.hint != Hint::Missing && !self.memory.is_full() {
            let steps = stops / if self.hint == Hint::Fresh { 32 } else { 2 };
            self.hint = Hint::Used;
            self.trial.read_successors(legs, self.hinted);
            self.begin_founder(legs) + step * self.wander(legs, near, steps, &mut cx.rng)
        } else {
            self.copy_member(legs) + step * self.vary(legs, near, &mut cx.rng)
        }
    }

    /// Begins a harmony from the member whose turn it is, and returns the work.
    fn copy_member(&mut self, legs: Arcs) -> Work {
        let stops = self.hinted.len() as Work;
        let mut work = 16 + stops / 8;
        if self.tries == 0 {
            self.tries = TRIES;
            if self.memory.len() > 1 {
                self.member = (self.member + 1) % self.memory.len();
                self.parent.read_successors(legs, self.memory.notes(self.member));
                work += stops * (1 + legs.work());
            }
        }
        (self.tries, self.idle) = (self.tries - 1, self.idle + 1);
        self.trial.copy_from(&self.parent);
        (self.stage, self.is_founder) = (Stage::Find, false);
        work
    }

    /// Changes one chain of the trial's notes, and returns their number.
    fn vary(&mut self, legs: Arcs, near: &NeighbourLists, rng: &mut Rng) -> Work {
        let (memory, mut steps) = (&self.memory, 0);
        if memory.len() > 1 && rng.coin() {
            let donor = (self.member + 1 + rng.below(memory.len() - 1)) % memory.len();
            steps = recall(legs, &mut self.trial, memory.notes(donor), &mut self.descent, rng);
        }
        if steps == 0 && self.hint != Hint::Missing && rng.below(10) < 7 {
            steps = recall(legs, &mut self.trial, self.hinted, &mut self.descent, rng);
        }
        if steps == 0 {
            steps = self.wander(legs, near, rng.between(CHAIN.0, CHAIN.1), rng);
        }
        steps
    }

    /// Gives `steps` stops in a chain a random neighbour as successor, and returns their number.
    fn wander(&mut self, legs: Arcs, near: &NeighbourLists, steps: usize, rng: &mut Rng) -> Work {
        let mut stop = rng.below(self.hinted.len());
        for _ in 0..steps {
            self.descent.activate(stop);
            stop = self.trial.exchange(legs, stop, near.nth(stop, rng.below(near.width)));
        }
        self.descent.activate(stop);
        steps as Work
    }

    /// Begins on a trial that has just been read, and returns the work of both.
    fn begin_founder(&mut self, legs: Arcs) -> Work {
        (0..self.hinted.len()).for_each(|stop| self.descent.activate(stop));
        (self.stage, self.is_founder) = (Stage::Find, true);
        self.hinted.len() as Work * (2 + legs.work())
    }

    fn judge(&mut self, cx: &mut Context, notes: &mut [Note]) -> Work {
        let (length, stops) = (self.trial.length, notes.len());
        let mut work = 4;
        cx.evaluations += 1;
        if length < cx.archive.best() {
            self.trial.write_sequence(&mut notes[..stops - 1]);
            cx.offer(single(length), &notes[..stops - 1]);
            work += stops as Work;
        }
        if self.is_founder {
            let memory = &self.memory;
            self.member =
                if memory.is_full() { memory.worst(&Weights::FIRST) } else { memory.len() };
        } else if length > self.parent.length {
            return work;
        }
        self.trial.write_successors(notes);
        if self.is_founder || !self.memory.contains(notes, &single(length)) {
            if length < self.parent.length {
                self.idle = 0;
            }
            self.memory.put(self.member, notes, single(length));
            self.parent.copy_from(&self.trial);
        }
        work + stops as Work / 2 + self.memory.offer_work()
    }
}

/// Gives one stop after another its successor in `donor`, until the chain closes. Returns the
/// number of stops changed.
fn recall(legs: Arcs, tour: &mut Tour, donor: &[Note], descent: &mut OrOpt, rng: &mut Rng) -> Work {
    let differs = |tour: &Tour, stop: usize| tour.next(stop) != usize::from(donor[stop]);
    let first = rng.below(donor.len());
    let mut stops = (first..donor.len()).chain(0..first);
    let Some(mut stop) = stops.find(|&stop| differs(tour, stop)) else { return 0 };
    let mut steps = 0;
    descent.activate(stop);
    while differs(tour, stop) {
        stop = tour.exchange(legs, stop, donor[stop].into());
        descent.activate(stop);
        steps += 1;
    }
    steps
}
