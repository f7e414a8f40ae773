//! Merges the machines' sequences in a harmony into one order, by the jobs' priorities.
//!
//! A machine's sequence holds its jobs by rising *key*. Keys are spread evenly over `0..KEYS`, so a
//! random key is a random position in any sequence, and inserting a job moves no other.

use crate::arena::Arena;
use crate::harmony::Note;
use crate::harmony::sequence::identity;
use crate::problem::{JobId, MachineId, Work};
use crate::sort::{sort_by_key, sort_work};

pub(super) const KEYS: Note = Note::MAX;

/// It holds only scratch.
pub(super) struct SequenceMerge<'a> {
    /// The sequences, one after another.
    jobs: &'a mut [Note],
    /// `[machines]`: where the sequence's first unmerged job stands in `jobs`.
    heads: &'a mut [u32],
    /// `[jobs]`: 1 once the scan of the priorities has reached the job.
    reached: &'a mut [u8],
}

impl<'a> SequenceMerge<'a> {
    pub fn carve(jobs: usize, machines: usize, arena: &mut Arena<'a>) -> Self {
        Self { jobs: arena.take(jobs), heads: arena.take(machines), reached: arena.take(jobs) }
    }

    /// The work of one [`run`](Self::run).
    pub fn work(&self) -> Work {
        2 * sort_work(self.jobs.len()) + 8 * self.jobs.len() as Work
    }

    /// Fills `order`: of the jobs that head their sequences, the first in `priorities` comes next.
    /// It also spreads the `keys` anew, so that equal sequences have equal notes.
    pub fn run(
        &mut self,
        priorities: &[Note],
        machine_of: impl Fn(JobId) -> MachineId,
        keys: &mut [Note],
        order: &mut [Note],
    ) {
        identity(self.jobs);
        sort_by_key(self.jobs, |job| (machine_of(JobId(job)), keys[JobId(job)], job));
        let (jobs, mut head): (&[JobId], _) = (bytemuck::cast_slice(self.jobs), 0);
        for sequence in jobs.chunk_by(|&a, &b| machine_of(a) == machine_of(b)) {
            let gap = usize::from(KEYS) / sequence.len();
            for (at, &job) in sequence.iter().enumerate() {
                keys[job] = (at * gap + gap / 2) as Note;
            }
            self.heads[machine_of(sequence[0])] = head;
            head += sequence.len() as u32;
        }

        self.reached.fill(0);
        let mut merged = 0;
        for &note in priorities {
            self.reached[JobId(note)] = 1;
            let machine = machine_of(JobId(note));
            while let Some(&job) = jobs.get(self.heads[machine] as usize)
                && machine_of(job) == machine
                && self.reached[job] == 1
            {
                order[merged] = job.0;
                merged += 1;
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
    fn the_order_always_takes_the_head_of_a_sequence_that_has_the_highest_priority() {
        let (mut rng, mut buffer) = (Rng::new(1), [0xa5; 256]);
        let mut merge = SequenceMerge::carve(9, 4, &mut Arena::new(&mut buffer));
        for _ in 0..200 {
            let mut priorities = [0, 1, 2, 3, 4, 5, 6, 7, 8];
            let mut keys = priorities;
            rng.shuffle(&mut priorities);
            rng.shuffle(&mut keys);
            let machines = [(); 9].map(|()| MachineId::new(rng.below(4)));

            let (mut left, mut expected) = (Vec::from(priorities.map(usize::from)), Vec::new());
            while let Some(at) = left.iter().position(|&job| {
                left.iter().all(|&it| machines[it] != machines[job] || keys[it] >= keys[job])
            }) {
                expected.push(left.remove(at) as Note);
            }

            // The second time, the keys are the spread ones.
            for _ in 0..2 {
                let mut order = [0; 9];
                merge.run(&priorities, |job| machines[job], &mut keys, &mut order);
                assert_eq!(order[..], expected);
            }
        }
    }
}
