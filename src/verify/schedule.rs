//! Checking a schedule.

use super::broken;
use super::order::Order;
use super::windows::Windows;
use crate::error::Error;
use crate::problem::{Cost, Kind, Measures, Objective, Operation, Problem, Time};

const NONE: u32 = u32::MAX;

/// The length of the scratch that [`schedule`] needs for that many `rows`. It takes it in halves.
pub(super) fn scratch_length(problem: &Problem, rows: usize) -> usize {
    let windows = Windows::SCRATCH * (problem.down.len() + problem.breaks.len());
    let halves = rows.saturating_mul(1 + Order::SCRATCH).saturating_add(problem.jobs);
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
) -> Result<Measures, Error> {
    problem.validate()?;
    if problem.is(Kind::LotSizing) {
        return Err(Error::unsupported("operations", "a lot-sizing plan has lots instead"));
    }
    Error::check_room("scratch", scratch.len(), scratch_length(problem, rows.len()))?;
    let (rank, rest) = bytemuck::cast_slice_mut::<_, u32>(scratch).split_at_mut(problem.jobs);
    let (operations, rest) = rest.split_at_mut(rows.len());
    let (down, rest) = rest.split_at_mut(Windows::SCRATCH * problem.down.len());
    let (breaks, rest) = rest.split_at_mut(Windows::SCRATCH * problem.breaks.len());
    let mut check = Check {
        problem,
        rows,
        order: Order::new(rows, rest),
        operations,
        down: Windows::new(problem.down, down),
        breaks: Windows::new(problem.breaks, breaks),
        measures: Measures::default(),
    };
    check.jobs()?;
    rank_jobs(problem, sequence, rank)?;
    check.machines(rank)?;
    check.resources()?;
    Ok(check.measures)
}

fn rank_jobs(problem: &Problem, sequence: &[u32], rank: &mut [u32]) -> Result<(), Error> {
    rank.fill(NONE);
    if !problem.kind.is_sequence() {
        return Ok(());
    }
    for (&job, place) in sequence.iter().zip(0..) {
        match rank.get_mut(job as usize) {
            Some(rank) if *rank == NONE => *rank = place,
            _ => {
                return Err(broken("sequence", "{job} is unknown or repeated").at_job(job as usize));
            }
        }
    }
    match rank.iter().position(|&place| place == NONE) {
        Some(job) => Err(broken("sequence", "{job} is missing").at_job(job)),
        None => Ok(()),
    }
}

struct Check<'c> {
    problem: &'c Problem<'c>,
    rows: &'c [Operation],
    order: Order<'c>,
    /// Each row's operation, numbered over the whole problem.
    operations: &'c mut [u32],
    down: Windows<'c>,
    breaks: Windows<'c>,
    measures: Measures,
}

fn fault(
    row: &Operation,
    text: &'static str,
    value: impl Into<Cost>,
    limit: impl Into<Cost>,
) -> Error {
    let error = broken("operations", text).at_operation(row.job as usize, row.index as usize);
    error.at_machine(row.machine as usize).with_numbers(value.into(), limit.into())
}

