//! Parallel machines: `auto` on each of its paths, its bounds, and `mhs`.

use std::path::Path;

use shoptune::Objective::{self, *};
use shoptune::{Cost, Kind, Method, Options, Solver, Stop, UNUSED, Work};

use crate::common::{Case, Draw, Outcome, buffer, each_order, front_of, options, solve};
use crate::promises::Trials;

pub fn trials() -> Trials {
    let draw = &mut Draw::new(5);
    let plain = Case::random(Kind::Parallel, 24, 4, draw);
    let setups = plain.clone().with_setups(0, draw);
    let released = plain.clone().with_setups(3, draw).with_releases(draw).with_zeros(draw);
    let paper = setups.clone().with_releases(draw).with_resources(2, draw).with_due_dates(draw);
    // Its list is longer than a stretch, and its capacity too large to list unit by unit.
    let long = with_mode_needs(Case::random(Kind::Parallel, 90, 3, draw), &[70], draw);
    vec![
        (plain, makespan(200_000)),
        (setups, makespan(300_000)),
        (released, makespan(200_000)),
        (paper.clone(), makespan(600_000)),
        (long, makespan(600_000)),
        (paper.clone(), options(Method::Hs, &[Makespan], 100_000)),
        (paper.clone(), options(Method::Mhs, &[Makespan], 300_000)),
        (paper, options(Method::Mhs, &[TotalSetup, TotalTardiness], 200_000)),
    ]
}

fn makespan(work_limit: Work) -> Options {
    options(Method::Auto, &[Makespan], work_limit)
}

/// Needs that depend on the machine. Some pass the capacity, but never on a job's first machine.
fn with_mode_needs(mut case: Case, capacities: &[i32], draw: &mut Draw) -> Case {
    case.resource_capacity = capacities.to_vec();
    for mode in 0..case.times.len() {
        let excess = i32::from(mode % case.machines > 0);
        case.mode_needs.extend(capacities.iter().map(|&units| draw.between(0, units + excess)));
    }
    case
}

/// A tiny problem with a random choice of the rules that the fast paths take.
fn tiny(draw: &mut Draw) -> Case {
    let (jobs, machines) = (1 + draw.below(5), 1 + draw.below(3));
    let mut case = Case::random(Kind::Parallel, jobs, machines, draw);
    if draw.below(4) == 0 {
        case = case.with_zeros(draw);
    }
    for mode in (0..jobs * machines).filter(|mode| mode % machines > 0) {
        case.times[mode] = if draw.below(6) == 0 { UNUSED } else { case.times[mode] };
    }
    if draw.below(3) > 0 {
        case = case.with_setups(draw.below(3), draw);
        case.setup_first.truncate(if draw.below(3) == 0 { 0 } else { usize::MAX });
    }
    if draw.below(2) == 0 {
        case = case.with_releases(draw);
    }
    if draw.below(3) == 0 {
        (case.ready, case.now) = (draw.many(machines, 0, 200), draw.between(0, 20));
    }
    match draw.below(5) {
        0 => case.with_resources(2, draw),
        1 => with_mode_needs(case, &[0, 9], draw),
        2 => with_mode_needs(case, &[1000, 3], draw),
        _ => case,
    }
}

