//! The general timing path: it turns the notes of any shop into times, under every rule.
//!
//! What has begun stays as given, wherever it stands in the list of a job shop or a parallel shop.
//! A sequence must agree with it.

use bytemuck::{Pod, Zeroable};

use super::merge::PLANNED;
use super::resources::Resources;
use super::state::{Machine, NO_FACT, Placement, Task};
use super::{GENERAL, Instance};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::{Cost, Kind, Measures, Objective, Operation, Started, Time, Work};
use crate::schedule::Feature;

/// Who is shown each operation as it is placed.
pub(crate) type Visitor<'v> = Option<&'v mut dyn FnMut(Operation)>;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Job {
    end: Time,
    placed: u32,
}

/// The state of a shop while its list is placed from the front.
pub(crate) struct Decoder<'a> {
    pub machines: &'a mut [Machine],
    /// Only a job shop needs these: elsewhere a job is placed whole.
    jobs: &'a mut [Job],
    pub resources: Resources<'a>,
    /// Of the jobs that have ended, and the setups so far.
    pub measures: Measures,
}

impl<'a> Decoder<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            machines: arena.take(shop.machines),
            jobs: arena.take(if shop.is(Kind::JobShop) { shop.jobs } else { 0 }),
            resources: Resources::carve(shop, arena),
            measures: Measures::default(),
        }
    }

    /// The work of one [`run`](Self::run).
    pub fn work(&self, shop: &Instance) -> Work {
        shop.operation_count() as Work * (4 + self.resources.work())
            + shop.machines as Work
            + shop.calendar.work
    }

    /// Times a solution, and shows each operation to `visit` in the order placed. `None` if the
    /// solution contradicts the facts, or does not fit before the end of time.
    pub fn run(
        &mut self,
        shop: &Instance,
        notes: &[Note],
        visit: &mut dyn FnMut(Operation),
    ) -> Option<Measures> {
        let (list, choices) = notes.split_at(shop.order_length());
        let visitor = &mut Some(visit);
        self.reset(shop, visitor);
        for &job in list {
            self.place(shop, job.into(), choices, visitor)?;
        }
        Some(self.measures)
    }

    /// Goes back to before the list's first note.
    pub fn reset(&mut self, shop: &Instance, visitor: &mut Visitor) {
        self.machines.copy_from_slice(shop.origin);
        self.measures = Measures::default();
        if shop.is_sequence() {
            return;
        }
        self.jobs.fill(Job::zeroed());
        self.resources.reset(shop);
        for operation in shop.facts.iter().map(|span| span.tag as usize) {
            let fact = &shop.started[operation];
            if shop.is(Kind::Parallel) && shop.has(Feature::Resources) && fact.start < fact.end {
                let mode = shop.modes(operation).start + fact.machine as usize;
                self.resources.hold(shop.needs(operation, mode), fact.start, fact.end);
            }
            if let Some(visit) = visitor {
                let (job, index) = shop.locate(operation);
                visit(fact_row(job, index, fact));
            }
        }
    }

    /// Places the list's next note, and returns when its last operation ends.
    #[inline]
    pub fn place(
        &mut self,
        shop: &Instance,
        job: usize,
        choices: &[Note],
        visitor: &mut Visitor,
    ) -> Option<Time> {
        if shop.is_sequence() {
            return self.place_job(shop, job, visitor);
        }
        let (operation, arrival) = self.next_of(shop, job);
        let index = operation - shop.operations(job).start;
        let end = if let Some(fact) = shop.fact(operation) {
            fact.end
        } else {
            let mode = shop.chosen_mode(choices, operation);
            let (machine, task) = (shop.machine_of(mode), shop.task(job, shop.times[mode]));
            let state = &mut self.machines[machine];
            let placed = match shop.held_by(job, mode) {
                [] => state.run(shop, machine, &task, arrival),
                needs => run_holding(shop, &mut self.resources, needs, state, machine, &task),
            }?;
            *self.measures.of_mut(Objective::TotalSetup) += Cost::from(placed.setup);
            if let Some(visit) = visitor {
                visit(row(job, index, machine, &placed));
            }
            placed.end
        };
        if let Some(state) = self.jobs.get_mut(job) {
            *state = Job { end, placed: index as u32 + 1 };
        }
        if operation + 1 == shop.operations(job).end {
            add_job(&mut self.measures, shop, job, end);
        }
        Some(end)
    }

    /// The operation that the job's next note stands for, and when the one before it ends.
    #[inline]
    pub fn next_of(&self, shop: &Instance, job: usize) -> (usize, Time) {
        let Job { end, placed } = self.jobs.get(job).copied().unwrap_or(Job::zeroed());
        (shop.operations(job).start + placed as usize, end)
    }

    /// The choice with which the job's next operation ends first, its setup counted `dread` times
    /// more, and that end. `None` if it has no place in any mode.
    pub fn quickest(&self, shop: &Instance, job: usize, dread: Cost) -> Option<(Cost, Note)> {
        let (operation, arrival) = self.next_of(shop, job);
        if shop.fact(operation).is_some() {
            return Some((0, 0));
        }
        let modes = shop.modes(operation);
        let ends = modes.clone().filter(|&mode| shop.allows(job, mode)).filter_map(|mode| {
            let (machine, task) = (shop.machine_of(mode), shop.task(job, shop.times[mode]));
            let needs = shop.held_by(job, mode);
            let arrival = if needs.is_empty() { arrival } else { self.resources.earliest(needs) };
            let placed = { self.machines[machine] }.run(shop, machine, &task, arrival)?;
            Some((
                Cost::from(placed.end) + dread * Cost::from(placed.setup),
                (mode - modes.start) as Note,
            ))
        });
        ends.min()
    }

    /// Places a whole job of a flow or no-wait shop.
    #[inline(never)]
    pub fn place_job(
        &mut self,
        shop: &Instance,
        job: usize,
        visitor: &mut Visitor,
    ) -> Option<Time> {
        let (mut task, first) = (shop.task(job, 0), job * shop.machines);
        let (mut end, mut setups, mut index) = (0, 0, 0);
        if shop.is(Kind::NoWait) && !shop.has_begun(job) {
            end = no_wait_start(shop, self.machines, job, task)?;
        }
        let times = &shop.times[first..][..self.machines.len()];
        for (machine, (state, &time)) in self.machines.iter_mut().zip(times).enumerate() {
            if time < 0 {
                continue;
            }
            task.time = time;
            if GENERAL && state.fact != NO_FACT {
                let fact = shop.fact(first + machine)?;
                take_fact(shop, state, fact)?;
                state.follow(&task);
                end = fact.end;
                if let Some(visit) = visitor {
                    visit(fact_row(job, index, fact));
                }
            } else {
                let placed = state.run(shop, machine, &task, end)?;
                if shop.is(Kind::NoWait) && placed.start != end {
                    return None;
                }
                (end, setups) = (placed.end, setups + placed.setup);
                if let Some(visit) = visitor {
                    visit(row(job, index, machine, &placed));
                }
            }
            index += 1;
        }
        *self.measures.of_mut(Objective::TotalSetup) += Cost::from(setups);
        add_job(&mut self.measures, shop, job, end);
        Some(end)
    }
}

