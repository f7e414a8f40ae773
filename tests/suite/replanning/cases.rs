//! Cases whose right answer can be worked out by hand, and random ones against the checker.

use shoptune::Objective::*;
use shoptune::{
    Change, Kind, Link, Method, Pin, PlanEntry, Planned, Report, Rule, Solver, UNSPECIFIED,
    WarmStart, Window, verify,
};

use super::{any_shop, at, orders, replan};
use crate::common::{Case, Draw, Outcome, buffer, each_order, options, solve};
use crate::rules::{any_floor, try_solve};

fn first_plan(case: &Case) -> Vec<PlanEntry> {
    replan(case, &[Makespan], &at(0, &[], &[])).unwrap().unwrap().entries
}

fn spans(entries: &[PlanEntry]) -> Vec<[i32; 2]> {
    entries
        .iter()
        .filter(|it| it.state != PlanEntry::KEPT_SETUP)
        .map(|it| [it.start, it.end])
        .collect()
}

/// One job: 10 on the first machine, and then 5 on the second.
fn one_route() -> Case {
    let mut case = Case::new(Kind::JobShop, 1, 2, vec![10, 5]);
    (case.first_operation, case.mode_machine) = (vec![0, 2], vec![0, 1]);
    case
}

#[test]
fn a_long_changeover_is_done_once_however_often_the_shop_is_replanned() {
    for kind in [Kind::FlowShop, Kind::NoWait, Kind::JobShop, Kind::Parallel] {
        let mut case = Case::random(kind, 1, 1, &mut Draw::new(1));
        (case.times, case.setup_tables, case.setup_first, case.setup_after) =
            (vec![20], 1, vec![30], vec![7]);
        let mut plan = first_plan(&case);
        for now in [10, 20, 30, 40] {
            plan = replan(&case, &[Makespan], &at(now, &plan, &[])).unwrap().unwrap().entries;
            assert_eq!(spans(&plan), [[30, 50]], "{kind:?} at {now}");
        }
    }
}

#[test]
fn a_machine_remembers_the_family_of_an_order_that_has_left() {
    let mut case = Case::new(Kind::Parallel, 2, 1, vec![10, 10]);
    (case.families, case.family, case.release) = (2, vec![0, 1], vec![0, 50]);
    (case.setup_tables, case.setup_first, case.setup_after) = (1, vec![0, 99], vec![0, 4, 4, 0]);
    let (mut plan, rest) = (first_plan(&case), orders::only(&case, &[1]));
    for now in [20, 30] {
        let mut replanning = at(now, &plan, &[]);
        replanning.job_ids = &[1];
        plan = replan(&rest, &[Makespan], &replanning).unwrap().unwrap().entries;
        assert_eq!(spans(&plan), [[54, 64]]);
    }
}

#[test]
fn what_really_happened_overrules_the_plan_and_is_remembered() {
    let (mut case, plan) = (one_route(), first_plan(&one_route()));
    let after = |case: &Case, now, plan: &[PlanEntry], reports: &[Report]| {
        replan(case, &[Makespan], &at(now, plan, reports)).unwrap().unwrap().entries
    };
    let overrun = after(&case, 12, &plan, &[Report::ends(0, 0, 14)]);
    assert_eq!((spans(&overrun), overrun[1].shift), (vec![[0, 14], [14, 19]], 4));
    assert_eq!(spans(&after(&case, 13, &overrun, &[])), [[0, 14], [14, 19]]);
    assert_eq!(spans(&after(&case, 6, &plan, &[Report::started(0, 0, 0, 3)])), [[3, 13], [13, 18]]);
    assert_eq!(spans(&after(&case, 9, &plan, &[Report::started(0, 1, 1, 8)])), [[0, 8], [8, 13]]);
    assert_eq!(spans(&after(&case, 12, &plan, &[Report::not_started(0, 0)])), [[12, 22], [22, 27]]);

    // Four of its ten ticks are done when the machine breaks down.
    case.down = vec![Window { machine: 0, from: 4, to: 24, every: 0 }];
    let mut plan = plan;
    for now in [5, 15, 25] {
        plan = after(&case, now, &plan, &[]);
        assert_eq!(spans(&plan), [[0, 30], [30, 35]]);
    }
    let early = after(&case, 27, &plan, &[Report::ends(0, 0, 26)]);
    assert_eq!(spans(&after(&case, 28, &early, &[])), [[0, 26], [27, 32]]);
}

