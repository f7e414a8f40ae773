//! Lot sizing: the searches against enumeration, shortages, warm starts and odd problems.

mod optimum;
mod rules;

use std::path::Path;

use shoptune::{ErrorKind, Kind, Lot, Method, Options, SetupState, Shortage, Solver, Stop, Work};

use crate::common::lots::Plan;
use crate::common::{Case, Draw, Outcome, buffer, options, solve};
use crate::promises::Trials;

const METHODS: [Method; 3] = [Method::Auto, Method::Hs, Method::LotMhs];

fn auto(work: Work) -> Options {
    options(Method::Auto, &[], work)
}

/// With a lead, ratios, opening stock, a closed period and a mode that takes no time.
fn rich(draw: &mut Draw) -> Case {
    let mut case = Case::lots(2, 3, 3, 2, draw);
    let operations = case.first_mode.len() - 1;
    (case.ratio, case.stock) = (draw.many(operations, 1, 2), draw.many(operations, 0, 9));
    case.demand.iter_mut().for_each(|units| *units /= 3);
    (case.lead, case.capacity[3], case.times[0]) = (1, 0, 0);
    case
}

pub fn trials() -> Trials {
    let mut draw = Draw::new(6);
    let cases = [Case::lots(2, 2, 3, 2, &mut draw), rich(&mut draw)];
    let mut brief = options(Method::LotMhs, &[], 500_000);
    for setting in ["memory-size", "iterations", "new-harmonies"] {
        brief.set(setting, 2.0).unwrap();
    }
    let all = [auto(500_000), options(Method::Hs, &[], 200_000), brief];
    cases.iter().flat_map(|case| all.clone().map(|options| (case.clone(), options))).collect()
}

/// Up to three operations and four periods. Idle time may cost more than needless units do.
fn tiny(draw: &mut Draw) -> Case {
    let shape = || Case::flexible(1 + draw.below(2), 1 + draw.below(2), 3, 2, draw);
    let mut case = std::iter::repeat_with(shape).find(|case| case.first_mode.len() <= 4).unwrap();
    let (modes, operations, periods) =
        (case.times.len(), case.first_mode.len() - 1, 3 + draw.below(2));
    (case.kind, case.periods, case.lead) = (Kind::LotSizing, periods, draw.below(2) as u32);
    (case.times, case.mode_cost) = (draw.many(modes, 1, 2), draw.many(modes, 0, 9));
    (case.ratio, case.stock) = (draw.many(operations, 1, 2), draw.many(operations, -2, 2));
    case.capacity = draw.many(case.machines * periods, 0, 4);
    let dearest = [0, 2, 8][draw.below(3)];
    case.idle_cost = draw.many(case.machines * periods, 0, dearest);
    case.holding = draw.many(operations * periods, 0, 9);
    case.demand =
        (0..case.jobs * periods).map(|at| draw.between(-3, (at % periods) as i32)).collect();
    case.stock.iter_mut().chain(&mut case.demand).for_each(|units| *units = (*units).max(0));
    case
}

#[test]
fn auto_finds_the_optimum_of_tiny_problems_and_bounds_and_proofs_are_true() {
    let (mut draw, mut feasible, mut refuted) = (Draw::new(1), 0, 0);
    for _ in 0..60 {
        let case = tiny(&mut draw);
        let optimum = optimum::optimum(&case);
        for method in METHODS {
            let work = if method == Method::Auto { 1_500_000 } else { 20_000 };
            let outcome = solve(&case.problem(), &options(method, &[], work));
            let found = outcome.solutions.first().map(|solution| solution.values[0]);
            assert!(
                found == optimum
                    || (method != Method::Auto && found.is_none_or(|it| Some(it) >= optimum)),
                "{found:?}, not {optimum:?}: {case:?}"
            );
            let is_refuted = outcome.progress.stop == Some(Stop::Infeasible);
            assert!(
                optimum.is_none_or(|optimum| outcome.bounds[0] <= optimum && !is_refuted),
                "{case:?}"
            );
            refuted += usize::from(is_refuted && method == Method::Auto);
        }
        feasible += usize::from(optimum.is_some());
    }
    assert!(feasible >= 25 && refuted >= 5, "{feasible} feasible, {refuted} refuted");
}

#[test]
fn auto_reaches_the_proven_optimum_of_the_example_and_beats_the_published_methods() {
    let path = Path::new("examples/lot-sizing.json");
    let model = shoptune::internal::io::read_problem_file(path, &Default::default()).unwrap();
    let [auto, hs, mhs] = METHODS.map(|it| solve(&model.problem(), &options(it, &[], 10_000_000)));
    // With this little work, about half of the seeds end in a local optimum 11 above it.
    let costs = [1, 2, 3, 4].map(|seed| {
        let mut options = options(Method::Auto, &[], 10_000_000);
        options.seed = seed;
        solve(&model.problem(), &options).best()
    });
    assert!(costs.contains(&15_504) && costs.iter().all(|&cost| cost <= 15_515), "{costs:?}");
    assert!(auto.bounds[0] > 14_000, "{:?}", auto.bounds);
    assert!(auto.best() < hs.best() && auto.best() < mhs.best());
}

