//! Holding a solution to its problem as it is read, where the search's state came from outside.
//!
//! A state that was changed under a mended checksum can put any notes and values into the archive,
//! at once or many steps later. So they are judged where they leave the solver.

use super::format::refusal;
use crate::error::Error;
use crate::harmony::{Note, Values, single};
use crate::problem::Kind;
use crate::schedule::Instance;
use crate::schedule::lots::is_plan;
use crate::search::Context;

pub(super) fn audit(cx: &mut Context, point: usize, variant: usize) -> Result<(), Error> {
    if true_values(cx, point, variant).as_ref() == Some(cx.archive.values(point)) {
        return Ok(());
    }
    Err(refusal("its state was forged, and has led to a solution that is not valid"))
}

/// `None` if the notes are no feasible solution.
fn true_values(cx: &mut Context, point: usize, variant: usize) -> Option<Values> {
    let notes = cx.archive.solutions(point).nth(variant)?;
    if cx.shop.is(Kind::LotSizing) {
        return is_plan(&cx.shop, notes)
            .then(|| cx.plan_evaluator.cost(&cx.shop, notes))?
            .map(single);
    }
    let (list, choices) = notes.split_at(cx.shop.order_length());
    if !is_list(&mut cx.shop, list) || !are_choices(&cx.shop, choices) {
        return None;
    }
    Some(cx.decoder.run(&cx.shop, notes, &mut |_| ())?.select(&cx.objectives))
}

/// Whether each job has as many notes as it needs. A draft drops any further ones.
fn is_list(shop: &mut Instance, list: &[Note]) -> bool {
    let Some(mut draft) = shop.draft.take() else { return false };
    draft.clear();
    list.iter().for_each(|&job| draft.push(shop, job.into()));
    let is_kept = draft.notes.starts_with(list);
    shop.draft = Some(draft);
    is_kept && list.iter().all(|&job| usize::from(job) < shop.jobs)
}

fn are_choices(shop: &Instance, choices: &[Note]) -> bool {
    let is_allowed = |job: usize, operation: usize| {
        let mode = shop.chosen_mode(choices, operation);
        shop.fact(operation).is_some()
            || (shop.modes(operation).contains(&mode) && shop.allows(job, mode))
    };
    choices.is_empty()
        || (0..shop.jobs).all(|job| shop.operations(job).all(|it| is_allowed(job, it)))
}
