//! A valid problem that owns its names and the kernel's arrays.

use std::collections::HashMap;

use super::fault::{allow, entries, quoted};
use super::prelude::*;
use super::spec::{Job, Machine, Need, PerPeriod, Spec};
use super::{Fault, spec};
use crate::limits::*;
use crate::{
    Error, ErrorKind, Kind, NO_DUE, NO_SETUP, Options, Problem, Solver, Started, Subject, Time,
    UNUSED, Window,
};

/// A [`Spec`] that has passed validation, and lends a [`Problem`].
#[derive(Clone, Debug)]
pub struct Model {
    spec: Spec,
    arrays: Arrays,
}

impl std::ops::Deref for Model {
    type Target = Spec;

    fn deref(&self) -> &Spec {
        &self.spec
    }
}

/// Declares the arrays of a [`Problem`], owned, and the function that lends them.
macro_rules! arrays {
    ($($field:ident: $item:ty,)*) => {
        #[derive(Clone, Debug, Default)]
        struct Arrays {
            families: usize,
            setup_tables: usize,
            $($field: Vec<$item>,)*
        }

        impl Arrays {
            fn lend<'a>(&'a self, problem: &mut Problem<'a>) {
                (problem.families, problem.setup_tables) = (self.families, self.setup_tables);
                $(problem.$field = &self.$field;)*
            }
        }
    };
}

arrays! {
    times: Time, first_operation: u32, first_mode: u32, mode_machine: u32,
    release: Time, due: Time, weight: i32, started: Started,
    family: u32, setup_table: u32, setup_first: Time, setup_after: Time,
    ready: Time, down: Window, breaks: Window,
    resource_capacity: i32, job_needs: i32, mode_needs: i32,
    capacity: Time, idle_cost: i32, demand: i32, holding: i32, ratio: i32, stock: i32,
    mode_cost: i32,
}

impl Model {
    /// Validates `spec`, whose machine, family and resource numbers must be in range.
    pub fn new(mut spec: Spec) -> Result<Self, Fault> {
        allow("jobs", &[spec.jobs.len()], MAX_JOBS)?;
        allow("machines", &[spec.machines.len()], MAX_MACHINES)?;
        allow("operations", &[operations(&spec).count()], MAX_OPERATIONS)?;
        allow("resources", &[spec.resources.len()], MAX_RESOURCES)?;
        allow("periods", &[spec.periods], MAX_PERIODS)?;
        // A JSON object has no order, so the search must not depend on one.
        for operation in spec.jobs.iter_mut().flat_map(|job| &mut job.operations) {
            operation.on.sort_by_key(|mode| mode.machine);
        }
        let mut arrays = Arrays::default();
        spec.jobs.iter().try_for_each(|job| check_route(&spec, job))?;
        match spec.kind {
            Kind::JobShop | Kind::LotSizing => arrays.list_routes(&spec),
            _ => arrays.tabulate_times(&spec)?,
        }
        arrays.add_moments(&spec);
        arrays.add_setups(&spec)?;
        arrays.add_needs(&spec)?;
        if spec.kind == Kind::LotSizing {
            check_periods(&spec)?;
            arrays.add_lots(&spec);
        }
        let model = Self { spec, arrays };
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
    pub fn into_spec(self) -> Spec {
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

impl Job {
    fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, format!("job {} {cause}", quoted(&self.name)))
    }
}

impl Machine {
    fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, format!("machine {} {cause}", quoted(&self.name)))
    }
}

/// Refuses what a `jobs × machines` table could not even express.
fn check_route(spec: &Spec, job: &Job) -> Result<(), Fault> {
    let name = |machine: u32| quoted(&spec.machines[machine as usize].name);
    let (kind, count) = (spec.kind.name(), job.operations.len());
    if spec.kind == Kind::Parallel && count != 1 {
        return Err(job.fault(format!("has {count} operations; a parallel shop's jobs have one")));
    }
    let mut before = None;
    for (index, operation) in job.operations.iter().enumerate() {
        if let Some(mode) = operation.on.iter().find(|mode| mode.time < 0) {
            let (time, machine) = (spec.clock.show(mode.time.into()), name(mode.machine));
            return Err(job.fault(format!("takes {time} on {machine}; the least is 0")));
        }
        let cause = match (&operation.on[..], before) {
            ([], _) => format!("has no machine for operation {index}"),
            _ if !spec.kind.is_sequence() => continue,
            ([mode], Some(before)) if mode.machine <= before => format!(
                "visits {} after {}; kind {kind} follows the listed order of the machines, \
                 and job-shop takes any route",
                name(mode.machine),
                name(before),
            ),
            ([mode], _) => {
                before = Some(mode.machine);
                continue;
            }
            _ => format!("has a choice of machines for operation {index}; job-shop allows that"),
        };
        return Err(job.fault(cause));
    }
    Ok(())
}