#[test]
fn lot_mhs_gains_a_tenth_from_its_local_search_at_equal_evaluations() {
    let case = Case::lots(4, 3, 5, 4, &mut Draw::new(2));
    let mut search = options(Method::LotMhs, &[], 0);
    search.evaluation_limit = 4000;
    let usual = solve(&case.problem(), &search).best();
    search.set("neighbours", 0.0).unwrap();
    let without = solve(&case.problem(), &search).best();
    assert!(10 * usual < 9 * without, "{usual} against {without}");
}

#[test]
fn every_method_improves_on_its_first_plan() {
    let case = Case::lots(5, 2, 4, 2, &mut Draw::new(2));
    for method in METHODS {
        let [early, late] =
            [150_000, 6_000_000].map(|work| solve(&case.problem(), &options(method, &[], work)));
        assert!(late.best() < early.best(), "{method:?}");
    }
}

#[test]
fn without_demand_the_empty_plan_is_proven_optimal() {
    let mut case = Case::lots(2, 2, 2, 1, &mut Draw::new(3));
    case.demand.fill(0);
    case.idle_cost.fill(2);
    for method in METHODS {
        let outcome = solve(&case.problem(), &options(method, &[], 100_000));
        assert_eq!(outcome.progress.stop, Some(Stop::Optimal));
        assert_eq!(outcome.best(), 2 * 60 * case.capacity.len() as i64);
        assert!(outcome.solutions[0].plan.lots.is_empty());
    }
}

fn end_without_plan(case: &Case, method: Method) -> (Option<Stop>, Option<Shortage>) {
    let (problem, options) = (case.problem(), options(method, &[], 300_000));
    let mut buffer = buffer(&problem, &options);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    let progress = solver.step(Work::MAX);
    assert_eq!(solver.lot_count(0).unwrap_err().kind(), ErrorKind::InvalidArgument);
    (progress.stop, solver.shortage())
}

/// Jobs of one operation, whose units take one tick on the one machine.
fn single_machine(capacity: &[i32], demand: &[i32]) -> Case {
    let jobs = demand.len() / capacity.len();
    Case {
        periods: capacity.len(),
        first_operation: (0..=jobs as u32).collect(),
        mode_machine: vec![0; jobs],
        capacity: capacity.to_vec(),
        demand: demand.to_vec(),
        ..Case::new(Kind::LotSizing, jobs, 1, vec![1; jobs])
    }
}

#[test]
fn counting_proves_that_time_states_or_periods_are_too_few() {
    let too_soon = Case { lead: 1, demand: vec![1, 0, 0], ..rules::small() };
    let cases = [
        (single_machine(&[5, 5], &[0, 13]), [0, 1, 3]),
        (single_machine(&[5, 5], &[0, 7, 0, 7]), [1, 1, 4]),
        (single_machine(&[9, 9], &[0, 1, 0, 1, 0, 1]), [2, 1, 1]),
        (too_soon, [0, 0, 1]),
    ];
    for (case, [job, period, quantity]) in cases {
        let shortage = Shortage { job, period, quantity: quantity.into() };
        for method in METHODS {
            assert_eq!(end_without_plan(&case, method), (Some(Stop::Infeasible), Some(shortage)));
        }
    }
}

#[test]
fn a_shortage_that_counting_misses_is_named_but_not_called_proven() {
    // Only the last period has capacity, and it can serve two of the three jobs.
    let case = single_machine(&[0, 0, 30], &[0, 0, 4, 0, 0, 4, 0, 0, 4]);
    for method in METHODS {
        let (stop, shortage) = end_without_plan(&case, method);
        assert_eq!(stop, Some(Stop::WorkLimit));
        assert_eq!(shortage.map(|it| (it.period, it.quantity)), Some((2, 4)));
    }
}

/// Returns whether the plan was taken, and the outcome.
fn start_from(case: &Case, plan: &Plan, work: Work) -> (bool, Outcome) {
    let (problem, options) = (case.problem(), auto(work));
    let mut buffer = buffer(&problem, &options);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    let is_taken = solver.warm_start_plan(&plan.lots, &plan.states).unwrap();
    assert_eq!(solver.progress().solutions, usize::from(is_taken));
    solver.step(Work::MAX);
    (is_taken, Outcome::read(&mut solver, &problem))
}

