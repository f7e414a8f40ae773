//! The promises, held against every kind and method. Each kind's module lists its trials.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use shoptune::{ErrorKind, Operation, Options, Solver, Work};

use crate::common::{Case, Draw, Outcome, buffer, on_each_back_end, solve};

/// Small problems, each with options that set a work limit.
pub type Trials = Vec<(Case, Options)>;

/// Every path of the search, with and without `compact`.
pub fn trials() -> Trials {
    let lists = [
        crate::flow::trials,
        crate::fronts::trials,
        crate::no_wait::trials,
        crate::published_sequences::trials,
        crate::job_shop::trials,
        crate::parallel::trials,
        crate::lot_sizing::trials,
        crate::rules::trials,
        crate::plant_rules::trials,
    ];
    let both = |(case, options): (Case, Options)| {
        [false, true].map(|compact| {
            let mut options = options.clone();
            options.compact = compact;
            (case.clone(), options)
        })
    };
    lists.into_iter().flat_map(|list| list()).flat_map(both).collect()
}

/// Runs to the end in steps of `budget`, and fails if a step passes its bound.
fn stepwise(case: &Case, options: &Options, mut budget: impl FnMut() -> Work) -> Outcome {
    let problem = case.problem();
    let mut buffer = buffer(&problem, options);
    let mut solver = Solver::new(&mut buffer, &problem, options).unwrap();
    let (piece, mut before) = (solver.piece_work(), solver.progress());
    while before.stop.is_none() {
        let budget = budget();
        let after = solver.step(budget);
        let done = after.work - before.work;
        assert!(
            done < budget + piece,
            "{done} work for a budget of {budget} and pieces of {piece}: {options:?}"
        );
        assert!(done >= budget || after.stop.is_some());
        before = after;
    }
    assert_eq!(solver.piece_work(), piece);
    Outcome::read(&mut solver, &problem)
}

#[test]
fn the_result_is_the_same_however_the_work_is_cut() {
    let mut draw = Draw::new(1);
    for (case, options) in trials() {
        let whole = solve(&case.problem(), &options);
        assert!(!whole.solutions.is_empty(), "{options:?}");
        assert_eq!(stepwise(&case, &options, || 1), whole, "{options:?}");
        assert_eq!(stepwise(&case, &options, || 1000), whole, "{options:?}");
        assert_eq!(
            stepwise(&case, &options, || 1 + draw.below(50_000) as Work),
            whole,
            "{options:?}"
        );
    }
}

#[test]
fn the_result_is_the_same_on_every_back_end() {
    for (case, mut options) in trials().into_iter().filter(|(case, _)| case.kind.is_sequence()) {
        let best = solve(&case.problem(), &options);
        on_each_back_end(|back_end| {
            options.back_end = Some(back_end);
            let problem = case.problem();
            let mut buffer = buffer(&problem, &options);
            let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
            solver.step(Work::MAX);
            assert_eq!(Outcome::read(&mut solver, &problem), best, "{options:?}");
            solver.back_end()
        });
    }
}

#[test]
fn a_schedule_comes_soon_never_gets_worse_and_reading_it_changes_nothing() {
    for (case, options) in trials() {
        let problem = case.problem();
        let mut buffer = buffer(&problem, &options);
        let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
        solver.step((4 * solver.piece_work()).max(options.work_limit / 10));
        let mut before = Outcome::read(&mut solver, &problem);
        assert!(!before.solutions.is_empty(), "{:?} {options:?}", case.kind);
        while before.progress.stop.is_none() {
            solver.step(options.work_limit / 20);
            let after = Outcome::read(&mut solver, &problem);
            let judged = if options.priority { 1 } else { after.bounds.len() };
            for k in 0..judged {
                let best = |outcome: &Outcome| {
                    outcome.solutions.iter().map(|solution| solution.values[k]).min()
                };
                assert!(best(&after) <= best(&before) && after.bounds[k] >= before.bounds[k]);
            }
            assert!(after.solutions[0].values <= before.solutions[0].values);
            before = after;
        }
        assert_eq!(before, solve(&problem, &options));
    }
}

#[test]
fn any_buffer_of_the_stated_size_will_do_and_one_byte_less_will_not() {
    for (offset, (case, options)) in trials().into_iter().enumerate() {
        let problem = case.problem();
        let (size, offset) = (Solver::workspace_size(&problem, &options).unwrap(), offset * 7 % 64);
        let mut bytes: Vec<u8> = (0..size + offset).map(|at| (at * 151 + at / 256) as u8).collect();
        for short in [0, size / 2, size - 1] {
            let error =
                Solver::new(&mut bytes[offset..offset + short], &problem, &options).unwrap_err();
            assert_eq!((error.kind(), error.limit()), (ErrorKind::ShortBuffer, size as i64));
        }
        let mut solver = Solver::new(&mut bytes[offset..], &problem, &options).unwrap();
        solver.step(Work::MAX);
        assert_eq!(Outcome::read(&mut solver, &problem), solve(&problem, &options));
    }
}

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

#[allow(unsafe_code)]
// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are the ones that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn nothing_is_allocated_from_init_to_the_last_read() {
    for (case, options) in trials() {
        let (problem, start) = (case.problem(), ALLOCATIONS.get());
        let mut buffer = buffer(&problem, &options);
        let (mut rows, mut jobs) =
            (vec![Operation::default(); case.times.len()], vec![0; case.jobs]);
        let before = ALLOCATIONS.get();
        assert!(before > start, "the allocator does not count");
        let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
        for solution in 0..solver.step(Work::MAX).solutions {
            solver.values(solution).unwrap();
            assert_eq!(solver.sequence(solution, 0, &mut jobs).is_ok(), case.kind.is_sequence());
            assert_eq!(solver.operations(solution, &mut rows).is_ok(), case.periods == 0);
        }
        assert_eq!(ALLOCATIONS.get(), before, "{options:?}");
    }
}

/// The unit tests of `arena` show what goes wrong without the freeze; this is the host's side of it.
#[test]
fn a_forgotten_solver_leaves_plain_bytes_that_can_be_used_again() {
    for (case, options) in trials().into_iter().step_by(8) {
        let problem = case.problem();
        let mut buffer = buffer(&problem, &options);
        let outcomes = [(); 2].map(|()| {
            let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
            solver.step(options.work_limit / 10);
            let outcome = Outcome::read(&mut solver, &problem);
            std::mem::forget(solver);
            assert_eq!(buffer, std::hint::black_box(buffer.clone()));
            outcome
        });
        assert_eq!(outcomes[0], outcomes[1]);
    }
}
