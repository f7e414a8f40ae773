//! `auto` for lot sizing.
//!
//! A backward pass gives the first plan. The search then sweeps the horizon, one *focus* at a time:
//! the periods that lead up to a demand date, which hardly affect the others. While it stays on a
//! focus, the memory holds variants of the best plan that differ only there. Hot annealings fill it,
//! each ending in its own order of the jobs, and cooler ones refine the better members. Each sweep
//! anneals for longer.
//!
//! Until there is a plan, the same moves work off the first plan's backlog, and a share of the work
//! tries random setup states, which suits tight problems with few periods.

use core::mem;

use super::rebuild::{CurrentPlan, MoveParameters};
use crate::arena::Arena;
use crate::harmony::{Memory, Note, Rng, Weights, single};
use crate::options::{MEMORY_SIZE, Options};
use crate::persist::persist;
use crate::problem::{Cost, JobId, Work};
use crate::schedule::lots::backward::BackwardPass;
use crate::schedule::lots::plan::{clear, fill_random, splice};
use crate::schedule::{Feature, Features, Instance};
use crate::search::lots::{Bounded, judge, judge_states, states_work};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support = Support::lots(Features::of(&[Feature::Modes]));

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let search = Auto::carve(shop, options, arena);
    place(Bounded::carve(search, shop, options, arena), arena)
}

/// Effort is work for each slot in a focus. A move takes a few thousand.
const FIRST_EFFORT: Work = 1 << 12;
/// The least effort of a run, once a visit has several.
const RUN_EFFORT: Work = 1 << 16;
const MOST_EFFORT: Work = 1 << 25;

/// One annealing of the focus.
#[derive(Default)]
struct Run {
    length: Work,
    done: Work,
    /// The first temperature, in 256ths, and how often it halves.
    heat: Cost,
    halvings: u64,
    /// The cost of the plan that it began with.
    cost: Cost,
    is_fine: bool,
}
persist!(struct Run { length, done, heat, halvings, cost, is_fine });

impl Run {
    fn temperature(&self) -> Cost {
        if 16 * (self.length - self.done) <= self.length {
            return 0;
        }
        let halvings = 256 * self.halvings * self.done / self.length;
        ((self.heat >> (halvings / 256)) * (512 - (halvings % 256) as Cost)) >> 9
    }
}

