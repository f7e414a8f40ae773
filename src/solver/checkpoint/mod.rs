//! Saving a search to the host's bytes, and going on from them.
//!
//! ```text
//! "SHOPTUNE" | u32 format | u64 problem's digest | u64 search's digest | u64 length of solutions
//!            | solutions | search's state | u64 checksum of all before it
//! ```
//!
//! Numbers are little-endian. The state means something only to the search with that digest, which
//! `build.rs` takes from the source itself, so no change to a search needs a new number. All the
//! rest is fixed for format 1.

mod audit;
mod digest;
mod solutions;

pub(crate) use audit::Audit;

use super::{Solver, State};
use crate::error::{Error, ErrorKind};
use crate::persist::{Persist, Tape};
use crate::search::Stop;

const MAGIC: [u8; 8] = *b"SHOPTUNE";
const FORMAT: u32 = 1;
const CHECKSUM_BYTES: usize = size_of::<u64>();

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
    pub fn save(&mut self, bytes: &mut [u8]) -> Result<usize, Error> {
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
    /// # Forged checkpoints
    ///
    /// The checksum guards against accidents. A state that was changed on purpose, under a mended
    /// checksum, is still memory-safe, and reading refuses any solution that is not valid. But it
    /// can claim false values, bounds and proofs, and make a later call panic or never return.
    /// If the bytes are not your own, call `step(1)` first: a solver that has begun takes only the
    /// solutions, and then any bytes are safe.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<Restored, Error> {
        let parts = Parts::of(bytes)?;
        if parts.problem != digest::of_problem(&self.state.cx.shop) {
            return Err(refusal("it belongs to another problem"));
        }
        solutions::read(self, parts.solutions, false).ok_or(DAMAGED)?;
        let is_new = self.state.work == 0 && !self.state.cx.imported;
        if !is_new || parts.search != digest::of_search(&self.state) {
            solutions::read(self, parts.solutions, true);
            return Ok(Restored::AsWarmStart);
        }
        self.state.audit = Some(audit::audit);
        let mut tape = Tape::loading(parts.state);
        self.state.persist(&mut tape);
        if tape.is_broken() || tape.length() != parts.state.len() {
            // Only forgery, or a heap without room for the front, leads here. Half a state must
            // be neither read nor searched on, and zeros stand for an empty archive.
            self.state.cx.archive.persist(&mut Tape::loading(&[0; 64]));
            self.state.cx.ended = Some(Stop::Cancelled);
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
        self.state.persist(&mut tape);
        tape.length()
    }
}

impl Persist for State<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        self.work.persist(tape);
        self.cx.persist(tape);
        self.search.persist(tape);
    }
}

const fn refusal(text: &'static str) -> Error {
    Error::new(ErrorKind::BadCheckpoint, "checkpoint", text)
}

const DAMAGED: Error = refusal("it is damaged or cut short");

/// A checkpoint whose checksum holds.
struct Parts<'b> {
    problem: u64,
    search: u64,
    solutions: &'b [u8],
    state: &'b [u8],
}

impl<'b> Parts<'b> {
    fn of(bytes: &'b [u8]) -> Result<Self, Error> {
        if !bytes.iter().zip(MAGIC).all(|(&byte, expected)| byte == expected) {
            return Err(refusal("this is not a shoptune checkpoint"));
        }
        let (body, checksum) = bytes.split_last_chunk().ok_or(DAMAGED)?;
        if digest::checksum(body) != u64::from_le_bytes(*checksum) {
            return Err(DAMAGED);
        }
        let mut reader = Reader(body.get(MAGIC.len()..).ok_or(DAMAGED)?);
        let format = reader.u32().ok_or(DAMAGED)?;
        if format != FORMAT {
            let error = refusal("it has format {value}; this release reads format {limit}");
            return Err(error.with_numbers(format.into(), FORMAT.into()));
        }
        Self::split(reader).ok_or(DAMAGED)
    }

    fn split(mut reader: Reader<'b>) -> Option<Self> {
        let (problem, search, length) = (reader.u64()?, reader.u64()?, reader.u64()?);
        let (solutions, state) = reader.0.split_at_checked(length.try_into().ok()?)?;
        Some(Self { problem, search, solutions, state })
    }
}

/// Bytes that are still to be read.
struct Reader<'b>(&'b [u8]);

impl<'b> Reader<'b> {
    fn rows<const BYTES: usize>(&mut self, count: usize) -> Option<&'b [[u8; BYTES]]> {
        Some(self.0.split_off(..count.checked_mul(BYTES)?)?.as_chunks().0)
    }

    fn u32(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.rows(1)?[0]))
    }

    fn u64(&mut self) -> Option<u64> {
        Some(u64::from_le_bytes(self.rows(1)?[0]))
    }
}
