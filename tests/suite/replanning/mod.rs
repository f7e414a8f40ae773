//! Replanning: closed loops that carry a plan out, and the cases that a host meets.

mod cases;
mod files;
mod orders;

use shoptune::Objective::{self, *};
use shoptune::{
    Change, Error, ErrorKind, Method, PlanEntry, Replanning, Report, Solver, Violation, Window,
};

use crate::common::{Case, Draw, Outcome, options};
use crate::plant_rules::any_plant;
use crate::rules::floor::{KINDS, floor};

/// A new plan, which has passed the checker.
#[derive(Debug)]
pub struct NewPlan {
    pub entries: Vec<PlanEntry>,
    pub values: Vec<i64>,
    pub dropped: Vec<Violation>,
}

/// `None` if no schedule was found. Every step is held to its bound.
pub fn replan(
    case: &Case,
    objectives: &[Objective],
    replanning: &Replanning,
) -> Result<Option<NewPlan>, Error> {
    let (problem, mut options, mut buffer) =
        (case.problem(), options(Method::Auto, objectives, 40_000), Vec::new());
    options.priority = true;
    for _ in 0..4 {
        let needed = match Solver::replan(&mut buffer, &problem, &options, replanning) {
            Err(short) if short.kind() == ErrorKind::ShortBuffer => short.limit(),
            Err(error) => return Err(error),
            Ok(solver) => return Ok(finish(solver)),
        };
        buffer = vec![0xa5; needed as usize];
    }
    panic!("the fourth buffer is still short");
}

fn finish(mut solver: Solver) -> Option<NewPlan> {
    let piece = solver.piece_work();
    while let Some(before) = Some(solver.progress()).filter(|it| it.stop.is_none()) {
        assert!(solver.step(1).work - before.work <= piece);
    }
    let derived = Case::of(&solver.problem());
    let values =
        Outcome::read(&mut solver, &derived.problem()).solutions.into_iter().next()?.values;
    let mut entries = vec![PlanEntry::default(); solver.entry_count()];
    solver.entries(0, &mut entries).unwrap();
    if let Some(at) = solver.objectives().iter().position(|&it| it == Changes) {
        let counts =
            |it: &&PlanEntry| [Change::Reordered as u32, Change::Moved as u32].contains(&it.change);
        assert_eq!(entries.iter().filter(counts).count() as i64, values[at]);
    }
    Some(NewPlan { entries, values, dropped: solver.dropped_rules().collect() })
}

pub fn at<'a>(now: i32, plan: &'a [PlanEntry], reports: &'a [Report]) -> Replanning<'a> {
    let mut replanning = Replanning::default();
    (replanning.now, replanning.plan, replanning.reports) = (now, plan, reports);
    replanning
}

/// Half are shop floors, and half have a plant's rules too.
fn any_shop(seed: u64) -> Case {
    let kind = KINDS[seed as usize / 2 % KINDS.len()];
    if seed.is_multiple_of(2) {
        floor(kind, 7, 3, &mut Draw::new(seed))
    } else {
        any_plant(seed / 2, 7)
    }
}

fn is_over(plan: &NewPlan) -> bool {
    plan.entries.iter().all(|it| [PlanEntry::ENDED, PlanEntry::KEPT_SETUP].contains(&it.state))
}

#[test]
fn undisturbed_the_objective_never_gets_worse_and_with_changes_first_nothing_moves() {
    let mut loops = 0;
    for seed in 0..360 {
        let (case, draw) = (any_shop(seed), &mut Draw::new(seed));
        let objective =
            [Makespan, TotalTardiness, TotalFlowtime, EarlinessTardiness][draw.below(4)];
        // Where jobs skip machines, those under way go first, which may not be the order of the plan.
        let skips = case.kind.is_sequence() && case.times.contains(&-1);
        let first = replan(&case, &[objective], &at(0, &[], &[])).ok().flatten();
        let Some(mut plan) = first.filter(|it| it.dropped.is_empty() && !skips) else { continue };
        let both = [Changes, objective];
        let objectives = [&both[1..], &both[1..], &both[..1], &both][draw.below(4)];
        let (mut now, mut value, frozen) =
            (0, plan.values[0], draw.below(2) as i32 * draw.between(1, 6));
        while !is_over(&plan) {
            now += draw.between(1, 6);
            let mut replanning = at(now, &plan.entries, &[]);
            replanning.frozen = frozen;
            let context = format!("{seed} at {now} {objectives:?} {case:?} {plan:?}");
            let next = replan(&case, objectives, &replanning).expect(&context).expect(&context);
            assert_eq!(next.dropped, [], "{context}");
            let is_frozen =
                |it: &&PlanEntry| it.start < now + frozen && it.state != PlanEntry::KEPT_SETUP;
            let stays = |it: &PlanEntry| it.change == Change::Same as u32;
            assert_eq!(
                next.entries.iter().filter(is_frozen).filter(|it| stays(it)).count(),
                plan.entries.iter().filter(is_frozen).count(),
                "{context}"
            );
            assert!(objectives[0] != Changes || next.values[0] == 0, "{context} {next:?}");
            assert!(
                objectives != [Changes] || next.entries.iter().all(stays),
                "{context} {next:?}"
            );
            if let Some(at) = objectives.iter().position(|&it| it == objective) {
                assert!(
                    next.values[at] <= std::mem::replace(&mut value, next.values[at]),
                    "{context} {next:?}"
                );
            }
            plan = next;
        }
        loops += 1;
    }
    assert!(loops > 240, "{loops}");
}

