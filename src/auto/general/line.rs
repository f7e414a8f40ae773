//! A walk over the sequences of a flow or no-wait shop.
//!
//! The machines' state before each place is kept, so a move is timed from the first place that it
//! changes. Behind the last, the delay of the machines tells what the remaining jobs will cost, and
//! most moves are given up there.

use bytemuck::{Pod, Zeroable};

use super::guide::{Guide, Peaks, Score, score};
use super::heat::Climate;
use super::tails::Tails;
use super::{Attempt, Walk, reach};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::harmony::sequence::shift;
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Cost, Kind, Measures, Objective, Time, Work};
use crate::schedule::decoder::add_job;
use crate::schedule::state::Machine;
use crate::schedule::{Feature, Instance};
use crate::search::Context;

/// What the jobs before a place come to.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Place {
    /// Of the objectives that are sums.
    cost: Score,
    peaks: Peaks,
    /// What a tick more costs for all the jobs from here on.
    slope: Score,
    setups: Time,
    /// Of the job just before.
    end: Time,
}

pub(super) struct Line<'a> {
    sequence: &'a mut [Note],
    /// Equal to `sequence` between moves.
    trial: &'a mut [Note],
    /// `[jobs + 1][machines]`
    heads: &'a mut [Machine],
    places: &'a mut [Place],
    tails: Option<Tails<'a>>,
}
persist!(struct Line<'_> { sequence } skip { trial, heads, places, tails });

impl<'a> Line<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        Self {
            sequence: arena.take(shop.jobs),
            trial: arena.take(shop.jobs),
            heads: arena.unset_table(shop.jobs + 1, shop.machines),
            places: arena.take(shop.jobs + 1),
            tails: Tails::carve(shop, options, arena),
        }
    }

    fn heads_at(&self, shop: &Instance, place: usize) -> &[Machine] {
        &self.heads[place * shop.machines..][..shop.machines]
    }

    fn total(&self, guide: &Guide, place: &Place) -> Score {
        place.cost + guide.peak_cost(&place.peaks)
    }

    /// Times the trial from `first` on, and returns by how much it is worse, with the places timed.
    /// Behind `last` it gives up once that looks like more than `tolerance`. Without a tolerance it
    /// records what it finds.
    fn time(
        &mut self,
        cx: &mut Context,
        guide: &Guide,
        (first, last): (usize, usize),
        tolerance: Option<Cost>,
    ) -> (Option<Cost>, usize) {
        let (shop, decoder) = (&cx.shop, &mut cx.decoder);
        let (mut place, before) = (self.places[first], self.total(guide, &self.places[shop.jobs]));
        decoder.machines.copy_from_slice(self.heads_at(shop, first));
        for at in first..shop.jobs {
            let job = usize::from(self.trial[at]);
            decoder.measures = Measures::default();
            let Some(end) = decoder.place_job(shop, job, &mut None) else {
                return (None, at + 1 - first);
            };
            let setups = decoder.measures.of(Objective::TotalSetup);
            place.cost += guide.job_cost(shop, job, end) + score(guide.setup) * score(setups);
            place.peaks.add(shop, job, end);
            let Some(tolerance) = tolerance else {
                (place.setups, place.end) = (place.setups + setups as Time, end);
                self.places[at + 1] = place;
                self.heads[(at + 1) * shop.machines..][..shop.machines]
                    .copy_from_slice(decoder.machines);
                continue;
            };
            if at > last {
                let delays = decoder.machines.iter().zip(self.heads_at(shop, at + 1));
                let (least, most) = delays
                    .map(|(new, old)| new.free - old.free)
                    .fold((Time::MAX, Time::MIN), |(a, b), delay| (a.min(delay), b.max(delay)));
                let (least, most) = (Cost::from(least), Cost::from(most));
                let (old, delay) = (&self.places[at + 1], least + (most - least) / 4);
                if (place.cost - old.cost + old.slope * score(delay)).0 > tolerance {
                    return (None, at + 1 - first);
                }
            }
        }
        (Some((self.total(guide, &place) - before).0), shop.jobs - first)
    }

    /// Makes the trial, which is feasible, the sequence.
    fn keep(&mut self, cx: &mut Context, guide: &Guide, first: usize) -> Measures {
        self.time(cx, guide, (first, first), None);
        self.sequence.copy_from_slice(self.trial);
        let (shop, whole) = (&cx.shop, self.places[cx.shop.jobs]);
        let (mut measures, mut peaks, mut slope) = (Measures::default(), whole.peaks, score(0));
        *measures.of_mut(Objective::TotalSetup) = whole.setups.into();
        for (at, &job) in self.sequence.iter().enumerate().rev() {
            let (job, end) = (usize::from(job), self.places[at + 1].end);
            add_job(&mut measures, shop, job, end);
            self.places[at + 1].slope = slope;
            slope += guide.job_slope(shop, job, end) + guide.peak_slope(shop, job, end, &mut peaks);
        }
        measures
    }

    /// A few jobs in a row from `first` on: mostly one, or else its family's batch or any few.
    fn block(&self, cx: &mut Context, first: usize) -> usize {
        let (shop, rest) = (&cx.shop, &self.sequence[first..]);
        let family = |&job: &Note| shop.family_of(job.into());
        match cx.rng.below(if shop.has(Feature::Setups) { 4 } else { 16 }) {
            0 if shop.families > 0 && cx.rng.coin() => {
                rest.iter().take(16).take_while(|job| family(job) == family(&rest[0])).count()
            }
            0 => cx.rng.between(2, 4).min(rest.len()),
            _ => 1,
        }
    }

    fn job_work(cx: &Context) -> Work {
        let passes = if cx.shop.is(Kind::NoWait) { 2 } else { 1 };
        passes * cx.evaluation_work() / (2 * cx.shop.jobs as Work) + 10
    }
}

