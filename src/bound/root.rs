//! Lower bounds that hold for every shop under every rule, in linear time. A kind's search may
//! raise them.
//!
//! They come from each job alone, from each machine with the heads and tails of the operations that
//! only it can do, from the load on all machines together, and from the least setups.

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::error::Error;
use crate::problem::Objective::{Makespan, MaxTardiness, TardyJobs, TotalSetup, TotalTardiness};
use crate::problem::{Cost, Kind, Measures, Problem, Time};
use crate::schedule::decoder::{add_job, no_wait_start};
use crate::schedule::state::{NO_FAMILY, Task};
use crate::schedule::{Feature, Instance};

/// What no schedule of the prepared `shop` can beat.
pub(crate) fn basic(shop: &Instance) -> Measures {
    shop.bounds
}

/// The operations that only one machine can do.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Load {
    count: u32,
    /// Their times and least setups, and the longest of those setups.
    work: Time,
    longest_setup: Time,
    /// The earliest start, the shortest way from an end to the job's, and the latest end on time.
    head: Time,
    tail: Time,
    deadline: Time,
    /// A bit for each of the first families among them.
    families: u32,
    /// The most by which the first setup, of any operation, can undercut what is counted for it.
    saving: Time,
}

/// The least setup that leads to a family from another operation.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    from_any: Time,
    from_other: Time,
}

pub(crate) struct RootBounds<'a> {
    loads: &'a mut [Load],
    /// `[setup_tables][families]`
    entries: &'a mut [Entry],
    /// Over all operations still to plan: the least times and setups, and the first moment for any.
    times: Cost,
    setups: Cost,
    begin: Time,
}

impl<'a> RootBounds<'a> {
    pub fn carve(problem: &Problem, arena: &mut Arena<'a>) -> Self {
        let entries = arena.table(problem.setup_tables, problem.family_count());
        Self { loads: arena.take(problem.machines), entries, times: 0, setups: 0, begin: Time::MAX }
    }

    /// Returns the bounds, or refuses a job that the calendar leaves no place.
    pub fn run(&mut self, shop: &Instance) -> Result<Measures, Error> {
        self.find_entries(shop);
        let (head, tail, deadline, saving) = (Time::MAX, Time::MAX, Time::MIN, Time::MIN);
        self.loads.fill(Load { head, tail, deadline, saving, ..Load::zeroed() });
        let (mut bounds, mut lightest) = (Measures::default(), Cost::MAX);
        for job in 0..shop.jobs {
            add_job(&mut bounds, shop, job, self.add(shop, job)?);
            lightest = lightest.min(shop.weight_of(job));
        }
        let (mut makespan, mut tardiness) = (0, 0);
        for (machine, load) in self.loads.iter().enumerate() {
            if load.count == 0 {
                self.setups -= Cost::from(load.saving.max(0));
                continue;
            }
            self.setups -= Cost::from(load.saving);
            let work = load.work - load.longest_setup;
            let end = Cost::from(shop.calendar.earliest_end(machine, load.head, work));
            makespan = makespan.max(end + Cost::from(load.tail));
            tardiness = tardiness.max(end - Cost::from(load.deadline));
        }
        if self.times > 0 {
            let share = ((self.times + self.setups.max(0)) as u32).div_ceil(shop.machines as u32);
            makespan = makespan.max(Cost::from(self.begin) + Cost::from(share));
        }
        for (objective, bound) in [
            (Makespan, makespan),
            (MaxTardiness, tardiness),
            (TotalSetup, self.setups),
            (TotalTardiness, lightest * tardiness),
            (TardyJobs, lightest * tardiness.min(1)),
        ] {
            *bounds.of_mut(objective) = bounds.of(objective).max(bound);
        }
        Ok(bounds)
    }

    fn find_entries(&mut self, shop: &Instance) {
        let families = shop.family_count();
        // A job can only follow itself where it may visit a machine again.
        let repeats = shop.families > 0 || shop.is(Kind::JobShop);
        for (at, entry) in self.entries.iter_mut().enumerate() {
            let (table, family) = (at / families, at % families);
            let after = |before| shop.setup_after[(table * families + before) * families + family];
            let others = (0..families).filter(|&before| before != family).map(after);
            let from_other = others.min().unwrap_or(after(family));
            let from_any = if repeats { from_other.min(after(family)) } else { from_other };
            *entry = Entry { from_any, from_other };
        }
    }

