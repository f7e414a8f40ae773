//! The offline page: the files of `page/`, and the result as data for them to draw.

use std::fmt::Write as _;
use std::io::{self, Write};

use jiff::civil::date;
use serde_json::{Map, Value, json};

use super::axis::{CLOCK_STEPS, start_seconds, symbol, tick_seconds};
use super::bars::{Bar, NO_MACHINE_NAME, PERIOD, bars, extent, row_count};
use super::palette::palette;
use crate::io::clock::is_time;
use crate::io::prelude::*;
use crate::io::spec::{Job, Machine, OperationSpec, Resource, WindowSpec};
use crate::io::{Clock, Model, Outcome, Plan, Sample, Solution, Unit, printable};
use crate::problem::{Cost, Kind, MachineId, Objective};
use crate::search::Stop;

/// The policy forbids every request, so the page stays offline whatever is in it.
const HEAD: &str = concat!(
    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; ",
    "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n",
    "<title>shoptune</title>\n<style>\n",
    include_str!("page/style.css"),
    "</style>\n",
    include_str!("page/body.html"),
    "<script id=\"data\" type=\"application/json\">",
);
const TAIL: &str = concat!(
    "</script>\n<script>\n\"use strict\";\n",
    include_str!("page/dom.js"),
    include_str!("page/format.js"),
    include_str!("page/plan.js"),
    include_str!("page/timeline.js"),
    include_str!("page/gantt.js"),
    include_str!("page/details.js"),
    include_str!("page/levels.js"),
    include_str!("page/charts.js"),
    include_str!("page/tables.js"),
    include_str!("page/main.js"),
    "</script>\n</html>\n",
);

/// Writes a page with every solution. It opens on the one at `point`.
pub fn html(
    out: &mut dyn Write,
    model: &Model,
    outcome: &Outcome,
    point: usize,
    title: &str,
) -> io::Result<()> {
    let objective = |(at, &objective): (usize, &Objective)| json!({"name": objective.name(), "isTime": is_time(objective), "bound": outcome.bounds.get(at)});
    let sample =
        |it: &Sample| json!({"seconds": it.seconds, "points": it.points, "values": it.best});
    let solutions = outcome.solutions.iter().map(|it| solution(model, it));
    let (solutions, rows): (Vec<_>, Vec<_>) = solutions.unzip();
    let no_machine = Machine { name: NO_MACHINE_NAME.to_owned(), ..Machine::default() };
    let rows = (0..rows.into_iter().max().unwrap_or(0))
        .map(|row| model.machines.get(row).unwrap_or(&no_machine));
    let data = json!({
        "title": printable(title),
        "kind": model.kind.name(),
        "facts": facts(outcome),
        "optimal": outcome.stop == Stop::Optimal.name(),
        "warnings": list(&outcome.warnings, |text| json!(printable(text))),
        "picked": point,
        "palette": palette(&model.families),
        "clock": clock(&model.clock),
        "now": model.now,
        "families": list(&model.families, |name| json!(printable(name))),
        "jobs": list(&model.jobs, job),
        "machines": list(rows, machine),
        "machineCount": model.machines.len(),
        "resources": list(&model.resources, resource),
        "links": links(model),
        "lots": (model.kind == Kind::LotSizing).then(|| periods(model)),
        "objectives": list(outcome.objectives.iter().enumerate(), objective),
        "solutions": solutions,
        "trace": list(&outcome.trace, sample),
    });
    // Without "<" the data can neither end its element nor open a comment.
    write!(out, "{HEAD}{}{TAIL}", data.to_string().replace('<', "\\u003c"))
}

fn list<T>(items: impl IntoIterator<Item = T>, value: impl FnMut(T) -> Value) -> Value {
    items.into_iter().map(value).collect()
}

fn facts(outcome: &Outcome) -> Vec<String> {
    let Outcome { method, seed, stop, dropped, .. } = outcome;
    let mut facts =
        vec![format!("{method}, seed {seed}"), format!("stop: {}", stop.replace('-', " "))];
    facts.extend((*dropped > 0).then(|| format!("the full front dropped {dropped} points")));
    facts
}

fn clock(clock: &Clock) -> Value {
    // Only times written as h:mm cut an hour into sixtieths.
    let sixtieths = matches!(clock.ticks_per_unit, 60 | 3_600);
    json!({
           "ticksPerUnit": clock.ticks_per_unit,
           "unit": clock.unit.map(symbol),
           "tickSeconds": tick_seconds(clock),
           "start": start_seconds(clock, date(1970, 1, 1).into()),
           "hoursMinutes": clock.unit == Some(Unit::Hours) && sixtieths,
           "steps": CLOCK_STEPS,
    "zoneChanges": clock.zone_changes(),
       })
}

fn job(job: &Job) -> Value {
    json!({
        "name": printable(&job.name),
        "family": job.family,
        "release": job.release,
        "due": job.due,
        "weight": job.weight.unwrap_or(1),
        "steps": job.operations.len(),
        "deadline": job.deadline,
        "operations": job.operations.iter().enumerate().filter_map(operation).collect::<Map<_, _>>(),
    })
}

/// Only an operation that has started, or of which there is more to say, is listed.
fn operation((index, operation): (usize, &OperationSpec)) -> Option<(String, Value)> {
    let extras = operation.extras();
    let costs = operation.lists_modes().then(|| list(&operation.on, |mode| json!(mode.cost)));
    let facts = [
        ("begun", json!(operation.started.map(|_| true))),
        ("name", json!(extras.name.as_deref().map(printable))),
        ("family", json!(extras.family)),
        ("release", json!(Some(extras.release).filter(|&it| it != 0))),
        ("deadline", json!(extras.deadline)),
        ("pinnedMachine", json!(extras.pinned_machine.map(|_| true))),
        ("pinnedStart", json!(extras.pinned_start.map(|_| true))),
        ("planned", json!(operation.planned)),
        ("costs", json!(costs)),
    ];
    let facts: Map<_, _> = facts
        .into_iter()
        .filter(|it| !it.1.is_null())
        .map(|(key, value)| (key.to_owned(), value))
        .collect();
    (!facts.is_empty()).then(|| (index.to_string(), facts.into()))
}

