//! Saving a search to the host's bytes, and going on from them.

mod audit;
mod digest;
mod format;
mod solutions;

use self::format::{CHECKSUM_BYTES, DAMAGED, FORMAT, MAGIC, Sections, refusal};
use super::{Solver, SolverState};
use crate::error::{Error, Result};
use crate::persist::{Persist, Tape};
use crate::search::Stop;

/// How a checkpoint was taken up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restored {
    /// The search goes on exactly as if it had never stopped, with its work counted on.
    Exactly,
    /// The checkpoint's solutions were taken as a warm start. It comes from another version of the
    /// search or from other options, or this solver had already begun.
    AsWarmStart,
}

impl Solver<'_> {
    /// The bytes that [`save`](Self::save) would write now. The number changes as the search goes on.
    pub fn checkpoint_size(&mut self) -> usize {
        self.write_checkpoint(&mut []).saturating_add(CHECKSUM_BYTES)
    }

    /// Writes a checkpoint, which is the same on every processor, and returns its length.
    /// The search is not changed.
    pub fn save(&mut self, bytes: &mut [u8]) -> Result<usize> {
        let length = self.write_checkpoint(bytes);
        Error::check_room("checkpoint", bytes.len(), length.saturating_add(CHECKSUM_BYTES))?;
        let (body, rest) = bytes.split_at_mut(length);
        digest::checksum(body).persist(&mut Tape::saving(rest));
        Ok(length + CHECKSUM_BYTES)
    }

    /// Goes on from a checkpoint of the same problem. Call it on a solver that was just made; its
    /// limits and back end may differ from those of the saved run.
    ///
    /// Bytes that are damaged, or belong to another problem, are refused and change nothing.
    ///
    /// If the bytes are not your own, call `step(1)` first. Only their solutions are then taken, and
    /// any bytes are safe. `docs/embedding.md` says what a forged state could do otherwise.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<Restored> {
        let sections = Sections::of(bytes)?;
        if sections.problem != digest::of_problem(&self.state.cx.shop) {
            return Err(refusal("it belongs to another problem"));
        }
        solutions::read(self, sections.solutions, false).ok_or(DAMAGED)?;
        let is_new = self.state.work == 0 && !self.state.cx.imported;
        if !is_new || sections.search != digest::of_search(&self.state) {
            solutions::read(self, sections.solutions, true);
            return Ok(Restored::AsWarmStart);
        }
        let state = &mut *self.state.edit();
        state.replanned.get_mut().into_iter().for_each(|it| it.warm_start = super::WarmStart::DONE);
        state.audit = Some(audit::audit);
        let mut tape = Tape::loading(sections.state);
        state.persist(&mut tape);
        if tape.is_broken() || tape.length() != sections.state.len() {
            // Only forgery, or a heap without room for the front, leads here. Half a state must
            // be neither read nor searched on, and zeros stand for an empty archive.
            state.cx.archive.persist(&mut Tape::loading(&[0; 64]));
            state.cx.ended = Some(Stop::Cancelled);
            return Err(refusal("its state does not fit, and this solver cannot go on"));
        }
        Ok(Restored::Exactly)
    }

    /// Writes what fits of all but the checksum, and returns the whole length of that.
    fn write_checkpoint(&mut self, bytes: &mut [u8]) -> usize {
        let mut measure = Tape::saving(&mut []);
        solutions::write(self, &mut measure);
        let problem = digest::of_problem(&self.state.cx.shop);
        let mut tape = Tape::saving(bytes);
        { MAGIC }.persist(&mut tape);
        { FORMAT }.persist(&mut tape);
        [problem, digest::of_search(&self.state), measure.length() as u64].persist(&mut tape);
        solutions::write(self, &mut tape);
        self.state.edit().persist(&mut tape);
        tape.length()
    }
}

impl Persist for SolverState<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        self.work.persist(tape);
        self.cx.persist(tape);
        self.search.persist(tape);
    }
}

#[cfg(feature = "documents")]
pub(crate) fn is_checkpoint_of(problem: &crate::problem::Problem, bytes: &[u8]) -> bool {
    Sections::of(bytes).is_ok_and(|sections| sections.problem == digest::of_problem(problem))
}
