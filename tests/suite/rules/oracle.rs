//! Every schedule of a tiny problem, timed tick by tick and judged by the plain checker.

use shoptune::{Kind, Measures, NO_SETUP, Operation, Started, UNUSED, Window, verify};

use super::floor::route;
use crate::common::{Case, each_order};

/// Beyond the last window that happens once, and a whole period of those that repeat.
const LOOK_AHEAD: i32 = 120;

/// The measures of each order and choice of machines that can be carried out.
pub fn every_schedule(case: &Case) -> Vec<Measures> {
    let routes: Vec<_> = (0..case.jobs).map(|job| route(case, job)).collect();
    let notes = |job: usize| if case.kind == Kind::JobShop { routes[job].len() } else { 1 };
    let mut found = Vec::new();
    each_order((0..case.jobs).flat_map(|job| vec![job; notes(job)]).collect(), |list| {
        let mut rows = Vec::new();
        for (job, route) in routes.iter().enumerate().filter(|_| !case.kind.is_sequence()) {
            let facts =
                route.iter().enumerate().filter_map(|(index, &at)| Some((index, fact(case, at)?)));
            rows.extend(facts.map(|(index, fact)| begun(job, index, fact)));
        }
        rows.sort_by_key(|row| (row.start, row.end));
        extend(case, list, 0, &mut rows, &mut found);
    });
    found
}

fn fact(case: &Case, operation: usize) -> Option<Started> {
    case.started.get(operation).copied().filter(|fact| fact.begun == 1)
}

fn begun(job: usize, index: usize, Started { machine, start, end, .. }: Started) -> Operation {
    let (job, index) = (job as u32, index as u32);
    Operation { job, index, machine, setup_start: start, setup_end: start, start, end }
}

/// Places `list[at..]` in every way.
fn extend(
    case: &Case,
    list: &[usize],
    at: usize,
    rows: &mut Vec<Operation>,
    found: &mut Vec<Measures>,
) {
    let Some(&job) = list.get(at) else {
        let sequence: Vec<_> =
            list.iter().filter(|_| case.kind.is_sequence()).map(|&job| job as u32).collect();
        let mut scratch = vec![0; verify::scratch_length(&case.problem(), rows.len())];
        return found.extend(verify::schedule(&case.problem(), &sequence, rows, &mut scratch));
    };
    let (placed, route) = (rows.len(), route(case, job));
    if case.kind.is_sequence() {
        let latest = rows.iter().map(|row| row.end).fold(case.now, i32::max) + LOOK_AHEAD;
        if (0..latest).any(|start| {
            rows.truncate(placed);
            pass(case, job, start, rows).is_some()
        }) {
            extend(case, list, at + 1, rows, found);
        }
        return rows.truncate(placed);
    }
    let index = list[..at].iter().filter(|&&other| other == job).count();
    if fact(case, route[index]).is_some() {
        return extend(case, list, at + 1, rows, found);
    }
    let modes = match case.kind {
        Kind::JobShop => {
            case.first_mode[route[index]] as usize..case.first_mode[route[index] + 1] as usize
        }
        _ => job * case.machines..(job + 1) * case.machines,
    };
    for mode in modes.filter(|&mode| case.times[mode] != UNUSED) {
        let machine = case.mode_machine.get(mode).copied().unwrap_or((mode % case.machines) as u32);
        if let Some(row) = place(case, rows, (job, index), machine, case.times[mode], 0) {
            rows.push(row);
            extend(case, list, at + 1, rows, found);
            rows.pop();
        }
    }
}

/// Sends a job through a flow or no-wait shop, from `earliest` on.
fn pass(case: &Case, job: usize, earliest: i32, rows: &mut Vec<Operation>) -> Option<()> {
    for (index, operation) in route(case, job).into_iter().enumerate() {
        let machine = (operation % case.machines) as u32;
        let row = if let Some(fact) = fact(case, operation) {
            let in_turn = rows.iter().all(|row| row.machine != machine || row.end <= fact.start);
            in_turn.then_some(begun(job, index, fact))?
        } else {
            let earliest = if index == 0 { earliest } else { 0 };
            let row = place(case, rows, (job, index), machine, case.times[operation], earliest)?;
            let waits = index > 0 && row.start > rows.last()?.end;
            (case.kind != Kind::NoWait || !waits).then_some(row)?
        };
        rows.push(row);
    }
    Some(())
}

fn place(
    case: &Case,
    rows: &[Operation],
    (job, index): (usize, usize),
    machine: u32,
    time: i32,
    earliest: i32,
) -> Option<Operation> {
    let before = rows.iter().rfind(|row| row.machine == machine);
    let known =
        [case.release.get(job), case.ready.get(machine as usize), before.map(|row| &row.end)];
    let free = known.into_iter().flatten().fold(case.now, |a, &b| a.max(b));
    let setup = setup(case, machine, before.map(|row| row.job as usize), job);
    let (setup_start, setup_end) =
        (free..free + LOOK_AHEAD).find_map(|at| span(case, machine, at, setup))?;
    let own = rows.iter().filter(|row| row.job as usize == job);
    let ready = own.map(|row| row.end).fold(setup_end.max(earliest), i32::max);
    let latest = rows.iter().map(|row| row.end).fold(ready, i32::max) + LOOK_AHEAD;
    let mut spans = (ready..latest).filter_map(|at| span(case, machine, at, time));
    let (start, end) =
        spans.find(|&(start, end)| (start..end).all(|tick| suffices(case, rows, job, tick)))?;
    Some(Operation {
        job: job as u32,
        index: index as u32,
        machine,
        setup_start,
        setup_end,
        start,
        end,
    })
}

fn setup(case: &Case, machine: u32, before: Option<usize>, job: usize) -> i32 {
    let family = |job: usize| case.family.get(job).map_or(job, |&family| family as usize);
    family_setup(case, machine, before.map(family), family(job))
}

pub fn family_setup(case: &Case, machine: u32, before: Option<usize>, family: usize) -> i32 {
    let Some(&table) = case.setup_table.get(machine as usize).filter(|&&table| table != NO_SETUP)
    else {
        return 0;
    };
    let size = if case.families == 0 { case.jobs } else { case.families };
    let row = table as usize * size;
    match before {
        Some(before) => case.setup_after[(row + before) * size + family],
        None => case.setup_first.get(row + family).copied().unwrap_or(0),
    }
}

/// The span of `work` that starts at exactly `start`.
pub fn span(case: &Case, machine: u32, start: i32, mut work: i32) -> Option<(i32, i32)> {
    let within = |windows: &[Window], tick: i32| {
        windows.iter().filter(|window| window.machine == machine && tick >= window.from).any(
            |window| {
                let since = tick - window.from;
                since.checked_rem(window.every).unwrap_or(since) < window.to - window.from
            },
        )
    };
    let mut end = start;
    while work > 0 {
        let paused = within(&case.breaks, end);
        if within(&case.down, end) || (paused && end == start) || end > start + 10 * LOOK_AHEAD {
            return None;
        }
        (work, end) = (work - i32::from(!paused), end + 1);
    }
    Some((start, end))
}

/// Whether the resources have room for `job` at `tick`.
fn suffices(case: &Case, rows: &[Operation], job: usize, tick: i32) -> bool {
    let count = case.resource_capacity.len();
    case.resource_capacity.iter().enumerate().all(|(resource, &capacity)| {
        let running = rows.iter().filter(|row| (row.start..row.end).contains(&tick));
        let holders = running.map(|row| row.job as usize).chain([job]);
        holders.map(|job| case.job_needs[job * count + resource]).sum::<i32>() <= capacity
    })
}
