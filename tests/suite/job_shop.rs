//! Job shops, flexible or not, against enumeration.

use shoptune::{Cost, Kind, Method, Objective, Options, Solver, Stop, Work};

use crate::common::{Case, Draw, Outcome, buffer, each_order, front_of, options, solve};
use crate::promises::Trials;

const MAKESPAN: &[Objective] = &[Objective::Makespan];

pub fn trials() -> Trials {
    let draw = &mut Draw::new(4);
    let plain = Case::random(Kind::JobShop, 6, 6, draw);
    let flexible = Case::flexible(8, 4, 6, 3, draw).with_zeros(draw).with_releases(draw);
    vec![
        // Long enough to fill the memory and relink.
        (plain.clone(), with(auto(1_500_000), "memory-size", 2.0)),
        (Case::random(Kind::JobShop, 15, 10, draw), auto(200_000)),
        (late_start(flexible.clone(), draw), with(auto(1_000_000), "memory-size", 1.0)),
        (plain.clone(), with(options(Method::Ephs, MAKESPAN, 100_000), "improvisations", 20.0)),
        (flexible.clone(), options(Method::Ephs, MAKESPAN, 100_000)),
        (plain, options(Method::Hs, MAKESPAN, 50_000)),
        (flexible, options(Method::Hs, MAKESPAN, 50_000)),
    ]
}

fn auto(work: Work) -> Options {
    options(Method::Auto, MAKESPAN, work)
}

fn with(mut options: Options, setting: &str, value: f64) -> Options {
    options.set(setting, value).unwrap();
    options
}

fn late_start(mut case: Case, draw: &mut Draw) -> Case {
    (case.ready, case.now) = (draw.many(case.machines, 0, 150), draw.between(0, 40));
    case
}

/// Uneven routes with repeat visits, and by chance each further thing that the fast path takes.
fn motley(jobs: usize, machines: usize, steps: usize, draw: &mut Draw) -> Case {
    let mut case = Case::flexible(jobs, machines, steps, 1 + draw.below(2), draw);
    if draw.below(3) == 0 {
        case.times.iter_mut().for_each(|time| *time %= 3);
    }
    for change in [Case::with_zeros, Case::with_releases, late_start] {
        if draw.below(3) == 0 {
            case = change(case, draw);
        }
    }
    case
}

/// Shows `visit` the jobs' ends in every schedule without needless waiting.
fn each_schedule(case: &Case, mut visit: impl FnMut(&[i32])) {
    let span = |offsets: &[u32], at: usize| offsets[at] as usize..offsets[at + 1] as usize;
    let list: Vec<_> =
        (0..case.jobs).flat_map(|job| span(&case.first_operation, job).map(move |_| job)).collect();
    let counts: Vec<_> = (0..list.len()).map(|at| span(&case.first_mode, at).len()).collect();
    let from = |times: &[i32], at: usize| times.get(at).map_or(0, |&time| time).max(case.now);
    for mut code in 0..counts.iter().product::<usize>() {
        let mut modes = Vec::new();
        for (&first, count) in case.first_mode.iter().zip(&counts) {
            modes.push(first as usize + code % count);
            code /= count;
        }
        each_order(list.clone(), |list| {
            let mut next: [_; 3] = std::array::from_fn(|job| case.first_operation[job] as usize);
            let mut ends: [_; 3] = std::array::from_fn(|job| from(&case.release, job));
            let mut free: [_; 3] = std::array::from_fn(|machine| from(&case.ready, machine));
            for &job in list {
                let mode = modes[next[job]];
                let free = &mut free[case.mode_machine[mode] as usize];
                *free = ends[job].max(*free) + case.times[mode];
                (ends[job], next[job]) = (*free, next[job] + 1);
            }
            visit(&ends);
        });
    }
}

fn optimum(case: &Case) -> Cost {
    let mut best = i32::MAX;
    each_schedule(case, |ends| best = best.min(*ends.iter().max().unwrap()));
    best.into()
}

