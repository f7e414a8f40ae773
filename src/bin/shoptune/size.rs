//! `shoptune size`.

use shoptune::Solver;
use shoptune::internal::io::{Fault, Output};

use crate::flags::SearchFlags;
use crate::input::{Input, tell_notes, tell_warnings};

const EXAMPLES: &str = "\
Examples:
  shoptune size line.json --compact
  shoptune size line.json --objectives makespan,max-tardiness --json";

/// Print the bytes of workspace that a search needs, and the work of its largest piece
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct SizeArgs {
    /// Print the numbers as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    search: SearchFlags,
}

pub fn run(args: &SizeArgs) -> Result<(), Fault> {
    let options = args.search.options()?;
    let (model, _) = args.input.read(args.search.objectives())?;
    tell_warnings(&model);
    tell_notes(&model);
    let in_file = |fault: Fault| fault.in_file(&args.input.file);
    let mut buffer = model.workspace(&options).map_err(in_file)?;
    let bytes = buffer.len();
    let solver = Solver::new(&mut buffer, &model.problem(), &options);
    let work = solver.map_err(|error| in_file(model.explain(&error)))?.piece_work();
    Output::print(|out| {
        if args.json {
            writeln!(out, "{{\"format\": 1, \"workspace_bytes\": {bytes}, \"piece_work\": {work}}}")
        } else {
            writeln!(out, "{bytes} bytes of workspace\n{work} units of work in the largest piece")
        }
    })
}