impl Check<'_> {
    fn jobs(&mut self) -> Result<(), Error> {
        let (problem, rows) = (self.problem, self.rows);
        let key = |number: u32| (rows[number as usize].job, rows[number as usize].index);
        self.order.sort(|row| row.index);
        self.order.sort(|row| row.job);
        let surplus = |number: u32| {
            fault(&rows[number as usize], "{job}, {operation} is unknown or repeated", 0, 0)
        };
        let mut at = 0;
        for job in 0..problem.jobs {
            let mut before: Option<&Operation> = None;
            for (index, operation) in problem.route(job).enumerate() {
                let wanted = (job as u32, index as u32);
                let number = match self.order.numbers.get(at) {
                    Some(&number) if key(number) == wanted => number as usize,
                    Some(&number) if key(number) < wanted => return Err(surplus(number)),
                    _ => {
                        return Err(broken("operations", "{job}, {operation} is missing")
                            .at_operation(job, index));
                    }
                };
                self.operations[number] = operation as u32;
                self.operation(&rows[number], operation, before)?;
                before = Some(&rows[number]);
                at += 1;
            }
            self.measure(job, before.map_or(0, |last| last.end));
        }
        self.order.numbers.get(at).map_or(Ok(()), |&number| Err(surplus(number)))
    }

    fn operation(
        &self,
        row: &Operation,
        operation: usize,
        before: Option<&Operation>,
    ) -> Result<(), Error> {
        let (problem, machine) = (self.problem, row.machine as usize);
        if let Some(fact) = problem.fact(operation) {
            let stays = (row.machine, row.start, row.end) == (fact.machine, fact.start, fact.end);
            return if stays {
                Ok(())
            } else {
                Err(fault(row, "{job}, {operation} was moved after it began", 0, 0))
            };
        }
        let mode = problem
            .mode_on(operation, machine)
            .ok_or_else(|| fault(row, "{job}, {operation} may not run on {machine}", 0, 0))?;
        self.interval(
            row,
            row.start,
            row.end,
            problem.times[mode],
            "{job}, {operation} gets {value} ticks of work on {machine}, not {limit}",
        )?;
        let earliest =
            problem.release_of(row.job as usize).max(problem.ready_of(machine)).max(problem.now);
        if row.setup_start < earliest {
            return Err(fault(
                row,
                "{job}, {operation} begins at {value} on {machine}, before {limit}",
                row.setup_start,
                earliest,
            ));
        }
        match before {
            Some(before) if row.start < before.end => Err(fault(
                row,
                "{job}, {operation} starts at {value}, but the one before ends at {limit}",
                row.start,
                before.end,
            )),
            Some(before) if row.start > before.end && problem.is(Kind::NoWait) => Err(fault(
                row,
                "{job}, {operation} waits from {value} to {limit}",
                before.end,
                row.start,
            )),
            _ => Ok(()),
        }
    }

    /// Checks that `start..end` on the row's machine holds exactly `work`, and meets no downtime.
    fn interval(
        &self,
        row: &Operation,
        start: Time,
        end: Time,
        work: Time,
        wrong_length: &'static str,
    ) -> Result<(), Error> {
        let span = Cost::from(start)..Cost::from(end);
        let open = self.breaks.open_ticks(row.machine, span.clone());
        if open != Cost::from(work) {
            return Err(fault(row, wrong_length, open, work));
        }
        match self.down.overlap(row.machine, &span).filter(|_| work > 0) {
            Some(down) => Err(fault(
                row,
                "{job}, {operation} overlaps the downtime {value}..{limit} of {machine}",
                down.start,
                down.end,
            )),
            None => Ok(()),
        }
    }

    fn measure(&mut self, job: usize, end: Time) {
        let (end, weight) = (Cost::from(end), self.problem.weight_of(job));
        let tardiness = (end - Cost::from(self.problem.due_of(job))).max(0);
        for (objective, value) in [(Objective::Makespan, end), (Objective::MaxTardiness, tardiness)]
        {
            *self.measures.of_mut(objective) = self.measures.of(objective).max(value);
        }
        let flowtime = end - Cost::from(self.problem.release_of(job));
        for (objective, value) in [
            (Objective::TotalFlowtime, flowtime),
            (Objective::TotalTardiness, tardiness),
            (Objective::TardyJobs, tardiness.min(1)),
        ] {
            *self.measures.of_mut(objective) =
                self.measures.of(objective).saturating_add(weight * value);
        }
    }

    fn machines(&mut self, rank: &[u32]) -> Result<(), Error> {
        let (problem, rows) = (self.problem, self.rows);
        if problem.kind.is_sequence() {
            self.order.sort(|row| rank[row.job as usize]);
        } else {
            self.order.reset();
            self.order.sort_by_time(|row| row.end);
            self.order.sort_by_time(|row| row.start);
        }
        self.order.sort(|row| row.machine);
        // The machine's previous row, and whether it had already begun.
        let mut last: Option<(&Operation, bool)> = None;
        for at in 0..rows.len() {
            let number = self.order.numbers[at] as usize;
            let (row, begun) =
                (&rows[number], problem.fact(self.operations[number] as usize).is_some());
            let before =
                last.replace((row, begun)).filter(|(before, _)| before.machine == row.machine);
            let clash = |other: &Operation, text| {
                fault(row, text, row.setup_start, other.end)
                    .at_other(other.job as usize, other.index as usize)
            };
            if begun {
                if let Some((other, false)) = before {
                    return Err(clash(
                        other,
                        "{job}, {operation} has begun on {machine}, but {other} comes before it",
                    ));
                }
                continue;
            }
            let before = before.map(|(before, _)| before);
            let setup = problem.setup(
                row.machine as usize,
                before.map(|before| before.job as usize),
                row.job as usize,
            );
            self.interval(
                row,
                row.setup_start,
                row.setup_end,
                setup,
                "{job}, {operation} gets {value} ticks of setup on {machine}, not {limit}",
            )?;
            if row.setup_end > row.start {
                return Err(fault(
                    row,
                    "{job}, {operation} starts at {value}, but its setup ends at {limit}",
                    row.start,
                    row.setup_end,
                ));
            }
            if let Some(other) = before.filter(|before| row.setup_start < before.end) {
                return Err(clash(
                    other,
                    "{job}, {operation} begins at {value}, but {other} holds {machine} until {limit}",
                ));
            }
            *self.measures.of_mut(Objective::TotalSetup) += Cost::from(setup);
        }
        Ok(())
    }

    fn resources(&mut self) -> Result<(), Error> {
        let (problem, rows) = (self.problem, self.rows);
        if problem.resource_capacity.is_empty() {
            return Ok(());
        }
        // No later rule asks for the rows' operations.
        let by_end = core::mem::take(&mut self.operations);
        self.order.sort_by_time(|row| row.end);
        by_end.copy_from_slice(self.order.numbers);
        self.order.sort_by_time(|row| row.start);
        for (resource, &capacity) in problem.resource_capacity.iter().enumerate() {
            let need = |row: &Operation| {
                let needs = problem.needs(
                    row.job as usize,
                    problem.modes(row.job as usize).start + row.machine as usize,
                );
                needs
                    .get(resource)
                    .filter(|_| row.end > row.start)
                    .map_or(0, |&need| Cost::from(need))
            };
            let (mut used, mut ended) =
                (0, by_end.iter().map(|&number| &rows[number as usize]).peekable());
            for row in self.order.numbers.iter().map(|&number| &rows[number as usize]) {
                while let Some(done) = ended.next_if(|done| done.end <= row.start) {
                    used -= need(done);
                }
                used += need(row);
                if used > Cost::from(capacity) {
                    let text =
                        "when {job} starts, {value} of {resource} are in use; it has {limit}";
                    return Err(fault(row, text, used, capacity).at_resource(resource));
                }
            }
        }
        Ok(())
    }
}
