//! Checks of one array's length and range. None is generic, so firmware links each once.

use super::limits::MAX_ENTRIES;
use crate::error::{Error, Result};

pub(super) const fn needs_job_shop(field: &'static str) -> Error {
    Error::unsupported(field, "this kind of problem lacks that rule; use the kind job-shop")
}

/// Whether a kind of problem takes a field.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FieldUse {
    Required,
    Optional,
    Forbidden,
}

impl FieldUse {
    pub(super) fn when(self, applies: bool) -> Self {
        if applies { self } else { Self::Forbidden }
    }

    #[inline(never)]
    pub(super) fn check(
        self,
        field: &'static str,
        length: usize,
        rows: usize,
        columns: usize,
    ) -> Result {
        if length == 0 && self != Self::Required {
            return Ok(());
        }
        if self == Self::Forbidden {
            return Err(Error::unsupported(field, "not allowed in this kind of problem"));
        }
        let expected = rows.saturating_mul(columns);
        within(field, expected, 0, MAX_ENTRIES)?;
        if length != expected {
            let error = Error::problem(field, "has {value} entries; it needs {limit}");
            return Err(error.with_numbers(length as i64, expected as i64));
        }
        Ok(())
    }
}

#[inline(never)]
pub(super) fn within(field: &'static str, count: usize, least: usize, most: usize) -> Result {
    let (error, limit) = if count < least {
        (Error::problem(field, "there are {value}; the least is {limit}"), least)
    } else if count > most {
        (Error::too_large(field, "there are {value}; the limit is {limit}"), most)
    } else {
        return Ok(());
    };
    Err(error.with_numbers(count.try_into().unwrap_or(i64::MAX), limit as i64))
}

pub(super) fn check_offsets(field: &'static str, offsets: &[u32]) -> Result {
    let falls = |at: usize| if at == 0 { offsets[0] != 0 } else { offsets[at] < offsets[at - 1] };
    let Some(at) = (0..offsets.len()).find(|&at| falls(at)) else { return Ok(()) };
    let error = Error::problem(field, "entry {limit} is {value}; offsets rise from 0");
    Err(error.with_numbers(offsets[at].into(), at as i64))
}

/// Raises `most` to the largest of `values`, or refuses the first negative one, located by `at`.
#[inline(never)]
pub(super) fn raise(
    most: &mut i32,
    values: &[i32],
    field: &'static str,
    text: &'static str,
    at: fn(Error, usize) -> Error,
) -> Result {
    if let Some(index) = values.iter().position(|&value| value < 0) {
        let error = at(Error::problem(field, text), index);
        return Err(error.with_numbers(values[index].into(), index as i64));
    }
    *most = values.iter().fold(*most, |a, &b| a.max(b));
    Ok(())
}
