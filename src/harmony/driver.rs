//! The harmony loop that every `auto` runs. A kind of problem supplies the [`Operators`].
//!
//! ```text
//! construct the first solutions
//! repeat, giving the lower bound its share of the work
//!     start from an imported solution, if there is one
//!         or from a new seed, while the memory is being seeded
//!         or improvise a harmony from two random members
//!     refine it, cooling as it goes
//!     insert the result into the memory, where it competes with the members near it, or the worst
//!     if many results in a row have failed, keep the best member and seed the memory again
//! ```

use super::sequence::two_places;
use super::{Cooling, Memory, Note, Rng, Shares, Values, Weights};
use crate::arena::Arena;
use crate::persist::{Persist, persist};
use crate::problem::{Cost, Work};

const REFINEMENT_SHARE: u32 = 16;
const REFINEMENT: usize = 0;
const BOUND: usize = 1;

/// Filling the memory with independent solutions, where recombination needs diverse parents.
pub(crate) struct Seeding {
    /// The members at first. Few improve faster, and many find better solutions in the end.
    pub first_pool: usize,
    /// The pool grows by one after this many harmonies.
    pub growth_interval: usize,
    /// The failures in a row, for each member, after which the memory is seeded again.
    pub patience: usize,
    /// Harmonies are near within one part in this many of the [distance](Operators::distance) between
    /// two seeds. With `None`, as without seeding, only those of equal values are near.
    pub radius_divisor: Option<Cost>,
}

/// What a run starts from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    /// The archive's best solution, since the memory is empty.
    First,
    /// The archive's best solution, which came from outside this search.
    Imported,
    /// A new solution that owes nothing to the memory.
    Seed,
    /// Two members, which differ if there are two.
    Parents([usize; 2]),
}

/// What the driver needs of the context `C` that the operators work in.
pub(crate) trait Environment {
    fn rng(&mut self) -> &mut Rng;

    /// Whether a solution was imported since the last call.
    fn take_imported(&mut self) -> bool;
}

/// One kind's steps. Each call is one piece, and returns its work.
pub(crate) trait Operators<C: Environment>: Persist + Send {
    /// With `None`, the memory fills with the descendants of the first solution.
    const SEEDING: Option<Seeding> = None;

    /// Fills tables that never change, at `init`.
    fn prepare(&mut self, cx: &mut C, engine: &mut Engine);

    /// Builds first solutions and tables, before a run. `None` when there is nothing more to build.
    fn construct(&mut self, cx: &mut C, engine: &mut Engine) -> Option<Work>;

    /// Whether the next run must start from the archive.
    fn is_overtaken(&mut self, cx: &mut C) -> bool {
        cx.take_imported()
    }

    /// Begins a run. With several objectives it sets the engine's weights, which rank the result.
    fn improvise(&mut self, cx: &mut C, engine: &mut Engine, origin: Origin) -> Work;

    /// Goes on with the run, and at last calls [`Engine::end_run`].
    fn refine(&mut self, cx: &mut C, engine: &mut Engine) -> Work;

    /// The result of the run that has ended with values.
    fn harmony(&self) -> &[Note] {
        &[]
    }

    /// How far that result is from `member`.
    fn distance(&mut self, _cx: &mut C, _member: &[Note]) -> (Cost, Work) {
        (0, 0)
    }

    /// The work that the lower bound deserves now, for every 16 units of the runs'. `None` if
    /// it is final, or the kind has none that takes work.
    fn bound_share(&self, _cx: &C, _engine: &Engine) -> Option<u32> {
        None
    }

    fn bound(&mut self, _cx: &mut C, _engine: &mut Engine) -> Work {
        0
    }

    /// The most work of any of these calls.
    fn piece_work(&self, cx: &C, engine: &Engine) -> Work;
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Improvise,
    Refine,
    Insert,
}
persist! { enum Phase { Improvise, Refine, Insert } }

