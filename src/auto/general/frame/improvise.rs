//! Making the schedule from which a run begins, and finding its result a place in the memory.

use super::Frame;
use crate::auto::general::dispatch::least_time;
use crate::auto::general::guide::Guide;
use crate::harmony::{Note, Values};
use crate::problem::Cost;
use crate::schedule::{Feature, Instance};
use crate::search::Context;
use crate::sort::sort_by_key;

/// One in so many improvisations owes nothing to the memory.
const FRESH: usize = 10;
/// One in so many of the others leaves its parent as it is.
const UNMIXED: usize = 4;
/// Two schedules are alike if their jobs' places differ by less than one in so many, on average.
const ALIKE: Cost = 60;

impl Frame<'_> {
    /// Chooses a parent, and writes to `best` its list up to some place and then the rest as another
    /// member has it. `None` if the parent is to stay as it is.
    pub(super) fn improvise(&mut self, cx: &mut Context) -> Option<()> {
        let (shop, length, members) = (&cx.shop, cx.shop.order_length(), self.memory.len());
        let rival = self.memory.random(&mut cx.rng);
        let other = (rival + 1 + cx.rng.below(members - 1)) % members;
        let score = |member| self.aim.score(self.memory.values(member));
        let (parent, other) =
            if score(rival) <= score(other) { (rival, other) } else { (other, rival) };
        // Half of the time the best member, which the frame has made the parent, takes part.
        let takes_best = cx.rng.coin() && parent != self.parent;
        let (parent, other) = if takes_best { (self.parent, parent) } else { (parent, other) };
        self.parent = parent;
        if cx.rng.below(FRESH) == 0 {
            shop.fill_random(self.best, &mut cx.rng);
            return cx.evaluate(self.best).map(drop);
        }
        if cx.rng.below(UNMIXED) == 0 {
            return None;
        }
        let (front, back) = if cx.rng.coin() { (parent, other) } else { (other, parent) };
        let (own, borrowed) = (self.memory.notes(front), self.memory.notes(back));
        let mut at = cx.rng.between(length / 8, length * 3 / 4);
        self.best.copy_from_slice(own);
        // Each job's notes in the front part, which the other list then skips.
        self.keys.fill(0);
        own[..at].iter().for_each(|&job| self.keys[usize::from(job)] += 1);
        for job in (0..shop.jobs).filter(|_| shop.has(Feature::Modes)) {
            for operation in shop.operations(job).skip(self.keys[job] as usize) {
                self.best[length + operation] = borrowed[length + operation];
            }
        }
        for &job in &borrowed[..length] {
            match &mut self.keys[usize::from(job)] {
                0 => (self.best[at], at) = (job, at + 1),
                skipped => *skipped -= 1,
            }
        }
        cx.evaluate(self.best).map(drop)
    }

    /// Writes to `best` the choices of `notes`, and the jobs one after another, by their due dates
    /// over the roots of their weights.
    pub(super) fn line_up(&mut self, shop: &Instance, notes: &[Note]) {
        for (job, key) in self.keys.iter_mut().enumerate() {
            let load: Cost = shop.route(job).map(|operation| least_time(shop, operation)).sum();
            // A job without a due date is ranked by when it could end.
            let due = Cost::from(shop.due_of(job)).min(Cost::from(shop.release_of(job)) + 3 * load);
            let span = (due - Cost::from(shop.now)).max(load).min(1 << 31) as u64;
            let rank = (span * span / (shop.weight_of(job) as u64).max(1)).isqrt();
            *key = rank << 16 | job as u64;
        }
        sort_by_key(self.keys, core::convert::identity);
        self.best.copy_from_slice(notes);
        let mut at = 0;
        for job in self.keys.iter().map(|&key| key as Note) {
            let count = shop.operations(job.into()).len();
            self.best[at..at + count].fill(job);
            at += count;
        }
    }

    /// Lets `best` compete with the member that is most like it, so that the members stay
    /// different. If none is, it takes a free place or competes with the worst.
    pub(super) fn remember(&mut self, shop: &Instance, values: Values) {
        let length = shop.order_length();
        let mut nearest = ((length as Cost).pow(2) / ALIKE + 1, None);
        for member in 0..self.memory.len() {
            self.keys.fill(0);
            for (at, (&ours, &theirs)) in
                (0..).zip(self.best[..length].iter().zip(self.memory.notes(member)))
            {
                self.keys[usize::from(ours)] = self.keys[usize::from(ours)].wrapping_add(at);
                self.keys[usize::from(theirs)] = self.keys[usize::from(theirs)].wrapping_sub(at);
            }
            nearest =
                nearest.min((self.keys.iter().map(|&key| (key as Cost).abs()).sum(), Some(member)));
        }
        if nearest.1.is_none() && !self.memory.is_full() {
            return self.memory.put(self.memory.len(), self.best, values);
        }
        let rival = nearest.1.unwrap_or_else(|| self.memory.worst(&self.aim));
        if self.aim.score(&values) <= self.aim.score(self.memory.values(rival)) {
            self.memory.put(rival, self.best, values);
        }
    }

    /// The job that makes up much of the cost of the archive's `point`, if one does. In a tight plan
    /// a rush order is cheapest at the very end, until some other jobs have made room for it.
    pub(super) fn rush_order(cx: &mut Context, guide: &Guide, point: usize) -> Option<usize> {
        let (shop, notes) = (&cx.shop, cx.archive.notes(point));
        let (mut total, mut costliest) = (0, (0, 0));
        cx.decoder.run(shop, notes, &mut |row| {
            let (job, operations) = (row.job as usize, shop.operations(row.job as usize));
            if row.index as usize + 1 == operations.len() && shop.fact(operations.end - 1).is_none()
            {
                let cost = guide.job_cost(shop, job, row.end).0;
                (total, costliest) = (cost.saturating_add(total), costliest.max((cost, job)));
            }
        })?;
        (costliest.0 > total / 8).then_some(costliest.1)
    }
}
