//! Timing the list from the cursor on: quickly to judge a move, and in full to keep it.

use super::moves::Move;
use super::{Node, Queues, bit, mode_of};
use crate::auto::general::guide::{Guide, score};
use crate::harmony::Note;
use crate::problem::{Cost, Measures, Objective};
use crate::schedule::decoder::{add_job, run_holding};
use crate::schedule::resources::Resources;
use crate::schedule::state::{Machine, Placement};
use crate::schedule::{Feature, Instance};
use crate::search::Context;

impl Queues<'_> {
    /// By how much the list is worse than before `change`, unless that looks like more than
    /// `tolerance`, and the place that the timing came to.
    pub(super) fn judge(
        &mut self,
        cx: &mut Context,
        guide: &Guide,
        change: &Move,
        tolerance: Cost,
    ) -> (Option<Cost>, usize) {
        self.return_to_cursor(cx);
        let (shop, resources) = (&cx.shop, &mut cx.decoder.resources);
        let (lanes, nodes) = (&mut *self.lanes, &*self.nodes);
        // Without resources, a machine that the move leaves alone keeps its times.
        let affected = if shop.has(Feature::Resources) { u32::MAX } else { change.machines };
        // The prices of a machine hold again once it has done a job behind the change.
        let mut unsettled = change.machines;
        let (mut peaks, setup_price) = (self.base_peaks, score(guide.setup) + score(guide.load));
        let (mut spent, mut owed) = (score(0), score(0));
        for &(job, machine) in &change.moved {
            let longer =
                nodes[usize::from(job)].task.time - shop.times[mode_of(shop, job, machine)];
            spent += score(guide.load) * score(longer);
        }
        for (at, &job) in self.list.iter().enumerate().skip(self.cursor) {
            let node = &nodes[usize::from(job)];
            if affected & bit(node.machine) == 0 {
                peaks.add(shop, job.into(), node.end);
                continue;
            }
            let lane = &mut lanes[node.machine as usize];
            let Some(placed) = place(shop, resources, &mut lane.state, job, node) else {
                return (None, at + 1);
            };
            let delay = score(placed.end - node.end);
            owed += (node.to_peaks + node.to_machine) * delay - lane.owed;
            lane.owed = node.to_machine * delay;
            spent += setup_price * score(placed.setup - node.setup);
            spent += guide.job_cost(shop, job.into(), placed.end) - node.cost;
            peaks.add(shop, job.into(), placed.end);
            if at > change.last {
                unsettled &= !bit(node.machine);
            }
            if unsettled == 0 && (spent + owed).0 > tolerance {
                return (None, at + 1);
            }
        }
        (Some((spent + guide.peak_cost(&peaks) - guide.peak_cost(&self.peaks)).0), self.list.len())
    }

    /// Makes the list the schedule: times it, and prices its jobs from the cursor on.
    pub(super) fn keep(&mut self, cx: &mut Context, guide: &Guide) -> Option<Measures> {
        self.return_to_cursor(cx);
        let (shop, mut measures) = (&cx.shop, self.base_measures);
        self.peaks = self.base_peaks;
        for &job in &self.list[self.cursor..] {
            let node = &mut self.nodes[usize::from(job)];
            let state = &mut self.lanes[node.machine as usize].state;
            node.queues = (state.free >= node.task.release).into();
            let placed = place(shop, &mut cx.decoder.resources, state, job, node)?;
            (node.setup, node.start, node.end) = (placed.setup, placed.start, placed.end);
            *measures.of_mut(Objective::TotalSetup) += Cost::from(placed.setup);
            add_job(&mut measures, shop, job.into(), placed.end);
            self.peaks.add(shop, job.into(), placed.end);
        }
        let mut peaks = self.peaks;
        for job in self.list[self.cursor..].iter().rev().map(|&job| usize::from(job)) {
            let node = &mut self.nodes[job];
            let lane = &mut self.lanes[node.machine as usize];
            (node.cost, node.to_machine) = (guide.job_cost(shop, job, node.end), lane.owed);
            node.to_peaks = guide.peak_slope(shop, job, node.end, &mut peaks);
            let price = node.to_machine + node.to_peaks + guide.job_slope(shop, job, node.end);
            (lane.owed, node.is_critical) = (price & -score(node.queues), (price.0 != 0).into());
        }
        Some(measures)
    }

    /// Sets the machines and the resources as they are before the cursor.
    fn return_to_cursor(&mut self, cx: &mut Context) {
        self.lanes.copy_from_slice(self.base);
        if cx.shop.has(Feature::Resources) {
            cx.decoder.reset(&cx.shop, &mut None);
            for &job in &self.list[..self.cursor] {
                let node = &self.nodes[usize::from(job)];
                let needs = cx.shop.held_by(job.into(), mode_of(&cx.shop, job, node.machine));
                cx.decoder.resources.hold(needs, node.start, node.end);
            }
        }
    }
}

#[cfg_attr(not(small), inline(always))]
fn place(
    shop: &Instance,
    resources: &mut Resources,
    state: &mut Machine,
    job: Note,
    node: &Node,
) -> Option<Placement> {
    if !shop.has(Feature::Resources) {
        return state.run(shop, node.machine as usize, &node.task, 0);
    }
    let needs = shop.held_by(job.into(), mode_of(shop, job, node.machine));
    run_holding(shop, resources, needs, state, node.machine as usize, &node.task)
}
