//! Arbitrary calls on arbitrary problems.
//!
//! Each call goes to a solver through the C ABI and to a twin through the Rust API. The two must
//! stay equal to the last byte of their checkpoints, and every result must pass the checker.
#![allow(unsafe_code)]

use std::ffi::CString;
use std::ptr::null_mut;

use shoptune::host::Run;
use shoptune::internal::ffi::shoptune_status::{SHOPTUNE_INTERNAL_ERROR, SHOPTUNE_OK};
use shoptune::internal::ffi::*;
use shoptune::{Error, Kind, Lot, Method, Operation, Options, Restored, SetupState, Solver};

use super::arbitrary::{self, Choices};
use crate::common::{Case, Outcome, buffer};

/// Larger searches, which some settings make, would only slow the trials down.
pub(super) const MOST_BYTES: usize = 1 << 21;

/// The same options for Rust and for C.
pub(super) fn both_options(case: &Case, choose: &mut Choices) -> (Options, shoptune_options) {
    let (mut options, settings) = arbitrary::options(case, choose);
    let objectives = arbitrary::objectives(case, choose);
    options.set_objectives(&objectives).unwrap();
    let mut c = shoptune_options {
        size: size_of::<shoptune_options>() as u32,
        method: Method::ALL.iter().position(|&it| it == options.method).unwrap() as u32,
        seed: options.seed,
        work_limit: options.work_limit,
        evaluation_limit: options.evaluation_limit,
        objectives: std::array::from_fn(|k| objectives.get(k).map_or(0, |&it| it as u32 + 1)),
        priority: options.priority.into(),
        compact: options.compact.into(),
        equivalents: options.equivalents,
        front_capacity: options.front_capacity,
        ..Default::default()
    };
    for (name, value) in settings {
        let c_name = CString::new(name).unwrap();
        // SAFETY: the pointers lead to live values.
        let status = unsafe { shoptune_options_set(&mut c, c_name.as_ptr(), value, null_mut()) };
        assert!(agree(status, options.set(name, value)).is_some());
    }
    (options, c)
}

#[track_caller]
fn agree<T>(status: shoptune_status, twin: Result<T, Error>) -> Option<T> {
    assert_ne!(status, SHOPTUNE_INTERNAL_ERROR);
    assert_eq!(status == SHOPTUNE_OK, twin.is_ok(), "{status:?} against {:?}", twin.as_ref().err());
    twin.ok()
}

pub(super) fn saved(solver: &mut Solver) -> Vec<u8> {
    let mut bytes = vec![0; solver.checkpoint_size()];
    solver.save(&mut bytes).unwrap();
    bytes
}

/// Whether the problem and options were accepted.
pub fn calls(bytes: &[u8]) -> bool {
    let choose = &mut Choices(bytes);
    let case = arbitrary::case(choose);
    let (problem, (options, c_options)) = (case.problem(), both_options(&case, choose));
    let (c_problem, mut size) = (describe(&problem), 0);
    // SAFETY: the pointers lead to live values, and the arrays have the lengths implied.
    let status = unsafe { shoptune_workspace_size(&c_problem, &c_options, &mut size, null_mut()) };
    if agree(status, Solver::workspace_size(&problem, &options)).is_none() || size > MOST_BYTES {
        return false;
    }
    let (mut own, mut twins) = (vec![0x3cu8; size], buffer(&problem, &options));
    let mut checkpoint = None::<Vec<u8>>;
    // Each life goes on from the checkpoint of the one before.
    for _ in 0..=choose.below(3) {
        let mut handle = null_mut();
        // SAFETY: as above, and the buffer outlives the handle.
        let status = unsafe {
            shoptune_init(
                own.as_mut_ptr().cast(),
                size,
                &c_problem,
                &c_options,
                &mut handle,
                null_mut(),
            )
        };
        let Some(twin) = agree(status, Solver::new(&mut twins, &problem, &options)) else {
            return false;
        };
        let mut pair = Pair { handle, twin, case: &case };
        if let Some(bytes) = checkpoint {
            assert_eq!(pair.restore(&bytes), Some(Restored::Exactly));
            assert!(saved(&mut pair.twin) == bytes, "{case:?} {options:?}");
        }
        let mut before = pair.read();
        for _ in 0..=choose.below(8) {
            pair.change(choose);
            let after = pair.read();
            let first = |outcome: &Outcome| outcome.solutions.first().map(|it| it.values.clone());
            assert!(first(&before).is_none_or(|was| first(&after).is_some_and(|is| is <= was)));
            before = after;
        }
        checkpoint = Some(saved(&mut pair.twin));
    }
    true
}

struct Pair<'a> {
    handle: *mut shoptune_solver,
    twin: Solver<'a>,
    case: &'a Case,
}

