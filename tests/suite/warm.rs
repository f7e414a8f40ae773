//! Starting from earlier results.

use shoptune::Objective::*;
use shoptune::{ErrorKind, Kind, Method, Operation, Options, Solver, UNUSED, Window, Work};

use crate::common::{Case, Draw, Outcome, buffer, front_of, options, solve};
use crate::rules::floor::under_way;
use crate::rules::{OBJECTIVES, any_floor, try_solve};

/// What can be read after `feed` and then `work`.
fn warmed(case: &Case, options: &Options, work: Work, feed: impl FnOnce(&mut Solver)) -> Outcome {
    let problem = case.problem();
    let mut buffer = buffer(&problem, options);
    let mut solver = Solver::new(&mut buffer, &problem, options).unwrap();
    feed(&mut solver);
    solver.step(work);
    Outcome::read(&mut solver, &problem)
}

fn from_rows(case: &Case, options: &Options, rows: &[Operation]) -> Outcome {
    warmed(case, options, 0, |solver| solver.warm_start(rows).unwrap())
}

/// The jobs of each machine in their order, without `left_out`.
fn queues(rows: &[Operation], left_out: u32) -> Vec<(u32, u32)> {
    let mut rows: Vec<_> = rows.iter().filter(|row| row.job != left_out).collect();
    rows.sort_by_key(|row| (row.machine, row.start));
    rows.iter().map(|row| (row.machine, row.job)).collect()
}