    /// Adds the job's operations to the loads, and returns its earliest end.
    fn add(&mut self, shop: &Instance, job: usize) -> Result<Time, Error> {
        let shortest = |operation| {
            let times = shop.usable_modes(operation).map(|mode| shop.times[mode]);
            times.min().filter(|_| shop.fact(operation).is_none()).unwrap_or(0)
        };
        let mut tail: Time = shop.route(job).map(shortest).sum();
        let (mut end, mut nowhere) = (0, None);
        if shop.is(Kind::NoWait) && !shop.has_begun(job) {
            let task = Task { family: NO_FAMILY, ..shop.task(job, 0) };
            let text = "{job} cannot pass the downtime of its machines without waiting";
            let start = no_wait_start(shop, shop.origin, job, task);
            end = start.unwrap_or(0);
            nowhere = start.is_none().then_some(Error::problem("down", text).at_job(job));
        }
        for (index, operation) in shop.route(job).enumerate() {
            tail -= shortest(operation);
            end = match shop.fact(operation) {
                Some(fact) => fact.end,
                None => self
                    .add_operation(shop, job, operation, end, tail)
                    .map_err(|error| error.at_operation(job, index))?,
            };
        }
        nowhere.map_or(Ok(end), Err)
    }

    /// Returns the operation's earliest end.
    fn add_operation(
        &mut self,
        shop: &Instance,
        job: usize,
        operation: usize,
        arrival: Time,
        tail: Time,
    ) -> Result<Time, Error> {
        let text = "{job}, {operation} takes {value} on {machine}, and fits in no window there or elsewhere";
        let mut end = Err(Error::problem("down", text));
        let (mut least_time, mut least_setup) = (Time::MAX, Time::MAX);
        let (task, family) = (shop.task(job, 0), shop.family_of(job));
        let bit = 1u32.checked_shl(family as u32).unwrap_or(0);
        let modes = shop.modes(operation).filter(|&mode| shop.problem.allows(job, mode));
        let only = modes.clone().nth(1).is_none();
        for mode in modes {
            let (machine, time) = (shop.machine_of(mode), shop.times[mode]);
            let (state, load) = (&shop.origin[machine], &mut self.loads[machine]);
            let table = shop.setup_table_of(machine).map(|table| table * shop.family_count());
            let entry = table.map_or(Entry::zeroed(), |table| self.entries[table + family]);
            let entering = if bit == 0 { entry.from_any } else { entry.from_other };
            // In a sequence, it is open which of several facts with equal times comes last.
            let open = shop.has(Feature::Started) && shop.is_sequence();
            let first = state.setup(shop, &task).min(if open { entry.from_any } else { Time::MAX });
            let begin = state.free.max(task.release);
            let ready = begin.saturating_add(first.min(entry.from_any));
            let Some(fit) = shop.calendar.fit(machine, ready.max(arrival), time) else {
                end = end.map_err(|error| error.at_machine(machine).with_numbers(time.into(), 0));
                continue;
            };
            end = Ok(end.map_or(fit.end, |end| fit.end.min(end)));
            let setup = if only && load.families & bit == 0 { entering } else { entry.from_any };
            (least_time, least_setup) = (least_time.min(time), least_setup.min(setup));
            load.saving = load.saving.max(entering - first);
            self.begin = self.begin.min(begin);
            if only {
                load.count += 1;
                load.work += time + setup;
                load.longest_setup = load.longest_setup.max(setup);
                load.head = load.head.min(fit.start);
                load.tail = load.tail.min(tail);
                load.deadline = load.deadline.max(shop.due_of(job).saturating_sub(tail));
                load.families |= bit;
            }
        }
        self.times += Cost::from(least_time);
        self.setups += Cost::from(least_setup);
        end
    }
}
