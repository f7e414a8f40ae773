//! `shoptune convert`.

use shoptune::internal::io::{Fault, Output, json};

use crate::flags::{Input, tell_notes};

const EXAMPLES: &str = "\
Examples:
  shoptune convert orders.xlsx > problem.json
  shoptune convert jobshop1.txt --instance ft10
  shoptune convert problem.json --from plan.json --now 480 > afternoon.json";

/// Print a problem as JSON
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ConvertArgs {
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &ConvertArgs) -> Result<(), Fault> {
    let (model, _) = args.input.read()?;
    tell_notes(&model);
    Output::print(|out| json::write_problem(out, &model))
}