/// Does the one operation of a parallel shop's job once `needs` are free, and holds them.
pub(crate) fn run_holding(
    shop: &Instance,
    resources: &mut Resources,
    needs: &[i32],
    state: &mut Machine,
    machine: usize,
    task: &Task,
) -> Option<Placement> {
    let placed = state.run(shop, machine, task, resources.earliest(needs))?;
    resources.hold(needs, placed.start, placed.end);
    Some(placed)
}

/// Moves a machine on to its next fact, unless `fact` is out of turn.
fn take_fact(shop: &Instance, state: &mut Machine, fact: &Started) -> Option<()> {
    let due = shop.facts[state.fact as usize];
    let next = shop.facts.get(state.fact as usize + 1);
    let more = next.is_some_and(|next| next.group == due.group && next.tag & PLANNED == 0);
    state.fact = if more { state.fact + 1 } else { NO_FACT };
    ((due.from, due.to) == (fact.start as u32, fact.end as u32)).then_some(())
}

/// The first moment from which `job` runs through `machines` without waiting.
pub(crate) fn no_wait_start(
    shop: &Instance,
    machines: &[Machine],
    job: usize,
    mut task: Task,
) -> Option<Time> {
    let (mut start, mut last_chance) = (0, None);
    let times = &shop.times[job * shop.machines..][..machines.len()];
    for _ in 0..shop.calendar.patience() {
        let (tried, mut arrival) = (start, start);
        for (machine, &time) in times.iter().enumerate().filter(|&(_, &time)| time >= 0) {
            task.time = time;
            let placed = { machines[machine] }.run(shop, machine, &task, arrival)?;
            (start, arrival) = (start + (placed.start - arrival), placed.end);
        }
        // A later start can only disturb the earlier operations by moving them into a window.
        if start == tried || !shop.has(Feature::Calendars) {
            return Some(start);
        }
        if start > *last_chance.get_or_insert(shop.calendar.last_chance(start)) {
            break;
        }
    }
    None
}

#[inline]
fn row(job: usize, index: usize, machine: usize, placed: &Placement) -> Operation {
    let Placement { setup, setup_start, setup_end, start, end } = *placed;
    let (setup_start, setup_end) =
        if setup == 0 { (start, start) } else { (setup_start, setup_end) };
    let (job, index, machine) = (job as u32, index as u32, machine as u32);
    Operation { job, index, machine, setup_start, setup_end, start, end }
}

fn fact_row(job: usize, index: usize, fact: &Started) -> Operation {
    let Started { machine, start, end, .. } = *fact;
    let placed = Placement { setup: 0, setup_start: start, setup_end: start, start, end };
    row(job, index, machine as usize, &placed)
}

/// Adds to `measures` that `job` ends at `end`.
#[inline]
pub(crate) fn add_completion(
    measures: &mut Measures,
    shop: &Instance,
    job: crate::problem::JobId,
    end: Time,
) {
    add_job(measures, shop, job.index(), end);
}

/// Adds to `measures` that `job` ends at `end`.
#[inline]
pub(crate) fn add_job(measures: &mut Measures, shop: &Instance, job: usize, end: Time) {
    let (end, weight) = (Cost::from(end), shop.weight_of(job));
    let late = (end - Cost::from(shop.due_of(job))).max(0);
    *measures.of_mut(Objective::Makespan) = measures.of(Objective::Makespan).max(end);
    *measures.of_mut(Objective::MaxTardiness) = measures.of(Objective::MaxTardiness).max(late);
    *measures.of_mut(Objective::TotalFlowtime) += weight * (end - Cost::from(shop.release_of(job)));
    *measures.of_mut(Objective::TotalTardiness) += weight * late;
    *measures.of_mut(Objective::TardyJobs) += weight * Cost::from(late > 0);
}
