//! `shoptune solve`.

mod files;
mod limits;
mod signals;
mod summary;
mod watch;

use std::path::PathBuf;

use shoptune::host::Run;
use shoptune::internal::io::{Fault, Model, Outcome, Output, json, printable};
use shoptune::{Method, Objective, Solver, Stop, Time};

use self::files::Files;
use self::limits::LimitFlags;
use self::summary::Summary;
use self::watch::{Checkpoint, RunMonitor};
use crate::failure::{Failure, tell};
use crate::flags::SearchFlags;
use crate::input::{Input, tell_notes, tell_warnings};

const EXAMPLES: &str = "\
Examples:
  A spreadsheet in, a plan to look at out:
    shoptune solve orders.xlsx -o plan.html
  The trade-off between finishing early and finishing on time, and its most punctual plan:
    shoptune solve orders.csv --objectives makespan,max-tardiness --point max-tardiness -o plan.csv
  Durations in minutes and due dates on the calendar:
    shoptune solve orders.csv --start \"2027-03-04 06:00\" --unit minutes
  Plan again in mid-shift, keeping what has begun:
    shoptune solve problem.json --from plan.json --now 480 -o new-plan.json
  A run that repeats exactly:
    shoptune solve jobshop1.txt --instance ft10 --work-limit 500000000 --threads 1 --json";

/// Search for the best schedule, or for the trade-off between several objectives
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct SolveArgs {
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    files: files::FileFlags,
    /// Print the result as JSON, and nothing else
    #[arg(long)]
    json: bool,
    /// Save the search here as it runs and when it stops, and go on from here if the file exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &SolveArgs) -> Result<(), Failure> {
    let mut options = args.search.options()?;
    args.limits.apply(&mut options);
    let files = Files::prepare(&args.files, &args.input, args.checkpoint.as_deref())?;
    let checkpoint = args.checkpoint.as_deref().map(Checkpoint::prepare).transpose()?;
    let (mut model, earlier) = args.input.read(args.search.objectives())?;
    tell_warnings(&model);
    if let Some(checkpoint) =
        checkpoint.as_ref().filter(|it| model.replanned_at > 0 && it.is_of(&model) == Some(false))
    {
        model = args
            .input
            .read_as_in_format_1(None)
            .filter(|it| checkpoint.is_of(it) == Some(true))
            .unwrap_or(model);
    }
    let in_file = |fault: Fault| fault.in_file(&args.input.file);

    let mut buffer = model.workspace(&options).map_err(in_file)?;
    let solver = Solver::new(&mut buffer, &model.problem(), &options);
    let mut solver = solver.map_err(|error| in_file(model.explain(&error)))?;
    if options.workspace_limit == 0 {
        solver.allow_growth();
    }
    files.check_point(solver.objectives(), options.priority)?;
    if let Some(checkpoint) = &checkpoint {
        checkpoint.resume(&mut solver)?;
    }
    if earlier.is_empty() && args.checkpoint.is_none() && options.method == Method::Auto {
        begin_by_due_dates(&mut solver, &model).map_err(Fault::from)?;
    }
    for outcome in &earlier {
        for warning in outcome.offer(&mut solver, &model)? {
            tell(format_args!("warning: --from: {}", printable(&warning)));
        }
    }

    let time_limit = args.limits.time(&model, &options, solver.objectives().len());
    let mut watch = RunMonitor::new(&model, &options, time_limit, checkpoint);
    let mut on_progress = |solver: &mut Solver| watch.update(solver);
    let mut run = Run::default();
    (run.time_limit, run.threads) = (time_limit, args.limits.threads(options.method));
    run.cancel = Some(signals::catch());
    run.on_progress = Some(&mut on_progress);
    let progress = solver.run(run).map_err(Fault::from)?;
    let stop = watch.explain(progress.stop);
    let (seconds, trace, saved) = watch.finish(&mut solver);

    let outcome = Outcome { trace, ..Outcome::read(&mut solver, &model, &options, stop)? };
    // A file that fails now must not cost the user the printed result.
    let written = files.write(&model, &outcome);
    if args.json {
        tell_notes(&model);
        Output::print(|out| json::write_result(out, &outcome))?;
    } else {
        let (model, outcome, back_end) = (&model, &outcome, solver.back_end());
        let point = files.point(outcome).unwrap_or(0);
        let summary = Summary { model, outcome, point, stop, seconds, back_end };
        Output::print(|out| summary.write(out))?;
    }
    written.and(saved)?;
    if outcome.solutions.is_empty() {
        return Err(Failure::NoPlan(no_plan(&solver, &model, stop)));
    }
    Ok(())
}

/// On one machine, with no setups or releases, every order has the same makespan. The least lateness is then with the
/// earliest due date first (Jackson, 1955).
fn begin_by_due_dates(solver: &mut Solver, model: &Model) -> Result<(), shoptune::Error> {
    let is_free = matches!(&model.machines[..], [only] if only.setup.is_none())
        && model.jobs.iter().all(|job| job.release == 0);
    if !is_free
        || !model.kind.is_sequence()
        || solver.objectives() != [Objective::Makespan]
        || model.jobs.iter().all(|job| job.due.is_none())
    {
        return Ok(());
    }
    let mut jobs: Vec<_> = (0..model.jobs.len() as u32).collect();
    jobs.sort_by_key(|&job| model.jobs[job as usize].due.unwrap_or(Time::MAX));
    solver.warm_start_sequence(&jobs)
}

fn no_plan(solver: &Solver, model: &Model, stop: Stop) -> Fault {
    let (verdict, attempt) = match stop {
        Stop::Infeasible => ("it is proven that none exists", "In any plan"),
        _ => ("none was found, but it is not proven that none exists", "In the nearest attempt"),
    };
    if let Some(violation) = solver.violation() {
        let margin = if stop == Stop::Infeasible { ", or more" } else { "" };
        return Fault::new(format!(
            "{verdict}. {attempt}, {}{margin}",
            model.describe_violation(&violation)
        ));
    }
    let Some(shortage) = solver.shortage() else { return Fault::new(verdict) };
    let (job, quantity) = (&model.jobs[shortage.job as usize].name, shortage.quantity);
    let period = shortage.period;
    Fault::new(format!("{verdict}. {attempt}, job {job} is {quantity} short in period {period}"))
}
