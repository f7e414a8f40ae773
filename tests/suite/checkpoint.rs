//! Checkpoints: exact continuation, refusal of damage, and the solutions that later releases read.

use shoptune::{BackEnd, ErrorKind, Kind, Method, Objective, Options, Restored, Solver, Work};

use crate::common::{Case, Draw, Outcome, buffer, front_of, on_each_back_end, options};
use crate::promises::trials;

pub fn saved(solver: &mut Solver) -> Vec<u8> {
    let mut bytes = vec![0; solver.checkpoint_size()];
    assert_eq!(solver.save(&mut bytes), Ok(bytes.len()));
    bytes
}

/// The result and the last checkpoint of a run that moves to a new solver after every step.
fn relay(case: &Case, options: &Options, mut budget: impl FnMut() -> Work) -> (Outcome, Vec<u8>) {
    let problem = case.problem();
    let (mut buffer, mut checkpoint) = (buffer(&problem, options), None::<Vec<u8>>);
    for garbage in (0..=u8::MAX).cycle() {
        buffer.fill(garbage);
        let mut solver = Solver::new(&mut buffer, &problem, options).unwrap();
        if let Some(bytes) = checkpoint {
            assert_eq!(solver.restore(&bytes), Ok(Restored::Exactly), "{options:?}");
        }
        if solver.step(budget()).stop.is_some() {
            return (Outcome::read(&mut solver, &problem), saved(&mut solver));
        }
        checkpoint = Some(saved(&mut solver));
    }
    unreachable!()
}

fn assert_unbroken(case: &Case, options: &Options, budget: impl FnMut() -> Work) {
    let (whole, broken) = (relay(case, options, || Work::MAX), relay(case, options, budget));
    let same = (whole.0 == broken.0, whole.1 == broken.1);
    assert_eq!(same, (true, true), "the same result, and state: {:?} {options:?}", case.kind);
}

/// The first trial of each kind.
fn one_of_each_kind() -> Vec<(Case, Options)> {
    let all = trials();
    let first = |&kind| all.iter().find(|(case, _)| case.kind == kind).cloned();
    Kind::ALL.iter().filter_map(first).collect()
}

#[test]
fn a_run_restored_after_every_piece_ends_as_an_unbroken_one() {
    for (case, mut options) in one_of_each_kind() {
        options.work_limit = options.work_limit.min(300_000);
        assert_unbroken(&case, &options, || 1);
    }
}

#[test]
fn every_path_of_the_search_goes_on_exactly() {
    let mut draw = Draw::new(1);
    for (case, options) in trials() {
        let mut steps = 0;
        assert_unbroken(&case, &options, || {
            steps += 1;
            let stride = draw.below(1 + options.work_limit as usize / 20) as Work;
            if steps < 20 || steps % 2 == 0 { 1 } else { 1 + stride }
        });
    }
}

#[test]
fn limits_and_the_back_end_may_change_between_runs() {
    for (case, mut options) in one_of_each_kind() {
        let mut early = options.clone();
        (early.work_limit, early.back_end) = (options.work_limit / 2, Some(BackEnd::Scalar));
        let (_, bytes) = relay(&case, &early, || Work::MAX);
        let (problem, unbroken) = (case.problem(), relay(&case, &options, || Work::MAX).0);
        on_each_back_end(|back_end| {
            options.back_end = Some(back_end);
            let mut buffer = buffer(&problem, &options);
            let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
            assert_eq!(solver.restore(&bytes), Ok(Restored::Exactly));
            solver.step(Work::MAX);
            assert_eq!(Outcome::read(&mut solver, &problem), unbroken);
            solver.back_end()
        });
    }
}

/// What a new solver holds after it has taken `bytes` as a warm start.
fn warm_start(case: &Case, options: &Options, bytes: &[u8]) -> Outcome {
    let problem = case.problem();
    let mut buffer = buffer(&problem, options);
    let mut solver = Solver::new(&mut buffer, &problem, options).unwrap();
    assert_eq!(solver.restore(bytes), Ok(Restored::AsWarmStart));
    Outcome::read(&mut solver, &problem)
}

#[test]
fn under_other_options_the_solutions_are_a_warm_start() {
    for (case, mut options) in trials() {
        options.work_limit /= 4;
        let (before, bytes) = relay(&case, &options, || Work::MAX);
        options.seed += 1;
        let after = warm_start(&case, &options, &bytes);
        // Reading a plan that waits as if it did not can give a better point.
        let best = front_of([after.points(), before.points()].concat());
        assert_eq!((after.points(), after.progress.work), (best, 0), "{options:?}");
    }
}

