//! Downtime and breaks, as the problem lists them: nothing is merged or cached.

use core::ops::Range;

use crate::problem::{Cost, NO_MACHINE, Window};
use crate::sort::sort_by_key;

/// The first occurrence of `window` that ends after `time`. An empty window never occurs.
pub(crate) fn occurrence(window: &Window, time: Cost) -> Option<Range<Cost>> {
    let [from, to, every] = [window.from, window.to, window.every].map(Cost::from);
    let passed = if every > 0 && time >= to { ((time - to) / every + 1) * every } else { 0 };
    (from < to && time < to + passed).then_some(from + passed..to + passed)
}

/// A list of windows, with an index that finds a machine's by bisection.
pub(crate) struct WindowIndex<'w> {
    list: &'w [Window],
    /// The indices of the windows that are not empty, by [`group`] and then by their start.
    order: &'w [u32],
    /// For each of those, the latest end in its group so far.
    latest_ends: &'w [u32],
}

/// Each machine has two groups: the windows that happen once, then those that repeat.
fn group(window: &Window) -> u32 {
    2 * window.machine + u32::from(window.every > 0)
}

impl<'w> WindowIndex<'w> {
    /// The `u32`s of scratch for each window.
    pub const SCRATCH: usize = 2;

    pub fn new(list: &'w [Window], scratch: &'w mut [u32]) -> Self {
        let numbers = (0..).zip(list).filter(|(_, it)| it.from < it.to).map(|(number, _)| number);
        let count = numbers.clone().count();
        let (order, latest_ends) = scratch[..Self::SCRATCH * count].split_at_mut(count);
        order.iter_mut().zip(numbers).for_each(|(place, number)| *place = number);
        sort_by_key(order, |number| (group(&list[number as usize]), list[number as usize].from));
        let mut latest = (0, 0);
        for (&number, end) in order.iter().zip(latest_ends.iter_mut()) {
            latest = latest.max((group(&list[number as usize]), list[number as usize].to));
            *end = latest.1 as u32;
        }
        Self { list, order, latest_ends }
    }

    /// The first occurrence on `machine` that overlaps `span`.
    pub fn overlap(&self, machine: u32, span: &Range<Cost>) -> Option<Range<Cost>> {
        if self.order.is_empty() || machine == NO_MACHINE {
            return None;
        }
        let window = |&number: &u32| &self.list[number as usize];
        let [once, repeating, end] = [0, 1, 2]
            .map(|part| self.order.partition_point(|it| group(window(it)) < 2 * machine + part));
        let ended =
            self.latest_ends[once..repeating].partition_point(|&to| Cost::from(to) <= span.start);
        let next = self.order[once + ended..repeating].first();
        let candidates = next.into_iter().chain(&self.order[repeating..end]).map(window);
        let occurrences = candidates.filter_map(|it| occurrence(it, span.start));
        occurrences.min_by_key(|it| it.start).filter(|first| first.start < span.end)
    }

    /// The ticks of `span` that lie in no window of `machine`.
    pub fn open_ticks(&self, machine: u32, mut span: Range<Cost>) -> Cost {
        let mut open = 0;
        while let Some(window) = self.overlap(machine, &span).filter(|_| !span.is_empty()) {
            open += (window.start - span.start).max(0);
            span.start = window.end.min(span.end);
        }
        open + span.end - span.start
    }
}
