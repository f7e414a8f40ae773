//! Binary heaps and heapsort: no recursion, a small body, and the same order of ties in every Rust release.

use crate::problem::Work;

/// Sorts `items` by ascending `key`.
pub(crate) fn sort_by_key<T: Copy, K: PartialOrd>(items: &mut [T], key: impl Fn(T) -> K) {
    let (mut root, mut end) = (items.len() / 2, items.len());
    while end > 1 {
        if root > 0 {
            root -= 1;
        } else {
            end -= 1;
            items.swap(0, end);
        }
        sift_down(&mut items[..end], root, &key);
    }
}

/// The same for items that are mostly near their places, and whose keys differ. Returns the work.
pub(crate) fn sort_nearly_sorted<T: Copy, K: PartialOrd>(
    items: &mut [T],
    key: impl Fn(T) -> K,
) -> Work {
    let (most, mut shifts) = (sort_work(items.len()), 0);
    for next in 1..items.len() {
        let (item, mut at) = (items[next], next);
        while at > 0 && key(item) < key(items[at - 1]) {
            (items[at], at) = (items[at - 1], at - 1);
        }
        (items[at], shifts) = (item, shifts + (next - at) as Work);
        if shifts > most {
            sort_by_key(items, key);
            return 2 * most;
        }
    }
    shifts / 2 + items.len() as Work
}

/// Restores a heap, with its largest key on top, in which only `heap[at]` may be too small.
pub(crate) fn sift_down<T: Copy, K: PartialOrd>(
    heap: &mut [T],
    mut at: usize,
    key: impl Fn(T) -> K,
) {
    let item = heap[at];
    let own = key(item);
    loop {
        let mut child = 2 * at + 1;
        if child + 1 < heap.len() {
            child += usize::from(key(heap[child]) < key(heap[child + 1]));
        }
        if child >= heap.len() || key(heap[child]) <= own {
            break;
        }
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = item;
}

/// Adds `item` to a heap of `length` items that has its largest key on top.
#[inline(always)]
pub(crate) fn sift_up<T: Copy, K: PartialOrd>(
    heap: &mut [T],
    length: usize,
    item: T,
    key: impl Fn(T) -> K,
) {
    let mut at = length;
    while at > 0 && key(heap[(at - 1) / 2]) < key(item) {
        heap[at] = heap[(at - 1) / 2];
        at = (at - 1) / 2;
    }
    heap[at] = item;
}

/// The work of sorting `length` items.
pub(crate) fn sort_work(length: usize) -> Work {
    2 * length as Work * Work::from((length + 1).ilog2() + 1)
}
