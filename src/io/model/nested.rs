//! From the kernel's flat arrays back to a nested problem.

use std::collections::{BTreeMap, HashSet};

use crate::io::fault::quoted;
use crate::io::prelude::*;
use crate::io::spec::{
    Job, LinkSpec, Machine, Mode, Need, Needs, OperationExtras, OperationSpec, Resource, Setup,
    Spec, WindowSpec,
};
use crate::io::{Clock, Fault};
use crate::problem::{
    JobId, Kind, MachineId, ModeId, NO_DUE, OperationId, Problem, UNSPECIFIED, UNUSED, Window,
};

/// What people call the things in a problem, and what its ticks mean. Begin with [`Labels::default`].
///
/// A list that is empty gives numbered names, such as J1 and M1. No two names of a list may be equal, but
/// those of operations.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Labels<'a> {
    /// `[jobs]`
    pub jobs: &'a [&'a str],
    /// `[machines]`
    pub machines: &'a [&'a str],
    /// `[families]`
    pub families: &'a [&'a str],
    /// `[resources]`
    pub resources: &'a [&'a str],
    /// `[operations]`. An empty name is none.
    pub operations: &'a [&'a str],
    /// The unit in which times are shown: "seconds", "minutes", "hours" or "days".
    pub unit: Option<&'a str>,
    /// The ticks in one unit. 0: one.
    pub ticks_per_unit: u32,
    /// Tick 0 on the wall clock, such as "2027-03-04T06:00". It needs a unit.
    pub start: Option<&'a str>,
    /// The wall clock's time zone, such as "Europe/Berlin". Without one it has no summer time.
    pub zone: Option<&'a str>,
}

impl Spec {
    /// A valid problem, under its `labels`.
    pub fn labelled(problem: &Problem, labels: &Labels) -> Result<Self, Fault> {
        let names = |list: &str, given: &[&str], count: usize, letter: char| {
            let mut seen = HashSet::new();
            match given.iter().find(|&name| list != "operations" && !seen.insert(name)) {
                _ if given.is_empty() => {
                    Ok((1..=count).map(|number| format!("{letter}{number}")).collect())
                }
                _ if given.len() != count => {
                    Err(format!("{list}: there are {} names for {count}", given.len()))
                }
                Some(name) => Err(format!("{list}: {} is listed twice", quoted(name))),
                None => Ok(given.iter().map(|&name| name.to_owned()).collect::<Vec<_>>()),
            }
            .map_err(Fault::new)
        };
        let mut spec = Self::named(
            problem,
            names("jobs", labels.jobs, problem.jobs, 'J')?,
            names("machines", labels.machines, problem.machines, 'M')?,
            names("families", labels.families, problem.families, 'F')?,
            names("resources", labels.resources, problem.resource_capacity.len(), 'R')?,
        );
        spec.clock = Clock::stated(
            labels.ticks_per_unit.max(1).into(),
            labels.unit,
            [labels.start, labels.zone],
        )?;
        let count = if labels.operations.is_empty() { 0 } else { problem.operation_count() };
        let operations = names("operations", labels.operations, count, 'O')?;
        for (job, own) in problem.job_ids().zip(&mut spec.jobs) {
            for (operation, own) in problem.route_of(job).zip(&mut own.operations) {
                if let Some(name) =
                    operations.get(operation.index()).filter(|name| !name.is_empty())
                {
                    own.extras_mut().name = Some(name.clone());
                }
            }
        }
        Ok(spec)
    }

