//! A problem as a person would write it: named, nested, and not yet validated.
//!
//! The fields are those of the JSON problem, with places in lists standing for names.
#![allow(missing_docs)]

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::Clock;
use super::prelude::*;
use crate::problem::{Kind, NO_MACHINE, Planned, Started, Time, Window};

#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    pub kind: Kind,
    pub machines: Vec<Machine>,
    pub jobs: Vec<Job>,
    /// With none, each job is its own family.
    pub families: Vec<String>,
    pub resources: Vec<Resource>,
    /// Machines, each with the time to some others.
    pub transport: Vec<(u32, Vec<(u32, Time)>)>,
    pub now: Time,
    /// After replanning: its time, which is `now` less what is frozen, and the setups that it has kept.
    pub replanned_at: Time,
    pub kept_setups: Vec<KeptSetupSpec>,
    pub periods: usize,
    pub lead: u32,
    pub clock: Clock,
    /// How the file was read, for the user to confirm.
    pub notes: Vec<String>,
    /// The guesses that could change the plan, each with the flag that settles it.
    pub warnings: Vec<String>,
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
    pub set_up_for: Option<u32>,
    /// Resources and units.
    pub setup_needs: Vec<(u32, i32)>,
    pub has_attached_setups: bool,
    pub buffer: Option<u32>,
    pub capacity: PerPeriod,
    pub idle_cost: PerPeriod,
}

/// What a machine is set up for, other than by its last started operation, and when that was done.
#[derive(Clone, Debug, PartialEq)]
pub struct KeptSetupSpec {
    pub machine: u32,
    pub family: String,
    pub span: [Time; 2],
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
    /// `[families][families]`; a changeover may be [`FORBIDDEN`](crate::FORBIDDEN).
    pub after: Vec<Vec<Time>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Resource {
    pub name: String,
    pub capacity: i32,
    /// Each with the units that are missing; with `None`, all.
    pub reduced: Vec<(WindowSpec, Option<i32>)>,
    pub pauses: bool,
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
    pub earliness_weight: Option<i32>,
    pub deadline: Option<Time>,
    /// The jobs that it follows.
    pub after: Vec<u32>,
    pub is_unordered: bool,
    pub needs: Needs,
    pub demand: Vec<i32>,
    pub operations: Vec<OperationSpec>,
}

/// Each with its resource.
pub type Needs = Vec<(u32, Need)>;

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
    /// Its machine and start in the plan in force.
    pub planned: Option<(u32, Time)>,
    pub holding: PerPeriod,
    pub ratio: Option<i32>,
    pub stock: i32,
    /// Most operations have none, and then take no room for them.
    pub extras: Option<Box<OperationExtras>>,
}

/// What a plant says of an operation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OperationExtras {
    pub name: Option<String>,
    /// If the operation lists `modes`: the needs that each states. Those keep their order in `on`.
    pub modes: Vec<Option<Needs>>,
    pub needs: Option<Needs>,
    pub family: Option<u32>,
    pub after: Vec<LinkSpec>,
    pub release: Time,
    pub deadline: Option<Time>,
    pub pinned_machine: Option<u32>,
    pub pinned_start: Option<Time>,
    pub started_mode: Option<u32>,
    /// After replanning: the setup of one that counts as started, but is still to come.
    pub fixed_setup: Option<[Time; 2]>,
}

/// A link from the operation `index` of `job`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LinkSpec {
    pub job: u32,
    pub index: u32,
    /// A place in [`RELATIONS`].
    pub relation: u32,
    pub min: Time,
    pub max: Option<Time>,
}

