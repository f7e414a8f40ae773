//! Beside the plant's search, the shop floor's own, where only deadlines or `changes` keep a problem from it.
//!
//! ```text
//! if the plant has a better schedule than the shop floor's search knows, hand it down
//! else if that search has a new best, and has worked enough since the last, offer it as a timetable
//! else do a piece of that search
//! ```

use super::plant;
use super::read::visit_rows;
use super::stepped_warm_start::WarmStart;
use crate::arena::{Arena, Placed};
use crate::method;
use crate::options::Options;
use crate::persist::{Persist, Tape};
use crate::problem::{Cost, Objective, Operation, Work};
use crate::schedule::{Feature, Features, Instance};
use crate::search::{Built, Context, Helper, Search, beside};

/// The rules that it leaves to the plant's search. Without links, most times are only a no-wait shop's own.
const LEFT_OUT: &[Feature] = &[Feature::Deadlines, Feature::Changes, Feature::MaxLags];
/// Its share of the work and the plant's: while its best is the plant's too, for one schedule and for a
/// front; and while a deadline keeps its best out.
const SHARES: [[u32; 2]; 3] = [[7, 1], [1, 1], [1, 3]];
/// Between two offers it searches for this many times the work of one.
const OFFER_INTERVAL: Work = 8;

struct FloorSearch<'a> {
    /// `None` if it refuses the problem.
    inner: Option<(Placed<'a, Context<'a>>, Placed<'a, dyn Search + 'a>)>,
    /// Scratch.
    rows: &'a mut [Operation],
    /// The place of its one objective among the plant's.
    objective: usize,
    /// The best values that have gone down and up, and the work since one went up.
    handed_down: Cost,
    offered: Cost,
    searched: Work,
}

impl Persist for FloorSearch<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        if let Some((cx, search)) = &mut self.inner {
            cx.persist(tape);
            search.persist(tape);
        }
        self.handed_down.persist(tape);
        self.offered.persist(tape);
        self.searched.persist(tape);
    }
}

/// Puts it beside the plant's search `main`, if the problem suits it. It takes a second workspace, so
/// `compact` goes without.
#[inline(always)]
pub(super) fn add<'a>(
    shop: &Instance<'a>,
    options: &Options,
    main: Built<'a>,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    if !shop.is_plant() {
        return main;
    }
    let others = options.objectives.iter().filter(|&&it| it != Objective::Changes).count();
    let objective = usize::from(options.objectives[0] == Objective::Changes);
    let suits = Features::SHOP_FLOOR.and_if_ruled(LEFT_OUT).includes(shop.features)
        && others == 1
        && !(options.priority && objective == 1)
        && !options.is_compact();
    if !suits {
        return main;
    }
    beside(main, arena, |arena| FloorSearch {
        inner: carve(shop, options, options.objectives[objective], arena),
        rows: arena.take(shop.operation_count()),
        objective,
        handed_down: Cost::MAX,
        offered: Cost::MAX,
        searched: 0,
    })
}

#[inline(never)]
fn carve<'a>(
    plant: &Instance<'a>,
    options: &Options,
    objective: Objective,
    arena: &mut Arena<'a>,
) -> Option<(Placed<'a, Context<'a>>, Placed<'a, dyn Search + 'a>)> {
    let (mut shop, mut options) = (Instance::of(plant.problem), options.clone());
    #[cfg(feature = "plant")]
    {
        (shop.problem.plant.deadline, shop.problem.plant.operation_deadline) = (&[], &[]);
    }
    options.set_objectives(&[objective]).ok()?;
    shop.carve(&options.objectives, arena).ok()?;
    options.resolve(&shop).ok()?;
    let search = method::build(&shop, &options, arena).ok()?;
    let (Some(for_shop), Some(for_context), Some(search)) = (arena.slot(), arena.slot(), search)
    else {
        Context::carve_arrays(&shop, &options, arena);
        return None;
    };
    Some((for_context.fill(Context::carve(for_shop.fill(shop), &options, arena)), search))
}

impl FloorSearch<'_> {
    /// The plant's best point in the objective, with its value.
    fn best_of(&self, plant: &Context) -> Option<(Cost, usize)> {
        (0..plant.archive.len()).map(|it| (plant.archive.values(it)[self.objective], it)).min()
    }
}

/// Copies the rows of a solution, and returns whether it is a schedule.
fn copy_rows(cx: &mut Context, point: usize, rows: &mut [Operation]) -> bool {
    let mut places = rows.iter_mut();
    visit_rows(cx, point, &mut |_, row, _| places.next().into_iter().for_each(|it| *it = row))
        .is_ok()
}

fn exchange_work(plant: &Context, floor: &Context) -> Work {
    plant.evaluation_work() + 2 * WarmStart::piece_work(floor) + WarmStart::piece_work(plant)
}

impl Search for FloorSearch<'_> {
    fn prepare(&mut self, _: &mut Context) {
        self.inner.take_if(|(cx, search)| cx.prepare().map(|()| search.prepare(cx)).is_err());
    }

    fn advance(&mut self, plant: &mut Context) -> Work {
        let best = self.best_of(plant);
        let Some((floor, search)) = &mut self.inner else { return 1 };
        let (own, exchange) = (floor.archive.best(), exchange_work(plant, floor));
        let has_ended = floor.ended.is_some() || floor.meets_bounds();
        let is_due = has_ended || best.is_none() || self.searched >= OFFER_INTERVAL * exchange;
        if let Some((value, point)) = best.filter(|it| it.0 < own.min(self.handed_down)) {
            self.handed_down = value;
            if copy_rows(plant, point, self.rows) {
                WarmStart::take_whole(floor, self.rows);
            }
        } else if own < self.offered && is_due {
            (self.offered, self.searched) = (own, 0);
            if copy_rows(floor, 0, self.rows) {
                plant::follow_rows(plant, plant::AT_THEIR_TIMES, self.rows, &[]);
            }
        } else if !has_ended {
            let work = search.advance(floor) + floor.archive.take_work();
            plant.evaluations += core::mem::take(&mut floor.evaluations);
            self.searched = self.searched.saturating_add(work);
            return work;
        }
        exchange
    }

    fn piece_work(&self, plant: &Context) -> Work {
        let own = |(floor, search): &(Placed<Context>, Placed<dyn Search>)| {
            search.piece_work(floor).max(exchange_work(plant, floor))
        };
        self.inner.as_ref().map_or(0, own)
    }
}

impl Helper for FloorSearch<'_> {
    fn shares(&self, plant: &Context) -> [u32; 2] {
        let Some((floor, _)) = &self.inner else { return [0, 1] };
        let best = self.best_of(plant).map_or(Cost::MAX, |it| it.0);
        if (floor.ended.is_some() || floor.meets_bounds()) && floor.archive.best() >= self.offered {
            [0, 1]
        } else if best > self.offered {
            SHARES[2]
        } else {
            SHARES[usize::from(!plant.archive.is_lexicographic())]
        }
    }
}