/// What happens at `now` to a shop that follows `plan`. `jobs` are the orders that it has.
fn disturb(
    case: &mut Case,
    jobs: &mut Vec<usize>,
    plan: &[PlanEntry],
    now: i32,
    draw: &mut Draw,
) -> Vec<Report> {
    let is_running =
        |it: &&PlanEntry| it.start < now && now <= it.end && it.state != PlanEntry::KEPT_SETUP;
    let running: Vec<_> = plan.iter().filter(is_running).collect();
    let entry = running.get(draw.below(running.len() + 1));
    match (draw.below(6), entry) {
        (0, Some(it)) => return vec![Report::ends(it.job, it.index, it.end + draw.between(1, 8))],
        (1, Some(it)) => return vec![Report::ends(it.job, it.index, draw.between(it.start, now))],
        (2, Some(it)) => return vec![Report::not_started(it.job, it.index)],
        (3, _) => {
            let (machine, from) =
                (draw.below(case.machines) as u32, (now - draw.between(0, 2)).max(0));
            case.down.push(Window { machine, from, to: now + draw.between(1, 9), every: 0 });
        }
        (4, _) if jobs.len() > 1 => _ = jobs.remove(draw.below(jobs.len())),
        _ => {}
    }
    Vec::new()
}

#[test]
fn disturbed_every_plan_passes_the_checker_and_all_work_ends() {
    let (mut ended, mut stuck) = ([0; 2], [0; 2]);
    for seed in 0..480 {
        let (mut case, draw) = (any_shop(seed), &mut Draw::new(seed));
        let objectives =
            [&[Makespan][..], &[TotalFlowtime], &[Changes, TotalFlowtime]][draw.below(3)];
        let (mut jobs, mut rush): (Vec<_>, _) = ((1..case.jobs).collect(), Some(0));
        let (mut plan, mut reports, mut now) = (Vec::new(), Vec::new(), 0);
        let machine_ids: Vec<_> = (0..case.machines as u32).map(|it| 900 - 7 * it).collect();
        for round in 0.. {
            let job_ids: Vec<_> = jobs.iter().map(|&it| 50 - it as u32).collect();
            let mut replanning = at(now, &plan, &reports);
            (replanning.job_ids, replanning.machine_ids, replanning.frozen) =
                (&job_ids, &machine_ids, seed as i32 % 3);
            let part = orders::only(&case, &jobs);
            let next = match replan(&part, objectives, &replanning) {
                Err(error) if error.field() == "down" => None,
                next => {
                    next.unwrap_or_else(|error| panic!("{seed}: {error} {part:?} {replanning:?}"))
                }
            };
            let Some(next) = next else {
                stuck[seed as usize % 2] += usize::from(round > 0);
                break;
            };
            assert!(round < 400, "{seed} never ends: {part:?} {next:?}");
            if is_over(&next) && rush.is_none() {
                ended[seed as usize % 2] += 1;
                break;
            }
            (plan, now) = (next.entries, now + draw.between(1, 7));
            reports = if round < 12 {
                disturb(&mut case, &mut jobs, &plan, now, draw)
            } else {
                Vec::new()
            };
            if let Some(job) = rush.take_if(|_| round >= 3) {
                jobs.insert(0, job);
            }
        }
    }
    // A forbidden changeover, or two fixed times that now clash, can leave a plant no schedule.
    assert!(
        ended[0] > 230 && stuck[0] <= 2 && ended[1] > 180 && stuck[1] < 24,
        "{ended:?} {stuck:?}"
    );
}
