//! `auto` for the makespan of a plain flow shop.

use shoptune::{Cost, Kind, Method, Objective::Makespan, Options, Solver, Stop};

use crate::common::{Case, Draw, each_order, options, solve};
use crate::promises::Trials;

fn auto(work_limit: u64) -> Options {
    options(Method::Auto, &[Makespan], work_limit)
}

fn scaled(mut case: Case, factor: i32) -> Case {
    case.times.iter_mut().for_each(|time| *time = *time * factor + *time % factor);
    case
}

pub fn trials() -> Trials {
    let draw = &mut Draw::new(2);
    let (mut without_beams, mut odd_batch) = (auto(100_000), auto(400_000));
    without_beams.set("beam-width", 0.0).unwrap();
    odd_batch.set("batch", 9.0).unwrap();
    vec![
        (Case::random(Kind::FlowShop, 14, 12, draw), auto(1_000_000)),
        (scaled(Case::random(Kind::FlowShop, 35, 9, draw), 3600), odd_batch),
        (Case::random(Kind::FlowShop, 70, 8, draw).with_zeros(draw), without_beams),
    ]
}

fn optimum(case: &Case) -> Cost {
    let mut least = Cost::MAX;
    each_order((0..case.jobs).collect(), |order| {
        let mut ends = vec![0; case.machines + 1];
        for (job, k) in order.iter().flat_map(|job| (0..case.machines).map(move |k| (job, k))) {
            ends[k + 1] =
                ends[k + 1].max(ends[k]) + Cost::from(case.times[job * case.machines + k]);
        }
        least = least.min(ends[case.machines]);
    });
    least
}

#[test]
fn small_instances_are_solved_and_nearly_all_proven() {
    let (draw, mut proven) = (&mut Draw::new(1), 0);
    for round in 0..120 {
        let mut case = Case::random(Kind::FlowShop, 1 + round % 7, 1 + draw.below(8), draw);
        if round % 3 == 0 {
            case = case.with_zeros(draw);
        }
        let outcome = solve(&case.problem(), &auto(3_000_000));
        assert_eq!(outcome.best(), optimum(&case), "{case:?}");
        assert_eq!(
            outcome.bounds[0] == outcome.best(),
            outcome.progress.stop == Some(Stop::Optimal)
        );
        proven += usize::from(outcome.bounds[0] == outcome.best());
    }
    assert!(proven >= 110, "{proven} of 120");
}

#[test]
fn long_times_and_a_compact_workspace_reach_the_optimum_too() {
    let draw = &mut Draw::new(3);
    for (round, factor) in
        [1, 60, 95, 130, 200, 3600, 500_000].into_iter().cycle().take(28).enumerate()
    {
        let (case, mut options) =
            (scaled(Case::random(Kind::FlowShop, 7, 5, draw), factor), auto(300_000));
        options.compact = round % 2 == 0;
        assert_eq!(solve(&case.problem(), &options).best(), optimum(&case), "{case:?}");
    }
}

#[test]
fn one_job_one_machine_and_zero_times_stop_at_once() {
    for (jobs, machines, times, span) in [
        (1, 3, vec![4, 5, 6], 15),
        (3, 1, vec![4, 5, 6], 15),
        (3, 2, vec![0; 6], 0),
        (1, 1, vec![i32::MAX], i32::MAX),
    ] {
        let outcome = solve(&Case::new(Kind::FlowShop, jobs, machines, times).problem(), &auto(0));
        assert_eq!((outcome.best(), outcome.progress.stop), (span.into(), Some(Stop::Optimal)));
        assert!(outcome.progress.work < 1000);
    }
}

/// Taillard (1993) gives this generator, and these seeds for his first instance of each size.
fn taillard(mut seed: i64, jobs: usize, machines: usize) -> Case {
    let mut times = vec![0; jobs * machines];
    for (machine, job) in (0..machines).flat_map(|machine| (0..jobs).map(move |job| (machine, job)))
    {
        seed = seed * 16_807 % 2_147_483_647;
        times[job * machines + machine] = 1 + (seed * 99 / 2_147_483_647) as i32;
    }
    Case::new(Kind::FlowShop, jobs, machines, times)
}

#[test]
fn taillards_published_optima_are_reached_and_proven() {
    for (seed, jobs, machines, published) in
        [(873_654_221, 20, 5, 1278), (1_328_042_058, 50, 5, 2724), (896_678_084, 100, 5, 5493)]
    {
        // About one seed in twenty needs more work for the proof.
        let proofs = (1..=5).filter(|&search_seed| {
            let mut options = auto(50_000_000);
            options.seed = search_seed;
            let outcome = solve(&taillard(seed, jobs, machines).problem(), &options);
            assert_eq!(outcome.best(), published);
            outcome.progress.stop == Some(Stop::Optimal)
        });
        assert!(proofs.count() >= 4);
    }
}

#[test]
fn compact_workspaces_stay_within_their_budgets() {
    let mut options = auto(0);
    options.compact = true;
    for (jobs, machines, budget) in [(20, 5, 4 << 10), (100, 20, 32 << 10)] {
        let size =
            Solver::workspace_size(&taillard(1, jobs, machines).problem(), &options).unwrap();
        assert!(size <= budget, "{size} bytes at {jobs}×{machines}");
    }
}
