//! The blocking call and its islands.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use shoptune::host::{MAX_THREADS, Run};
use shoptune::{ErrorKind, Kind, Method, Objective, Options, Restored, Solver, Stop};

use crate::checkpoint::saved;
use crate::common::{Case, Draw, Outcome, buffer, options, solve};
use crate::promises::trials;

fn on<'r>(threads: usize) -> Run<'r> {
    let mut run = Run::default();
    run.threads = threads;
    run
}

fn outcome_of(case: &Case, options: &Options, run: Run) -> Outcome {
    let problem = case.problem();
    let mut buffer = buffer(&problem, options);
    let mut solver = Solver::new(&mut buffer, &problem, options).unwrap();
    let progress = solver.run(run).unwrap();
    Outcome { progress, ..Outcome::read(&mut solver, &problem) }
}

/// A search that never ends by itself.
fn endless(work_limit: u64) -> (Case, Options) {
    let case = Case::random(Kind::FlowShop, 30, 10, &mut Draw::new(1));
    (case, options(Method::Hs, &[Objective::Makespan, Objective::TotalFlowtime], work_limit))
}

#[test]
fn one_thread_gives_exactly_the_step_wise_result() {
    for (case, options) in trials().into_iter().step_by(5) {
        assert_eq!(outcome_of(&case, &options, on(1)), solve(&case.problem(), &options));
    }
}

#[test]
fn every_path_of_the_search_takes_in_other_islands_solutions_and_repeats() {
    for (case, mut options) in trials().into_iter().step_by(2) {
        options.work_limit = options.work_limit.max(700_000);
        let first = outcome_of(&case, &options, on(2));
        assert_eq!(outcome_of(&case, &options, on(2)), first, "{options:?}");
    }
}

#[test]
fn a_slow_island_changes_nothing_under_a_work_limit() {
    let (case, options) = endless(6_000_000);
    let mut dawdle = |_: &mut Solver| std::thread::sleep(Duration::from_millis(3));
    let mut slow = on(3);
    slow.on_progress = Some(&mut dawdle);
    assert_eq!(outcome_of(&case, &options, slow), outcome_of(&case, &options, on(3)));
}

#[test]
fn islands_share_a_limit_and_their_counts_are_summed() {
    let (case, mut options) = endless(3_000_000);
    let (one, three) = (outcome_of(&case, &options, on(1)), outcome_of(&case, &options, on(3)));
    assert_eq!(three.progress.stop, Some(Stop::WorkLimit));
    assert!((3_000_000..3_030_000).contains(&three.progress.work));
    assert!(three.progress.evaluations.abs_diff(one.progress.evaluations) < 100);
    assert_ne!(three.points(), one.points());
    for limit in [1, 2, 100] {
        (options.work_limit, options.evaluation_limit) = (0, limit);
        let progress = outcome_of(&case, &options, on(3)).progress;
        assert_eq!((progress.evaluations, progress.stop), (limit, Some(Stop::EvaluationLimit)));
    }
}

#[test]
fn the_result_holds_what_the_other_islands_found() {
    // Each of 16 islands makes one random schedule, and the first makes the same as it would alone.
    let (case, mut options) = endless(0);
    options.evaluation_limit = 1;
    let alone = outcome_of(&case, &options, on(1));
    options.evaluation_limit = 16;
    assert!(outcome_of(&case, &options, on(16)).best() < alone.best());
}

#[test]
fn a_proof_on_one_island_ends_them_all() {
    let case = Case::random(Kind::FlowShop, 6, 1, &mut Draw::new(1));
    for work_limit in [0, u64::MAX] {
        let outcome = outcome_of(&case, &options(Method::Hs, &[], work_limit), on(4));
        assert_eq!(outcome.progress.stop, Some(Stop::Optimal));
    }
}

#[test]
fn no_time_at_all_still_gives_a_schedule_and_the_solver_can_go_on() {
    let (case, options) = endless(0);
    let problem = case.problem();
    let mut buffer = buffer(&problem, &options);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    let mut run = on(2);
    run.time_limit = Some(Duration::ZERO);
    let progress = solver.run(run).unwrap();
    assert_eq!((progress.stop, progress.solutions), (Some(Stop::TimeLimit), 1));
    assert!(solver.step(1).work > progress.work);
}

#[test]
fn the_callback_can_save_a_checkpoint_and_cancel() {
    let (case, options) = endless(0);
    let (cancel, mut seen) = (AtomicBool::new(false), Vec::new());
    let mut watch = |solver: &mut Solver| {
        seen.push((solver.progress().work, saved(solver)));
        cancel.store(seen.len() >= 3, Relaxed);
    };
    let mut run = on(2);
    run.cancel = Some(&cancel);
    run.on_progress = Some(&mut watch);
    let progress = outcome_of(&case, &options, run).progress;
    assert_eq!(progress.stop, Some(Stop::Cancelled));
    assert!(seen.is_sorted_by_key(|(work, _)| *work) && seen[2].0 <= progress.work);

    let problem = case.problem();
    let mut buffer = buffer(&problem, &options);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    assert_eq!(solver.restore(&seen[2].1), Ok(Restored::Exactly));
    assert_eq!(solver.progress().work, seen[2].0);
}

#[test]
#[should_panic = "the host's own"]
fn a_panic_in_the_callback_ends_the_other_threads() {
    let (case, options) = endless(0);
    let mut fail = |_: &mut Solver| panic!("the host's own");
    let mut run = on(2);
    run.on_progress = Some(&mut fail);
    outcome_of(&case, &options, run);
}

#[test]
fn too_many_threads_are_refused() {
    let (case, options) = endless(1);
    let problem = case.problem();
    let mut buffer = buffer(&problem, &options);
    let error = Solver::new(&mut buffer, &problem, &options).unwrap().run(on(MAX_THREADS + 1));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn each_island_of_mhso_reaches_its_harmony_recovery() {
    let (case, mut options) = endless(0);
    (options.method, options.evaluation_limit) = (Method::Mhso, 8000);
    let usual = outcome_of(&case, &options, on(2));
    options.set("recovery-crossover-rate", 0.0).unwrap();
    assert_ne!(outcome_of(&case, &options, on(2)).points(), usual.points());
}

#[test]
fn ephs_cools_down_within_its_limit_on_any_number_of_threads() {
    let case = Case::flexible(12, 10, 10, 1, &mut Draw::new(1));
    for (threads, work, evaluations) in [(1, 30_000_000, 0), (1, 0, 20_000), (2, 0, 40_000)] {
        let mut options = options(Method::Ephs, &[], work);
        options.evaluation_limit = evaluations;
        let fitted = outcome_of(&case, &options, on(threads)).best();
        options.set("improvisations", 500_000.0).unwrap();
        let hot = outcome_of(&case, &options, on(threads)).best();
        assert!(100 * fitted < 97 * hot, "{fitted} against {hot}");
    }
}
