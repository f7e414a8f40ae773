//! A result for people: an offline page, a Gantt chart, and a table.
//!
//! Each takes an [`Outcome`](super::Outcome) that has passed its check against the model, and the
//! place of one of its solutions. Names stay text in all three.

mod bars;
mod axis;
mod palette;
mod shapes;
mod html;
mod svg;
mod table;

pub use html::html;
pub use svg::svg;
pub use table::csv;
