//! Writing the JSON problem.

use std::fmt::{self, Display, Formatter, from_fn};
use std::io::{self, Write};

use super::layout::{clock, filled, joined, key, lines, list, object, string, strings};
use super::strict::FORMAT;
use crate::io::prelude::*;
use crate::io::spec::{
    Job, LinkSpec, Machine, Mode, Need, Needs, OperationSpec, PerPeriod, RELATIONS, Resource, Spec,
    WindowSpec,
};
use crate::problem::{FORBIDDEN, Kind, Link, Started, Time};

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
            let resources = spec.resources.iter().map(|it| from_fn(move |out| resource(out, it)));
            write!(out, ",\n \"resources\": {}", list(resources))?;
        }
        if !spec.transport.is_empty() {
            let rows = spec.transport.iter().map(|(from, times)| {
                format!("{}: {}", self.machine_name(*from), self.by_machine(times))
            });
            write!(out, ",\n \"transport\": {}", joined(["{\n  ", ",\n  ", "}"], rows))?;
        }
        let machines = spec.machines.iter().map(|it| from_fn(move |out| self.machine(out, it)));
        let jobs = (0..)
            .zip(&spec.jobs)
            .map(|(number, job)| from_fn(move |out| self.job(out, number, job)));
        write!(out, ",\n \"machines\": {},\n \"jobs\": {}}}", lines(machines), lines(jobs))
    }

    fn machine_name(&self, machine: u32) -> &str {
        self.machines.get(machine as usize).map_or("null", String::as_str)
    }

    fn by_machine(&self, numbers: &[(u32, i32)]) -> impl Display {
        object(numbers.iter().map(|&(machine, number)| (self.machine_name(machine), number)))
    }

    fn resource_name(&self, resource: u32) -> String {
        string(&self.spec.resources[resource as usize].name)
    }

    fn family_name(&self, family: Option<u32>) -> Option<String> {
        family.map(|family| string(&self.spec.families[family as usize]))
    }

    fn needs(&self, needs: &Needs) -> impl Display {
        object(needs.iter().map(|(resource, need)| {
            let units = match need {
                Need::Fixed(units) => units.to_string(),
                Need::ByMachine(list) => self.by_machine(list).to_string(),
            };
            (self.resource_name(*resource), units)
        }))
    }

    fn job(&self, out: &mut Formatter, number: u32, job: &Job) -> fmt::Result {
        write!(out, "{{\"name\": {}", string(&job.name))?;
        key(out, "family", self.family_name(job.family))?;
        key(out, "release", nonzero(job.release))?;
        key(out, "due", job.due)?;
        key(out, "deadline", job.deadline)?;
        key(out, "weight", job.weight)?;
        key(out, "earliness_weight", job.earliness_weight)?;
        let names = job.after.iter().map(|&other| string(&self.spec.jobs[other as usize].name));
        key(out, "after", filled(&job.after).map(|_| list(names)))?;
        key(out, "ordered", job.is_unordered.then_some(false))?;
        key(out, "demand", filled(&job.demand).map(list))?;
        key(out, "needs", filled(&job.needs).map(|_| self.needs(&job.needs)))?;
        let operations =
            job.operations.iter().map(|it| from_fn(move |out| self.operation(out, number, it)));
        write!(out, ", \"operations\": {}}}", list(operations))
    }

    fn operation(&self, out: &mut Formatter, job: u32, operation: &OperationSpec) -> fmt::Result {
        let extras = operation.extras();
        let on = |&Mode { machine, time, cost }| {
            let value = from_fn(move |out| match self.spec.kind {
                Kind::LotSizing => write!(out, "{{\"time\": {time}, \"cost\": {cost}}}"),
                _ => time.fmt(out),
            });
            (self.machine_name(machine), value)
        };
        if operation.lists_modes() {
            let modes = operation.on.iter().zip(&extras.modes);
            let modes =
                modes.map(|(mode, needs)| from_fn(move |out| self.mode(out, mode, needs.as_ref())));
            write!(out, "{{\"modes\": {}", list(modes))?;
        } else {
            write!(out, "{{\"on\": {}", object(operation.on.iter().map(on)))?;
        }
        key(out, "name", extras.name.as_deref().map(string))?;
        let links = extras.after.iter().map(|link| from_fn(move |out| self.link(out, job, link)));
        key(out, "after", filled(&extras.after).map(|_| list(links)))?;
        key(out, "needs", extras.needs.as_ref().map(|needs| self.needs(needs)))?;
        key(out, "family", self.family_name(extras.family))?;
        key(out, "release", nonzero(extras.release))?;
        key(out, "deadline", extras.deadline)?;
        let machine =
            extras.pinned_machine.map(|it| ("\"machine\"", self.machine_name(it).to_owned()));
        let pin =
            machine.into_iter().chain(extras.pinned_start.map(|it| ("\"start\"", it.to_string())));
        key(out, "pinned", extras.is_pinned().then(|| object(pin)))?;
        if let Some((machine, start)) = operation.planned {
            write!(
                out,
                ", \"planned\": {{\"machine\": {}, \"start\": {start}}}",
                self.machine_name(machine)
            )?;
        }
        if let Some(Started { machine, start, end, .. }) = operation.started {
            write!(out, ", \"started\": {{\"machine\": {}", self.machine_name(machine))?;
            key(out, "mode", extras.started_mode)?;
            write!(out, ", \"start\": {start}, \"end\": {end}}}")?;
        }
        key(out, "holding", per_period(&operation.holding))?;
        key(out, "ratio", operation.ratio)?;
        key(out, "stock", nonzero(operation.stock))?;
        out.write_str("}")
    }

    fn mode(&self, out: &mut Formatter, mode: &Mode, needs: Option<&Needs>) -> fmt::Result {
        write!(out, "{{\"time\": {}", mode.time)?;
        key(out, "machine", self.machines.get(mode.machine as usize))?;
        key(out, "cost", nonzero(mode.cost))?;
        key(out, "needs", needs.map(|needs| self.needs(needs)))?;
        out.write_str("}")
    }

    fn link(&self, out: &mut Formatter, job: u32, link: &LinkSpec) -> fmt::Result {
        write!(out, "{{\"index\": {}", link.index)?;
        key(
            out,
            "job",
            (link.job != job).then(|| string(&self.spec.jobs[link.job as usize].name)),
        )?;
        key(
            out,
            "type",
            (link.relation != Link::END_START).then(|| string(RELATIONS[link.relation as usize])),
        )?;
        key(out, "min", nonzero(link.min))?;
        key(out, "max", link.max)?;
        out.write_str("}")
    }

    fn machine(&self, out: &mut Formatter, machine: &Machine) -> fmt::Result {
        write!(out, "{{\"name\": {}", string(&machine.name))?;
        key(out, "ready", nonzero(machine.ready))?;
        for (name, windows) in [("down", &machine.down), ("breaks", &machine.breaks)] {
            key(
                out,
                name,
                filled(windows).map(|windows| list(windows.iter().map(|it| window(it, None)))),
            )?;
        }
        if let Some(setup) = &machine.setup {
            let changeover = |&time: &Time| {
                from_fn(
                    move |out| {
                        if time == FORBIDDEN { out.write_str("null") } else { time.fmt(out) }
                    },
                )
            };
            let rows = setup.after.iter().map(|row| list(row.iter().map(changeover)));
            write!(out, ", \"setup\": {{\"after\": {}", list(rows))?;
            key(out, "first", filled(&setup.first).map(list))?;
            let needs = machine
                .setup_needs
                .iter()
                .map(|&(resource, units)| (self.resource_name(resource), units));
            key(out, "needs", filled(&machine.setup_needs).map(|_| object(needs)))?;
            key(out, "attached", machine.has_attached_setups.then_some(true))?;
            out.write_str("}")?;
        }
        let family = machine.set_up_for.and_then(|it| self.spec.family_names().nth(it as usize));
        key(out, "set_up_for", family.map(|name| string(name)))?;
        key(out, "buffer", machine.buffer)?;
        key(out, "capacity", per_period(&machine.capacity))?;
        key(out, "idle_cost", per_period(&machine.idle_cost))?;
        out.write_str("}")
    }
}

/// A resource's reduction has `by`, and always the long form.
fn window(&WindowSpec { from, to, every }: &WindowSpec, by: Option<Option<i32>>) -> impl Display {
    from_fn(move |out| {
        if every == 0 && by.is_none() {
            return write!(out, "[{from}, {to}]");
        }
        write!(out, "{{\"from\": {from}, \"to\": {to}")?;
        key(out, "every", nonzero(every))?;
        key(out, "by", by.flatten())?;
        out.write_str("}")
    })
}

fn resource(out: &mut Formatter, resource: &Resource) -> fmt::Result {
    write!(out, "{{\"name\": {}, \"capacity\": {}", string(&resource.name), resource.capacity)?;
    let windows = resource.reduced.iter().map(|(own, by)| window(own, Some(*by)));
    key(out, "reduced", filled(&resource.reduced).map(|_| list(windows)))?;
    key(out, "pauses", resource.pauses.then_some(true))?;
    out.write_str("}")
}
