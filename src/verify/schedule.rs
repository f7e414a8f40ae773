//! Checking a schedule: each operation alone, then the machines, and then the rules between operations.

use super::changes::compare;
use super::order::RowOrder;
use super::rows::{MatchedRows, RowDetails, conflict, fault, job_of, machine_of};
use super::windows::WindowIndex;
use super::{links, sharing};
use crate::error::{Error, Result};
use crate::problem::{
    Change, Cost, FORBIDDEN, JobId, Kind, Measures, ModeId, NO_DUE, NO_MACHINE, Objective,
    Operation, OperationId, Problem, Time, UNSPECIFIED,
};

const NONE: u32 = u32::MAX;

/// The `u32`s of scratch that the checks take one after another.
fn shared_length(problem: &Problem, rows: usize) -> usize {
    let own = rows.saturating_mul(RowOrder::SCRATCH).saturating_add(problem.jobs);
    own.max(sharing::scratch_length(problem, rows)).max(links::scratch_length(problem))
}

/// The length of the scratch that [`schedule`] needs for that many `rows`. It is used as `u32`s.
pub(super) fn scratch_length(problem: &Problem, rows: usize) -> usize {
    let windows = WindowIndex::SCRATCH * (problem.down.len() + problem.breaks.len());
    shared_length(problem, rows).saturating_add(rows).saturating_add(windows).div_ceil(2)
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
    detailed_schedule(problem, sequence, rows, RowDetails::default(), scratch)
}

/// The same for a schedule with modes or leave times.
pub fn detailed_schedule(
    problem: &Problem,
    sequence: &[u32],
    rows: &[Operation],
    details: RowDetails,
    scratch: &mut [i64],
) -> Result<Measures> {
    problem.validate()?;
    problem.require_schedule()?;
    for (field, length) in
        [("modes", details.modes.len()), ("leave_times", details.leave_times.len())]
    {
        Error::check_parallel(field, length, rows.len())?;
    }
    Error::check_room("scratch", scratch.len(), scratch_length(problem, rows.len()))?;
    let (modes, rest) = bytemuck::cast_slice_mut::<_, u32>(scratch).split_at_mut(rows.len());
    let (down, rest) = rest.split_at_mut(WindowIndex::SCRATCH * problem.down.len());
    let (breaks, rest) = rest.split_at_mut(WindowIndex::SCRATCH * problem.breaks.len());
    let (down, breaks) =
        (WindowIndex::new(problem.down, down), WindowIndex::new(problem.breaks, breaks));
    let mut check = ScheduleCheck {
        matched: MatchedRows { problem, rows, details, modes, down, breaks },
        has_plant_rules: problem.has_plant_rules() || !details.modes.is_empty(),
        measures: Measures::default(),
    };
    links::refuse_cycles(problem, rest)?;
    check.jobs(RowOrder::new(rows.len(), rest))?;
    let (rank, order) = rest.split_at_mut(problem.jobs);
    rank_jobs(problem, sequence, rank)?;
    check.machines(rank, RowOrder::new(rows.len(), order))?;
    links::check(&check.matched, rest)?;
    sharing::buffers(&check.matched, rest)?;
    sharing::resources(&check.matched, rest)?;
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
    matched: MatchedRows<'c>,
    /// If so, work must go on in the first and the last tick of its interval.
    has_plant_rules: bool,
    measures: Measures,
}

