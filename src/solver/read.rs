//! Reading results, which is possible between any two steps and never changes the search.
//!
//! Solutions are numbered from 0 by rising values. The numbers hold until the next step.

use super::{Solver, plant};
use crate::error::{Error, Result};
use crate::front::Front;
use crate::harmony::Note;
use crate::problem::{Cost, Kind, Objective, Operation, Time, UNSPECIFIED, Violation};
use crate::schedule::plant::Booking;
use crate::schedule::{Instance, Unplaceable};
use crate::search::Context;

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

    /// Copies the values of every solution, as `[solutions][objectives]`, to choose among them or to measure them.
    pub fn front<'o>(&self, values: &'o mut [Cost]) -> Result<Front<'o>> {
        let (objectives, solutions) = (self.objectives().len(), self.state.cx.archive.len());
        self.check_solution(0)?;
        Error::check_room("values", values.len(), solutions * objectives)?;
        for (solution, point) in (0..solutions).zip(values.chunks_mut(objectives)) {
            point.copy_from_slice(self.values(solution)?);
        }
        Front::new(&values[..solutions * objectives], objectives)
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
        let shop = &self.state.cx.shop;
        if !shop.is_plant() {
            return copy_sequence(notes, jobs);
        }
        Error::check_room("jobs", jobs.len(), shop.jobs)?;
        jobs.iter_mut().zip(shop.timed_sequence(notes)).for_each(|(job, note)| *job = note.into());
        Ok(&jobs[..shop.jobs])
    }

    /// The number of rows that [`operations`](Self::operations) gives; 0 in lot sizing.
    pub fn operation_count(&self) -> usize {
        let shop = &self.state.cx.shop;
        let route_lengths = shop.job_ids().map(|job| shop.route_of(job).count());
        if shop.is(Kind::LotSizing) { 0 } else { route_lengths.sum() }
    }

    /// Copies a solution's schedule, and returns the part of `rows` filled. Each job's rows and
    /// each machine's are in the order in which they start.
    pub fn operations<'o>(
        &mut self,
        solution: usize,
        rows: &'o mut [Operation],
    ) -> Result<&'o [Operation]> {
        self.read_rows(solution, "rows", rows, |_, row, _| row)
    }

    /// Copies, for each row of [`operations`](Self::operations), the place of its mode among its
    /// operation's modes. A started operation that is on a machine that it does not list has
    /// [`UNSPECIFIED`]. Returns the part of `modes` filled.
    pub fn modes<'o>(&mut self, solution: usize, modes: &'o mut [u32]) -> Result<&'o [u32]> {
        self.read_rows(solution, "modes", modes, mode_place)
    }

    /// The same for the time at which the job leaves its machine. Only a full buffer makes that later
    /// than its end.
    pub fn leave_times<'o>(
        &mut self,
        solution: usize,
        times: &'o mut [Time],
    ) -> Result<&'o [Time]> {
        self.read_rows(solution, "times", times, |_, row, booking| {
            booking.map_or(row.end, |it| it.leave)
        })
    }

    /// While there is no schedule: the rule that the nearest attempt broke by most. After
    /// [`Stop::Infeasible`](crate::Stop::Infeasible), one that any schedule would break by at least that much.
    pub fn violation(&self) -> Option<Violation> {
        self.state.cx.plant.get()?.nearest.worst.filter(|_| self.state.cx.archive.len() == 0)
    }

    /// Fills `items` with what `item` makes of each row.
    #[inline(always)]
    pub(super) fn read_rows<'o, T>(
        &mut self,
        solution: usize,
        field: &'static str,
        items: &'o mut [T],
        item: impl Fn(&Instance, Operation, Option<&Booking>) -> T,
    ) -> Result<&'o [T]> {
        self.state.cx.shop.require_schedule()?;
        self.check_variant(solution, 0)?;
        Error::check_room(field, items.len(), self.operation_count())?;
        let (cx, mut count) = (&mut self.state.edit().cx, 0);
        let mut copy = |shop: &Instance, row, booking: Option<&Booking>| {
            items[count] = item(shop, row, booking);
            count += 1;
        };
        visit_rows(cx, solution, &mut copy)?;
        Ok(&items[..count])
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

/// Shows `visit` each row of a solution, with its booking if it is a plant's.
#[inline(always)]
pub(super) fn visit_rows(
    cx: &mut Context,
    solution: usize,
    visit: &mut impl FnMut(&Instance, Operation, Option<&Booking>),
) -> Result {
    if cx.shop.is_plant() {
        return plant::visit_rows(cx, solution, visit);
    }
    let (shop, notes) = (&cx.shop, cx.archive.notes(solution));
    match cx.decoder.run(shop, notes, Some(&mut |row| visit(shop, row, None))) {
        Ok(_) => Ok(()),
        Err(Unplaceable(job)) => {
            Err(Error::broken("solution", "{job} has no place in it").at_job(job.index()))
        }
    }
}

/// The place of a row's mode among its operation's modes.
pub(super) fn mode_place(shop: &Instance, row: Operation, booking: Option<&Booking>) -> u32 {
    let Some(operation) = shop.operation_of_row(row.job, row.index) else { return UNSPECIFIED };
    let mode = match booking {
        _ if shop.started(operation).is_some() => shop.started_mode(operation),
        Some(booking) => Some(booking.mode),
        None => shop.modes_on(operation, row.machine).next(),
    };
    mode.map_or(UNSPECIFIED, |mode| shop.modes_of(operation).position_of(mode) as u32)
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
