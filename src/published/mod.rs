//! The published harmony searches, each as its paper describes it.

mod encoding;
mod run_length;
pub(crate) mod hs;
pub(crate) mod lot_hs;
pub(crate) mod mhso;
pub(crate) mod edhs;
pub(crate) mod ephs;
pub(crate) mod mhs;
pub(crate) mod lot_mhs;
