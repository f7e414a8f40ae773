//! A problem as a person would write it: named, nested, and not yet validated.
//!
//! The fields are those of the JSON problem, with places in lists standing for names.
#![expect(missing_docs)]

use std::collections::BTreeSet;

use super::Clock;
use super::prelude::*;
use crate::problem::{Kind, Started, Time, Window};

#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    pub kind: Kind,
    pub machines: Vec<Machine>,
    pub jobs: Vec<Job>,
    /// With none, each job is its own family.
    pub families: Vec<String>,
    pub resources: Vec<Resource>,
    pub now: Time,
    pub periods: usize,
    pub lead: u32,
    pub clock: Clock,
    /// How the file was read, for the user to confirm.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Machine {
    pub name: String,
    /// Where the file defines it; 0 if unknown.
    pub line: usize,
    pub ready: Time,
    pub down: Vec<WindowSpec>,
    pub breaks: Vec<WindowSpec>,
    pub setup: Option<Setup>,
    pub capacity: PerPeriod,
    pub idle_cost: PerPeriod,
}

/// One number for each period, one for all of them, or none for the default.
pub type PerPeriod = Vec<i32>;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WindowSpec {
    pub from: Time,
    pub to: Time,
    /// 0: it happens once.
    pub every: Time,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Setup {
    /// `[families]`, or empty for zeros.
    pub first: Vec<Time>,
    /// `[families][families]`
    pub after: Vec<Vec<Time>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Resource {
    pub name: String,
    pub capacity: i32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Job {
    pub name: String,
    /// Where the file defines it; 0 if unknown.
    pub line: usize,
    pub family: Option<u32>,
    pub release: Time,
    pub due: Option<Time>,
    pub weight: Option<i32>,
    /// Each with its resource.
    pub needs: Vec<(u32, Need)>,
    pub demand: Vec<i32>,
    pub operations: Vec<OperationSpec>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Need {
    Fixed(i32),
    /// Machines and units; none on the other machines.
    ByMachine(Vec<(u32, i32)>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct OperationSpec {
    pub on: Vec<Mode>,
    pub started: Option<Started>,
    pub holding: PerPeriod,
    pub ratio: Option<i32>,
    pub stock: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mode {
    pub machine: u32,
    pub time: Time,
    pub cost: i32,
}

impl Spec {
    /// A problem with the machines M1…Mm, and no job yet.
    pub(super) fn new(kind: Kind, machines: usize) -> Self {
        let machine = |number| Machine { name: format!("M{number}"), ..Machine::default() };
        Self {
            kind,
            machines: (1..=machines).map(machine).collect(),
            jobs: Vec::new(),
            families: Vec::new(),
            resources: Vec::new(),
            now: 0,
            periods: 0,
            lead: 0,
            clock: Clock::default(),
            notes: Vec::new(),
        }
    }

    /// Adds the next of J1…Jn.
    pub(super) fn add_job(
        &mut self,
        operations: impl IntoIterator<Item = OperationSpec>,
    ) -> &mut Job {
        let name = format!("J{}", self.jobs.len() + 1);
        let operations = operations.into_iter().collect();
        self.jobs.push_mut(Job { name, operations, ..Job::default() })
    }

    /// Those of all jobs.
    pub(super) fn operations(&self) -> impl Iterator<Item = &OperationSpec> {
        self.jobs.iter().flat_map(|job| &job.operations)
    }

    /// Sets the kind of a file that gives routes and names no kind: `stated`, else a flow shop if
    /// all jobs share one route, else a job shop.
    pub(super) fn settle_kind(&mut self, stated: Option<Kind>) {
        fn route(job: &Job) -> impl Iterator<Item = Option<u32>> {
            job.operations.iter().map(|step| (step.on.len() == 1).then(|| step.on[0].machine))
        }
        let order = self.flow_order();
        let is_shared = || self.jobs.iter().all(|job| route(job).eq(route(&self.jobs[0])));
        let is_flow = order.is_some() && is_shared();
        self.kind = stated.unwrap_or(if is_flow { Kind::FlowShop } else { Kind::JobShop });
        let Some(order) = order.filter(|_| self.kind.is_sequence()) else { return };
        let mut places = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, &machine)| places[machine] = place);
        let take = |&machine: &usize| std::mem::take(&mut self.machines[machine]);
        self.machines = order.iter().map(take).collect();
        for operation in self.jobs.iter_mut().flat_map(|job| &mut job.operations) {
            operation.on[0].machine = places[operation.on[0].machine as usize];
        }
    }

    /// An order of the machines that every job follows, as near to the listed one as may be.
    fn flow_order(&self) -> Option<Vec<usize>> {
        let count = self.machines.len();
        let (mut later, mut waits) = (vec![Vec::new(); count], vec![0; count]);
        for job in &self.jobs {
            let mut before = None::<usize>;
            for operation in &job.operations {
                let [Mode { machine, .. }] = operation.on[..] else { return None };
                if let Some(before) = before.replace(machine as usize) {
                    later[before].push(machine as usize);
                    waits[machine as usize] += 1;
                }
            }
        }
        let mut free: BTreeSet<_> = (0..count).filter(|&machine| waits[machine] == 0).collect();
        let mut order = Vec::new();
        while let Some(machine) = free.pop_first() {
            order.push(machine);
            for &next in &later[machine] {
                waits[next] -= 1;
                free.extend((waits[next] == 0).then_some(next));
            }
        }
        (order.len() == count).then_some(order)
    }
}

impl WindowSpec {
    /// As the kernel takes it.
    pub(super) fn on(self, machine: u32) -> Window {
        let Self { from, to, every } = self;
        Window { machine, from, to, every }
    }
}

impl OperationSpec {
    /// An operation that each of these machines can do, in the time beside it.
    pub(super) fn on(modes: impl IntoIterator<Item = (usize, Time)>) -> Self {
        let mode = |(machine, time)| Mode { machine: machine as u32, time, cost: 0 };
        Self { on: modes.into_iter().map(mode).collect(), ..Self::default() }
    }
}

impl Need {
    /// The units needed on `machine`.
    pub(super) fn on(&self, machine: u32) -> i32 {
        match self {
            Self::Fixed(units) => *units,
            Self::ByMachine(list) => list.iter().find(|need| need.0 == machine).map_or(0, |n| n.1),
        }
    }
}