impl Walk for Line<'_> {
    fn climate(&self, cx: &Context) -> Climate {
        let rarity = if self.tails.is_some() { 3 } else { 400 };
        Climate::of_small_moves(rarity, cx.shop.jobs, self.attempt_work(cx))
    }

    fn read(&mut self, _shop: &Instance, notes: &[Note]) {
        self.sequence.copy_from_slice(notes);
    }

    fn write(&self, _shop: &Instance, notes: &mut [Note]) {
        notes.copy_from_slice(self.sequence);
    }

    fn survey(&mut self, cx: &mut Context, guide: &Guide) {
        self.trial.copy_from_slice(self.sequence);
        cx.decoder.reset(&cx.shop, &mut None);
        self.heads[..cx.shop.machines].copy_from_slice(cx.decoder.machines);
        self.keep(cx, guide, 0);
    }

    fn attempt(&mut self, cx: &mut Context, guide: &Guide, tolerance: Cost) -> Attempt {
        // Unless jobs leave machines out, those that have begun are a fixed prefix.
        let (jobs, fixed) =
            (cx.shop.jobs, if cx.shop.has(Feature::Skips) { 0 } else { cx.shop.begun.len() });
        if jobs - fixed < 2 {
            // There is only one sequence.
            cx.prove();
            return Attempt::failed(8);
        }
        let from = fixed + cx.rng.below(jobs - fixed);
        let length = self.block(cx, from);
        let (mut work, mut change) = (20, None);
        let to = if let Some(tails) = &mut self.tails {
            let (to, makespan, effort) =
                tails.best_place(cx, self.sequence, self.heads, from, length);
            work += effort;
            change = Some(makespan - Cost::from(self.heads[self.heads.len() - 1].free));
            to
        } else {
            let distance = reach(&mut cx.rng, jobs - fixed);
            if cx.rng.coin() { from.saturating_sub(distance).max(fixed) } else { from + distance }
        };
        let to = to.min(jobs - length);
        if to == from || change.is_some_and(|change| change > tolerance) {
            return Attempt::failed(work);
        }
        let (first, last) = (from.min(to), from.max(to) + length - 1);
        if change.is_none() && length == 1 && cx.rng.below(3) == 0 {
            self.trial.swap(first, last);
        } else {
            let (from, to) = if from < to { (first, last) } else { (last, first) };
            (0..length).for_each(|_| shift(self.trial, from, to));
        }
        if change.is_none() {
            // The guess can be wrong, so now and then a move is timed to the end.
            let trusted = if cx.rng.below(32) == 0 { jobs } else { last };
            let timed;
            (change, timed) = self.time(cx, guide, (first, trusted), Some(tolerance));
            work += timed as Work * Self::job_work(cx);
            cx.evaluations += 1;
        }
        let Some(change) = change.filter(|&change| change <= tolerance) else {
            self.trial[first..=last].copy_from_slice(&self.sequence[first..=last]);
            return Attempt::failed(work);
        };
        work += (jobs - first) as Work * Self::job_work(cx) + 4 * jobs as Work;
        Attempt { work, climbed: change > 0, measures: Some(self.keep(cx, guide, first)) }
    }

    fn attempt_work(&self, cx: &Context) -> Work {
        let tails = self.tails.as_ref().map_or(0, |_| Tails::work(&cx.shop));
        cx.shop.jobs as Work * (2 * Self::job_work(cx) + 4) + tails + 20
    }
}
