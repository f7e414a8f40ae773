//! What the search keeps between pieces.

use super::dispatch::{Dispatcher, PriorityRule};
use super::graph::PlantGraph;
use super::graph_search::GraphSearch;
use super::list::OperationList;
use super::params::{self, Regime};
use super::retiming::Retiming;
use super::scoring::{Magnitudes, Scoring};
use crate::arena::{Arena, Optional, Placed};
use crate::harmony::{Engine, Note, Values, WeightSelection};
use crate::persist::{AfterRestore, persist};
use crate::problem::{Cost, Objective, Work};
use crate::schedule::Instance;
use crate::schedule::plant::Timetable;
use crate::search::Context;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum RunPhase {
    #[default]
    Over,
    Build,
    Anneal,
    Graph,
}
persist! { enum RunPhase { Over, Build, Anneal, Graph } }

#[derive(Default)]
pub(super) struct PlantRun {
    pub phase: RunPhase,
    /// What follows the building of each window.
    pub refinement: RunPhase,
    /// The operations of the list that are known, and those that have a place kept if they are pinned.
    pub listed: usize,
    pub reserved: usize,
    /// It is a trial of the dispatcher's rule.
    pub is_by_rule: bool,
    /// The work of annealing a window, and its first temperature in 256ths of the scale.
    pub length: Work,
    pub level: Cost,
    pub best_score: Cost,
    pub best_values: Option<Values>,
    /// The graph has a best that the timetable has not seen.
    pub is_unseen: bool,
}
persist!(struct PlantRun { phase, refinement, listed, reserved, is_by_rule, length, level, best_score, best_values, is_unseen });

pub(super) struct PlantSearch<'a> {
    pub list: Placed<'a, OperationList<'a>>,
    pub on_graph: Optional<'a, GraphSearch<'a>>,
    pub dispatcher: Dispatcher<'a>,
    pub retiming: Retiming<'a>,
    pub is_restored: AfterRestore,
    pub scoring: Scoring,
    pub weight_selection: WeightSelection,
    pub run: PlantRun,
    /// The best schedule of the run.
    pub best: &'a mut [Note],
    pub best_rule: PriorityRule,
    pub best_rule_score: Cost,
    /// The usual priority rules that were tried, and the runs begun.
    pub rules: u32,
    pub runs: u32,
    pub has_followed_plan: bool,
    /// The most live operations.
    pub window: usize,
    pub typical: Magnitudes,
    /// Whether the graph leaves out no rule.
    pub is_graph_exact: bool,
}
persist!(struct PlantSearch<'_> { list, on_graph, dispatcher, retiming, is_restored, scoring, weight_selection, run, best, best_rule, best_rule_score, rules, runs, has_followed_plan } skip { window, typical, is_graph_exact });

impl<'a> PlantSearch<'a> {
    /// `None` while the arena only counts.
    pub fn carve(shop: &Instance, objectives: &[Objective], arena: &mut Arena<'a>) -> Option<Self> {
        let count = shop.network().open_count;
        let has_graph =
            PlantGraph::suits(shop, objectives) && (1..=params::LARGEST_GRAPH).contains(&count);
        let list = arena.place_if(true, |arena| OperationList::carve(shop, objectives, arena));
        let on_graph = arena.place_if(has_graph, |arena| GraphSearch::carve(shop, arena));
        let (dispatcher, retiming) = (Dispatcher::carve(shop, arena), Retiming::carve(shop, arena));
        let best = arena.take(shop.note_count());
        Some(Self {
            list: list?,
            on_graph,
            dispatcher,
            retiming,
            is_restored: AfterRestore(false),
            scoring: Scoring::default(),
            weight_selection: WeightSelection::default(),
            run: PlantRun::default(),
            best,
            best_rule: PriorityRule::default(),
            best_rule_score: Cost::MAX,
            rules: 0,
            runs: 0,
            has_followed_plan: false,
            window: if has_graph || count <= params::LARGEST_WHOLE {
                count
            } else {
                params::WINDOW
            },
            typical: Magnitudes::default(),
            is_graph_exact: false,
        })
    }

    pub fn has_windows(&self) -> bool {
        self.window < self.list.list.len()
    }

    pub fn regime(&self, shop: &Instance) -> &'static Regime {
        if self.scoring.is_by(Objective::EarlinessTardiness) {
            &params::JUST_IN_TIME
        } else if self.has_windows() {
            &params::WINDOWS
        } else if !self.list.is_reversible {
            &params::USUAL
        } else if shop.machines > 0 {
            &params::JUSTIFIED
        } else {
            &params::PROJECT
        }
    }

    /// Offers the current solution if it is whole, and keeps it if it is the run's best.
    pub fn record(&mut self, cx: &mut Context, engine: &Engine) -> Work {
        let (list, run) = (&*self.list, &mut self.run);
        if !list.is_whole() {
            return 0;
        }
        cx.evaluations += 1;
        let values = cx.select(&list.evaluation.measures);
        let work = cx.offer_timetable(Some(&list.kept), Some(list.list), &list.evaluation).1;
        let score = engine.weights.score(&values);
        let is_early = run.phase == RunPhase::Anneal
            && engine.cooling.stages_left > params::LATE_STAGES
            && work == 0;
        let is_best = list.evaluation.violation == 0 && score < run.best_score && !is_early;
        let Some(plant) = cx.plant.get_mut().filter(|_| is_best) else { return work };
        (run.best_score, run.best_values) = (score, Some(values));
        plant.decoder.list.copy_from_slice(list.list);
        list.kept.write(&cx.shop, plant.decoder.list, self.best);
        work + Timetable::write_work(&cx.shop)
    }
}
