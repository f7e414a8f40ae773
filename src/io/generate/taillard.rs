//! The benchmark generator of Taillard (1993). With his seeds it gives his instances.

use super::Size;
use crate::io::prelude::*;
use crate::io::spec::OperationSpec;
use crate::io::{Fault, Spec};
use crate::problem::{Kind, Time};

const MODULUS: u64 = (1 << 31) - 1;

/// The "minimal standard" linear congruential generator.
struct Lehmer(u64);

impl Lehmer {
    fn new(seed: u64) -> Result<Self, Fault> {
        if (1..MODULUS).contains(&seed) {
            return Ok(Self(seed));
        }
        Err(Fault::new(format!("the seed is {seed}; Taillard's run from 1 to {}", MODULUS - 1)))
    }

    fn between(&mut self, least: usize, most: usize) -> usize {
        self.0 = self.0 * 16_807 % MODULUS;
        least + (self.0 * (most - least + 1) as u64 / MODULUS) as usize
    }

    fn times(&mut self, size: Size) -> Vec<Time> {
        (0..size.jobs * size.machines).map(|_| self.between(1, 99) as Time).collect()
    }
}

/// A flow shop, whose times are drawn machine by machine.
pub fn taillard_flow_shop(size: Size, seed: u64) -> Result<Spec, Fault> {
    size.allow_operations(size.machines)?;
    let times = Lehmer::new(seed)?.times(size);
    let mut spec = Spec::new(Kind::FlowShop, size.machines);
    for job in 0..size.jobs {
        let own = times.iter().copied().skip(job).step_by(size.jobs);
        spec.add_job(own.enumerate().map(|mode| OperationSpec::on([mode])));
    }
    Ok(spec)
}

/// A job shop in which every job visits every machine once. The routes have a seed of their own.
pub fn taillard_job_shop(size: Size, time_seed: u64, machine_seed: u64) -> Result<Spec, Fault> {
    size.allow_operations(size.machines)?;
    let (times, mut routes) = (Lehmer::new(time_seed)?.times(size), Lehmer::new(machine_seed)?);
    let mut spec = Spec::new(Kind::JobShop, size.machines);
    for own in times.chunks(size.machines) {
        let mut route: Vec<usize> = (0..size.machines).collect();
        for place in 0..size.machines {
            route.swap(place, routes.between(place, size.machines - 1));
        }
        spec.add_job(
            route.into_iter().zip(own.iter().copied()).map(|mode| OperationSpec::on([mode])),
        );
    }
    Ok(spec)
}
