//! Checking a solution against its problem as it is read, where the search's state came from outside.
//!
//! A state that was changed under a mended checksum can put any notes and values into the archive,
//! at once or many steps later. So they are judged where they leave the solver.

use super::format::refusal;
use crate::error::Result;
use crate::harmony::{Values, single};
use crate::problem::Kind;
use crate::schedule::lots::is_plan;
use crate::search::Context;

pub(super) fn audit(cx: &mut Context, point: usize, variant: usize) -> Result {
    if true_values(cx, point, variant).as_ref() == Some(cx.archive.values(point)) {
        return Ok(());
    }
    Err(refusal("its state was forged, and has led to a solution that is not valid"))
}

/// `None` if the notes are no feasible solution.
fn true_values(cx: &mut Context, point: usize, variant: usize) -> Option<Values> {
    let notes = cx.archive.solutions(point).nth(variant)?;
    if cx.shop.is(Kind::LotSizing) {
        let cost = is_plan(&cx.shop, notes).then(|| cx.plan_evaluator.cost(&cx.shop, notes))?;
        return cost.map(single);
    } else if let Some(plant) = cx.plant.get_mut() {
        return Some(plant.decoder.run(&cx.shop, notes)?.measures.select(&cx.objectives));
    }
    // A partial schedule drops the notes that a job has too many of.
    let (shop, order) = (&cx.shop, &notes[..cx.shop.order_length()]);
    cx.partial.clear();
    order.iter().for_each(|&job| cx.partial.push(shop, job.into()));
    let is_allowed = |(job, operation)| {
        let mode = shop.mode_in(notes, operation);
        let is_own = shop.modes_of(operation).indices().contains(&mode.index());
        shop.started(operation).is_some() || (is_own && shop.can_run(job, mode))
    };
    let is_solution = order.iter().all(|&job| usize::from(job) < shop.jobs)
        && cx.partial.notes.starts_with(order)
        && shop.choices().all(is_allowed);
    Some(is_solution.then(|| cx.decoder.run(shop, notes, None))?.ok()?.select(&cx.objectives))
}
