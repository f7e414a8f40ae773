//! Between the host's ids and today's numbers.

use crate::arena::Arena;
use crate::error::{Error, Result};
use crate::problem::UNSPECIFIED;
use crate::sort::sort_by_key;

pub(crate) struct IdIndex<'a> {
    /// By number. If there are none, an id is its number.
    ids: &'a mut [u32],
    /// The numbers, by rising id.
    sorted: &'a mut [u32],
    count: usize,
}

impl<'a> IdIndex<'a> {
    pub(super) fn carve(count: usize, given: &[u32], arena: &mut Arena<'a>) -> Self {
        Self { ids: arena.take(given.len()), sorted: arena.take(given.len()), count }
    }

    pub(super) fn prepare(&mut self, field: &'static str, given: &[u32]) -> Result {
        if !given.is_empty() && given.len() != self.count {
            let error = Error::argument(field, "has {value} entries; it needs {limit}");
            return Err(error.with_numbers(given.len() as i64, self.count as i64));
        }
        self.ids.copy_from_slice(given);
        (0..).zip(&mut *self.sorted).for_each(|(number, place)| *place = number);
        sort_by_key(self.sorted, |number| {
            u64::from(given[number as usize]) << 32 | u64::from(number)
        });
        let (text, numbers) =
            match self.sorted.windows(2).find(|two| self.id(two[0]) == self.id(two[1])) {
                Some(two) => ("entries {value} and {limit} are the same id", [two[0], two[1]]),
                None => match self.sorted.last().filter(|&&last| self.id(last) == UNSPECIFIED) {
                    Some(&last) => {
                        ("entry {value} is {limit}, which stands for none", [last, UNSPECIFIED])
                    }
                    None => return Ok(()),
                },
            };
        Err(Error::argument(field, text).with_numbers(numbers[0].into(), numbers[1].into()))
    }

    /// What stands for none stays so.
    pub fn id(&self, number: u32) -> u32 {
        self.ids.get(number as usize).copied().unwrap_or(number)
    }

    pub fn number(&self, id: u32) -> Option<u32> {
        let at = self.sorted.partition_point(|&number| self.id(number) < id);
        let number = if self.ids.is_empty() { id } else { *self.sorted.get(at)? };
        ((number as usize) < self.count && self.id(number) == id).then_some(number)
    }
}
