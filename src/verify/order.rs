//! Sorting a schedule's rows in linear time. A front has each of its schedules checked.

use crate::problem::Time;

/// The bits of a key that one pass sorts by. Their counts live on the stack.
const DIGIT_BITS: usize = 7;
const DIGITS: usize = 1 << DIGIT_BITS;

/// A permutation of the rows' numbers, which each rule sorts by its own keys.
pub(super) struct RowOrder<'o> {
    pub indices: &'o mut [u32],
    keys: &'o mut [u32],
    spare: &'o mut [u32],
}

impl<'o> RowOrder<'o> {
    /// The `u32`s of scratch for each row.
    pub const SCRATCH: usize = 3;

    /// Starts with the rows in the order given.
    pub fn new(count: usize, scratch: &'o mut [u32]) -> Self {
        let (indices, rest) = scratch.split_at_mut(count);
        let (keys, spare) = rest[..2 * count].split_at_mut(count);
        indices.iter_mut().zip(0..).for_each(|(place, index)| *place = index);
        Self { indices, keys, spare }
    }

    /// The sort is stable, so the last key sorted by is the most significant.
    pub fn sort(&mut self, key: impl Fn(usize) -> u32) {
        self.keys.iter_mut().enumerate().for_each(|(number, place)| *place = key(number));
        self.radix_sort();
    }

    /// The same for a time, which may be negative.
    pub fn sort_by_time(&mut self, time: impl Fn(usize) -> Time) {
        self.sort(|number| time(number).abs_diff(Time::MIN));
    }

    /// The order, and two scratch arrays that are as long.
    pub fn lend(&mut self) -> (&[u32], [&mut [u32]; 2]) {
        (self.indices, [self.keys, self.spare])
    }

    fn radix_sort(&mut self) {
        let varying = self.keys.iter().fold(0, |bits, key| bits | key ^ self.keys[0]);
        for shift in (0..u32::BITS).step_by(DIGIT_BITS) {
            let digit = |key: u32| (key >> shift) as usize % DIGITS;
            if digit(varying) == 0 {
                continue;
            }
            let mut ends = [0u32; DIGITS];
            self.keys.iter().for_each(|&key| ends[digit(key)] += 1);
            (1..DIGITS).for_each(|at| ends[at] += ends[at - 1]);
            for &index in self.indices.iter().rev() {
                let end = &mut ends[digit(self.keys[index as usize])];
                *end -= 1;
                self.spare[*end as usize] = index;
            }
            core::mem::swap(&mut self.indices, &mut self.spare);
        }
    }
}
