//! Random shop floors with any mix of the rules, in so few ticks that each can be looked at.

use shoptune::{Kind, NO_DUE, NO_SETUP, Operation, Started, UNUSED, Window};

use crate::common::{Case, Draw};

pub const KINDS: [Kind; 4] = [Kind::FlowShop, Kind::NoWait, Kind::JobShop, Kind::Parallel];

/// A problem in which nothing has begun. Each rule applies with even odds or less.
pub fn floor(kind: Kind, jobs: usize, machines: usize, draw: &mut Draw) -> Case {
    let mut case = match kind {
        Kind::JobShop => Case::flexible(jobs, machines, machines, 2, draw),
        _ => Case::random(kind, jobs, machines, draw),
    };
    let zeros = draw.below(3) == 0;
    case.times = draw.many(case.times.len(), if zeros { -2 } else { 1 }, 8);
    case.times.iter_mut().for_each(|time| *time = 0.max(*time));
    if kind != Kind::JobShop && draw.below(2) == 0 {
        for times in case.times.chunks_mut(machines) {
            let kept = draw.below(machines);
            (0..machines)
                .filter(|&k| k != kept && draw.below(3) == 0)
                .for_each(|k| times[k] = UNUSED);
        }
    }
    case.due = draw.many(jobs, -3, 30);
    (1..jobs).filter(|_| draw.below(5) == 0).for_each(|job| case.due[job] = NO_DUE);
    let mut maybe =
        |count, most| if draw.below(2) == 0 { draw.many(count, 0, most) } else { vec![] };
    (case.weight, case.release, case.ready) = (maybe(jobs, 3), maybe(jobs, 12), maybe(machines, 6));
    if draw.below(3) > 0 {
        case = case.with_setups(draw.below(4), draw);
        case.setup_after.iter_mut().chain(&mut case.setup_first).for_each(|setup| *setup /= 5);
        case.setup_first.retain({
            let kept = draw.below(2) == 0;
            move |_| kept
        });
        let table = |_| [NO_SETUP, draw.below(machines) as u32, 0][draw.below(3)];
        case.setup_table = (0..machines).map(table).collect();
    }
    case.down = windows(machines, draw);
    if kind != Kind::NoWait {
        case.breaks = windows(machines, draw);
    }
    if kind == Kind::Parallel && draw.below(2) == 0 {
        case = case.with_resources(1 + draw.below(2), draw);
    }
    case
}

/// Unsorted, and some empty, overlapping or repeating.
fn windows(machines: usize, draw: &mut Draw) -> Vec<Window> {
    let count = draw.below(2) * draw.below(3 * machines);
    let window = |_| {
        let (from, every) = (draw.between(0, 30), [0, 0, 0, 12, 16, 24][draw.below(6)]);
        Window { machine: draw.below(machines) as u32, from, to: from + draw.between(0, 6), every }
    };
    (0..count).map(window).collect()
}

/// The operations that a job really has, numbered over the whole problem.
pub fn route(case: &Case, job: usize) -> Vec<usize> {
    match case.kind {
        Kind::JobShop => {
            (case.first_operation[job] as usize..case.first_operation[job + 1] as usize).collect()
        }
        Kind::Parallel => vec![job],
        _ => (job * case.machines..(job + 1) * case.machines)
            .filter(|&at| case.times[at] != UNUSED)
            .collect(),
    }
}

/// The problem at `now`, if the shop has kept to `plan`.
pub fn under_way(case: &Case, plan: &[Operation], now: i32) -> Case {
    let mut started = vec![Started::default(); case.operation_count()];
    for row in plan.iter().filter(|row| row.start < now) {
        started[route(case, row.job as usize)[row.index as usize]] =
            Started { begun: 1, machine: row.machine, start: row.start, end: row.end };
    }
    Case { now, started, ..case.clone() }
}
