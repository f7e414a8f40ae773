//! When shared resources are free, as jobs are placed one after another.
//!
//! A resource's units lie in groups that become free at the same time, and a job takes those that
//! became free last before its start. It never slips into a gap before a job placed earlier, yet an
//! order by the starts of any valid schedule is decoded no later than that schedule.

use super::features::Feature;
use super::instance::Instance;
use crate::arena::Arena;
use crate::problem::{Time, Work};

/// A time, and the units that become free then.
type Group = [i32; 2];
const FREE: usize = 0;
const UNITS: usize = 1;

/// The groups of one resource by rising time, after a first entry that counts them.
pub(crate) struct Groups<T>(pub T);

/// The entries that [`Groups`] needs for a resource of `capacity`.
///
/// After the latest start, each machine frees at most one group. So one more is enough for all
/// that is free before then, and another for a newcomer.
pub(crate) fn entries(shop: &Instance, capacity: i32) -> usize {
    (capacity as usize).min(shop.machines).min(shop.jobs) + 3
}

impl Groups<&[Group]> {
    fn all(&self) -> &[Group] {
        &self.0[1..=self.0[0][UNITS] as usize]
    }

    /// The moment from which `need` units, at most the capacity, are free for good.
    #[inline]
    pub fn earliest(&self, need: i32) -> Time {
        let (mut earliest, mut lacking, mut at) = (0, need, 1);
        while lacking > 0 {
            earliest = self.0[at][FREE];
            lacking -= self.0[at][UNITS];
            at += 1;
        }
        earliest
    }

    /// The least time that holds both these jobs and those of `mirrored`, whose times count back
    /// from the end. The units that are busy longest in one serve shortest in the other.
    pub fn join(&self, mirrored: &Self) -> Time {
        let mut others = mirrored.all().iter().rev();
        let (mut length, mut tail, mut spare) = (0, 0, 0);
        for &[free, units] in self.all() {
            if spare > 0 {
                length = length.max(free + tail);
            }
            spare -= units;
            while spare < 0 {
                let Some(other) = others.next() else { break };
                (tail, spare) = (other[FREE], spare + other[UNITS]);
                length = length.max(free + tail);
            }
        }
        length
    }
}

impl Groups<&mut [Group]> {
    pub fn reset(&mut self, capacity: i32) {
        self.0[..2].copy_from_slice(&[[0, 1], [0, capacity]]);
    }

    /// Holds `need` units from `start`, which is no earlier than they are free, to `end`.
    pub fn hold(&mut self, need: i32, start: Time, end: Time) {
        let Some((count, groups)) = self.0.split_first_mut().filter(|_| need > 0) else { return };
        let length = count[UNITS] as usize;
        let idle = groups[..length].partition_point(|group| group[FREE] <= start);
        let (mut kept, mut lacking) = (idle, need);
        while lacking > 0 {
            let taken = lacking.min(groups[kept - 1][UNITS]);
            groups[kept - 1][UNITS] -= taken;
            lacking -= taken;
            kept -= usize::from(groups[kept - 1][UNITS] == 0);
        }
        groups.copy_within(idle..length, kept);
        let mut length = length - (idle - kept);
        let at = groups[..length].partition_point(|group| group[FREE] <= end);
        groups.copy_within(at..length, at + 1);
        groups[at] = [end, need];
        length += 1;
        if length == groups.len() {
            groups[1][UNITS] += groups[0][UNITS];
            groups.copy_within(1.., 0);
            length -= 1;
        }
        count[UNITS] = length as i32;
    }
}

/// Every resource of a shop. The default has none, and must only be asked whether any [`exist`](Self::exist).
#[derive(Default)]
pub(crate) struct Resources<'a> {
    groups: &'a mut [Group],
    stride: usize,
}

impl<'a> Resources<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let count = if shop.has(Feature::Resources) { shop.resource_capacity.len() } else { 0 };
        let stride = entries(shop, shop.resource_capacity.iter().fold(0, |a, &b| a.max(b)));
        Self { groups: arena.unset_table(count, stride), stride }
    }

    #[inline(always)]
    pub fn exist(&self) -> bool {
        Feature::Resources.is_built() && !self.groups.is_empty()
    }

    /// The most work of one [`earliest`](Self::earliest) and one [`hold`](Self::hold).
    pub fn work(&self) -> Work {
        self.groups.len() as Work
    }

    pub fn reset(&mut self, shop: &Instance) {
        let resources = self.groups.chunks_exact_mut(self.stride).zip(shop.resource_capacity);
        resources.for_each(|(groups, &capacity)| Groups(groups).reset(capacity));
    }

    /// The moment from which `needs`, each within its capacity, are free for good.
    pub fn earliest(&self, needs: &[i32]) -> Time {
        let resources = self.groups.chunks_exact(self.stride).zip(needs);
        resources.fold(0, |earliest, (groups, &need)| earliest.max(Groups(groups).earliest(need)))
    }

    /// Holds `needs` from `start`, which is no earlier than [`earliest`](Self::earliest), to `end`.
    pub fn hold(&mut self, needs: &[i32], start: Time, end: Time) {
        let resources = self.groups.chunks_exact_mut(self.stride).zip(needs);
        resources.for_each(|(groups, &need)| Groups(groups).hold(need, start, end));
    }
}
