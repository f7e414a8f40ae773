//! A valid problem that owns its names and the kernel's arrays.

mod arrays;

use self::arrays::ModelArrays;
use super::fault::allow;
use super::prelude::*;
use super::{Fault, Spec};
use crate::error::{Error, ErrorKind, Subject};
use crate::options::Options;
use crate::problem::Problem;
use crate::problem::limits::{MAX_JOBS, MAX_MACHINES, MAX_OPERATIONS, MAX_PERIODS, MAX_RESOURCES};
use crate::solver::Solver;

/// A [`Spec`] that has passed validation, and lends a [`Problem`].
#[derive(Clone, Debug)]
pub struct Model {
    spec: Spec,
    arrays: ModelArrays,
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
        // A JSON object has no order, so the search must not depend on one.
        for operation in spec.jobs.iter_mut().flat_map(|job| &mut job.operations) {
            operation.on.sort_by_key(|mode| mode.machine);
        }
        let model = Self { arrays: ModelArrays::of(&spec)?, spec };
        model.problem().validate().map_err(|error| model.explain(&error))?;
        Ok(model)
    }

    /// The problem, for the kernel.
    pub fn problem(&self) -> Problem<'_> {
        let mut problem = Problem::new(self.kind, self.jobs.len(), self.machines.len(), &[]);
        (problem.now, problem.periods, problem.lead) = (self.now, self.periods, self.lead);
        self.arrays.lend(&mut problem);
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

    /// The description, to change it and validate it again.
    pub(super) fn into_spec(self) -> Spec {
        self.spec
    }

    /// The kernel's message, with this problem's names in it.
    pub fn describe(&self, error: &Error) -> String {
        let name = |subject, number: u32| match subject {
            Subject::Job => self.jobs.get(number as usize).map(|job| &*job.name),
            Subject::Machine => self.machines.get(number as usize).map(|machine| &*machine.name),
            Subject::Resource => self.resources.get(number as usize).map(|it| &*it.name),
        };
        let mut text = String::new();
        error.write_named(&mut text, &name).expect("a string takes any text");
        text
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
