//! What happens beside a search: the progress bar, the trace, and checkpoints.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use shoptune::internal::io::{self, Fault, Model, Output, Sample};
use shoptune::{Options, Restored, Solver, Stop};

use super::limits::search_time;
use super::signals;
use crate::failure::tell;

const SECOND: Duration = Duration::from_secs(1);
const BAR_LENGTH: u64 = 1000;

pub struct Checkpoint {
    path: PathBuf,
    output: Output,
}

impl Checkpoint {
    pub fn prepare(path: &Path) -> Result<Self, Fault> {
        Ok(Self { path: path.to_owned(), output: Output::prepare(path)? })
    }

    /// Whether the file belongs to this problem, if there is one that can be read.
    pub fn is_of(&self, model: &Model) -> Option<bool> {
        Some(
            model.owns_checkpoint(
                &io::load_stored(Some(&self.path).filter(|it| it.is_file())?).ok()?,
            ),
        )
    }

    pub fn resume(&self, solver: &mut Solver) -> Result<(), Fault> {
        if !self.path.is_file() {
            return Ok(());
        }
        let refuse = |error| Fault::new(format!("{error}. The file is left as it is"));
        let restored = solver.restore(&io::load_stored(&self.path)?);
        tell(match restored.map_err(|error| refuse(error).in_file(&self.path))? {
            Restored::Exactly => "Going on from the checkpoint.",
            _ => {
                "The checkpoint is from other options or another release: starting from its plans."
            }
        });
        Ok(())
    }

    fn save(&self, solver: &mut Solver) -> Result<(), Fault> {
        let mut bytes = vec![0; solver.checkpoint_size()];
        let length = solver.save(&mut bytes)?;
        self.output.replace(|out| out.write_all(&bytes[..length]))
    }
}

pub struct RunMonitor<'w> {
    model: &'w Model,
    options: &'w Options,
    time_limit: Option<Duration>,
    /// The rows of one solution.
    operations: usize,
    began: Instant,
    /// It draws nothing unless standard error is a terminal.
    bar: ProgressBar,
    trace: Vec<Sample>,
    improvements: u64,
    checkpoint: Option<Checkpoint>,
    next_save: Instant,
    /// The search was ended before its time limit, to leave time for its result.
    is_cut_short: bool,
}

impl<'w> RunMonitor<'w> {
    pub fn new(
        model: &'w Model,
        options: &'w Options,
        time_limit: Option<Duration>,
        checkpoint: Option<Checkpoint>,
    ) -> Self {
        let bounded = time_limit.is_some() || options.work_limit | options.evaluation_limit != 0;
        let template =
            if bounded { "[{bar:24}] {elapsed} {wide_msg}" } else { "{elapsed} {wide_msg}" };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::new(BAR_LENGTH).with_style(style.progress_chars("=> "));
        let began = Instant::now();
        let (trace, next_save) = (Vec::new(), began + SECOND);
        Self {
            model,
            options,
            time_limit,
            operations: model.jobs.iter().map(|job| job.operations.len()).sum(),
            began,
            bar,
            trace,
            improvements: 0,
            checkpoint,
            next_save,
            is_cut_short: false,
        }
    }

    pub fn update(&mut self, solver: &mut Solver) {
        let improvements = solver.progress().improvements;
        if std::mem::replace(&mut self.improvements, improvements) != improvements {
            self.trace.extend(Sample::of(solver, self.began.elapsed().as_secs_f64()));
        }
        let rows = solver.progress().solutions.saturating_mul(self.operations);
        let time = self.time_limit.map(|limit| search_time(limit, rows));
        if time < self.time_limit && time <= Some(self.began.elapsed()) {
            self.is_cut_short = true;
            signals::cancel();
        }
        if !self.bar.is_hidden() {
            self.draw(solver);
        }
        let now = Instant::now();
        if let Some(checkpoint) = self.checkpoint.as_ref().filter(|_| now >= self.next_save) {
            let saved = checkpoint.save(solver);
            // Saving takes at most a fiftieth of the run, and a full disk is not mentioned often.
            let pause = if saved.is_ok() { SECOND } else { 60 * SECOND };
            self.next_save = Instant::now() + pause.max(50 * now.elapsed());
            saved.unwrap_or_else(|fault| self.bar.suspend(|| tell(format!("warning: {fault}"))));
        }
    }

    fn draw(&self, solver: &Solver) {
        let (progress, options) = (solver.progress(), self.options);
        let share =
            |done: u64, limit: u64| if limit == 0 { 0.0 } else { done as f64 / limit as f64 };
        let time =
            self.time_limit.map_or(0.0, |limit| self.began.elapsed().div_duration_f64(limit));
        let done = time
            .max(share(progress.work, options.work_limit))
            .max(share(progress.evaluations, options.evaluation_limit));
        self.bar.set_position((done.min(1.0) * BAR_LENGTH as f64) as u64);
        let Some(latest) = self.trace.last() else { return self.bar.set_message("no plan yet") };
        let best = solver.objectives().iter().zip(&latest.best).map(|(&objective, &value)| {
            format!("{} {}", objective.name(), self.model.clock.value(objective, value))
        });
        let points = (latest.points > 1).then(|| format!("{} points", latest.points));
        self.bar.set_message(best.chain(points).collect::<Vec<_>>().join(", "));
    }

    /// Why the search ended, if the run says `stop`.
    pub fn explain(&self, stop: Option<Stop>) -> Stop {
        match stop.unwrap_or(Stop::Cancelled) {
            Stop::Cancelled if self.is_cut_short => Stop::TimeLimit,
            stop => stop,
        }
    }

    /// Returns the seconds that the search took, its trace, and how the last save went.
    pub fn finish(mut self, solver: &mut Solver) -> (f64, Vec<Sample>, Result<(), Fault>) {
        let seconds = self.began.elapsed().as_secs_f64();
        self.bar.finish_and_clear();
        self.trace.extend(Sample::of(solver, seconds));
        (seconds, self.trace, self.checkpoint.map_or(Ok(()), |checkpoint| checkpoint.save(solver)))
    }
}
