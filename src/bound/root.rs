//! Lower bounds on the regular objectives, for every shop under every rule, in linear time. A kind's
//! search may raise them.
//!
//! They come from each job alone, from each machine with the operations that only it can do, from
//! the load on all machines together, and from the least setups. A rule that they leave out only
//! weakens them.

use bytemuck::{Pod, Zeroable};

use super::one_machine::MachineLoad;
use crate::arena::Arena;
use crate::error::Error;
use crate::problem::Objective::{Makespan, MaxTardiness, TardyJobs, TotalSetup, TotalTardiness};
use crate::problem::{Cost, JobId, Kind, MachineId, Measures, OperationId, Time};
use crate::schedule::{Feature, Instance, ShopState, Task, add_completion};

/// The operations that only one machine can do.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Dedicated {
    /// With their least setups.
    load: MachineLoad,
    longest_setup: Time,
    /// The latest end of any of them that leaves its job on time.
    latest_on_time: Time,
    /// A bit for each of the first 32 families among them.
    families: u32,
    /// The most by which the first setup, of any operation, can undercut what is counted for it.
    saving: Time,
}

/// The least setup that leads to a family from another operation.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct LeastSetup {
    pub from_any: Time,
    from_other_family: Time,
}

#[derive(Default)]
pub(crate) struct RootBounds<'a> {
    machines: &'a mut [Dedicated],
    /// `[setup_tables][families]`
    least_setups: &'a mut [LeastSetup],
}

/// Over all operations still to plan: the least times and setups, and the first moment for any.
struct OpenWork {
    times: Cost,
    setups: Cost,
    begin: Time,
}

