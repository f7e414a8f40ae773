//! Reading results, which is possible between any two steps and never changes the search.
//!
//! Solutions are numbered from 0 by rising values. The numbers hold until the next step.

use super::Solver;
use crate::error::{Error, ErrorKind};
use crate::problem::{Cost, Kind, Objective, Operation};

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
    pub fn values(&self, solution: usize) -> Result<&[Cost], Error> {
        self.check_solution(solution)?;
        Ok(&self.state.cx.archive.values(solution)[..self.objectives().len()])
    }

    /// The number of further sequences that are known to have the solution's values.
    pub fn equivalents(&self, solution: usize) -> Result<usize, Error> {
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
    ) -> Result<&'o [u32], Error> {
        if !self.state.cx.shop.is_sequence() {
            return Err(Error::unsupported("sequence", "only flow and no-wait shops have one"));
        }
        self.vouch(solution, variant)?;
        let notes = self.state.cx.archive.solutions(solution).nth(variant).unwrap_or_default();
        Error::check_room("jobs", jobs.len(), notes.len())?;
        jobs.iter_mut().zip(notes).for_each(|(job, &note)| *job = note.into());
        Ok(&jobs[..notes.len()])
    }

    /// The number of rows that [`operations`](Self::operations) gives; 0 in lot sizing.
    pub fn operation_count(&self) -> usize {
        let shop = &self.state.cx.shop;
        if shop.is(Kind::LotSizing) {
            0
        } else {
            (0..shop.jobs).map(|job| shop.route(job).count()).sum()
        }
    }

    /// Copies a solution's schedule, and returns the part of `rows` filled. Each job's rows and
    /// each machine's are in the order in which they run.
    pub fn operations<'o>(
        &mut self,
        solution: usize,
        rows: &'o mut [Operation],
    ) -> Result<&'o [Operation], Error> {
        if self.state.cx.shop.is(Kind::LotSizing) {
            return Err(Error::unsupported("operations", "a lot-sizing plan has lots instead"));
        }
        self.vouch(solution, 0)?;
        Error::check_room("rows", rows.len(), self.operation_count())?;
        let (cx, mut count) = (&mut self.state.edit().cx, 0);
        cx.decoder.run(&cx.shop, cx.archive.notes(solution), &mut |row| {
            rows[count] = row;
            count += 1;
        });
        Ok(&rows[..count])
    }

    /// Refuses a variant that does not exist, or that a forged checkpoint has led to.
    pub(super) fn vouch(&mut self, solution: usize, variant: usize) -> Result<(), Error> {
        let count = self.equivalents(solution)? + 1;
        if variant >= count {
            return Err(missing("variant", variant, count));
        }
        let state = &mut *self.state.edit();
        state.audit.map_or(Ok(()), |audit| audit(&mut state.cx, solution, variant))
    }

    pub(super) fn check_solution(&self, solution: usize) -> Result<(), Error> {
        let count = self.state.cx.archive.len();
        if solution < count { Ok(()) } else { Err(missing("solution", solution, count)) }
    }
}

pub(super) fn missing(field: &'static str, number: usize, count: usize) -> Error {
    Error::new(
        ErrorKind::InvalidArgument,
        field,
        "number {value} was asked for, but there are {limit}",
    )
    .with_numbers(number as i64, count as i64)
}
