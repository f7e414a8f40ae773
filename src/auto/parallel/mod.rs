//! The makespan of unrelated parallel machines.
//!
//! Without resources the machines are independent, and [`Balancer`] moves jobs between them. With
//! resources it still proposes assignments, and [`Packer`] orders the jobs in time. Both
//! accept their moves as simulated annealing does.

mod balancer;
mod bound;
mod cut;
mod lines;
mod packer;
mod prices;
mod stretch;
mod cooling;
mod crossover;
mod round;
pub(super) mod search;

pub(crate) use balancer::Balancer;
pub(crate) use bound::Bounds;
pub(crate) use packer::Packer;
pub(crate) use prices::{Prices, TICK};

use crate::harmony::{Note, Rng};
use crate::problem::{Cost, Time, Work};
use crate::schedule::Instance;

/// What a refinement draws on, and what it counts.
pub(crate) struct Walk<'w, 'a> {
    pub shop: &'w Instance<'a>,
    pub prices: &'w Prices<'a>,
    pub rng: &'w mut Rng,
    /// In 256ths of the unit of prices.
    pub temperature: Cost,
    pub work: Work,
    pub evaluations: u64,
}

/// The machine that a solution's `notes` give to `job`.
#[inline]
pub(crate) fn machine_in(shop: &Instance, notes: &[Note], job: usize) -> usize {
    notes.get(shop.jobs + job).map_or(0, |&machine| machine.into())
}

/// Gives `job` to `machine`. The notes of a shop with one machine hold no choices.
#[inline]
pub(crate) fn assign(shop: &Instance, notes: &mut [Note], job: usize, machine: usize) {
    if let Some(choice) = notes.get_mut(shop.jobs + job) {
        *choice = machine as Note;
    }
}

/// The earliest moment at which `machine` can work.
#[inline]
fn opening(shop: &Instance, machine: usize) -> Time {
    shop.ready_of(machine).max(shop.now)
}
