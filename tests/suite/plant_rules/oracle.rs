//! Every schedule of a tiny plant within a short horizon: each mode, each start and each setup's start.
//! The plain checker judges them. No work may take no time.

use shoptune::verify::{self, RowDetails};
use shoptune::{Cost, FORBIDDEN, Kind, NO_DUE, NO_MACHINE, Objective, Operation, UNSPECIFIED};

use super::mix::modes;
use crate::common::{Case, each_order, front_of};
use crate::rules::floor::route;
use crate::rules::oracle::{family_setup, span};

pub const HORIZON: i32 = 22;

struct Enumeration<'c> {
    case: &'c Case,
    objectives: &'c [Objective],
    /// Only schedules that none of these dominates are looked at.
    known: &'c [Vec<Cost>],
    /// Each operation's job, index and number, and for those placed so far the row and the mode.
    operations: Vec<[usize; 3]>,
    rows: Vec<Operation>,
    modes: Vec<usize>,
    found: Vec<Vec<Cost>>,
}

/// The front of the schedules that are as good as the `known` points, or better.
pub fn front_within_horizon(
    case: &Case,
    objectives: &[Objective],
    known: &[Vec<Cost>],
) -> Vec<Vec<Cost>> {
    let of_job =
        |job| route(case, job).into_iter().enumerate().map(move |(index, it)| [job, index, it]);
    let operations = (0..case.jobs).flat_map(of_job).collect();
    let mut all = Enumeration {
        case,
        objectives,
        known,
        operations,
        rows: vec![],
        modes: vec![],
        found: vec![],
    };
    all.place();
    front_of(all.found)
}

