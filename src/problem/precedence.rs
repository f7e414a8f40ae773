//! The order that links impose: which links are implied, a topological sort, and cycles.

use super::ids::OperationId;
use super::plant::Link;
use super::{Kind, Problem};
use crate::error::Error;

const NONE: u32 = u32::MAX;
/// In the depth-first search: the operation is on the path, or is sorted.
const ON_PATH: u32 = 1;
const SORTED: u32 = 2;

/// A valid problem's links, stated and implied.
pub(crate) struct Precedence<'s> {
    problem: &'s Problem<'s>,
    /// By operation: its predecessor by an implied link, or `NONE`.
    implied: &'s [u32],
}

impl<'s> Precedence<'s> {
    /// `scratch` has an entry for each operation.
    pub fn new(problem: &'s Problem, scratch: &'s mut [u32]) -> Self {
        scratch.fill(NONE);
        for job in problem.job_ids().filter(|&job| problem.is_ordered(job)) {
            for (before, operation) in problem.route_of(job).zip(problem.route_of(job).skip(1)) {
                scratch[operation] = before.0;
            }
        }
        for link in problem.plant().links {
            if scratch[link.to as usize] == link.from {
                scratch[link.to as usize] = NONE;
            }
        }
        Self { problem, implied: scratch }
    }

    pub fn links(&self) -> impl Iterator<Item = Link> + Clone {
        let has_max = self.problem.is(Kind::NoWait).into();
        let implied = (0..).zip(self.implied).filter(|&(_, &from)| from != NONE);
        let implied = implied.map(move |(to, &from)| Link { has_max, ..Link::new(from, to) });
        implied.chain(self.problem.plant().links.iter().copied())
    }

    /// All operations, each after its predecessors and otherwise as they are listed. Or else a cycle, in
    /// which each follows the next. `scratch` has four entries for each operation, and one for each stated link.
    pub fn sort<'o>(&self, scratch: &'o mut [u32]) -> Result<&'o [u32], &'o [u32]> {
        let (count, links) = (self.implied.len(), self.problem.plant().links);
        let (order, rest) = scratch.split_at_mut(count);
        let (path, rest) = rest.split_at_mut(count);
        let (marks, rest) = rest.split_at_mut(count);
        // The stated links into each operation form a list.
        let (first, next) = rest.split_at_mut(count);
        marks.fill(0);
        first.fill(NONE);
        for (number, link) in links.iter().enumerate().rev() {
            next[number] = core::mem::replace(&mut first[link.to as usize], number as u32);
        }
        let mut sorted = 0;
        for root in 0..count {
            let mut depth = usize::from(marks[root] == 0);
            path[0] = root as u32;
            while depth > 0 {
                let last = path[depth - 1] as usize;
                let before = if core::mem::replace(&mut marks[last], ON_PATH) == 0 {
                    self.implied[last]
                } else if let Some(link) = links.get(first[last] as usize) {
                    first[last] = next[first[last] as usize];
                    link.from
                } else {
                    (marks[last], order[sorted]) = (SORTED, last as u32);
                    (sorted, depth) = (sorted + 1, depth - 1);
                    continue;
                };
                match marks.get(before as usize) {
                    Some(0) => (path[depth], depth) = (before, depth + 1),
                    Some(&ON_PATH) => {
                        let from = path[..depth].iter().position(|&it| it == before).unwrap_or(0);
                        return Err(&path[from..depth]);
                    }
                    _ => {}
                }
            }
        }
        Ok(order)
    }
}

impl Problem<'_> {
    /// Names the first two `members` of a cycle.
    pub(crate) fn cycle_refusal(&self, members: &[u32]) -> Error {
        let [(job, index), (other_job, other_index)] =
            [0, 1].map(|at| self.place_of(OperationId(members[at % members.len()])));
        let text = match members.len() {
            1 => "{job}, {operation} follows itself",
            _ => {
                "{job}, {operation} follows {other}, {other operation}, in a cycle of {value} links"
            }
        };
        let error = Error::problem("links", text).with_numbers(members.len() as i64, 0);
        error.at_operation(job, index).at_other(other_job, other_index)
    }
}
