//! Checkpoints that are changed under a mended checksum, and bytes that are no checkpoint.

use std::panic::{AssertUnwindSafe, catch_unwind};

use shoptune::{
    Error, ErrorKind, Kind, Lot, Operation, Problem, Restored, SetupState, Solver, Stop, verify,
};

use super::arbitrary::{self, Choices};
use super::calls::{MOST_BYTES, both_options, saved};
use crate::common::Outcome;

/// Where the solutions begin, straight after their length.
const SOLUTIONS: usize = 36;
/// The archive comes first in the state, and mostly fits in this many bytes.
const ARCHIVE_BYTES: usize = 256;

/// Whether the problem and options were accepted.
pub fn checkpoint(bytes: &[u8]) -> bool {
    let choose = &mut Choices(bytes);
    let case = arbitrary::case(choose);
    let (problem, (options, _)) = (case.problem(), both_options(&case, choose));
    let Ok(size @ ..MOST_BYTES) = Solver::workspace_size(&problem, &options) else { return false };
    let mut workspace = vec![0; size];
    let Ok(mut solver) = Solver::new(&mut workspace, &problem, &options) else { return false };
    solver.step(choose.pick(&[3_000, 20_000]));
    let honest = saved(&mut solver);
    drop(solver);
    let length = u64::from_le_bytes(*honest[..SOLUTIONS].last_chunk().unwrap()) as usize;
    let state = SOLUTIONS + length;

    // A solver that has begun reads only the solutions, and no bytes can harm it.
    let mut solver = Solver::new(&mut workspace, &problem, &options).unwrap();
    if solver.step(1).work == 0 {
        // The bounds have proven at once that there is no schedule.
        assert_eq!(solver.progress().stop, Some(Stop::Infeasible));
        return false;
    }
    let (from, count) = choose.pick(&[(SOLUTIONS, length), (SOLUTIONS, length), (0, honest.len())]);
    match solver.restore(&forged(&honest, from, count, choose)) {
        Ok(restored) => assert_eq!(restored, Restored::AsWarmStart),
        Err(error) => assert_eq!(error.kind(), ErrorKind::BadCheckpoint),
    }
    Outcome::read(&mut solver, &problem);
    solver.step(10_000);
    Outcome::read(&mut solver, &problem);
    assert!(solver.restore(choose.0).is_err());
    drop(solver);

    // A forged state may panic, and a step on it may never return. But it shows no wrong schedule.
    let mut solver = Solver::new(&mut workspace, &problem, &options).unwrap();
    let count = (honest.len() - state).min(choose.pick(&[ARCHIVE_BYTES, usize::MAX]));
    let forgery = forged(&honest, state, count, choose);
    if unless_refused(|| solver.restore(&forgery)).is_some() {
        (0..solver.progress().solutions.min(8)).for_each(|at| _ = judge(&mut solver, &problem, at));
    }
    true
}

/// `honest` with a few of the `count` bytes after `from` changed.
fn forged(honest: &[u8], from: usize, count: usize, choose: &mut Choices) -> Vec<u8> {
    let mut bytes = honest.to_vec();
    for _ in 0..=choose.below(6) {
        let at = (choose.below(256) << 8 | choose.below(256)) % count;
        let end = choose.pick(&[4, 256]);
        bytes[from + at] = choose.below(end) as u8;
    }
    mend(&mut bytes);
    bytes
}

/// Writes format 1's checksum, which is spelt out again here so that a change to it shows.
pub fn mend(checkpoint: &mut [u8]) {
    let (body, checksum) = checkpoint.split_last_chunk_mut().unwrap();
    let padded = [body, &[0; 4][body.len() % 4..]].concat();
    let add = |sum: u64, &word: &[u8; 4]| {
        (sum.rotate_left(23) ^ u64::from(u32::from_le_bytes(word)))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    *checksum = padded.as_chunks().0.iter().fold(1, add).to_le_bytes();
}

fn unless_refused<T>(call: impl FnOnce() -> Result<T, Error>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(call)).ok()?.ok()
}

/// Holds a solution to the checker and to its values, if the solver gives it out.
fn judge(solver: &mut Solver, problem: &Problem, at: usize) -> Option<()> {
    let mut rows = vec![Operation::default(); solver.operation_count()];
    let mut scratch = vec![0; verify::scratch_length(problem, rows.len())];
    let values = if problem.kind == Kind::LotSizing {
        let mut states = vec![SetupState::NONE; problem.capacity.len()];
        let mut lots = vec![Lot::default(); 2 * states.len()];
        let lots = unless_refused(|| solver.lots(at, &mut lots).map(<[_]>::to_vec))?;
        solver.setup_states(at, &mut states).unwrap();
        vec![verify::plan(problem, &lots, &states, &mut scratch).unwrap().total()]
    } else {
        let mut jobs = vec![0; if problem.kind.is_sequence() { problem.jobs } else { 0 }];
        unless_refused(|| solver.operations(at, &mut rows).map(drop))?;
        if problem.kind.is_sequence() {
            solver.sequence(at, 0, &mut jobs).unwrap();
        }
        let (mut modes, mut leave_times) = (vec![0; rows.len()], vec![0; rows.len()]);
        let mut details = verify::RowDetails::default();
        details.modes = solver.modes(at, &mut modes).unwrap();
        details.leave_times = solver.leave_times(at, &mut leave_times).unwrap();
        let measures =
            verify::detailed_schedule(problem, &jobs, &rows, details, &mut scratch).unwrap();
        solver.objectives().iter().map(|&objective| measures.of(objective)).collect()
    };
    assert_eq!(solver.values(at).unwrap(), values);
    Some(())
}
