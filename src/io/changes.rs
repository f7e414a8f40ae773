//! What a solution changes against the plan in force.

use super::prelude::*;
use super::{Model, Solution};
use crate::problem::Change;
use crate::verify;

impl Solution {
    /// For each row; nothing if the problem has no `planned`. What has started is the same.
    pub fn changes(&self, model: &Model) -> Vec<Change> {
        if model.problem().plant.planned.is_empty() {
            return Vec::new();
        }
        let row = |number: u32| &self.operations[number as usize];
        let operation = |number: u32| {
            &model.jobs[row(number).job as usize].operations[row(number).index as usize]
        };
        let mut open: Vec<u32> = (0..self.operations.len() as u32)
            .filter(|&it| operation(it).started.is_none())
            .collect();
        open.sort_by_key(|&it| (row(it).machine, row(it).start, row(it).end));
        let of = |number: u32| {
            (operation(number).planned_place().unwrap_or_default(), row(number).start)
        };
        let (mut changes, [mut tops, mut lengths]) =
            (vec![Change::Same; self.operations.len()], [(); 2].map(|()| open.clone()));
        for queue in open.chunk_by(|&a, &b| row(a).machine == row(b).machine) {
            verify::compare(
                row(queue[0]).machine,
                queue,
                [&mut tops, &mut lengths],
                &of,
                &mut |at, it| changes[at as usize] = it,
            );
        }
        changes
    }
}
