//! Look-ups for a valid problem.

use super::ids::{Ids, JobId, MachineId, ModeId, OperationId};
use super::{Cost, Kind, NO_DUE, NO_SETUP, PLANT, Problem, Started, Time, UNUSED};

impl Problem<'_> {
    /// A constant for a kind that is not linked, or is the only one, so the compiler drops code.
    #[inline(always)]
    pub(crate) fn is(&self, kind: Kind) -> bool {
        kind.is_built() && (Kind::LINKED.is_power_of_two() || self.kind == kind)
    }

    #[inline(always)]
    pub(crate) fn is_sequence(&self) -> bool {
        self.is(Kind::FlowShop) || self.is(Kind::NoWait)
    }

    /// Whether operations and modes are listed, not a `jobs × machines` table.
    #[inline(always)]
    pub(crate) fn is_routed(&self) -> bool {
        self.is(Kind::JobShop) || self.is(Kind::LotSizing)
    }

    /// Whether it is a job shop, in a build that gives those modes without a machine, costs and resources.
    #[inline(always)]
    pub(crate) fn is_plant_job_shop(&self) -> bool {
        PLANT && self.is(Kind::JobShop)
    }

    #[inline(always)]
    pub(crate) fn takes_resources(&self) -> bool {
        self.is(Kind::Parallel) || self.is_plant_job_shop()
    }

    /// In a flow shop this counts the machines that jobs leave out, too.
    pub(crate) fn operation_count(&self) -> usize {
        self.operations_of(JobId::new(self.jobs - 1)).indices().end
    }

    #[inline]
    pub(crate) fn job_ids(&self) -> Ids<JobId> {
        Ids::new(0..self.jobs)
    }

    #[inline]
    pub(crate) fn machine_ids(&self) -> Ids<MachineId> {
        Ids::new(0..self.machines)
    }

    #[inline]
    pub(crate) fn operation_ids(&self) -> Ids<OperationId> {
        Ids::new(0..self.operation_count())
    }

    /// In a flow shop this covers every machine; one that the job leaves out has no usable mode.
    #[inline]
    pub(crate) fn operations_of(&self, job: JobId) -> Ids<OperationId> {
        let job = job.index();
        Ids::new(if self.is_routed() {
            self.first_operation[job] as usize..self.first_operation[job + 1] as usize
        } else if self.is(Kind::Parallel) {
            job..job + 1
        } else {
            job * self.machines..(job + 1) * self.machines
        })
    }

    /// The operations that the job really has. An operation's place here is its `index` in results.
    pub(crate) fn route_of(&self, job: JobId) -> impl Iterator<Item = OperationId> + Clone {
        self.operations_of(job)
            .filter(|&operation| !self.is_sequence() || self.times[operation] != UNUSED)
    }

    /// The job that `operation` belongs to.
    #[inline]
    pub(crate) fn job(&self, operation: OperationId) -> JobId {
        JobId::new(if self.is_routed() {
            self.first_operation.partition_point(|&first| first <= operation.0) - 1
        } else {
            operation.index() / self.operations_of(JobId(0)).len()
        })
    }

    /// The operation's modes, those that are [`UNUSED`] among them.
    #[inline]
    pub(crate) fn modes_of(&self, operation: OperationId) -> Ids<ModeId> {
        let operation = operation.index();
        Ids::new(if self.is(Kind::Parallel) {
            operation * self.machines..(operation + 1) * self.machines
        } else if self.is_routed() && !self.first_mode.is_empty() {
            self.first_mode[operation] as usize..self.first_mode[operation + 1] as usize
        } else {
            operation..operation + 1
        })
    }

    pub(crate) fn usable_modes_of(&self, operation: OperationId) -> impl Iterator<Item = ModeId> {
        self.modes_of(operation).filter(|&mode| self.times[mode] != UNUSED)
    }

    /// The operation's shortest processing time.
    pub(crate) fn least_time(&self, operation: OperationId) -> Time {
        self.usable_modes_of(operation).map(|mode| self.times[mode]).min().unwrap_or(0)
    }

    pub(crate) fn find_mode(&self, operation: OperationId, machine: MachineId) -> Option<ModeId> {
        self.usable_modes_of(operation).find(|&mode| self.machine(mode) == machine)
    }

    /// The mode of a flow, no-wait or parallel shop's `job` on `machine`.
    #[inline]
    pub(crate) fn table_mode(&self, job: JobId, machine: MachineId) -> ModeId {
        ModeId::new(job.index() * self.machines + machine.index())
    }

    #[inline]
    pub(crate) fn machine(&self, mode: ModeId) -> MachineId {
        MachineId::new(if self.is_routed() {
            self.mode_machine[mode] as usize
        } else {
            mode.index() % self.machines
        })
    }

    #[inline]
    pub(crate) fn release(&self, job: JobId) -> Time {
        self.release.get(job.index()).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn due(&self, job: JobId) -> Time {
        self.due.get(job.index()).copied().unwrap_or(NO_DUE)
    }

    #[inline]
    pub(crate) fn weight(&self, job: JobId) -> Cost {
        self.weight.get(job.index()).copied().unwrap_or(1).into()
    }

    /// The machine does no new work earlier: its ready time, or `now` if that is later.
    #[inline]
    pub(crate) fn available_from(&self, machine: MachineId) -> Time {
        self.ready.get(machine.index()).copied().unwrap_or(0).max(self.now)
    }

    #[inline]
    pub(crate) fn started(&self, operation: OperationId) -> Option<&Started> {
        self.started.get(operation.index()).filter(|started| started.begun != 0)
    }

    #[inline]
    pub(crate) fn family_count(&self) -> usize {
        if self.families == 0 { self.jobs } else { self.families }
    }

    #[inline]
    pub(crate) fn family(&self, job: JobId) -> usize {
        self.family.get(job.index()).map_or(job.index(), |&family| family as usize)
    }

    #[inline]
    pub(crate) fn setup_table(&self, machine: MachineId) -> Option<usize> {
        match (self.setup_table.get(machine.index()), self.setup_tables) {
            (Some(&NO_SETUP), _) | (None, 0) => None,
            (Some(&table), _) => Some(table as usize),
            (None, 1) => Some(0),
            (None, _) => Some(machine.index()),
        }
    }

    /// The setup on `machine` for `job`, after the job `before` or as the machine's first.
    #[inline]
    pub(crate) fn setup_time(&self, machine: MachineId, before: Option<JobId>, job: JobId) -> Time {
        self.family_setup(machine, before.map(|before| self.family(before)), self.family(job))
    }

    /// The same between families. With `None` it is the first new operation, after what the machine is
    /// [set up for](Self::set_up_for) if that is given.
    #[inline]
    pub(crate) fn family_setup(
        &self,
        machine: MachineId,
        before: Option<usize>,
        family: usize,
    ) -> Time {
        self.setup_from(
            machine,
            before.map_or_else(|| self.set_up_for(machine), |_| None),
            before,
            family,
        )
    }

    /// The family that the machine is set up for, whatever has started on it.
    #[inline]
    pub(crate) fn set_up_for(&self, machine: MachineId) -> Option<usize> {
        self.kept_families()
            .get(machine.index())
            .filter(|&&it| it != super::UNSPECIFIED)
            .map(|&it| it as usize)
    }

    /// Constant and empty without the Cargo feature `general`, so the compiler drops code.
    #[inline(always)]
    pub(crate) fn kept_families(&self) -> &[u32] {
        cfg_select! {
            feature = "general" => self.set_up_for,
            _ => &[],
        }
    }

    /// The setup on a machine that is set up for `kept`, or else has run `before`.
    #[inline(always)]
    pub(crate) fn setup_from(
        &self,
        machine: MachineId,
        kept: Option<usize>,
        before: Option<usize>,
        family: usize,
    ) -> Time {
        let Some(table) = self.setup_table(machine).filter(|_| kept != Some(family)) else {
            return 0;
        };
        let families = self.family_count();
        match kept.or(before) {
            None => self.setup_first.get(table * families + family).copied().unwrap_or(0),
            Some(before) => self.setup_after[(table * families + before) * families + family],
        }
    }

    /// The units of each resource that `job` needs in `mode`; empty if no job needs any.
    #[inline]
    pub(crate) fn needs_of(&self, job: JobId, mode: ModeId) -> &[i32] {
        let count = self.resource_capacity.len();
        let (table, row) = if self.mode_needs.is_empty() {
            (self.job_needs, job.index())
        } else {
            (self.mode_needs, mode.index())
        };
        table.get(row * count..(row + 1) * count).unwrap_or(&[])
    }

    /// Whether the machine of `mode` can do the job, and the resources suffice.
    pub(crate) fn is_eligible(&self, job: JobId, mode: ModeId) -> bool {
        let mut needs = self.needs_of(job, mode).iter().zip(self.resource_capacity);
        match self.times[mode] {
            UNUSED => false,
            0 => true,
            _ => !self.takes_resources() || needs.all(|(need, capacity)| need <= capacity),
        }
    }
}
