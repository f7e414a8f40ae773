//! The layout of a checkpoint.
//!
//! ```text
//! "SHOPTUNE" | u32 format | u64 problem's digest | u64 search's digest | u64 length of solutions
//!            | solutions | search's state | u64 checksum of all before it
//! ```
//!
//! Numbers are little-endian. The state means something only to the search with that digest, which
//! `build.rs` takes from the source itself, so no change to a search needs a new number. All the
//! rest is fixed for format 1.

use super::digest::checksum;
use crate::error::{Error, ErrorKind, Result};

pub(super) const MAGIC: [u8; 8] = *b"SHOPTUNE";
pub(super) const FORMAT: u32 = 1;
pub(super) const CHECKSUM_BYTES: usize = size_of::<u64>();

pub(super) const fn refusal(text: &'static str) -> Error {
    Error::new(ErrorKind::BadCheckpoint, "checkpoint", text)
}

pub(super) const DAMAGED: Error = refusal("it is damaged or cut short");

/// A checkpoint whose checksum holds.
pub(super) struct Sections<'b> {
    pub problem: u64,
    pub search: u64,
    pub solutions: &'b [u8],
    pub state: &'b [u8],
}

impl<'b> Sections<'b> {
    pub fn of(bytes: &'b [u8]) -> Result<Self> {
        if !bytes.iter().zip(MAGIC).all(|(&byte, expected)| byte == expected) {
            return Err(refusal("this is not a shoptune checkpoint"));
        }
        let (body, stored) = bytes.split_last_chunk().ok_or(DAMAGED)?;
        if checksum(body) != u64::from_le_bytes(*stored) {
            return Err(DAMAGED);
        }
        let mut reader = ByteReader(body.get(MAGIC.len()..).ok_or(DAMAGED)?);
        let format = reader.u32().ok_or(DAMAGED)?;
        if format != FORMAT {
            let error = refusal("it has format {value}; this release reads format {limit}");
            return Err(error.with_numbers(format.into(), FORMAT.into()));
        }
        Self::split(reader).ok_or(DAMAGED)
    }

    fn split(mut reader: ByteReader<'b>) -> Option<Self> {
        let (problem, search, length) = (reader.u64()?, reader.u64()?, reader.u64()?);
        let (solutions, state) = reader.0.split_at_checked(length.try_into().ok()?)?;
        Some(Self { problem, search, solutions, state })
    }
}

/// Bytes that are still to be read.
pub(super) struct ByteReader<'b>(pub &'b [u8]);

impl<'b> ByteReader<'b> {
    pub fn rows<const BYTES: usize>(&mut self, count: usize) -> Option<&'b [[u8; BYTES]]> {
        Some(self.0.split_off(..count.checked_mul(BYTES)?)?.as_chunks().0)
    }

    pub fn u32(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.rows(1)?[0]))
    }

    pub fn u64(&mut self) -> Option<u64> {
        Some(u64::from_le_bytes(self.rows(1)?[0]))
    }
}
