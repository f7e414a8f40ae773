//! Reading the JSON problem.

use std::collections::HashMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::strict::{Either, Int, JsonText, List, Named, Object, Version, clock, parse, plain};
use crate::io::fault::{allow, quoted, unknown};
use crate::io::prelude::*;
use crate::io::spec::{Need, PerPeriod, Spec};
use crate::io::text::Lines;
use crate::io::{Fault, choose, spec};
use crate::problem::limits::{MAX_JOBS, MAX_MACHINES, MAX_OPERATIONS, MAX_RESOURCES, MAX_WINDOWS};
use crate::problem::{Kind, Started};

type Numbers = Either<Int, Vec<Int>>;
type JsonWindow = Either<Vec<Int>, Object<LongWindow>>;

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
struct JsonProblem<'t> {
    #[serde(rename = "$schema")]
    _schema: Option<JsonText<'t>>,
    #[serde(rename = "format")]
    _format: Option<Version>,
    kind: JsonText<'t>,
    machines: List<Object<JsonMachine<'t>>, MAX_MACHINES>,
    jobs: List<Object<JsonJob<'t>>, MAX_JOBS>,
    families: Option<List<JsonText<'t>, MAX_JOBS>>,
    resources: Option<List<Object<JsonResource<'t>>, MAX_RESOURCES>>,
    now: Option<Int>,
    periods: Option<Int<usize>>,
    lead: Option<Int<u32>>,
    ticks_per_unit: Option<Int>,
    unit: Option<JsonText<'t>>,
    start: Option<JsonText<'t>>,
}

#[derive(Deserialize)]
struct JsonResource<'t> {
    #[serde(borrow)]
    name: JsonText<'t>,
    capacity: Int,
}

#[derive(Deserialize)]
struct JsonMachine<'t> {
    #[serde(borrow)]
    name: JsonText<'t>,
    ready: Option<Int>,
    down: Option<Vec<JsonWindow>>,
    breaks: Option<Vec<JsonWindow>>,
    setup: Option<Object<JsonSetup>>,
    capacity: Option<Numbers>,
    idle_cost: Option<Numbers>,
}

#[derive(Deserialize)]
struct LongWindow {
    from: Int,
    to: Int,
    every: Option<Int>,
}

#[derive(Deserialize)]
struct JsonSetup {
    first: Option<Vec<Int>>,
    after: Vec<Vec<Int>>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
struct JsonJob<'t> {
    name: JsonText<'t>,
    operations: List<Object<JsonOperation<'t>>, MAX_OPERATIONS>,
    family: Option<JsonText<'t>>,
    release: Option<Int>,
    due: Option<Int>,
    weight: Option<Int>,
    needs: Option<Named<'t, Either<Int, Named<'t, Int>>>>,
    demand: Option<Vec<Int>>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 't"))]
struct JsonOperation<'t> {
    on: Named<'t, Either<Int, Object<JsonMode>>>,
    started: Option<Object<JsonStarted<'t>>>,
    holding: Option<Numbers>,
    ratio: Option<Int>,
    stock: Option<Int>,
}

#[derive(Deserialize)]
struct JsonMode {
    time: Int,
    cost: Option<Int>,
}

#[derive(Deserialize)]
struct JsonStarted<'t> {
    #[serde(borrow)]
    machine: JsonText<'t>,
    start: Int,
    end: Int,
}

/// The lists of a problem whose limits hold for their sum. Their items take no memory here.
#[derive(Deserialize)]
struct Census {
    machines: List<Lengths, MAX_MACHINES>,
    jobs: List<Lengths, MAX_JOBS>,
}

#[derive(Deserialize)]
struct Lengths {
    operations: Option<Vec<IgnoredAny>>,
    down: Option<Vec<IgnoredAny>>,
    breaks: Option<Vec<IgnoredAny>>,
}

/// Refuses too many operations or windows. Any other fault is left to the reading proper.
fn take_census(text: &str) -> Result<(), Fault> {
    let could_pass_a_limit = text.len() > "[0,0],".len() * MAX_WINDOWS.min(MAX_OPERATIONS);
    let census = could_pass_a_limit.then(|| parse(text).ok()).flatten();
    let Some(Census { machines, jobs }) = census else { return Ok(()) };
    let operations = jobs.0.iter().flat_map(|job| &job.operations);
    let windows = machines.0.iter().flat_map(|machine| machine.down.iter().chain(&machine.breaks));
    allow("operations", &[operations.map(Vec::len).sum()], MAX_OPERATIONS)?;
    allow("windows", &[windows.map(Vec::len).sum()], MAX_WINDOWS).map(drop)
}

