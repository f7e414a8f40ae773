//! The blocking call.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::vec::Vec;
use std::{panic, thread};

use bytemuck::allocation::try_zeroed_vec;

use super::exchange::{Exchange, LAST_EPOCH, Migration, SentPoints};
use super::island::{Island, SharedState};
use crate::error::{Error, Result};
use crate::options::{Method, Options};
use crate::problem::Problem;
use crate::search::Stop;
use crate::solver::{Progress, Solver};

/// The most threads of one run.
pub const MAX_THREADS: usize = 1024;

const REPORT_CHANGE: Duration = Duration::from_millis(1);
const REPORT_ANYWAY: Duration = Duration::from_millis(50);

type OnProgress<'r> = &'r mut dyn FnMut(&mut Solver);

/// How [`Solver::run`] runs. Begin with [`Run::default`]: one thread, and no time limit.
#[non_exhaustive]
pub struct Run<'r> {
    /// Return after this long, counted from the call.
    pub time_limit: Option<Duration>,
    /// The searches that run side by side; 0 stands for one on each core. Each but the first
    /// takes a workspace from the heap.
    pub threads: usize,
    /// Return soon after this is set, from any thread or a signal handler.
    pub cancel: Option<&'r AtomicBool>,
    /// Is called on the calling thread when the solutions have changed (at most once a
    /// millisecond), and every 50 ms anyway. It may read the solver and save a checkpoint, but must
    /// not advance it. Other threads' solutions show once they have been exchanged.
    pub on_progress: Option<OnProgress<'r>>,
}

impl Default for Run<'_> {
    fn default() -> Self {
        Self { time_limit: None, threads: 1, cancel: None, on_progress: None }
    }
}

impl core::fmt::Debug for Run<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        out.debug_struct("Run")
            .field("time_limit", &self.time_limit)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

impl Solver<'_> {
    /// Searches until the search ends, the time is up or the run is cancelled, but at least until
    /// the first schedule. Afterwards the solver holds the best of all threads and their summed
    /// work, and can run or step again: only the [`Progress`] returned here says
    /// [`Stop::TimeLimit`] or [`Stop::Cancelled`].
    ///
    /// One thread gives exactly the result of [`step`](Self::step), unless a published method has only
    /// the time limit to fit its run to. Several share what is left of a work or evaluation limit
    /// equally, and a run that ends by such a limit repeats exactly for the same number of threads.
    ///
    /// ```
    /// use shoptune::{Options, Problem, Solver, host::Run};
    ///
    /// let problem = Problem::flow_shop(3, 2, &[3, 6, 5, 2, 1, 2]);
    /// let options = Options::default();
    /// let mut buffer = vec![0; Solver::workspace_size(&problem, &options)?];
    /// let mut solver = Solver::new(&mut buffer, &problem, &options)?;
    /// let mut run = Run::default();
    /// run.time_limit = Some(std::time::Duration::from_millis(50));
    /// run.threads = 2;
    /// solver.run(run)?;
    /// assert_eq!(solver.values(0)?, [12]);
    /// # Ok::<(), shoptune::Error>(())
    /// ```
    pub fn run(&mut self, run: Run) -> Result<Progress> {
        let flag = run.cancel;
        self.run_until(run, &|| flag.is_some_and(|flag| flag.load(Relaxed)))
    }

    /// [`run`](Self::run), with `cancelled` in place of the flag.
    pub(crate) fn run_until(
        &mut self,
        mut run: Run,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Progress> {
        let (begin, whole) = (Instant::now(), RunLimits::of(self));
        let islands = self.count_islands(run.threads)?;
        let shared = &SharedState {
            exchange: Exchange::new(islands),
            islands,
            deterministic: whole.0 != [0, 0],
            deadline: run.time_limit.and_then(|limit| begin.checked_add(limit)),
            cancelled,
            halt: OnceLock::new(),
            work: 0.into(),
            evaluations: 0.into(),
        };
        let (mut reported, mut changes) = (begin, self.state.cx.archive.changes());
        let mut observe = |solver: &mut Solver, now: Instant| {
            let Some(on_progress) = &mut run.on_progress else { return };
            let changed = solver.state.cx.archive.changes() != changes;
            if now - reported >= if changed { REPORT_CHANGE } else { REPORT_ANYWAY } {
                (reported, changes) = (now, solver.state.cx.archive.changes());
                let own = RunLimits::of(solver);
                let counts = (solver.state.work, solver.state.cx.evaluations);
                solver.take_on_whole_run(shared, whole);
                on_progress(solver);
                own.put(solver);
                let state = &mut *solver.state.edit();
                (state.work, state.cx.evaluations) = counts;
            }
        };

        let worker = (islands > 1).then(|| Worker::of(self, whole.share(self, islands)));
        let (joined, first_stop) = thread::scope(|scope| {
            let first = Island { number: 0, shared };
            let mut others = Vec::new();
            for (number, worker) in (1..islands).zip(worker.iter().cycle()) {
                let island = Island { number, shared };
                let spawned =
                    thread::Builder::new().spawn_scoped(scope, move || worker.search(&island));
                if spawned.is_err() {
                    shared.halt.get_or_init(|| Stop::Cancelled);
                }
                others.push(spawned);
            }
            if let Some(worker) = &worker {
                let given_away = worker.share.0.map(|share| share * (islands as u64 - 1));
                RunLimits([0, 1].map(|k| whole.0[k] - given_away[k])).put(self);
            }
            first.search(self, &mut observe);
            let first_stop = self.state.stop();
            first.await_epochs(LAST_EPOCH, self, &mut observe);
            let joined = others.into_iter().try_for_each(|spawned| {
                let refused = |_| Error::too_large("threads", "the system refused to start one");
                spawned.map_err(refused)?.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
            });
            (joined, first_stop)
        });

        Island { number: 0, shared }.import(LAST_EPOCH, self);
        self.take_on_whole_run(shared, whole);
        joined?;
        let progress = self.progress();
        let stop = progress.stop.or(shared.halt.get().copied()).or(first_stop);
        #[cfg(feature = "documents")]
        {
            self.state.edit().last_run = stop.map(|stop| (stop, progress.work));
        }
        Ok(Progress { stop, ..progress })
    }

    fn count_islands(&self, threads: usize) -> Result<usize> {
        if threads > MAX_THREADS {
            let error = Error::too_large("threads", "is {value}; the limit is {limit}");
            return Err(error.with_numbers(threads as i64, MAX_THREADS as i64));
        }
        // Every island would enumerate the same sequences.
        if self.state.options.method == Method::Exact || self.state.stop().is_some() {
            return Ok(1);
        }
        let cores = || thread::available_parallelism().map_or(1, |n| n.get().min(MAX_THREADS));
        let wanted = if threads == 0 { cores() } else { threads };
        // A share of 0 would read as no limit.
        let left = RunLimits::of(self).share(self, 1).0.into_iter().filter(|&left| left > 0);
        Ok(left.fold(wanted as u64, u64::min) as usize)
    }

    /// Gives the first island's solver the counts and limits of the whole run.
    fn take_on_whole_run(&mut self, shared: &SharedState, whole: RunLimits) {
        whole.put(self);
        let state = &mut *self.state.edit();
        state.work += shared.work.load(Relaxed);
        state.cx.evaluations += shared.evaluations.load(Relaxed);
    }
}

