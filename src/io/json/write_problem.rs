//! Writing the JSON problem.

use std::fmt::{self, Display, Formatter, from_fn};
use std::io::{self, Write};

use super::layout::{clock, filled, key, lines, list, object, string, strings};
use super::strict::FORMAT;
use crate::io::prelude::*;
use crate::io::spec::{Job, Machine, Mode, Need, OperationSpec, PerPeriod, Spec, WindowSpec};
use crate::problem::Kind;

/// Writes the JSON problem.
pub fn write_problem(out: &mut dyn Write, spec: &Spec) -> io::Result<()> {
    let writer = ProblemWriter { spec, machines: strings(spec.machines.iter().map(|it| &it.name)) };
    writeln!(out, "{}", from_fn(|out| writer.problem(out)))
}

fn nonzero(number: i32) -> Option<i32> {
    (number != 0).then_some(number)
}

fn per_period(numbers: &PerPeriod) -> Option<String> {
    filled(numbers).map(|numbers| match numbers {
        [number] => number.to_string(),
        _ => list(numbers).to_string(),
    })
}

struct ProblemWriter<'s> {
    spec: &'s Spec,
    machines: Vec<String>,
}

impl ProblemWriter<'_> {
    fn problem(&self, out: &mut Formatter) -> fmt::Result {
        let spec = self.spec;
        write!(out, "{{\"format\": {FORMAT}, \"kind\": \"{}\"", spec.kind.name())?;
        if spec.kind == Kind::LotSizing {
            write!(out, ", \"periods\": {}, \"lead\": {}", spec.periods, spec.lead)?;
        }
        key(out, "now", nonzero(spec.now))?;
        clock(out, &spec.clock)?;
        if !spec.families.is_empty() {
            write!(out, ",\n \"families\": {}", list(&strings(&spec.families)))?;
        }
        if !spec.resources.is_empty() {
            let resources = spec.resources.iter().map(|resource| {
                let name = string(&resource.name);
                format!("{{\"name\": {name}, \"capacity\": {}}}", resource.capacity)
            });
            write!(out, ",\n \"resources\": {}", list(resources))?;
        }
        let machines = spec.machines.iter().map(|it| from_fn(move |out| machine(out, it)));
        let jobs = spec.jobs.iter().map(|job| from_fn(move |out| self.job(out, job)));
        write!(out, ",\n \"machines\": {},\n \"jobs\": {}}}", lines(machines), lines(jobs))
    }

    fn job(&self, out: &mut Formatter, job: &Job) -> fmt::Result {
        write!(out, "{{\"name\": {}", string(&job.name))?;
        key(out, "family", job.family.map(|family| string(&self.spec.families[family as usize])))?;
        key(out, "release", nonzero(job.release))?;
        key(out, "due", job.due)?;
        key(out, "weight", job.weight)?;
        key(out, "demand", filled(&job.demand).map(list))?;
        let need = |(resource, need): &(u32, Need)| {
            let on = |&(machine, units): &(u32, i32)| (&self.machines[machine as usize], units);
            let units = match need {
                Need::Fixed(units) => units.to_string(),
                Need::ByMachine(list) => object(list.iter().map(on)).to_string(),
            };
            (string(&self.spec.resources[*resource as usize].name), units)
        };
        key(out, "needs", filled(&job.needs).map(|needs| object(needs.iter().map(need))))?;
        let operations =
            job.operations.iter().map(|it| from_fn(move |out| self.operation(out, it)));
        write!(out, ", \"operations\": {}}}", list(operations))
    }

    fn operation(&self, out: &mut Formatter, operation: &OperationSpec) -> fmt::Result {
        let mode = |&Mode { machine, time, cost }| {
            let value = from_fn(move |out| match self.spec.kind {
                Kind::LotSizing => write!(out, "{{\"time\": {time}, \"cost\": {cost}}}"),
                _ => time.fmt(out),
            });
            (&self.machines[machine as usize], value)
        };
        write!(out, "{{\"on\": {}", object(operation.on.iter().map(mode)))?;
        let started = operation.started.map(|started| {
            let (machine, start, end) =
                (&self.machines[started.machine as usize], started.start, started.end);
            format!("{{\"machine\": {machine}, \"start\": {start}, \"end\": {end}}}")
        });
        key(out, "started", started)?;
        key(out, "holding", per_period(&operation.holding))?;
        key(out, "ratio", operation.ratio)?;
        key(out, "stock", nonzero(operation.stock))?;
        out.write_str("}")
    }
}

fn machine(out: &mut Formatter, machine: &Machine) -> fmt::Result {
    let window = |&WindowSpec { from, to, every }| match every {
        0 => format!("[{from}, {to}]"),
        _ => format!("{{\"from\": {from}, \"to\": {to}, \"every\": {every}}}"),
    };
    write!(out, "{{\"name\": {}", string(&machine.name))?;
    key(out, "ready", nonzero(machine.ready))?;
    for (name, windows) in [("down", &machine.down), ("breaks", &machine.breaks)] {
        key(out, name, filled(windows).map(|windows| list(windows.iter().map(window))))?;
    }
    if let Some(setup) = &machine.setup {
        write!(out, ", \"setup\": {{\"after\": {}", list(setup.after.iter().map(list)))?;
        key(out, "first", filled(&setup.first).map(list))?;
        out.write_str("}")?;
    }
    key(out, "capacity", per_period(&machine.capacity))?;
    key(out, "idle_cost", per_period(&machine.idle_cost))?;
    out.write_str("}")
}
