//! The neighbourhood of a flow or no-wait shop's sequence.
//!
//! ```text
//! take a job or a block at a random place
//! shift or swap it at random
//! time the sequence from the first changed place, for which the machines' state is kept
//! behind the last, estimate the rest from the machines' delay, and give up if that costs too much
//! ```

use bytemuck::{Pod, Zeroable};

use super::neighbourhood::{AnnealingParams, Attempt, Neighbourhood};
use super::params;
use super::surrogate::{Maxima, Score, Surrogate, score};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::harmony::sequence::shift;
use crate::persist::persist;
use crate::problem::{Cost, JobId, Kind, Measures, Objective, Time, Work};
use crate::schedule::{Feature, Instance, MachineState, add_completion};
use crate::search::Context;

/// What the jobs before a place come to.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PrefixCost {
    /// Of the objectives that are sums.
    cost: Score,
    maxima: Maxima,
    /// What a tick more costs for all the jobs from here on.
    slope: Score,
    setups: Time,
    /// Of the job just before.
    end: Time,
}

pub(super) struct SequenceMoves<'a> {
    sequence: &'a mut [Note],
    /// Equal to `sequence` between moves.
    trial: &'a mut [Note],
    /// `[jobs + 1][machines]`
    heads: &'a mut [MachineState],
    places: &'a mut [PrefixCost],
}
persist!(struct SequenceMoves<'_> { sequence } skip { trial, heads, places });

impl<'a> SequenceMoves<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            sequence: arena.take(shop.jobs),
            trial: arena.take(shop.jobs),
            heads: arena.unset_table(shop.jobs + 1, shop.machines),
            places: arena.take(shop.jobs + 1),
        }
    }

    fn heads_at(&self, shop: &Instance, place: usize) -> &[MachineState] {
        &self.heads[place * shop.machines..][..shop.machines]
    }

    /// Times the trial from `first` on, and returns by how much it is worse, with the places timed.
    /// Behind `last` it gives up once that looks like more than `tolerance`. Without a tolerance it
    /// records what it finds.
    fn time(
        &mut self,
        cx: &mut Context,
        surrogate: &Surrogate,
        (first, last): (usize, usize),
        tolerance: Option<Cost>,
    ) -> (Option<Cost>, usize) {
        let (shop, decoder) = (&cx.shop, &mut cx.decoder);
        let total = |prefix: &PrefixCost| prefix.cost + surrogate.max_cost(&prefix.maxima);
        let (mut place, before) = (self.places[first], total(&self.places[shop.jobs]));
        decoder.state.machines.copy_from_slice(self.heads_at(shop, first));
        for at in first..shop.jobs {
            let job = JobId(self.trial[at]);
            decoder.measures = Measures::default();
            let Some(end) = decoder.place_job(shop, job, &mut None) else {
                return (None, at + 1 - first);
            };
            let setups = decoder.measures.of(Objective::TotalSetup);
            place.cost += surrogate.job_cost(shop, job, end);
            place.cost += score(surrogate.setup) * score(setups);
            place.maxima.add(shop, job, end);
            let Some(tolerance) = tolerance else {
                (place.setups, place.end) = (place.setups + setups as Time, end);
                self.places[at + 1] = place;
                self.heads[(at + 1) * shop.machines..][..shop.machines]
                    .copy_from_slice(decoder.state.machines);
                continue;
            };
            if at > last {
                let delays = decoder.state.machines.iter().zip(self.heads_at(shop, at + 1));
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
        (Some((total(&place) - before).0), shop.jobs - first)
    }

    /// Makes the trial, which is feasible, the sequence.
    fn commit(&mut self, cx: &mut Context, surrogate: &Surrogate, first: usize) -> Measures {
        self.time(cx, surrogate, (first, first), None);
        self.sequence.copy_from_slice(self.trial);
        let (shop, whole) = (&cx.shop, self.places[cx.shop.jobs]);
        let (mut measures, mut maxima, mut slope) = (Measures::default(), whole.maxima, score(0));
        *measures.of_mut(Objective::TotalSetup) = whole.setups.into();
        for (at, &job) in self.sequence.iter().enumerate().rev() {
            let (job, end) = (JobId(job), self.places[at + 1].end);
            add_completion(&mut measures, shop, job, end);
            self.places[at + 1].slope = slope;
            slope += surrogate.job_slope(shop, job, end)
                + surrogate.max_slope(shop, job, end, &mut maxima);
        }
        measures
    }

    /// A few jobs in a row from `first` on: mostly one, or else its family's batch or any few.
    fn block(&self, cx: &mut Context, first: usize) -> usize {
        let (shop, rest) = (&cx.shop, &self.sequence[first..]);
        let same_family = |job: &&Note| shop.family(JobId(**job)) == shop.family(JobId(rest[0]));
        let [of_family, of_any] = params::LONGEST_BLOCKS;
        match cx.rng.below(params::BLOCK_MOVES[usize::from(shop.has(Feature::Setups))]) {
            0 if shop.families > 0 && cx.rng.coin() => {
                rest.iter().take(of_family).take_while(same_family).count()
            }
            0 => cx.rng.between(2, of_any).min(rest.len()),
            _ => 1,
        }
    }

    fn job_work(cx: &Context) -> Work {
        let passes = if cx.shop.is(Kind::NoWait) { 2 } else { 1 };
        passes * cx.evaluation_work() / (2 * cx.shop.jobs as Work) + 10
    }
}

impl Neighbourhood for SequenceMoves<'_> {
    fn annealing_params(&self, cx: &Context) -> AnnealingParams {
        let attempts = params::ATTEMPTS_PER_UPHILL[0];
        AnnealingParams::of_small_moves(attempts, cx.shop.jobs, self.attempt_work(cx))
    }

    fn read(&mut self, _shop: &Instance, notes: &[Note]) {
        self.sequence.copy_from_slice(notes);
    }

    fn write(&self, _shop: &Instance, notes: &mut [Note]) {
        notes.copy_from_slice(self.sequence);
    }

    fn recompute(&mut self, cx: &mut Context, surrogate: &Surrogate) {
        self.trial.copy_from_slice(self.sequence);
        cx.decoder.reset(&cx.shop, &mut None);
        self.heads[..cx.shop.machines].copy_from_slice(cx.decoder.state.machines);
        self.commit(cx, surrogate, 0);
    }

    fn attempt(&mut self, cx: &mut Context, surrogate: &Surrogate, tolerance: Cost) -> Attempt {
        // Unless jobs leave machines out, those that have started are a fixed prefix.
        let fixed = if cx.shop.has(Feature::Skips) { 0 } else { cx.shop.started_job_count };
        let jobs = cx.shop.jobs;
        if jobs - fixed < 2 {
            // There is only one sequence.
            cx.prove();
            return Attempt::rejected(8);
        }
        let from = fixed + cx.rng.below(jobs - fixed);
        let length = self.block(cx, from);
        let distance = cx.rng.log_uniform(jobs - fixed);
        let to =
            if cx.rng.coin() { from.saturating_sub(distance).max(fixed) } else { from + distance };
        let (to, mut work) = (to.min(jobs - length), 20);
        if to == from {
            return Attempt::rejected(work);
        }
        let (first, last) = (from.min(to), from.max(to) + length - 1);
        if length == 1 && cx.rng.below(params::SWAPS) == 0 {
            self.trial.swap(first, last);
        } else {
            let (from, to) = if from < to { (first, last) } else { (last, first) };
            (0..length).for_each(|_| shift(self.trial, from, to));
        }
        let trusted = if cx.rng.below(params::FULL_TIMING) == 0 { jobs } else { last };
        let (change, timed) = self.time(cx, surrogate, (first, trusted), Some(tolerance));
        work += timed as Work * Self::job_work(cx);
        cx.evaluations += 1;
        let Some(change) = change.filter(|&change| change <= tolerance) else {
            self.trial[first..=last].copy_from_slice(&self.sequence[first..=last]);
            return Attempt::rejected(work);
        };
        work += (jobs - first) as Work * Self::job_work(cx) + 4 * jobs as Work;
        Attempt { work, went_uphill: change > 0, measures: Some(self.commit(cx, surrogate, first)) }
    }

    fn attempt_work(&self, cx: &Context) -> Work {
        cx.shop.jobs as Work * (2 * Self::job_work(cx) + 4) + 20
    }
}