/// The names of [`Link::relation`](crate::Link::relation).
pub const RELATIONS: [&str; 3] = ["end-start", "start-start", "end-end"];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mode {
    /// It may be [`NO_MACHINE`](crate::NO_MACHINE).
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
            transport: Vec::new(),
            now: 0,
            replanned_at: 0,
            kept_setups: Vec::new(),
            periods: 0,
            lead: 0,
            clock: Clock::default(),
            notes: Vec::new(),
            warnings: Vec::new(),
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

    /// The rows and columns of the setups.
    pub(crate) fn family_names(&self) -> impl Iterator<Item = &String> {
        let jobs = self.jobs.iter().filter(|_| self.families.is_empty());
        self.families.iter().chain(jobs.map(|job| &job.name))
    }

    /// Those of all jobs.
    pub(super) fn operations(&self) -> impl Iterator<Item = &OperationSpec> {
        self.jobs.iter().flat_map(|job| &job.operations)
    }

    /// The links into an operation that the file states, those of its job's `after` too.
    pub(super) fn links_into(&self, job: usize, index: usize) -> impl Iterator<Item = LinkSpec> {
        let own = &self.jobs[job];
        let last = |job: u32| (self.jobs[job as usize].operations.len() as u32).saturating_sub(1);
        let of_job = own.after.iter().filter(move |_| index == 0);
        let of_job =
            of_job.map(move |&job| LinkSpec { job, index: last(job), ..LinkSpec::default() });
        own.operations[index].extras().after.iter().copied().chain(of_job)
    }

    /// The same with the implied link, if the operation has one.
    pub(super) fn all_links_into(
        &self,
        job: usize,
        index: usize,
    ) -> impl Iterator<Item = LinkSpec> {
        let implied = LinkSpec {
            job: job as u32,
            index: (index as u32).wrapping_sub(1),
            ..LinkSpec::default()
        };
        let is_replaced = self
            .links_into(job, index)
            .any(|it| (it.job, it.index) == (implied.job, implied.index));
        let has_implied = index > 0 && !self.jobs[job].is_unordered && !is_replaced;
        self.links_into(job, index).chain(has_implied.then_some(implied))
    }

    /// An operation as messages name it.
    pub fn operation_name(&self, job: u32, index: u32) -> String {
        let job = &self.jobs[job as usize];
        let name = job.operations.get(index as usize).and_then(|it| it.extras().name.as_ref());
        format!(
            "job {}, operation {index}{}",
            job.name,
            name.map_or(String::new(), |name| format!(" ({name})"))
        )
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
                if machine == NO_MACHINE {
                    return None;
                }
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

impl Job {
    /// The nearest of the needs of the mode at `place`, of the operation, and of the job.
    pub(super) fn needs_of(&self, index: usize, place: Option<usize>) -> &Needs {
        let extras = self.operations[index].extras();
        let own = place.and_then(|place| extras.modes.get(place)?.as_ref());
        own.or(extras.needs.as_ref()).unwrap_or(&self.needs)
    }

    pub(super) fn family_of(&self, index: usize) -> Option<u32> {
        self.operations[index].extras().family.or(self.family)
    }

    /// The earlier of the operation's and the job's.
    pub(super) fn deadline_of(&self, index: usize) -> Option<Time> {
        self.operations[index].extras().deadline.into_iter().chain(self.deadline).min()
    }
}

impl OperationExtras {
    pub(super) fn is_pinned(&self) -> bool {
        self.pinned_machine.is_some() || self.pinned_start.is_some()
    }
}

impl OperationSpec {
    /// `planned`, as the kernel has it.
    pub(super) fn planned_place(&self) -> Option<Planned> {
        self.planned.map(|(machine, start)| Planned { is_planned: 1, machine, start })
    }

    pub fn extras(&self) -> &OperationExtras {
        static NONE: LazyLock<OperationExtras> = LazyLock::new(OperationExtras::default);
        self.extras.as_deref().unwrap_or(&NONE)
    }

    pub fn extras_mut(&mut self) -> &mut OperationExtras {
        self.extras.get_or_insert_default()
    }

    /// Whether it has `modes` in place of `on`.
    pub(super) fn lists_modes(&self) -> bool {
        self.extras.as_ref().is_some_and(|extras| !extras.modes.is_empty())
    }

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
