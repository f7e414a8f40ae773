//! From a nested problem to the kernel's flat arrays.
//!
//! A checkpoint knows its problem by a digest of these, so their layout for a file never changes.

use std::collections::HashMap;

use super::columns::{by_operation, unless_all};
use crate::io::Fault;
use crate::io::fault::{entries, quoted};
use crate::io::prelude::*;
use crate::io::spec::{Job, Need, Needs, OperationSpec, PerPeriod, Spec};
use crate::problem::{
    Kind, NO_DUE, NO_MACHINE, NO_SETUP, Problem, Started, Time, UNSPECIFIED, UNUSED, Window,
};

/// Declares the arrays of a [`Problem`], owned, and the function that lends them.
macro_rules! arrays {
    ($($field:ident: $item:ty,)*) => {
        #[derive(Clone, Debug, Default)]
        pub(super) struct ModelArrays {
            families: usize,
            setup_tables: usize,
            $($field: Vec<$item>,)*
        }

        impl ModelArrays {
            pub fn lend<'a>(&'a self, problem: &mut Problem<'a>) {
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
    ready: Time, set_up_for: u32, down: Window, breaks: Window,
    resource_capacity: i32, job_needs: i32, mode_needs: i32,
    capacity: Time, idle_cost: i32, demand: i32, holding: i32, ratio: i32, stock: i32,
    mode_cost: i32,
}

/// Refuses what a `jobs × machines` table could not even express.
fn check_route(spec: &Spec, job: &Job) -> Result<(), Fault> {
    let name = |machine: u32| {
        spec.machines.get(machine as usize).map_or("no machine".to_owned(), |it| quoted(&it.name))
    };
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
        let twice = operation.on.windows(2).find(|two| two[0].machine == two[1].machine);
        let is_listed =
            |started: Started| operation.on.iter().any(|mode| mode.machine == started.machine);
        let cause = match (&operation.on[..], before) {
            ([], _) => format!("has no machine for operation {index}"),
            _ if operation.lists_modes() => match operation.started.filter(|&it| !is_listed(it)) {
                _ if spec.kind != Kind::JobShop => {
                    format!("has \"modes\", which kind {kind} lacks; use the kind job-shop")
                }
                Some(started) => format!(
                    "began operation {index} on {}, which none of its modes has",
                    name(started.machine)
                ),
                None => continue,
            },
            _ if let Some(two) = twice => format!("lists {} twice", name(two[0].machine)),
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
    entries("holding costs", &[spec.operations().count(), periods])?;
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

fn offsets(counts: impl Iterator<Item = usize>) -> Vec<u32> {
    let mut total = 0;
    let end = |count| {
        total += count as u32;
        total
    };
    std::iter::once(0).chain(counts.map(end)).collect()
}

impl ModelArrays {
    /// Refuses only what the arrays could not express; the kernel judges the rest.
    pub fn of(spec: &Spec) -> Result<Self, Fault> {
        let mut arrays = Self::default();
        spec.jobs.iter().try_for_each(|job| check_route(spec, job))?;
        match spec.kind {
            Kind::JobShop | Kind::LotSizing => arrays.list_routes(spec),
            _ => arrays.tabulate_times(spec)?,
        }
        arrays.add_moments(spec);
        arrays.add_setups(spec)?;
        arrays.add_needs(spec)?;
        if spec.kind == Kind::LotSizing {
            check_periods(spec)?;
            arrays.add_lots(spec);
        }
        Ok(arrays)
    }

    fn list_routes(&mut self, spec: &Spec) {
        let modes = || spec.operations().flat_map(|operation| &operation.on);
        self.first_operation = offsets(spec.jobs.iter().map(|job| job.operations.len()));
        if spec.operations().any(|operation| operation.on.len() != 1) {
            self.first_mode = offsets(spec.operations().map(|operation| operation.on.len()));
        }
        (self.mode_machine, self.times) = modes().map(|mode| (mode.machine, mode.time)).unzip();
        self.mode_cost = unless_all(0, modes().map(|mode| mode.cost));
    }

    fn tabulate_times(&mut self, spec: &Spec) -> Result<(), Fault> {
        let machines = spec.machines.len();
        self.times = vec![UNUSED; entries("times", &[spec.jobs.len(), machines])?];
        for (number, job) in spec.jobs.iter().enumerate() {
            for mode in job.operations.iter().flat_map(|operation| &operation.on) {
                self.times[number * machines + mode.machine as usize] = mode.time;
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
        self.started =
            by_operation(spec, Started::default(), |job, index| job.operations[index].started);
    }

    fn add_setups(&mut self, spec: &Spec) -> Result<(), Fault> {
        if spec.machines.iter().all(|machine| machine.setup.is_none()) {
            return Ok(());
        }
        self.families = spec.families.len();
        for job in spec.jobs.iter().filter(|_| !spec.families.is_empty()) {
            // An operation without a machine has no setup.
            let has_own = |it: &OperationSpec| {
                it.extras().family.is_some() || it.on.iter().all(|mode| mode.machine == NO_MACHINE)
            };
            let family = job.family.or(job.operations.iter().all(has_own).then_some(0));
            self.family.push(family.ok_or_else(|| job.fault("needs a family for its setups"))?);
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
        self.set_up_for = unless_all(
            UNSPECIFIED,
            spec.machines.iter().map(|it| it.set_up_for.unwrap_or(UNSPECIFIED)),
        );
        self.setup_first = unless_all(0, std::mem::take(&mut self.setup_first));
        Ok(())
    }

    fn add_needs(&mut self, spec: &Spec) -> Result<(), Fault> {
        self.resource_capacity = spec.resources.iter().map(|resource| resource.capacity).collect();
        let resources = spec.resources.len();
        let is_by_machine = spec
            .jobs
            .iter()
            .flat_map(|job| &job.needs)
            .any(|(_, need)| matches!(need, Need::ByMachine(_)));
        let is_own = |it: &OperationSpec| {
            it.extras().needs.is_some() || it.extras().modes.iter().any(Option::is_some)
        };
        let is_by_mode = is_by_machine || spec.operations().any(is_own);
        let (table, rows) = match is_by_mode {
            true => (&mut self.mode_needs, self.times.len()),
            false => (&mut self.job_needs, spec.jobs.len()),
        };
        table.resize(entries("needs", &[rows, resources])?, 0);
        let mut rows = table.chunks_mut(resources.max(1));
        let mut add_row = |needs: &Needs, machine: u32| {
            let Some(row) = rows.next() else { return };
            needs.iter().for_each(|(resource, need)| row[*resource as usize] = need.on(machine));
        };
        for job in spec.jobs.iter().filter(|_| resources > 0) {
            if !is_by_mode {
                add_row(&job.needs, NO_MACHINE);
            } else if spec.kind == Kind::Parallel {
                (0..spec.machines.len() as u32)
                    .for_each(|machine| add_row(job.needs_of(0, None), machine));
            } else {
                for (index, operation) in job.operations.iter().enumerate() {
                    operation.on.iter().enumerate().for_each(|(at, mode)| {
                        add_row(job.needs_of(index, Some(at)), mode.machine)
                    });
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
        spec.operations().for_each(|operation| spread(&mut self.holding, &operation.holding));
        self.ratio = unless_all(1, spec.operations().map(|step| step.ratio.unwrap_or(1)));
        self.stock = unless_all(0, spec.operations().map(|step| step.stock));
    }
}
