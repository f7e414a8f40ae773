//! The shop-floor rules, and `auto` under them.

pub mod floor;
pub mod oracle;
mod plant;
mod refusals;
mod units;

use shoptune::Objective::{self, *};
use shoptune::{Cost, Kind, Measures, Method, Options, Solver, Stop, Time, UNUSED, Window, Work};

use self::floor::{KINDS, floor, under_way};
use crate::common::{Case, Draw, Outcome, buffer, front_of, options, solve};
use crate::promises::Trials;

pub const OBJECTIVES: [Objective; 6] =
    [Makespan, MaxTardiness, TotalFlowtime, TotalTardiness, TardyJobs, TotalSetup];

pub fn trials() -> Trials {
    let draw = &mut Draw::new(1);
    let mut cases = KINDS.map(|kind| Case::random(kind, 8, 3, draw)).to_vec();
    cases.push(Case::flexible(6, 3, 4, 2, draw).with_zeros(draw));
    cases.push(Case::random(Kind::Parallel, 9, 3, draw).with_resources(2, draw));
    let mut trials = Trials::new();
    for (number, case) in cases.into_iter().enumerate() {
        let mut case = case.with_setups(3, draw).with_releases(draw).with_due_dates(draw);
        trials.push((case.clone(), options(Method::Hs, &[Makespan, TotalTardiness], 30_000)));
        if case.kind == Kind::FlowShop {
            trials.push((case.clone(), options(Method::Auto, &[Makespan], 150_000)));
        }
        case.down = vec![Window { machine: 1, from: 200, to: 240, every: 400 }];
        let objectives =
            [&[TotalTardiness][..], &[TardyJobs, TotalSetup], &[Makespan, TotalFlowtime]];
        let mut options = options(Method::Auto, objectives[number % 3], 150_000);
        options.priority = number == 4;
        if case.kind != Kind::NoWait {
            case = under_way(&case, &solve(&case.problem(), &options).solutions[0].rows, 90);
        }
        trials.push((case, options));
    }
    // Enough work for the memory to fill, and for improvisations from it.
    let mut case = Case::flexible(5, 2, 3, 2, draw).with_setups(2, draw).with_weights(draw);
    case.down = vec![Window { machine: 0, from: 50, to: 90, every: 0 }];
    trials.push((case, options(Method::Auto, &[TotalFlowtime], 1_000_000)));
    trials.extend(plant::trials());
    trials
}

/// Like `solve`, but `None` if the problem is refused.
pub fn try_solve(case: &Case, options: &Options) -> Option<Outcome> {
    let problem = case.problem();
    let mut buffer = buffer(&problem, options);
    let mut solver = Solver::new(&mut buffer, &problem, options).ok()?;
    solver.step(Work::MAX);
    Some(Outcome::read(&mut solver, &problem))
}

/// A random shop floor, half of the time caught in the middle of a random plan.
pub fn any_floor(seed: u64, jobs: usize, machines: usize) -> Case {
    let draw = &mut Draw::new(seed);
    let kind = KINDS[seed as usize % KINDS.len()];
    let case = floor(kind, jobs - draw.below(4) / 3, machines - draw.below(4) / 3, draw);
    let plan = try_solve(&case, &options(Method::Hs, &[TotalTardiness], 1000));
    match plan.and_then(|plan| plan.solutions.into_iter().next()) {
        Some(plan) if draw.below(2) == 0 => under_way(&case, &plan.rows, draw.between(0, 20)),
        _ => case,
    }
}

fn points(schedules: &[Measures], objectives: &[Objective]) -> Vec<Vec<Cost>> {
    let point =
        |measures: &Measures| objectives.iter().map(|&objective| measures.of(objective)).collect();
    front_of(schedules.iter().map(point).collect())
}

/// Solves briefly, and at length if that misses `wanted`. Each outcome is held to its bounds.
fn solve_until(case: &Case, mut options: Options, wanted: &[Vec<Cost>]) -> Option<Outcome> {
    options.work_limit = 50_000;
    let brief = try_solve(case, &options)?;
    options.work_limit = 5_000_000;
    if brief.points() == wanted { Some(brief) } else { try_solve(case, &options) }
}

fn tiny_floor(seed: u64) -> Case {
    if KINDS[seed as usize % KINDS.len()] == Kind::JobShop {
        any_floor(seed, 3, 2)
    } else {
        any_floor(seed, 4, 3)
    }
}

#[test]
fn auto_reaches_the_enumerated_optimum_and_no_bound_passes_it() {
    let (mut solved, mut proven) = (0, 0);
    for seed in 0..160 {
        let case = tiny_floor(seed);
        let schedules = oracle::every_schedule(&case);
        for objective in OBJECTIVES {
            let optimum = points(&schedules, &[objective]);
            let outcome = solve_until(&case, options(Method::Auto, &[objective], 0), &optimum);
            let found = outcome.as_ref().map_or(Vec::new(), Outcome::points);
            assert_eq!(found, optimum, "{seed} {objective:?} {case:?}");
            solved += found.len();
            proven +=
                usize::from(outcome.is_some_and(|it| it.progress.stop == Some(Stop::Optimal)));
        }
    }
    assert!(solved > 800 && proven > solved / 4, "{solved} solved, {proven} proven");
}

