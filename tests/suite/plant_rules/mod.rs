//! A plant's rules, and `auto` under them.

mod files;
pub mod mix;
mod oracle;
mod refusals;

use shoptune::Objective::{self, *};
use shoptune::{Kind, Link, Method, Options, Planned, Rule, Solver, Stop, Time, Work};

use self::mix::with_plant_rules;
use crate::common::{Case, Draw, Outcome, Solution, buffer, front_of, options, solve};
use crate::promises::Trials;
use crate::rules::floor::floor;
use crate::rules::try_solve;

const KINDS: [Kind; 6] =
    [Kind::JobShop, Kind::FlowShop, Kind::JobShop, Kind::NoWait, Kind::JobShop, Kind::Parallel];

/// Each operation after the first of its job follows the one before by at most `max`.
fn with_max_lags(mut case: Case, max: Time) -> Case {
    let ties = (0..case.times.len() as u32).filter(|it| !case.first_operation.contains(it));
    case.links = ties.map(|to| Link { has_max: 1, max, ..Link::new(to - 1, to) }).collect();
    case
}

/// Operations of one job each, without machines, of which some follow others.
fn project(count: usize, draw: &mut Draw) -> Case {
    let mut case =
        Case::new(Kind::JobShop, count, 0, draw.many(count, 1, 9)).with_resources(3, draw);
    (case.first_operation, case.mode_machine) =
        ((0..=count as u32).collect(), vec![shoptune::NO_MACHINE; count]);
    case.links = (3..count).map(|to| Link::new(draw.below(to) as u32, to as u32)).collect();
    case
}

/// A job shop whose jobs share one route, and never wait.
fn tied_routes(jobs: usize, machines: usize, draw: &mut Draw) -> Case {
    let mut case = Case::random(Kind::JobShop, jobs, machines, draw);
    case.mode_machine = (0..jobs).flat_map(|_| (0..machines as u32).rev()).collect();
    with_max_lags(case, 0)
}

fn crowded_floor(jobs: usize, draw: &mut Draw) -> Case {
    Case::flexible(jobs, 5, 4, 2, draw).with_setups(3, draw).with_due_dates(draw)
}

#[test]
fn a_deadline_that_does_not_bind_costs_the_search_little() {
    let (mut plain, mut with_deadline) = (0, 0);
    for seed in 0..4 {
        let mut case = crowded_floor(30, &mut Draw::new(seed));
        let value = |case: &Case| {
            try_solve(case, &options(Method::Auto, &[TotalTardiness], 6_000_000)).unwrap().solutions
                [0]
            .values[0]
        };
        plain += value(&case);
        case.deadline = vec![1_000_000; case.jobs];
        with_deadline += value(&case);
    }
    assert!(plain > 0 && 100 * with_deadline <= 105 * plain, "{with_deadline} against {plain}");
}

pub fn trials() -> Trials {
    let draw = &mut Draw::new(1);
    let auto = |objectives: &[Objective]| options(Method::Auto, objectives, 1_000_000);
    let mut workers = Case::flexible(6, 3, 4, 2, draw).with_setups(2, draw);
    (workers.resource_capacity, workers.mode_needs) =
        (vec![1, 1], draw.many(2 * workers.times.len(), 0, 1));
    let mut blocking = Case::random(Kind::FlowShop, 12, 4, draw);
    blocking.buffer = vec![0; 4];
    let mut long = Case::flexible(400, 6, 3, 2, draw).with_due_dates(draw).with_releases(draw);
    long.transport = draw.many(36, 0, 9);
    let mut trials = vec![
        (workers, auto(&[Makespan])),
        (blocking, auto(&[Makespan])),
        (with_max_lags(Case::random(Kind::JobShop, 6, 4, draw), 20), auto(&[Makespan])),
        (tied_routes(9, 3, draw), auto(&[Makespan])),
        (project(24, draw), auto(&[Makespan])),
        (Case::random(Kind::JobShop, 7, 3, draw).with_due_dates(draw), auto(&[EarlinessTardiness])),
        (long, options(Method::Auto, &[TotalTardiness], 8_000_000)),
    ];
    let mixes = (0..)
        .map(|seed| (any_plant(seed, 7), auto(&any_objectives(seed, KINDS[seed as usize % 6]))));
    let is_soon_solved = |(case, options): &(Case, Options)| {
        let mut brief = options.clone();
        brief.work_limit /= 10;
        try_solve(case, &brief)
            .is_some_and(|it| !it.solutions.is_empty() && it.progress.stop == Some(Stop::WorkLimit))
    };
    trials.extend(mixes.filter(is_soon_solved).take(6));
    let mut calm = crowded_floor(8, draw);
    let planned = |first: &u32| Planned {
        is_planned: 1,
        machine: calm.mode_machine[*first as usize],
        start: draw.between(0, 99),
    };
    calm.planned = calm.first_mode[..calm.first_mode.len() - 1].iter().map(planned).collect();
    trials.push((calm, auto(&[Changes, TotalTardiness])));
    trials
}

