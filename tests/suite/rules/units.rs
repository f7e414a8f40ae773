//! The quality of a plan does not depend on the unit of time, the clock's origin, or a constant in the objective.

use shoptune::Objective::{self, Makespan, TardyJobs, TotalFlowtime, TotalTardiness};
use shoptune::{Cost, Kind, Method, Options, Solver, Window};

use super::floor::KINDS;
use super::plant::one_machine;
use crate::common::{Case, Draw, Outcome, buffer, options, solve};

const ORDERS: [&[Objective]; 4] =
    [&[Makespan], &[TotalFlowtime], &[TotalTardiness], &[TotalTardiness, TardyJobs]];
const SEEDS: u64 = 3;

/// Each kind with few rules and with many. The first job is always late.
fn shops() -> Vec<Case> {
    let draw = &mut Draw::new(1);
    let mut shops = vec![one_machine(20, draw), Case::flexible(14, 4, 4, 2, draw)];
    for kind in KINDS {
        let mut case = Case::random(kind, if kind == Kind::JobShop { 10 } else { 20 }, 4, draw);
        shops.push(case.clone());
        case.down = vec![Window { machine: 1, from: 150, to: 200, every: 0 }];
        shops.push(case.with_setups(3, draw).with_weights(draw).with_releases(draw));
    }
    for case in &mut shops {
        case.due = draw.many(case.jobs, 0, if case.kind == Kind::Parallel { 60 } else { 300 });
        case.release.resize(case.jobs, 0);
        case.due[0] = 0;
        case.weight.iter_mut().take(1).for_each(|weight| *weight = 3);
    }
    shops
}

fn by_priority(objectives: &[Objective], seed: u64) -> Options {
    let mut options = options(Method::Auto, objectives, 1_000_000);
    (options.priority, options.seed) = (true, seed);
    options
}

/// The shop with each duration multiplied by `scale`, on a clock that also starts at `origin`.
fn on_clock(case: &Case, scale: i32, origin: i32) -> Case {
    let mut case = case.clone();
    let durations = [&mut case.times, &mut case.setup_first, &mut case.setup_after];
    durations.into_iter().flatten().for_each(|duration| *duration *= scale);
    let windows = case.down.iter_mut().flat_map(|window| [&mut window.from, &mut window.to]);
    let moments =
        case.release.iter_mut().chain(&mut case.due).chain(windows).chain([&mut case.now]);
    moments.for_each(|moment| *moment = origin + *moment * scale);
    case
}

/// Holds the values that `other` gives, in the plain shop's terms, close to the plain shop's.
fn assert_as_good(orders: &[&[Objective]], other: impl Fn(&Case, &Options) -> Cost) {
    for (number, case) in shops().iter().enumerate() {
        for objectives in orders {
            let runs = (0..SEEDS).map(|seed| by_priority(objectives, seed));
            let plain: Cost =
                runs.clone().map(|options| solve(&case.problem(), &options).best()).sum();
            let other: Cost = runs.map(|options| other(case, &options)).sum();
            assert!(
                100 * (other - plain).abs() <= 4 * plain,
                "shop {number}, {objectives:?}: {other} for {plain}"
            );
        }
    }
}

#[test]
fn a_finer_unit_of_time_gives_as_good_a_plan() {
    assert_as_good(&ORDERS, |case, options| {
        solve(&on_clock(case, 6000, 0).problem(), options).best() / 6000
    });
}

#[test]
fn a_clock_with_a_late_origin_gives_as_good_a_plan() {
    const ORIGIN: i32 = 1_700_000_000;
    let late = |case: &Case, options: &Options| {
        solve(&on_clock(case, 1, ORIGIN).problem(), options).best()
    };
    assert_as_good(&ORDERS[..1], |case, options| late(case, options) - Cost::from(ORIGIN));
    assert_as_good(&ORDERS[1..], late);
}

/// The shop with its first job long overdue, and the tardiness that this adds to every plan.
fn overdue(case: &Case) -> (Case, Cost) {
    let mut case = case.clone();
    case.due[0] = -100_000_000;
    let constant = -Cost::from(case.due[0]) * Cost::from(*case.weight.first().unwrap_or(&1));
    (case, constant)
}

#[test]
fn a_job_that_is_long_overdue_gives_as_good_a_plan() {
    assert_as_good(&ORDERS[2..], |case, options| {
        let (case, constant) = overdue(case);
        solve(&case.problem(), options).best() - constant
    });
}

#[test]
fn a_job_that_is_long_overdue_does_not_stall_a_warm_start() {
    assert_as_good(&ORDERS[2..3], |case, long| {
        let (case, constant) = overdue(case);
        let problem = case.problem();
        let poor = solve(&problem, &options(Method::Hs, &[Makespan], 5000));
        let mut buffer = buffer(&problem, long);
        let mut solver = Solver::new(&mut buffer, &problem, long).unwrap();
        solver.warm_start(&poor.solutions[0].rows).unwrap();
        solver.step(long.work_limit);
        Outcome::read(&mut solver, &problem).best() - constant
    });
}
