//! Assemblies in a plant with two shifts, operators and setters. Times are minutes from Monday 06:00.

use super::Size;
use super::draw::Draw;
use crate::io::fault::{allow, entries};
use crate::io::prelude::*;
use crate::io::spec::{LinkSpec, Machine, Mode, Need, OperationSpec, Resource, WindowSpec};
use crate::io::{Fault, Spec, Unit};
use crate::problem::limits::MAX_JOBS;
use crate::problem::{Kind, NO_MACHINE, Time};

const DAY: Time = 1440;
const FAMILIES: usize = 4;
const OPERATORS: u32 = 0;
const SETTERS: u32 = 1;

/// The work centres, in the order in which they stand, and their machines in a plant of [`UNIT`].
const CENTRES: [(&str, usize); 7] =
    [("Saw", 2), ("Lathe", 3), ("Mill", 3), ("Booth", 1), ("Oven", 2), ("Bench", 2), ("Test", 1)];
const SAW: usize = 0;
const LATHE: usize = 1;
const MILL: usize = 2;
const BOOTH: usize = 3;
const OVEN: usize = 4;
const BENCH: usize = 5;
const TEST: usize = 6;
const UNIT: usize = 14;

struct PlantMaker {
    draw: Draw,
    spec: Spec,
    /// How many times [`UNIT`] machines there are.
    scale: usize,
}

/// `size` counts orders, each of one to three parts and their assembly. The machines are rounded up to a
/// multiple of 14.
pub fn plant(size: Size, seed: u64) -> Result<Spec, Fault> {
    let scale = size.machines.div_ceil(UNIT);
    allow("jobs", &[size.jobs, 4], MAX_JOBS)?;
    entries("transport times", &[scale * UNIT, scale * UNIT])?;
    let mut maker = PlantMaker { draw: Draw::new(seed), spec: Spec::new(Kind::JobShop, 0), scale };
    maker.add_machines_and_people();
    for order in 1..=size.jobs {
        let release = maker.draw.between(0, (size.jobs * 110 / scale) as Time);
        maker.add_order(&format!("Order {order}"), release);
    }
    Ok(maker.spec)
}

impl PlantMaker {
    fn add_machines_and_people(&mut self) {
        let Self { draw, spec, scale } = self;
        let daily = |from, to| WindowSpec { from, to, every: DAY };
        let closed = [daily(960, DAY), WindowSpec { from: 5 * DAY, to: 7 * DAY, every: 7 * DAY }];
        let mut places = Vec::new();
        for (centre, (name, count)) in CENTRES.into_iter().enumerate() {
            for number in 1..=count * *scale {
                let mut machine =
                    Machine { name: format!("{name} {number}"), ..Machine::default() };
                match centre {
                    BOOTH | OVEN => machine.down = closed.to_vec(),
                    _ => machine.breaks = [closed, [daily(240, 270), daily(720, 750)]].concat(),
                }
                machine.setup =
                    matches!(centre, LATHE | MILL | BOOTH).then(|| draw.setups(FAMILIES, 40));
                machine.setup_needs.extend(matches!(centre, LATHE | MILL).then_some((SETTERS, 1)));
                spec.machines.push(machine);
                places.push(centre);
            }
        }
        let from = |own: usize| {
            let others = (0..).zip(&places).filter(|&(_, &place)| place != own);
            others.map(|(to, &place)| (to, 5 * place.abs_diff(own) as Time)).collect()
        };
        spec.transport =
            (0..).zip(&places).map(|(machine, &place)| (machine, from(place))).collect();
        let crew = |name: &str, each: i32, reduced| Resource {
            name: name.to_owned(),
            capacity: each * *scale as i32,
            reduced,
            pauses: true,
        };
        let late_shift = (daily(480, 960), Some(3 * *scale as i32));
        spec.resources =
            vec![crew("operators", 9, vec![late_shift]), crew("setters", 1, Vec::new())];
        spec.families = (1..=FAMILIES).map(|number| format!("F{number}")).collect();
        spec.clock.unit = Some(Unit::Minutes);
    }

    /// An operation that a few machines of a centre can do, some of them more slowly.
    fn step(&mut self, centre: usize, least: Time, most: Time) -> OperationSpec {
        let (draw, (name, count)) = (&mut self.draw, CENTRES[centre]);
        let first = self.scale * CENTRES[..centre].iter().map(|it| it.1).sum::<usize>();
        let (time, able) =
            (draw.between(least, most), (draw.between(2, 4) as usize).min(count * self.scale));
        let machines = draw.some(able, count * self.scale).into_iter();
        let mut step =
            OperationSpec::on(machines.map(|it| (first + it, time * draw.between(100, 130) / 100)));
        step.extras_mut().name = Some(name.to_owned());
        step.extras_mut().needs = (centre != OVEN).then(|| vec![(OPERATORS, Need::Fixed(1))]);
        step
    }

    /// Adds a part's job, and returns the link from it to its assembly.
    fn add_part(&mut self, name: String, release: Time) -> LinkSpec {
        let (job, mut cooling) = (self.spec.jobs.len() as u32, 0);
        let mut route = vec![self.step(SAW, 10, 50)];
        for _ in 0..self.draw.between(1, 3) {
            let centre = self.draw.one_of(&[LATHE, MILL]);
            route.push(self.step(centre, 20, 110));
        }
        match self.draw.between(1, 7) {
            1 => {
                let on = vec![Mode { machine: NO_MACHINE, time: DAY, cost: 0 }];
                let plating =
                    route.push_mut(OperationSpec { on, ..OperationSpec::default() }).extras_mut();
                (plating.name, plating.modes) = (Some("Plating".to_owned()), vec![None]);
            }
            2..=4 => {
                let wet = LinkSpec {
                    job,
                    index: route.len() as u32,
                    min: 10,
                    max: Some(90),
                    ..LinkSpec::default()
                };
                route.push(self.step(BOOTH, 15, 40));
                route.push_mut(self.step(OVEN, 40, 90)).extras_mut().after.push(wet);
                cooling = 60;
            }
            _ => {}
        }
        let link =
            LinkSpec { job, index: route.len() as u32 - 1, min: cooling, ..LinkSpec::default() };
        let part = self.spec.add_job(route);
        (part.name, part.release) = (name, release);
        part.family = Some(self.draw.between(0, FAMILIES as i32 - 1) as u32);
        link
    }

    fn add_order(&mut self, name: &str, release: Time) {
        let letters = ('a'..='c').take(self.draw.between(1, 3) as usize);
        let parts =
            letters.map(|letter| self.add_part(format!("{name}{letter}"), release)).collect();
        let mut route = [self.step(BENCH, 30, 120), self.step(TEST, 15, 50)];
        route[0].extras_mut().after = parts;
        let order = self.spec.add_job(route);
        (order.name, order.release, order.family) = (name.to_owned(), release, Some(0));
        order.due = Some(release + self.draw.between(DAY / 2, 2 * DAY));
        order.weight = Some(self.draw.one_of(&[1, 1, 2, 4]));
    }
}
