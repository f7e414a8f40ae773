//! The problem of some of a shop's jobs.

use shoptune::{Kind, Link};

use crate::common::Case;

/// The rows of `table` that `kept` names. It has `count` rows, or none.
fn rows<T: Copy>(table: &[T], count: usize, kept: &[usize]) -> Vec<T> {
    let width = table.len() / count;
    kept.iter().flat_map(|&row| &table[row * width..][..width]).copied().collect()
}

fn offsets(lengths: impl Iterator<Item = usize>) -> Vec<u32> {
    let ends = lengths.scan(0, |total, length| {
        *total += length as u32;
        Some(*total)
    });
    [0].into_iter().chain(ends).collect()
}

/// `jobs` must rise.
pub fn only(case: &Case, jobs: &[usize]) -> Case {
    let (count, each) = (case.operation_count(), case.operation_count() / case.jobs);
    let range = |first: &[u32], at: usize, each: usize| match first {
        [] => at * each..(at + 1) * each,
        _ => first[at] as usize..first[at + 1] as usize,
    };
    let operations_of = |&job: &usize| range(&case.first_operation, job, each);
    let modes_of = |&it: &usize| range(&case.first_mode, it, case.times.len() / count);
    let operations: Vec<_> = jobs.iter().flat_map(operations_of).collect();
    let modes: Vec<_> = operations.iter().flat_map(modes_of).collect();
    let mut part = Case { jobs: jobs.len(), ..case.clone() };
    macro_rules! keep {
        ($count:expr, $kept:expr; $($field:ident),*) => { $(part.$field = rows(&case.$field, $count, $kept);)* };
    }
    keep!(case.jobs, jobs; release, due, weight, family, job_needs, unordered, deadline, earliness_weight);
    keep!(count, &operations; operation_family, operation_release, operation_deadline, pins);
    keep!(case.times.len(), &modes; times, mode_machine, mode_needs, mode_cost);
    if case.kind == Kind::JobShop {
        part.first_operation = offsets(jobs.iter().map(|job| operations_of(job).len()));
        part.first_mode = offsets(operations.iter().map(|it| modes_of(it).len()));
    }
    if case.families == 0 {
        let columns = |table: &[i32]| -> Vec<i32> {
            table.chunks(case.jobs).flat_map(|row| rows(row, case.jobs, jobs)).collect()
        };
        part.setup_first = columns(&case.setup_first);
        let tables = case.setup_after.chunks(case.jobs * case.jobs);
        part.setup_after =
            tables.flat_map(|table| columns(&rows(table, case.jobs, jobs))).collect();
    }
    let number = |it: u32| operations.binary_search(&(it as usize)).ok().map(|it| it as u32);
    part.links = case
        .links
        .iter()
        .filter_map(|it| Some(Link { from: number(it.from)?, to: number(it.to)?, ..*it }))
        .collect();
    part
}
