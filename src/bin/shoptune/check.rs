//! `shoptune check`.

use std::path::PathBuf;

use shoptune::internal::io::{self, Fault, Model, Output};

use crate::failure::Failure;
use crate::input::{Input, tell_notes, tell_warnings};

const EXAMPLES: &str = "\
Examples:
  shoptune check orders.csv plan.json
  shoptune check problem.json new-plan.json --from old-plan.json --now 480";

/// Check a result against every rule of its problem
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct CheckArgs {
    #[command(flatten)]
    input: Input,
    /// The result, from shoptune or from anywhere else
    #[arg(value_name = "RESULT.json")]
    result: PathBuf,
}

pub fn run(args: &CheckArgs) -> Result<(), Failure> {
    let outcome = io::read_result_file(&args.result)?;
    // A table or a benchmark file names no kind, so the result's is the one that was meant.
    let passes = |model: &Model| outcome.clone().renumbered(model).check(model).is_ok();
    let model = match args.input.read_as(outcome.kind, &outcome.objectives) {
        Ok((model, _)) if model.replanned_at == 0 || passes(&model) => model,
        read => match args.input.read_as_in_format_1(outcome.kind).filter(passes) {
            Some(model) => model,
            None => read?.0,
        },
    };
    tell_notes(&model);
    tell_warnings(&model);
    let outcome = outcome.renumbered(&model);
    let broken = |rule| Failure::BrokenRule(Fault::new(rule).in_file(&args.result));
    if outcome.solutions.is_empty() {
        return Err(broken("it holds no solution".to_owned()));
    }
    outcome.check(&model).and_then(|()| outcome.check_equivalents(&model)).map_err(broken)?;
    Ok(Output::print(|out| {
        for (number, solution) in (1..).zip(&outcome.solutions) {
            let value = |(&objective, &value): (&shoptune::Objective, _)| {
                format!("{} {}", objective.name(), model.clock.value(objective, value))
            };
            let values: Vec<_> =
                outcome.objectives.iter().zip(&solution.values).map(value).collect();
            writeln!(
                out,
                "solution {number} is a valid {} plan: {}",
                model.kind.name(),
                values.join(", ")
            )?;
        }
        Ok(())
    })?)
}