#[test]
fn auto_reaches_the_optimum_of_tiny_shops_and_its_bound_never_passes_it() {
    let (draw, mut proven) = (&mut Draw::new(1), 0);
    for _ in 0..150 {
        let case = motley(3, 3, 3, draw);
        let (outcome, optimum) = (solve(&case.problem(), &auto(1_000_000)), optimum(&case));
        assert_eq!(outcome.best(), optimum, "{case:?}");
        proven += usize::from(outcome.progress.stop == Some(Stop::Optimal));
    }
    assert!(proven > 75, "only {proven} of 150 were proven");
}

#[test]
fn the_published_methods_reach_the_optimum_of_tiny_shops() {
    let draw = &mut Draw::new(2);
    for _ in 0..20 {
        let case = motley(3, 3, 3, draw);
        for method in [Method::Ephs, Method::Hs] {
            let outcome = solve(&case.problem(), &options(method, MAKESPAN, 300_000));
            assert_eq!(outcome.best(), optimum(&case), "{method:?} {case:?}");
        }
    }
}

#[test]
fn other_objectives_and_their_fronts_match_enumeration() {
    use Objective::{Makespan, MaxTardiness, TardyJobs, TotalFlowtime, TotalTardiness};
    let draw = &mut Draw::new(3);
    let choices: [&[Objective]; 6] = [
        &[MaxTardiness],
        &[TotalFlowtime],
        &[TotalTardiness],
        &[TardyJobs],
        &[Makespan, TotalTardiness],
        &[Makespan, TotalFlowtime, MaxTardiness],
    ];
    for objectives in choices.repeat(4) {
        let case = motley(3, 3, 3, draw).with_due_dates(draw).with_weights(draw);
        let mut points = Vec::new();
        each_schedule(&case, |ends| {
            let late = |job: usize| (ends[job] - case.due[job]).max(0);
            let most = |of: &dyn Fn(usize) -> i32| (0..3).map(of).max().unwrap();
            let sum = |of: &dyn Fn(usize) -> i32| (0..3).map(|j| case.weight[j] * of(j)).sum();
            let value = |objective: &Objective| match objective {
                Makespan => most(&|job| ends[job]),
                MaxTardiness => most(&late),
                TotalFlowtime => sum(&|job| ends[job] - case.release.get(job).unwrap_or(&0)),
                TotalTardiness => sum(&late),
                _ => sum(&|job| late(job).min(1)),
            };
            points.push(objectives.iter().map(value).map(Cost::from).collect());
        });
        let outcome = solve(&case.problem(), &options(Method::Auto, objectives, 1_000_000));
        assert_eq!(outcome.points(), front_of(points), "{objectives:?} {case:?}");
    }
}

/// Debug builds assert that no move makes a cycle, and time each new best on the general path.
#[test]
fn zero_times_and_repeat_visits_make_no_cycle_and_no_piece_passes_its_bound() {
    let draw = &mut Draw::new(5);
    for _ in 0..150 {
        let case = motley(1 + draw.below(12), 1 + draw.below(8), 12, draw).with_zeros(draw);
        let problem = case.problem();
        let options = with(auto(600_000), "memory-size", draw.between(1, 3).into());
        let mut buffer = buffer(&problem, &options);
        let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
        while solver.progress().stop.is_none() {
            let before = solver.progress().work;
            assert!(solver.step(1).work - before <= solver.piece_work());
        }
        assert_eq!(Outcome::read(&mut solver, &problem).solutions.len(), 1);
    }
}

#[test]
fn times_that_fill_the_horizon_overflow_nothing() {
    let draw = &mut Draw::new(6);
    for _ in 0..40 {
        let mut case = Case::flexible(3, 3, 3, 2, draw);
        let longest = case.first_mode.windows(2).map(|modes| {
            case.times[modes[0] as usize..modes[1] as usize].iter().max().copied().unwrap()
        });
        let (factor, optimum) = (i32::MAX / longest.sum::<i32>(), optimum(&case));
        case.times.iter_mut().for_each(|time| *time *= factor);
        assert_eq!(solve(&case.problem(), &auto(1_000_000)).best(), optimum * Cost::from(factor));
    }
}

