//! Reading the JSON result. Unknown keys are passed over, since later releases may add some.

use std::collections::HashMap;

use serde::Deserialize;

use super::strict::{Int, JsonText, Named, Version, clock, parse, plain};
use crate::io::fault::allow;
use crate::io::prelude::*;
use crate::io::spec::KeptSetupSpec;
use crate::io::text::decode;
use crate::io::{Fault, Outcome, Plan, Solution, choose};
use crate::problem::{Cost, Kind, Lot, NO_MACHINE, Objective, Operation, SetupState, UNSPECIFIED};

#[derive(Deserialize)]
#[serde(expecting = "a result", bound(deserialize = "'de: 't"))]
struct JsonResult<'t> {
    #[serde(rename = "format")]
    _format: Option<Version>,
    kind: Option<JsonText<'t>>,
    #[serde(default)]
    method: String,
    #[serde(default)]
    seed: Int<u64>,
    #[serde(default)]
    work: Int<u64>,
    #[serde(default)]
    evaluations: Int<u64>,
    #[serde(default)]
    stop: String,
    objectives: Vec<JsonText<'t>>,
    #[serde(default)]
    bounds: Vec<Int<Cost>>,
    #[serde(default)]
    dropped: Int<u64>,
    ticks_per_unit: Option<Int>,
    unit: Option<JsonText<'t>>,
    start: Option<JsonText<'t>>,
    zone: Option<JsonText<'t>>,
    #[serde(default)]
    warnings: Vec<String>,
    #[serde(default)]
    now: Int,
    #[serde(default)]
    kept_setups: Vec<JsonKeptSetup<'t>>,
    solutions: Vec<JsonSolution<'t>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a kept setup", bound(deserialize = "'de: 't"))]
struct JsonKeptSetup<'t> {
    machine: JsonText<'t>,
    family: String,
    start: Int,
    end: Int,
}

#[derive(Deserialize)]
#[serde(expecting = "a solution", bound(deserialize = "'de: 't"))]
struct JsonSolution<'t> {
    values: Vec<Int<Cost>>,
    #[serde(default)]
    sequence: Vec<JsonText<'t>>,
    #[serde(default)]
    equivalents: Vec<Vec<JsonText<'t>>>,
    #[serde(default)]
    operations: Vec<JsonRow<'t>>,
    lots: Option<Vec<JsonLot<'t>>>,
    #[serde(default)]
    setups: Named<'t, Vec<Option<JsonSetupState<'t>>>>,
}

#[derive(Deserialize)]
#[serde(expecting = "an operation", bound(deserialize = "'de: 't"))]
struct JsonRow<'t> {
    job: JsonText<'t>,
    index: Int<u32>,
    #[serde(deserialize_with = "Option::deserialize")]
    machine: Option<JsonText<'t>>,
    mode: Option<Int<u32>>,
    leave: Option<Int>,
    setup_start: Option<Int>,
    setup_end: Option<Int>,
    start: Int,
    end: Int,
}

#[derive(Deserialize)]
#[serde(expecting = "a lot", bound(deserialize = "'de: 't"))]
struct JsonLot<'t> {
    job: JsonText<'t>,
    index: Int<u32>,
    machine: JsonText<'t>,
    period: Int<u32>,
    quantity: Int<i64>,
}

#[derive(Deserialize)]
#[serde(expecting = "a job and an index", bound(deserialize = "'de: 't"))]
struct JsonSetupState<'t> {
    job: JsonText<'t>,
    index: Int<u32>,
}

