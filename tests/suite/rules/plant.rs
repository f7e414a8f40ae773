//! The shops of a real plant get a search as strong as a plain benchmark's, at any length.

use shoptune::Objective::{Makespan, TotalFlowtime, TotalTardiness};
use shoptune::{Cost, Kind, Method, Stop, Window};

use super::floor::{KINDS, under_way};
use crate::common::{Case, Draw, each_order, options, solve};
use crate::promises::Trials;

/// The paths of the search that only such shops take.
pub fn trials() -> Trials {
    let draw = &mut Draw::new(2);
    let auto = |objective, work| options(Method::Auto, &[objective], work);
    let mut trials = vec![
        (hybrid(8, &[2, 3, 6], draw), auto(Makespan, 100_000)),
        (
            hybrid(8, &[2, 3], draw).with_setups(2, draw).with_releases(draw),
            auto(Makespan, 100_000),
        ),
        (one_machine(15, draw), auto(TotalTardiness, 60_000)),
        (Case::random(Kind::JobShop, 18, 17, draw), auto(Makespan, 400_000)),
        (weeks(&week(draw), 24), auto(TotalTardiness, 1_500_000)),
        (
            Case::random(Kind::FlowShop, 14, 3, draw).with_due_dates(draw),
            auto(TotalTardiness, 150_000),
        ),
    ];
    for kind in KINDS {
        let mut case = Case::random(kind, 14, 3, draw).with_setups(3, draw).with_releases(draw);
        case.down = vec![Window { machine: 1, from: 130, to: 170, every: 0 }];
        if kind != Kind::NoWait {
            case.breaks = nights(&case, 200, 50);
            case = under_way(
                &case,
                &solve(&case.problem(), &auto(Makespan, 20_000)).solutions[0].rows,
                60,
            );
        }
        trials.push((case, auto(Makespan, 150_000)));
    }
    trials
}

/// Stages of so many like `machines`.
fn hybrid(jobs: usize, machines: &[u32], draw: &mut Draw) -> Case {
    let mut case =
        Case::new(Kind::JobShop, jobs, machines.iter().sum::<u32>() as usize, Vec::new());
    case.first_operation = (0..=jobs).map(|job| (job * machines.len()) as u32).collect();
    case.mode_machine = (0..jobs).flat_map(|_| 0..case.machines as u32).collect();
    case.first_mode = vec![0];
    for &count in (0..jobs).flat_map(|_| machines) {
        case.times.extend(vec![draw.between(1, 99); count as usize]);
        case.first_mode.push(case.times.len() as u32);
    }
    case
}

pub fn one_machine(jobs: usize, draw: &mut Draw) -> Case {
    Case::random(Kind::JobShop, jobs, 1, draw)
        .with_setups(0, draw)
        .with_due_dates(draw)
        .with_weights(draw)
}

fn week(draw: &mut Draw) -> Case {
    Case::flexible(10, 3, 4, 2, draw).with_releases(draw).with_due_dates(draw)
}

/// The same orders, week after week.
fn weeks(week: &Case, count: usize) -> Case {
    let moved = |times: &[i32]| {
        (0..count as i32).flat_map(|at| times.iter().map(move |time| time + 5000 * at)).collect()
    };
    let chained = |offsets: &[u32]| {
        let each =
            |at| offsets[1..].iter().map(move |offset| offset + at * offsets[offsets.len() - 1]);
        [0].into_iter().chain((0..count as u32).flat_map(each)).collect()
    };
    Case {
        first_operation: chained(&week.first_operation),
        first_mode: chained(&week.first_mode),
        mode_machine: week.mode_machine.repeat(count),
        release: moved(&week.release),
        due: moved(&week.due),
        ..Case::new(Kind::JobShop, week.jobs * count, week.machines, week.times.repeat(count))
    }
}

/// All machines work for a `shift`, and then pause for a `night`.
fn nights(case: &Case, shift: i32, night: i32) -> Vec<Window> {
    let every = shift + night;
    (0..case.machines as u32)
        .map(|machine| Window { machine, from: shift, to: every, every })
        .collect()
}

#[test]
fn a_window_that_no_work_can_meet_changes_nothing() {
    for (kind, objective) in
        KINDS.into_iter().flat_map(|kind| [(kind, Makespan), (kind, TotalFlowtime)])
    {
        let mut case = Case::random(kind, 15, 4, &mut Draw::new(3));
        let options = options(Method::Auto, &[objective], 200_000);
        let plain = solve(&case.problem(), &options);
        case.down = vec![Window { machine: 0, from: 1_000_000, to: 1_000_100, every: 0 }];
        let far = solve(&case.problem(), &options);
        assert_eq!(
            (far.solutions, far.bounds),
            (plain.solutions, plain.bounds),
            "{kind:?} {objective:?}"
        );
    }
}

