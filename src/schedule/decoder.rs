//! The decoder: one forward pass turns a solution into its semi-active schedule and its measures.
//!
//! Started operations stay as given, wherever they stand in the order of a job shop or a parallel
//! shop. A sequence must agree with them.

use super::features::{Feature, GENERAL};
use super::instance::Instance;
use super::machine::{MachineState, NONE_STARTED, Placement, Task};
use super::span::UNSTARTED;
use super::state::ShopState;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::{
    Cost, JobId, Kind, Measures, ModeId, Objective, Operation, OperationId, Started, Time, Work,
};

/// Is shown each operation as it is placed.
pub(crate) type RowVisitor<'v> = Option<&'v mut dyn FnMut(Operation)>;

/// A job that contradicts the started operations where it stands, or fits nowhere before the end of time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unplaceable(pub JobId);

pub(crate) struct Decoder<'a> {
    pub state: ShopState<'a>,
    /// In a job shop: how many of each job's operations are placed.
    progress: &'a mut [u32],
    /// Of the jobs that have ended, and the setups so far.
    pub measures: Measures,
}

impl<'a> Decoder<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let progress = arena.take(if shop.is(Kind::JobShop) { shop.jobs } else { 0 });
        Self { state: ShopState::carve(shop, arena), progress, measures: Measures::default() }
    }

    /// The work of one [`run`](Self::run).
    pub fn work(&self, shop: &Instance) -> Work {
        shop.operation_count() as Work * (4 + self.state.resources.work())
            + shop.machines as Work
            + shop.calendar.work
    }

    /// Decodes a whole solution.
    pub fn run(
        &mut self,
        shop: &Instance,
        notes: &[Note],
        mut visitor: RowVisitor,
    ) -> Result<Measures, Unplaceable> {
        self.reset(shop, &mut visitor);
        for job in notes[..shop.order_length()].iter().map(|&job| JobId(job)) {
            let mode = shop.mode_in(notes, self.next_operation(shop, job));
            self.place(shop, job, mode, &mut visitor).ok_or(Unplaceable(job))?;
        }
        Ok(self.measures)
    }

    /// Goes back to before the order's first note.
    pub fn reset(&mut self, shop: &Instance, visitor: &mut RowVisitor) {
        self.state.machines.copy_from_slice(shop.initial);
        self.measures = Measures::default();
        if shop.is_sequence() {
            return;
        }
        self.progress.fill(0);
        self.state.job_ends.fill(0);
        self.state.resources.reset(shop);
        for operation in shop.started_spans.iter().map(|span| span.operation()) {
            let started = &shop.started[operation];
            if shop.has(Feature::Resources) && started.start < started.end {
                let mode = shop.modes_of(operation).at(started.machine as usize);
                let needs = shop.needs_of(shop.job(operation), mode);
                self.state.resources.hold(needs, started.start, started.end);
            }
            if let Some(visit) = visitor {
                let job = shop.job(operation);
                visit(started_row(job, shop.operations_of(job).position_of(operation), started));
            }
        }
    }

    /// The machines of a flow or no-wait shop once its started jobs have gone through, ahead of all others.
    pub fn after_started(&mut self, shop: &Instance) -> &[MachineState] {
        self.reset(shop, &mut None);
        shop.started_jobs.iter().for_each(|&job| _ = self.place_job(shop, JobId(job), &mut None));
        self.state.machines
    }

    /// The operation that the job's next note stands for.
    #[inline]
    pub fn next_operation(&self, shop: &Instance, job: JobId) -> OperationId {
        shop.operations_of(job)
            .at(self.progress.get(job.index()).map_or(0, |&count| count as usize))
    }

    /// Places the job's next operation in `mode`, or in a sequence the whole job, and returns its end.
    #[inline]
    pub fn place(
        &mut self,
        shop: &Instance,
        job: JobId,
        mode: ModeId,
        visitor: &mut RowVisitor,
    ) -> Option<Time> {
        if shop.is_sequence() {
            return self.place_job(shop, job, visitor);
        }
        let (operations, operation) = (shop.operations_of(job), self.next_operation(shop, job));
        let end = if let Some(started) = shop.started(operation) {
            self.state.job_ends.get_mut(job.index()).into_iter().for_each(|end| *end = started.end);
            started.end
        } else {
            let task = Task::new(shop, job, mode);
            let placed = self.state.earliest(shop, &task)?;
            if let Some(visit) = visitor {
                let machine = self.state.machines[task.machine];
                visit(row(shop, machine, &task, operations.position_of(operation), &placed)?);
            }
            self.state.commit(shop, &task, &placed);
            *self.measures.of_mut(Objective::TotalSetup) += Cost::from(placed.setup);
            placed.end
        };
        self.progress.get_mut(job.index()).into_iter().for_each(|count| *count += 1);
        if operations.ends_with(operation) {
            add_completion(&mut self.measures, shop, job, end);
        }
        Some(end)
    }

    /// The mode of the job's next operation that has the least `value`, and that value, which must not
    /// fall if the operation runs later. A started operation has 0, so that it goes first.
    #[inline]
    pub fn best_mode(
        &self,
        shop: &Instance,
        job: JobId,
        value: impl Fn(&Task, &Placement) -> Cost,
    ) -> Option<(Cost, ModeId)> {
        let operation = self.next_operation(shop, job);
        if shop.started(operation).is_some() {
            return Some((0, shop.modes_of(operation).at(0)));
        }
        let mut best = None;
        for mode in shop.modes_of(operation).filter(|&mode| shop.is_eligible(job, mode)) {
            // Most modes lose even without their windows, which are dear to look up.
            let task = Task::new(shop, job, mode);
            let arrival = self.state.arrival(shop, job);
            let open = self.state.machines[task.machine].earliest_if_open(shop, &task, arrival);
            let wins = |it: &Placement| best.is_none_or(|(least, _)| value(&task, it) < least);
            if wins(&open)
                && shop.can_run(job, mode)
                && let Some(placed) = self.state.earliest(shop, &task).filter(wins)
            {
                best = Some((value(&task, &placed), mode));
            }
        }
        best
    }

    /// The mode that ends first, if each tick of setup counts as `setup_weight` more.
    pub fn quickest_mode(&self, shop: &Instance, job: JobId, setup_weight: Cost) -> Option<ModeId> {
        let end = |_: &Task, placed: &Placement| {
            Cost::from(placed.end) + setup_weight * Cost::from(placed.setup)
        };
        self.best_mode(shop, job, end).map(|(_, mode)| mode)
    }

    /// Places a whole job of a flow or no-wait shop, and returns its end.
    #[inline(never)]
    pub fn place_job(
        &mut self,
        shop: &Instance,
        job: JobId,
        visitor: &mut RowVisitor,
    ) -> Option<Time> {
        let (mut end, mut setups) = (0, 0);
        if shop.is(Kind::NoWait) && !shop.has_started(job) {
            end = ShopState::no_wait_start(shop, self.state.machines, job, |task| task)?;
        }
        for (index, task) in shop.sequence_tasks(job).enumerate() {
            let machine = &mut self.state.machines[task.machine];
            if GENERAL && machine.next_started != NONE_STARTED {
                let started = shop.started(OperationId(task.mode.0))?;
                take_started(shop, machine, started)?;
                machine.set_up_by_started(shop, &task);
                end = started.end;
                visitor.iter_mut().for_each(|visit| visit(started_row(job, index, started)));
                continue;
            }
            let placed = machine.earliest(shop, &task, end)?;
            if shop.is(Kind::NoWait) && placed.start != end {
                return None;
            }
            if let Some(visit) = visitor {
                visit(row(shop, *machine, &task, index, &placed)?);
            }
            machine.occupy(&task, &placed);
            (end, setups) = (placed.end, setups + placed.setup);
        }
        *self.measures.of_mut(Objective::TotalSetup) += Cost::from(setups);
        add_completion(&mut self.measures, shop, job, end);
        Some(end)
    }
}

