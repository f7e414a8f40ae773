//! Random mixes of a plant's rules, on top of any shop floor.

use shoptune::{FORBIDDEN, Kind, Link, NO_DUE, NO_MACHINE, Pin, Reduction, UNSPECIFIED, UNUSED};

use crate::common::{Case, Draw, Solution};
use crate::rules::floor::{route, under_way};

type AddRule = fn(&mut Case, i32, &mut Draw);

/// The machine and the number of each mode that an operation may take.
pub fn modes(case: &Case, operation: usize) -> Vec<(u32, usize)> {
    let numbers = match case.kind {
        Kind::JobShop => {
            case.first_mode[operation] as usize..case.first_mode[operation + 1] as usize
        }
        Kind::Parallel => operation * case.machines..(operation + 1) * case.machines,
        _ => operation..operation + 1,
    };
    let machine =
        |mode: usize| case.mode_machine.get(mode).copied().unwrap_or((mode % case.machines) as u32);
    numbers.filter(|&mode| case.times[mode] != UNUSED).map(|mode| (machine(mode), mode)).collect()
}

/// Adds each rule that the kind takes, with the same odds. `span` is roughly when the work ends.
pub fn with_plant_rules(mut case: Case, span: i32, draw: &mut Draw) -> Case {
    let odds = [2, 3, 6][draw.below(3)];
    let (kind, has_setups) = (case.kind, case.setup_tables > 0);
    let rules: [(bool, AddRule); 13] = [
        (kind == Kind::JobShop, add_modes),
        (!kind.is_sequence(), add_resources),
        (kind != Kind::NoWait, add_lags),
        (!kind.is_sequence(), add_links),
        (kind != Kind::NoWait, |case, _, draw| {
            case.transport = draw.many(case.machines * case.machines, 0, 2)
        }),
        (kind == Kind::FlowShop, |case, _, draw| {
            case.buffer =
                (0..case.machines).map(|_| [0, 0, 1, UNSPECIFIED][draw.below(4)]).collect();
        }),
        (has_setups && kind != Kind::NoWait, |case, _, draw| {
            case.setup_attached = flags(case.machines, 2, draw)
        }),
        (has_setups, |case, _, draw| {
            case.setup_after
                .iter_mut()
                .filter(|_| draw.below(8) == 0)
                .for_each(|it| *it = FORBIDDEN);
        }),
        (case.families > 0, |case, _, draw| {
            case.operation_family =
                (0..case.operation_count()).map(|_| draw.below(case.families) as u32).collect();
        }),
        (true, |case, span, draw| {
            case.operation_release = sparse(case.operation_count(), 0, [0, span / 2], draw)
        }),
        (true, |case, span, draw| {
            case.deadline = sparse(case.jobs, NO_DUE, [span / 2, span], draw);
            case.operation_deadline =
                sparse(case.operation_count(), NO_DUE, [span * 3 / 4, span], draw);
        }),
        (true, add_pins),
        (true, |case, _, draw| case.earliness_weight = draw.many(case.jobs, 0, 3)),
    ];
    for (_, add) in rules.into_iter().filter(|&(applies, _)| applies) {
        if draw.below(odds) == 0 {
            add(&mut case, span, draw);
        }
    }
    case
}

fn flags(count: usize, odds: usize, draw: &mut Draw) -> Vec<u32> {
    (0..count).map(|_| u32::from(draw.below(odds) == 0)).collect()
}

/// A quarter of the values are drawn, and the others are `usual`.
fn sparse(count: usize, usual: i32, [least, most]: [i32; 2], draw: &mut Draw) -> Vec<i32> {
    (0..count).map(|_| if draw.below(4) == 0 { draw.between(least, most) } else { usual }).collect()
}

/// Some modes lose their machine, or get that of their neighbour.
fn add_modes(case: &mut Case, _: i32, draw: &mut Draw) {
    for mode in 0..case.times.len() {
        case.mode_machine[mode] = match draw.below(5) {
            0 => NO_MACHINE,
            1 => case.mode_machine[mode.saturating_sub(1)],
            _ => case.mode_machine[mode],
        };
    }
    case.mode_cost = draw.many(case.times.len(), 0, 9);
}

fn add_resources(case: &mut Case, span: i32, draw: &mut Draw) {
    let mut needs =
        |rows: usize| (0..2 * rows).map(|at| draw.between(0, 2 - at as i32 % 2)).collect();
    (case.resource_capacity, case.job_needs, case.mode_needs) =
        (vec![2, 1], Vec::new(), needs(case.times.len()));
    case.setup_needs = needs(case.machines * usize::from(case.setup_tables > 0));
    case.setup_needs.truncate(draw.below(2) * usize::MAX);
    case.resource_pauses = flags(2, 2, draw);
    for _ in 0..draw.below(3) {
        let (resource, from, every) =
            (draw.below(2) as u32, draw.between(0, span / 2), [0, 0, 20][draw.below(3)]);
        case.reduced.push(Reduction {
            resource,
            from,
            to: from + draw.between(1, 4),
            every,
            by: 1,
        });
    }
}

/// Between the operations of a job. In a job shop they may overlap, or have no order.
fn add_lags(case: &mut Case, _: i32, draw: &mut Draw) {
    let is_free = case.kind == Kind::JobShop;
    for job in 0..case.jobs {
        for pair in route(case, job).windows(2) {
            let relation = if is_free && draw.below(3) == 0 { 1 + draw.below(2) as u32 } else { 0 };
            let (min, has_max) = (draw.between(0, 2), draw.below(2) as u32);
            let max = min + draw.between(0, 4) + 8 * relation.min(1) as i32;
            let link =
                Link { relation, min, has_max, max, ..Link::new(pair[0] as u32, pair[1] as u32) };
            case.links.extend((draw.below(2) == 0).then_some(link));
        }
    }
    case.unordered = flags(case.jobs * usize::from(is_free), 5, draw);
}

/// Between jobs.
fn add_links(case: &mut Case, span: i32, draw: &mut Draw) {
    for job in 1..case.jobs {
        let [from, to] = [draw.below(job), job]
            .map(|job| route(case, job))
            .map(|it| it[draw.below(it.len())] as u32);
        let (relation, has_max) = ([0, 0, 1, 2][draw.below(4)], u32::from(draw.below(6) == 0));
        let link = Link { from, to, relation, min: draw.between(0, 2), has_max, max: span / 2 };
        case.links.extend((draw.below(2) == 0).then_some(link));
    }
}

fn add_pins(case: &mut Case, span: i32, draw: &mut Draw) {
    case.pins = vec![Pin::default(); case.operation_count()];
    for _ in 0..=case.jobs / 4 {
        let route = route(case, draw.below(case.jobs));
        let operation = route[draw.below(route.len())];
        let modes = modes(case, operation);
        let (machine, which) = (modes[draw.below(modes.len())].0, draw.between(1, 3) as u32);
        let start = draw.between(span / 3, span * 3 / 4);
        case.pins[operation] =
            Pin { has_machine: which & 1, machine, has_start: which >> 1, start };
    }
}

/// The problem at `now`, if the plant has kept to `plan`.
pub fn at(case: &Case, plan: &Solution, now: i32) -> Case {
    let mut later = under_way(case, &plan.rows, now);
    if case.kind == Kind::JobShop {
        later.started_mode = vec![UNSPECIFIED; case.operation_count()];
        for (row, &mode) in plan.rows.iter().zip(&plan.modes).filter(|(row, _)| row.start < now) {
            later.started_mode[route(case, row.job as usize)[row.index as usize]] = mode;
        }
    }
    later
}