/// Refuses a lot-sizing problem's lists before one number of them is spread over all periods.
fn check_periods(spec: &Spec) -> Result<(), Fault> {
    let periods = spec.periods;
    entries("holding costs", &[operations(spec).count(), periods])?;
    entries("capacities", &[spec.machines.len(), periods])?;
    let fits = |key: &str, given: &[i32], short: &[usize]| match given.len() {
        count if count == periods || short.contains(&count) => Ok(()),
        0 => Err(format!("needs a \"{key}\"")),
        count => Err(format!("has {count} numbers in \"{key}\", but there are {periods} periods")),
    };
    for machine in &spec.machines {
        fits("capacity", &machine.capacity, &[1])
            .and_then(|()| fits("idle_cost", &machine.idle_cost, &[0, 1]))
            .map_err(|cause| machine.fault(cause))?;
    }
    for job in &spec.jobs {
        let mut holding = job.operations.iter().map(|operation| &operation.holding);
        fits("demand", &job.demand, &[])
            .and_then(|()| holding.try_for_each(|given| fits("holding", given, &[0, 1])))
            .map_err(|cause| job.fault(cause))?;
    }
    Ok(())
}

/// `values`, or nothing if all are the default. The kernel picks its fast paths by that.
fn unless_all<T: PartialEq>(default: T, values: impl IntoIterator<Item = T>) -> Vec<T> {
    let values: Vec<T> = values.into_iter().collect();
    if values.iter().all(|value| *value == default) { Vec::new() } else { values }
}

fn operations(spec: &Spec) -> impl Iterator<Item = &spec::Operation> {
    spec.jobs.iter().flat_map(|job| &job.operations)
}

fn offsets(counts: impl Iterator<Item = usize>) -> Vec<u32> {
    let mut total = 0;
    let end = |count| {
        total += count as u32;
        total
    };
    std::iter::once(0).chain(counts.map(end)).collect()
}

impl Arrays {
    fn list_routes(&mut self, spec: &Spec) {
        let modes = || operations(spec).flat_map(|operation| &operation.on);
        self.first_operation = offsets(spec.jobs.iter().map(|job| job.operations.len()));
        if operations(spec).any(|operation| operation.on.len() != 1) {
            self.first_mode = offsets(operations(spec).map(|operation| operation.on.len()));
        }
        (self.mode_machine, self.times) = modes().map(|mode| (mode.machine, mode.time)).unzip();
        self.mode_cost = unless_all(0, modes().map(|mode| mode.cost));
    }

    fn tabulate_times(&mut self, spec: &Spec) -> Result<(), Fault> {
        let machines = spec.machines.len();
        self.times = vec![UNUSED; entries("times", &[spec.jobs.len(), machines])?];
        for (number, job) in spec.jobs.iter().enumerate() {
            for mode in job.operations.iter().flat_map(|operation| &operation.on) {
                let time = &mut self.times[number * machines + mode.machine as usize];
                if std::mem::replace(time, mode.time) != UNUSED {
                    let name = quoted(&spec.machines[mode.machine as usize].name);
                    return Err(job.fault(format!("lists {name} twice")));
                }
            }
        }
        Ok(())
    }

