//! The machines' own sequences in a harmony, and the list that they make with its priorities.
//!
//! A machine's *line* holds its jobs by rising *place*. Places are spread evenly over `0..PLACES`,
//! so a random place is a random position in any line, and inserting a job moves no other.

use crate::arena::Arena;
use crate::harmony::Note;
use crate::harmony::sequence::identity;
use crate::problem::Work;
use crate::sort::{sort_by_key, sort_work};

pub(super) const PLACES: Note = Note::MAX;

/// Scratch.
pub(super) struct Lines<'a> {
    /// The lines, one after another.
    jobs: &'a mut [Note],
    /// `[machines]`: where the line's first unlisted job stands in `jobs`.
    heads: &'a mut [u32],
    /// `[jobs]`: 1 once the priorities have come to the job.
    called: &'a mut [u8],
}

impl<'a> Lines<'a> {
    pub fn carve(jobs: usize, machines: usize, arena: &mut Arena<'a>) -> Self {
        Self { jobs: arena.take(jobs), heads: arena.take(machines), called: arena.take(jobs) }
    }

    /// The work of one [`decode`](Self::decode).
    pub fn work(&self) -> Work {
        2 * sort_work(self.jobs.len()) + 8 * self.jobs.len() as Work
    }

    /// Fills `list`: of the jobs that head their lines, the first in `priorities` always comes next.
    /// It also spreads the `places` anew, so that equal lines have equal notes.
    pub fn decode(
        &mut self,
        priorities: &[Note],
        machine_of: impl Fn(Note) -> usize,
        places: &mut [Note],
        list: &mut [Note],
    ) {
        identity(self.jobs);
        sort_by_key(self.jobs, |job| (machine_of(job), places[usize::from(job)], job));
        let mut head = 0;
        for line in self.jobs.chunk_by(|&a, &b| machine_of(a) == machine_of(b)) {
            let gap = usize::from(PLACES) / line.len();
            for (at, &job) in line.iter().enumerate() {
                places[usize::from(job)] = (at * gap + gap / 2) as Note;
            }
            self.heads[machine_of(line[0])] = head;
            head += line.len() as u32;
        }

        self.called.fill(0);
        let mut listed = 0;
        for &called in priorities {
            self.called[usize::from(called)] = 1;
            let machine = machine_of(called);
            while let Some(&job) = self.jobs.get(self.heads[machine] as usize)
                && machine_of(job) == machine
                && self.called[usize::from(job)] == 1
            {
                list[listed] = job;
                listed += 1;
                self.heads[machine] += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::harmony::Rng;

    #[test]
    fn the_list_always_takes_the_head_of_a_line_that_has_the_highest_priority() {
        let (mut rng, mut buffer) = (Rng::new(1), [0xa5; 256]);
        let mut lines = Lines::carve(9, 4, &mut Arena::new(&mut buffer));
        for _ in 0..200 {
            let mut priorities = [0, 1, 2, 3, 4, 5, 6, 7, 8];
            let mut places = priorities;
            rng.shuffle(&mut priorities);
            rng.shuffle(&mut places);
            let machines = [(); 9].map(|()| rng.below(4));

            let (mut left, mut expected) = (Vec::from(priorities.map(usize::from)), Vec::new());
            while let Some(at) = left.iter().position(|&job| {
                left.iter().all(|&it| machines[it] != machines[job] || places[it] >= places[job])
            }) {
                expected.push(left.remove(at) as Note);
            }

            // The second time, the places are the spread ones.
            for _ in 0..2 {
                let mut list = [0; 9];
                lines.decode(&priorities, |job| machines[usize::from(job)], &mut places, &mut list);
                assert_eq!(list[..], expected);
            }
        }
    }
}
