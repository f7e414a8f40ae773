//! `auto` for flow and no-wait shops under any objectives, alone or as a front.
//!
//! The work is shared between whichever of these apply (after Dubois-Lacoste, López-Ibáñez and
//! Stützle 2011): the searches for the makespan's and the flowtime's end of the front; annealing
//! walks towards the front's ends, gaps and hollows; Pareto local search; and, with few
//! jobs, an enumeration that proves the result.

mod course;
mod moves;
mod params;
mod sweep;
mod walk;

use self::walk::Walk;
use super::flow::beam::FlowObjective;
use super::flow::search::Line;
use crate::arena::Arena;
use crate::exact::Enumerator;
use crate::harmony::Shares;
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Kind, Objective, Work};
use crate::schedule::{Feature, Features, Instance};
use crate::search::{Built, Context, OptionalPart, Search, Support, place};

const FLOW: Support =
    Support::fronts(&[Kind::FlowShop], Features::of(&[Feature::Releases, Feature::ReadyTimes]));
const NO_WAIT: Support =
    Support::fronts(&[Kind::NoWait], Features::of(&[Feature::ReadyTimes, Feature::Setups]));

/// A no-wait shop's delays include its setups, so they cannot tell the total setup time.
pub(super) fn supports(shop: &Instance, options: &Options) -> bool {
    let counts_setups =
        shop.has(Feature::Setups) && options.objectives.contains(&Objective::TotalSetup);
    FLOW.covers(shop, options) || (NO_WAIT.covers(shop, options) && !counts_setups)
}

const WALK: usize = 0;
const EXPLORE: usize = 1;
const ENUMERATE: usize = 2;
/// The two lines follow.
const LINES: usize = 3;
/// An activity keeps its turn for this much work, so that its data stays in the cache.
const TURN: Work = 50_000;

struct Fronts<'a> {
    walk: Walk<'a>,
    enumerator: OptionalPart<'a, Enumerator<'a>>,
    lines: [OptionalPart<'a, Line<'a>>; 2],
    shares: Shares<5>,
    activity: usize,
    turn: Work,
}
persist!(struct Fronts<'_> { walk, enumerator, lines, shares, activity, turn });

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let (ranked, enumerable) = (options.front_capacity == 1, Enumerator::check(shop).is_ok());
    let mut shares = Shares::new([8, if ranked { 0 } else { 6 }, 32 * u32::from(enumerable), 0, 0]);
    let lines = [(LINES, FlowObjective::Makespan), (LINES + 1, FlowObjective::Flowtime)].map(
        |(activity, goal)| {
            let ends = if ranked { &options.objectives[..1] } else { &options.objectives[..] };
            // A microcontroller has room for a line only as its whole purpose.
            let wanted = ends.contains(&goal.objective())
                && (ranked || !options.compact)
                && shop.is(Kind::FlowShop)
                && Line::suits(shop, goal);
            if wanted {
                shares.set(activity, if options.objectives.len() == 1 { 48 } else { 4 });
            }
            OptionalPart::carve(wanted, arena, |arena| Line::carve(shop, options, goal, arena))
        },
    );
    let enumerator =
        OptionalPart::carve(enumerable, arena, |arena| Enumerator::carve(shop, options, arena));
    let walk = Walk::carve(shop, options, arena);
    place(Fronts { walk, enumerator, lines, shares, activity: WALK, turn: 0 }, arena)
}

impl Search for Fronts<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        self.walk.prepare(cx);
        self.enumerator.iter_mut().for_each(|enumerator| enumerator.prepare(cx));
        self.lines.iter_mut().flat_map(|line| line.iter_mut()).for_each(|line| line.prepare(cx));
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        if let Some(work) = self.walk.open(cx) {
            return work;
        }
        if self.turn >= TURN {
            (self.activity, self.turn) = (self.shares.next(), 0);
        }
        let (payer, work) = match (self.activity, self.enumerator.as_mut()) {
            (WALK | EXPLORE, _) => {
                let (explored, work) = self.walk.advance(cx, self.activity == EXPLORE);
                // The two use the same tables, so one that has begun goes on in the other's turn.
                (if explored { EXPLORE } else { WALK }, Some(work))
            }
            (ENUMERATE, Some(enumerator)) => {
                (ENUMERATE, (!enumerator.is_done()).then(|| enumerator.advance(cx)))
            }
            (line, _) => {
                let useful = self.lines[line - LINES].as_mut().filter(|line| line.is_useful(cx));
                (line, useful.map(|line| line.advance(cx)))
            }
        };
        let Some(work) = work else {
            self.shares.set(payer, 0);
            self.turn = TURN;
            return 1;
        };
        let work = work + cx.archive.take_work();
        self.shares.charge(payer, work);
        self.turn += work;
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        let lines = self.lines.iter().flat_map(|line| line.iter()).map(|line| line.piece_work(cx));
        let enumeration = self.enumerator.iter().map(|enumerator| enumerator.piece_work(cx));
        lines.chain(enumeration).fold(self.walk.piece_work(cx), Work::max)
    }
}