#[test]
fn a_machine_with_heads_and_tails_proves_what_its_load_alone_cannot() {
    // Machine 0 has 23 ticks of work. Two jobs reach it at 10, and need 10 more after it.
    let (first, machines) = ([0, 3, 6, 7], [1, 0, 3, 2, 0, 4, 0]);
    let times = [10, 10, 10, 10, 10, 10, 3];
    let outcome = solve(&shoptune::Problem::job_shop(5, &first, &machines, &times), &auto(100_000));
    assert_eq!((outcome.bounds[0], outcome.progress.stop), (40, Some(Stop::Optimal)));
}

#[test]
fn a_flexible_shop_is_proven_by_its_load_even_on_machines_of_unequal_speed() {
    // Twelve jobs take 10 on one machine or 30 on the other, so nine and three end at 90.
    let mut case = Case::new(Kind::JobShop, 12, 2, [10, 30].repeat(12));
    case.first_operation = (0..=12).collect();
    (case.first_mode, case.mode_machine) = ((0..=24).step_by(2).collect(), [0, 1].repeat(12));
    let outcome = solve(&case.problem(), &auto(1_000_000));
    assert_eq!((outcome.best(), outcome.progress.stop), (90, Some(Stop::Optimal)));
}

#[test]
fn a_shop_with_many_jobs_for_each_machine_stops_as_proven() {
    let case = Case::random(Kind::JobShop, 60, 8, &mut Draw::new(7));
    assert_eq!(solve(&case.problem(), &auto(20_000_000)).progress.stop, Some(Stop::Optimal));
}

#[test]
fn a_large_shop_has_a_good_schedule_after_little_work_for_each_operation() {
    let case = Case::random(Kind::JobShop, 500, 40, &mut Draw::new(8));
    let outcome = solve(&case.problem(), &auto(200 * 500 * 40));
    assert!(outcome.best() * 100 < outcome.bounds[0] * 110, "{:?}", outcome.points());
}

#[test]
fn a_compact_ten_by_ten_fits_in_sixteen_kibibytes() {
    let (case, mut options) = (Case::random(Kind::JobShop, 10, 10, &mut Draw::new(1)), auto(0));
    options.compact = true;
    assert!(Solver::workspace_size(&case.problem(), &options).unwrap() <= 16 << 10);
}

#[test]
fn ephs_values_its_37_members_and_then_one_harmony_a_piece() {
    let case = Case::random(Kind::JobShop, 6, 6, &mut Draw::new(1));
    let (problem, mut options) = (case.problem(), options(Method::Ephs, MAKESPAN, 0));
    // Populations that only ever copy a member can never improve on their first ones.
    for population in 1..=4 {
        for (name, value) in [("memory-rate", 1.), ("pitch-rate-min", 0.), ("pitch-rate-max", 0.)] {
            options.set(&format!("{name}-{population}"), value).unwrap();
        }
    }
    let mut buffer = buffer(&problem, &options);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    let filled = (0..13 + 14 + 3 + 7).map(|_| solver.step(1)).last().unwrap();
    let later = (0..1000).map(|_| solver.step(1)).last().unwrap();
    assert_eq!((filled.evaluations, later.evaluations), (37, 1037));
    assert_eq!(later.improvements, filled.improvements);
}

#[test]
fn ephs_refuses_other_objectives_by_name() {
    let case = Case::random(Kind::JobShop, 3, 3, &mut Draw::new(1));
    let options = options(Method::Ephs, &[Objective::TotalFlowtime], 1000);
    let error = Solver::workspace_size(&case.problem(), &options).unwrap_err();
    assert!(
        error.to_string().starts_with("total-flowtime: this method does not minimise"),
        "{error}"
    );
}