pub(crate) struct Auto<'a> {
    plan: CurrentPlan<'a>,
    memory: Memory<'a>,
    run: Run,
    /// The focus, and the runs that it has had.
    from: usize,
    to: usize,
    runs: usize,
    /// The end of the next focus; 0 when a sweep is over.
    date: usize,
    /// The effort of a visit to a focus; 0 before the first plan.
    effort: Work,
}
persist!(struct Auto<'_> { plan, memory, run, from, to, runs, date, effort });

impl<'a> Auto<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        let size = options.get_or(&MEMORY_SIZE, if options.compact { 2 } else { 4 });
        Self {
            plan: CurrentPlan::carve(shop, options.compact, arena),
            memory: Memory::carve(arena, size as usize, shop.note_count()),
            run: Run::default(),
            from: 0,
            to: 0,
            runs: 0,
            date: 0,
            effort: 0,
        }
    }

    /// Ends one run and begins the next. `notes` is scratch.
    fn turn(&mut self, cx: &mut Context, notes: &mut [Note]) {
        if self.effort == 0 {
            self.effort = FIRST_EFFORT;
            clear(notes);
            BackwardPass::new(&cx.shop, &mut cx.plan_evaluator, notes).run(JobId(0));
            self.plan.read(&cx.shop, notes);
        }
        self.plan.write(&cx.shop, notes);
        let cost = judge(cx, notes);
        if cx.archive.len() == 0 {
            return self.begin_repair(&cx.shop, &mut cx.rng);
        }
        let is_first = self.memory.len() == 0;
        if let Some(cost) = cost.filter(|_| !is_first) {
            debug_assert_eq!(cost, self.run.cost + self.plan.change);
            self.memory.offer(&Weights::FIRST, notes, single(cost));
        }
        let is_news = mem::take(&mut cx.imported);
        if is_news && !is_first {
            // A plan from outside may be better elsewhere, and yet worse in the focus.
            let own = self.memory.notes(self.memory.best(&Weights::FIRST));
            notes.copy_from_slice(cx.archive.notes(0));
            if splice(&cx.shop, notes, own, self.from..self.to) {
                judge(cx, notes);
            }
        }
        self.runs += 1;
        if is_first || self.runs >= self.visit_length() {
            self.move_focus(&cx.shop, &mut cx.rng);
        }
        if is_news || self.runs == 0 {
            self.memory.truncate(0);
            self.memory.put(0, cx.archive.notes(0), *cx.archive.values(0));
        }
        self.begin_annealing(&cx.shop, &mut cx.rng);
    }

    /// The runs on one focus. The first sweeps have too little work to share it out.
    fn visit_length(&self) -> usize {
        (self.effort / RUN_EFFORT).clamp(1, 2 * self.memory.size() as Work) as usize
    }

    /// A focus has room for every operation, and sometimes spans or passes further dates.
    fn move_focus(&mut self, shop: &Instance, rng: &mut Rng) {
        if self.date == 0 {
            self.date = shop.periods;
            self.effort = (2 * self.effort).min(MOST_EFFORT);
        }
        let least = (3 * shop.operation_count() / (2 * shop.machines)).clamp(4, 32);
        let least = if rng.below(8) == 0 { least * rng.between(2, 3) } else { least };
        let is_date = |&period: &usize| shop.job_ids().any(|job| shop.demand_of(job, period) > 0);
        let before = (0..self.date.saturating_sub(least)).rev().find(is_date);
        self.to = mem::replace(&mut self.date, before.map_or(0, |period| period + 1));
        (self.from, self.runs) = (self.date.saturating_sub(rng.below(3)), 0);
    }

    /// The parent is the better of two members. Temperatures follow the cost of holding a lot.
    fn begin_annealing(&mut self, shop: &Instance, rng: &mut Rng) {
        let is_last = self.runs + 1 == self.visit_length();
        let parent = if is_last {
            self.memory.best(&Weights::FIRST)
        } else {
            self.memory.tournament(2, rng)
        };
        self.plan.read(shop, self.memory.notes(parent));
        let (slots, units) = self.plan.load_in(shop, self.from..self.to);
        let lot_price = self.plan.unit_price.saturating_mul(units).clamp(4, 1 << 44);
        let is_hot = 2 * self.runs < self.visit_length() && self.effort >= RUN_EFFORT / 2;
        // The fewer slots there are, the sooner their order is settled and only quantities are left.
        let is_fine = !is_hot && self.effort > slots as Work * FIRST_EFFORT && rng.below(3) > 0;
        let cooling = if is_fine { 2 } else { u64::from(!is_hot) };
        self.run = Run {
            length: (slots as Work + 1) * self.effort / self.visit_length() as Work,
            done: 0,
            heat: (256 * lot_price / 2) >> cooling,
            halvings: if is_fine { 5 } else { 4 - cooling },
            is_fine,
            cost: self.memory.values(parent)[0],
        };
    }

    /// The focus is round the first lack, and temperatures are in units of backlog.
    fn begin_repair(&mut self, shop: &Instance, rng: &mut Rng) {
        let (lack, reach) = (self.plan.first_deficit(), 4 << rng.below(5));
        (self.from, self.to) = (lack.saturating_sub(reach), shop.periods.min(lack + reach));
        let (slots, units) = self.plan.load_in(shop, self.from..self.to);
        let length = (slots as Work + 4) << rng.between(12, 16);
        self.run = Run {
            length,
            done: 0,
            heat: 512 + (units << rng.below(10)),
            halvings: 4,
            ..Run::default()
        };
    }

    fn make_move(&mut self, cx: &mut Context) -> Work {
        let parameters = MoveParameters {
            focus: self.from..self.to,
            temperature: self.run.temperature(),
            is_fine: self.run.is_fine,
        };
        let work = self.plan.attempt(&cx.shop, &parameters, &mut cx.rng);
        cx.evaluations += 1;
        self.run.done += work;
        work
    }

    /// Fills random setup states from the last period backwards. A plan found so is news.
    fn guess(cx: &mut Context) -> Work {
        let notes = mem::take(&mut cx.plan_evaluator.plan_buffer);
        fill_random(&cx.shop, notes, &mut cx.rng);
        judge_states(cx, notes);
        cx.plan_evaluator.plan_buffer = notes;
        cx.imported = cx.archive.len() > 0;
        states_work(cx)
    }

    fn turn_work(&self, cx: &Context) -> Work {
        2 * (self.plan.copy_work() + cx.evaluation_work() + self.memory.offer_work())
    }
}

impl Search for Auto<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        self.plan.prepare(&cx.shop);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        let is_repaired = self.memory.len() == 0 && (self.plan.backlog == 0 || cx.imported);
        if self.run.done < self.run.length && !is_repaired {
            let guesses = cx.archive.len() == 0
                && cx.rng.below(2 + (states_work(cx) >> 8).min(1 << 24) as usize) == 0;
            return if guesses { Self::guess(cx) } else { self.make_move(cx) };
        }
        let construction = if self.effort == 0 { BackwardPass::work(&cx.shop) } else { 0 };
        let notes = mem::take(&mut cx.plan_evaluator.plan_buffer);
        self.turn(cx, notes);
        cx.plan_evaluator.plan_buffer = notes;
        construction + self.turn_work(cx)
    }

    fn piece_work(&self, cx: &Context) -> Work {
        let turn = states_work(cx) + self.turn_work(cx) + 2 * cx.archive.offer_work();
        turn.max(self.plan.attempt_work(&cx.shop))
    }
}
