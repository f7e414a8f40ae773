//! Refusals that say what is at fault, without allocating.

use core::fmt::{self, Write};

pub(crate) type Result<T = (), E = Error> = core::result::Result<T, E>;
/// Gives the name of a job, machine or resource, if it has one.
type NameOf<'f, 'n> = &'f dyn Fn(Subject, u32) -> Option<&'n str>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The problem contradicts itself or holds a value out of range.
    InvalidProblem,
    /// An option or setting is out of range, or does not suit the problem.
    InvalidOptions,
    /// An argument of the call is out of range, such as the number of a solution.
    InvalidArgument,
    /// The input passes one of the [`limits`](crate::limits).
    TooLarge,
    /// This method, or this build, does not handle what the problem asks for.
    Unsupported,
    /// A buffer is too short. [`Error::limit`] is the length needed.
    ShortBuffer,
    /// A checkpoint is damaged or belongs to another problem.
    BadCheckpoint,
    /// The checker found a broken rule.
    BrokenRule,
}

/// Something that a message can mention by name instead of by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// A job.
    Job,
    /// A machine.
    Machine,
    /// A shared resource.
    Resource,
}

/// A refusal: the field, job, operation or machine at fault, and the limit.
///
/// It displays as one sentence that counts from 0. [`Error::write_named`] puts names in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    field: &'static str,
    /// A sentence with the placeholders `{job}`, `{operation}`, `{machine}`, `{other}`,
    /// `{other operation}`, `{resource}`, `{period}`, `{value}` and `{limit}`. All but the last
    /// two bring their own noun: `{job}` reads "job 3".
    text: &'static str,
    /// Each number plus one, so that zero stands for none.
    ids: [u32; 6],
    value: i64,
    limit: i64,
}

const JOB: usize = 0;
const OPERATION: usize = 1;
const MACHINE: usize = 2;
const OTHER_JOB: usize = 3;
const OTHER_OPERATION: usize = 4;
const RESOURCE_OR_PERIOD: usize = 5;

impl Error {
    #[inline(always)]
    pub(crate) const fn new(kind: ErrorKind, field: &'static str, text: &'static str) -> Self {
        Self { kind, field, text, ids: [0; 6], value: 0, limit: 0 }
    }

    #[inline(always)]
    pub(crate) const fn problem(field: &'static str, text: &'static str) -> Self {
        Self::new(ErrorKind::InvalidProblem, field, text)
    }

    #[inline(always)]
    pub(crate) const fn options(field: &'static str, text: &'static str) -> Self {
        Self::new(ErrorKind::InvalidOptions, field, text)
    }

    #[inline(always)]
    pub(crate) const fn argument(field: &'static str, text: &'static str) -> Self {
        Self::new(ErrorKind::InvalidArgument, field, text)
    }

    #[inline(always)]
    pub(crate) const fn too_large(field: &'static str, text: &'static str) -> Self {
        Self::new(ErrorKind::TooLarge, field, text)
    }

    #[inline(always)]
    pub(crate) const fn unsupported(field: &'static str, text: &'static str) -> Self {
        Self::new(ErrorKind::Unsupported, field, text)
    }

    #[inline(always)]
    pub(crate) const fn broken(field: &'static str, text: &'static str) -> Self {
        Self::new(ErrorKind::BrokenRule, field, text)
    }

    /// Refuses a buffer that holds fewer than `needed` items.
    pub(crate) fn check_room(field: &'static str, given: usize, needed: usize) -> Result {
        if given >= needed {
            return Ok(());
        }
        let error =
            Self::new(ErrorKind::ShortBuffer, field, "holds {value}, but {limit} are needed");
        Err(error.with_numbers(given as i64, needed as i64))
    }

    /// Refuses an array that is neither empty nor has an entry for each of so many `rows`.
    pub(crate) fn check_parallel(field: &'static str, given: usize, rows: usize) -> Result {
        let error = Self::argument(field, "has {value} entries, but there are {limit} rows");
        if given == 0 || given == rows {
            Ok(())
        } else {
            Err(error.with_numbers(given as i64, rows as i64))
        }
    }

    #[inline(always)]
    fn with_id(mut self, slot: usize, id: usize) -> Self {
        self.ids[slot] = (id as u32).wrapping_add(1);
        self
    }

    #[inline(always)]
    pub(crate) fn at_job(self, job: usize) -> Self {
        self.with_id(JOB, job)
    }

    /// `index` counts within the job.
    #[inline(always)]
    pub(crate) fn at_operation(self, job: usize, index: usize) -> Self {
        self.at_job(job).with_id(OPERATION, index)
    }