#[test]
fn a_warm_start_is_never_worse_and_survives_a_change_of_demand() {
    let mut case = Case::lots(4, 2, 4, 2, &mut Draw::new(4));
    let first = solve(&case.problem(), &auto(10_000_000));
    let plan = &first.solutions[0].plan;
    assert_eq!(&start_from(&case, plan, 1).1.solutions[0].plan, plan);
    assert!(start_from(&case, plan, 300_000).1.best() <= first.best());
    for change in [2, -4] {
        *case.demand.last_mut().unwrap() += change;
        let (is_taken, warm) = start_from(&case, plan, 1);
        assert!(is_taken && warm.best() < solve(&case.problem(), &auto(30_000)).best());
        let stock = &start_from(&case, plan, 5_000_000).1.solutions[0].plan.stock;
        assert!(
            stock.chunks(case.periods).all(|levels| levels.last() == Some(&0)),
            "needless units are left"
        );
    }
}

#[test]
fn a_warm_start_takes_any_rows() {
    let mut draw = Draw::new(5);
    for _ in 0..40 {
        let case = rich(&mut draw);
        let mut number =
            |end: usize| if draw.below(20) == 0 { u32::MAX } else { draw.below(end) as u32 };
        let states =
            case.capacity.iter().map(|_| SetupState { job: number(2), index: number(3) }).collect();
        let lots = [i64::MAX, i64::MIN, 0, 1, 5, 70].repeat(9).into_iter().map(|quantity| Lot {
            job: number(2),
            index: number(3),
            machine: number(3),
            period: number(case.periods),
            quantity,
        });
        let plan = Plan { lots: lots.collect(), states, ..Plan::default() };
        assert_eq!(start_from(&case, &plan, 100_000).1.solutions.len(), 1);
    }
}

#[test]
fn extreme_numbers_are_refused_or_solved() {
    let (mut draw, mut solved) = (Draw::new(7), 0);
    for _ in 0..400 {
        let mut case = tiny(&mut draw);
        let Case { times, mode_cost, ratio, stock, capacity, idle_cost, holding, demand, .. } =
            &mut case;
        for table in [times, mode_cost, ratio, stock, capacity, idle_cost, holding, demand] {
            let factor = [0, 1, 1, 1, 1 << 10, 1 << 20, 1 << 28, i32::MAX][draw.below(8)];
            let is_even = draw.below(2) == 0;
            for entry in table.iter_mut().filter(|_| is_even || draw.below(2) == 0) {
                *entry = entry.saturating_mul(factor);
            }
        }
        for method in METHODS.into_iter().filter(|_| case.problem().validate().is_ok()) {
            let work = if method == Method::Auto { 200_000 } else { 20_000 };
            solved += solve(&case.problem(), &options(method, &[], work)).solutions.len();
        }
    }
    assert!(solved > 200, "{solved}");
}

#[test]
fn reading_needs_room_and_a_lot_sizing_problem() {
    let flow = Case::random(Kind::FlowShop, 3, 2, &mut Draw::new(8));
    for (case, kind) in [(rules::small(), ErrorKind::ShortBuffer), (flow, ErrorKind::Unsupported)] {
        let (problem, options) = (case.problem(), options(Method::Hs, &[], 10_000));
        let mut buffer = buffer(&problem, &options);
        let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
        solver.step(Work::MAX);
        assert_eq!(solver.lots(0, &mut []).unwrap_err().kind(), kind);
        assert_eq!(solver.setup_states(0, &mut []).unwrap_err().kind(), kind);
        assert_eq!(solver.stock(0, &mut []).unwrap_err().kind(), kind);
        assert!(solver.warm_start_plan(&[], &[]).is_err() && solver.shortage().is_none());
    }
}

#[test]
fn four_jobs_of_five_operations_on_three_machines_fit_in_32_kib() {
    let case = Case {
        periods: 75,
        first_operation: vec![0, 5, 10, 15, 20],
        first_mode: (0..=20).map(|operation| 2 * operation).collect(),
        mode_machine: (0..40).map(|mode| mode % 3).collect(),
        capacity: vec![60; 3 * 75],
        demand: vec![1; 4 * 75],
        ..Case::new(Kind::LotSizing, 4, 3, vec![1; 40])
    };
    let mut options = Options::default();
    options.compact = true;
    assert!(Solver::workspace_size(&case.problem(), &options).unwrap() <= 32 << 10);
}

#[test]
fn auto_finds_a_plan_where_every_setup_state_is_needed() {
    let mut case = Case::new(Kind::LotSizing, 2, 1, vec![1, 1, 3, 3, 3]);
    (case.first_operation, case.mode_machine) = (vec![0, 3, 5], vec![0; 5]);
    (case.periods, case.capacity) = (5, vec![37; 5]);
    case.demand = vec![0, 0, 0, 2, 4, 0, 0, 4, 0, 2];
    (case.ratio, case.stock) = (vec![2, 2, 1, 2, 2], vec![3, 8, 0, 3, 0]);
    for seed in 1..=4 {
        let mut options = auto(3_000_000);
        options.seed = seed;
        assert_eq!(solve(&case.problem(), &options).solutions.len(), 1);
    }
}
