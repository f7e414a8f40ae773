//! What laying out any of the arrays needs.

use crate::io::Fault;
use crate::io::fault::quoted;
use crate::io::prelude::*;
use crate::io::spec::{Job, Machine, Spec};

impl Job {
    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, format!("job {} {cause}", quoted(&self.name)))
    }
}

impl Machine {
    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::at(self.line, format!("machine {} {cause}", quoted(&self.name)))
    }
}

/// `values`, or nothing if all are the default. The kernel picks its fast paths by that.
pub(super) fn unless_all<T: PartialEq>(default: T, values: impl IntoIterator<Item = T>) -> Vec<T> {
    let values: Vec<T> = values.into_iter().collect();
    if values.iter().all(|value| *value == default) { Vec::new() } else { values }
}

/// What `value` gives for each operation, as the kernel numbers them; nothing if it gives none.
pub(super) fn by_operation<T: Copy>(
    spec: &Spec,
    default: T,
    value: impl Fn(&Job, usize) -> Option<T>,
) -> Vec<T> {
    let all = || {
        spec.jobs.iter().enumerate().flat_map(|(number, job)| {
            (0..job.operations.len()).map(move |index| (number, job, index))
        })
    };
    if all().all(|(_, job, index)| value(job, index).is_none()) {
        return Vec::new();
    } else if !spec.kind.is_sequence() {
        return all().map(|(_, job, index)| value(job, index).unwrap_or(default)).collect();
    }
    let mut table = vec![default; spec.jobs.len() * spec.machines.len()];
    for (number, job, index) in all() {
        table[number * spec.machines.len() + job.operations[index].on[0].machine as usize] =
            value(job, index).unwrap_or(default);
    }
    table
}