/// Reads a problem; `kind` takes the place of the file's.
pub(in crate::io) fn read_problem(text: &str, kind: Option<Kind>) -> Result<Spec, Fault> {
    take_census(text)?;
    let Object(problem) = parse::<Object<JsonProblem>>(text)?;
    let mut lines = Lines::new(text);
    let own = choose("kind", &problem.kind, Kind::ALL, Kind::name)
        .map_err(|fault| Fault::at(lines.of(&problem.kind), fault))?;
    let mut spec = Spec::new(kind.unwrap_or(own), 0);
    spec.clock = clock(problem.ticks_per_unit, problem.unit.as_deref(), problem.start.as_deref())?;
    spec.now = or_zero(problem.now);
    spec.periods = or_zero(problem.periods);
    spec.lead = or_zero(problem.lead);
    if spec.kind == Kind::LotSizing && spec.periods == 0 {
        return Err(Fault::new("kind lot-sizing needs \"periods\", at least 1"));
    }

    let mut reader = ProblemReader {
        kind: spec.kind,
        lines,
        machines: NameIndex::new("machine", text),
        families: NameIndex::new("family", text),
        resources: NameIndex::new("resource", text),
    };
    for Object(machine) in problem.machines.0 {
        spec.machines.push(reader.machine(machine)?);
    }
    for Object(JsonResource { name, capacity }) in problem.resources.unwrap_or_default().0 {
        let name = reader.resources.define(&name)?;
        spec.resources.push(spec::Resource { name, capacity: capacity.0 });
    }
    for family in problem.families.unwrap_or_default().0 {
        spec.families.push(reader.families.define(&family)?);
    }
    // Without setups a family is only a label, and needs no list.
    let labels = spec.families.is_empty() && spec.machines.iter().all(|it| it.setup.is_none());
    let mut jobs = NameIndex::new("job", text);
    for Object(job) in problem.jobs.0 {
        jobs.define(&job.name)?;
        let new = |family: &&JsonText| labels && reader.families.number(family).is_none();
        if let Some(family) = job.family.as_ref().filter(new) {
            spec.families.push(reader.families.define(family)?);
        }
        spec.jobs.push(reader.job(job)?);
    }
    Ok(spec)
}

fn or_zero<T: Default>(number: Option<Int<T>>) -> T {
    number.unwrap_or_default().0
}

fn per_period(numbers: Option<Numbers>) -> PerPeriod {
    match numbers {
        Some(Either::Short(Int(number))) => vec![number],
        Some(Either::Long(numbers)) => plain(numbers),
        None => Vec::new(),
    }
}

/// The names of one sort of thing, each with its place in their list.
struct NameIndex<'t> {
    noun: &'static str,
    text: &'t str,
    numbers: HashMap<String, u32>,
}

impl<'t> NameIndex<'t> {
    fn new(noun: &'static str, text: &'t str) -> Self {
        Self { noun, text, numbers: HashMap::new() }
    }

    fn fault(&self, name: &str, cause: String) -> Fault {
        Fault::at(Lines::new(self.text).of(name), cause)
    }

    fn define(&mut self, name: &str) -> Result<String, Fault> {
        let next = self.numbers.len() as u32;
        match self.numbers.insert(name.to_owned(), next) {
            Some(_) => {
                Err(self.fault(name, format!("{} {} is listed twice", self.noun, quoted(name))))
            }
            None => Ok(name.to_owned()),
        }
    }

    fn number(&self, name: &str) -> Option<u32> {
        self.numbers.get(name).copied()
    }

    fn find(&self, name: &str) -> Result<u32, Fault> {
        self.number(name).ok_or_else(|| {
            let mut known: Vec<_> = self.numbers.keys().map(String::as_str).collect();
            known.sort_unstable();
            self.fault(name, unknown(self.noun, name, known))
        })
    }
}

struct ProblemReader<'t> {
    kind: Kind,
    lines: Lines<'t>,
    machines: NameIndex<'t>,
    families: NameIndex<'t>,
    resources: NameIndex<'t>,
}

