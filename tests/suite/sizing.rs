//! A workspace for any problem of at most some counts, and the best search within a limit.

use shoptune::Objective::*;
use shoptune::{
    Capacity, ErrorKind, Kind, Objective, Options, PlanEntry, Planned, Replanning, Solver, Started,
    Window,
};

use crate::common::{self, Case, Draw};
use crate::plant_rules::mix::{modes, with_plant_rules};
use crate::rules::floor::route;

/// From 1 to `most`, with as many small numbers as large ones.
fn count(most: usize, draw: &mut Draw) -> usize {
    let bits = draw.between(0, most.ilog2() as i32 + 1);
    1 + draw.below(most.min(1 << bits))
}

/// A problem of any shape, with any rules, and the smallest capacity that covers it.
fn any_problem(seed: u64) -> (Case, Options, Capacity) {
    let draw = &mut Draw::new(seed);
    // Now and then one count dwarfs the others, so that its own rate shows.
    let mut limits = [300, 60, 60, 20, 100];
    if let Some(&large) = [8000, 3000, 8000, 3000, 3000].get(seed as usize / 5 % 12) {
        limits = [3; 5];
        limits[seed as usize / 5 % 12] = large;
        limits[1] = limits[1].max(limits[3]);
    } else if seed / 5 % 12 == 5 {
        limits = [24, 500, 200, 8, 30];
    }
    let [jobs, machines, steps, choices, periods] = limits.map(|most| count(most, draw));
    let kind = Kind::ALL[seed as usize % 5];
    let mut options = Options::default();
    let mut case = match kind {
        Kind::JobShop => Case::flexible(jobs, machines, steps, choices, draw),
        Kind::LotSizing => {
            let (capacity, demand) = (vec![9; machines * periods], vec![1; jobs * periods]);
            Case {
                kind,
                periods,
                capacity,
                demand,
                ..Case::flexible(jobs, machines, steps, choices, draw)
            }
        }
        _ => Case::random(kind, jobs, machines, draw),
    };
    let mut most = Capacity::new(kind, case.jobs as u32, machines as u32);
    if kind != Kind::LotSizing {
        case = with_any_rules(case, draw);
        let mut objectives = vec![Makespan, MaxTardiness, TotalFlowtime, TotalTardiness];
        most.plant = draw.below(3) == 0;
        if most.plant {
            let span = case.span();
            case = with_plant_rules(case, span, draw);
            case.planned = vec![Planned::default(); case.operation_count()];
            objectives.extend([EarlinessTardiness, Changes]);
        }
        let wanted = [1, 1, 2, 4][draw.below(4)];
        let chosen = draw.sample(wanted, objectives.len());
        let chosen: Vec<Objective> = chosen.iter().map(|&at| objectives[at as usize]).collect();
        let chosen = if draw.below(3) == 0 { vec![Makespan] } else { chosen };
        options.set_objectives(&chosen).unwrap();
        most.beyond_makespan = chosen != [Makespan];
        (options.priority, options.front_capacity) =
            (draw.below(3) == 0, 3 + count(100, draw) as u32);
        most.points =
            if chosen.len() > 1 && !options.priority { options.front_capacity } else { 0 };
        most.replanning = draw.below(3) == 0;
    }
    options.compact = true;
    let lengths = [
        case.operation_count(),
        case.times.len(),
        case.down.len() + case.breaks.len(),
        case.links.len(),
    ];
    [most.operations, most.modes, most.windows, most.links] = lengths.map(|it| it as u32);
    let lengths = [
        case.setup_tables,
        case.families,
        case.periods,
        case.resource_capacity.len(),
        case.reduced.len(),
    ];
    [most.setup_tables, most.families, most.periods, most.resources, most.reductions] =
        lengths.map(|it| it as u32);
    most.resource_units = case.resource_capacity.iter().max().map_or(0, |&units| units as u32);
    most.route = case.first_operation.windows(2).map(|it| it[1] - it[0]).max().unwrap_or(0);
    most.pauses = case.resource_pauses.contains(&1);
    (case, options, most)
}

fn with_any_rules(case: Case, draw: &mut Draw) -> Case {
    let (mut case, odds) = (case.with_due_dates(draw), 1 + draw.below(4));
    let (kind, machines) = (case.kind, case.machines);
    if draw.below(odds) == 0 {
        case = case.with_releases(draw);
    }
    if draw.below(odds) == 0 {
        case = case.with_zeros(draw);
    }
    if draw.below(odds) == 0 && case.jobs * case.jobs * machines < 20_000 {
        case = case.with_setups(draw.below(2) * count(30, draw), draw);
    }
    if draw.below(odds) == 0
        && !kind.is_sequence()
        && (kind == Kind::Parallel || draw.below(3) == 0)
    {
        case = case.with_resources(count(40, draw), draw);
        case.resource_capacity
            .iter_mut()
            .for_each(|units| *units += [0, 3, 27, 1000][draw.below(4)]);
    }
    for _ in 0..usize::from(draw.below(odds) == 0) * count(5000, draw) {
        let (from, every) = (draw.between(0, 900), [0, 0, 1000][draw.below(3)]);
        let window = Window { machine: draw.below(machines) as u32, from, to: from + 1, every };
        if kind == Kind::NoWait || draw.below(2) == 0 { &mut case.down } else { &mut case.breaks }
            .push(window);
    }
    if draw.below(odds) == 0 {
        case.started = vec![Started::default(); case.operation_count()];
        for job in 0..draw.below(case.jobs) {
            let first = route(&case, job)[0];
            let (machine, start) = (modes(&case, first)[0].0, 100 * job as i32);
            case.started[first] = Started { begun: 1, machine, start, end: start + 1 };
        }
    }
    case
}

