//! A valid problem that owns its names and the kernel's arrays.

mod arrays;
mod columns;
mod nested;
mod plant;

pub use self::nested::Labels;

use self::arrays::ModelArrays;
use self::plant::PlantArrays;
use super::fault::allow;
use super::prelude::*;
use super::spec::Mode;
use super::{Fault, Spec};
use crate::error::{Error, ErrorKind, Subject};
use crate::options::Options;
use crate::problem::limits::{MAX_JOBS, MAX_MACHINES, MAX_OPERATIONS, MAX_PERIODS, MAX_RESOURCES};
use crate::problem::{Kind, OperationId, Problem, Rule, Started, Violation};
use crate::solver::{Solver, is_checkpoint_of};
use crate::verify;

/// The kernel's fields that have another name in a file.
const KEYS: [(&str, &str); 10] = [
    ("links", "after"),
    ("unordered", "ordered"),
    ("pins", "pinned"),
    ("operation_family", "family"),
    ("operation_release", "release"),
    ("operation_deadline", "deadline"),
    ("resource_pauses", "pauses"),
    ("setup_needs", "needs"),
    ("setup_attached", "attached"),
    ("mode_cost", "cost"),
];

/// A [`Spec`] that has passed validation, and lends a [`Problem`].
#[derive(Clone, Debug)]
pub struct Model {
    spec: Spec,
    arrays: ModelArrays,
    plant: PlantArrays,
}

impl std::ops::Deref for Model {
    type Target = Spec;

    fn deref(&self) -> &Spec {
        &self.spec
    }
}

impl Model {
    /// Validates `spec`, whose machine, family and resource numbers must be in range.
    pub fn new(mut spec: Spec) -> Result<Self, Fault> {
        allow("jobs", &[spec.jobs.len()], MAX_JOBS)?;
        allow("machines", &[spec.machines.len()], MAX_MACHINES)?;
        allow("operations", &[spec.operations().count()], MAX_OPERATIONS)?;
        allow("resources", &[spec.resources.len()], MAX_RESOURCES)?;
        allow("periods", &[spec.periods], MAX_PERIODS)?;
        let has_resources = spec.kind == Kind::JobShop && !spec.resources.is_empty();
        for operation in
            spec.jobs.iter_mut().flat_map(|job| &mut job.operations).filter(|it| !it.lists_modes())
        {
            // Work that began on a machine that it does not list holds its needs all the same.
            if let Some(Started { machine, start, end, .. }) =
                operation.started.filter(|_| has_resources)
                && operation.on.iter().all(|mode| mode.machine != machine)
            {
                operation.on.push(Mode {
                    machine,
                    time: end.saturating_sub(start).max(0),
                    cost: 0,
                });
            }
            // A JSON object has no order, so the search must not depend on one.
            operation.on.sort_by_key(|mode| mode.machine);
        }
        let model = Self { arrays: ModelArrays::of(&spec)?, plant: PlantArrays::of(&spec)?, spec };
        model.problem().validate().map_err(|error| model.explain(&error))?;
        model.refuse_cycles()?;
        Ok(model)
    }

