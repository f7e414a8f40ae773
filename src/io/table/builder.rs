//! What the readers of jobs and of machines fill in.

use std::collections::BTreeMap;

use super::names::Names;
use super::scale::Scale;
use crate::io::Spec;
use crate::io::prelude::*;
use crate::problem::Time;

/// The machine (`None`: all), the family before (`None`: the machine's first job), and the next.
pub(super) type Changeovers = BTreeMap<(Option<usize>, Option<usize>, usize), Time>;

/// A problem while its tables are read.
pub(super) struct SpecBuilder<'d> {
    pub spec: Spec,
    pub scale: &'d mut Scale,
    pub jobs: Names,
    pub machines: Names,
    pub families: Names,
    /// Each job's release as given, which may be before the origin.
    pub releases: Vec<Option<Time>>,
    pub changeovers: Changeovers,
}
