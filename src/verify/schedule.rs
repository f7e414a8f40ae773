//! Checking a schedule.

use super::order::RowOrder;
use super::windows::WindowIndex;
use crate::error::{Error, Result};
use crate::problem::{
    Cost, JobId, Kind, MachineId, Measures, Objective, Operation, OperationId, Problem, Time,
};

const NONE: u32 = u32::MAX;

/// The length of the scratch that [`schedule`] needs for that many `rows`. It is used as `u32`s.
pub(super) fn scratch_length(problem: &Problem, rows: usize) -> usize {
    let windows = WindowIndex::SCRATCH * (problem.down.len() + problem.breaks.len());
    let halves = rows.saturating_mul(1 + RowOrder::SCRATCH).saturating_add(problem.jobs);
    halves.saturating_add(windows).div_ceil(2)
}

/// Checks a schedule against every rule, and returns its measures or the first rule broken.
///
/// `sequence` is the order of the jobs in a flow or no-wait shop, and empty otherwise. Rows may
/// come in any order, except that rows of one machine with equal times run in the order given.
pub fn schedule(
    problem: &Problem,
    sequence: &[u32],
    rows: &[Operation],
    scratch: &mut [i64],
) -> Result<Measures> {
    problem.validate()?;
    problem.require_schedule()?;
    Error::check_room("scratch", scratch.len(), scratch_length(problem, rows.len()))?;
    let (rank, rest) = bytemuck::cast_slice_mut::<_, u32>(scratch).split_at_mut(problem.jobs);
    let (operations, rest) = rest.split_at_mut(rows.len());
    let (down, rest) = rest.split_at_mut(WindowIndex::SCRATCH * problem.down.len());
    let (breaks, rest) = rest.split_at_mut(WindowIndex::SCRATCH * problem.breaks.len());
    let mut check = ScheduleCheck {
        problem,
        rows,
        order: RowOrder::new(rows, rest),
        operations,
        down: WindowIndex::new(problem.down, down),
        breaks: WindowIndex::new(problem.breaks, breaks),
        measures: Measures::default(),
    };
    check.jobs()?;
    rank_jobs(problem, sequence, rank)?;
    check.machines(rank)?;
    check.resources()?;
    Ok(check.measures)
}

fn rank_jobs(problem: &Problem, sequence: &[u32], rank: &mut [u32]) -> Result {
    rank.fill(NONE);
    if !problem.kind.is_sequence() {
        return Ok(());
    }
    for (&job, position) in sequence.iter().zip(0..) {
        let error =
            || Error::broken("sequence", "{job} is unknown or repeated").at_job(job as usize);
        *rank.get_mut(job as usize).filter(|rank| **rank == NONE).ok_or_else(error)? = position;
    }
    let Some(job) = rank.iter().position(|&position| position == NONE) else { return Ok(()) };
    Err(Error::broken("sequence", "{job} is missing").at_job(job))
}

struct ScheduleCheck<'c> {
    problem: &'c Problem<'c>,
    rows: &'c [Operation],
    order: RowOrder<'c>,
    /// The number of each row's [`OperationId`].
    operations: &'c mut [u32],
    down: WindowIndex<'c>,
    breaks: WindowIndex<'c>,
    measures: Measures,
}

fn fault<T: Into<Cost>>(row: &Operation, text: &'static str, value: T, limit: T) -> Error {
    let (job, index, machine) = (row.job as usize, row.index as usize, row.machine as usize);
    let error = Error::broken("operations", text).at_operation(job, index);
    error.at_machine(machine).with_numbers(value.into(), limit.into())
}

fn job_of(row: &Operation) -> JobId {
    JobId::new(row.job as usize)
}

fn machine_of(row: &Operation) -> MachineId {
    MachineId::new(row.machine as usize)
}

