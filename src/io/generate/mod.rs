//! Random problems of every kind. A seed gives the same problem on every machine.

mod taillard;
mod draw;
mod random;
mod plant;

pub use plant::plant;
pub use random::{due_dates, lot_sizing, parallel, shop_floor};
pub use taillard::{taillard_flow_shop, taillard_job_shop};

use super::Fault;
use super::fault::allow;
use crate::problem::limits::{MAX_JOBS, MAX_MACHINES, MAX_OPERATIONS};

/// The size of a shop to generate.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    jobs: usize,
    machines: usize,
}

impl Size {
    /// Refuses an empty shop, and one past the limits.
    pub fn new(jobs: usize, machines: usize) -> Result<Self, Fault> {
        if jobs == 0 || machines == 0 {
            return Err(Fault::new("a problem needs at least one job and one machine"));
        }
        allow("jobs", &[jobs], MAX_JOBS)?;
        allow("machines", &[machines], MAX_MACHINES)?;
        Ok(Self { jobs, machines })
    }

    fn allow_operations(self, each: usize) -> Result<(), Fault> {
        allow("operations", &[self.jobs, each], MAX_OPERATIONS).map(drop)
    }
}