#[test]
fn shifts_that_all_machines_share_only_change_the_clock() {
    for (seed, kind) in
        (0..9).zip([Kind::FlowShop, Kind::JobShop, Kind::Parallel].into_iter().cycle())
    {
        let mut case = Case::random(kind, 16, 5, &mut Draw::new(seed));
        let options = options(Method::Auto, &[Makespan], 3_000_000);
        let plain = solve(&case.problem(), &options);
        case.breaks = nights(&case, 40, 25);
        let paused = solve(&case.problem(), &options);
        let working = paused.best() - (paused.best() - 1) / 65 * 25;
        assert!(
            working >= plain.bounds[0] && 100 * working <= 101 * plain.best(),
            "{seed}: {working} {}",
            plain.best()
        );
        if kind != Kind::FlowShop && plain.progress.stop == Some(Stop::Optimal) {
            assert_eq!(paused.progress.stop, Some(Stop::Optimal), "{seed}");
        }
    }
}

#[test]
fn one_machine_with_setups_reaches_the_enumerated_optimum() {
    for seed in 0..12 {
        let draw = &mut Draw::new(seed);
        let case = one_machine(7, draw).with_releases(draw);
        let mut optimum = Cost::MAX;
        each_order((0..case.jobs).collect(), |order| {
            let (mut end, mut tardiness, mut setups) = (0, 0, &case.setup_first[..]);
            for &job in order {
                end = end.max(case.release[job]) + setups[job] + case.times[job];
                tardiness += Cost::from(case.weight[job] * (end - case.due[job]).max(0));
                setups = &case.setup_after[job * case.jobs..];
            }
            optimum = optimum.min(tardiness);
        });
        assert_eq!(
            solve(&case.problem(), &options(Method::Auto, &[TotalTardiness], 300_000)).best(),
            optimum,
            "{seed}"
        );
    }
}

#[test]
fn a_hybrid_flow_shop_keeps_its_bottleneck_busy() {
    for seed in 0..4 {
        let case = hybrid(40, &[3, 2, 4], &mut Draw::new(seed));
        let stage = |first: usize| {
            case.times[first..].iter().step_by(case.machines).map(|&time| Cost::from(time))
        };
        let bound = stage(0).min().unwrap() + stage(3).sum::<Cost>() / 2 + stage(5).min().unwrap();
        let best = solve(&case.problem(), &options(Method::Auto, &[Makespan], 2_000_000)).best();
        assert!(bound <= best && 100 * best <= 102 * bound, "{seed}: {best} {bound}");
    }
}

#[test]
fn a_large_job_shop_meets_the_load_of_its_busiest_machine() {
    let case = Case::random(Kind::JobShop, 60, 12, &mut Draw::new(4));
    let mut loads = [0; 12];
    case.mode_machine
        .iter()
        .zip(&case.times)
        .for_each(|(&machine, &time)| loads[machine as usize] += Cost::from(time));
    let best = solve(&case.problem(), &options(Method::Auto, &[Makespan], 2_000_000)).best();
    assert!(100 * best <= 101 * loads.into_iter().max().unwrap(), "{best} {loads:?}");
}

#[test]
fn many_weeks_are_planned_as_well_as_one_and_a_move_costs_no_more() {
    let week = week(&mut Draw::new(5));
    let run =
        |case: &Case, work| solve(&case.problem(), &options(Method::Auto, &[TotalTardiness], work));
    let (one, some, many) = (
        run(&week, 2_000_000),
        run(&weeks(&week, 24), 24_000_000),
        run(&weeks(&week, 96), 24_000_000),
    );
    assert!(100 * some.best() <= 103 * 24 * one.best(), "{} {}", some.best(), one.best());
    let moves = [some, many].map(|outcome| outcome.progress.evaluations);
    assert!(2 * moves[1] >= moves[0], "{moves:?}");
}

#[test]
fn the_bound_on_one_machines_flowtime_is_smiths_rule() {
    let draw = &mut Draw::new(6);
    let case = Case::random(Kind::JobShop, 40, 1, draw).with_weights(draw);
    let mut jobs: Vec<_> = case
        .times
        .iter()
        .zip(&case.weight)
        .map(|(&time, &weight)| [time, weight].map(Cost::from))
        .collect();
    jobs.sort_by(|a, b| (a[0] * b[1]).cmp(&(b[0] * a[1])));
    let (_, optimum) = jobs
        .iter()
        .fold((0, 0), |(end, sum), [time, weight]| (end + time, sum + weight * (end + time)));
    let outcome = solve(&case.problem(), &options(Method::Auto, &[TotalFlowtime], 1_000_000));
    assert_eq!((outcome.bounds[0], outcome.progress.stop), (optimum, Some(Stop::Optimal)));
}

#[test]
fn a_crowded_shops_tardiness_has_a_bound_of_its_own_order() {
    for kind in [Kind::FlowShop, Kind::JobShop] {
        let draw = &mut Draw::new(7);
        let mut case = Case::random(kind, 50, 4, draw).with_weights(draw);
        case.due = draw.many(case.jobs, 200, 600);
        let outcome = solve(&case.problem(), &options(Method::Auto, &[TotalTardiness], 5_000_000));
        assert!(
            2 * outcome.bounds[0] >= outcome.best(),
            "{kind:?}: {:?} {}",
            outcome.bounds,
            outcome.best()
        );
    }
}
