//! `mhso` and `edhs`.

use shoptune::{Kind, Method, Objective, Options, Started, Stop, UNUSED, Window};

use super::{KINDS, THREE, TWO, paper};
use crate::common::{Case, Draw, Outcome, options, solve};

const METHODS: [Method; 2] = [Method::Mhso, Method::Edhs];

fn counting(method: Method, objectives: &[Objective], evaluations: u64) -> Options {
    let mut options = options(method, objectives, 0);
    options.evaluation_limit = evaluations;
    options
}

/// The points of the true front of the paper's example that `mhso` finds, summed over `runs`.
fn true_points_of_mhso(objectives: &[Objective], runs: u64) -> usize {
    let (case, mut search) = (paper(Kind::FlowShop), counting(Method::Mhso, objectives, 200_000));
    let front = solve(&case.problem(), &options(Method::Exact, objectives, 0)).points();
    let points = (1..=runs).flat_map(|seed| {
        search.seed = seed;
        solve(&case.problem(), &search).points()
    });
    points.filter(|point| front.contains(point)).count()
}

#[test]
fn mhso_finds_nearly_all_of_the_papers_front() {
    let found = true_points_of_mhso(TWO, 3);
    assert!(found >= 32, "{found} of 33");
}

#[test]
fn mhso_comes_within_a_tenth_of_the_papers_119_points_for_three_objectives() {
    let found = true_points_of_mhso(THREE, 2);
    assert!(found >= 2 * 108, "{found} of 246");
}

#[test]
fn edhs_improves_on_random_sequences_at_equal_evaluations() {
    let draw = &mut Draw::new(8);
    let case = Case::random(Kind::NoWait, 20, 5, draw).with_due_dates(draw);
    let mut random = counting(Method::Hs, THREE, 10_000);
    random.set("memory-rate", 0.0).unwrap();
    let found = solve(&case.problem(), &counting(Method::Edhs, THREE, 10_000)).points();
    for point in solve(&case.problem(), &random).points() {
        assert!(found.iter().any(|own| own.iter().zip(&point).all(|(a, b)| a < b)), "{point:?}");
    }
}

#[test]
fn an_evaluation_limit_is_met_exactly() {
    for (method, limit) in METHODS.into_iter().flat_map(|method| [(method, 1), (method, 777)]) {
        let progress =
            solve(&paper(Kind::FlowShop).problem(), &counting(method, THREE, limit)).progress;
        assert_eq!((progress.evaluations, progress.stop), (limit, Some(Stop::EvaluationLimit)));
        assert!(progress.solutions > 0);
    }
}

fn run_with(method: Method, settings: &[(&str, f64)]) -> Outcome {
    let mut options = counting(method, &[THREE, &[Objective::TotalTardiness]].concat(), 1500);
    settings.iter().for_each(|&(name, value)| options.set(name, value).unwrap());
    solve(&paper(Kind::FlowShop).problem(), &options)
}

#[test]
fn mhsos_planned_length_follows_the_evaluation_limit() {
    let run = |settings| run_with(Method::Mhso, settings);
    assert_eq!(run(&[]), run(&[("improvisations", 1500.0)]));
    assert_ne!(run(&[]), run(&[("improvisations", 200_000.0)]));
}

#[test]
fn every_setting_changes_the_search_and_works_at_both_ends_of_its_range() {
    for method in METHODS {
        let usual = run_with(method, &[]);
        for setting in method.settings() {
            let ends = [*setting.range().start(), *setting.range().end()];
            let outcomes = ends.map(|value| run_with(method, &[(setting.name(), value)]));
            assert!(outcomes.iter().any(|outcome| *outcome != usual), "{}", setting.name());
        }
    }
}

#[test]
fn every_rule_is_kept_on_both_kinds() {
    let draw = &mut Draw::new(7);
    for (kind, jobs) in KINDS.into_iter().flat_map(|kind| [(kind, 1), (kind, 2), (kind, 9)]) {
        let mut case = Case::random(kind, jobs, 4, draw).with_due_dates(draw).with_weights(draw);
        case = case.with_releases(draw).with_setups(3, draw);
        case.setup_first.fill(0);
        (case.release[0], case.times[jobs * 4 - 2]) = (0, UNUSED);
        case.down = vec![Window { machine: 1, from: 500, to: 560, every: 400 }];
        case.started = vec![Started::default(); jobs * 4];
        case.started[0] = Started { begun: 1, machine: 0, start: 0, end: 50 };
        for (method, priority) in
            METHODS.into_iter().flat_map(|method| [(method, false), (method, true)])
        {
            let mut options = counting(method, THREE, 500);
            options.priority = priority;
            let solutions = solve(&case.problem(), &options).solutions;
            assert!(!solutions.is_empty(), "{options:?}");
            assert!(solutions.iter().all(|solution| solution.sequences[0][0] == 0));
        }
    }
}