/// The state of the loop, which the operators share.
pub(crate) struct Engine<'a> {
    pub memory: Memory<'a>,
    pub weights: Weights,
    pub cooling: Cooling,
    /// The work of all runs so far.
    pub spent: Work,
    /// Harmonies no further apart than this are near.
    radius: Cost,
    phase: Phase,
    shares: Shares<2>,
    /// The result's values, and its distance from the first `measured` members.
    values: Values,
    distances: &'a mut [Cost],
    measured: usize,
    is_seeding: bool,
    harmonies: usize,
    failures: usize,
}
persist!(struct Engine<'_> { memory, weights, cooling, spent, radius, phase, shares, values, distances, measured, is_seeding, harmonies, failures });

impl<'a> Engine<'a> {
    /// With a memory of `size` harmonies of `width` notes.
    pub fn carve(size: usize, width: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            memory: Memory::carve(arena, size, width),
            weights: Weights::FIRST,
            cooling: Cooling::default(),
            spent: 0,
            radius: 0,
            phase: Phase::Improvise,
            shares: Shares::new([REFINEMENT_SHARE, 0]),
            values: Values::default(),
            distances: arena.take(size),
            measured: 0,
            is_seeding: true,
            harmonies: 0,
            failures: 0,
        }
    }

    /// One part in `divisor` of the work so far, so that the first runs are over at once and later
    /// ones go deep, and no length need be planned.
    pub fn run_length(&self, least: Work, divisor: Work) -> Work {
        (self.spent / divisor).max(least)
    }

    pub fn is_between_runs(&self) -> bool {
        self.phase == Phase::Improvise
    }

    /// Ends the run. With `values`, the operators' harmony is offered to the memory.
    pub fn end_run(&mut self, values: Option<Values>) {
        self.phase = if values.is_some() { Phase::Insert } else { Phase::Improvise };
        (self.values, self.measured) = (values.unwrap_or_default(), 0);
    }

    /// Drops the run and the memory.
    pub fn restart(&mut self) {
        self.memory.truncate(0);
        (self.phase, self.is_seeding, self.failures) = (Phase::Improvise, true, 0);
    }

    /// Offers the memory a solution at once, without measuring distances.
    pub fn remember(&mut self, notes: &[Note], values: Values) {
        let (size, near) = (self.memory.size(), self.memory.find(&values));
        self.memory.insert(&self.weights, notes, &values, size, near);
    }

    fn origin(&self, has_seeding: bool, is_overtaken: bool, rng: &mut Rng) -> Origin {
        if is_overtaken {
            Origin::Imported
        } else if self.memory.len() == 0 {
            Origin::First
        } else if has_seeding && self.is_seeding {
            Origin::Seed
        } else {
            Origin::Parents(two_places(self.memory.len(), rng).into())
        }
    }

    /// Takes a run's result into a memory that is seeded, and seeds it again once it has converged.
    fn insert_seeded(&mut self, seeding: &Seeding, notes: &[Note]) {
        let (members, size) = (self.memory.len(), self.memory.size());
        let pool = (seeding.first_pool + self.harmonies / seeding.growth_interval).min(size);
        self.harmonies = (self.harmonies + 1).min(seeding.growth_interval * size);
        if self.is_seeding && members < pool {
            let nearest = self.distances[..self.measured].iter().min().unwrap_or(&0);
            self.radius = nearest / seeding.radius_divisor.unwrap_or(1);
            self.memory.put(members, notes, self.values);
            self.is_seeding = members + 1 < pool;
        } else if self.compete(notes, pool) {
            self.failures = 0;
        } else if self.failures >= seeding.patience * pool && pool > 1 {
            self.memory.keep_only(self.memory.best(&self.weights));
            (self.is_seeding, self.failures) = (true, 0);
        } else {
            self.failures += 1;
        }
    }

    /// The result competes with the best member near it, and if it enters, the others near it leave.
    /// Returns whether it improved the memory.
    fn compete(&mut self, notes: &[Note], pool: usize) -> bool {
        let Self { memory, weights, values, .. } = self;
        let near = (0..self.measured).filter(|&member| self.distances[member] <= self.radius);
        let best_near = near.clone().min_by_key(|&member| memory.score(weights, member));
        let rival = if self.measured == 0 { memory.find(values) } else { best_near };
        let inserted = memory.insert(weights, notes, values, pool, rival);
        if let Some((place, _)) = inserted {
            near.rev().filter(|&it| it != place).for_each(|it| memory.swap_remove(it));
        }
        inserted.is_some_and(|(_, is_better)| is_better)
    }
}

pub(crate) struct Driver<'a, O> {
    pub operators: O,
    pub engine: Engine<'a>,
}
persist!(impl[O: Persist] struct Driver<'_, O> { operators, engine });

impl<O> Driver<'_, O> {
    pub fn prepare<C: Environment>(&mut self, cx: &mut C)
    where
        O: Operators<C>,
    {
        self.operators.prepare(cx, &mut self.engine);
    }

    /// Does one piece, and returns its work.
    pub fn advance<C: Environment>(&mut self, cx: &mut C) -> Work
    where
        O: Operators<C>,
    {
        let Self { operators, engine } = self;
        if engine.is_between_runs()
            && let Some(work) = operators.construct(cx, engine)
        {
            return work;
        }
        let share = operators.bound_share(cx, engine);
        if let Some(share @ 1..) = share
            && engine.shares.is_behind(BOUND, REFINEMENT)
        {
            let work = operators.bound(cx, engine);
            engine.shares.set(BOUND, share);
            engine.shares.charge(BOUND, work);
            return work;
        }
        let has_distance = matches!(O::SEEDING, Some(Seeding { radius_divisor: Some(_), .. }));
        let work = match engine.phase {
            Phase::Improvise => {
                let origin =
                    engine.origin(O::SEEDING.is_some(), operators.is_overtaken(cx), cx.rng());
                engine.phase = Phase::Refine;
                operators.improvise(cx, engine, origin)
            }
            Phase::Refine => operators.refine(cx, engine),
            Phase::Insert if has_distance && engine.measured < engine.memory.len() => {
                let (distance, work) = operators.distance(cx, engine.memory.notes(engine.measured));
                engine.distances[engine.measured] = distance;
                engine.measured += 1;
                work
            }
            Phase::Insert => {
                let members = engine.memory.len();
                match O::SEEDING {
                    Some(seeding) => engine.insert_seeded(&seeding, operators.harmony()),
                    None => engine.remember(operators.harmony(), engine.values),
                }
                engine.phase = Phase::Improvise;
                engine.memory.insert_work(members.saturating_sub(engine.memory.len()))
            }
        };
        engine.spent += work;
        if share.is_some() {
            engine.shares.charge(REFINEMENT, work);
        }
        work
    }

    pub fn piece_work<C: Environment>(&self, cx: &C) -> Work
    where
        O: Operators<C>,
    {
        let memory = &self.engine.memory;
        self.operators.piece_work(cx, &self.engine).max(memory.insert_work(memory.size()))
    }
}
