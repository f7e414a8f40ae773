//! Lower bounds that any search may use.

pub(crate) mod one_machine;
pub(crate) mod plant;
pub(crate) mod root;
pub(crate) mod busy_time;
pub(crate) mod lot_cost;
pub(crate) mod lot_shortage;
