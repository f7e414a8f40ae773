//! JSON problems and results, and the reports, as the command line has them.
//!
//! ```
//! use shoptune::document::{Document, Labels, ResultFormat};
//! use shoptune::{Options, Problem, Solver};
//!
//! let (problem, options) = (Problem::flow_shop(2, 2, &[3, 6, 5, 2]), Options::default());
//! let mut labels = Labels::default();
//! (labels.machines, labels.unit) = (&["Saw", "Booth"], Some("minutes"));
//! let document = Document::new(&problem, &labels)?;
//! assert_eq!(Document::from_json(document.to_json().as_bytes())?.problem().times, problem.times);
//!
//! let mut workspace = vec![0; Solver::workspace_size(&problem, &options)?];
//! let mut solver = Solver::new(&mut workspace, &problem, &options)?;
//! solver.step(100_000);
//! assert!(document.result(&mut solver, ResultFormat::Svg, 0)?.contains("Booth"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use core::fmt;

use crate::error::{Error, Subject};
pub use crate::io::Labels;
use crate::io::prelude::*;
use crate::io::spec::KeptSetupSpec;
use crate::io::{Fault, Model, Outcome, Spec, json, report};
use crate::problem::Problem;
use crate::search::Stop;
use crate::solver::Solver;

/// A problem with its names and its clock. It owns its arrays.
#[derive(Clone, Debug)]
pub struct Document(Model);

/// A way to write a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResultFormat {
    /// The JSON result, with every solution.
    Json,
    /// A page that needs no network, with every solution. It opens on the chosen one.
    Html,
    /// The chosen solution's Gantt chart.
    Svg,
    /// A row for each of its operations or lots.
    Csv,
}

/// A refusal. It displays as one sentence, with the line at fault if there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentError(Fault);

impl Document {
    /// Reads a JSON problem.
    pub fn from_json(json: &[u8]) -> Result<Self, DocumentError> {
        Model::from_json(json).map(Self).map_err(DocumentError)
    }

    /// Copies a problem that the host has built.
    pub fn new(problem: &Problem, labels: &Labels) -> Result<Self, DocumentError> {
        problem.validate().map_err(refused)?;
        Spec::labelled(problem, labels).and_then(Model::new).map(Self).map_err(DocumentError)
    }

    /// The problem, for a solver.
    pub fn problem(&self) -> Problem<'_> {
        self.0.problem()
    }

    /// The name of the job, machine or resource of that number.
    pub fn name(&self, subject: Subject, number: u32) -> Option<&str> {
        self.0.name(subject, number)
    }

    /// The JSON problem.
    pub fn to_json(&self) -> String {
        text(|out| json::write_problem(out, &self.0))
    }

    /// What `solver` has found so far, after the plain checker has passed it. Its problem must have this one's jobs,
    /// operations and machines, and may have been replanned. A search that could go on is written as cancelled.
    pub fn result(
        &self,
        solver: &mut Solver,
        format: ResultFormat,
        solution: usize,
    ) -> Result<String, DocumentError> {
        solver.values(solution).map_err(refused)?;
        let (model, outcome) = &self.outcome(solver).map_err(DocumentError)?;
        Ok(text(|out| match format {
            ResultFormat::Json => json::write_result(out, outcome),
            ResultFormat::Html => report::html(out, model, outcome, solution, "Plan"),
            ResultFormat::Svg => report::svg(out, model, outcome, solution),
            ResultFormat::Csv => report::csv(out, model, outcome, solution),
        }))
    }

    /// Gives `solver` the solutions of a JSON result as a warm start. Jobs and machines are matched by name, and some
    /// may have come or gone. If a solution cannot be used that is an error, though the others are taken.
    pub fn warm_start(&self, solver: &mut Solver, json: &[u8]) -> Result<(), DocumentError> {
        let mut offer = || {
            let model = Model::new(self.0.renewed(&solver.problem())?)?;
            let unused = json::read_result(json)?.into_start_for(&model)?.offer(solver, &model)?;
            unused.first().map_or(Ok(()), |cause| Err(Fault::new(cause)))
        };
        offer().map_err(DocumentError)
    }

    fn outcome(&self, solver: &mut Solver) -> Result<(Model, Outcome), Fault> {
        let mut spec = self.0.renewed(&solver.problem())?;
        if let Some((now, kept)) = solver.kept_setups() {
            let named = |(machine, family, span): (_, u32, _)| {
                Some(KeptSetupSpec {
                    machine,
                    family: spec.family_names().nth(family as usize)?.clone(),
                    span,
                })
            };
            (spec.replanned_at, spec.kept_setups) = (now, kept.filter_map(named).collect());
        }
        let (model, progress, state) = (Model::new(spec)?, solver.progress(), &solver.state);
        let of_run =
            state.last_run.filter(|&(_, work)| work == progress.work).map(|(stop, _)| stop);
        let stop = progress.stop.or(of_run).unwrap_or(Stop::Cancelled);
        let options = state.options.with(state.cx.objectives.clone());
        Outcome::read(solver, &model, &options, stop).map(|outcome| (model, outcome))
    }
}

fn refused(error: Error) -> DocumentError {
    DocumentError(error.into())
}

fn text(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("a vector takes any bytes");
    String::from_utf8(bytes).expect("every writer writes text")
}

impl fmt::Display for DocumentError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for DocumentError {}
