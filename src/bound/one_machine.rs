//! The one-machine relaxation of the makespan (Carlier 1982).
//!
//! Each operation has a head before it, a processing time, and a tail after it. Any set of them on
//! one machine needs its least head, all its times and its least tail: that is a [`MachineLoad`].
//! The largest such value over all subsets is the optimum with preemption, which Jackson's rule finds.

use bytemuck::{Pod, Zeroable};

use crate::problem::{Cost, Time, Work};
use crate::sort::{sift_down, sift_up, sort_by_key, sort_work};

/// One operation, or a set of them that must share a machine.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MachineLoad {
    pub head: Time,
    pub time: Time,
    pub tail: Time,
}

impl MachineLoad {
    pub const EMPTY: Self = Self { head: Time::MAX, time: 0, tail: Time::MAX };

    #[inline(always)]
    pub fn add(&mut self, other: Self) {
        self.head = self.head.min(other.head);
        self.time += other.time;
        self.tail = self.tail.min(other.tail);
    }

    /// The bound of a set that is not empty.
    #[inline(always)]
    pub fn bound(&self) -> Cost {
        Cost::from(self.head) + Cost::from(self.time) + Cost::from(self.tail)
    }
}

/// The largest bound of any subset of `operations`, which it overwrites. 0 if there are none.
pub(crate) fn preemptive_bound(operations: &mut [MachineLoad]) -> Cost {
    sort_by_key(operations, |operation| operation.head);
    // `operations[..waiting]` is a heap with the longest tail on top, and those from `arrived` on
    // are not yet released.
    let (mut now, mut waiting, mut arrived, mut bound) = (0, 0, 0, 0);
    while waiting > 0 || arrived < operations.len() {
        let arrival = operations.get(arrived).map_or(Time::MAX, |next| next.head.max(now));
        if waiting > 0 && operations[0].time <= arrival - now {
            bound = MachineLoad { head: now, ..operations[0] }.bound().max(bound);
            (now, waiting) = (now + operations[0].time, waiting - 1);
            operations.swap(0, waiting);
            sift_down(&mut operations[..waiting.max(1)], 0, |operation| operation.tail);
        } else {
            if waiting > 0 {
                operations[0].time -= arrival - now;
            }
            sift_up(operations, waiting, operations[arrived], |operation| operation.tail);
            (now, waiting, arrived) = (arrival, waiting + 1, arrived + 1);
        }
    }
    bound
}

/// The work of [`preemptive_bound`].
pub(crate) fn preemptive_work(operations: usize) -> Work {
    3 * sort_work(operations) + 8
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harmony::Rng;

    #[test]
    fn jacksons_rule_finds_the_largest_bound_of_any_subset() {
        let mut rng = Rng::new(1);
        for _ in 0..300 {
            let mut operations = [(); 6].map(|()| {
                let [head, time, tail] = [40, 12, 40].map(|end| rng.below(end) as Time);
                MachineLoad { head, time, tail }
            });
            let subsets = (1..64).map(|set| {
                let mut load = MachineLoad::EMPTY;
                (0..6).filter(|k| set >> k & 1 == 1).for_each(|k| load.add(operations[k]));
                load.bound()
            });
            assert_eq!(subsets.max(), Some(preemptive_bound(&mut operations)));
        }
    }
}
