//! Cyclic exchanges: a job takes the place of one on another machine, which takes the place of a
//! third, and so on until one takes the first job's place. The shortest is a swap.
//!
//! No machine appears twice in a chain, so each link is valued by itself and in constant time, and
//! nothing changes until a chain is accepted.

use super::{Balancer, fine};
use crate::auto::parallel::{TICK, Walk};
use crate::problem::{Cost, Work};
use crate::schedule::Feature;

/// The most jobs in a chain.
const LONGEST: usize = 12;
/// A displaced job tries this many of its cheapest machines.
const BREADTH: usize = 3;
/// A chain grows no further after this much work.
pub(super) const MOST_WORK: Work = 1500;

impl Balancer<'_> {
    /// Grows a chain from `seed` by the link of greatest promise, until one can be closed for at
    /// most `tolerance`.
    pub(super) fn exchange(&mut self, walk: &mut Walk, seed: usize, tolerance: Cost) {
        let (shop, prices, home) = (walk.shop, walk.prices, self.lines.machine(seed));
        let setups = self.lines.nodes[seed].setup + self.lines.nodes[self.lines.next(seed)].setup;
        let state = &self.machines[home];
        // No job can close the chain for less than its own price minus this.
        let freed = prices.of(shop, seed, home)
            + TICK * Cost::from(setups)
            + fine(state, state.end, self.target);
        let (mut chain, mut cost) = ([seed; LONGEST], 0);
        let (first_choice, deadline) =
            ([prices.pick(shop, seed, walk.rng) as _], walk.work + MOST_WORK);
        for length in 1..LONGEST {
            let job = chain[length - 1];
            let choices = if length == 1 { &first_choice } else { prices.machines(shop, job) };
            // The best job to close the chain with, and the best to go on from with its cost so far.
            let (mut closing, mut next) = ((tolerance + 1, None), (tolerance + 1, None));
            for machine in choices.iter().take(BREADTH).map(|&machine| usize::from(machine)) {
                if chain[..length].iter().any(|&link| self.lines.machine(link) == machine) {
                    continue;
                }
                for other in self.lines.jobs(machine) {
                    let cost = cost + self.replacement(walk, other, job);
                    let hope = cost + prices.least(shop, other) - freed;
                    if hope < next.0 {
                        next = (hope, Some((other, cost)));
                    }
                    if hope < closing.0 && shop.allows(other, other * shop.machines + home) {
                        let total = cost + self.replacement(walk, seed, other);
                        if total < closing.0 {
                            closing = (total, Some(other));
                        }
                        walk.work += 5;
                    }
                }
                let tried = Work::from(self.lines.lines[machine].length);
                walk.evaluations += tried;
                walk.work += 10 + 5 * tried;
            }
            if let Some(last) = closing.1 {
                chain[length] = last;
                return self.rotate(walk, &chain[..=length]);
            }
            let Some(link) = next.1.filter(|_| walk.work < deadline) else { return };
            (chain[length], cost) = link;
        }
    }

    /// The change in cost on the machine of `old`, if `new` took its place.
    #[cfg_attr(not(small), inline(always))]
    fn replacement(&self, walk: &Walk, old: usize, new: usize) -> Cost {
        let (shop, lines, machine) = (walk.shop, &self.lines, self.lines.machine(old));
        let (before, after) = (lines.previous(old), lines.next(old));
        let setups = lines.setups(&lines.table(shop, machine), before, new, after);
        let change = setups[0] + setups[1] - lines.nodes[old].setup - lines.nodes[after].setup;
        let time = |job: usize| shop.times[job * shop.machines + machine];
        let state = &self.machines[machine];
        let end = if shop.has(Feature::Releases) {
            lines.end_with(shop, [before, new, after], setups, time(new))[1]
        } else {
            state.end - time(old) + change + time(new)
        };
        walk.prices.of(shop, new, machine) - walk.prices.of(shop, old, machine)
            + TICK * Cost::from(change)
            + fine(state, end, self.target)
            - fine(state, state.end, self.target)
    }

    /// Gives each job of `chain` the place of the next, and the last one the place of the first.
    fn rotate(&mut self, walk: &mut Walk, chain: &[usize]) {
        let mut vacant = self.lines.previous(chain[0]);
        self.unlink(walk, chain[0]);
        for (at, &job) in chain.iter().enumerate().rev() {
            let place = self.lines.previous(job);
            if at > 0 {
                self.unlink(walk, job);
            }
            self.link(walk, job, vacant);
            self.settle(walk, self.lines.machine(job));
            vacant = place;
        }
    }
}
