//! The `shoptune` command line: one file for each command.

mod capacity;
mod check;
mod compare;
mod convert;
mod failure;
mod flags;
mod generate;
mod input;
mod saved_choices;
mod size;
mod solve;

use std::panic::{self, UnwindSafe};
use std::process::ExitCode;
use std::sync::Mutex;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use shoptune::internal::io::{Fault, Output};

use crate::failure::{Failure, tell};

const EXAMPLES: &str = "\
Examples:
  shoptune solve orders.csv -o plan.html
  shoptune solve orders.xlsx --objectives makespan,total-tardiness --time-limit 10 -o plan.json
  shoptune check orders.xlsx plan.json
  shoptune size line.json --compact

Exit codes: 0 solved, 1 check found a broken rule, 2 bad usage or input, 3 no feasible plan.
SHOPTUNE_SIMD=scalar|avx2|avx512|neon caps the vector back end.";

/// Production scheduling: flow shops, no-wait shops, job shops, parallel machines and lot sizing
#[derive(Parser)]
#[command(name = "shoptune", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(Box<solve::SolveArgs>),
    Check(check::CheckArgs),
    Convert(convert::ConvertArgs),
    Size(size::SizeArgs),
    Capacity(capacity::CapacityArgs),
    Compare(compare::CompareArgs),
    Generate(generate::GenerateArgs),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(shoptune completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let (code, label, fault) = match contained(run_with_choices) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::BrokenRule(fault)) => (1, "broken", fault),
        Err(Failure::BadInput(fault)) => (2, "error", fault),
        Err(Failure::NoPlan(fault)) => (3, "no feasible plan", fault),
    };
    tell(format_args!("{label}: {fault}"));
    ExitCode::from(code)
}

/// Turns a panic into a message. One that is caught further in, as in a workbook, prints nothing.
fn contained(body: impl FnOnce() -> Result<(), Failure> + UnwindSafe) -> Result<(), Failure> {
    static LATEST: Mutex<String> = Mutex::new(String::new());
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        panic::set_hook(Box::new(|panic| {
            _ = LATEST.lock().map(|mut text| *text = format!(" ({panic})").replace('\n', " "));
        }));
    }
    panic::catch_unwind(body).unwrap_or_else(|_| {
        let cause = LATEST.lock().map(|text| text.clone()).unwrap_or_default();
        let advice = "Unless a --checkpoint was tampered with, this is a defect in shoptune";
        Err(Fault::new(format!("an internal check failed{cause}. {advice}")).into())
    })
}

fn run_with_choices() -> Result<(), Failure> {
    let matches = saved_choices::parse(Cli::command())?;
    let saving = saved_choices::Saving::prepare(&matches)?;
    let ending = run(Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command);
    if let Some(saving) = saving.filter(|_| !matches!(ending, Err(Failure::BadInput(_)))) {
        saving.write()?;
    }
    ending
}

fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Solve(args) => solve::run(&args)?,
        Command::Check(args) => check::run(&args)?,
        Command::Convert(args) => convert::run(&args)?,
        Command::Size(args) => size::run(&args)?,
        Command::Capacity(args) => capacity::run(&args)?,
        Command::Compare(args) => compare::run(&args)?,
        Command::Generate(args) => generate::run(&args)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "shoptune", &mut script);
            Output::print(|out| out.write_all(&script))?;
        }
    }
    Ok(())
}
