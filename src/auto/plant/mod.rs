//! `auto` under a plant's rules, in any kind of shop and for any objectives.

mod params;
mod scoring;
mod assemblies;
mod dispatch;
mod list;
mod moves;
mod queue;
mod retiming;
mod graph;
mod tabu;
mod insertion;
mod graph_search;
mod state;
mod building;
mod refinement;
pub(super) mod search;