pub fn any_plant(seed: u64, jobs: usize) -> Case {
    let draw = &mut Draw::new(seed);
    let floor = floor(KINDS[seed as usize % 6], jobs - draw.below(3), 2 + draw.below(3), draw);
    with_plant_rules(floor, 20 * jobs as i32, draw)
}

fn any_objectives(seed: u64, kind: Kind) -> Vec<Objective> {
    let draw = &mut Draw::new(!seed);
    let all: Vec<_> = Objective::ALL
        .iter()
        .filter(|&&it| it != Changes && (it != Cost || kind == Kind::JobShop))
        .collect();
    let count = [1, 1, 2, 3][draw.below(4)];
    draw.sample(count, all.len()).into_iter().map(|at| *all[at as usize]).collect()
}

/// What a solver has before its first step, from these solutions or else from this checkpoint.
fn started_from(
    case: &Case,
    options: &Options,
    solutions: &[Solution],
    checkpoint: &[u8],
) -> Outcome {
    let problem = case.problem();
    let mut buffer = buffer(&problem, options);
    let mut solver = Solver::new(&mut buffer, &problem, options).unwrap();
    solutions.iter().for_each(|it| solver.warm_start_with_modes(&it.rows, &it.modes).unwrap());
    if !checkpoint.is_empty() {
        solver.restore(checkpoint).unwrap();
    }
    Outcome::read(&mut solver, &problem)
}

#[test]
fn under_any_mix_results_pass_the_checker_and_survive_warm_starts_checkpoints_and_time() {
    let (mut solved, mut replanned) = (0, 0);
    for seed in 0..900 {
        let case = any_plant(seed, 8);
        let mut options = options(Method::Auto, &any_objectives(seed, case.kind), 60_000);
        let problem = case.problem();
        let mut buffer = buffer(&problem, &options);
        let Ok(mut solver) = Solver::new(&mut buffer, &problem, &options) else { continue };
        let piece = solver.piece_work();
        while let Some(before) = Some(solver.progress()).filter(|it| it.stop.is_none()) {
            assert!(solver.step(1).work - before.work <= piece, "{seed}");
        }
        let outcome = Outcome::read(&mut solver, &problem);
        let Some(first) = outcome.solutions.first() else { continue };
        assert_eq!(solver.violation(), None, "{seed}");
        let mut checkpoint = vec![0; solver.checkpoint_size()];
        solver.save(&mut checkpoint).unwrap();
        options.seed += 1;
        for (solutions, checkpoint) in [(&outcome.solutions[..], &[][..]), (&[], &checkpoint)] {
            let again = started_from(&case, &options, solutions, checkpoint).points();
            assert_eq!(
                front_of([again.clone(), outcome.points()].concat()),
                again,
                "{seed} {case:?}"
            );
        }
        let later = mix::at(&case, first, Draw::new(seed).between(0, 40));
        solved += 1;
        replanned +=
            usize::from(try_solve(&later, &options).is_some_and(|it| !it.solutions.is_empty()));
    }
    assert!(solved > 700 && replanned > solved * 9 / 10, "{solved} solved, {replanned} replanned");
}

/// At most four operations, with everything early enough for the enumeration's horizon.
fn tiny_plant(seed: u64) -> Option<Case> {
    let (draw, kind) = (&mut Draw::new(seed), KINDS[seed as usize % 6]);
    let mut case = floor(kind, if kind.is_sequence() { 2 } else { 3 }, 2, draw);
    case.times.iter_mut().filter(|it| **it >= 0).for_each(|it| *it = 1 + *it % 3);
    let times = case
        .release
        .iter_mut()
        .chain(&mut case.ready)
        .chain(&mut case.setup_after)
        .chain(&mut case.setup_first);
    times.for_each(|it| *it /= 3);
    case.due.iter_mut().filter(|it| **it != shoptune::NO_DUE).for_each(|it| *it /= 2);
    for window in case.down.iter_mut().chain(&mut case.breaks) {
        (window.from, window.to) = (window.from / 2, window.to / 2);
    }
    (case.operation_count() <= 4).then(|| with_plant_rules(case, oracle::HORIZON - 6, draw))
}