/// The shortest buffer that is not refused as short; `None` if the problem is refused before that is known.
fn needed(case: &Case, options: &Options, is_replanned: bool) -> Option<usize> {
    let plain = Solver::workspace_size(&case.problem(), options).ok()?;
    if !is_replanned {
        return Some(plain);
    }
    let entry = |job: usize, index: usize| PlanEntry {
        job: job as u32,
        index: index as u32,
        ..PlanEntry::default()
    };
    let entries = (0..case.jobs)
        .flat_map(|job| (0..route(case, job).len()).map(move |index| entry(job, index)));
    let kept = (0..case.machines as u32).map(|machine| PlanEntry {
        machine,
        state: PlanEntry::KEPT_SETUP,
        ..entry(0, 0)
    });
    let plan: Vec<_> = entries.chain(kept).collect();
    let ids: Vec<u32> = (0..case.jobs.max(case.machines) as u32).collect();
    let mut replanning = Replanning::default();
    (replanning.plan, replanning.job_ids, replanning.machine_ids) =
        (&plan, &ids[..case.jobs], &ids[..case.machines]);
    let mut bytes = 0;
    loop {
        match Solver::replan(&mut vec![0; bytes], &case.problem(), options, &replanning) {
            Err(short) if short.kind() == ErrorKind::ShortBuffer => bytes = short.limit() as usize,
            _ => return Some(bytes.max(plain)),
        }
    }
}

#[test]
fn a_capacity_covers_every_problem_within_it_and_is_near_the_largest() {
    let mut fullest = [0; 5];
    for seed in 0..2000 {
        let (case, options, most) = any_problem(seed);
        let Some(bytes) = needed(&case, &options, most.replanning) else { continue };
        assert!(bytes <= most.workspace_size(), "seed {seed} needs {bytes} for {most:?}");
        fullest[case.kind as usize] =
            (100 * bytes / most.workspace_size()).max(fullest[case.kind as usize]);
    }
    assert!(fullest.iter().all(|&percent| percent >= 80), "{fullest:?}");
}

#[test]
fn a_larger_count_never_gives_a_smaller_workspace_and_none_wraps_round() {
    for seed in 0..300 {
        let (.., most) = any_problem(seed);
        macro_rules! raise {
            ($($count:ident),*) => {$(
                for count in [most.$count + 1, 2 * most.$count, u32::MAX] {
                    let mut more = most;
                    more.$count = count;
                    assert!(more.workspace_size() >= most.workspace_size(), "{more:?}");
                }
            )*};
        }
        raise!(
            jobs,
            machines,
            operations,
            route,
            modes,
            setup_tables,
            windows,
            resources,
            links,
            reductions,
            periods,
            points
        );
    }
    assert_eq!(Capacity::new(Kind::FlowShop, u32::MAX, u32::MAX).workspace_size(), usize::MAX);
}

#[test]
fn any_options_fit_a_limit_of_their_capacity_and_a_lower_limit_is_kept_or_refused() {
    let mut refusals = 0;
    for seed in 0..600 {
        let (case, mut options, most) = any_problem(seed);
        options.compact = false;
        if needed(&case, &options, false).is_none() {
            continue;
        }
        options.workspace_limit = most.workspace_size();
        assert!(
            needed(&case, &options, most.replanning).unwrap() <= options.workspace_limit,
            "seed {seed}"
        );
        options.workspace_limit /= 2;
        match Solver::workspace_size(&case.problem(), &options) {
            Ok(bytes) => assert!(bytes <= options.workspace_limit, "seed {seed}"),
            Err(refusal) => {
                (refusals, options.workspace_limit) = (refusals + 1, refusal.limit() as usize);
                assert_eq!(refusal.field(), "workspace_limit");
                assert!(
                    Solver::workspace_size(&case.problem(), &options).unwrap()
                        <= options.workspace_limit
                );
            }
        }
    }
    assert!(refusals > 50);
}

#[test]
fn a_flow_shop_uses_most_of_its_limit_and_an_ample_one_changes_nothing() {
    let case = Case::random(Kind::FlowShop, 60, 10, &mut Draw::new(1));
    let (problem, free) = (case.problem(), common::options(shoptune::Method::Auto, &[], 2_000_000));
    let limited = |bytes| {
        let mut options = free.clone();
        options.workspace_limit = bytes;
        options
    };
    assert_eq!(common::solve(&problem, &limited(1 << 30)), common::solve(&problem, &free));
    for limit in [50_000, 200_000, 2_000_000] {
        let bytes = Solver::workspace_size(&problem, &limited(limit)).unwrap();
        assert!((limit / 2..=limit).contains(&bytes), "{bytes} of {limit}");
        assert!(common::solve(&problem, &limited(limit)).best() > 0);
    }
}
