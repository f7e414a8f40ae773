//! From a nested problem to the arrays of its plant rules, whose layout never changes either.

use super::columns::{by_operation, unless_all};
use crate::io::Fault;
use crate::io::fault::{allow, entries};
use crate::io::prelude::*;
use crate::io::spec::{Job, LinkSpec, OperationExtras, Spec};
use crate::problem::limits::{MAX_LINKS, MAX_WINDOWS};
use crate::problem::{Link, NO_DUE, Pin, Planned, PlantRules, Reduction, Time, UNSPECIFIED};

macro_rules! plant_arrays {
    ($($field:ident: $item:ty,)*) => {
        #[derive(Clone, Debug, Default)]
        pub(super) struct PlantArrays {
            $($field: Vec<$item>,)*
        }

        impl PlantArrays {
            pub fn lend(&self) -> PlantRules<'_> {
                PlantRules { $($field: &self.$field,)* }
            }
        }
    };
}

plant_arrays! {
    links: Link, unordered: u32, transport: Time,
    operation_family: u32, operation_release: Time, operation_deadline: Time, deadline: Time,
    pins: Pin, started_mode: u32, earliness_weight: i32,
    reduced: Reduction, resource_pauses: u32, setup_needs: i32, setup_attached: u32, buffer: u32,
    planned: Planned,
}

impl PlantArrays {
    /// The routes of `spec` must suit its kind.
    pub fn of(spec: &Spec) -> Result<Self, Fault> {
        let (jobs, machines) = (|| spec.jobs.iter(), || spec.machines.iter());
        fn extras(job: &Job, index: usize) -> &OperationExtras {
            job.operations[index].extras()
        }
        let has_families = machines().any(|it| it.setup.is_some())
            && spec.operations().any(|it| it.extras().family.is_some());
        let pin = |job: &Job, index| {
            let OperationExtras { pinned_machine: machine, pinned_start: start, .. } =
                *extras(job, index);
            let (has_machine, has_start) = (machine.is_some().into(), start.is_some().into());
            let pin = Pin {
                has_machine,
                machine: machine.unwrap_or(0),
                has_start,
                start: start.unwrap_or(0),
            };
            extras(job, index).is_pinned().then_some(pin)
        };
        Ok(Self {
            links: links(spec)?,
            unordered: unless_all(0, jobs().map(|job| job.is_unordered.into())),
            transport: transport(spec)?,
            operation_family: by_operation(spec, 0, |job, index| {
                job.family_of(index).filter(|_| has_families)
            }),
            operation_release: by_operation(spec, 0, |job, index| {
                Some(extras(job, index).release).filter(|&it| it != 0)
            }),
            operation_deadline: by_operation(spec, NO_DUE, |job, index| {
                extras(job, index).deadline
            }),
            deadline: unless_all(NO_DUE, jobs().map(|job| job.deadline.unwrap_or(NO_DUE))),
            pins: by_operation(spec, Pin::default(), pin),
            started_mode: by_operation(spec, UNSPECIFIED, |job, index| {
                extras(job, index).started_mode
            }),
            earliness_weight: unless_all(1, jobs().map(|job| job.earliness_weight.unwrap_or(1))),
            planned: by_operation(spec, Planned::default(), |job, index| {
                job.operations[index].planned_place()
            }),
            reduced: reductions(spec)?,
            resource_pauses: unless_all(0, spec.resources.iter().map(|it| it.pauses.into())),
            setup_needs: setup_needs(spec),
            setup_attached: unless_all(0, machines().map(|it| it.has_attached_setups.into())),
            buffer: unless_all(UNSPECIFIED, machines().map(|it| it.buffer.unwrap_or(UNSPECIFIED))),
        })
    }
}

fn links(spec: &Spec) -> Result<Vec<Link>, Fault> {
    let sizes = spec.jobs.iter().map(|job| job.operations.len() as u32);
    let first: Vec<u32> =
        sizes.scan(0, |total, size| Some(std::mem::replace(total, *total + size))).collect();
    let number = |job: u32, index: u32| match spec.kind.is_sequence() {
        true => {
            job * spec.machines.len() as u32
                + spec.jobs[job as usize].operations[index as usize].on[0].machine
        }
        false => first[job as usize] + index,
    };
    let mut links = Vec::new();
    for (own, job) in spec.jobs.iter().enumerate() {
        for own_index in 0..job.operations.len() {
            for LinkSpec { job, index, relation, min, max } in spec.links_into(own, own_index) {
                if spec.jobs[job as usize].operations.is_empty() {
                    return Err(spec.jobs[job as usize].fault("has no operations"));
                }
                let (from, to) = (number(job, index), number(own as u32, own_index as u32));
                links.push(Link {
                    from,
                    to,
                    relation,
                    min,
                    has_max: max.is_some().into(),
                    max: max.unwrap_or(0),
                });
            }
        }
    }
    allow("links", &[links.len()], MAX_LINKS).map(|_| links)
}

fn transport(spec: &Spec) -> Result<Vec<Time>, Fault> {
    let count = if spec.transport.is_empty() { 0 } else { spec.machines.len() };
    let mut table = vec![0; entries("transport times", &[count, count])?];
    for (from, times) in &spec.transport {
        for &(to, time) in times {
            if time < 0 {
                let cause = format!(
                    "has a transport of {time} to {}; the least is 0",
                    spec.machines[to as usize].name
                );
                return Err(spec.machines[*from as usize].fault(cause));
            }
            table[*from as usize * count + to as usize] = time;
        }
    }
    Ok(table)
}

fn reductions(spec: &Spec) -> Result<Vec<Reduction>, Fault> {
    allow("reductions", &[spec.resources.iter().map(|it| it.reduced.len()).sum()], MAX_WINDOWS)?;
    let all = (0..).zip(&spec.resources).flat_map(|(resource, own)| {
        own.reduced.iter().map(move |(it, by)| Reduction {
            resource,
            from: it.from,
            to: it.to,
            every: it.every,
            by: by.unwrap_or(own.capacity),
        })
    });
    Ok(all.collect())
}

fn setup_needs(spec: &Spec) -> Vec<i32> {
    let count = if spec.machines.iter().all(|it| it.setup_needs.is_empty()) {
        0
    } else {
        spec.resources.len()
    };
    let mut table = vec![0; spec.machines.len() * count];
    for (number, machine) in spec.machines.iter().enumerate() {
        machine
            .setup_needs
            .iter()
            .for_each(|&(resource, units)| table[number * count + resource as usize] = units);
    }
    table
}