/// Each job's end and the sum of the setups, if jobs start in `order` and as early as that allows.
fn plain_timing(case: &Case, order: &[usize], machines: &[usize]) -> Option<(Vec<i32>, i32)> {
    let (count, size) =
        (case.resource_capacity.len(), [case.families, case.jobs][usize::from(case.families == 0)]);
    let family = |job: usize| case.family.get(job).map_or(job, |&family| family as usize);
    let given = |values: &[i32], at: usize| values.get(at).copied().unwrap_or(0);
    let mode = |job: usize| job * case.machines + machines[job];
    let need = |job: usize, resource: usize| {
        let units = given(&case.job_needs, job * count + resource)
            + given(&case.mode_needs, mode(job) * count + resource);
        if case.times[mode(job)] > 0 { units } else { 0 }
    };
    let (mut ends, mut start, mut setups) = (vec![0; case.jobs], 0, 0);
    for (at, &job) in order.iter().enumerate() {
        let (machine, earlier) = (machines[job], &order[..at]);
        let (free, setup) = match earlier.iter().rfind(|&&other| machines[other] == machine) {
            Some(&last) => (
                ends[last],
                given(&case.setup_after, (machine * size + family(last)) * size + family(job)),
            ),
            None => (
                given(&case.ready, machine).max(case.now),
                given(&case.setup_first, machine * size + family(job)),
            ),
        };
        start = start.max(free.max(given(&case.release, job)) + setup);
        let fits = |&moment: &i32| {
            let running = earlier.iter().filter(|&&other| ends[other] > moment).chain([&job]);
            let used = |resource| running.clone().map(|&other| need(other, resource)).sum::<i32>();
            (0..count).all(|resource| used(resource) <= case.resource_capacity[resource])
        };
        start =
            ends.iter().copied().filter(|&end| end > start).chain([start]).filter(fits).min()?;
        ends[job] = start + Some(case.times[mode(job)]).filter(|&time| time != UNUSED)?;
        setups += setup;
    }
    Some((ends, setups))
}

/// The true front, from every order and every assignment.
fn enumerate(case: &Case, objectives: &[Objective]) -> Vec<Vec<Cost>> {
    let mut points = Vec::new();
    for code in 0..case.machines.pow(case.jobs as u32) {
        let machines: Vec<_> = (0..case.jobs)
            .map(|job| code / case.machines.pow(job as u32) % case.machines)
            .collect();
        each_order((0..case.jobs).collect(), |order| {
            let Some((ends, setups)) = plain_timing(case, order, &machines) else { return };
            let late = || ends.iter().zip(&case.due).map(|(end, due)| (end - due).max(0));
            let weighed =
                |terms: Vec<i32>| terms.iter().zip(&case.weight).map(|(a, b)| a * b).sum();
            let value = |objective: &Objective| match objective {
                Makespan => *ends.iter().max().unwrap(),
                MaxTardiness => late().max().unwrap(),
                TotalFlowtime => {
                    weighed(ends.iter().zip(&case.release).map(|(a, b)| a - b).collect())
                }
                TotalTardiness => weighed(late().collect()),
                TardyJobs => weighed(late().map(i32::signum).collect()),
                _ => setups,
            };
            points.push(objectives.iter().map(|objective| value(objective).into()).collect());
        });
    }
    front_of(points)
}

#[test]
fn the_papers_example_has_the_optimum_25() {
    let path = Path::new("examples/paper-parallel.json");
    let model = shoptune::internal::io::read_problem_file(path, &Default::default()).unwrap();
    for method in [Method::Auto, Method::Hs, Method::Mhs] {
        let outcome = solve(&model.problem(), &options(method, &[Makespan], 1_000_000));
        assert_eq!(outcome.best(), 25, "{method:?}");
        assert!(method != Method::Auto || outcome.bounds[0] >= 22, "the paper's third bound");
    }
}

#[test]
fn auto_finds_the_enumerated_makespan_and_no_bound_passes_it() {
    let (draw, mut proven) = (&mut Draw::new(1), 0);
    for _ in 0..250 {
        let case = tiny(draw);
        // Reading an outcome holds its bound to its value, and so to the optimum.
        let outcome = solve(&case.problem(), &makespan(300_000));
        assert_eq!(outcome.points(), enumerate(&case, &[Makespan]), "{case:?}");
        proven += usize::from(outcome.progress.stop == Some(Stop::Optimal));
    }
    assert!(proven > 80, "only {proven} were proven");
}

