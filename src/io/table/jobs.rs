//! From the work that the tables list to the problem's jobs: what is left to do, for how long, and where.

use super::cells::{Interpreter, Source};
use super::centres::Centres;
use super::choices::WorkStatus;
use super::names::Names;
use super::number::ExactNumber;
use super::scale::TOO_LARGE;
use super::work::{Basis, WorkMode, WorkOrder, WorkStep};
use crate::io::Fault;
use crate::io::fault::allow;
use crate::io::prelude::*;
use crate::io::spec::{Job, Mode, Need, Needs, OperationSpec, Spec};
use crate::problem::limits::{MAX_ENTRIES, MAX_MODES};
use crate::problem::{NO_MACHINE, Started, Time};

fn is_done(status: Option<(WorkStatus, Source)>) -> bool {
    status.is_some_and(|it| it.0 == WorkStatus::Done)
}

impl WorkOrder<'_> {
    /// The steps that are still to do, each with its place among all.
    pub(super) fn open_steps(&self) -> impl Iterator<Item = (usize, &WorkStep<'_>)> {
        self.steps
            .iter()
            .enumerate()
            .filter(|it| !is_done(it.1.status) && !is_done(self.facts.status))
    }

    /// Whether nothing of it is left to plan, though something was listed.
    pub(super) fn is_over(&self) -> bool {
        is_done(self.facts.status) || !self.steps.is_empty() && self.open_steps().next().is_none()
    }
}

/// Gives `spec` its machines, resources and jobs. `families` is filled, by product if `by_product`.
pub(super) fn make(
    spec: &mut Spec,
    orders: &[WorkOrder],
    centres: &mut Centres,
    (families, by_product): (&mut Names, bool),
    cx: &mut Interpreter,
) -> Result<(), Fault> {
    let mut is_needed = vec![orders.iter().all(|order| !order.is_joined); centres.used.list.len()];
    for way in orders.iter().flat_map(WorkOrder::open_steps).flat_map(|(_, step)| &step.ways) {
        way.centres.iter().for_each(|&centre| is_needed[centre as usize] = true);
    }
    (spec.machines, spec.resources) = centres.expand(&is_needed)?;
    let (mut is_running, mut modes) = (vec![false; spec.machines.len()], 0);
    for order in orders.iter().filter(|order| !order.is_over()) {
        let facts = &order.facts;
        if order.steps.is_empty() {
            let advice = super::account::flag("row", &order.name, "ignore");
            return Err(Fault::at(
                order.line,
                format_args!("job {} uses no machine; {advice} leaves it out", order.name),
            ));
        }
        let family = if by_product { facts.product } else { facts.family }
            .map(|name| families.add(name) as u32);
        // An order released before the plan begins is simply there.
        let (name, line, release) =
            (order.name.clone(), order.line, facts.release.unwrap_or(0).max(0));
        let mut job = Job {
            name,
            line,
            release,
            due: facts.due,
            deadline: facts.deadline,
            weight: facts.weight,
            family,
            ..Job::default()
        };
        for (_, step) in order.open_steps() {
            let mut operation = operation(order, step, centres, cx)?;
            if let Some(own) = step
                .family
                .filter(|_| !by_product)
                .map(|name| families.add(name) as u32)
                .filter(|&it| Some(it) != family)
            {
                operation.extras_mut().family = Some(own);
            }
            if let Some((WorkStatus::Running, source)) = step.status {
                let is_first = job.operations.is_empty()
                    && order
                        .open_steps()
                        .skip(1)
                        .all(|it| it.1.status.is_none_or(|it| it.0 != WorkStatus::Running));
                start(&mut operation, step.remaining, (source, is_first), &mut is_running, cx)?;
            }
            modes += operation.on.len();
            allow("or more modes", &[modes], MAX_ENTRIES / 10)?;
            job.operations.push(operation);
        }
        if let Some((WorkStatus::Running, source)) =
            facts.status.filter(|_| order.steps.iter().all(|step| step.status.is_none()))
        {
            cx.account.question_cell(
                "running orders",
                source.table.sheet,
                source.cell,
                "does not say which step runs, so the whole order is planned",
            );
        }
        spec.jobs.push(job);
    }
    let steps =
        orders.iter().map(|order| order.steps.len() - order.open_steps().count()).sum::<usize>();
    if steps > 0 {
        cx.account.notes.push(format!(
            "Operations left out as done or cancelled: {steps}. Whole jobs among them: {}.",
            orders.len() - spec.jobs.len()
        ));
    }
    if spec.jobs.is_empty() {
        Err(Fault::new("every job is done or cancelled, so there is nothing to plan"))
    } else {
        Ok(())
    }
}