impl ScheduleCheck<'_> {
    /// Matches rows with operations. Once it has passed, every row's job and machine exist.
    fn jobs(&mut self, mut order: RowOrder) -> Result {
        let MatchedRows { problem, rows, .. } = self.matched;
        let key = |number: u32| (rows[number as usize].job, rows[number as usize].index);
        order.sort(|number| rows[number].index);
        order.sort(|number| rows[number].job);
        let surplus = |number: u32| {
            fault(&rows[number as usize], "{job}, {operation} is unknown or repeated", 0, 0)
        };
        let mut at = 0;
        for job in problem.job_ids() {
            let (mut before, mut end) = (None::<usize>, 0);
            for (index, operation) in problem.route_of(job).enumerate() {
                let wanted = (u32::from(job.0), index as u32);
                let missing = || Error::broken("operations", "{job}, {operation} is missing");
                let number = match order.indices.get(at) {
                    Some(&number) if key(number) == wanted => number as usize,
                    Some(&number) if key(number) < wanted => return Err(surplus(number)),
                    _ => return Err(missing().at_operation(job.index(), index)),
                };
                let mode = self.mode(number, operation)?;
                self.matched.modes[number] = mode.unwrap_or(problem.modes_of(operation).at(0)).0;
                *self.measures.of_mut(Objective::Cost) +=
                    mode.map_or(0, |it| problem.mode_cost(it));
                if let Some(mode) = mode.filter(|_| problem.started(operation).is_none()) {
                    self.operation(&rows[number], operation, mode)?;
                    before.map_or(Ok(()), |before| self.follows(&rows[number], &rows[before]))?;
                }
                before.map_or(Ok(()), |before| self.leaves(before, Some(&rows[number])))?;
                (before, end, at) = (Some(number), end.max(rows[number].end), at + 1);
            }
            before.map_or(Ok(()), |last| self.leaves(last, None))?;
            self.measure(job, end);
        }
        order.indices.get(at).map_or(Ok(()), |&number| Err(surplus(number)))
    }

    /// Only a started operation may have none.
    fn mode(&self, number: usize, operation: OperationId) -> Result<Option<ModeId>> {
        let MatchedRows { problem, rows, details, .. } = self.matched;
        let (row, place) =
            (&rows[number], details.modes.get(number).copied().unwrap_or(UNSPECIFIED));
        let stated = problem.modes_of(operation).nth(place as usize);
        if let Some(started) = problem.started(operation) {
            let mode = problem.started_mode(operation);
            if (row.machine, row.start, row.end) != (started.machine, started.start, started.end)
                || (place != UNSPECIFIED && stated != mode)
            {
                return Err(fault(row, "{job}, {operation} was moved after it began", 0, 0));
            }
            return Ok(mode);
        }
        let mut modes = problem.modes_on(operation, row.machine);
        let text = match modes.find(|&mode| place == UNSPECIFIED || Some(mode) == stated) {
            None if place != UNSPECIFIED => "{job}, {operation} has no mode {value} on {machine}",
            None => "{job}, {operation} may not run on {machine}",
            Some(_) if place == UNSPECIFIED && modes.next().is_some() => {
                "{job}, {operation} has several modes on {machine}, and its row does not say which"
            }
            mode => return Ok(mode),
        };
        Err(fault(row, text, place, 0))
    }

    fn operation(&self, row: &Operation, id: OperationId, mode: ModeId) -> Result {
        let (problem, job) = (self.matched.problem, job_of(row));
        let text = "{job}, {operation} gets {value} ticks of work on {machine}, not {limit}";
        self.interval(row, [row.start, row.end], problem.times[mode], text)?;
        let ready = if row.machine == NO_MACHINE {
            problem.now
        } else {
            problem.available_from(machine_of(row))
        };
        let (earliest, release) = (problem.release(job).max(ready), problem.operation_release(id));
        let (deadline, pin) =
            (problem.deadline(job, id), problem.pinned_start(id).unwrap_or(row.start));
        let (text, value, limit) = if row.setup_start < earliest {
            (
                "{job}, {operation} begins at {value} on {machine}, before {limit}",
                row.setup_start,
                earliest,
            )
        } else if row.machine == NO_MACHINE
            && (row.setup_start, row.setup_end) != (row.start, row.start)
        {
            (
                "{job}, {operation} has a setup from {value} to {limit}, but no machine",
                row.setup_start,
                row.setup_end,
            )
        } else if row.start < release {
            (
                "{job}, {operation} starts at {value}, before its release at {limit}",
                row.start,
                release,
            )
        } else if row.end > deadline {
            ("{job}, {operation} ends at {value}, after its deadline at {limit}", row.end, deadline)
        } else if row.start != pin {
            ("{job}, {operation} starts at {value}, but is pinned to {limit}", row.start, pin)
        } else if problem.pinned_machine(id).is_some_and(|machine| machine != row.machine) {
            ("{job}, {operation} is on {machine}, but is pinned elsewhere", 0, 0)
        } else {
            return Ok(());
        };
        Err(fault(row, text, value, limit))
    }

    /// The order of a job, where no more is said about links.
    fn follows(&self, row: &Operation, before: &Operation) -> Result {
        let problem = self.matched.problem;
        if row.start < before.end && !links::are_stated(problem) {
            let text = "{job}, {operation} starts at {value}, but the one before ends at {limit}";
            Err(fault(row, text, row.start, before.end))
        } else if row.start > before.end && problem.is(Kind::NoWait) {
            Err(fault(
                row,
                "{job}, {operation} waits from {value} to {limit}",
                before.end,
                row.start,
            ))
        } else {
            Ok(())
        }
    }

    /// A job stays on its machine only for a buffer, and no longer than until its `next` operation starts.
    fn leaves(&self, number: usize, next: Option<&Operation>) -> Result {
        let (row, leave) = (&self.matched.rows[number], self.matched.leave(number));
        let next = next.filter(|next| self.matched.problem.buffer(next.machine).is_some());
        if leave == row.end || next.is_some_and(|next| (row.end..=next.start).contains(&leave)) {
            return Ok(());
        }
        Err(fault(
            row,
            "{job}, {operation} ends at {limit}, and cannot leave {machine} at {value}",
            leave,
            row.end,
        ))
    }

    /// Checks that `span` on the row's machine holds exactly `work`, or else refuses with `text`,
    /// and that it meets no downtime.
    fn interval(&self, row: &Operation, span: [Time; 2], work: Time, text: &'static str) -> Result {
        let (MatchedRows { down, breaks, .. }, span) =
            (&self.matched, Cost::from(span[0])..Cost::from(span[1]));
        let open = breaks.open_ticks(row.machine, span.clone());
        if open != Cost::from(work) {
            return Err(fault(row, text, open, work.into()));
        }
        if let Some(down) = down.overlap(row.machine, &span).filter(|_| work > 0) {
            let text = "{job}, {operation} overlaps the downtime {value}..{limit} of {machine}";
            return Err(fault(row, text, down.start, down.end));
        }
        let is_paused = |tick: Cost| breaks.overlap(row.machine, &(tick..tick + 1)).is_some();
        if self.has_plant_rules
            && !span.is_empty()
            && (is_paused(span.start) || is_paused(span.end - 1))
        {
            let text = "{job}, {operation} has the interval {value}..{limit}, which begins or ends in a break";
            return Err(fault(row, text, span.start, span.end));
        }
        Ok(())
    }

    fn measure(&mut self, job: JobId, end: Time) {
        let (problem, end) = (self.matched.problem, Cost::from(end));
        let (weight, due) = (problem.weight(job), problem.due(job));
        let tardiness = (end - Cost::from(due)).max(0);
        let earliness = if due == NO_DUE { 0 } else { (Cost::from(due) - end).max(0) };
        for (objective, value) in [(Objective::Makespan, end), (Objective::MaxTardiness, tardiness)]
        {
            *self.measures.of_mut(objective) = self.measures.of(objective).max(value);
        }
        for (objective, value) in [
            (Objective::TotalFlowtime, weight * (end - Cost::from(problem.release(job)))),
            (Objective::TotalTardiness, weight * tardiness),
            (Objective::TardyJobs, weight * tardiness.min(1)),
            (
                Objective::EarlinessTardiness,
                weight * tardiness + problem.earliness_weight(job) * earliness,
            ),
        ] {
            let total = self.measures.of_mut(objective);
            *total = total.saturating_add(value);
        }
    }

    fn machines(&mut self, rank: &[u32], mut order: RowOrder) -> Result {
        let matched @ MatchedRows { problem, rows, .. } = &self.matched;
        if problem.kind.is_sequence() {
            order.sort(|number| rank[rows[number].job as usize]);
        } else {
            order.sort_by_time(|number| rows[number].end);
            order.sort_by_time(|number| rows[number].start);
        }
        order.sort(|number| rows[number].machine);
        let family = |number: usize| {
            problem.operation_family(job_of(&rows[number]), matched.operation(number))
        };
        let (mut last, mut setups) = (None::<usize>, 0);
        for number in order
            .indices
            .iter()
            .map(|&it| it as usize)
            .take_while(|&it| rows[it].machine != NO_MACHINE)
        {
            let row = &rows[number];
            let before = last.replace(number).filter(|&before| rows[before].machine == row.machine);
            let clash = |other: usize, text| {
                Err(conflict([row, &rows[other]], text, row.setup_start, matched.leave(other)))
            };
            if matched.has_started(number) {
                if let Some(other) = before.filter(|&before| !matched.has_started(before)) {
                    return clash(
                        other,
                        "{job}, {operation} has begun on {machine}, but {other} comes before it",
                    );
                }
                continue;
            }
            let is_first = before.is_none_or(|before| matched.has_started(before));
            let kept = problem.set_up_for(machine_of(row)).filter(|_| is_first);
            let setup =
                problem.setup_from(machine_of(row), kept, before.map(family), family(number));
            if kept.is_some() && setup == FORBIDDEN {
                return Err(fault(
                    row,
                    "{job}, {operation} is first on {machine}, a forbidden changeover",
                    0,
                    0,
                ));
            } else if let Some(other) = before.filter(|_| setup == FORBIDDEN) {
                return clash(
                    other,
                    "{job}, {operation} follows {other} on {machine}, a forbidden changeover",
                );
            }
            let text = "{job}, {operation} gets {value} ticks of setup on {machine}, not {limit}";
            self.interval(row, [row.setup_start, row.setup_end], setup, text)?;
            if row.setup_end > row.start {
                let text = "{job}, {operation} starts at {value}, but its setup ends at {limit}";
                return Err(fault(row, text, row.start, row.setup_end));
            }
            if let Some(other) = before.filter(|&before| row.setup_start < matched.leave(before)) {
                return clash(
                    other,
                    "{job}, {operation} begins at {value}, but {other} holds {machine} until {limit}",
                );
            }
            setups += Cost::from(setup);
        }
        let ((order, [tops, lengths]), mut changes) = (order.lend(), 0);
        let queues = order.chunk_by(|&a, &b| rows[a as usize].machine == rows[b as usize].machine);
        for queue in queues.take_while(|_| !problem.plant().planned.is_empty()) {
            let of = |number: u32| {
                (problem.planned(matched.operation(number as usize)), rows[number as usize].start)
            };
            let count = &mut |_, change| {
                changes += Cost::from(matches!(change, Change::Reordered | Change::Moved))
            };
            compare(rows[queue[0] as usize].machine, queue, [tops, lengths], &of, count);
        }
        *self.measures.of_mut(Objective::Changes) = changes;
        *self.measures.of_mut(Objective::TotalSetup) = setups;
        Ok(())
    }
}
