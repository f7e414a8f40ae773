//! Look-ups among a valid problem's plant rules.

use super::ids::{JobId, MachineId, ModeId, OperationId};
use super::plant::{FORBIDDEN, NO_MACHINE, PLANT, Planned, PlantRules, UNSPECIFIED};
use super::{Cost, Kind, NO_DUE, Problem, Rule, Time, UNUSED, Violation};

fn flag(flags: &[u32], at: usize) -> bool {
    flags.get(at).is_some_and(|&flag| flag != 0)
}

impl<'a> Problem<'a> {
    /// Constant and empty without the Cargo feature `plant`, so the compiler drops code.
    #[inline(always)]
    pub(crate) fn plant(&self) -> &PlantRules<'a> {
        cfg_select! {
            feature = "plant" => &self.plant,
            _ => &PlantRules::NONE,
        }
    }

    /// Whether it has any array or value that only the Cargo feature `plant` allows.
    pub(crate) fn has_plant_rules(&self) -> bool {
        let job_shop = || {
            !self.resource_capacity.is_empty()
                || !self.mode_cost.is_empty()
                || self.mode_machine.contains(&NO_MACHINE)
        };
        PLANT
            && (PlantRules { planned: &[], ..*self.plant() } != PlantRules::NONE
                || self.setup_after.contains(&FORBIDDEN)
                || (self.is(Kind::JobShop) && job_shop()))
    }

    /// The number of the mode's machine, or [`NO_MACHINE`].
    pub(crate) fn machine_number(&self, mode: ModeId) -> u32 {
        if self.is_routed() { self.mode_machine[mode] } else { self.machine(mode).0.into() }
    }

    /// The operation's `index` in results.
    pub(crate) fn index_of(&self, job: JobId, operation: OperationId) -> usize {
        if self.is_sequence() {
            self.route_of(job).take_while(|&it| it < operation).count()
        } else {
            self.operations_of(job).position_of(operation)
        }
    }

    /// The job's last listed operation.
    pub(crate) fn last_of(&self, job: JobId) -> OperationId {
        let is_used = |&it: &OperationId| !self.is_sequence() || self.times[it] != UNUSED;
        self.operations_of(job).rev().find(is_used).unwrap_or_default()
    }

    /// The operation's job and `index`.
    pub(crate) fn place_of(&self, operation: OperationId) -> (usize, usize) {
        let job = self.job(operation);
        (job.index(), self.index_of(job, operation))
    }

    /// The operation of a row, if there is one.
    pub(crate) fn operation_of_row(&self, job: u32, index: u32) -> Option<OperationId> {
        let job = Some(JobId(job as u16)).filter(|_| job < self.jobs as u32)?;
        if self.is_sequence() {
            self.route_of(job).nth(index as usize)
        } else {
            self.operations_of(job).nth(index as usize)
        }
    }

    /// The operation's modes on `machine`, which may be [`NO_MACHINE`].
    pub(crate) fn modes_on(
        &self,
        operation: OperationId,
        machine: u32,
    ) -> impl Iterator<Item = ModeId> {
        self.usable_modes_of(operation).filter(move |&mode| self.machine_number(mode) == machine)
    }

    /// The mode of a started operation. It has none if it began on a machine that it does not list.
    pub(crate) fn started_mode(&self, operation: OperationId) -> Option<ModeId> {
        match self.plant().started_mode.get(operation.index()) {
            Some(&place) if place != UNSPECIFIED => self.modes_of(operation).nth(place as usize),
            _ => self.modes_on(operation, self.started(operation)?.machine).next(),
        }
    }

    /// The units of each resource that a started operation holds.
    pub(crate) fn started_needs(&self, job: JobId, operation: OperationId) -> &[i32] {
        let (modes, machine) = (self.modes_of(operation), self.started[operation].machine);
        // A table has a row for each machine, and a job's needs hold in any mode.
        let unlisted = match self.is_routed() {
            true => Some(modes.at(0)).filter(|_| self.mode_needs.is_empty()),
            false => modes.clone().nth(machine as usize),
        };
        self.started_mode(operation).or(unlisted).map_or(&[], |mode| self.needs_of(job, mode))
    }

    /// The same in a parallel shop, for one that runs on `machine`.
    pub(crate) fn started_needs_on(&self, operation: OperationId, machine: u32) -> &[i32] {
        self.modes_of(operation)
            .nth(machine as usize)
            .map_or(&[], |mode| self.needs_of(self.job(operation), mode))
    }

    /// The place of an operation that has not started in the plan in force.
    pub(crate) fn planned(&self, operation: OperationId) -> Planned {
        let planned = self
            .plant()
            .planned
            .get(operation.index())
            .filter(|_| self.started(operation).is_none());
        planned.copied().unwrap_or_default()
    }

    pub(crate) fn violation(
        &self,
        rule: Rule,
        operation: OperationId,
        machine: u32,
        other: Option<OperationId>,
        amount: Cost,
    ) -> Violation {
        let place = |operation| {
            let (job, index) = self.place_of(operation);
            (job as u32, index as u32)
        };
        let ((job, index), machine) =
            (place(operation), (machine != NO_MACHINE).then_some(machine));
        Violation { rule, job, index, machine, other: other.map(place), amount }
    }

    pub(crate) fn mode_cost(&self, mode: ModeId) -> Cost {
        self.mode_cost.get(mode.index()).map_or(0, |&cost| cost.into())
    }

    pub(crate) fn is_ordered(&self, job: JobId) -> bool {
        !flag(self.plant().unordered, job.index())
    }

    pub(crate) fn transport(&self, from: u32, to: u32) -> Time {
        let table = self.plant().transport;
        let is_listed = !table.is_empty() && from != NO_MACHINE && to != NO_MACHINE;
        if is_listed { table[from as usize * self.machines + to as usize] } else { 0 }
    }

    pub(crate) fn operation_family(&self, job: JobId, operation: OperationId) -> usize {
        let own = self.plant().operation_family.get(operation.index());
        own.map_or_else(|| self.family(job), |&family| family as usize)
    }

    pub(crate) fn operation_release(&self, operation: OperationId) -> Time {
        self.plant().operation_release.get(operation.index()).copied().unwrap_or(0)
    }

    /// The earlier of the operation's and its job's, or [`NO_DUE`].
    pub(crate) fn deadline(&self, job: JobId, operation: OperationId) -> Time {
        let PlantRules { deadline, operation_deadline, .. } = self.plant();
        let both = [deadline.get(job.index()), operation_deadline.get(operation.index())];
        both.into_iter().flatten().fold(NO_DUE, |a, &b| a.min(b))
    }

    pub(crate) fn pinned_start(&self, operation: OperationId) -> Option<Time> {
        let pin = self.plant().pins.get(operation.index())?;
        (pin.has_start != 0).then_some(pin.start)
    }

    pub(crate) fn pinned_machine(&self, operation: OperationId) -> Option<u32> {
        let pin = self.plant().pins.get(operation.index())?;
        (pin.has_machine != 0).then_some(pin.machine)
    }

    pub(crate) fn earliness_weight(&self, job: JobId) -> Cost {
        self.plant().earliness_weight.get(job.index()).copied().unwrap_or(1).into()
    }

    pub(crate) fn pauses(&self, resource: usize) -> bool {
        flag(self.plant().resource_pauses, resource)
    }

    /// The units of each resource that the machine's setups hold; empty if no setup holds any.
    pub(crate) fn setup_needs(&self, machine: MachineId) -> &[i32] {
        let (count, row) = (self.resource_capacity.len(), machine.index());
        self.plant().setup_needs.get(row * count..(row + 1) * count).unwrap_or(&[])
    }

    pub(crate) fn has_attached_setups(&self, machine: u32) -> bool {
        flag(self.plant().setup_attached, machine as usize)
    }

    pub(crate) fn buffer(&self, machine: u32) -> Option<usize> {
        let size = self.plant().buffer.get(machine as usize)?;
        (*size != UNSPECIFIED).then_some(*size as usize)
    }
}
