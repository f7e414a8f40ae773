//! Predecessors, successors and move times, as links between the jobs' operations.

use std::collections::HashMap;

use super::cells::{Interpreter, Source};
use super::names::listed;
use super::role::Role;
use super::value::folded;
use super::work::WorkOrder;
use crate::io::Fault;
use crate::io::fault::allow;
use crate::io::prelude::*;
use crate::io::spec::{LinkSpec, Spec};
use crate::problem::Time;
use crate::problem::limits::MAX_LINKS;

/// An order, and one of its steps or else all of it.
type Target = (usize, Option<usize>);

/// A predecessor, and the step that follows it.
type StatedLink = (Target, Option<usize>);

/// Finds what a cell's names stand for.
struct Targets {
    orders: HashMap<String, usize>,
    own_steps: HashMap<(usize, String), usize>,
    /// `None` for a label that several steps have.
    steps: HashMap<String, Option<(usize, usize)>>,
}

/// 10 and 0010 are one step.
fn label(text: &str) -> String {
    folded(text.trim().parse::<u64>().map_or(text.trim().to_owned(), |it| it.to_string()).as_str())
}

impl Targets {
    fn of(orders: &[WorkOrder]) -> Self {
        let mut targets =
            Self { orders: HashMap::new(), own_steps: HashMap::new(), steps: HashMap::new() };
        for (number, order) in orders.iter().enumerate() {
            targets.orders.insert(label(&order.name), number);
            order
                .facts
                .aliases
                .iter()
                .for_each(|it| _ = targets.orders.entry(label(it)).or_insert(number));
            for (at, name) in order
                .steps
                .iter()
                .enumerate()
                .flat_map(|(at, step)| step.labels.iter().map(move |it| (at, label(it))))
            {
                targets
                    .steps
                    .entry(name.clone())
                    .and_modify(|it| *it = it.filter(|&it| it == (number, at)))
                    .or_insert(Some((number, at)));
                targets.own_steps.entry((number, name)).or_insert(at);
            }
        }
        targets
    }

    /// A step of the `own` order, an order, the only step of that name, or an order and its step.
    fn find(&self, name: &str, own: Target) -> Option<Target> {
        let key = label(name);
        let of_order =
            |order: usize, key: String| Some((order, Some(*self.own_steps.get(&(order, key))?)));
        let both = || {
            name.rsplit_once([' ', '-', '_', '.', ':', '/'])
                .and_then(|(order, step)| of_order(*self.orders.get(&label(order))?, label(step)))
        };
        of_order(own.0, key.clone())
            .filter(|&it| it != own)
            .or_else(|| Some((*self.orders.get(&key)?, None)))
            .or_else(|| {
                self.steps.get(&key).copied().flatten().map(|(order, step)| (order, Some(step)))
            })
            .or_else(both)
    }

    fn in_cell(&self, source: Source, own: Target, cx: &mut Interpreter) -> Vec<Target> {
        let text = &*source.cell.text;
        let mut found: Vec<_> = self.find(text, own).into_iter().collect();
        for name in listed(text).into_iter().filter(|_| self.find(text, own).is_none()) {
            let apart = || {
                name.split([' ', '+', '&'])
                    .filter(|it| !it.is_empty())
                    .map(|it| self.find(it, own))
                    .collect::<Option<Vec<_>>>()
            };
            match self.find(name, own).map(|it| vec![it]).or_else(apart) {
                Some(targets) => found.extend(targets),
                None if name == "0" => {}
                None => cx.account.question_cell(
                    name,
                    source.table.sheet,
                    source.cell,
                    "names no job or step that is listed, so nothing waits for that",
                ),
            }
        }
        found
    }
}