/// The limits on work and on evaluations; 0 for none.
#[derive(Clone, Copy)]
struct RunLimits([u64; 2]);

impl RunLimits {
    fn of(solver: &Solver) -> Self {
        Self([solver.state.options.work_limit, solver.state.options.evaluation_limit])
    }

    fn put(self, solver: &mut Solver) {
        let options = &mut solver.state.edit().options;
        [options.work_limit, options.evaluation_limit] = self.0;
    }

    /// One island's share of what `solver` has left.
    fn share(self, solver: &Solver, islands: usize) -> Self {
        let done = [solver.state.work, solver.state.cx.evaluations];
        Self([0, 1].map(|k| self.0[k].saturating_sub(done[k]) / islands as u64))
    }
}

/// What each further island starts from.
struct Worker<'a> {
    problem: Problem<'a>,
    options: Options,
    share: RunLimits,
    grows: bool,
    known: Migration,
}

impl<'a> Worker<'a> {
    fn of(solver: &Solver<'a>, share: RunLimits) -> Self {
        let cx = &solver.state.cx;
        let mut options = solver.state.options.with(cx.objectives.clone());
        // A run that goes on must not replay the islands of the run before.
        options.seed ^= solver.state.work.rotate_left(16);
        let known = Migration::since(cx, &SentPoints::default());
        Self { problem: cx.shop.problem, options, share, grows: cx.archive.grows(), known }
    }

    fn search(&self, island: &Island) -> Result {
        let mut options = self.options.clone();
        options.seed ^= (island.number as u64).wrapping_mul(0xd1b5_4a32_d192_ed03);
        let bytes = Solver::workspace_size(&self.problem, &options)?;
        let no_room = Error::too_large("threads", "the heap has no room for that many workspaces");
        let mut buffer = try_zeroed_vec(bytes).map_err(|()| no_room)?;
        let mut solver = Solver::new(&mut buffer, &self.problem, &options)?;
        if self.grows {
            solver.allow_growth();
        }
        self.share.put(&mut solver);
        self.known.import_into(&mut solver.state.edit().cx);
        island.search_as_worker(&mut solver);
        Ok(())
    }
}
