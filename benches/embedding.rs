//! Timings that need the library itself, for `suites/embedding.py`. Each prints one line of numbers.
//!
//! Usage: `embedding steps|threads|overrun|cancel FILE KIND SECONDS`

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{env, error::Error, thread};

use shoptune::host::Run;
use shoptune::internal::io::{Reading, read_problem_file};
use shoptune::{Kind, Options, Problem, Progress, Solver};

const REPEATS: u32 = 20;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [measure, file, kind, seconds] = &arguments[..] else {
        return Err("usage: embedding steps|threads|overrun|cancel FILE KIND SECONDS".into());
    };
    let kind = Kind::ALL.iter().copied().find(|it| it.name() == kind);
    let model = read_problem_file(file.as_ref(), &Reading { kind, ..Reading::default() });
    let model = model.map_err(|fault| fault.to_string())?;
    let (problem, length) = (model.problem(), Duration::from_secs_f64(seconds.parse()?));
    let lengths = (1..=REPEATS).map(|k| 2 * length * k / (REPEATS * REPEATS));
    let numbers = match measure.as_str() {
        "steps" => steps(&problem, length),
        "threads" => [1, 2].map(|threads| work_rate(&problem, threads, length)).to_vec(),
        "overrun" => vec![lengths.map(|limit| overrun(&problem, limit)).fold(0.0, f64::max)],
        "cancel" => vec![lengths.map(|delay| latency(&problem, delay)).fold(0.0, f64::max)],
        _ => return Err(format!("{measure} is not measured").into()),
    };
    println!("{}", numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(" "));
    Ok(())
}

/// The workspace is written first, as a real-time host's is, so that no step waits for a page.
fn with_solver<T>(problem: &Problem, measure: impl FnOnce(&mut Solver) -> T) -> T {
    let options = Options::default();
    let mut buffer = vec![1; Solver::workspace_size(problem, &options).expect("a valid problem")];
    measure(&mut Solver::new(&mut buffer, problem, &options).expect("a valid problem"))
}

/// The median, the 99.9th percentile and the longest of the smallest steps, in seconds.
fn steps(problem: &Problem, length: Duration) -> Vec<f64> {
    let mut times = Vec::new();
    with_solver(problem, |solver| {
        let (end, mut ended) = (Instant::now() + length, false);
        while !ended {
            let began = Instant::now();
            ended = solver.step(1).stop.is_some() || began >= end;
            times.push(began.elapsed());
        }
    });
    times.sort();
    [500, 999, 1000].map(|rank| times[(times.len() - 1) * rank / 1000].as_secs_f64()).to_vec()
}

/// A run's outcome, with the moments at which it began and returned.
fn timed(problem: &Problem, threads: usize, mut run: Run) -> (Progress, Instant, Instant) {
    run.threads = threads;
    with_solver(problem, |solver| {
        let began = Instant::now();
        (solver.run(run).expect("room for the threads"), began, Instant::now())
    })
}

fn limited<'r>(limit: Duration) -> Run<'r> {
    let mut run = Run::default();
    run.time_limit = Some(limit);
    run
}

fn work_rate(problem: &Problem, threads: usize, length: Duration) -> f64 {
    let (progress, began, returned) = timed(problem, threads, limited(length));
    progress.work as f64 / (returned - began).as_secs_f64()
}

fn overrun(problem: &Problem, limit: Duration) -> f64 {
    let (_, began, returned) = timed(problem, 2, limited(limit));
    (returned - began).saturating_sub(limit).as_secs_f64()
}

fn latency(problem: &Problem, delay: Duration) -> f64 {
    let cancel = AtomicBool::new(false);
    with_solver(problem, |solver| {
        thread::scope(|scope| {
            let canceller = scope.spawn(|| {
                thread::sleep(delay);
                let now = Instant::now();
                cancel.store(true, Relaxed);
                now
            });
            let mut run = Run::default();
            (run.threads, run.cancel) = (2, Some(&cancel));
            solver.run(run).expect("room for the threads");
            let returned = Instant::now();
            returned.saturating_duration_since(canceller.join().expect("it only sleeps"))
        })
    })
    .as_secs_f64()
}
