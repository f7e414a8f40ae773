//! The insertion kernel alone, for `benches/insertion.rs`.

use std::vec::Vec;

use bytemuck::Zeroable;

use super::{Insertion, Probe, Stretch, Times};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::options::BackEnd;
use crate::problem::Problem;
use crate::simd::{Platform, WIDEST};

/// Finds every job's best place in the listed order, `count` times over, with
/// every lane busy. Returns the back end used and the moves valued.
pub fn sweeps(problem: &Problem, back_end: BackEnd, count: usize) -> (BackEnd, usize) {
    let (jobs, platform) = (problem.jobs, Platform::detect(Some(back_end)));
    let times = Times { cells: problem.times, jobs, machines: problem.machines };
    let mut buffer = std::vec![0; 80 * (jobs + 4) * times.machines + 256];
    let arena = &mut Arena::new(&mut buffer);
    let (mut insertion, mut stretch) =
        (Insertion::carve(times, WIDEST, jobs, 0, arena), Stretch::carve(times.machines, arena));
    let order: Vec<_> = (0..jobs as Note).collect();
    stretch.cut(times, &order, 0..0);
    insertion.fit(stretch.tails[0]);
    stretch.cut(times, &order, 0..jobs);
    let (mut places, batches) = (order.iter().cycle(), (count * jobs).div_ceil(WIDEST));
    for _ in 0..batches {
        let mut probes = [Probe::zeroed(); WIDEST];
        probes
            .iter_mut()
            .zip(&mut places)
            .for_each(|(probe, &job)| (probe.job, probe.from) = (job, job));
        insertion.probe(platform, &stretch, &order, &mut probes);
        core::hint::black_box(probes);
    }
    (platform.back_end(), batches * WIDEST * (jobs - 1))
}