impl Enumeration<'_> {
    fn place(&mut self) {
        let case = self.case;
        let Some(&[job, index, operation]) = self.operations.get(self.rows.len()) else {
            return self.set_up();
        };
        let is_stated = case.links.iter().any(|link| link.to as usize == operation);
        let follows = index > 0 && !is_stated && case.unordered.get(job) != Some(&1);
        let earliest = self.rows.last().filter(|_| follows).map_or(0, |row| row.end);
        for (machine, mode) in modes(case, operation) {
            for (start, end) in
                (earliest..HORIZON).filter_map(|at| span(case, machine, at, case.times[mode]))
            {
                let overlaps =
                    |row: &Operation| row.machine == machine && row.start < end && start < row.end;
                if end <= HORIZON && (machine == NO_MACHINE || !self.rows.iter().any(overlaps)) {
                    let (job, index) = (job as u32, index as u32);
                    self.rows.push(Operation {
                        job,
                        index,
                        machine,
                        setup_start: start,
                        setup_end: start,
                        start,
                        end,
                    });
                    self.modes.push(mode);
                    self.place();
                    self.rows.pop();
                    self.modes.pop();
                }
            }
        }
    }

    /// The row before `at` on its machine.
    fn before(&self, at: usize) -> Option<usize> {
        let is_earlier = |&other: &usize| {
            self.rows[other].machine == self.rows[at].machine
                && self.rows[other].start < self.rows[at].start
        };
        (0..self.rows.len()).filter(is_earlier).max_by_key(|&other| self.rows[other].start)
    }

    fn setup(&self, at: usize) -> i32 {
        let family = |at: usize| {
            let [job, _, operation] = self.operations[at];
            self.case
                .operation_family
                .get(operation)
                .or(self.case.family.get(job))
                .map_or(job, |&it| it as usize)
        };
        family_setup(self.case, self.rows[at].machine, self.before(at).map(family), family(at))
    }

    fn value(&self, objective: Objective) -> Cost {
        let (case, all) = (self.case, 0..self.rows.len());
        let of = |values: &[i32], job: usize, usual| {
            Cost::from(values.get(job).copied().unwrap_or(usual))
        };
        let end = |job| {
            self.rows
                .iter()
                .filter(|row| row.job as usize == job)
                .map(|row| Cost::from(row.end))
                .max()
                .unwrap()
        };
        let lateness = |job: usize| {
            if case.due[job] == NO_DUE { 0 } else { end(job) - Cost::from(case.due[job]) }
        };
        let (jobs, weight) = (0..case.jobs, |job| of(&case.weight, job, 1));
        match objective {
            Objective::Makespan => jobs.map(end).max().unwrap(),
            Objective::MaxTardiness => jobs.map(lateness).fold(0, Cost::max),
            Objective::TotalFlowtime => {
                jobs.map(|job| weight(job) * (end(job) - of(&case.release, job, 0))).sum()
            }
            Objective::TotalTardiness => jobs.map(|job| weight(job) * lateness(job).max(0)).sum(),
            Objective::TardyJobs => jobs.filter(|&job| lateness(job) > 0).map(weight).sum(),
            Objective::TotalSetup => all.map(|at| Cost::from(self.setup(at))).sum(),
            Objective::Cost => all.map(|at| of(&case.mode_cost, self.modes[at], 0)).sum(),
            _ => jobs
                .map(|job| {
                    (weight(job) * lateness(job))
                        .max(-of(&case.earliness_weight, job, 1) * lateness(job))
                })
                .sum(),
        }
    }

    fn set_up(&mut self) {
        let point: Vec<_> = self.objectives.iter().map(|&it| self.value(it)).collect();
        let covers = |other: &Vec<Cost>| other.iter().zip(&point).all(|(a, b)| a <= b);
        let is_beaten =
            self.known.iter().any(|it| covers(it) && *it != point) || self.found.iter().any(covers);
        if !is_beaten && self.has_setups_from(0) {
            self.found.push(point);
        }
    }

    /// Unless it needs a resource, a setup is best as late as it fits.
    fn has_setups_from(&mut self, at: usize) -> bool {
        let Some(&Operation { machine, start, .. }) = self.rows.get(at) else {
            return self.is_valid();
        };
        let (case, setup) = (self.case, self.setup(at));
        if setup == FORBIDDEN {
            return false;
        }
        let free = self.before(at).filter(|_| setup > 0).map_or(0, |it| self.rows[it].end);
        let spans = (free..=start)
            .rev()
            .filter_map(|at| span(case, machine, at, setup))
            .filter(|span| span.1 <= start);
        spans.take(if setup == 0 || case.setup_needs.is_empty() { 1 } else { usize::MAX }).any(
            |span| {
                (self.rows[at].setup_start, self.rows[at].setup_end) = span;
                self.has_setups_from(at + 1)
            },
        )
    }

    /// Before a buffer, a job stays on its machine for as long as it can.
    fn leave_time(&self, at: usize) -> i32 {
        let is_buffered = |next: &&Operation| {
            self.case.buffer.get(next.machine as usize).is_some_and(|&it| it != UNSPECIFIED)
        };
        let own = &self.rows[at];
        let Some(next) =
            self.rows.get(at + 1).filter(|next| next.job == own.job).filter(is_buffered)
        else {
            return own.end;
        };
        let behind = (0..self.rows.len()).filter(|&other| self.before(other) == Some(at));
        behind.map(|it| self.rows[it].setup_start).fold(next.start, i32::min)
    }

    fn is_valid(&self) -> bool {
        let (case, problem, all) = (self.case, self.case.problem(), 0..self.rows.len());
        let leave_times: Vec<_> = all.clone().map(|at| self.leave_time(at)).collect();
        let listed = all.filter(|_| case.kind == Kind::JobShop);
        let modes: Vec<_> = listed
            .map(|at| self.modes[at] as u32 - case.first_mode[self.operations[at][2]])
            .collect();
        let (mut details, mut is_valid) = (RowDetails::default(), false);
        (details.modes, details.leave_times) = (&modes, &leave_times);
        let mut scratch = vec![0; verify::scratch_length(&problem, self.rows.len())];
        each_order((0..case.jobs).filter(|_| case.kind.is_sequence()).collect(), |jobs| {
            let sequence: Vec<_> = jobs.iter().map(|&job| job as u32).collect();
            is_valid |=
                verify::detailed_schedule(&problem, &sequence, &self.rows, details, &mut scratch)
                    .is_ok();
        });
        is_valid
    }
}
