//! `auto` for flow and no-wait shops under other objectives, and for fronts.

use std::path::Path;

use shoptune::Objective::{self, *};
use shoptune::{Cost, Kind, Method, Solver, Stop};

use crate::common::{Case, Draw, Outcome, buffer, each_order, front_of, options, solve};
use crate::promises::Trials;

const OBJECTIVES: [Objective; 5] =
    [Makespan, MaxTardiness, TotalFlowtime, TotalTardiness, TardyJobs];

pub fn trials() -> Trials {
    let draw = &mut Draw::new(3);
    let auto = |objectives: &[Objective]| options(Method::Auto, objectives, 400_000);
    let mut shop = |kind, jobs| Case::random(kind, jobs, 4, draw).with_due_dates(draw);
    let (mut crowded, mut ranked) =
        (auto(&[Makespan, MaxTardiness, TotalFlowtime]), auto(&[Makespan, TotalTardiness]));
    (crowded.front_capacity, crowded.equivalents, ranked.priority) = (6, 2, true);
    vec![
        (shop(Kind::FlowShop, 15), crowded),
        (shop(Kind::FlowShop, 34), auto(&[TotalFlowtime])),
        (shop(Kind::FlowShop, 14), ranked),
        (shop(Kind::NoWait, 9), auto(&[TotalFlowtime, MaxTardiness])),
        (shop(Kind::NoWait, 20), auto(&[TotalTardiness])),
        (
            shop(Kind::FlowShop, 20).with_releases(draw).with_weights(draw),
            auto(&[TardyJobs, TotalFlowtime]),
        ),
    ]
}

/// The objectives of one sequence, from their definitions.
fn values(case: &Case, order: &[usize], objectives: &[Objective]) -> Vec<Cost> {
    let (mut free, mut jobs) = (vec![0; case.machines], Vec::new());
    for &job in order {
        let (times, release) = (
            &case.times[job * case.machines..][..case.machines],
            case.release.get(job).copied().unwrap_or(0),
        );
        let mut end = release;
        if case.kind == Kind::NoWait {
            end = (0..case.machines)
                .map(|k| free[k] - times[..k].iter().sum::<i32>())
                .fold(release, i32::max);
        }
        for (free, time) in free.iter_mut().zip(times) {
            end = end.max(*free) + time;
            *free = end;
        }
        jobs.push(
            [
                case.weight.get(job).copied().unwrap_or(1),
                end,
                end - release,
                (end - case.due[job]).max(0),
            ]
            .map(Cost::from),
        );
    }
    let value = |objective: &Objective| match objective {
        Makespan => jobs.iter().map(|job| job[1]).max().unwrap(),
        MaxTardiness => jobs.iter().map(|job| job[3]).max().unwrap(),
        TotalFlowtime => jobs.iter().map(|[weight, _, flowtime, _]| weight * flowtime).sum(),
        TotalTardiness => jobs.iter().map(|[weight, .., late]| weight * late).sum(),
        _ => jobs.iter().map(|[weight, .., late]| weight * late.signum()).sum(),
    };
    objectives.iter().map(value).collect()
}

#[test]
fn tiny_fronts_equal_enumeration() {
    let draw = &mut Draw::new(1);
    for round in 0..100 {
        let kind = [Kind::FlowShop, Kind::NoWait][round % 2];
        let mut case =
            Case::random(kind, 1 + draw.below(6), 1 + draw.below(4), draw).with_due_dates(draw);
        if round % 3 == 0 {
            case = case.with_weights(draw).with_zeros(draw);
        }
        if round % 4 == 0 {
            case = case.with_releases(draw);
        }
        let objectives: Vec<_> =
            draw.sample(1 + round / 2 % 4, 5).iter().map(|&at| OBJECTIVES[at as usize]).collect();
        let mut options = options(Method::Auto, &objectives, 20_000_000);
        options.priority = round % 5 == 0;
        let mut all = Vec::new();
        each_order((0..case.jobs).collect(), |order| all.push(values(&case, order, &objectives)));
        let mut front = front_of(all);
        front.truncate(if options.priority { 1 } else { usize::MAX });
        let outcome = solve(&case.problem(), &options);
        assert_eq!(
            (outcome.points(), outcome.progress.stop),
            (front, Some(Stop::Optimal)),
            "{case:?} {objectives:?}"
        );
    }
}

#[test]
fn the_papers_instance_gives_every_point_and_every_sequence() {
    let model = shoptune::internal::io::read_problem_file(
        Path::new("examples/paper-10x5.json"),
        &Default::default(),
    )
    .unwrap();
    for (objectives, counts) in [(2, (11, 111)), (3, (123, 126))] {
        let mut options = options(Method::Auto, &OBJECTIVES[..objectives], 200_000_000);
        options.equivalents = 30;
        let outcome = solve(&model.problem(), &options);
        let sequences: usize =
            outcome.solutions.iter().map(|solution| solution.sequences.len()).sum();
        assert_eq!(
            ((outcome.solutions.len(), sequences), outcome.progress.stop),
            (counts, Some(Stop::Optimal))
        );
    }
}

#[test]
fn one_machine_gets_the_sequences_of_smiths_and_jacksons_rules() {
    let draw = &mut Draw::new(2);
    let case = Case::random(Kind::FlowShop, 40, 1, draw).with_due_dates(draw).with_weights(draw);
    let (mut smith, mut jackson): (Vec<_>, Vec<_>) = ((0..40).collect(), (0..40).collect());
    smith.sort_by(|&a, &b| (case.times[a] * case.weight[b]).cmp(&(case.times[b] * case.weight[a])));
    jackson.sort_by_key(|&job| case.due[job]);
    let front =
        solve(&case.problem(), &options(Method::Auto, &[TotalFlowtime, MaxTardiness], 2_000_000))
            .points();
    assert_eq!(front[0][..1], values(&case, &smith, &[TotalFlowtime]));
    assert_eq!(front[front.len() - 1][1..], values(&case, &jackson, &[MaxTardiness]));
}

#[test]
fn a_full_front_reports_what_it_drops_and_a_growing_one_drops_nothing() {
    let draw = &mut Draw::new(4);
    let case = Case::random(Kind::FlowShop, 20, 5, draw).with_due_dates(draw);
    let (problem, mut options) =
        (case.problem(), options(Method::Auto, &OBJECTIVES[..3], 1_000_000));
    options.front_capacity = 5;
    let fixed = solve(&problem, &options).progress;
    assert!(fixed.solutions <= 5 && fixed.dropped > 0);
    let mut buffer = buffer(&problem, &options);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    solver.allow_growth();
    solver.step(u64::MAX);
    let grown = Outcome::read(&mut solver, &problem).progress;
    assert!(grown.solutions > 5 && grown.dropped == 0);
}