#[test]
fn fronts_and_priorities_match_enumeration() {
    for seed in 240..300 {
        let case = tiny_floor(seed);
        let picked = Draw::new(seed).sample(2 + seed as usize / 4 % 2, OBJECTIVES.len());
        let objectives: Vec<_> = picked.into_iter().map(|at| OBJECTIVES[at as usize]).collect();
        let mut front = points(&oracle::every_schedule(&case), &objectives);
        let mut options = options(Method::Auto, &objectives, 0);
        for priority in [false, true] {
            options.priority = priority;
            front.truncate(if priority { 1 } else { usize::MAX });
            let found =
                solve_until(&case, options.clone(), &front).map_or(Vec::new(), |it| it.points());
            assert_eq!(found, front, "{seed} {objectives:?} {case:?}");
        }
    }
}

#[test]
fn every_result_under_any_mix_of_rules_passes_the_checker() {
    let mut solved = 0;
    for seed in 0..400 {
        let case = any_floor(seed, 9, 4);
        let objectives =
            [OBJECTIVES[seed as usize / 4 % 6], OBJECTIVES[(seed as usize / 4 + 1) % 6]];
        for (method, count) in [(Method::Auto, 1), (Method::Auto, 2), (Method::Hs, 1)] {
            let outcome = try_solve(&case, &options(method, &objectives[..count], 40_000));
            solved += usize::from(outcome.is_some_and(|outcome| !outcome.solutions.is_empty()));
        }
    }
    assert!(solved > 900, "{solved}");
}

#[test]
fn heads_and_tails_find_the_optimum_of_a_flow_shop_with_setups() {
    for seed in 0..12 {
        let draw = &mut Draw::new(seed);
        let mut case =
            Case::random(Kind::FlowShop, 7, 4, draw).with_setups(seed as usize % 4, draw);
        if seed % 2 == 1 {
            case = case.with_releases(draw);
        }
        let exact = solve(&case.problem(), &options(Method::Exact, &[Makespan], 0));
        let auto = solve(&case.problem(), &options(Method::Auto, &[Makespan], 300_000));
        assert_eq!(auto.best(), exact.best(), "{seed}");
    }
}

#[test]
fn work_pauses_in_breaks_and_keeps_clear_of_downtime() {
    let mut case = Case::new(Kind::FlowShop, 1, 1, vec![500]);
    let window = |from, to, every| Window { machine: 0, from, to, every };
    // One shift a day, with lunch; the second day's shift is lost to maintenance.
    case.breaks = vec![window(480, 1440, 1440), window(240, 270, 1440)];
    case.down = vec![window(1500, 1920, 0), window(1440, 1600, 0)];
    let row = solve(&case.problem(), &options(Method::Auto, &[], 1000)).solutions[0].rows[0];
    assert_eq!((row.start, row.end), (2880, 4320 + 50));
}

#[test]
fn an_operation_stays_on_a_machine_that_it_no_longer_lists() {
    let mut case = Case::new(Kind::Parallel, 2, 2, vec![UNUSED, 5, 4, 9]);
    case.started =
        vec![shoptune::Started { begun: 1, machine: 0, start: 0, end: 20 }, Default::default()];
    let rows =
        &solve(&case.problem(), &options(Method::Auto, &[TotalFlowtime], 10_000)).solutions[0].rows;
    let placed: Vec<_> = rows.iter().map(|row| (row.job, row.machine, row.end)).collect();
    assert_eq!(placed, [(0, 0, 20), (1, 1, 9)]);
}

#[test]
fn a_changeover_that_fits_no_shift_is_avoided_or_ends_the_search() {
    for kind in [Kind::FlowShop, Kind::NoWait, Kind::Parallel] {
        let mut case = Case::new(kind, 2, 1, vec![3, 3]);
        case.down = vec![Window { machine: 0, from: 8, to: 24, every: 24 }];
        (case.setup_tables, case.setup_after) = (1, vec![0, 9, 1, 0]);
        let outcome = solve(&case.problem(), &options(Method::Auto, &[], 100_000));
        assert_eq!(outcome.best(), 7);
        case.setup_after[2] = 9;
        let outcome = solve(&case.problem(), &options(Method::Auto, &[], 0));
        assert_eq!((outcome.solutions.len(), outcome.progress.stop), (0, Some(Stop::Converged)));
    }
}

#[test]
fn times_and_weights_at_the_limits_do_not_overflow() {
    for (seed, kind) in (0..24).zip(KINDS.into_iter().cycle()) {
        let draw = &mut Draw::new(seed);
        let mut case = Case::random(kind, 4, 2, draw).with_setups(2, draw);
        case.times.iter_mut().for_each(|time| *time *= Time::MAX / 1000);
        (case.due, case.weight) = (draw.many(4, -1000, 1000), draw.many(4, 1 << 27, 1 << 28));
        if seed >= 8 {
            // Few shifts are left before the end of time, and some orders need more.
            let (from, every) = (Time::MAX / 9, Time::MAX / draw.between(3, 7));
            case.down = vec![Window { machine: 0, from, to: from + 1000, every }];
        }
        let at = seed as usize % 3;
        let outcome = try_solve(&case, &options(Method::Auto, &OBJECTIVES[at..at + 4], 100_000));
        assert!(seed >= 8 || outcome.is_some_and(|outcome| !outcome.solutions.is_empty()));
    }
}