    /// Reads a JSON problem in any encoding.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Fault> {
        Self::new(super::json::read_problem(&super::text::decode(bytes, None)?.text, None)?)
    }

    fn refuse_cycles(&self) -> Result<(), Fault> {
        const MOST_LISTED: usize = 100;
        let problem = self.problem();
        if problem.plant.links.is_empty() {
            return Ok(());
        }
        let mut scratch = vec![0; verify::scratch_length(&problem, 0)];
        let members @ [first, ..] = verify::cycle(&problem, &mut scratch)? else { return Ok(()) };
        let name = |&operation: &u32| {
            let (job, index) = problem.place_of(OperationId(operation));
            self.operation_name(job as u32, index as u32)
        };
        let mut names: Vec<_> = members.iter().take(MOST_LISTED).map(name).collect();
        names.extend(
            (members.len() > MOST_LISTED).then(|| format!("{} more", members.len() - MOST_LISTED)),
        );
        let cause = format!(
            "after: a cycle of links, in which each follows the next: {}; {}",
            names.join("; "),
            name(first)
        );
        Err(Fault::at(self.jobs[problem.job(OperationId(*first)).index()].line, cause))
    }

    /// The problem, for the kernel.
    pub fn problem(&self) -> Problem<'_> {
        let mut problem = Problem::new(self.kind, self.jobs.len(), self.machines.len(), &[]);
        (problem.now, problem.periods, problem.lead) = (self.now, self.periods, self.lead);
        self.arrays.lend(&mut problem);
        problem.plant = self.plant.lend();
        problem
    }

    /// A workspace for a search of this problem.
    pub fn workspace(&self, options: &Options) -> Result<Vec<u8>, Fault> {
        let bytes =
            Solver::workspace_size(&self.problem(), options).map_err(|it| self.explain(&it))?;
        bytemuck::allocation::try_zeroed_vec(bytes).map_err(|()| {
            Fault::new(format!(
                "the search needs {bytes} bytes, which the system refused; try --compact"
            ))
        })
    }

    /// Whether these bytes are a checkpoint of this problem.
    pub fn owns_checkpoint(&self, bytes: &[u8]) -> bool {
        is_checkpoint_of(&self.problem(), bytes)
    }

    /// The description, to change it and validate it again.
    pub(super) fn into_spec(self) -> Spec {
        self.spec
    }

    /// The name of a job, machine or resource.
    pub fn name(&self, subject: Subject, number: u32) -> Option<&str> {
        match subject {
            Subject::Job => self.jobs.get(number as usize).map(|job| &*job.name),
            Subject::Machine => self.machines.get(number as usize).map(|machine| &*machine.name),
            Subject::Resource => self.resources.get(number as usize).map(|it| &*it.name),
        }
    }

    /// The kernel's message, with this problem's names in it.
    pub fn describe(&self, error: &Error) -> String {
        let name = |subject, number| self.name(subject, number);
        let mut text = String::new();
        error.write_named(&mut text, &name).expect("a string takes any text");
        for (job, index) in error.operations().filter(|it| (it.0 as usize) < self.jobs.len()) {
            let plain = format!("job {}, operation {index} ", self.jobs[job as usize].name);
            text = text.replacen(&plain, &(self.operation_name(job, index) + " "), 1);
        }
        let key = KEYS.iter().find(|(field, _)| *field == error.field());
        key.map_or(text.clone(), |(field, key)| text.replacen(field, key, 1))
    }

    /// A broken rule, in this problem's names and units.
    pub fn describe_violation(&self, violation: &Violation) -> String {
        let Violation { rule, job, index, machine, other, amount, .. } = *violation;
        let (name, amount) = (self.operation_name(job, index), self.clock.show(amount));
        let other = other
            .map_or("what has started".to_owned(), |(job, index)| self.operation_name(job, index));
        let place = machine
            .map_or(String::new(), |it| format!(" on machine {}", self.machines[it as usize].name));
        match rule {
            Rule::Deadline => format!("{name} ends{place} {amount} after its deadline"),
            Rule::Pin => format!("{name} starts{place} {amount} later than it is pinned"),
            Rule::MaxLag => {
                format!("{name} follows {other} by {amount} more than the max of their link")
            }
            Rule::Changeover => {
                format!("{name} follows {other}{place}, which is a forbidden changeover")
            }
            Rule::NoPlace if machine.is_some() => {
                format!("{name} finds no time for its setup of {amount}{place}")
            }
            Rule::NoPlace => format!(
                "{name} finds no time of {amount} in which its machine and resources are free"
            ),
        }
    }

    /// The kernel's refusal of this problem, with names and the line at fault.
    pub fn explain(&self, error: &Error) -> Fault {
        let job = error.job().and_then(|job| self.jobs.get(job as usize)).map(|job| job.line);
        let machine = || Some(self.machines.get(error.machine()? as usize)?.line);
        let ticks = match (error.kind(), self.clock.ticks_per_unit) {
            (ErrorKind::InvalidProblem | ErrorKind::TooLarge, ticks @ 2..) => {
                format!(" (at {ticks} ticks a unit)")
            }
            _ => String::new(),
        };
        Fault::at(job.or_else(machine).unwrap_or(0), self.describe(error) + &ticks)
    }
}