    fn add_moments(&mut self, spec: &Spec) {
        let jobs = || spec.jobs.iter();
        self.release = unless_all(0, jobs().map(|job| job.release));
        self.due = unless_all(NO_DUE, jobs().map(|job| job.due.unwrap_or(NO_DUE)));
        self.weight = unless_all(1, jobs().map(|job| job.weight.unwrap_or(1)));
        self.ready = unless_all(0, spec.machines.iter().map(|machine| machine.ready));
        for (machine, own) in (0..).zip(&spec.machines) {
            self.down.extend(own.down.iter().map(|window| window.on(machine)));
            self.breaks.extend(own.breaks.iter().map(|window| window.on(machine)));
        }
        if operations(spec).all(|operation| operation.started.is_none()) {
            return;
        }
        if !spec.kind.is_sequence() {
            self.started = operations(spec).map(|step| step.started.unwrap_or_default()).collect();
            return;
        }
        self.started = vec![Started::default(); self.times.len()];
        for (row, job) in self.started.chunks_mut(spec.machines.len()).zip(&spec.jobs) {
            for operation in &job.operations {
                row[operation.on[0].machine as usize] = operation.started.unwrap_or_default();
            }
        }
    }

    fn add_setups(&mut self, spec: &Spec) -> Result<(), Fault> {
        if spec.machines.iter().all(|machine| machine.setup.is_none()) {
            return Ok(());
        }
        self.families = spec.families.len();
        for job in spec.jobs.iter().filter(|_| !spec.families.is_empty()) {
            self.family.push(job.family.ok_or_else(|| job.fault("needs a family for its setups"))?);
        }
        let (count, each) = match self.families {
            0 => (spec.jobs.len(), "job"),
            count => (count, "family"),
        };
        // Machines with equal setups share one table, which then stays in the cache.
        let mut tables = HashMap::new();
        for machine in &spec.machines {
            let Some(setup) = &machine.setup else {
                self.setup_table.push(NO_SETUP);
                continue;
            };
            let first = Some(&setup.first).filter(|first| !first.is_empty());
            let rows = || setup.after.iter().chain(first);
            let mut lengths = rows().map(Vec::len).chain([setup.after.len()]);
            if let Some(length) = lengths.find(|&length| length != count) {
                let cause = format!("has a setup list of {length}; it needs {count}, one a {each}");
                return Err(machine.fault(cause));
            }
            if let Some(time) = rows().flatten().find(|&&time| time < 0) {
                return Err(machine.fault(format!("has a setup of {time}; the least is 0")));
            }
            let next = tables.len() as u32;
            self.setup_table.push(*tables.entry(setup).or_insert_with(|| {
                self.setup_first.extend((0..count).map(|at| first.map_or(0, |first| first[at])));
                setup.after.iter().for_each(|row| self.setup_after.extend(row));
                next
            }));
        }
        self.setup_tables = tables.len();
        self.setup_first = unless_all(0, std::mem::take(&mut self.setup_first));
        Ok(())
    }

    fn add_needs(&mut self, spec: &Spec) -> Result<(), Fault> {
        self.resource_capacity = spec.resources.iter().map(|resource| resource.capacity).collect();
        let mut needs = spec.jobs.iter().flat_map(|job| &job.needs);
        let (table, rows) = if needs.any(|(_, need)| matches!(need, Need::ByMachine(_))) {
            (&mut self.mode_needs, spec.machines.len())
        } else {
            (&mut self.job_needs, 1)
        };
        let resources = spec.resources.len();
        table.resize(entries("needs", &[spec.jobs.len(), rows, resources])?, 0);
        for (number, job) in spec.jobs.iter().enumerate() {
            for (resource, need) in &job.needs {
                let mut set = |row: usize, units| {
                    table[(number * rows + row) * resources + *resource as usize] = units;
                };
                match need {
                    Need::Fixed(units) => (0..rows).for_each(|row| set(row, *units)),
                    Need::ByMachine(list) => list.iter().for_each(|it| set(it.0 as usize, it.1)),
                }
            }
        }
        Ok(())
    }

    fn add_lots(&mut self, spec: &Spec) {
        let spread = |table: &mut Vec<i32>, given: &PerPeriod| match given[..] {
            [] | [_] => {
                table.extend(std::iter::repeat_n(given.first().unwrap_or(&0), spec.periods))
            }
            _ => table.extend(given),
        };
        for machine in &spec.machines {
            spread(&mut self.capacity, &machine.capacity);
            spread(&mut self.idle_cost, &machine.idle_cost);
        }
        spec.jobs.iter().for_each(|job| self.demand.extend(&job.demand));
        operations(spec).for_each(|operation| spread(&mut self.holding, &operation.holding));
        self.ratio = unless_all(1, operations(spec).map(|step| step.ratio.unwrap_or(1)));
        self.stock = unless_all(0, operations(spec).map(|step| step.stock));
    }
}
