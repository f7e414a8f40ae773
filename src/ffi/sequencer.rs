//! `shoptune_sequencer`: the host's own objective.

use core::ffi::c_void;

use super::handle::{self, CHANGE, Handle, READ, call_on, lend, read_many, read_one};
use super::pointers::{Array, Out, check_number, input, output, sized};
use super::status::{call_explained, shoptune_error, shoptune_status};
use crate::arena::Root;
use crate::error::Result;
use crate::solver::{Sequencer, SequencerOptions, SequencerState};

/// A search for the best sequence of jobs, where only the host can value one. It lives in the
/// caller's buffer, and may simply be forgotten.
#[derive(Debug)]
pub struct shoptune_sequencer(());

impl Handle for shoptune_sequencer {
    type Owner = Sequencer<'static>;
    type State = SequencerState<'static>;
    const NAME: &'static str = "sequencer";
    const TAG: usize = 0x200;
    const SEAL_OFFSET: usize = core::mem::offset_of!(SequencerState, seal);

    fn owner(state: Root<'static, Self::State>) -> Self::Owner {
        Sequencer { state }
    }
}

/// What a sequencer searches for. Begin with `shoptune_sequencer_options_for`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct shoptune_sequencer_options {
    /// sizeof(shoptune_sequencer_options)
    pub size: u32,
    /// The number of jobs.
    pub jobs: u32,
    /// The seed of the random choices. Default 1.
    pub seed: u64,
    /// The values of each sequence, all to be minimised: 1 to 4. Default 1.
    pub objectives: u32,
    /// 1: rank the values strictly in their order and keep one sequence, not a front.
    pub priority: u32,
    /// The most points of a front that the workspace holds. Default 64.
    pub front_capacity: u32,
    /// The sequences in the harmony memory. Default 4.
    pub memory_size: u32,
}

/// The bytes that `shoptune_sequencer_init` needs, at any alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_sequencer_workspace_size(
    options: *const shoptune_sequencer_options,
    bytes: *mut usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            Out::required("bytes", bytes)?.put(Sequencer::workspace_size(&read_options(options)?))
        })
    }
}

/// Sets up a sequencer in `buffer`, which must stay in place, untouched, while it is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_sequencer_init(
    buffer: *mut c_void,
    bytes: usize,
    options: *const shoptune_sequencer_options,
    sequencer: *mut *mut shoptune_sequencer,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions, by which the buffer outlives the handle.
    unsafe {
        call_explained(error, || {
            let sequencer = Out::required("sequencer", sequencer)?;
            let buffer = output("buffer", buffer.cast(), bytes)?;
            let made = Sequencer::new(buffer, &read_options(options)?);
            sequencer.put(made.map(|sequencer| handle::open(sequencer.state)))
        })
    }
}

/// Copies the next sequence that is worth valuing. The first is the listed order. Several may be
/// asked for before any is told, to value them side by side.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_sequencer_ask(
    sequencer: *mut shoptune_sequencer,
    jobs: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_on(sequencer, CHANGE, |sequencer| {
            Array(jobs, capacity, count).fill("jobs", |jobs| Ok(sequencer.ask(jobs)?.len()))
        })
    }
}

/// Tells the values of a sequence, one for each objective, each within 2^61 of zero.
///
/// Any sequence may be told, in any order: tell the plant's present one first, or an earlier run's
/// solutions to go on from them. One that the host cannot run is told with very large values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_sequencer_tell(
    sequencer: *mut shoptune_sequencer,
    jobs: *const u32,
    job_count: usize,
    values: *const i64,
    value_count: usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let jobs = input("jobs", jobs, job_count)?;
            let values = input("values", values, value_count)?;
            lend(sequencer, CHANGE, |sequencer| sequencer.tell(jobs, values))
        })
    }
}

/// The number of solutions: the best sequence told, or the points of the front.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_sequencer_solutions(
    sequencer: *const shoptune_sequencer,
    solutions: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe { read_one(sequencer, solutions, |sequencer| Ok(sequencer.solutions())) }
}

/// Copies a solution's values. Solutions are numbered from 0 by rising values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_sequencer_values(
    sequencer: *const shoptune_sequencer,
    solution: usize,
    values: *mut i64,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_on(sequencer, READ, |sequencer| {
            let found = sequencer.values(solution)?.iter().copied();
            Array(values, capacity, count).fill_from("values", found)
        })
    }
}

/// Copies a solution's sequence.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_sequencer_sequence(
    sequencer: *const shoptune_sequencer,
    solution: usize,
    jobs: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    let array = Array(jobs, capacity, count);
    // SAFETY: the header's conventions.
    unsafe { read_many(sequencer, array, |sequencer, jobs| sequencer.sequence(solution, jobs)) }
}

unsafe fn read_options(given: *const shoptune_sequencer_options) -> Result<SequencerOptions> {
    // SAFETY: any bytes are a valid struct; the rest is the caller's promise.
    let c = unsafe { sized("options", given)? };
    check_number("priority", c.priority, 1)?;
    let defaults = SequencerOptions::new(c.jobs as usize, c.objectives.max(1) as usize);
    let or = |given: u32, default: usize| if given == 0 { default } else { given as usize };
    Ok(SequencerOptions {
        seed: c.seed.max(1),
        priority: c.priority == 1,
        front_capacity: or(c.front_capacity, defaults.front_capacity),
        memory_size: or(c.memory_size, defaults.memory_size),
        ..defaults
    })
}