    /// A valid problem with these jobs and machines, under these names. Replanning may have changed its rules.
    pub fn renewed(&self, problem: &Problem) -> Result<Self, Fault> {
        let lengths = problem.job_ids().map(|job| problem.route_of(job).count());
        let counts = [problem.machines, problem.resource_capacity.len(), problem.families];
        let families = if problem.families == 0 { 0 } else { self.families.len() };
        if problem.kind != self.kind
            || !lengths.eq(self.jobs.iter().map(|job| job.operations.len()))
            || counts != [self.machines.len(), self.resources.len(), families]
        {
            return Err(Fault::new("the solver has another problem than the document"));
        }
        let mut spec = Self::named(
            problem,
            self.jobs.iter().map(|it| it.name.clone()).collect(),
            self.machines.iter().map(|it| it.name.clone()).collect(),
            self.families.clone(),
            self.resources.iter().map(|it| it.name.clone()).collect(),
        );
        spec.clock = self.clock.clone();
        for (job, old) in spec.jobs.iter_mut().zip(&self.jobs) {
            job.family = job.family.or(old.family);
            for (operation, old) in
                job.operations.iter_mut().zip(&old.operations).filter(|it| it.1.extras.is_some())
            {
                let count = if old.lists_modes() { operation.on.len() } else { 0 };
                let extras = operation.extras_mut();
                (extras.name, extras.family) =
                    (old.extras().name.clone(), extras.family.or(old.extras().family));
                extras.modes.resize(count.max(extras.modes.len()), None);
            }
        }
        Ok(spec)
    }

    fn named(
        problem: &Problem,
        jobs: Vec<String>,
        machines: Vec<String>,
        families: Vec<String>,
        resources: Vec<String>,
    ) -> Self {
        let (plant, mut spec) = (problem.plant(), Self::new(problem.kind, 0));
        (spec.now, spec.periods, spec.lead, spec.families) =
            (problem.now, problem.periods, problem.lead, families);
        spec.machines = problem
            .machine_ids()
            .zip(machines)
            .map(|(id, name)| machine(problem, id, name))
            .collect();
        let window = |&Window { from, to, every, .. }| WindowSpec { from, to, every };
        problem.down.iter().for_each(|it| spec.machines[it.machine as usize].down.push(window(it)));
        problem
            .breaks
            .iter()
            .for_each(|it| spec.machines[it.machine as usize].breaks.push(window(it)));
        let resource = |(at, name)| Resource {
            name,
            capacity: problem.resource_capacity[at],
            pauses: problem.pauses(at),
            reduced: Vec::new(),
        };
        spec.resources = resources.into_iter().enumerate().map(resource).collect();
        for it in plant.reduced {
            let window = WindowSpec { from: it.from, to: it.to, every: it.every };
            spec.resources[it.resource as usize].reduced.push((window, Some(it.by)));
        }
        let rows = (0..).zip(plant.transport.chunks(problem.machines.max(1)));
        spec.transport = rows
            .map(|(from, times)| (from, positive(times)))
            .filter(|row| !row.1.is_empty())
            .collect();
        spec.jobs = problem.job_ids().zip(jobs).map(|(id, name)| job(problem, id, name)).collect();
        for link in plant.links {
            let [(job, index), to] =
                [link.from, link.to].map(|it| problem.place_of(OperationId(it)));
            let (relation, min, max) =
                (link.relation, link.min, Some(link.max).filter(|_| link.has_max != 0));
            let link = LinkSpec { job: job as u32, index: index as u32, relation, min, max };
            spec.jobs[to.0].operations[to.1].extras_mut().after.push(link);
        }
        spec
    }
}

/// The numbers above 0, each with its place.
fn positive(numbers: &[i32]) -> Vec<(u32, i32)> {
    (0..).zip(numbers.iter().copied()).filter(|&(_, number)| number > 0).collect()
}

/// Empty if the table is.
fn row(table: &[i32], number: usize, length: usize) -> &[i32] {
    table.get(number * length..(number + 1) * length).unwrap_or_default()
}

fn unless<T: Copy + PartialEq>(default: T, values: &[T], at: usize) -> Option<T> {
    values.get(at).copied().filter(|&value| value != default)
}

fn fixed(units: &[i32]) -> Needs {
    positive(units).into_iter().map(|(resource, units)| (resource, Need::Fixed(units))).collect()
}

fn machine(problem: &Problem, id: MachineId, name: String) -> Machine {
    let (at, families) = (id.index(), problem.family_count());
    let setup = problem.setup_table(id).map(|table| Setup {
        first: row(problem.setup_first, table, families).to_vec(),
        after: (0..families)
            .map(|from| row(problem.setup_after, table * families + from, families).to_vec())
            .collect(),
    });
    let has_setups = setup.is_some();
    Machine {
        name,
        ready: unless(0, problem.ready, at).unwrap_or(0),
        setup,
        set_up_for: problem.set_up_for(id).filter(|_| has_setups).map(|family| family as u32),
        setup_needs: positive(if has_setups { problem.setup_needs(id) } else { &[] }),
        has_attached_setups: has_setups && problem.has_attached_setups(at as u32),
        buffer: unless(UNSPECIFIED, problem.plant().buffer, at),
        capacity: row(problem.capacity, at, problem.periods).to_vec(),
        idle_cost: row(problem.idle_cost, at, problem.periods).to_vec(),
        ..Machine::default()
    }
}