impl Pair<'_> {
    fn change(&mut self, choose: &mut Choices) {
        let (handle, twin, error) = (self.handle, &mut self.twin, null_mut());
        let (jobs, machines) = (self.case.jobs, self.case.machines);
        let number = |choose: &mut Choices, end: usize| match choose.one_in(16) {
            true => choose.pick(&[end as u32, u32::MAX, 1 << 16]),
            false => choose.below(end) as u32,
        };
        let count = choose.below(2 * jobs + 2);
        // SAFETY: the handle is live, and each array comes with its own length.
        unsafe {
            match choose.below(10) {
                0..6 => {
                    let budget = choose.pick(&[50_000, 1, 3000, u64::MAX, 0]);
                    let (before, mut seen) = (twin.progress().work, shoptune_progress::default());
                    let after = twin.step(budget);
                    assert!(after.work - before < budget.saturating_add(twin.piece_work()));
                    agree(shoptune_step(handle, budget, &mut seen), Ok(()));
                    assert_eq!(seen, after.into());
                }
                6 if choose.one_in(3) => {
                    let size = size_of::<shoptune_run_options>() as u32;
                    let (c, mut run) = (
                        shoptune_run_options { size, threads: 2, ..Default::default() },
                        Run::default(),
                    );
                    run.threads = 2;
                    agree(shoptune_run(handle, &c, null_mut(), error), twin.run(run));
                }
                _ if self.case.kind == Kind::LotSizing => {
                    let periods = self.case.periods;
                    let lots = choose.many(3 * count, |it| Lot {
                        job: number(it, jobs),
                        index: number(it, 4),
                        machine: number(it, machines),
                        period: number(it, periods),
                        quantity: it.pick(&[1, 5, 30, 0, -1, i64::MAX]),
                    });
                    let states = choose.many(machines * periods, |it| SetupState {
                        job: number(it, jobs),
                        index: number(it, 4),
                    });
                    let (l, s) = (lots.as_ptr(), states.as_ptr());
                    let status = shoptune_warm_start_plan(
                        handle,
                        l,
                        lots.len(),
                        s,
                        states.len(),
                        null_mut(),
                        error,
                    );
                    agree(status, twin.warm_start_plan(&lots, &states));
                }
                7 => {
                    let order = choose.many(count, |it| number(it, jobs));
                    let status = shoptune_warm_start_sequence(handle, order.as_ptr(), count, error);
                    agree(status, twin.warm_start_sequence(&order));
                }
                _ => {
                    let rows = choose.many(2 * count, |it| Operation {
                        job: number(it, jobs),
                        index: number(it, 4),
                        machine: number(it, machines),
                        start: number(it, 200) as i32,
                        end: it.pick(&[100, 0, i32::MAX, i32::MIN]),
                        ..Operation::default()
                    });
                    let modes = choose.many(rows.len(), |it| number(it, 3));
                    if choose.one_in(2) {
                        let (r, m) = (rows.as_ptr(), modes.as_ptr());
                        let status =
                            shoptune_warm_start_with_modes(handle, r, m, rows.len(), error);
                        agree(status, twin.warm_start_with_modes(&rows, &modes));
                    } else {
                        let status = shoptune_warm_start(handle, rows.as_ptr(), rows.len(), error);
                        agree(status, twin.warm_start(&rows));
                    }
                }
            }
        }
    }

    fn restore(&mut self, bytes: &[u8]) -> Option<Restored> {
        let (start, length) = (bytes.as_ptr().cast(), bytes.len());
        // SAFETY: the handle is live, and the bytes come with their length.
        let status = unsafe {
            shoptune_checkpoint_restore(self.handle, start, length, null_mut(), null_mut())
        };
        agree(status, self.twin.restore(bytes))
    }

    /// The twin's checked results, which C must read too.
    fn read(&mut self) -> Outcome {
        let (handle, outcome) = (self.handle, Outcome::read(&mut self.twin, &self.case.problem()));
        // SAFETY: the handle is live, and `same` passes each array with its own length.
        unsafe {
            same(&saved(&mut self.twin), |to, room, count| {
                shoptune_checkpoint_save(handle, to.cast(), room, count)
            });
            same(&outcome.bounds, |to, room, count| {
                shoptune_solver_bounds(handle, to, room, count)
            });
            for (at, it) in outcome.solutions.iter().enumerate() {
                same(&it.values, |to, room, count| {
                    shoptune_solution_values(handle, at, to, room, count)
                });
                if self.case.kind == Kind::LotSizing {
                    same(&it.plan.lots, |to, room, count| {
                        shoptune_solution_lots(handle, at, to, room, count)
                    });
                } else {
                    same(&it.rows, |to, room, count| {
                        shoptune_solution_operations(handle, at, to, room, count)
                    });
                    same(&it.modes, |to, room, count| {
                        shoptune_solution_modes(handle, at, to, room, count)
                    });
                    same(&it.leave_times, |to, room, count| {
                        shoptune_solution_leave_times(handle, at, to, room, count)
                    });
                }
                for (variant, jobs) in it.sequences.iter().enumerate() {
                    same(jobs, |to, room, count| {
                        shoptune_solution_sequence(handle, at, variant, to, room, count)
                    });
                }
            }
        }
        outcome
    }
}

#[track_caller]
fn same<T: Clone + Default + PartialEq>(
    expected: &[T],
    read: impl FnOnce(*mut T, usize, *mut usize) -> shoptune_status,
) {
    let (mut items, mut count) = (vec![T::default(); expected.len()], usize::MAX);
    assert_eq!(read(items.as_mut_ptr(), items.len(), &mut count), SHOPTUNE_OK);
    assert!(count == expected.len() && items == expected, "C and Rust differ");
}
