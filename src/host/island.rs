//! One thread's search, and its turns at the exchange.
//!
//! Turns come at fixed amounts of work, each a sixteenth later than the one before, so they suit
//! any length of run and any speed of work. A run that must repeat reads the others' posts a fixed
//! number of turns late, and so waits only for an island that is over a quarter behind. Any other
//! run reads what has arrived, and never waits.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::exchange::{Exchange, LAST_TURN, Post, Shared};
use crate::problem::Work;
use crate::search::Stop;
use crate::solver::Solver;

/// The work between two looks at the clock: at most some tenths of a millisecond.
const SLICE: Work = 100_000;
/// The time between two looks at the clock while waiting.
const PATIENCE: Duration = Duration::from_micros(500);
/// A first schedule takes no more work than this many of the largest pieces.
const FIRST_PIECES: Work = 8;
const SHORTEST_TURN: Work = 50_000;
const TURN_GROWTH: Work = 16;
const LAG: u32 = 4;

/// What all the islands of a run have in common.
pub(super) struct Sea<'s> {
    pub exchange: Exchange,
    pub islands: usize,
    /// Whether the result must not depend on timing.
    pub repeats: bool,
    pub deadline: Option<Instant>,
    pub cancelled: &'s (dyn Fn() -> bool + Sync),
    /// Why every island must end now.
    pub halt: OnceLock<Stop>,
    /// The work of all islands but the first, as of their last turn or look at the clock.
    pub work: AtomicU64,
    /// The same for evaluations.
    pub evaluations: AtomicU64,
}

impl Sea<'_> {
    fn is_halted(&self, now: Instant) -> bool {
        if (self.cancelled)() {
            self.halt.get_or_init(|| Stop::Cancelled);
        } else if self.deadline.is_some_and(|deadline| now >= deadline) {
            self.halt.get_or_init(|| Stop::TimeLimit);
        }
        self.halt.get().is_some()
    }
}

/// Is called between slices of work, and while waiting.
pub(super) type Watch<'w, 'a> = &'w mut dyn FnMut(&mut Solver<'a>, Instant);

pub(super) struct Island<'i> {
    number: usize,
    sea: &'i Sea<'i>,
}

impl<'i> Island<'i> {
    pub fn new(number: usize, sea: &'i Sea<'i>) -> Self {
        Self { number, sea }
    }

    /// Searches until the solver stops or the run is halted, and posts what is left to tell.
    pub fn search<'a>(&self, solver: &mut Solver<'a>, watch: Watch<'_, 'a>) {
        let (sea, start, piece) = (self.sea, solver.state.work, solver.piece_work());
        let shortest = SHORTEST_TURN.max(piece);
        let mut next_turn = if sea.islands == 1 { Work::MAX } else { shortest };
        let (mut shared, mut turns, mut done) = (Shared::of(&solver.state.cx.archive), 0u32, 0);
        loop {
            let lacks_first = self.number == 0
                && solver.state.cx.archive.len() == 0
                && done < piece.saturating_mul(FIRST_PIECES);
            let now = Instant::now();
            watch(solver, now);
            if solver.state.stop().is_some() || (!lacks_first && sea.is_halted(now)) {
                break;
            }
            if done < next_turn {
                let slice = if lacks_first { 1 } else { SLICE };
                done = solver.step(slice.min(next_turn - done)).work - start;
                continue;
            }
            sea.exchange.send(self.number, Post::write(&solver.state.cx, &shared));
            turns += 1;
            next_turn = next_turn.saturating_add(shortest.max(next_turn / TURN_GROWTH));
            let due = if sea.repeats { turns.saturating_sub(LAG) } else { LAST_TURN };
            if !sea.repeats || self.await_turns(due, solver, watch) {
                self.read(due, solver);
            }
            shared = Shared::of(&solver.state.cx.archive);
        }
        if sea.islands > 1 {
            sea.exchange.send(self.number, Post::write(&solver.state.cx, &shared));
        }
        if let Some(proof @ (Stop::Optimal | Stop::Infeasible)) = solver.state.stop()
            && !sea.repeats
        {
            sea.halt.get_or_init(|| proof);
        }
        sea.exchange.leave(self.number);
    }

    /// Searches as one of the further islands, whose work the first adds to its own.
    pub fn assist(&self, solver: &mut Solver) {
        let mut told = (0, 0);
        self.search(solver, &mut |solver, _| {
            let done = (solver.state.work, solver.state.cx.evaluations);
            self.sea.work.fetch_add(done.0 - told.0, Relaxed);
            self.sea.evaluations.fetch_add(done.1 - told.1, Relaxed);
            told = done;
        });
    }

    /// Waits for every island to take that many `turns`. False if the run is halted first.
    pub fn await_turns<'a>(
        &self,
        turns: u32,
        solver: &mut Solver<'a>,
        watch: Watch<'_, 'a>,
    ) -> bool {
        while !self.sea.exchange.await_turns(turns, PATIENCE) {
            let now = Instant::now();
            watch(solver, now);
            if self.sea.is_halted(now) {
                return false;
            }
        }
        true
    }

    /// Takes in the posts of the first `turns` turns.
    pub fn read(&self, turns: u32, solver: &mut Solver) {
        for post in self.sea.exchange.collect(self.number, turns) {
            post.read_into(&mut solver.state.cx);
        }
    }
}

/// An island that fails, by a panic too, leaves nobody waiting for it.
impl Drop for Island<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.sea.halt.get_or_init(|| Stop::Cancelled);
        }
        self.sea.exchange.leave(self.number);
    }
}
