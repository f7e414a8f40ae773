//! Problems drawn from the papers' ranges, and a shop floor with most rules at once.

use std::iter::repeat_n;

use super::Size;
use super::draw::Draw;
use crate::io::fault::{allow, entries};
use crate::io::prelude::*;
use crate::io::spec::{Job, Mode, Need, OperationSpec, Resource, WindowSpec};
use crate::io::{Fault, Spec, Unit};
use crate::problem::limits::{MAX_PERIODS, MAX_RESOURCES};
use crate::problem::{Kind, Time};

/// The mean of a processing time drawn from 1 to 99.
const MEAN_TIME: usize = 50;

/// The flow-shop paper's instances, after Ishibuchi and Murata: a job is due within 100 ticks of
/// its end in a random sequence.
pub fn due_dates(size: Size, seed: u64) -> Result<Spec, Fault> {
    size.allow_operations(size.machines)?;
    let (mut draw, mut spec) = (Draw::new(seed), Spec::new(Kind::FlowShop, size.machines));
    for _ in 0..size.jobs {
        let operation = |machine| OperationSpec::on([(machine, draw.between(1, 99))]);
        spec.add_job((0..size.machines).map(operation));
    }
    let mut sequence: Vec<&mut Job> = spec.jobs.iter_mut().collect();
    draw.0.shuffle(&mut sequence);
    let mut free = vec![0; size.machines];
    for job in sequence {
        let mut end = 0;
        for (free, operation) in free.iter_mut().zip(&job.operations) {
            end = end.max(*free) + operation.on[0].time;
            *free = end;
        }
        job.due = Some((end + draw.between(-100, 100)).max(0));
    }
    Ok(spec)
}

/// Unrelated machines by table 6 of the parallel-machines paper. Releases spread over
/// `release_factor` times the expected load of a machine. A 0 leaves its feature out.
pub fn parallel(
    size: Size,
    seed: u64,
    resources: usize,
    longest_setup: u16,
    release_factor: f64,
) -> Result<Spec, Fault> {
    if !(0.0..=100.0).contains(&release_factor) {
        return Err(Fault::new(format!("the release factor is {release_factor}; give 0 to 100")));
    }
    allow("resources", &[resources], MAX_RESOURCES)?;
    entries("times", &[size.jobs, size.machines])?;
    let (mut draw, mut spec) = (Draw::new(seed), Spec::new(Kind::Parallel, size.machines));
    if longest_setup > 0 {
        entries("setups", &[size.machines, size.jobs, size.jobs])?;
        for machine in &mut spec.machines {
            machine.setup = Some(draw.setups(size.jobs, longest_setup.into()));
        }
    }
    let resource = |number| Resource {
        name: format!("R{number}"),
        capacity: draw.between(1, 5),
        ..Resource::default()
    };
    spec.resources = (1..=resources).map(resource).collect();
    let latest = ((size.jobs * MEAN_TIME) as f64 * release_factor / size.machines as f64) as Time;
    for _ in 0..size.jobs {
        let need = |(at, it): (u32, &Resource)| (at, Need::Fixed(draw.between(0, it.capacity)));
        let needs = (0..).zip(&spec.resources).map(need).collect();
        let modes = (0..size.machines).map(|machine| (machine, draw.between(1, 99)));
        let job = spec.add_job([OperationSpec::on(modes)]);
        (job.needs, job.release) = (needs, draw.between(latest.min(1), latest));
    }
    Ok(spec)
}

/// Lot sizing with the times (in tenths) and costs (in hundredths) of that paper's table 1.
/// Between two demand dates, each machine can change over about twice for each of its operations.
pub fn lot_sizing(size: Size, seed: u64, steps: usize, dates: usize) -> Result<Spec, Fault> {
    if steps == 0 || dates == 0 {
        return Err(Fault::new("lot sizing needs at least one operation and one demand date"));
    }
    size.allow_operations(steps)?;
    let between = (2 * size.jobs * steps).div_ceil(size.machines) + 1;
    allow("periods", &[between, dates], MAX_PERIODS)?;
    entries("holding costs", &[size.jobs, steps, between, dates])?;
    entries("capacities", &[size.machines, between, dates])?;
    entries("times", &[size.jobs, steps, size.machines])?;
    let (mut draw, mut spec) = (Draw::new(seed), Spec::new(Kind::LotSizing, size.machines));
    spec.periods = between * dates;
    for machine in &mut spec.machines {
        machine.capacity = vec![60];
        machine.idle_cost = (0..spec.periods).map(|_| draw.between(1, 5)).collect();
    }
    let fewest = size.machines.min(2);
    for _ in 0..size.jobs {
        let operation = |_| {
            let count = draw.0.between(fewest, size.machines.div_ceil(2).max(fewest));
            let eligible = draw.some(count, size.machines);
            let mode = |machine| Mode {
                machine: machine as u32,
                time: draw.between(1, 5),
                cost: draw.between(20, 100),
            };
            let on = eligible.into_iter().map(mode).collect();
            let holding = (0..dates).flat_map(|_| repeat_n(draw.between(100, 400), between));
            OperationSpec { on, holding: holding.collect(), ..OperationSpec::default() }
        };
        let job = spec.add_job((0..steps).map(operation));
        let until_date = |_| repeat_n(0, between - 1).chain([draw.about(20, 5).max(0)]);
        job.demand = (0..dates).flat_map(until_date).collect();
    }
    Ok(spec)
}

/// A flexible job shop in minutes, with product families, maintenance, releases and due dates.
pub fn shop_floor(size: Size, seed: u64) -> Result<Spec, Fault> {
    const FAMILIES: usize = 5;
    let (mut draw, mut spec) = (Draw::new(seed), Spec::new(Kind::JobShop, size.machines));
    spec.clock.unit = Some(Unit::Minutes);
    spec.families = (1..=FAMILIES).map(|number| format!("F{number}")).collect();
    let load = (size.jobs * 6 * MEAN_TIME / size.machines) as Time;
    for machine in &mut spec.machines {
        let from = draw.between(0, load);
        machine.down = vec![WindowSpec { from, to: from + 120, every: 0 }];
        machine.ready = draw.one_of(&[0, 0, 30]);
        machine.setup = Some(draw.setups(FAMILIES, 30));
    }
    for _ in 0..size.jobs {
        let steps = draw.between(3, 8);
        let operation = |_| {
            let count = draw.0.between(1, size.machines.min(3));
            let eligible = draw.some(count, size.machines);
            OperationSpec::on(eligible.into_iter().map(|machine| (machine, draw.between(10, 99))))
        };
        let job = spec.add_job((0..steps).map(operation));
        let shortest = |step: &OperationSpec| step.on.iter().map(|mode| mode.time).min();
        let work: Time = job.operations.iter().filter_map(shortest).sum();
        job.family = Some(draw.0.below(FAMILIES) as u32);
        job.release = draw.between(0, load / 2);
        job.due = Some(job.release + work * draw.between(120, 250) / 100);
        job.weight = Some(draw.one_of(&[1, 1, 2, 4]));
    }
    Ok(spec)
}
