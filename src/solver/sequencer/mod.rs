//! Ask and tell: the best sequence of jobs, where only the host can evaluate one.

mod improviser;
mod params;
mod pitch;

use self::improviser::Improviser;
use super::read::{check_index, copy_sequence};
use crate::arena::{Arena, Placed, Root};
use crate::error::{Error, Result};
use crate::harmony::{Archive, Note, Values};
use crate::options::Options;
use crate::problem::limits::{MAX_FRONT, MAX_JOBS, MAX_OBJECTIVES};
use crate::problem::{Cost, Objective};

/// The difference of any two values then fits a [`Cost`].
const MAX_VALUE: Cost = 1 << 61;
const MAX_MEMORY: usize = 1000;

/// What a [`Sequencer`] searches for. Begin with [`SequencerOptions::new`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SequencerOptions {
    /// The number of jobs.
    pub jobs: usize,
    /// The values of each sequence, all to be minimised: one to four.
    pub objectives: usize,
    /// Rank the values strictly in their order and keep one sequence, not a front.
    pub priority: bool,
    /// The seed of the random choices. Default 1.
    pub seed: u64,
    /// The most points of a front that the workspace holds. Default 64.
    pub front_capacity: usize,
    /// The sequences in the harmony memory. Default 4.
    pub memory_size: usize,
}

impl SequencerOptions {
    /// The defaults for that many jobs and values.
    pub const fn new(jobs: usize, objectives: usize) -> Self {
        Self { jobs, objectives, priority: false, seed: 1, front_capacity: 64, memory_size: 4 }
    }

    /// The options that an archive is carved by.
    fn resolve(&self) -> Result<Options> {
        for (field, value, least, most) in [
            ("jobs", self.jobs, 1, MAX_JOBS),
            ("objectives", self.objectives, 1, MAX_OBJECTIVES),
            ("front_capacity", self.front_capacity, self.objectives, MAX_FRONT),
            ("memory_size", self.memory_size, 1, MAX_MEMORY),
        ] {
            if !(least..=most).contains(&value) {
                let error = Error::options(field, "must be from {value} to {limit}");
                return Err(error.with_numbers(least as i64, most as i64));
            }
        }
        let lexicographic = self.priority || self.objectives == 1;
        let front_capacity = if lexicographic { 1 } else { self.front_capacity as u32 };
        let mut options = Options { front_capacity, ..Options::default() };
        options.set_objectives(&Objective::ALL[..self.objectives])?;
        Ok(options)
    }
}

/// A search for plants whose costs live in their own simulator: [`ask`](Self::ask) for a sequence,
/// evaluate it, and [`tell`](Self::tell) the values.
///
/// It is made for expensive evaluations: it improves from the first few, needs no planned length,
/// and avoids asking for a sequence twice. Like a [`Solver`](crate::Solver) it lives in the host's
/// buffer, and the same calls give the same sequences on every processor.
///
/// ```
/// use shoptune::{Sequencer, SequencerOptions};
///
/// let options = SequencerOptions::new(6, 1);
/// let mut buffer = vec![0; Sequencer::workspace_size(&options)?];
/// let mut sequencer = Sequencer::new(&mut buffer, &options)?;
/// let mut jobs = [0; 6];
/// for _ in 0..300 {
///     sequencer.ask(&mut jobs)?;
///     let cost: i64 = jobs.iter().zip(1..).map(|(&job, place)| i64::from(job) * place).sum();
///     sequencer.tell(&jobs, &[cost])?;
/// }
/// assert_eq!(sequencer.sequence(0, &mut jobs)?, [5, 4, 3, 2, 1, 0]);
/// # Ok::<(), shoptune::Error>(())
/// ```
pub struct Sequencer<'a> {
    pub(crate) state: Root<'a, SequencerState<'a>>,
}

pub(crate) struct SequencerState<'a> {
    archive: Archive<'a>,
    improviser: Improviser<'a>,
    /// Scratch: the sequence being asked or told.
    notes: &'a mut [Note],
    /// Lets the C ABI tell a live handle from a stale or copied one.
    pub seal: usize,
}

impl<'a> Sequencer<'a> {
    /// The bytes that [`new`](Self::new) needs, at any alignment.
    pub fn workspace_size(options: &SequencerOptions) -> Result<usize> {
        let mut arena = Arena::new(&mut []);
        Sequencer::carve(options, &mut arena)?;
        arena.possible_size()
    }