#[test]
fn what_is_frozen_stays_with_its_setup_and_nothing_else_begins_sooner() {
    let mut case = Case::new(Kind::Parallel, 2, 1, vec![10, 1]);
    (case.setup_tables, case.setup_first, case.setup_after, case.ready) =
        (1, vec![2, 2], vec![0; 4], vec![5]);
    let plan = first_plan(&orders::only(&case, &[0]));
    for (frozen, expected) in [(0, [[7, 8], [8, 18]]), (7, [[7, 17], [17, 18]])] {
        let mut replanning = at(1, &plan, &[]);
        replanning.frozen = frozen;
        let entries = replan(&case, &[TotalFlowtime], &replanning).unwrap().unwrap().entries;
        assert_eq!((spans(&entries), entries[0].setup_start), (expected.to_vec(), 5));
        assert_eq!(entries.iter().find(|it| it.job == 1).unwrap().change, Change::New as u32);
    }
}

#[test]
fn rules_that_the_facts_have_made_impossible_are_dropped_and_told() {
    let mut case = one_route();
    (case.links, case.deadline) = (vec![Link { has_max: 1, max: 1, ..Link::new(0, 1) }], vec![16]);
    case.pins = vec![Pin::default(), Pin { has_start: 1, start: 10, ..Pin::default() }];
    let plan = first_plan(&case);
    case.down = vec![Window { machine: 1, from: 9, to: 20, every: 0 }];
    let next = replan(&case, &[Makespan], &at(9, &plan, &[])).unwrap().unwrap();
    let dropped: Vec<_> = next.dropped.iter().map(|it| (it.rule, it.index, it.amount)).collect();
    assert_eq!(dropped, [(Rule::Deadline, 1, 9), (Rule::Pin, 1, 10), (Rule::MaxLag, 1, 9)]);
    assert_eq!(spans(&next.entries), [[0, 10], [20, 25]]);
}

#[test]
fn reports_that_contradict_one_another_are_both_named() {
    let (case, plan) = (one_route(), first_plan(&one_route()));
    let refusal = |reports: &[Report]| {
        replan(&case, &[Makespan], &at(12, &plan, reports)).unwrap_err().to_string()
    };
    let (ends, on_first) = (Report::ends(0, 0, 11), Report::started(0, 0, 0, 1));
    for contrary in
        [Report::ends(0, 0, 12), Report::not_started(0, 0), Report::started(0, 0, 0, 12)]
    {
        assert_eq!(
            refusal(&[ends, contrary]),
            "reports: reports 0 and 1 contradict one another on job 0, operation 0"
        );
    }
    assert_eq!(
        refusal(&[on_first, ends, Report::started(0, 1, 1, 9)]),
        "started: job 0, operation 1 began at 9, but operation 0 runs until 11"
    );
    assert!(
        refusal(&[ends, Report::ends(7, 0, 3)])
            .contains("report 1 is of a job or an operation that the problem lacks")
    );
    assert!(refusal(&[Report::started(0, 1, 1, 13)]).contains("after now"));
    assert!(refusal(&[Report::started(0, 1, 5, 11)]).contains("a machine that the problem lacks"));
    let mut twice = at(0, &[], &[]);
    twice.machine_ids = &[4, 4];
    assert_eq!(
        replan(&case, &[], &twice).unwrap_err().to_string(),
        "machine_ids: entries 0 and 1 are the same id"
    );
}

