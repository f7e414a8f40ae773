//! Reading the JSON problem.

use std::collections::HashMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::problem_layout::*;
use super::strict::{Either, Int, JsonText, List, Named, Object, clock, parse, plain};
use crate::io::fault::{allow, quoted, unknown};
use crate::io::prelude::*;
use crate::io::spec::{
    LinkSpec, Need, Needs, OperationExtras, PerPeriod, RELATIONS, Spec, WindowSpec,
};
use crate::io::text::Lines;
use crate::io::{Fault, choose, spec};
use crate::problem::limits::{MAX_JOBS, MAX_LINKS, MAX_MACHINES, MAX_OPERATIONS, MAX_WINDOWS};
use crate::problem::{Kind, NO_MACHINE, Started};

/// The lists of a problem whose limits hold for their sum. Their items take no memory here.
#[derive(Deserialize)]
struct Census {
    machines: List<Lengths, MAX_MACHINES>,
    jobs: List<Lengths, MAX_JOBS>,
}

#[derive(Deserialize)]
struct Lengths {
    operations: Option<Vec<LinkCount>>,
    after: Option<Vec<IgnoredAny>>,
    down: Option<Vec<IgnoredAny>>,
    breaks: Option<Vec<IgnoredAny>>,
}

#[derive(Deserialize)]
struct OperationLists {
    after: Option<Vec<IgnoredAny>>,
}

#[derive(Deserialize)]
#[serde(from = "OperationLists")]
struct LinkCount(u32);

impl From<OperationLists> for LinkCount {
    fn from(lists: OperationLists) -> Self {
        Self(lists.after.map_or(0, |links| links.len() as u32))
    }
}