/// Every link, if the problem states any: its two operations, its relation, and its least and most time.
fn links(model: &Model) -> Value {
    let has_any = !model.problem().plant.links.is_empty();
    let jobs = model.jobs.iter().enumerate().filter(|_| has_any);
    let operations =
        jobs.flat_map(|(number, job)| (0..job.operations.len()).map(move |index| (number, index)));
    let links = operations.flat_map(|(job, index)| {
        model.all_links_into(job, index).map(move |link| (link, job, index))
    });
    list(links, |(it, job, index)| {
        json!([it.job, it.index, job, index, it.relation, it.min, it.max])
    })
}

fn resource(resource: &Resource) -> Value {
    let Resource { name, capacity, reduced, pauses } = resource;
    let reduced =
        list(reduced, |(it, by)| json!([it.from, it.to, it.every, by.unwrap_or(*capacity)]));
    json!({"name": printable(name), "capacity": capacity, "reduced": reduced, "pauses": pauses})
}

fn machine(machine: &Machine) -> Value {
    let window = |it: &WindowSpec| json!([it.from, it.to, it.every]);
    json!({
        "name": printable(&machine.name),
        "ready": machine.ready,
        "down": list(&machine.down, window),
        "breaks": list(&machine.breaks, window),
        "setupNeeds": machine.setup_needs,
    })
}

fn periods(model: &Model) -> Value {
    let total = |row: &[i32]| json!(row.iter().copied().map(Cost::from).sum::<Cost>());
    let capacity = list(model.problem().capacity.chunks(model.periods), total);
    json!({"periods": model.periods, "periodTicks": PERIOD, "capacity": capacity})
}

/// With the rows that it takes.
fn solution(model: &Model, solution: &Solution) -> (Value, usize) {
    let bars = bars(model, solution);
    let (from, end) = extent(model, &bars);
    let costs = |Plan { cost, .. }: &Plan| {
        [("Holding", cost.holding), ("Production", cost.production), ("Idle", cost.idle)]
    };
    let value = json!({
        "values": solution.values,
        "sequence": model.kind.is_sequence().then_some(&solution.sequence),
        "from": from,
        "end": end,
        "bars": packed(model, &bars),
        "load": load(model, &bars),
        "costs": solution.plan.as_ref().map(costs),
        "items": solution.plan.as_ref().map(|plan| items(model, plan)),
        "modes": (!solution.modes.is_empty()).then(|| list(&bars, |bar| json!(bar.mode))),
        "changes": (!model.problem().plant.planned.is_empty()).then(|| list(&bars, |bar| json!(bar.change as u8))),
        "blocked": (!solution.leave_times.is_empty()).then(|| list(&bars, |bar| json!(bar.leave - bar.end))),
    });
    (value, row_count(model, &bars))
}

/// Numbers in a string, which the page parses only when the point is picked. For each bar: its job,
/// index and machine, four moments as differences, then its quantity or its needs.
fn packed(model: &Model, bars: &[Bar]) -> String {
    let (mut text, mut before) = (String::new(), 0);
    for bar in bars {
        let places = [bar.job, bar.index, bar.machine].map(|place| place as Cost);
        let moments = [bar.setup_start, bar.setup_end, bar.start, bar.end];
        let differences = moments.map(|moment| moment - std::mem::replace(&mut before, moment));
        let needs = (0..model.resources.len()).map(|resource| bar.need(model, resource).into());
        for number in places.into_iter().chain(differences).chain(bar.quantity).chain(needs) {
            write!(text, "{number},").expect("a string takes any text");
        }
    }
    text.pop();
    text
}

/// Each machine's processing and setup time, without the breaks in them.
fn load(model: &Model, bars: &[Bar]) -> Value {
    let (problem, mut totals) = (model.problem(), vec![(0, 0); model.machines.len()]);
    for queue in bars
        .chunk_by(|a, b| a.machine == b.machine)
        .filter(|it| it[0].machine < model.machines.len())
    {
        let (machine, mut before, mut is_first) = (MachineId::new(queue[0].machine), None, true);
        for bar in queue {
            let is_new = model.jobs[bar.job].operations[bar.index].started.is_none();
            let kept =
                problem.set_up_for(machine).filter(|_| is_new && std::mem::take(&mut is_first));
            let (busy, setup) = &mut totals[bar.machine];
            let family = model.jobs[bar.job].family_of(bar.index).map_or(bar.job, |it| it as usize);
            *busy += bar.work;
            *setup += if bar.has_setup() && !model.machines[bar.machine].breaks.is_empty() {
                problem.setup_from(machine, kept, before, family).into()
            } else {
                bar.setup_end - bar.setup_start
            };
            before = Some(family);
        }
    }
    list(totals, |(busy, setup)| json!({"busy": busy, "setup": setup}))
}

fn items(model: &Model, plan: &Plan) -> Value {
    list(&plan.stock, |(job, index, stock)| {
        let Job { operations, demand, .. } = &model.jobs[*job as usize];
        let demand = if *index as usize + 1 == operations.len() { &demand[..] } else { &[] };
        json!({"job": job, "index": index, "stock": stock, "demand": demand})
    })
}