#[test]
fn every_method_and_every_bound_holds_with_a_machine_that_is_set_up_already() {
    let mut solved = 0;
    for seed in 0..400 {
        let (mut case, draw) = (any_floor(seed, 6, 3), &mut Draw::new(seed));
        if seed % 8 < 4 {
            // The kinds' own searches take no skipped machines.
            case.times.iter_mut().filter(|_| case.started.is_empty()).for_each(|it| *it = it.abs());
        }
        let families = if case.families == 0 { case.jobs } else { case.families };
        case.set_up_for = (0..case.machines)
            .map(|_| [draw.below(families) as u32, UNSPECIFIED][draw.below(3) / 2])
            .collect();
        for (&method, objective) in
            Method::ALL.iter().flat_map(|it| [(it, Makespan), (it, TotalSetup)])
        {
            let options = options(method, &[objective], 20_000);
            let outcome = Solver::workspace_size(&case.problem(), &options)
                .ok()
                .and_then(|_| try_solve(&case, &options));
            solved += usize::from(outcome.is_some_and(|it| !it.solutions.is_empty()));
        }
    }
    assert!(solved > 1500, "{solved}");
}

#[test]
fn changes_are_the_fewest_operations_that_must_be_picked_up() {
    let mut case = Case::new(Kind::Parallel, 5, 1, vec![1; 5]);
    case.planned =
        [0, 1, 1, 2, 3].map(|start| Planned { is_planned: 1, machine: 0, start }).to_vec();
    each_order((0..5).collect(), |order| {
        let is_in_order = |kept: &u32| {
            order
                .iter()
                .filter(|&&job| *kept >> job & 1 == 1)
                .is_sorted_by_key(|&job| case.planned[job].start)
        };
        let fewest = (0..32).filter(is_in_order).map(|kept| 5 - kept.count_ones()).min().unwrap();
        let row = |(start, &job): (i32, &usize)| shoptune::Operation {
            job: job as u32,
            setup_start: start,
            setup_end: start,
            start,
            end: start + 1,
            ..Default::default()
        };
        let rows: Vec<_> = (0..).zip(order).map(row).collect();
        let measures = verify::schedule(&case.problem(), &[], &rows, &mut [0; 64]).unwrap();
        assert_eq!(measures.of(Changes), i64::from(fewest));
    });
}

#[test]
fn a_warm_start_in_steps_keeps_its_bound_counts_its_work_and_is_as_good() {
    let mut compared = 0;
    for seed in 0..160 {
        let (case, options) = (any_shop(seed), options(Method::Auto, &[TotalFlowtime], 0));
        let Some(old) = try_solve(&case, &crate::common::options(Method::Auto, &[], 20_000))
            .and_then(|it| it.solutions.into_iter().next())
        else {
            continue;
        };
        let rows: Vec<_> = old.rows.into_iter().filter(|row| row.job != 2).collect();
        let (problem, mut buffers) =
            (case.problem(), [(); 2].map(|()| buffer(&case.problem(), &options)));
        let [mut whole, mut stepped] =
            buffers.each_mut().map(|it| Solver::new(it, &problem, &options).unwrap());
        if whole.warm_start(&rows).is_err() || whole.progress().solutions == 0 {
            continue;
        }
        let mut progress = WarmStart::default();
        for step in 0.. {
            let before = stepped.progress().work;
            stepped.warm_start_step(&mut progress, &rows, &[], 1).unwrap();
            assert!(
                (1..=stepped.warm_start_piece_work()).contains(&(stepped.progress().work - before))
            );
            if progress.is_done() {
                break;
            } else if step == 4 {
                // Other calls in between do no harm.
                stepped.step(1);
            }
        }
        assert!(
            Outcome::read(&mut stepped, &problem).best()
                <= Outcome::read(&mut whole, &problem).best(),
            "{seed}"
        );
        compared += 1;
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn an_ordinary_solver_gives_entries_too() {
    let (case, options) = (one_route(), options(Method::Auto, &[], 1000));
    let mut buffer = buffer(&case.problem(), &options);
    let mut solver = Solver::new(&mut buffer, &case.problem(), &options).unwrap();
    solver.step(1000);
    assert_eq!(solver.entries(0, &mut [PlanEntry::default(); 2]).unwrap(), first_plan(&case));
    assert_eq!(solve(&case.problem(), &options).best(), 15);
}