/// Links the jobs of `spec`, which are the `orders` that are not over.
pub(super) fn add(
    spec: &mut Spec,
    orders: &[WorkOrder],
    cx: &mut Interpreter,
) -> Result<(), Fault> {
    let mut next = 0..;
    let jobs: Vec<Option<u32>> =
        orders.iter().map(|order| if order.is_over() { None } else { next.next() }).collect();
    let open: Vec<Vec<usize>> =
        orders.iter().map(|order| order.open_steps().map(|it| it.0).collect()).collect();
    let mut pairs = stated(orders, cx)?;
    for (number, order) in orders.iter().enumerate() {
        let Some(job) = jobs[number] else { continue };
        // Once an order says which of its steps follow which, only that holds.
        let is_network =
            pairs.get(&number).is_some_and(|it| it.iter().any(|(from, _)| from.0 == number));
        spec.jobs[job as usize].is_unordered = is_network;
        let chain = open[number].windows(2).filter(|it| {
            !is_network
                && (order.steps[it[0]].moves[0].is_some() || order.steps[it[1]].moves[1].is_some())
        });
        let chain: Vec<_> = chain.map(|it| ((number, Some(it[0])), Some(it[1]))).collect();
        for ((other, from), to) in
            pairs.remove(&number).unwrap_or_default().into_iter().chain(chain)
        {
            let Some(from_job) = jobs[other] else { continue };
            let places = |order: usize, step: Option<usize>, usual: usize| match step {
                Some(step) => open[order].binary_search(&step).map_or(0..0, |at| at..at + 1),
                None if spec.jobs[jobs[order].unwrap_or(0) as usize].is_unordered
                    || orders[order].steps.iter().any(|it| !it.predecessors.is_empty()) =>
                {
                    0..open[order].len()
                }
                None => usual..usual + 1,
            };
            let (ends, starts) =
                (places(other, from, open[other].len() - 1), places(number, to, 0));
            allow("or more links", &[ends.len(), starts.len()], MAX_LINKS / orders.len())?;
            for (index, at) in ends.flat_map(|index| starts.clone().map(move |at| (index, at))) {
                let min = lag(&orders[other].steps[open[other][index]].moves[0], cx)?
                    .max(lag(&order.steps[open[number][at]].moves[1], cx)?);
                let link =
                    LinkSpec { job: from_job, index: index as u32, min, ..LinkSpec::default() };
                spec.jobs[job as usize].operations[at].extras_mut().after.push(link);
            }
        }
        question_last_move(order, cx);
    }
    Ok(())
}

/// By the order that waits.
fn stated(
    orders: &[WorkOrder],
    cx: &mut Interpreter,
) -> Result<HashMap<usize, Vec<StatedLink>>, Fault> {
    let cells = orders.iter().enumerate().flat_map(|(number, order)| {
        let steps = order
            .steps
            .iter()
            .enumerate()
            .map(move |(at, it)| ((number, Some(at)), [&it.predecessors, &it.successors]));
        steps.chain([((number, None), [&order.facts.predecessors, &order.facts.successors])])
    });
    let mut cells = cells
        .flat_map(|(own, sides)| {
            (0..2).flat_map(move |side| sides[side].iter().map(move |&source| (own, side, source)))
        })
        .peekable();
    let (targets, mut pairs, mut count) = (
        Targets::of(if cells.peek().is_some() { orders } else { &[] }),
        HashMap::<_, Vec<_>>::new(),
        0,
    );
    for (own, side, source) in cells {
        for other in targets
            .in_cell(source, own, cx)
            .into_iter()
            .filter(|it| it.0 != own.0 || it.1.is_some() && own.1.is_some())
        {
            let (from, to) = if side == 0 { (other, own) } else { (own, other) };
            pairs.entry(to.0).or_default().push((from, to.1));
            count = allow("or more links", &[count + 1], MAX_LINKS)?;
        }
    }
    for list in pairs.values_mut() {
        list.sort_unstable();
        list.dedup();
    }
    Ok(pairs)
}

fn lag(
    time: &Option<(super::number::ExactNumber, Source)>,
    cx: &mut Interpreter,
) -> Result<Time, Fault> {
    time.map_or(Ok(0), |(units, source)| cx.scale.ticks(units).map_err(|cause| source.fault(cause)))
}

/// A move after the last step, and none after the first, suggests that each is the move to its step.
fn question_last_move(order: &WorkOrder, cx: &mut Interpreter) {
    let Some((_, source)) = order.steps.last().and_then(|step| step.moves[0]) else { return };
    if let Some(column) = source.table.column(Role::Move).filter(|it| !it.is_stated) {
        let (after, before) = (column.flag("move"), column.flag("move-before"));
        let cause = || {
            format!(
                "is read as the move to a next step, which this job lacks; give {after}, or {before} if it comes before its step"
            )
        };
        cx.account.warn_once("last move", source.table.sheet, source.cell, cause);
    }
}