fn job(problem: &Problem, id: JobId, name: String) -> Job {
    let (at, plant, resources) = (id.index(), problem.plant(), problem.resource_capacity.len());
    let mut needs = fixed(row(problem.job_needs, at, resources));
    if problem.kind == Kind::Parallel && !problem.mode_needs.is_empty() {
        let mut by_machine = BTreeMap::<_, Vec<_>>::new();
        for mode in problem.route_of(id).flat_map(|it| problem.usable_modes_of(it)) {
            for (resource, units) in positive(problem.needs_of(id, mode)) {
                by_machine.entry(resource).or_default().push((problem.machine_number(mode), units));
            }
        }
        needs = by_machine
            .into_iter()
            .map(|(resource, units)| (resource, Need::ByMachine(units)))
            .collect();
    }
    Job {
        name,
        family: problem.family.get(at).copied(),
        release: problem.release(id),
        due: unless(NO_DUE, problem.due, at),
        weight: unless(1, problem.weight, at),
        earliness_weight: unless(1, plant.earliness_weight, at),
        deadline: unless(NO_DUE, plant.deadline, at),
        is_unordered: !problem.is_ordered(id),
        needs,
        demand: row(problem.demand, at, problem.periods).to_vec(),
        operations: problem.route_of(id).map(|it| operation(problem, id, it)).collect(),
        ..Job::default()
    }
}

fn operation(problem: &Problem, job: JobId, id: OperationId) -> OperationSpec {
    let (at, plant, planned) = (id.index(), problem.plant(), problem.planned(id));
    let modes = || problem.modes_of(id).filter(|&mode| problem.times[mode] != UNUSED);
    let mode = |it| Mode {
        machine: problem.machine_number(it),
        time: problem.times[it],
        cost: problem.mode_cost(it) as i32,
    };
    let on: Vec<_> = modes().map(mode).collect();
    let mut extras = OperationExtras {
        family: plant.operation_family.get(at).copied(),
        release: problem.operation_release(id),
        deadline: unless(NO_DUE, plant.operation_deadline, at),
        pinned_machine: problem.pinned_machine(id),
        pinned_start: problem.pinned_start(id),
        ..OperationExtras::default()
    };
    if problem.kind == Kind::JobShop {
        let needs = |mode: ModeId| {
            Some(fixed(row(problem.mode_needs, mode.index(), problem.resource_capacity.len())))
        };
        let needs: Vec<_> = modes().map(|mode| needs(mode).filter(|it| !it.is_empty())).collect();
        // `on` has neither costs nor an order, and each of its modes has a machine of its own.
        let is_plain = needs.iter().all(|it| *it == needs[0])
            && on.is_sorted_by(|a, b| a.machine < b.machine)
            && on.iter().all(|mode| mode.cost == 0 && (mode.machine as usize) < problem.machines);
        let is_elsewhere =
            problem.started(id).is_some_and(|it| on.iter().all(|mode| mode.machine != it.machine));
        if is_plain || is_elsewhere {
            extras.needs = needs[0].clone();
        } else {
            extras.modes = needs;
            extras.started_mode = unless(UNSPECIFIED, plant.started_mode, at)
                .filter(|_| problem.started(id).is_some());
        }
    }
    extras.family = extras
        .family
        .filter(|&family| family as usize != problem.family(job) || problem.family.is_empty());
    OperationSpec {
        on,
        started: problem.started(id).copied(),
        planned: (planned.is_planned != 0).then_some((planned.machine, planned.start)),
        holding: row(problem.holding, at, problem.periods).to_vec(),
        ratio: unless(1, problem.ratio, at),
        stock: unless(0, problem.stock, at).unwrap_or(0),
        extras: (extras != OperationExtras::default()).then(|| Box::new(extras)),
    }
}