    /// Sets up a search in `buffer`, whatever that holds.
    pub fn new(buffer: &'a mut [u8], options: &SequencerOptions) -> Result<Self> {
        let given = buffer.len();
        let mut arena = Arena::new(buffer);
        let state = Self::carve(options, &mut arena)?;
        Ok(Self { state: arena.finish(state, given)? })
    }

    fn carve(
        options: &SequencerOptions,
        arena: &mut Arena<'a>,
    ) -> Result<Option<Placed<'a, SequencerState<'a>>>> {
        let state = SequencerState {
            archive: Archive::carve(arena, &options.resolve()?, options.jobs),
            improviser: Improviser::carve(options.jobs, options.memory_size, options.seed, arena),
            notes: arena.take(options.jobs),
            seal: 0,
        };
        Ok(arena.place(state))
    }

    /// Copies the next sequence that is worth evaluating, and returns the part of `jobs` filled.
    /// The first is the listed order. Several may be asked for before any is told, to evaluate
    /// them in parallel.
    pub fn ask<'o>(&mut self, jobs: &'o mut [u32]) -> Result<&'o [u32]> {
        let state = &mut *self.state.edit();
        Error::check_room("jobs", jobs.len(), state.notes.len())?;
        state.improviser.improvise(state.notes);
        copy_sequence(state.notes, jobs)
    }

    /// Tells the values of a sequence, one for each objective, each within 2⁶¹ of zero.
    ///
    /// Any sequence may be told, in any order: tell the plant's present one first, or an earlier
    /// run's solutions to go on from them. One that the host cannot run is told with very large
    /// values.
    pub fn tell(&mut self, jobs: &[u32], values: &[Cost]) -> Result {
        let state = &mut *self.state.edit();
        let values = read_values(values, state.archive.objectives())?;
        read_sequence(jobs, state.notes)?;
        let verdict = state.archive.offer(values, state.notes);
        state.archive.take_work();
        state.improviser.learn(state.notes, values, verdict, &state.archive);
        Ok(())
    }

    /// The number of solutions: the best sequence told, or the points of the front.
    pub fn solutions(&self) -> usize {
        self.state.archive.len()
    }

    /// A solution's values. Solutions are numbered from 0 by rising values.
    pub fn values(&self, solution: usize) -> Result<&[Cost]> {
        check_index("solution", solution, self.solutions())?;
        Ok(&self.state.archive.values(solution)[..self.state.archive.objectives()])
    }

    /// Copies a solution's sequence, and returns the part of `jobs` filled.
    pub fn sequence<'o>(&self, solution: usize, jobs: &'o mut [u32]) -> Result<&'o [u32]> {
        check_index("solution", solution, self.solutions())?;
        copy_sequence(self.state.archive.notes(solution), jobs)
    }
}

impl core::fmt::Debug for Sequencer<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        out.debug_struct("Sequencer").field("solutions", &self.solutions()).finish_non_exhaustive()
    }
}

fn check_length(field: &'static str, given: usize, needed: usize) -> Result {
    let error = Error::argument(field, "there are {value}, but {limit} are needed");
    if given == needed { Ok(()) } else { Err(error.with_numbers(given as i64, needed as i64)) }
}

fn read_values(given: &[Cost], objectives: usize) -> Result<Values> {
    check_length("values", given.len(), objectives)?;
    if let Some(&value) = given.iter().find(|value| !(-MAX_VALUE..=MAX_VALUE).contains(value)) {
        let error = Error::argument("values", "{value} is further from zero than {limit}");
        return Err(error.with_numbers(value, MAX_VALUE));
    }
    Ok(core::array::from_fn(|k| given.get(k).copied().unwrap_or(0)))
}

fn read_sequence(jobs: &[u32], notes: &mut [Note]) -> Result {
    check_length("jobs", jobs.len(), notes.len())?;
    // The notes first mark the jobs seen.
    notes.fill(0);
    for job in jobs.iter().map(|&job| job as usize) {
        match notes.get_mut(job) {
            Some(seen @ 0) => *seen = 1,
            _ => return Err(Error::argument("jobs", "{job} is unknown or repeated").at_job(job)),
        }
    }
    notes.iter_mut().zip(jobs).for_each(|(note, &job)| *note = job as Note);
    Ok(())
}
