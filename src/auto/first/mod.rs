//! First schedules, for any shop and rules.
//!
//! ```text
//! offer the schedule of each dispatching rule in turn
//! while none is feasible, try random priorities and random orders, and at last give up
//! ```

mod params;
pub(super) mod rules;
pub(super) mod atc;

use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::Work;
use crate::schedule::{Feature, Instance};
use crate::search::{Built, Context, Helper, Search, Stop, beside};

use self::rules::STATIC_RULES;

pub(super) struct FirstSchedules<'a> {
    tries: u32,
    /// Scratch, which others may use between two tries: a solution, and a number for each job.
    pub notes: &'a mut [Note],
    pub keys: &'a mut [u64],
}
persist!(struct FirstSchedules<'_> { tries } skip { notes, keys });

impl<'a> FirstSchedules<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self { tries: 0, notes: arena.take(shop.note_count()), keys: arena.take(shop.jobs) }
    }

    pub fn rules_remain(&self) -> bool {
        self.tries < STATIC_RULES
    }
}

impl Search for FirstSchedules<'_> {
    fn piece_work(&self, cx: &Context) -> Work {
        rules::work(cx) + cx.archive.offer_work()
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        let rule = self.tries;
        let has_priorities = rule < STATIC_RULES || !rule.is_multiple_of(2);
        if !has_priorities || rules::by_rule(cx, rule, self.keys, self.notes).is_none() {
            cx.shop.fill_random(self.notes, &mut cx.rng);
        }
        self.tries += 1;
        if cx.evaluate_and_offer(self.notes).is_none() && self.tries >= params::MOST_TRIES {
            cx.ended = Some(Stop::Converged);
        }
        rules::work(cx)
    }
}

/// Under repeating downtime a kind's own first schedule may have no place, so this finds one for it.
#[inline(always)]
pub(super) fn prime<'a>(shop: &Instance, search: Built<'a>, arena: &mut Arena<'a>) -> Built<'a> {
    if !shop.has_ruled(Feature::Calendars) && !shop.has_ruled(Feature::Started) {
        return search;
    }
    beside(search, arena, |arena| FirstSchedules::carve(shop, arena))
}

impl Helper for FirstSchedules<'_> {
    fn shares(&self, cx: &Context) -> [u32; 2] {
        if cx.archive.len() == 0 { [1, 0] } else { [0, 1] }
    }
}