/// Refuses too many operations, links or windows. Any other fault is left to the reading proper.
fn take_census(text: &str) -> Result<(), Fault> {
    let could_pass_a_limit = text.len() > "[0,0],".len() * MAX_WINDOWS.min(MAX_OPERATIONS);
    let census = could_pass_a_limit.then(|| parse(text).ok()).flatten();
    let Some(Census { machines, jobs }) = census else { return Ok(()) };
    let operations = jobs.0.iter().flat_map(|job| &job.operations);
    let windows = machines.0.iter().flat_map(|machine| machine.down.iter().chain(&machine.breaks));
    allow("operations", &[operations.clone().map(Vec::len).sum()], MAX_OPERATIONS)?;
    let of_jobs = jobs.0.iter().flat_map(|job| &job.after).map(Vec::len);
    allow(
        "links",
        &[operations.flatten().map(|it| it.0 as usize).chain(of_jobs).sum()],
        MAX_LINKS,
    )?;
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
    spec.clock = clock(
        problem.ticks_per_unit,
        problem.unit.as_deref(),
        [problem.start.as_deref(), problem.zone.as_deref()],
    )?;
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
        jobs: NameIndex::new("job", text),
        sizes: problem.jobs.0.iter().map(|job| job.0.operations.0.len() as u32).collect(),
    };
    for Object(resource) in problem.resources.unwrap_or_default().0 {
        spec.resources.push(reader.resource(resource)?);
    }
    let mut kept = Vec::new();
    for Object(mut machine) in problem.machines.0 {
        kept.push(machine.set_up_for.take());
        spec.machines.push(reader.machine(machine)?);
    }
    for (from, times) in problem.transport.unwrap_or_default().0 {
        spec.transport.push((reader.machines.find(&from)?, reader.machines.numbered(times)?));
    }
    for family in problem.families.unwrap_or_default().0 {
        spec.families.push(reader.families.define(&family)?);
    }
    // Without setups a family is only a label, and needs no list.
    let labels = spec.families.is_empty() && spec.machines.iter().all(|it| it.setup.is_none());
    problem.jobs.0.iter().try_for_each(|job| reader.jobs.define(&job.0.name).map(drop))?;
    for (number, Object(job)) in (0..).zip(problem.jobs.0) {
        let new = |family: &&JsonText| labels && reader.families.number(family).is_none();
        if let Some(family) = job.family.as_ref().filter(new) {
            spec.families.push(reader.families.define(family)?);
        }
        spec.jobs.push(reader.job(number, job)?);
    }
    let families = if spec.families.is_empty() { &reader.jobs } else { &reader.families };
    for (machine, name) in spec.machines.iter_mut().zip(kept) {
        if name.is_some() && spec.kind == Kind::LotSizing {
            return Err(Fault::at(machine.line, "\"set_up_for\" is not for lot-sizing"));
        }
        machine.set_up_for = name.map(|name| families.find(&name)).transpose()?;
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

fn window(window: JsonWindow, line: usize) -> Result<WindowSpec, Fault> {
    match window {
        Either::Short(pair) => match pair[..] {
            [Int(from), Int(to)] => Ok(WindowSpec { from, to, every: 0 }),
            _ => Err(Fault::at(line, "a window is [from, to], or has from, to and every")),
        },
        Either::Long(Object(LongWindow { from, to, every })) => {
            Ok(WindowSpec { from: from.0, to: to.0, every: or_zero(every) })
        }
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

    fn numbered(&self, numbers: Named<Int>) -> Result<Vec<(u32, i32)>, Fault> {
        numbers.0.into_iter().map(|(name, number)| Ok((self.find(&name)?, number.0))).collect()
    }
}

struct ProblemReader<'t> {
    kind: Kind,
    lines: Lines<'t>,
    machines: NameIndex<'t>,
    families: NameIndex<'t>,
    resources: NameIndex<'t>,
    jobs: NameIndex<'t>,
    /// The operations of each job.
    sizes: Vec<u32>,
}

impl ProblemReader<'_> {
    /// Refuses the first of `keys` that is present, unless the kind is lot sizing.
    fn only_for_lots(&self, line: usize, keys: &[(&str, bool)]) -> Result<(), Fault> {
        match keys.iter().find(|(_, present)| *present && self.kind != Kind::LotSizing) {
            Some((key, _)) => Err(Fault::at(line, format!("\"{key}\" is only for lot-sizing"))),
            None => Ok(()),
        }
    }

    fn resource(&mut self, resource: JsonResource) -> Result<spec::Resource, Fault> {
        let reduction = |given: JsonWindow<JsonReduction>| {
            let (given, by) = match given {
                Either::Short(pair) => (Either::Short(pair), None),
                Either::Long(Object(JsonReduction { from, to, every, by })) => {
                    (Either::Long(Object(LongWindow { from, to, every })), by)
                }
            };
            let place = |fault: Fault| self.resources.fault(&resource.name, fault.to_string());
            Ok((window(given, 0).map_err(place)?, by.map(|by| by.0)))
        };
        Ok(spec::Resource {
            reduced: resource
                .reduced
                .unwrap_or_default()
                .0
                .into_iter()
                .map(reduction)
                .collect::<Result<_, Fault>>()?,
            name: self.resources.define(&resource.name)?,
            capacity: resource.capacity.0,
            pauses: resource.pauses.unwrap_or(false),
        })
    }

    fn machine(&mut self, machine: JsonMachine) -> Result<spec::Machine, Fault> {
        let line = self.lines.of(&machine.name);
        let (capacity, idle_cost) = (machine.capacity, machine.idle_cost);
        let keys = [("capacity", capacity.is_some()), ("idle_cost", idle_cost.is_some())];
        self.only_for_lots(line, &keys)?;
        let windows = |list: Option<Vec<JsonWindow>>| {
            list.into_iter().flatten().map(|it| window(it, line)).collect::<Result<Vec<_>, _>>()
        };
        let mut own = spec::Machine {
            name: self.machines.define(&machine.name)?,
            line,
            ready: or_zero(machine.ready),
            down: windows(machine.down)?,
            breaks: windows(machine.breaks)?,
            buffer: machine.buffer.map(|size| size.0),
            capacity: per_period(capacity),
            idle_cost: per_period(idle_cost),
            ..spec::Machine::default()
        };
        if let Some(Object(JsonSetup { first, after, needs, attached })) = machine.setup {
            let after =
                after.into_iter().map(|row| row.into_iter().map(|it| it.0).collect()).collect();
            own.setup = Some(spec::Setup { first: plain(first.unwrap_or_default()), after });
            own.setup_needs = self.resources.numbered(needs.unwrap_or_default())?;
            own.has_attached_setups = attached.unwrap_or(false);
        }
        Ok(own)
    }

    fn job(&mut self, number: u32, job: JsonJob) -> Result<spec::Job, Fault> {
        let line = self.lines.of(&job.name);
        self.only_for_lots(line, &[("demand", job.demand.is_some())])?;
        let operations = (0..).zip(job.operations.0).map(|(index, Object(operation))| {
            let fault = |cause: &str| {
                Fault::at(line, format!("job {}, operation {index} {cause}", quoted(&job.name)))
            };
            self.operation(operation, [number, index], line, &fault)
        });
        Ok(spec::Job {
            name: job.name.to_string(),
            line,
            family: job.family.map(|family| self.families.find(&family)).transpose()?,
            release: or_zero(job.release),
            due: job.due.map(|due| due.0),
            weight: job.weight.map(|weight| weight.0),
            earliness_weight: job.earliness_weight.map(|weight| weight.0),
            deadline: job.deadline.map(|deadline| deadline.0),
            after: job
                .after
                .unwrap_or_default()
                .0
                .iter()
                .map(|it| self.jobs.find(it))
                .collect::<Result<_, _>>()?,
            is_unordered: job.ordered == Some(false),
            needs: self.needs(job.needs)?.unwrap_or_default(),
            demand: plain(job.demand.unwrap_or_default()),
            operations: operations.collect::<Result<_, _>>()?,
        })
    }

    fn needs(&self, needs: Option<JsonNeeds>) -> Result<Option<Needs>, Fault> {
        let need = |(name, need): (JsonText, Either<Int, Named<Int>>)| {
            let need = match need {
                Either::Short(units) => Need::Fixed(units.0),
                Either::Long(list) => Need::ByMachine(self.machines.numbered(list)?),
            };
            Ok((self.resources.find(&name)?, need))
        };
        needs.map(|needs| needs.0.into_iter().map(need).collect()).transpose()
    }

    fn machine_or_none(&self, name: Option<JsonText>) -> Result<u32, Fault> {
        name.map_or(Ok(NO_MACHINE), |name| self.machines.find(&name))
    }

    fn operation(
        &self,
        operation: JsonOperation,
        place: [u32; 2],
        line: usize,
        fault: OperationFault,
    ) -> Result<spec::OperationSpec, Fault> {
        let JsonOperation {
            on,
            modes,
            name,
            after,
            needs,
            family,
            release,
            deadline,
            pinned,
            planned,
            started,
            holding,
            ratio,
            stock,
        } = operation;
        self.only_for_lots(
            line,
            &[
                ("holding", holding.is_some()),
                ("ratio", ratio.is_some()),
                ("stock", stock.is_some()),
            ],
        )?;
        if on.is_some() == modes.is_some() {
            return Err(fault("needs either the key \"on\" or the key \"modes\""));
        }
        let links = after.map_or(Vec::new(), |links| links.0).into_iter();
        let mut extras = OperationExtras {
            name: name.map(|name| name.to_string()),
            needs: self.needs(needs.map(|needs| *needs))?,
            family: family.map(|family| self.families.find(&family)).transpose()?,
            after: links
                .map(|Object(link)| self.link(link, place, fault))
                .collect::<Result<_, _>>()?,
            release: or_zero(release),
            deadline: deadline.map(|deadline| deadline.0),
            ..OperationExtras::default()
        };
        let mut own = spec::OperationSpec {
            on: Vec::with_capacity(on.as_ref().map_or(0, |on| on.0.len())),
            holding: per_period(holding.map(|holding| *holding)),
            ratio: ratio.map(|ratio| ratio.0),
            stock: or_zero(stock),
            ..spec::OperationSpec::default()
        };
        for (name, mode) in on.unwrap_or_default().0 {
            let (Int(time), cost) = match mode {
                Either::Short(time) => (time, None),
                Either::Long(Object(JsonLotMode { time, cost })) => (time, cost),
            };
            if cost.is_some() && self.kind != Kind::LotSizing {
                return Err(fault(
                    "has a \"cost\" in \"on\", which is only for lot-sizing; a job-shop takes it in \"modes\"",
                ));
            }
            own.on.push(spec::Mode {
                machine: self.machines.find(&name)?,
                time,
                cost: or_zero(cost),
            });
        }
        for Object(JsonMode { machine, time, cost, needs }) in
            modes.map_or(Vec::new(), |modes| modes.0)
        {
            own.on.push(spec::Mode {
                machine: self.machine_or_none(machine)?,
                time: time.0,
                cost: or_zero(cost),
            });
            extras.modes.push(self.needs(needs)?);
        }
        if let Some(Object(JsonPlanned { machine, start })) = planned.map(|it| *it) {
            own.planned = Some((self.machine_or_none(machine)?, start.0));
        }
        if let Some(Object(JsonPin { machine, start })) = pinned.map(|pin| *pin) {
            extras.pinned_machine = machine.map(|it| self.machine_or_none(it)).transpose()?;
            extras.pinned_start = start.map(|start| start.0);
            if !extras.is_pinned() {
                return Err(fault("is \"pinned\" to neither a \"machine\" nor a \"start\""));
            }
        }
        if let Some(Object(JsonStarted { machine, mode, start, end })) =
            started.map(|started| *started)
        {
            extras.started_mode = mode.map(|mode| mode.0);
            let machine = match (machine, &own.on[..extras.modes.len()]) {
                (_, []) if mode.is_some() => {
                    return Err(fault("has \"started\" in a \"mode\", but has no \"modes\""));
                }
                (Some(machine), _) => self.machine_or_none(machine)?,
                (None, modes) => {
                    let mode = modes.get(
                        mode.map_or(if modes.len() == 1 { 0 } else { usize::MAX }, |it| {
                            it.0 as usize
                        }),
                    );
                    mode.ok_or_else(|| fault("has \"started\", which needs the key \"machine\""))?
                        .machine
                }
            };
            own.started = Some(Started { begun: 1, machine, start: start.0, end: end.0 });
        }
        own.extras = (extras != OperationExtras::default()).then(|| Box::new(extras));
        Ok(own)
    }

    fn link(
        &self,
        link: JsonLink,
        [own_job, own_index]: [u32; 2],
        fault: OperationFault,
    ) -> Result<LinkSpec, Fault> {
        let job = link.job.as_ref().map_or(Ok(own_job), |name| self.jobs.find(name))?;
        let size = self.sizes[job as usize];
        let usual = if job == own_job { own_index } else { size }.checked_sub(1);
        let Some(index) = link.index.map(|index| index.0).or(usual) else {
            return Err(fault("has a link without an \"index\", and no operation before it"));
        };
        if index >= size {
            return Err(fault(&format!(
                "follows operation {index} of a job that has {size}; they count from 0"
            )));
        }
        let name = link.relation.as_deref().unwrap_or(RELATIONS[0]);
        let relation = RELATIONS.iter().position(|&known| known == name);
        let relation = relation
            .ok_or_else(|| fault(&format!("has a link of {}", unknown("type", name, RELATIONS))))?;
        Ok(LinkSpec {
            job,
            index,
            relation: relation as u32,
            min: or_zero(link.min),
            max: link.max.map(|max| max.0),
        })
    }
}

/// Puts the job and the operation before a cause.
type OperationFault<'f> = &'f dyn Fn(&str) -> Fault;
