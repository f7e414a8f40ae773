//! `auto` for the makespan of a no-wait shop.
//!
//! After a quick first sequence, two searches take turns. The [`Ensemble`] is the harmony search,
//! and finds the tours. The [`Prover`] solves the assignment problem, whose prices guide the
//! ensemble from then on. It goes on to branch and bound, which hands the ensemble ever new sets of
//! cheap rings to draw on, and in the end proves the best tour optimal.

use super::delay::{Arcs, Delays};
use super::eax::Ensemble;
use super::neighbours::NeighbourLists;
use super::prover::Prover;
use crate::arena::Arena;
use crate::harmony::{Note, sequence, single};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Cost, Kind, Work};
use crate::schedule::{Feature, Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support =
    Support::makespan(&[Kind::NoWait], Features::of(&[Feature::ReadyTimes, Feature::Setups]));

/// The first sequence takes each job from among this many, so that it needs linear time.
const WINDOW: usize = 64;
const NEIGHBOURS: usize = 6;

struct Auto<'a> {
    delays: Delays<'a>,
    near: NeighbourLists<'a>,
    ensemble: Ensemble<'a>,
    prover: Prover<'a>,
    /// The first sequence, of which `placed` jobs are chosen. Afterwards, scratch for every stop.
    notes: &'a mut [Note],
    placed: usize,
    /// The work that the prover may do before the ensemble has another turn, in sixteenths.
    credit: i64,
    /// The ensemble's work: in all, and since it last found a better tour.
    spent: Work,
    stale: Work,
}
persist!(struct Auto<'_> { delays, near, ensemble, prover, notes, placed, credit, spent, stale });

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let stops = shop.jobs + 1;
    let search = Auto {
        delays: Delays::carve(shop, options, arena),
        near: NeighbourLists::carve(arena, stops, NEIGHBOURS),
        ensemble: Ensemble::carve(stops, options, arena),
        prover: Prover::carve(stops, options, arena),
        notes: arena.take(stops),
        placed: 0,
        credit: 0,
        spent: 0,
        stale: 0,
    };
    place(search, arena)
}

impl Auto<'_> {
    /// Chooses the next job of the first sequence: the one that leaves the machines least idle.
    fn place_job(&mut self, cx: &mut Context) -> Work {
        let (jobs, at) = (cx.shop.jobs, self.placed);
        let legs = Arcs { shop: &cx.shop, delays: &self.delays };
        let last = at.checked_sub(1).map_or(jobs, |before| self.notes[before].into());
        let cost = |&at: &usize| {
            let job = self.notes[at].into();
            Cost::from(legs.length(last, job)) - self.near.price(job)
        };
        let window = at..jobs.min(at + WINDOW);
        let mut work = window.len() as Work * legs.work();
        self.notes.swap(at, window.min_by_key(cost).unwrap_or(at));
        self.placed += 1;
        if at == 0 || self.placed == jobs {
            work += (jobs + 1) as Work * legs.work();
            let leg = |at: usize| {
                legs.length(self.notes[at].into(), self.notes[(at + 1) % (jobs + 1)].into())
            };
            let length = (0..=jobs).map(leg).map(Cost::from).sum();
            cx.evaluations += 1;
            cx.offer(single(length), &self.notes[..jobs]);
        }
        work
    }
}

impl Search for Auto<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        sequence::identity(self.notes);
        self.near.prepare(&cx.shop);
        self.prover.prepare(&self.near);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        if self.placed < cx.shop.jobs {
            return self.place_job(cx);
        } else if !self.delays.is_ready() {
            return self.delays.advance(&cx.shop);
        } else if !self.near.is_ready() {
            return self
                .near
                .advance(Arcs { shop: &cx.shop, delays: &self.delays }, self.prover.scratch());
        }
        let share = self.prover.share(self.stale > self.spent / 2);
        if self.credit > 0 && share > 0 && self.ensemble.is_resting() {
            let (delays, near, ensemble) = (&self.delays, &mut self.near, &mut self.ensemble);
            let work = self.prover.advance(cx, delays, near, ensemble);
            self.credit -= 16 * work as i64;
            return work;
        }
        let best = cx.archive.best();
        let work = self.ensemble.advance(cx, &self.delays, &self.near, self.notes);
        self.spent += work;
        self.stale = if cx.archive.best() < best { 0 } else { self.stale + work };
        self.credit += share * work as i64;
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        // The first sequence and the table are made without the table.
        let (stops, slow) = (self.notes.len() as Work, Delays::most_work(&cx.shop));
        let start = (stops + WINDOW as Work) * (slow + 1) + 32 * self.near.width as Work;
        let look_up = self.delays.final_work(&cx.shop);
        let ensemble = self.ensemble.piece_work(&self.near, look_up);
        start.max(ensemble).max(Prover::piece_work(stops, look_up)) + cx.archive.offer_work()
    }
}
