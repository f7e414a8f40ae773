//! `shoptune compare`.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;
use shoptune::Objective;
use shoptune::internal::io::indicators::{Comparison, Indicators, ResultPoint, compare};
use shoptune::internal::io::{Fault, Outcome, Output, printable, read_result_file};
use shoptune::limits::MAX_OBJECTIVES;

const EXAMPLES: &str = "\
Examples:
  shoptune compare auto.json mhso.json
  shoptune compare monday.json --reference 900,700 --json";

const KEY: &str = "\
hypervolume    share dominated of the box from the ideal to the reference point; more is better
esbensen       minus the mean least weighted sum, over random weights; more is better
d1r            mean distance from the joint front, which spans 100; less is better
non-dominated  points that no result dominates, and their ratio to its own points
coverage       share of the joint front that it holds";

/// Measure the fronts of several results for one problem against each other
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct CompareArgs {
    /// Results with the same objectives, in any order
    #[arg(value_name = "RESULT.json", required = true)]
    results: Vec<PathBuf>,
    /// The hypervolume's far corner, in the results' values [default: a tenth beyond the worst]
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    reference: Option<Vec<f64>>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct ComparisonRow<'c> {
    file: String,
    #[serde(flatten)]
    indicators: &'c Indicators,
}

pub fn run(args: &CompareArgs) -> Result<(), Fault> {
    let outcomes = args.results.iter().map(|path| read_result_file(path));
    let outcomes = outcomes.collect::<Result<Vec<_>, _>>()?;
    let objectives = &outcomes[0].objectives;
    let front = |(outcome, path): (_, &PathBuf)| {
        points_like(&outcomes[0], outcome).map_err(|fault| fault.in_file(path))
    };
    let fronts = outcomes.iter().zip(&args.results).map(front).collect::<Result<Vec<_>, _>>()?;
    let reference = args.reference.as_deref();
    if reference.is_some_and(|it| it.len() != objectives.len() || it.iter().any(|x| !x.is_finite()))
    {
        return Err(Fault::new(format!(
            "--reference needs a number for each of {}",
            names(objectives)
        )));
    }
    let found = compare(&fronts, reference).ok_or(Fault::new("no result has a solution"))?;
    let file = |path: &PathBuf| printable(&path.to_string_lossy()).into_owned();
    let rows = args.results.iter().map(file).zip(&found.fronts);
    let rows: Vec<_> = rows.map(|(file, indicators)| ComparisonRow { file, indicators }).collect();
    let write = if args.json { write_json } else { write_table };
    Output::print(|out| write(out, objectives, &found, &rows))
}

fn names(objectives: &[Objective]) -> String {
    objectives.iter().map(|objective| objective.name()).collect::<Vec<_>>().join(", ")
}

/// The points of `outcome`, with the objectives in the order of `first`.
fn points_like(first: &Outcome, outcome: &Outcome) -> Result<Vec<ResultPoint>, Fault> {
    let (wanted, own) = (&first.objectives, &outcome.objectives);
    let place = |objective| own.iter().position(|it| it == objective);
    let places: Vec<usize> = wanted.iter().filter_map(place).collect();
    let ticks = [outcome, first].map(|it| it.clock.ticks_per_unit);
    let cause = if own.len() > MAX_OBJECTIVES {
        format!("it has {} objectives; the limit is {MAX_OBJECTIVES}", own.len())
    } else if own.len() != wanted.len() || places.len() != wanted.len() {
        format!("its objectives are {}, but the first result's are {}", names(own), names(wanted))
    } else if ticks[0] != ticks[1] {
        format!("it has {} ticks a unit, but the first result has {}", ticks[0], ticks[1])
    } else {
        let point = |values: &ResultPoint| places.iter().map(|&at| values[at]).collect();
        return Ok(outcome.solutions.iter().map(|solution| point(&solution.values)).collect());
    };
    Err(Fault::new(cause))
}

fn write_json(
    out: &mut dyn Write,
    objectives: &[Objective],
    found: &Comparison,
    rows: &[ComparisonRow],
) -> io::Result<()> {
    let json = serde_json::json!({
        "format": 1,
        "objectives": objectives.iter().map(|objective| objective.name()).collect::<Vec<_>>(),
        "ideal": found.ideal,
        "reference": found.reference,
        "joint_points": found.joint_front.len(),
        "results": rows,
    });
    writeln!(out, "{json:#}")
}

fn write_table(
    out: &mut dyn Write,
    objectives: &[Objective],
    found: &Comparison,
    rows: &[ComparisonRow],
) -> io::Result<()> {
    let Comparison { ideal, reference, joint_front, .. } = found;
    writeln!(out, "objectives   {}", names(objectives))?;
    let points = if joint_front.len() == 1 { "point" } else { "points" };
    let size = joint_front.len();
    writeln!(out, "joint front  {size} {points}, ideal {ideal:?}, reference {reference:.1?}\n")?;
    let width = rows.iter().map(|row| row.file.chars().count()).fold("result".len(), usize::max);
    let mut line = |file: &str, [a, b, c, d, e, f, g]: [&str; 7]| {
        writeln!(out, "{file:width$} {a:>7} {b:>12} {c:>13} {d:>8} {e:>14} {f:>6} {g:>9}")
    };
    line(
        "result",
        ["points", "hypervolume", "esbensen", "d1r", "non-dominated", "ratio", "coverage"],
    )?;
    let decimal = |value: Option<f64>| value.map_or("-".to_owned(), |value| format!("{value:.2}"));
    for ComparisonRow { file, indicators: it } in rows {
        let cells = [
            it.points.to_string(),
            format!("{:.4}", it.hypervolume),
            decimal(it.esbensen),
            decimal(it.d1r),
            it.non_dominated.to_string(),
            decimal(Some(it.non_dominated_ratio)),
            decimal(Some(it.coverage)),
        ];
        line(file, cells.each_ref().map(String::as_str))?;
    }
    writeln!(out, "\n{KEY}")
}
