//! The files that `solve` writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use shoptune::Objective;
use shoptune::internal::io::{Fault, Model, Outcome, Output, choose, json, report};

use crate::input::Input;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct FileFlags {
    /// Write the result (.json), a row for each operation (.csv), a page to explore (.html) or a
    /// Gantt chart (.svg)
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    /// The point of the front to show and export: its number from 1, or the objective that it is
    /// best in
    #[arg(long, value_name = "N|OBJECTIVE", default_value = "1", value_parser = point)]
    point: PointChoice,
    /// Write the work, seconds, front size and best values at each improvement
    #[arg(long, value_name = "FILE.csv")]
    trace: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum PointChoice {
    /// From 0.
    Number(usize),
    BestIn(Objective),
}

fn point(text: &str) -> Result<PointChoice, Fault> {
    match text.parse::<usize>() {
        Ok(0) => Err(Fault::new("points count from 1")),
        Ok(number) => Ok(PointChoice::Number(number - 1)),
        Err(_) => {
            choose("objective", text, Objective::ALL, Objective::name).map(PointChoice::BestIn)
        }
    }
}

#[derive(Clone, Copy)]
enum Content {
    Trace,
    Json,
    Html,
    Csv,
    Svg,
}

impl Content {
    fn of(path: &Path) -> Result<Self, Fault> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("json") => Ok(Self::Json),
            Some("csv") => Ok(Self::Csv),
            Some("html" | "htm") => Ok(Self::Html),
            Some("svg") => Ok(Self::Svg),
            _ => {
                Err(Fault::new("-o needs a name ending in .json, .csv, .html or .svg")
                    .in_file(path))
            }
        }
    }
}

/// Files that are known to be writable.
pub struct Files {
    outputs: Vec<(Content, Output)>,
    point: PointChoice,
    title: String,
}

impl Files {
    pub fn prepare(
        args: &FileFlags,
        input: &Input,
        checkpoint: Option<&Path>,
    ) -> Result<Self, Fault> {
        let identity =
            |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let mut taken: Vec<_> = input.paths().chain(checkpoint).map(identity).collect();
        let asked = args.output.iter().map(|path| (Content::of(path), path));
        let mut outputs = Vec::new();
        for (content, path) in asked.chain(args.trace.iter().map(|path| (Ok(Content::Trace), path)))
        {
            if taken.contains(&identity(path)) {
                let cause = "this run already reads or writes that file; choose another name";
                return Err(Fault::new(cause).in_file(path));
            }
            taken.push(identity(path));
            outputs.push((content?, Output::prepare(path)?));
        }
        let name = input.file.file_name().filter(|&name| name != "-");
        let title = name.map_or("Plan".into(), |name| name.to_string_lossy().into_owned());
        Ok(Self { outputs, point: args.point, title })
    }

    /// Refuses, before the search, a point that no front can have.
    pub fn check_point(&self, objectives: &[Objective], priority: bool) -> Result<(), Fault> {
        match self.point {
            PointChoice::Number(1..) if priority || objectives.len() == 1 => Err(Fault::new(
                "--point: this search gives one plan; a front needs --objectives A,B",
            )),
            PointChoice::BestIn(objective) if !objectives.contains(&objective) => {
                Err(Fault::new(format!("--point: {} is not among --objectives", objective.name())))
            }
            _ => Ok(()),
        }
    }

    /// The number, from 0, of the solution that the user picked.
    pub fn point(&self, outcome: &Outcome) -> Result<usize, Fault> {
        let count = outcome.solutions.len();
        let found = match self.point {
            PointChoice::Number(number) => Some(number).filter(|&number| number < count),
            PointChoice::BestIn(objective) => {
                let at = outcome.objectives.iter().position(|&it| it == objective).unwrap_or(0);
                (0..count).min_by_key(|&number| outcome.solutions[number].values[at])
            }
        };
        found.ok_or_else(|| Fault::new(format!("--point: the front has the points 1 to {count}")))
    }

    /// Without a solution only the trace is written, and an earlier plan's files stay.
    pub fn write(&self, model: &Model, outcome: &Outcome) -> Result<(), Fault> {
        let is_solved = !outcome.solutions.is_empty();
        let point = is_solved.then(|| self.point(outcome)).transpose();
        let write = |(content, output): &(Content, Output)| match (content, &point) {
            (Content::Trace, _) => output.replace(|out| write_trace(out, outcome)),
            (Content::Json, _) if is_solved => {
                output.replace(|out| json::write_result(out, outcome))
            }
            (Content::Html, &Ok(Some(point))) => {
                output.replace(|out| report::html(out, model, outcome, point, &self.title))
            }
            (Content::Csv, &Ok(Some(point))) => {
                output.replace(|out| report::csv(out, model, outcome, point))
            }
            (Content::Svg, &Ok(Some(point))) => {
                output.replace(|out| report::svg(out, model, outcome, point))
            }
            _ => Ok(()),
        };
        // One file that fails does not keep the others from being written.
        let results: Vec<_> = self.outputs.iter().map(write).collect();
        results.into_iter().chain([point.map(drop)]).collect()
    }
}

fn write_trace(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let names: Vec<_> = outcome.objectives.iter().map(|objective| objective.name()).collect();
    writeln!(out, "work,seconds,points,{}", names.join(","))?;
    for sample in &outcome.trace {
        write!(out, "{},{:.6},{}", sample.work, sample.seconds, sample.points)?;
        sample.best.iter().try_for_each(|value| write!(out, ",{value}"))?;
        writeln!(out)?;
    }
    Ok(())
}