impl ScheduleCheck<'_> {
    /// Matches rows with operations. Once it has passed, every row's job and machine exist.
    fn jobs(&mut self) -> Result {
        let (problem, rows) = (self.problem, self.rows);
        let key = |number: u32| (rows[number as usize].job, rows[number as usize].index);
        self.order.sort(|row| row.index);
        self.order.sort(|row| row.job);
        let surplus = |number: u32| {
            fault(&rows[number as usize], "{job}, {operation} is unknown or repeated", 0, 0)
        };
        let mut at = 0;
        for job in problem.job_ids() {
            let mut before: Option<&Operation> = None;
            for (index, operation) in problem.route_of(job).enumerate() {
                let wanted = (u32::from(job.0), index as u32);
                let missing = || Error::broken("operations", "{job}, {operation} is missing");
                let number = match self.order.indices.get(at) {
                    Some(&number) if key(number) == wanted => number as usize,
                    Some(&number) if key(number) < wanted => return Err(surplus(number)),
                    _ => return Err(missing().at_operation(job.index(), index)),
                };
                self.operations[number] = operation.0;
                self.operation(&rows[number], operation, before)?;
                before = Some(&rows[number]);
                at += 1;
            }
            self.measure(job, before.map_or(0, |last| last.end));
        }
        self.order.indices.get(at).map_or(Ok(()), |&number| Err(surplus(number)))
    }

    fn operation(&self, row: &Operation, id: OperationId, before: Option<&Operation>) -> Result {
        let problem = self.problem;
        if let Some(started) = problem.started(id) {
            if (row.machine, row.start, row.end) != (started.machine, started.start, started.end) {
                return Err(fault(row, "{job}, {operation} was moved after it began", 0, 0));
            }
            return Ok(());
        }
        // A row may hold any `u32`, which must not be truncated to a machine that exists.
        let ineligible = || fault(row, "{job}, {operation} may not run on {machine}", 0, 0);
        let machine = MachineId(row.machine.try_into().map_err(|_| ineligible())?);
        let mode = problem.find_mode(id, machine).ok_or_else(ineligible)?;
        let text = "{job}, {operation} gets {value} ticks of work on {machine}, not {limit}";
        self.interval(row, [row.start, row.end], problem.times[mode], text)?;
        let earliest = problem.release(job_of(row)).max(problem.available_from(machine));
        if row.setup_start < earliest {
            let text = "{job}, {operation} begins at {value} on {machine}, before {limit}";
            return Err(fault(row, text, row.setup_start, earliest));
        }
        match before {
            Some(before) if row.start < before.end => {
                let text =
                    "{job}, {operation} starts at {value}, but the one before ends at {limit}";
                Err(fault(row, text, row.start, before.end))
            }
            Some(before) if row.start > before.end && problem.is(Kind::NoWait) => {
                let text = "{job}, {operation} waits from {value} to {limit}";
                Err(fault(row, text, before.end, row.start))
            }
            _ => Ok(()),
        }
    }

    /// Checks that `span` on the row's machine holds exactly `work`, or else refuses with `text`,
    /// and that it meets no downtime.
    fn interval(&self, row: &Operation, span: [Time; 2], work: Time, text: &'static str) -> Result {
        let span = Cost::from(span[0])..Cost::from(span[1]);
        let open = self.breaks.open_ticks(row.machine, span.clone());
        if open != Cost::from(work) {
            return Err(fault(row, text, open, work.into()));
        }
        if let Some(down) = self.down.overlap(row.machine, &span).filter(|_| work > 0) {
            let text = "{job}, {operation} overlaps the downtime {value}..{limit} of {machine}";
            return Err(fault(row, text, down.start, down.end));
        }
        Ok(())
    }

    fn measure(&mut self, job: JobId, end: Time) {
        let (end, weight) = (Cost::from(end), self.problem.weight(job));
        let tardiness = (end - Cost::from(self.problem.due(job))).max(0);
        let flowtime = end - Cost::from(self.problem.release(job));
        for (objective, value) in [(Objective::Makespan, end), (Objective::MaxTardiness, tardiness)]
        {
            *self.measures.of_mut(objective) = self.measures.of(objective).max(value);
        }
        for (objective, value) in [
            (Objective::TotalFlowtime, flowtime),
            (Objective::TotalTardiness, tardiness),
            (Objective::TardyJobs, tardiness.min(1)),
        ] {
            let total = self.measures.of_mut(objective);
            *total = total.saturating_add(weight * value);
        }
    }

    fn machines(&mut self, rank: &[u32]) -> Result {
        let (problem, rows) = (self.problem, self.rows);
        if problem.kind.is_sequence() {
            self.order.sort(|row| rank[row.job as usize]);
        } else {
            self.order.reset();
            self.order.sort_by_time(|row| row.end);
            self.order.sort_by_time(|row| row.start);
        }
        self.order.sort(|row| row.machine);
        // The previous row, and whether it is a started operation.
        let mut last: Option<(&Operation, bool)> = None;
        for &number in self.order.indices.iter() {
            let row = &rows[number as usize];
            let started = problem.started(OperationId(self.operations[number as usize])).is_some();
            let before =
                last.replace((row, started)).filter(|(before, _)| before.machine == row.machine);
            let conflict = |other: &Operation, text| {
                fault(row, text, row.setup_start, other.end)
                    .at_other(other.job as usize, other.index as usize)
            };
            if started {
                if let Some((other, false)) = before {
                    let text =
                        "{job}, {operation} has begun on {machine}, but {other} comes before it";
                    return Err(conflict(other, text));
                }
                continue;
            }
            let before = before.map(|(before, _)| before);
            let setup = problem.setup_time(machine_of(row), before.map(job_of), job_of(row));
            let text = "{job}, {operation} gets {value} ticks of setup on {machine}, not {limit}";
            self.interval(row, [row.setup_start, row.setup_end], setup, text)?;
            if row.setup_end > row.start {
                let text = "{job}, {operation} starts at {value}, but its setup ends at {limit}";
                return Err(fault(row, text, row.start, row.setup_end));
            }
            if let Some(other) = before.filter(|before| row.setup_start < before.end) {
                let text = "{job}, {operation} begins at {value}, but {other} holds {machine} until {limit}";
                return Err(conflict(other, text));
            }
            *self.measures.of_mut(Objective::TotalSetup) += Cost::from(setup);
        }
        Ok(())
    }

    fn resources(&mut self) -> Result {
        let (problem, rows) = (self.problem, self.rows);
        if problem.resource_capacity.is_empty() {
            return Ok(());
        }
        // No later rule asks for the rows' operations.
        let by_end = core::mem::take(&mut self.operations);
        self.order.sort_by_time(|row| row.end);
        by_end.copy_from_slice(self.order.indices);
        self.order.sort_by_time(|row| row.start);
        for (resource, &capacity) in problem.resource_capacity.iter().enumerate() {
            let need = |row: &Operation| {
                let job = job_of(row);
                let needs = problem.needs_of(job, problem.table_mode(job, machine_of(row)));
                let need = needs.get(resource).filter(|_| row.end > row.start);
                need.map_or(0, |&need| Cost::from(need))
            };
            let mut ended = by_end.iter().map(|&number| &rows[number as usize]).peekable();
            let mut used = 0;
            for row in self.order.indices.iter().map(|&number| &rows[number as usize]) {
                while let Some(done) = ended.next_if(|done| done.end <= row.start) {
                    used -= need(done);
                }
                used += need(row);
                if used > Cost::from(capacity) {
                    let text =
                        "when {job} starts, {value} of {resource} are in use; it has {limit}";
                    return Err(fault(row, text, used, capacity.into()).at_resource(resource));
                }
            }
        }
        Ok(())
    }
}