impl ProblemReader<'_> {
    /// Refuses the first of `keys` that is present, unless the kind is lot sizing.
    fn only_for_lots(&self, line: usize, keys: &[(&str, bool)]) -> Result<(), Fault> {
        match keys.iter().find(|(_, present)| *present && self.kind != Kind::LotSizing) {
            Some((key, _)) => Err(Fault::at(line, format!("\"{key}\" is only for lot-sizing"))),
            None => Ok(()),
        }
    }

    fn machine(&mut self, machine: JsonMachine) -> Result<spec::Machine, Fault> {
        let line = self.lines.of(&machine.name);
        let (capacity, idle_cost) = (machine.capacity, machine.idle_cost);
        let keys = [("capacity", capacity.is_some()), ("idle_cost", idle_cost.is_some())];
        self.only_for_lots(line, &keys)?;
        let window = |window: JsonWindow| match window {
            Either::Short(pair) => match pair[..] {
                [Int(from), Int(to)] => Ok(spec::WindowSpec { from, to, every: 0 }),
                _ => Err(Fault::at(line, "a window is [from, to], or has from, to and every")),
            },
            Either::Long(Object(LongWindow { from, to, every })) => {
                Ok(spec::WindowSpec { from: from.0, to: to.0, every: or_zero(every) })
            }
        };
        let windows = |list: Option<Vec<JsonWindow>>| {
            list.into_iter().flatten().map(window).collect::<Result<Vec<_>, _>>()
        };
        Ok(spec::Machine {
            name: self.machines.define(&machine.name)?,
            line,
            ready: or_zero(machine.ready),
            down: windows(machine.down)?,
            breaks: windows(machine.breaks)?,
            setup: machine.setup.map(|Object(setup)| spec::Setup {
                first: plain(setup.first.unwrap_or_default()),
                after: setup.after.into_iter().map(plain).collect(),
            }),
            capacity: per_period(capacity),
            idle_cost: per_period(idle_cost),
        })
    }

    fn job(&mut self, job: JsonJob) -> Result<spec::Job, Fault> {
        let line = self.lines.of(&job.name);
        self.only_for_lots(line, &[("demand", job.demand.is_some())])?;
        let needs = job.needs.unwrap_or_default().0.into_iter();
        let needs = needs.map(|(name, need)| Ok((self.resources.find(&name)?, self.need(need)?)));
        let operations = job.operations.0.into_iter().map(|Object(it)| self.operation(it, line));
        Ok(spec::Job {
            name: job.name.to_string(),
            line,
            family: job.family.map(|family| self.families.find(&family)).transpose()?,
            release: or_zero(job.release),
            due: job.due.map(|due| due.0),
            weight: job.weight.map(|weight| weight.0),
            needs: needs.collect::<Result<_, Fault>>()?,
            demand: plain(job.demand.unwrap_or_default()),
            operations: operations.collect::<Result<_, _>>()?,
        })
    }

    fn need(&self, need: Either<Int, Named<Int>>) -> Result<Need, Fault> {
        let on = |(name, units): (JsonText, Int)| Ok((self.machines.find(&name)?, units.0));
        match need {
            Either::Short(units) => Ok(Need::Fixed(units.0)),
            Either::Long(list) => {
                list.0.into_iter().map(on).collect::<Result<_, _>>().map(Need::ByMachine)
            }
        }
    }

    fn operation(
        &self,
        operation: JsonOperation,
        line: usize,
    ) -> Result<spec::OperationSpec, Fault> {
        let JsonOperation { on, started, holding, ratio, stock } = operation;
        let keys = [
            ("holding", holding.is_some()),
            ("ratio", ratio.is_some()),
            ("stock", stock.is_some()),
        ];
        self.only_for_lots(line, &keys)?;
        let mut modes = Vec::with_capacity(on.0.len());
        for (name, mode) in on.0 {
            let (Int(time), cost) = match mode {
                Either::Short(time) => (time, None),
                Either::Long(Object(JsonMode { time, cost })) => (time, cost),
            };
            self.only_for_lots(line, &[("cost", cost.is_some())])?;
            modes.push(spec::Mode {
                machine: self.machines.find(&name)?,
                time,
                cost: or_zero(cost),
            });
        }
        let resolve = |Object(JsonStarted { machine, start, end })| {
            let machine = self.machines.find(&machine)?;
            Ok::<_, Fault>(Started { begun: 1, machine, start: start.0, end: end.0 })
        };
        Ok(spec::OperationSpec {
            on: modes,
            started: started.map(resolve).transpose()?,
            holding: per_period(holding),
            ratio: ratio.map(|ratio| ratio.0),
            stock: or_zero(stock),
        })
    }
}
