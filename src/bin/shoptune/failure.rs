//! How a command fails, and how it says so.

use std::fmt::Display;
use std::io::Write;

use shoptune::internal::io::Fault;

/// Why a command failed, which gives its exit code.
pub enum Failure {
    BrokenRule(Fault),
    BadInput(Fault),
    NoPlan(Fault),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::BadInput(fault)
    }
}

/// A line on standard error. Unlike `eprintln!`, it survives a closed pipe.
pub fn tell(message: impl Display) {
    _ = writeln!(std::io::stderr(), "{message}");
}
