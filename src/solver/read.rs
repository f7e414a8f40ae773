//! Reading results, which is possible between any two steps and never changes the search.
//!
//! Solutions are numbered from 0 by rising values. The numbers hold until the next step.

use super::Solver;
use crate::error::{Error, Result};
use crate::harmony::Note;
use crate::problem::{Cost, Kind, Objective, Operation};
use crate::schedule::Unplaceable;

impl Solver<'_> {
    /// The objectives, in the order of [`values`](Self::values) and [`bounds`](Self::bounds).
    pub fn objectives(&self) -> &[Objective] {
        &self.state.cx.objectives
    }

    /// A true lower bound on each objective. Bounds may rise as the search goes on.
    pub fn bounds(&self) -> &[Cost] {
        &self.state.cx.bounds[..self.objectives().len()]
    }

    /// A solution's value for each objective.
    pub fn values(&self, solution: usize) -> Result<&[Cost]> {
        self.check_solution(solution)?;
        Ok(&self.state.cx.archive.values(solution)[..self.objectives().len()])
    }

    /// The number of further sequences that are known to have the solution's values.
    pub fn equivalents(&self, solution: usize) -> Result<usize> {
        self.check_solution(solution)?;
        Ok(self.state.cx.archive.count(solution).saturating_sub(1))
    }

    /// Copies a flow or no-wait solution's sequence of jobs, and returns the part of `jobs` filled.
    /// `variant` is 0 for its own sequence, and from 1 for its [`equivalents`](Self::equivalents).
    pub fn sequence<'o>(
        &mut self,
        solution: usize,
        variant: usize,
        jobs: &'o mut [u32],
    ) -> Result<&'o [u32]> {
        self.state.cx.shop.require_sequence()?;
        self.check_variant(solution, variant)?;
        let notes = self.state.cx.archive.solutions(solution).nth(variant).unwrap_or_default();
        copy_sequence(notes, jobs)
    }

    /// The number of rows that [`operations`](Self::operations) gives; 0 in lot sizing.
    pub fn operation_count(&self) -> usize {
        let shop = &self.state.cx.shop;
        let route_lengths = shop.job_ids().map(|job| shop.route_of(job).count());
        if shop.is(Kind::LotSizing) { 0 } else { route_lengths.sum() }
    }

    /// Copies a solution's schedule, and returns the part of `rows` filled. Each job's rows and
    /// each machine's are in the order in which they run.
    pub fn operations<'o>(
        &mut self,
        solution: usize,
        rows: &'o mut [Operation],
    ) -> Result<&'o [Operation]> {
        self.state.cx.shop.require_schedule()?;
        self.check_variant(solution, 0)?;
        Error::check_room("rows", rows.len(), self.operation_count())?;
        let (cx, mut count) = (&mut self.state.edit().cx, 0);
        let copy = &mut |row| {
            rows[count] = row;
            count += 1;
        };
        let notes = cx.archive.notes(solution);
        if let Err(Unplaceable(job)) = cx.decoder.run(&cx.shop, notes, Some(copy)) {
            let text = "{job} has no place in it";
            return Err(Error::broken("solution", text).at_job(job.index()));
        }
        Ok(&rows[..count])
    }

    /// Refuses a variant that does not exist, or that a forged checkpoint has led to.
    pub(super) fn check_variant(&mut self, solution: usize, variant: usize) -> Result {
        check_index("variant", variant, self.equivalents(solution)? + 1)?;
        let state = &mut *self.state.edit();
        state.audit.map_or(Ok(()), |audit| audit(&mut state.cx, solution, variant))
    }

    pub(super) fn check_solution(&self, solution: usize) -> Result {
        check_index("solution", solution, self.state.cx.archive.len())
    }
}

/// Refuses a solution or variant that does not exist.
pub(super) fn check_index(field: &'static str, index: usize, count: usize) -> Result {
    let missing = Error::argument(field, "number {value} was asked for, but there are {limit}");
    if index < count { Ok(()) } else { Err(missing.with_numbers(index as i64, count as i64)) }
}

/// Returns the part of `jobs` filled.
pub(super) fn copy_sequence<'o>(notes: &[Note], jobs: &'o mut [u32]) -> Result<&'o [u32]> {
    Error::check_room("jobs", jobs.len(), notes.len())?;
    jobs.iter_mut().zip(notes).for_each(|(job, &note)| *job = note.into());
    Ok(&jobs[..notes.len()])
}

#[cfg(test)]
mod tests {
    use crate::{ErrorKind, Options, Problem, Solver, Window};

    #[test]
    fn a_solution_that_does_not_decode_is_an_error_and_not_a_short_schedule() {
        // The changeover from job 0 to job 1 fits no gap in the downtime.
        let down = &[Window { machine: 0, from: 10, to: 20, every: 20 }];
        let (setup_tables, setup_after) = (1, &[0, 50, 1, 0]);
        let problem =
            Problem { down, setup_tables, setup_after, ..Problem::flow_shop(2, 1, &[3, 3]) };
        let mut buffer = [0; 8192];
        let mut solver = Solver::new(&mut buffer, &problem, &Options::default()).unwrap();
        solver.state.edit().cx.archive.offer([7, 0, 0, 0], &[0, 1]);
        let error = solver.operations(0, &mut [Default::default(); 2]).unwrap_err();
        assert_eq!((error.kind(), error.job()), (ErrorKind::BrokenRule, Some(1)));
    }
}
