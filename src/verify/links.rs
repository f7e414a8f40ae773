//! Checking links, transport and attached setups.

use super::rows::{MatchedRows, conflict};
use crate::error::{Error, Result};
use crate::problem::{Cost, Link, OperationId, Precedence, Problem};

/// Whether more than the order of each job is to be checked.
pub(super) fn are_stated(problem: &Problem) -> bool {
    let plant = problem.plant();
    plant.links.len() + plant.unordered.len() + plant.transport.len() + plant.setup_attached.len()
        > 0
}

/// In `u32`s. The problem need not be valid.
pub(super) fn scratch_length(problem: &Problem) -> usize {
    let listed = problem.first_operation.last().map(|&count| count as usize);
    let operations = listed.unwrap_or(problem.times.len()).min(problem.times.len());
    if are_stated(problem) { 5 * operations + problem.plant().links.len() } else { 0 }
}

/// Operations of which each follows the next by a link, and the last follows the first; none if the links
/// have no cycle. They are counted over the whole problem. `scratch` is that for a schedule of no rows.
pub fn cycle<'s>(problem: &Problem, scratch: &'s mut [i64]) -> Result<&'s [u32]> {
    problem.validate()?;
    Error::check_room("scratch", scratch.len(), scratch_length(problem).div_ceil(2))?;
    Ok(find_cycle(problem, bytemuck::cast_slice_mut(scratch)))
}

fn find_cycle<'s>(problem: &Problem, scratch: &'s mut [u32]) -> &'s [u32] {
    if problem.plant().links.is_empty() {
        return &[];
    }
    let (implied, rest) = scratch.split_at_mut(problem.operation_count());
    Precedence::new(problem, implied).sort(rest).err().unwrap_or_default()
}

pub(super) fn refuse_cycles(problem: &Problem, scratch: &mut [u32]) -> Result {
    match find_cycle(problem, scratch) {
        [] => Ok(()),
        members => Err(problem.cycle_refusal(members)),
    }
}

pub(super) fn check(matched: &MatchedRows, scratch: &mut [u32]) -> Result {
    let MatchedRows { problem, rows, .. } = *matched;
    if !are_stated(problem) {
        return Ok(());
    }
    let (implied, row_of) = scratch.split_at_mut(problem.operation_count());
    (0..rows.len()).for_each(|number| row_of[matched.operation(number)] = number as u32);
    let precedence = Precedence::new(problem, implied);
    for link in precedence.links().filter(|link| problem.started(OperationId(link.to)).is_none()) {
        let [before, after] = [link.from, link.to].map(|it| &rows[row_of[it as usize] as usize]);
        let (from, to, least) = match link.relation {
            Link::END_START => {
                (before.end, after.start, problem.transport(before.machine, after.machine))
            }
            Link::START_START => (before.start, after.start, 0),
            _ => (before.end, after.end, 0),
        };
        let (gap, least) = (Cost::from(to) - Cost::from(from), Cost::from(least.max(link.min)));
        let is_attached =
            link.relation == Link::END_START && problem.has_attached_setups(after.machine);
        let (text, value, limit) = if gap < least {
            (
                "{job}, {operation} follows {other}, {other operation} by {value}; the least is {limit}",
                gap,
                least,
            )
        } else if link.has_max != 0 && gap > link.max.into() {
            (
                "{job}, {operation} follows {other}, {other operation} by {value}; the most is {limit}",
                gap,
                link.max.into(),
            )
        } else if is_attached && Cost::from(after.setup_start) < Cost::from(from) + least {
            let text = "the setup of {job}, {operation} is attached and begins at {value}, but {other} arrives at {limit}";
            (text, after.setup_start.into(), Cost::from(from) + least)
        } else {
            continue;
        };
        return Err(conflict([after, before], text, value, limit));
    }
    Ok(())
}