fn operation(
    order: &WorkOrder,
    step: &WorkStep,
    centres: &Centres,
    cx: &mut Interpreter,
) -> Result<OperationSpec, Fault> {
    let (mut on, mut needs) = (Vec::new(), Vec::<Needs>::new());
    for way in &step.ways {
        let time = duration(order, way, cx)?;
        let machines = way
            .centres
            .iter()
            .flat_map(|&centre| &centres.members[centre as usize])
            .map(|&it| it as u32);
        for machine in machines.chain(way.centres.is_empty().then_some(NO_MACHINE)) {
            for operator in
                way.operators.iter().map(Some).chain(way.operators.is_empty().then_some(None))
            {
                let mut held: Needs = operator
                    .into_iter()
                    .chain(&way.tools)
                    .map(|&it| (it, Need::Fixed(1)))
                    .collect();
                held.sort_by_key(|it| it.0);
                held.dedup();
                match on
                    .iter()
                    .zip(&needs)
                    .position(|(mode, own): (&Mode, _)| mode.machine == machine && *own == held)
                {
                    Some(at) if on[at].time != time => {
                        return Err(way
                            .source
                            .fault("is a second time for one machine in this job and step"));
                    }
                    Some(_) => continue,
                    None if on.len() == MAX_MODES => {
                        return Err(way.source.fault(format_args!(
                            "makes more than {MAX_MODES} ways to do one step"
                        )));
                    }
                    None => on.push(Mode { machine, time, cost: 0 }),
                }
                needs.push(held);
            }
        }
    }
    let mut operation = OperationSpec { on, ..OperationSpec::default() };
    if needs.iter().any(|it| *it != needs[0])
        || operation.on.iter().any(|mode| mode.machine == NO_MACHINE)
    {
        operation.extras_mut().modes =
            needs.into_iter().map(|it| Some(it).filter(|it| !it.is_empty())).collect();
    } else if needs.first().is_some_and(|it| !it.is_empty()) {
        operation.extras_mut().needs = needs.pop();
    }
    if let Some(name) = step.name {
        operation.extras_mut().name = Some(name.to_owned());
    }
    Ok(operation)
}

/// The setup, and the run time for the order's quantity.
fn duration(order: &WorkOrder, way: &WorkMode, cx: &mut Interpreter) -> Result<Time, Fault> {
    let (sheet, own) = (way.source.table.sheet, order.facts.quantity);
    let quantity = if order.is_joined { own.or(way.quantity) } else { way.quantity.or(own) };
    let pieces = match (way.basis, quantity) {
        (Basis::Piece, Some(quantity)) => quantity.pieces,
        (Basis::Unsaid, Some(quantity)) if quantity.column.is_stated => quantity.pieces,
        (Basis::Unsaid, Some(quantity)) if quantity.pieces != ExactNumber::ONE => {
            cx.account.warn_once(
                "quantity",
                quantity.source.table.sheet,
                quantity.source.cell,
                || {
                    let (how, column) = (
                        if order.is_joined {
                            "multiplies the routing's times"
                        } else {
                            "does not multiply the times"
                        },
                        quantity.column,
                    );
                    format!(
                        "{how}; give {} if they are for one piece, or {} if for the whole order",
                        column.flag("quantity"),
                        column.flag("ignore")
                    )
                },
            );
            if order.is_joined { quantity.pieces } else { ExactNumber::ONE }
        }
        (Basis::Piece, None) => {
            cx.account.question_cell(
                "no quantity",
                sheet,
                way.source.cell,
                "is a time for one piece, but there is no quantity, so it counts once",
            );
            ExactNumber::ONE
        }
        _ => ExactNumber::ONE,
    };
    let units =
        way.run.times(pieces).and_then(|run| run.plus(way.setup)).ok_or(TOO_LARGE.to_owned());
    units.and_then(|units| cx.scale.ticks(units)).map_err(|cause| way.source.fault(cause))
}

/// Lets an operation that is said to run go on from the origin, on the first of its machines that is free.
fn start(
    operation: &mut OperationSpec,
    remaining: Option<ExactNumber>,
    (source, is_first): (Source, bool),
    is_running: &mut [bool],
    cx: &mut Interpreter,
) -> Result<(), Fault> {
    let (sheet, cell) = (source.table.sheet, source.cell);
    if let Some(units) = remaining {
        let time = cx.scale.ticks(units).map_err(|cause| source.fault(cause))?;
        operation.on.iter_mut().for_each(|mode| mode.time = time);
    } else {
        cx.account.question_cell(
            "running",
            sheet,
            cell,
            "is taken to need all of its time still, as no column says how much remains",
        );
    }
    let is_free = |mode: &Mode| is_running.get(mode.machine as usize).is_none_or(|&it| !it);
    let Some(at) = operation.on.iter().position(is_free).filter(|_| is_first) else {
        cx.account.question_cell("not running", sheet, cell, "is planned like open work, since other work runs on its machine or comes before it in its job");
        return Ok(());
    };
    let Mode { machine, time, .. } = operation.on[at];
    is_running.get_mut(machine as usize).into_iter().for_each(|it| *it = true);
    operation.started = Some(Started { begun: 1, machine, start: 0, end: time });
    if operation.lists_modes() {
        operation.extras_mut().started_mode = Some(at as u32);
    }
    Ok(())
}