#[test]
fn on_the_same_problem_no_objective_is_worse_before_any_step() {
    let mut compared = 0;
    for seed in 0..600 {
        let case = any_floor(seed, 8, 4);
        let objectives = &OBJECTIVES[seed as usize / 4 % 2 * 2..][..4];
        let options = options(Method::Hs, objectives, 3_000);
        for earlier in try_solve(&case, &options).into_iter().flat_map(|it| it.solutions) {
            // As a table sorted by machine has them. Without its sequence, a flow shop's rows do not
            // say which of two operations without length was set up for first.
            let mut by_machine = earlier.rows.clone();
            let ambiguous =
                case.kind.is_sequence() && case.times.contains(&0) && case.setup_tables > 0;
            by_machine.sort_by_key(|row| if ambiguous { 0 } else { row.machine });
            let tied = case.kind == Kind::JobShop && case.times.contains(&0);
            for rows in [&earlier.rows, &by_machine].into_iter().take(if tied { 1 } else { 2 }) {
                let points = from_rows(&case, &options, rows).points();
                let covers =
                    |point: &Vec<_>| point.iter().zip(&earlier.values).all(|(a, b)| a <= b);
                assert!(points.iter().any(covers), "{seed}: {points:?} from {earlier:?}\n{case:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 1000);
}

#[test]
fn fronts_and_their_equivalents_merge() {
    let draw = &mut Draw::new(3);
    let case = Case::random(Kind::FlowShop, 9, 3, draw).with_setups(2, draw).with_due_dates(draw);
    let mut options = options(Method::Hs, &[TardyJobs, TotalSetup], 20_000);
    options.equivalents = 50;
    let runs = [1, 2, 3].map(|seed| {
        options.seed = seed;
        solve(&case.problem(), &options)
    });
    let earlier = || runs.iter().flat_map(|run| &run.solutions);
    let merged = warmed(&case, &options, 0, |solver| {
        earlier()
            .flat_map(|it| &it.sequences)
            .for_each(|jobs| solver.warm_start_sequence(jobs).unwrap());
    });
    assert_eq!(merged.points(), front_of(runs.iter().flat_map(Outcome::points).collect()));
    for solution in &merged.solutions {
        let alike = earlier().filter(|it| it.values == solution.values);
        assert!(alike.flat_map(|it| &it.sequences).all(|jobs| solution.sequences.contains(jobs)));
    }
    assert!(merged.solutions.iter().any(|solution| solution.sequences.len() > 1));
}

#[test]
fn a_rush_order_goes_early_and_the_others_keep_their_order() {
    for kind in [Kind::FlowShop, Kind::NoWait, Kind::JobShop, Kind::Parallel] {
        let mut case = Case::random(kind, 12, 3, &mut Draw::new(4));
        (case.due, case.weight) = (vec![0; 12], vec![1; 12]);
        case.weight[5] = 0;
        let options = options(Method::Auto, &[TotalTardiness], 200_000);
        let mut plan = solve(&case.problem(), &options).solutions.remove(0).rows;
        plan.retain(|row| row.job != 5);
        case.weight[5] = 1000;
        let rows = from_rows(&case, &options, &plan).solutions.remove(0).rows;
        assert_eq!(queues(&rows, 5), queues(&plan, 5), "{kind:?}");
        assert_eq!(rows.iter().find(|row| row.job == 5).unwrap().start, 0, "{kind:?}");
    }
}

#[test]
fn work_leaves_a_machine_that_can_no_longer_do_it() {
    let mut case = Case::random(Kind::Parallel, 12, 3, &mut Draw::new(5));
    let options = options(Method::Auto, &[TotalFlowtime], 100_000);
    let plan = solve(&case.problem(), &options).solutions.remove(0).rows;
    case.times.iter_mut().step_by(3).for_each(|time| *time = UNUSED);
    case.down = vec![Window { machine: 1, from: 0, to: 100, every: 101 }];
    case.times.iter_mut().skip(1).step_by(3).for_each(|time| *time += 1);
    let rows = from_rows(&case, &options, &plan).solutions.remove(0).rows;
    assert!(rows.iter().all(|row| row.machine == 2));
}

#[test]
fn replanning_keeps_what_has_begun_and_searches_on_from_the_old_plan() {
    let draw = &mut Draw::new(6);
    let case = Case::flexible(25, 6, 6, 3, draw).with_setups(4, draw).with_due_dates(draw);
    let long = options(Method::Auto, &[TotalFlowtime], 10_000_000);
    let plan = solve(&case.problem(), &long).solutions.remove(0).rows;
    let mut case = under_way(&case, &plan, 100);
    case.down = vec![Window { machine: 2, from: 100, to: 200, every: 0 }];
    let short = options(Method::Auto, &[TotalFlowtime], 300_000);
    let warm = warmed(&case, &short, Work::MAX, |solver| solver.warm_start(&plan).unwrap());
    assert!(warm.best() < from_rows(&case, &short, &plan).best());
    assert!(warm.best() < solve(&case.problem(), &short).best());
}

#[test]
fn any_rows_give_a_valid_schedule_or_none() {
    let mut imported = 0;
    for seed in 0..300 {
        let (case, draw) = (any_floor(seed, 6, 3), &mut Draw::new(seed));
        let options = options(Method::Auto, &[TotalTardiness], 2_000);
        let count = if draw.below(2) == 0 { case.times.len() } else { draw.below(40) };
        let mut number = |end: usize| [draw.below(end) as u32, u32::MAX][draw.below(20) / 19];
        let row = |_| {
            let (start, end) = (number(50) as i32, number(50) as i32);
            Operation {
                job: number(7),
                index: number(4),
                machine: number(4),
                start,
                end,
                ..Operation::default()
            }
        };
        let rows: Vec<_> = (0..count).map(row).collect();
        if try_solve(&case, &options).is_some() {
            imported += from_rows(&case, &options, &rows).solutions.len();
        }
    }
    assert!(imported > 200, "{imported}");
}

#[test]
fn only_a_flow_or_no_wait_shop_takes_a_sequence() {
    let case = Case::random(Kind::JobShop, 2, 2, &mut Draw::new(1));
    warmed(&case, &Options::default(), 0, |solver| {
        assert_eq!(solver.warm_start_sequence(&[1, 0]).unwrap_err().kind(), ErrorKind::Unsupported);
    });
}

#[test]
fn a_warm_start_that_cannot_be_completed_names_the_job_and_changes_nothing() {
    for kind in [Kind::FlowShop, Kind::NoWait, Kind::JobShop, Kind::Parallel] {
        // The changeover from job 0 to job 1 fits no gap in the downtime.
        let mut case = Case::new(kind, 2, 1, vec![3, 3]);
        case.down = vec![Window { machine: 0, from: 10, to: 20, every: 20 }];
        (case.setup_tables, case.setup_after) = (1, vec![0, 50, 1, 0]);
        if kind == Kind::JobShop {
            (case.first_operation, case.mode_machine) = (vec![0, 1, 2], vec![0, 0]);
        }
        let row = |job, start| Operation { job, start, end: start + 3, ..Operation::default() };
        let options = options(Method::Auto, &[], 10_000);
        let outcome = warmed(&case, &options, 10_000, |solver| {
            let mut errors = vec![solver.warm_start(&[row(0, 0), row(1, 3)]).unwrap_err()];
            errors.extend(
                kind.is_sequence().then(|| solver.warm_start_sequence(&[0, 1]).unwrap_err()),
            );
            for error in errors {
                assert_eq!(
                    (error.kind(), error.job()),
                    (ErrorKind::BrokenRule, Some(1)),
                    "{kind:?}"
                );
            }
        });
        let cold = warmed(&case, &options, 10_000, |_| ());
        assert_eq!((outcome.best(), outcome.progress), (7, cold.progress), "{kind:?}");
        assert_eq!(from_rows(&case, &options, &[row(1, 0), row(0, 3)]).best(), 7);
    }
}
