//! `shoptune convert`.

use shoptune::Objective;
use shoptune::internal::io::{Fault, Output, json};

use crate::input::{Input, tell_notes, tell_warnings};

const EXAMPLES: &str = "\
Examples:
  shoptune convert orders.xlsx > problem.json
  shoptune convert jobshop1.txt --instance ft10
  shoptune convert problem.json --from plan.json --now 480 > afternoon.json";

/// Print a problem as JSON, and say how it was read
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ConvertArgs {
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &ConvertArgs) -> Result<(), Fault> {
    let (model, _) = args.input.read(Objective::ALL)?;
    tell_notes(&model);
    tell_warnings(&model);
    Output::print(|out| json::write_problem(out, &model))
}