    #[inline(always)]
    pub(crate) fn at_other(self, job: usize, index: usize) -> Self {
        self.with_id(OTHER_JOB, job).with_id(OTHER_OPERATION, index)
    }

    #[inline(always)]
    pub(crate) fn at_machine(self, machine: usize) -> Self {
        self.with_id(MACHINE, machine)
    }

    #[inline(always)]
    pub(crate) fn at_resource(self, resource: usize) -> Self {
        self.with_id(RESOURCE_OR_PERIOD, resource)
    }

    #[inline(always)]
    pub(crate) fn at_period(self, period: usize) -> Self {
        self.with_id(RESOURCE_OR_PERIOD, period)
    }

    #[inline(always)]
    pub(crate) fn with_numbers(self, value: i64, limit: i64) -> Self {
        Self { value, limit, ..self }
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The field or argument at fault.
    pub fn field(&self) -> &'static str {
        self.field
    }

    /// The job at fault, if there is one.
    pub fn job(&self) -> Option<u32> {
        self.ids[JOB].checked_sub(1)
    }

    /// The place within its job of the operation at fault, if there is one.
    pub fn operation(&self) -> Option<u32> {
        self.ids[OPERATION].checked_sub(1)
    }

    /// The job and the place within it of each operation that the message names.
    #[cfg(feature = "documents")]
    pub(crate) fn operations(&self) -> impl Iterator<Item = (u32, u32)> {
        let slots = [(JOB, OPERATION), (OTHER_JOB, OTHER_OPERATION)].into_iter();
        slots.filter_map(|(job, index)| {
            self.ids[job].checked_sub(1).zip(self.ids[index].checked_sub(1))
        })
    }

    /// The machine at fault, if there is one.
    pub fn machine(&self) -> Option<u32> {
        self.ids[MACHINE].checked_sub(1)
    }

    /// The limit that the message mentions, or 0.
    pub fn limit(&self) -> i64 {
        self.limit
    }

    /// Writes the message, with the name of each job, machine and resource that `names` knows.
    pub fn write_named<'n>(
        &self,
        out: &mut dyn Write,
        names: &dyn Fn(Subject, u32) -> Option<&'n str>,
    ) -> fmt::Result {
        out.write_str(self.field)?;
        out.write_str(": ")?;
        let mut rest = self.text;
        while let Some((plain, tail)) = cut(rest, b'{') {
            let (placeholder, tail) = cut(tail, b'}').unwrap_or((tail, ""));
            out.write_str(plain)?;
            self.write_placeholder(placeholder, out, names)?;
            rest = tail;
        }
        out.write_str(rest)
    }

    fn write_placeholder(&self, key: &str, out: &mut dyn Write, names: NameOf) -> fmt::Result {
        let (noun, slot, subject) = match key {
            "value" => return write_number(out, self.value),
            "limit" => return write_number(out, self.limit),
            "job" => ("job ", JOB, Some(Subject::Job)),
            "other" => ("job ", OTHER_JOB, Some(Subject::Job)),
            "machine" => ("machine ", MACHINE, Some(Subject::Machine)),
            "resource" => ("resource ", RESOURCE_OR_PERIOD, Some(Subject::Resource)),
            "period" => ("period ", RESOURCE_OR_PERIOD, None),
            "operation" => ("operation ", OPERATION, None),
            _ => ("operation ", OTHER_OPERATION, None),
        };
        let id = self.ids[slot].wrapping_sub(1);
        if cfg!(feature = "plant") && slot == MACHINE && id == u32::MAX {
            return out.write_str("no machine");
        }
        out.write_str(noun)?;
        match subject.and_then(|subject| names(subject, id)) {
            Some(name) => out.write_str(name),
            None => write_number(out, id.into()),
        }
    }
}

// These two stand in for `str::split_once` and `Display`, which cost kilobytes of flash.
fn cut(text: &str, mark: u8) -> Option<(&str, &str)> {
    let at = text.bytes().position(|byte| byte == mark)?;
    Some((text.get(..at)?, text.get(at + 1..)?))
}

fn write_number(out: &mut dyn Write, number: i64) -> fmt::Result {
    if number < 0 {
        out.write_str("-")?;
    }
    let (magnitude, mut power) = (number.unsigned_abs(), 1);
    while magnitude / power >= 10 {
        power *= 10;
    }
    while power > 0 {
        let digit = (magnitude / power % 10) as usize;
        out.write_str("0123456789".get(digit..digit + 1).unwrap_or(""))?;
        power /= 10;
    }
    Ok(())
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_named(out, &|_, _| None)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}({self})", self.kind)
    }
}

impl core::error::Error for Error {}