#[test]
fn every_objective_and_a_front_match_enumeration() {
    let draw = &mut Draw::new(2);
    let singles = [MaxTardiness, TotalFlowtime, TotalTardiness, TardyJobs, TotalSetup];
    let fronts = [&[Makespan, TotalSetup][..], &[Makespan, TotalTardiness, TotalSetup]];
    for objectives in singles.chunks(1).chain(fronts) {
        let case =
            Case::random(Kind::Parallel, 5, 2, draw).with_setups(0, draw).with_releases(draw);
        let case = case.with_resources(1, draw).with_due_dates(draw).with_weights(draw);
        // A front shares the work between many aims.
        let work = if objectives.len() == 1 { 2_000_000 } else { 20_000_000 };
        let outcome = solve(&case.problem(), &options(Method::Auto, objectives, work));
        assert_eq!(outcome.points(), enumerate(&case, objectives), "{objectives:?}");
    }
}

#[test]
fn each_kind_of_bound_proves_an_optimum() {
    let equal =
        |jobs, machines| Case::new(Kind::Parallel, jobs, machines, vec![10; jobs * machines]);
    let needing = |capacity, needs: &[i32]| Case {
        resource_capacity: vec![capacity],
        job_needs: needs.to_vec(),
        ..equal(needs.len(), 4)
    };
    let cases = [
        ("load after a release", Case { release: vec![0, 50, 50, 50, 50], ..equal(5, 2) }, 70),
        (
            "setups",
            Case {
                setup_tables: 1,
                setup_first: vec![3; 4],
                setup_after: vec![3; 16],
                ..equal(4, 2)
            },
            26,
        ),
        ("energy", needing(6, &[2; 9]), 30),
        ("more than half", needing(5, &[3; 4]), 40),
        ("weighted load", Case::new(Kind::Parallel, 8, 2, [1, 3].repeat(8)), 6),
        // The paper's second bound gives 13 here.
        ("overlap", needing(4, &[2, 2, 0]), 10),
    ];
    for (name, case, optimum) in cases {
        let outcome = solve(&case.problem(), &makespan(1_000_000));
        assert_eq!(
            (outcome.best(), outcome.progress.stop),
            (optimum, Some(Stop::Optimal)),
            "{name}"
        );
    }
}

#[test]
fn a_job_that_fits_no_machine_is_refused_by_name() {
    let mut case = Case::new(Kind::Parallel, 2, 2, vec![5, 5, 5, UNUSED]);
    (case.resource_capacity, case.mode_needs) = (vec![3], vec![1, 4, 4, 1]);
    let error = Solver::workspace_size(&case.problem(), &Options::default()).unwrap_err();
    assert_eq!((error.field(), error.job(), error.limit()), ("needs", Some(1), 3));
}

#[test]
fn times_and_needs_near_their_limits_do_not_overflow() {
    let draw = &mut Draw::new(3);
    for capacities in [&[][..], &[i32::MAX - 1, 4]] {
        let case =
            Case::random(Kind::Parallel, 6, 3, draw).with_setups(2, draw).with_releases(draw);
        let mut case = with_mode_needs(case, capacities, draw);
        let small = solve(&case.problem(), &makespan(1_000_000)).best();
        let longest: i32 = case.times.chunks(3).map(|times| times.iter().max().unwrap() + 30).sum();
        let scale = i32::MAX / (longest + case.release.iter().max().unwrap());
        for times in
            [&mut case.times, &mut case.release, &mut case.setup_first, &mut case.setup_after]
        {
            times.iter_mut().for_each(|time| *time *= scale);
        }
        assert_eq!(solve(&case.problem(), &makespan(1_000_000)).best(), small * Cost::from(scale));
    }
}

#[test]
fn auto_beats_mhs_and_hs_on_the_papers_kind_of_problem() {
    let draw = &mut Draw::new(4);
    let case = Case::random(Kind::Parallel, 30, 6, draw).with_setups(0, draw);
    let case = case.with_releases(draw).with_resources(2, draw);
    let best = |method| solve(&case.problem(), &options(method, &[Makespan], 3_000_000)).best();
    let [auto, mhs, hs] = [Method::Auto, Method::Mhs, Method::Hs].map(best);
    assert!(auto < mhs.min(hs), "{auto}, {mhs}, {hs}");
}

