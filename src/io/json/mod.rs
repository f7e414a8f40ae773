//! The JSON problem and the JSON result, read and written.

mod strict;
mod problem_layout;
mod read_problem;
mod read_result;
mod layout;
mod write_problem;
mod write_result;

pub(super) use read_problem::read_problem;
pub use read_result::read_result;
pub use write_problem::write_problem;
pub use write_result::write_result;
