//! Look-ups in a parallel shop's table of modes.

use crate::problem::{JobId, MachineId, ModeId, Time};
use crate::schedule::Instance;

#[inline(always)]
pub(crate) fn time_on(shop: &Instance, job: JobId, machine: MachineId) -> Time {
    shop.times[shop.table_mode(job, machine)]
}

/// The machines that can run `job`, each with its mode.
pub(crate) fn eligible(shop: &Instance, job: JobId) -> impl Iterator<Item = (MachineId, ModeId)> {
    let modes = shop.machine_ids().map(move |machine| (machine, shop.table_mode(job, machine)));
    modes.filter(move |&(_, mode)| shop.can_run(job, mode))
}