/// Moves a machine on to its next started operation, unless `started` is out of turn.
fn take_started(shop: &Instance, machine: &mut MachineState, started: &Started) -> Option<()> {
    let due = shop.started_spans[machine.next_started as usize];
    let next = shop.started_spans.get(machine.next_started as usize + 1);
    let more = next.is_some_and(|next| next.group == due.group && next.tag & UNSTARTED == 0);
    machine.next_started = if more { machine.next_started + 1 } else { NONE_STARTED };
    ((due.from, due.to) == (started.start as u32, started.end as u32)).then_some(())
}

/// The result's row for a task that is about to be committed to `machine`.
fn row(
    shop: &Instance,
    machine: MachineState,
    task: &Task,
    index: usize,
    placed: &Placement,
) -> Option<Operation> {
    let Placement { setup, start, end, .. } = *placed;
    let [setup_start, setup_end] =
        if setup == 0 { [start; 2] } else { machine.setup_span(shop, task, setup)? };
    let (job, index, machine) = (task.job.0.into(), index as u32, task.machine.0.into());
    Some(Operation { job, index, machine, setup_start, setup_end, start, end })
}

fn started_row(job: JobId, index: usize, started: &Started) -> Operation {
    let (Started { machine, start, end, .. }, job, index) = (*started, job.0.into(), index as u32);
    Operation { job, index, machine, setup_start: start, setup_end: start, start, end }
}

/// Adds to `measures` that `job` ends at `end`.
#[inline]
pub(crate) fn add_completion(measures: &mut Measures, shop: &Instance, job: JobId, end: Time) {
    let (end, weight) = (Cost::from(end), shop.weight(job));
    let tardiness = (end - Cost::from(shop.due(job))).max(0);
    let mut add = |objective: Objective, term| {
        *measures.of_mut(objective) = objective.combine(measures.of(objective), term);
    };
    add(Objective::Makespan, end);
    add(Objective::MaxTardiness, tardiness);
    add(Objective::TotalFlowtime, weight * (end - Cost::from(shop.release(job))));
    add(Objective::TotalTardiness, weight * tardiness);
    add(Objective::TardyJobs, weight * Cost::from(tardiness > 0));
}
