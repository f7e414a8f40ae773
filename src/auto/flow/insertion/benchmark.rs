//! The insertion kernel alone, for `benches/insertion.rs`.

use std::vec::Vec;

use super::{FlowSegment, InsertionQuery, TaillardInsertion, TimeMatrix};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::options::BackEnd;
use crate::problem::{JobId, Problem};
use crate::simd::{Platform, WIDEST};

/// Finds every job's best position in the listed order, `count` times over, with
/// every lane busy. Returns the back end used and the moves evaluated.
pub fn sweeps(problem: &Problem, back_end: BackEnd, count: usize) -> (BackEnd, usize) {
    let (jobs, platform) = (problem.jobs, Platform::detect(Some(back_end)));
    let times =
        TimeMatrix { cells: problem.times, jobs, machines: problem.machines, buffers: [&[]; _] };
    let mut buffer = std::vec![0; 80 * (jobs + 4) * times.machines + 256];
    let arena = &mut Arena::new(&mut buffer);
    let mut insertion = TaillardInsertion::carve(times, WIDEST, jobs, 0, true, arena);
    let mut segment = FlowSegment::carve(times.machines, arena);
    let order: Vec<_> = (0..jobs as Note).collect();
    segment.select(times, &order, 0..0);
    insertion.choose_lanes(segment.tails[0]);
    segment.select(times, &order, 0..jobs);
    let (mut positions, batches) = (order.iter().cycle(), (count * jobs).div_ceil(WIDEST));
    for _ in 0..batches {
        let mut queries = [InsertionQuery::default(); WIDEST];
        for (query, &job) in queries.iter_mut().zip(&mut positions) {
            (query.job, query.from) = (JobId(job), job);
        }
        insertion.evaluate(platform, &segment, &order, &mut queries);
        core::hint::black_box(queries);
    }
    (platform.back_end(), batches * WIDEST * (jobs - 1))
}