/// Reads a result. Its jobs and machines are numbered as they first appear.
pub fn read_result(bytes: &[u8]) -> Result<Outcome, Fault> {
    let text = decode(bytes, None)?.text;
    let file: JsonResult = parse(&text)?;

    let objective = |name: &JsonText| choose("objective", name, Objective::ALL, Objective::name);
    let objectives: Vec<_> = file.objectives.iter().map(objective).collect::<Result<_, _>>()?;
    let count = allow("objectives", &[objectives.len()], Objective::ALL.len())?;
    let bounds = Some(&file.bounds).filter(|bounds| !bounds.is_empty());
    let mut lists = file.solutions.iter().map(|point| &point.values).chain(bounds);
    if count == 0 || lists.any(|list| list.len() != count) {
        return Err(Fault::new("\"values\" and \"bounds\" need one number for each objective"));
    }
    let mut names = [Numbering::default(), Numbering::default()];
    let solutions = file.solutions.into_iter().map(|point| solution(point, &mut names)).collect();
    let kept = |it: JsonKeptSetup| KeptSetupSpec {
        machine: names[1].of(&it.machine),
        family: it.family,
        span: [it.start.0, it.end.0],
    };
    let kept_setups = file.kept_setups.into_iter().map(kept).collect();
    let [jobs, machines] = names.map(|numbering| numbering.names);
    Ok(Outcome {
        kind: file.kind.map(|kind| choose("kind", &kind, Kind::ALL, Kind::name)).transpose()?,
        method: file.method,
        seed: file.seed.0,
        work: file.work.0,
        evaluations: file.evaluations.0,
        stop: file.stop,
        objectives,
        bounds: plain(file.bounds),
        dropped: file.dropped.0,
        clock: clock(
            file.ticks_per_unit,
            file.unit.as_deref(),
            [file.start.as_deref(), file.zone.as_deref()],
        )?,
        warnings: file.warnings,
        now: file.now.0,
        kept_setups,
        jobs,
        machines,
        solutions,
        trace: Vec::new(),
    })
}

#[derive(Default)]
struct Numbering {
    names: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl Numbering {
    fn of(&mut self, name: &str) -> u32 {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let number = self.names.len() as u32;
            self.names.push(name.to_owned());
            self.numbers.insert(name.to_owned(), number);
            number
        })
    }
}

fn solution(point: JsonSolution, [jobs, machines]: &mut [Numbering; 2]) -> Solution {
    let mut order = |names: &Vec<JsonText>| names.iter().map(|name| jobs.of(name)).collect();
    let sequence = order(&point.sequence);
    let equivalents = point.equivalents.iter().map(order).collect();
    let operation = |row: &JsonRow| Operation {
        job: jobs.of(&row.job),
        index: row.index.0,
        machine: row.machine.as_ref().map_or(NO_MACHINE, |name| machines.of(name)),
        setup_start: row.setup_start.unwrap_or(row.start).0,
        setup_end: row.setup_end.unwrap_or(row.start).0,
        start: row.start.0,
        end: row.end.0,
    };
    let operations = point.operations.iter().map(operation).collect();
    let rows = || point.operations.iter();
    let (has_modes, has_leaves) =
        (rows().any(|row| row.mode.is_some()), rows().any(|row| row.leave.is_some()));
    let modes = rows()
        .filter(|_| has_modes)
        .map(|row| row.mode.map_or(UNSPECIFIED, |mode| mode.0))
        .collect();
    let leave_times =
        rows().filter(|_| has_leaves).map(|row| row.leave.unwrap_or(row.end).0).collect();
    let plan = point.lots.map(|lots| {
        let lot = |JsonLot { job, index, machine, period, quantity }| Lot {
            job: jobs.of(&job),
            index: index.0,
            machine: machines.of(&machine),
            period: period.0,
            quantity: quantity.0,
        };
        let mut plan = Plan { lots: lots.into_iter().map(lot).collect(), ..Plan::default() };
        for (machine, states) in point.setups.0 {
            let mut item = |state: JsonSetupState| SetupState {
                job: jobs.of(&state.job),
                index: state.index.0,
            };
            let states =
                states.into_iter().map(|state| state.map(&mut item).unwrap_or_default()).collect();
            plan.setups.push((machines.of(&machine), states));
        }
        plan
    });
    Solution {
        values: plain(point.values),
        sequence,
        equivalents,
        operations,
        modes,
        leave_times,
        plan,
    }
}
