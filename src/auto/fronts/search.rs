//! `auto` for flow and no-wait shops under any objectives, alone or as a front (after Dubois-Lacoste,
//! López-Ibáñez and Stützle 2011).
//!
//! ```text
//! share the work between whichever of these apply
//!     annealing towards the front's ends, its gaps and its non-convex parts
//!     Pareto local search
//!     with few jobs, an enumeration that proves the result
//!     the flow-shop search, for the ends of the front with the least makespan, flowtime and tardiness
//! ```

use super::super::flow::beam::FlowObjective::{Flowtime, Makespan, Tardiness};
use super::super::flow::search::FlowSearch;
use super::anneal::FrontAnnealing;
use super::params;
use crate::arena::{Arena, Optional};
use crate::exact::Enumerator;
use crate::harmony::{Driver, Engine, Operators, Shares};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Kind, Objective, Work};
use crate::schedule::Feature::{ReadyTimes, Releases, Setups};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

const FLOW: Support = Support::fronts(&[Kind::FlowShop], Features::of(&[Releases, ReadyTimes]));
const NO_WAIT: Support = Support::fronts(&[Kind::NoWait], Features::of(&[ReadyTimes, Setups]));

/// A no-wait shop's delays include its setups, so they cannot tell the total setup time.
pub fn supports(shop: &Instance, options: &Options) -> bool {
    let counts_setups = shop.has(Setups) && options.objectives.contains(&Objective::TotalSetup);
    FLOW.covers(shop, options) || (NO_WAIT.covers(shop, options) && !counts_setups)
}

const ANNEAL: usize = 0;
const EXPLORE: usize = 1;
const ENUMERATE: usize = 2;
/// The searches for the ends follow.
const ENDS: usize = 3;

struct FrontSearch<'a> {
    annealing: Driver<'a, FrontAnnealing<'a>>,
    enumerator: Optional<'a, Enumerator<'a>>,
    ends: [Optional<'a, Driver<'a, FlowSearch<'a>>>; 3],
    shares: Shares<6>,
    /// Whose turn it is, and its work in this turn.
    activity: usize,
    spent: Work,
}
persist!(struct FrontSearch<'_> { annealing, enumerator, ends, shares, activity, spent });

#[cfg_attr(feature = "general", inline(never))]
pub fn build<'a>(shop: &Instance<'a>, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let (is_front, is_enumerable) = (options.front_capacity > 1, Enumerator::check(shop).is_ok());
    let [annealing, exploring, enumerating] = params::SHARES;
    let mut shares = Shares::new([annealing, 0, 0, 0, 0, 0]);
    shares.set(EXPLORE, exploring * u32::from(is_front));
    shares.set(ENUMERATE, enumerating * u32::from(is_enumerable));
    let leading = if is_front { &options.objectives[..] } else { &options.objectives[..1] };
    let end_share = params::END_SHARES[usize::from(options.objectives.len() > 1)];
    // A microcontroller has room for the flow-shop search only as its whole purpose.
    let has_room = !(is_front && options.is_compact());
    let ends =
        [(ENDS, Makespan), (ENDS + 1, Flowtime), (ENDS + 2, Tardiness)].map(|(activity, end)| {
            let wanted = has_room
                && leading.contains(&end.objective())
                && FlowSearch::supports_end(shop, end);
            shares.set(activity, end_share * u32::from(wanted));
            arena.place_if(wanted, |arena| FlowSearch::carve(shop, options, end, arena))
        });
    let enumerator = arena.place_if(is_enumerable, |arena| Enumerator::carve(shop, options, arena));
    let members = if is_front { 0 } else { options.memory_size(params::MEMORY) };
    let operators = FrontAnnealing::carve(shop, options, arena);
    let annealing = Driver { operators, engine: Engine::carve(members, shop.jobs, arena) };
    place(FrontSearch { annealing, enumerator, ends, shares, activity: ANNEAL, spent: 0 }, arena)
}

impl Search for FrontSearch<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        self.annealing.prepare(cx);
        self.enumerator.iter_mut().for_each(|enumerator| enumerator.prepare(cx));
        self.ends.iter_mut().flat_map(|end| end.iter_mut()).for_each(|end| end.prepare(cx));
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        let Driver { operators, engine } = &mut self.annealing;
        if let Some(work) = operators.construct(cx, engine) {
            return work;
        }
        if self.spent >= params::TURN {
            (self.activity, self.spent) = (self.shares.next(), 0);
        }
        let (payer, work) = match (self.activity, self.enumerator.as_mut()) {
            (ANNEAL | EXPLORE, _) => {
                // The two use the same tables, so a run that has begun goes on in the other's turn.
                if engine.is_between_runs() {
                    operators.explores = self.activity == EXPLORE;
                }
                let payer = if operators.explores { EXPLORE } else { ANNEAL };
                (payer, Some(self.annealing.advance(cx)))
            }
            (ENUMERATE, Some(it)) => (ENUMERATE, (!it.is_done()).then(|| it.advance(cx))),
            (end, _) => {
                let useful = self.ends[end - ENDS].as_mut().filter(|it| it.operators.is_useful(cx));
                (end, useful.map(|search| search.advance(cx)))
            }
        };
        let Some(work) = work.map(|work| work + cx.archive.take_work()) else {
            self.shares.set(payer, 0);
            self.spent = params::TURN;
            return 1;
        };
        self.shares.charge(payer, work);
        self.spent += work;
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        let ends = self.ends.iter().flat_map(|end| end.iter()).map(|end| end.piece_work(cx));
        let enumeration = self.enumerator.iter().map(|enumerator| enumerator.piece_work(cx));
        ends.chain(enumeration).fold(self.annealing.piece_work(cx), Work::max)
    }
}
