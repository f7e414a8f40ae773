//! One thread's search, and its migrations.
//!
//! Epochs end at fixed amounts of work, each a sixteenth later than the one before, so they suit
//! any length of run and any speed of work. A deterministic run imports the others' migrations a
//! fixed number of epochs late, and so waits only for an island that is over a quarter behind. Any
//! other run imports what has arrived, and never waits.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::exchange::{Exchange, LAST_EPOCH, Migration, SentPoints};
use crate::problem::Work;
use crate::search::Stop;
use crate::solver::Solver;

/// The work between two looks at the clock: at most some tenths of a millisecond.
const SLICE: Work = 100_000;
/// The time between two looks at the clock while waiting.
const POLL_INTERVAL: Duration = Duration::from_micros(500);
/// A first schedule takes no more work than this many of the largest pieces, or of evaluations.
const FIRST_PIECES: Work = 8;
/// Shorter epochs share solutions sooner, and spend more time on migrations.
const SHORTEST_EPOCH: Work = 50_000;
/// An epoch lasts the work before it divided by this.
const EPOCH_GROWTH: Work = 16;
/// The epochs by which a deterministic run imports late: more means less waiting, but older solutions.
const LAG: u32 = 4;

/// What all the islands of a run have in common.
pub(super) struct SharedState<'s> {
    pub exchange: Exchange,
    pub islands: usize,
    /// Whether the result must not depend on timing.
    pub deterministic: bool,
    pub deadline: Option<Instant>,
    pub cancelled: &'s (dyn Fn() -> bool + Sync),
    /// Why every island must end now.
    pub halt: OnceLock<Stop>,
    /// The work and evaluations of all islands but the first, as of their last slice.
    pub work: AtomicU64,
    pub evaluations: AtomicU64,
}

impl SharedState<'_> {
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
type Observer<'o> = &'o mut dyn FnMut(&mut Solver, Instant);

pub(super) struct Island<'i> {
    pub number: usize,
    pub shared: &'i SharedState<'i>,
}

impl Island<'_> {
    /// Searches until the solver stops or the run is halted, and sends a last migration.
    pub fn search(&self, solver: &mut Solver, observe: Observer) {
        let (shared, start, piece) = (self.shared, solver.state.work, solver.piece_work());
        let first_work = piece.max(solver.state.cx.evaluation_work()).saturating_mul(FIRST_PIECES);
        let shortest = SHORTEST_EPOCH.max(piece);
        let mut epoch_end = if shared.islands == 1 { Work::MAX } else { shortest };
        let (mut sent, mut epochs, mut done) = (SentPoints::of(&solver.state.cx.archive), 0u32, 0);
        let begin = Instant::now();
        loop {
            let lacks_first =
                self.number == 0 && solver.state.cx.archive.len() == 0 && done < first_work;
            let now = Instant::now();
            observe(solver, now);
            if solver.state.stop().is_some() || (!lacks_first && shared.is_halted(now)) {
                break;
            }
            if done < epoch_end {
                solver.state.edit().cx.pace.time(
                    shared
                        .deadline
                        .map_or([0; 2], |end| [now, end].map(|it| (it - begin).as_nanos() as u64)),
                );
                let slice = if lacks_first { 1 } else { SLICE };
                done = solver.step(slice.min(epoch_end - done)).work - start;
                continue;
            }
            shared.exchange.send(self.number, Migration::since(&solver.state.cx, &sent));
            epochs += 1;
            epoch_end = epoch_end.saturating_add(shortest.max(epoch_end / EPOCH_GROWTH));
            let due = if shared.deterministic { epochs.saturating_sub(LAG) } else { LAST_EPOCH };
            if !shared.deterministic || self.await_epochs(due, solver, observe) {
                self.import(due, solver);
            }
            sent = SentPoints::of(&solver.state.cx.archive);
        }
        solver.state.edit().cx.pace.time([0; 2]);
        if shared.islands > 1 {
            shared.exchange.send(self.number, Migration::since(&solver.state.cx, &sent));
        }
        if let Some(proof @ (Stop::Optimal | Stop::Infeasible)) = solver.state.stop()
            && !shared.deterministic
        {
            shared.halt.get_or_init(|| proof);
        }
        shared.exchange.leave(self.number);
    }

    /// Searches as one of the further islands, whose work the first adds to its own.
    pub fn search_as_worker(&self, solver: &mut Solver) {
        let (mut work, mut evaluations) = (0, 0);
        self.search(solver, &mut |solver, _| {
            self.shared.work.fetch_add(solver.state.work - work, Relaxed);
            self.shared.evaluations.fetch_add(solver.state.cx.evaluations - evaluations, Relaxed);
            (work, evaluations) = (solver.state.work, solver.state.cx.evaluations);
        });
    }

    /// Waits for every island to complete that many `epochs`. False if the run is halted first.
    pub fn await_epochs(&self, epochs: u32, solver: &mut Solver, observe: Observer) -> bool {
        while !self.shared.exchange.await_epochs(epochs, POLL_INTERVAL) {
            let now = Instant::now();
            observe(solver, now);
            if self.shared.is_halted(now) {
                return false;
            }
        }
        true
    }

    /// Imports the migrations of the first `epochs` epochs.
    pub fn import(&self, epochs: u32, solver: &mut Solver) {
        for migration in self.shared.exchange.collect(self.number, epochs) {
            migration.import_into(&mut solver.state.edit().cx);
        }
    }
}

/// An island that fails, by a panic too, leaves nobody waiting for it.
impl Drop for Island<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.shared.halt.get_or_init(|| Stop::Cancelled);
        }
        self.shared.exchange.leave(self.number);
    }
}
