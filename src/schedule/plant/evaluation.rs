//! What a timetable comes to: how far it breaks the rules, and then its objectives.

use super::timetable::{Booking, Timetable};
use crate::persist::{Persist, Tape, persist};
use crate::problem::{
    Cost, FORBIDDEN, Measures, NO_DUE, NO_MACHINE, Objective, OperationId, Rule, Time, Violation,
    Work,
};
use crate::schedule::decoder::add_completion;
use crate::schedule::features::{Feature, Features};
use crate::schedule::instance::Instance;
use crate::schedule::network::NEVER;

/// Only a timetable whose `violation` is 0 is a schedule.
#[derive(Clone, Copy, Default)]
pub(crate) struct Evaluation {
    /// The sum of the amounts by which rules are broken.
    pub violation: Cost,
    /// The part of that sum that is from setups.
    pub setup_faults: Cost,
    pub measures: Measures,
}
persist!(struct Evaluation { violation, setup_faults, measures });

impl Persist for Measures {
    fn persist(&mut self, tape: &mut Tape) {
        Objective::ALL.iter().for_each(|&objective| self.of_mut(objective).persist(tape));
    }
}

/// A rule that an operation breaks, the other operation in it, and the amount.
type Breach = (Rule, Option<OperationId>, Cost);

impl Timetable<'_> {
    /// Of the jobs, setups and modes of `operations`. A job ends no earlier than the end of any of them
    /// plus its entry in `job_tails`, which may be empty.
    pub fn evaluate(
        &mut self,
        shop: &Instance,
        operations: &[OperationId],
        job_tails: &[Time],
    ) -> Evaluation {
        let (network, mut result) = (shop.network(), Evaluation::default());
        let may_break = shop.features.meets(Features::of(&[
            Feature::Deadlines,
            Feature::Pins,
            Feature::MaxLags,
        ]));
        let (mut setups, mut costs, mut earliness) = (0, 0, 0);
        for &operation in operations {
            let (booking, job) = (&self.bookings[operation], network.operations[operation].job);
            let end =
                booking.end.saturating_add(job_tails.get(operation.index()).copied().unwrap_or(0));
            self.job_ends[job] = self.job_ends[job].max(end).max(0);
            setups += Cost::from(if booking.setup == FORBIDDEN { 0 } else { booking.setup });
            if !shop.mode_cost.is_empty()
                && (network.is_open(operation) || shop.started_mode(operation).is_some())
            {
                costs += shop.mode_cost(booking.mode);
            }
            if may_break || !booking.is_booked() {
                self.breaches(shop, operation, |(.., amount)| result.violation += amount);
            }
        }
        for job in operations.iter().map(|&it| network.operations[it].job) {
            let end = core::mem::replace(&mut self.job_ends[job], Time::MIN);
            if end != Time::MIN {
                add_completion(&mut result.measures, shop, job, end);
                if shop.has(Feature::Earliness) && shop.due(job) != NO_DUE {
                    earliness += shop.earliness_weight(job)
                        * (Cost::from(shop.due(job)) - Cost::from(end)).max(0);
                }
            }
        }
        let measures = &mut result.measures;
        *measures.of_mut(Objective::EarlinessTardiness) =
            earliness + measures.of(Objective::TotalTardiness);
        (*measures.of_mut(Objective::TotalSetup), *measures.of_mut(Objective::Cost)) =
            (setups, costs);
        (result.violation, result.setup_faults) =
            (result.violation + self.setup_faults, self.setup_faults);
        if shop.has(Feature::Changes) {
            *result.measures.of_mut(Objective::Changes) = self.changes(shop);
        }
        self.work += Self::evaluation_work(operations.len());
        result
    }

    /// Of all that is booked.
    fn changes(&mut self, shop: &Instance) -> Cost {
        let (piles, mut changes) = (core::mem::take(&mut self.piles), 0);
        let planned = |it: &OperationId| Some(shop.planned(*it)).filter(|it| it.is_planned != 0);
        for machine in 0..shop.machines as u32 {
            let mut longest = 0;
            for own in self.line(machine).iter().filter_map(planned) {
                changes += 1;
                if own.machine == machine {
                    let is_in_order = piles[..longest].last().is_none_or(|&top| top <= own.start);
                    let pile = if is_in_order {
                        longest
                    } else {
                        piles[..longest].partition_point(|&top| top <= own.start)
                    };
                    (piles[pile], longest) = (own.start, longest.max(pile + 1));
                }
            }
            changes -= longest;
        }
        let is_outside = |it: &&OperationId| {
            self.bookings[**it].is_booked() && self.bookings[**it].machine == NO_MACHINE
        };
        let outside = shop
            .network()
            .open()
            .iter()
            .take_while(|_| shop.has(Feature::FreeModes))
            .filter(is_outside);
        changes += outside.filter_map(planned).filter(|it| it.machine != NO_MACHINE).count();
        (self.piles, self.work) = (piles, self.work + 2 * shop.network().count as Work);
        changes as Cost
    }

    pub fn evaluation_work(operations: usize) -> Work {
        4 * operations as Work + 8
    }

    /// Shows `visit` the rules that an operation breaks, apart from those of its setup.
    #[inline(always)]
    fn breaches(&self, shop: &Instance, operation: OperationId, mut visit: impl FnMut(Breach)) {
        let (booking, own) = (&self.bookings[operation], &shop.network().operations[operation]);
        if !booking.is_booked() {
            return visit((Rule::NoPlace, None, shop.least_time(operation).max(1).into()));
        }
        for (rule, moment, limit) in
            [(Rule::Deadline, booking.end, own.deadline), (Rule::Pin, booking.start, own.pin)]
        {
            if moment > limit {
                visit((rule, None, Cost::from(moment) - Cost::from(limit)));
            }
        }
        let arcs = (own.has_max[self.side] != 0).then(|| shop.network().arcs(self.side, operation));
        for arc in arcs.unwrap_or_default() {
            let other = &self.bookings[arc.other];
            if arc.max != NEVER && other.is_booked() && self.excess(arc, other, booking) > 0 {
                visit((Rule::MaxLag, Some(arc.other), self.excess(arc, other, booking)));
            }
        }
    }

    /// Whether an operation breaks any rule.
    pub fn is_at_fault(&self, shop: &Instance, operation: OperationId) -> bool {
        self.worst_breach(shop, operation).is_some()
    }

    fn worst_breach(&self, shop: &Instance, operation: OperationId) -> Option<Breach> {
        let booking = &self.bookings[operation];
        let mut worst = match (booking.setup, booking.setup_fault()) {
            (_, 0) => None,
            (FORBIDDEN, amount) => {
                let before = self.line(booking.machine)[..self.position(operation)].last();
                Some((Rule::Changeover, before.copied(), amount.into()))
            }
            (_, amount) => Some((Rule::NoPlace, None, amount.into())),
        };
        self.breaches(shop, operation, |breach| {
            worst = worst.filter(|it| it.2 >= breach.2).or(Some(breach))
        });
        worst
    }

    /// The rule that is broken by most.
    pub fn worst_violation(&self, shop: &Instance) -> Option<Violation> {
        let breaches =
            shop.network().open().iter().filter_map(|&it| Some((it, self.worst_breach(shop, it)?)));
        let (operation, (rule, other, amount)) =
            breaches.rev().max_by_key(|(_, breach)| breach.2)?;
        let Booking { machine, .. } = self.bookings[operation];
        Some(shop.violation(rule, operation, machine, other, amount))
    }
}
