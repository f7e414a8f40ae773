//! What the problem and the reports say has happened.

use super::clock::ShopClock;
use super::input::Report;
use super::situation::{DerivedArrays, GONE, NONE, Situation};
use crate::error::{Error, Result};
use crate::problem::{ModeId, OperationId, Problem, Started, UNSPECIFIED};

/// In the table of who has told of each operation: the problem. Reports have their numbers.
pub(super) const BY_PROBLEM: u32 = NONE - 1;

/// The mode in which an operation runs on a machine: the stated one, if that is there.
pub(super) fn mode_on(
    problem: &Problem,
    operation: OperationId,
    machine: u32,
    place: u32,
) -> Option<ModeId> {
    let stated = problem.modes_of(operation).nth(place as usize);
    problem.modes_on(operation, machine).min_by_key(|&mode| Some(mode) != stated)
}

impl DerivedArrays<'_> {
    pub(super) fn set_mode(&mut self, problem: &Problem, operation: OperationId, place: u32) {
        let mode = mode_on(problem, operation, self.started[operation].machine, place);
        if let Some(own) = self.started_mode.get_mut(operation.index()) {
            *own = mode
                .map_or(UNSPECIFIED, |mode| problem.modes_of(operation).position_of(mode) as u32);
        }
    }

    /// Enters the facts in `started`, and in `told` who has told of each operation, or `NONE`.
    /// `modes` is scratch, by operation.
    pub(super) fn take_facts(
        &mut self,
        problem: &Problem,
        (situation, clock): (&Situation, &ShopClock),
        reports: &[Report],
        [told, modes]: [&mut [u32]; 2],
    ) -> Result {
        for operation in problem.operation_ids() {
            let started = problem.started(operation);
            self.started[operation] =
                started.copied().unwrap_or(Started { begun: 0, machine: NONE, start: -1, end: -1 });
            told[operation] = if started.is_some() { BY_PROBLEM } else { NONE };
            modes[operation] = problem
                .plant()
                .started_mode
                .get(operation.index())
                .copied()
                .filter(|_| started.is_some())
                .unwrap_or(UNSPECIFIED);
        }
        self.started_mode.fill(UNSPECIFIED);
        for (number, report) in (0..).zip(reports) {
            let refusal = |text| {
                Error::problem("reports", text).with_numbers(number.into(), situation.now.into())
            };
            let unknown =
                refusal("report {value} is of a job or an operation that the problem lacks");
            let operation =
                situation.operation(problem, report.job, report.index).ok_or(unknown)?;
            let (job, index) = problem.place_of(operation);
            let (machine, has_started) =
                (situation.machine(report.machine), report.has_started != 0);
            if has_started && machine == GONE {
                return Err(refusal(
                    "report {value} has {job}, {operation} on a machine that the problem lacks",
                )
                .at_operation(job, index));
            } else if has_started && report.start > situation.now {
                return Err(refusal(
                    "report {value} has {job}, {operation} start after now, which is {limit}",
                )
                .at_operation(job, index));
            }
            let (known, earlier) =
                (&mut self.started[operation], core::mem::replace(&mut told[operation], number));
            let mut agrees = earlier == NONE || (known.begun != 0) == has_started;
            known.begun = has_started.into();
            if has_started {
                for (known, given) in
                    [(&mut known.machine, machine), (&mut modes[operation], report.mode)]
                {
                    agrees &=
                        given == NONE || [NONE, given].contains(&core::mem::replace(known, given));
                }
                for (known, given) in
                    [(&mut known.start, report.start), (&mut known.end, report.end)]
                {
                    agrees &= given < 0 || [-1, given].contains(&core::mem::replace(known, given));
                }
            }
            if !agrees || (0..known.start).contains(&known.end) {
                let text = match earlier {
                    NONE => "report {value} has {job}, {operation} end before it starts",
                    BY_PROBLEM => {
                        "report {value} contradicts what the problem has as started for {job}, {operation}"
                    }
                    _ => "reports {limit} and {value} contradict one another on {job}, {operation}",
                };
                return Err(refusal(text)
                    .with_numbers(number.into(), earlier.into())
                    .at_operation(job, index));
            }
        }
        for operation in problem.operation_ids() {
            if self.started[operation].begun != 0 {
                self.complete(
                    problem,
                    (situation, clock),
                    operation,
                    modes[operation],
                    told[operation],
                )?;
            }
        }
        Ok(())
    }

    /// What no report has said of an operation is as planned.
    fn complete(
        &mut self,
        problem: &Problem,
        (situation, clock): (&Situation, &ShopClock),
        operation: OperationId,
        mode: u32,
        told: u32,
    ) -> Result {
        if told == BY_PROBLEM {
            self.started_mode.get_mut(operation.index()).into_iter().for_each(|own| *own = mode);
            return Ok(());
        }
        let (fact, row) = (&mut self.started[operation], situation.row(operation));
        let stated =
            problem.modes_of(operation).nth(mode as usize).map(|mode| problem.machine_number(mode));
        let only = || Some(problem.machine_number(problem.usable_modes_of(operation).next()?));
        if fact.machine == NONE {
            fact.machine = stated.or(row.map(|row| row.machine)).or_else(only).unwrap_or(GONE);
        }
        if fact.start < 0 {
            fact.start = row.map_or(-1, |row| row.start);
        }
        let place = if mode == UNSPECIFIED {
            situation.modes.get(situation.row_of[operation] as usize).copied()
        } else {
            None
        };
        let place = place.unwrap_or(mode);
        if let Some(mode) = mode_on(problem, operation, fact.machine, place)
            .filter(|_| fact.end < 0 && fact.start >= 0)
        {
            fact.end = clock.end(fact.machine, fact.start, problem.times[mode]);
        }
        if fact.machine == GONE || fact.start < 0 || fact.end < fact.start {
            let text = "report {value} must give the machine, the start and the end of {job}, {operation}: the plan's do not fit";
            let (job, index) = problem.place_of(operation);
            return Err(Error::problem("reports", text)
                .with_numbers(told.into(), 0)
                .at_operation(job, index));
        }
        self.set_mode(problem, operation, place);
        Ok(())
    }
}