impl<'a> RootBounds<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let least_setups = arena.table(shop.setup_tables, shop.family_count());
        Self { machines: arena.take(shop.machines), least_setups }
    }

    /// Returns the bounds, or refuses a job that the calendar leaves no place.
    pub fn run(&mut self, shop: &Instance) -> Result<Measures, Error> {
        self.find_least_setups(shop);
        let (load, latest_on_time, saving) = (MachineLoad::EMPTY, Time::MIN, Time::MIN);
        self.machines.fill(Dedicated { load, latest_on_time, saving, ..Dedicated::zeroed() });
        let mut open = OpenWork { times: 0, setups: 0, begin: Time::MAX };
        let (mut bounds, mut lightest) = (Measures::default(), Cost::MAX);
        for job in shop.job_ids() {
            add_completion(&mut bounds, shop, job, self.add_job(shop, job, &mut open)?);
            lightest = lightest.min(shop.weight(job));
        }
        let (mut makespan, mut tardiness) = (0, 0);
        for (machine, dedicated) in shop.machine_ids().zip(&*self.machines) {
            let Dedicated { mut load, longest_setup, latest_on_time, saving, .. } = *dedicated;
            if load.tail == MachineLoad::EMPTY.tail {
                open.setups -= Cost::from(saving.max(0));
                continue;
            }
            open.setups -= Cost::from(saving);
            let end = shop.calendar.earliest_end(machine, load.head, load.time - longest_setup);
            load.time = end - load.head;
            makespan = makespan.max(load.bound());
            tardiness = tardiness.max(Cost::from(end) - Cost::from(latest_on_time));
        }
        if open.times > 0 {
            let share = ((open.times + open.setups.max(0)) as u32).div_ceil(shop.machines as u32);
            makespan = makespan.max(Cost::from(open.begin) + Cost::from(share));
        }
        for (objective, bound) in [
            (Makespan, makespan),
            (MaxTardiness, tardiness),
            (TotalSetup, open.setups),
            (TotalTardiness, lightest * tardiness),
            (TardyJobs, lightest * tardiness.min(1)),
        ] {
            *bounds.of_mut(objective) = bounds.of(objective).max(bound);
        }
        Ok(bounds)
    }

    /// The machine with the most work that no other can do.
    pub fn busiest(&self, shop: &Instance) -> MachineId {
        shop.machine_ids().max_by_key(|&it| self.machines[it].load.time).unwrap_or(MachineId(0))
    }

    pub fn least_setup(&self, shop: &Instance, machine: MachineId, job: JobId) -> LeastSetup {
        let at = shop.setup_table(machine).map(|it| it * shop.family_count() + shop.family(job));
        at.map_or(LeastSetup::zeroed(), |at| self.least_setups[at])
    }

    fn find_least_setups(&mut self, shop: &Instance) {
        let families = shop.family_count();
        // A job can only follow itself where it may visit a machine again.
        let repeats = shop.families > 0 || shop.is(Kind::JobShop);
        for (at, least) in self.least_setups.iter_mut().enumerate() {
            let (table, family) = (at / families, at % families);
            let after = |before| shop.setup_after[(table * families + before) * families + family];
            let others = (0..families).filter(|&before| before != family).map(after);
            let from_other_family = others.min().unwrap_or(after(family));
            let from_any = from_other_family.min(if repeats { after(family) } else { Time::MAX });
            *least = LeastSetup { from_any, from_other_family };
        }
    }

    /// Adds the job's operations to the loads, and returns its earliest end.
    fn add_job(&mut self, shop: &Instance, job: JobId, open: &mut OpenWork) -> Result<Time, Error> {
        let mut tail: Time = shop.route_of(job).map(|operation| shop.open_time(operation)).sum();
        let mut start = Some(0);
        if shop.is(Kind::NoWait) && !shop.has_started(job) {
            start = ShopState::no_wait_start(shop, shop.initial, job, Task::without_setup);
        }
        let mut end = start.unwrap_or(0);
        for (index, operation) in shop.route_of(job).enumerate() {
            tail -= shop.open_time(operation);
            end = match shop.started(operation) {
                Some(started) => started.end,
                None => self
                    .add_operation(shop, job, operation, [end, tail], open)
                    .map_err(|error| error.at_operation(job.index(), index))?,
            };
        }
        let text = "{job} cannot pass the downtime of its machines without waiting";
        start.map(|_| end).ok_or(Error::problem("down", text).at_job(job.index()))
    }

    /// Returns the operation's earliest end.
    fn add_operation(
        &mut self,
        shop: &Instance,
        job: JobId,
        operation: OperationId,
        [arrival, tail]: [Time; 2],
        open: &mut OpenWork,
    ) -> Result<Time, Error> {
        let text = "{job}, {operation} takes {value} on {machine}, and fits in no window there or elsewhere";
        let mut end = Err(Error::problem("down", text));
        let (mut least_time, mut least_setup) = (Time::MAX, Time::MAX);
        let bit = 1u32.checked_shl(shop.family(job) as u32).unwrap_or(0);
        let modes = shop.modes_of(operation).filter(|&mode| shop.is_eligible(job, mode));
        let is_dedicated = modes.clone().nth(1).is_none();
        for task in modes.map(|mode| Task::new(shop, job, mode)) {
            let LeastSetup { from_any, from_other_family } =
                self.least_setup(shop, task.machine, job);
            let (state, machine) = (&shop.initial[task.machine], &mut self.machines[task.machine]);
            let entering = if bit == 0 { from_any } else { from_other_family };
            // In a sequence, it is open which of several started operations with equal times is last.
            let is_open = shop.has(Feature::Started) && shop.is_sequence();
            let first = state.setup(shop, &task).min(if is_open { from_any } else { Time::MAX });
            let ready = state.free_for(&task).saturating_add(first.min(from_any)).max(arrival);
            let Some(placed) = state.earliest(shop, &task.without_setup(), ready) else {
                let place = |error: Error| error.at_machine(task.machine.index());
                end = end.map_err(|error| place(error).with_numbers(task.time.into(), 0));
                continue;
            };
            end = Ok(end.map_or(placed.end, |end| placed.end.min(end)));
            let setup =
                if is_dedicated && machine.families & bit == 0 { entering } else { from_any };
            (least_time, least_setup) = (least_time.min(task.time), least_setup.min(setup));
            machine.saving = machine.saving.max(entering - first);
            open.begin = open.begin.min(state.free_for(&task));
            if is_dedicated {
                machine.load.add(MachineLoad { head: placed.start, time: task.time + setup, tail });
                machine.longest_setup = machine.longest_setup.max(setup);
                machine.latest_on_time =
                    machine.latest_on_time.max(shop.due(job).saturating_sub(tail));
                machine.families |= bit;
            }
        }
        open.times += Cost::from(least_time);
        open.setups += Cost::from(least_setup);
        end
    }
}
