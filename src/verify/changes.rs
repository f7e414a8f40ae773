//! What a schedule changes against the plan in force.

use crate::problem::{Change, NO_MACHINE, Planned, Time};

/// Finds the change of each item of `queue`, which has the operations of one `machine` that have not started,
/// in the order in which they run. The two scratch arrays are as long, and `of` gives an item's place in the
/// plan and its start.
///
/// Those that stay are a longest subsequence in the planned order, found by patience sorting.
pub(crate) fn compare(
    machine: u32,
    queue: &[u32],
    [tops, lengths]: [&mut [u32]; 2],
    of: &dyn Fn(u32) -> (Planned, Time),
    visit: &mut dyn FnMut(u32, Change),
) {
    let (planned_start, mut longest) = (|item: u32| of(item).0.start, 0);
    for (&item, length) in queue.iter().zip(lengths.iter_mut()) {
        let planned = of(item).0;
        *length = 0;
        if planned.is_planned != 0 && planned.machine == machine {
            let pile = tops[..longest].partition_point(|&top| planned_start(top) <= planned.start);
            (tops[pile], longest, *length) = (item, longest.max(pile + 1), pile as u32 + 1);
        }
    }
    // Going back, the last item of each length is one of a longest subsequence.
    for (&item, &length) in queue.iter().zip(&lengths[..queue.len()]).rev() {
        let (planned, start) = of(item);
        let stays = length > 0 && (length as usize == longest || machine == NO_MACHINE);
        longest -= usize::from(length > 0 && length as usize == longest);
        let change = match length {
            _ if planned.is_planned == 0 => Change::New,
            0 => Change::Moved,
            _ if !stays => Change::Reordered,
            _ if start != planned.start => Change::Shifted,
            _ => Change::Same,
        };
        visit(item, change);
    }
}