#[test]
fn enumeration_finds_nothing_better_and_nothing_where_auto_finds_nothing() {
    let (mut tried, mut matched, mut impossible, mut missed) = (0, 0, 0, Vec::new());
    for (seed, case) in (0..330).filter_map(|seed| Some((seed, tiny_plant(seed)?))) {
        let objectives = any_objectives(seed, case.kind);
        let agrees = |work_limit: Work| {
            let known = try_solve(&case, &options(Method::Auto, &objectives, work_limit))
                .map_or(vec![], |it| it.points());
            let front = oracle::front_within_horizon(&case, &objectives, &known);
            (front_of([known.clone(), front.clone()].concat()) == known).then_some((known, front))
        };
        let Some((known, front)) = agrees(100_000).or_else(|| agrees(3_000_000)) else {
            missed.push((seed, objectives));
            continue;
        };
        (tried, impossible) = (tried + 1, impossible + usize::from(known.is_empty()));
        matched += usize::from(known == front);
    }
    // A front with earliness may have a point at every tick.
    assert!(missed.len() <= 2 && missed.iter().all(|it| it.1.len() > 1), "{missed:?}");
    assert!(
        tried > 240 && matched > tried * 9 / 10 && impossible > 5,
        "{tried} {matched} {impossible}"
    );
}

#[test]
fn a_job_shop_that_never_waits_on_one_route_is_the_no_wait_shop() {
    for (seed, machines) in [(1, 3), (2, 20), (3, 64)] {
        let tied = tied_routes(5, machines, &mut Draw::new(seed));
        let no_wait = Case::new(Kind::NoWait, 5, machines, tied.times.clone());
        let optimum = solve(&no_wait.problem(), &options(Method::Exact, &[Makespan], 0)).best();
        assert_eq!(
            solve(&tied.problem(), &options(Method::Auto, &[Makespan], 3_000_000)).best(),
            optimum
        );
    }
}

/// The stop, and the rule, job, index and amount of the violation.
fn verdict(case: &Case) -> (Stop, Rule, u32, u32, i64) {
    let (problem, options) = (case.problem(), options(Method::Auto, &[Makespan], 300_000));
    let mut buffer = buffer(&problem, &options);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    let (progress, it) = (solver.step(Work::MAX), solver.violation().unwrap());
    assert_eq!(progress.solutions, 0);
    (progress.stop.unwrap(), it.rule, it.job, it.index, it.amount)
}

#[test]
fn without_a_schedule_the_host_learns_the_rule_its_place_and_the_amount() {
    // Two jobs, each of 4 on the first machine and then 3 on the second.
    let plain = Case::new(Kind::FlowShop, 2, 2, vec![4, 3, 4, 3]);
    let alone = Case { deadline: vec![99, 5], ..plain.clone() };
    assert_eq!(verdict(&alone), (Stop::Infeasible, Rule::Deadline, 1, 1, 2));
    let together = Case { deadline: vec![8, 10], ..plain.clone() };
    assert_eq!(verdict(&together), (Stop::WorkLimit, Rule::Deadline, 1, 1, 1));

    let mut pinned = Case { pins: vec![Default::default(); 4], ..plain.clone() };
    (pinned.pins[1].has_start, pinned.pins[1].start) = (1, 1);
    assert_eq!(verdict(&pinned), (Stop::Infeasible, Rule::Pin, 0, 1, 3));

    let mut far = Case { transport: vec![0, 5, 0, 0], ..plain.clone() };
    far.links = vec![Link { has_max: 1, max: 2, ..Link::new(2, 3) }];
    assert_eq!(verdict(&far), (Stop::WorkLimit, Rule::MaxLag, 1, 1, 3));

    let setup_after = vec![0, shoptune::FORBIDDEN, shoptune::FORBIDDEN, 0];
    let (_, rule, _, _, amount) = verdict(&Case { setup_tables: 1, setup_after, ..plain });
    assert_eq!((rule, amount), (Rule::Changeover, 1));
}

#[test]
fn times_weights_and_costs_at_the_limits_do_not_overflow() {
    let mut solved = 0;
    for seed in 0..120 {
        let mut case = any_plant(seed, 5);
        let scale = Time::MAX / [1000, 4000][seed as usize % 2];
        let Case { times, due, release, operation_release, deadline, transport, mode_cost, .. } =
            &mut case;
        let all = [times, due, release, operation_release, deadline, transport, mode_cost]
            .into_iter()
            .flatten();
        all.filter(|it| (0..1000).contains(*it)).for_each(|it| *it *= scale);
        case.links.iter_mut().for_each(|it| (it.min, it.max) = (it.min * scale, it.max * scale));
        case.pins.iter_mut().for_each(|it| it.start *= scale);
        (case.operation_deadline, case.down, case.breaks, case.reduced) = Default::default();
        (case.weight, case.earliness_weight) = (vec![1 << 27; case.jobs], vec![1 << 26; case.jobs]);
        let options = options(Method::Auto, &any_objectives(seed, case.kind), 400_000);
        let outcome = Solver::workspace_size(&case.problem(), &options)
            .ok()
            .and_then(|_| try_solve(&case, &options));
        solved += usize::from(outcome.is_some_and(|it| !it.solutions.is_empty()));
    }
    assert!(solved > 60, "{solved}");
}
