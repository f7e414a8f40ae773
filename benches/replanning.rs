//! Prints the seconds from a call of `Solver::replan` to the entries of a valid plan, for
//! `suites/replanning.py`: the median of 21 calls. The plan in force is made for BEFORE.
//!
//! Usage: `replanning BEFORE AFTER NOW`

use std::time::Instant;
use std::{env, error::Error};

use shoptune::internal::io::{Reading, read_problem_file};
use shoptune::{Objective, Options, PlanEntry, Problem, Replanning, Solver};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [before, after, now] = &arguments[..] else {
        return Err("usage: replanning BEFORE AFTER NOW".into());
    };
    let read = |file: &str| {
        read_problem_file(file.as_ref(), &Reading::default()).map_err(|fault| fault.to_string())
    };
    let (before, after, mut buffer) = (read(before)?, read(after)?, vec![1; 16 << 20]);
    let mut replanning = Replanning::default();
    let in_force = plan(&mut buffer, &before.problem(), &replanning, 200_000_000)?;
    (replanning.now, replanning.plan) = (now.parse()?, &in_force);
    let mut times = Vec::new();
    for _ in 0..21 {
        let began = Instant::now();
        plan(&mut buffer, &after.problem(), &replanning, 0)?;
        times.push(began.elapsed());
    }
    times.sort();
    println!("{}", times[times.len() / 2].as_secs_f64());
    Ok(())
}

/// The best plan after `work`, or the first one if that takes more.
fn plan(
    buffer: &mut [u8],
    problem: &Problem,
    replanning: &Replanning,
    work: u64,
) -> Result<Vec<PlanEntry>, shoptune::Error> {
    let mut options = Options::default();
    options.set_objectives(&[Objective::TotalTardiness])?;
    let mut solver = Solver::replan(buffer, problem, &options, replanning)?;
    let mut progress = solver.step(work);
    while progress.solutions == 0 && progress.stop.is_none() {
        progress = solver.step(1);
    }
    let mut entries = vec![PlanEntry::default(); solver.entry_count()];
    solver.entries(0, &mut entries)?;
    Ok(entries)
}
