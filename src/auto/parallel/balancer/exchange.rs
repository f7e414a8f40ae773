//! Cyclic exchanges, found as ejection chains. The shortest is a swap.
//!
//! ```text
//! chain = [seed]
//! repeat
//!     let the chain's last job eject each job of its cheapest machines that the chain lacks
//!     if an ejected job can replace the seed within the tolerance, apply the best such cycle
//!     else extend the chain by the ejection with the least bound on that total
//! ```
//!
//! No machine appears twice, so each ejection is evaluated by itself and in constant time.

use super::state::Balancer;
use crate::auto::parallel::params::{CHAIN_BREADTH, CHAIN_WORK, MAX_CHAIN};
use crate::auto::parallel::{AnnealingContext, TICK, time_on};
use crate::problem::{Cost, JobId, Work};

impl Balancer<'_> {
    pub(super) fn exchange(&mut self, cx: &mut AnnealingContext, seed: JobId, tolerance: Cost) {
        let (shop, prices, sequences) = (cx.shop, cx.prices, &self.sequences);
        let (home, after) = (sequences.machine(seed), sequences.next(seed.index()));
        let setups = Cost::from(sequences.nodes[seed].setup + sequences.nodes[after].setup);
        let state = &self.machines[home];
        // No job can close the chain for less than its own price minus this.
        let freed = cx.price(seed, home) + TICK * setups + state.penalty(state.end, self.target);
        let (mut chain, mut cost) = ([seed; MAX_CHAIN], 0);
        let (first_choice, work_limit) = ([cx.random_machine(seed)], cx.work + CHAIN_WORK);
        for length in 1..MAX_CHAIN {
            let job = chain[length - 1];
            let choices = if length == 1 { &first_choice } else { prices.machines(shop, job) };
            // The best job to close the chain with, and the best to extend it by with its cost.
            let (mut closing, mut next) = ((tolerance + 1, None), (tolerance + 1, None));
            for &machine in choices.iter().take(CHAIN_BREADTH) {
                if chain[..length].iter().any(|&link| sequences.machine(link) == machine) {
                    continue;
                }
                for other in sequences.jobs(machine) {
                    let cost = cost + self.replacement(cx, other, job);
                    let bound = cost + prices.least(shop, other) - freed;
                    if bound < next.0 {
                        next = (bound, Some((other, cost)));
                    }
                    if bound < closing.0 && shop.can_run(other, shop.table_mode(other, home)) {
                        let total = cost + self.replacement(cx, seed, other);
                        if total < closing.0 {
                            closing = (total, Some(other));
                        }
                        cx.work += 5;
                    }
                }
                let tried = Work::from(sequences.totals[machine].length);
                cx.evaluations += tried;
                cx.work += 10 + 5 * tried;
            }
            if let Some(last) = closing.1 {
                chain[length] = last;
                return self.rotate(cx, &chain[..=length]);
            }
            let Some(link) = next.1.filter(|_| cx.work < work_limit) else { return };
            (chain[length], cost) = link;
        }
    }

    /// The change in cost on the machine of `old`, if `new` replaced it.
    #[cfg_attr(not(small), inline(always))]
    fn replacement(&self, cx: &AnnealingContext, old: JobId, new: JobId) -> Cost {
        let (shop, sequences, machine) = (cx.shop, &self.sequences, self.sequences.machine(old));
        let between = [sequences.previous(old.index()), sequences.next(old.index())];
        let setups = sequences.setups(&sequences.table(shop, machine), new, between);
        let change = setups[2] - sequences.nodes[old].setup;
        let (state, time) = (&self.machines[machine], time_on(shop, new, machine));
        let end = if sequences.is_timed() {
            sequences.end_with((new, time), between, setups)[1]
        } else {
            state.end - time_on(shop, old, machine) + change + time
        };
        let penalty = state.penalty(end, self.target) - state.penalty(state.end, self.target);
        cx.price(new, machine) - cx.price(old, machine) + TICK * Cost::from(change) + penalty
    }

    /// Gives each job of `chain` the position of the next, and the last one that of the first.
    fn rotate(&mut self, cx: &mut AnnealingContext, chain: &[JobId]) {
        let mut vacant = self.sequences.previous(chain[0].index());
        self.unlink(cx, chain[0]);
        for (at, &job) in chain.iter().enumerate().rev() {
            let before = self.sequences.previous(job.index());
            if at > 0 {
                self.unlink(cx, job);
            }
            self.link(cx, job, vacant);
            self.update(cx, self.sequences.machine(job));
            vacant = before;
        }
    }
}