fn small() -> (Case, Options) {
    let case = Case::random(Kind::FlowShop, 5, 3, &mut Draw::new(2));
    (case, options(Method::Hs, &[], 2000))
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused_and_changes_nothing() {
    let (case, options) = small();
    let (problem, (_, bytes)) = (case.problem(), relay(&case, &options, || Work::MAX));
    let mut buffer = buffer(&problem, &options);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    let untouched = saved(&mut solver);
    let mut refuse = |damaged: &[u8]| {
        assert_eq!(solver.restore(damaged).unwrap_err().kind(), ErrorKind::BadCheckpoint);
    };
    (0..bytes.len()).for_each(|length| refuse(&bytes[..length]));
    (1..10).for_each(|more| refuse(&[&bytes[..], &vec![0; more]].concat()));
    for bit in 0..8 * bytes.len() {
        let mut flipped = bytes.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        refuse(&flipped);
    }
    assert_eq!(saved(&mut solver), untouched);
    assert_eq!(solver.restore(&bytes), Ok(Restored::Exactly));
}

#[test]
fn a_checkpoint_of_another_problem_is_refused() {
    let (case, options) = small();
    let (_, bytes) = relay(&case, &options, || Work::MAX);
    let changes: [fn(&mut Case); 4] = [
        |case| case.times[7] += 1,
        |case| case.kind = Kind::NoWait,
        |case| (case.jobs, case.machines) = (3, 5),
        |case| case.release = vec![0, 0, 0, 0, 1],
    ];
    for change in changes {
        let mut other = case.clone();
        change(&mut other);
        let problem = other.problem();
        let mut buffer = buffer(&problem, &options);
        let error = Solver::new(&mut buffer, &problem, &options).unwrap().restore(&bytes);
        assert_eq!(error.unwrap_err().to_string(), "checkpoint: it belongs to another problem");
    }
}

#[test]
fn a_short_buffer_is_told_the_length_needed() {
    let (case, options) = small();
    let problem = case.problem();
    let mut buffer = buffer(&problem, &options);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    let size = solver.checkpoint_size();
    let error = solver.save(&mut vec![0; size - 1]).unwrap_err();
    assert_eq!((error.kind(), error.limit()), (ErrorKind::ShortBuffer, size as i64));
}

#[test]
fn a_front_that_grew_goes_on_exactly_only_where_it_may_grow() {
    let mut draw = Draw::new(3);
    let case = Case::random(Kind::FlowShop, 12, 4, &mut draw).with_due_dates(&mut draw);
    let objectives = [Objective::Makespan, Objective::TotalFlowtime, Objective::MaxTardiness];
    let (problem, mut options) = (case.problem(), options(Method::Hs, &objectives, 300_000));
    options.front_capacity = 3;
    let mut buffers = [(); 2].map(|()| buffer(&problem, &options));
    let [mut first, mut second] =
        buffers.each_mut().map(|buffer| Solver::new(buffer, &problem, &options).unwrap());
    first.allow_growth();
    second.allow_growth();
    assert!(first.step(200_000).solutions > 3);
    let bytes = saved(&mut first);
    assert_eq!(second.restore(&bytes), Ok(Restored::Exactly));
    assert_eq!(second.step(Work::MAX), first.step(Work::MAX));
    assert_eq!(saved(&mut second), saved(&mut first));
    assert_eq!(warm_start(&case, &options, &bytes).solutions.len(), 3);
}

#[test]
fn a_forged_value_is_refused_when_its_solution_is_read() {
    for (case, mut options) in one_of_each_kind() {
        options.work_limit = options.work_limit.min(300_000);
        let (problem, (outcome, mut bytes)) =
            (case.problem(), relay(&case, &options, || Work::MAX));
        let best = outcome.best().to_le_bytes();
        let at = bytes.windows(best.len()).position(|it| it == best).unwrap();
        bytes[at..][..best.len()].copy_from_slice(&(outcome.best() - 1).to_le_bytes());
        crate::fuzz::checkpoint::mend(&mut bytes);
        let mut buffer = buffer(&problem, &options);
        let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
        assert_eq!(solver.restore(&bytes), Ok(Restored::Exactly));
        let refusal = match case.kind {
            Kind::LotSizing => solver.lots(0, &mut []).unwrap_err(),
            Kind::FlowShop => solver.sequence(0, 0, &mut []).unwrap_err(),
            _ => solver.operations(0, &mut []).unwrap_err(),
        };
        assert_eq!(refusal.kind(), ErrorKind::BadCheckpoint, "{:?}", case.kind);
    }
}