#[test]
fn a_planted_perfect_balance_is_found_and_proven() {
    // Each machine has jobs of 100 ticks in all, which take one tick more anywhere else.
    let (machines, parts) = (8, [7, 11, 19, 26, 37]);
    let time = |mode: usize| {
        parts[mode / machines % 5] + i32::from(mode / machines / 5 != mode % machines)
    };
    let case = Case::new(Kind::Parallel, 40, machines, (0..40 * machines).map(time).collect());
    let outcome = solve(&case.problem(), &makespan(3_000_000));
    assert_eq!((outcome.best(), outcome.progress.stop), (100, Some(Stop::Optimal)));
}

#[test]
fn auto_searches_on_from_a_warm_start_with_any_memory() {
    let draw = &mut Draw::new(6);
    let case = Case::random(Kind::Parallel, 300, 4, draw).with_setups(0, draw);
    let problem = case.problem();
    for size in [1.0, 8.0] {
        let mut options = makespan(1_500_000);
        options.set("memory-size", size).unwrap();
        // Without the warm start, the second run would repeat the first.
        let earlier = solve(&problem, &options);
        let mut buffer = buffer(&problem, &options);
        let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
        solver.warm_start(&earlier.solutions[0].rows).unwrap();
        solver.step(Work::MAX);
        assert!(Outcome::read(&mut solver, &problem).best() < earlier.best(), "memory of {size}");
    }
}

#[test]
fn mhs_stops_after_its_rejections_with_any_memory() {
    // No two jobs run together, so every schedule ends at 12 and memory rejects every harmony.
    let case = Case {
        resource_capacity: vec![3],
        job_needs: vec![2; 3],
        ..Case::new(Kind::Parallel, 3, 2, vec![4; 6])
    };
    for size in [1, 2, 10] {
        let mut options = options(Method::Mhs, &[Makespan], 0);
        options.set("memory-size", size.into()).unwrap();
        options.set("rejections", 77.0).unwrap();
        let progress = solve(&case.problem(), &options).progress;
        assert_eq!(
            (progress.stop, progress.evaluations),
            (Some(Stop::Converged), size as u64 + 77)
        );
    }
}

#[test]
fn saturation_decides_which_rates_mhs_uses() {
    let draw = &mut Draw::new(8);
    let case = Case::random(Kind::Parallel, 12, 3, draw).with_setups(0, draw);
    let names = ["crossover-rate-min", "crossover-rate-max", "pitch-rate-min", "pitch-rate-max"];
    // No saturation is below 0, and that of a large random memory stays below 1 for long.
    let bands = [
        ([1.0, 1.0], [true, false, true, false]),
        ([0.0, 1.0], [false, true, true, false]),
        ([0.0, 0.0], [false, false, false, true]),
    ];
    for ([low, high], used) in bands {
        let run = |name: &str, value: f64| {
            let mut options = options(Method::Mhs, &[Makespan], 0);
            options.evaluation_limit = 250;
            let settings = [
                ("memory-size", 40.0),
                ("saturation-low", low),
                ("saturation-high", high),
                (name, value),
            ];
            settings.iter().for_each(|&(name, value)| options.set(name, value).unwrap());
            solve(&case.problem(), &options).solutions
        };
        assert_eq!(names.map(|name| run(name, 0.05) != run(name, 0.6)), used, "{low} to {high}");
    }
}

#[test]
fn a_compact_search_of_50_jobs_on_8_machines_with_3_resources_fits_16_kib() {
    let draw = &mut Draw::new(7);
    let case = Case::random(Kind::Parallel, 50, 8, draw).with_setups(0, draw).with_releases(draw);
    for capacity in [5, 32, 1000] {
        let case = with_mode_needs(case.clone(), &[capacity; 3], draw);
        for method in [Method::Auto, Method::Hs, Method::Mhs] {
            let mut options = options(method, &[Makespan], 0);
            options.compact = true;
            let size = Solver::workspace_size(&case.problem(), &options).unwrap();
            assert!(size <= 16 << 10, "{size} bytes for {method:?} with capacities of {capacity}");
        }
    }
}
