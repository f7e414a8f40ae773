use std::vec::Vec;

use super::*;
use crate::harmony::Rng;
use crate::harmony::sequence::shift;
use crate::simd::tests::platforms;

/// The textbook recurrence.
fn makespan(times: TimeMatrix, order: &[Note]) -> Time {
    let mut ends = std::vec![0; times.machines + 1];
    for &job in order {
        let row = times.row(JobId(job));
        (0..times.machines).for_each(|k| ends[k + 1] = ends[k + 1].max(ends[k]) + row[k]);
    }
    ends[times.machines]
}

/// Reinserts every job of the middle of a random sequence, and one from outside, on each back end.
fn check(times: TimeMatrix, rng: &mut Rng) -> bool {
    let mut order: Vec<_> = (0..times.jobs as Note).collect();
    rng.shuffle(&mut order);
    let positions = times.jobs / 8..times.jobs - times.jobs / 9;
    let mut buffer = std::vec![0xa5; 1 << 18];
    let arena = &mut Arena::new(&mut buffer);
    let mut insertion = TaillardInsertion::carve(times, 32, times.jobs, times.jobs, true, arena);
    let mut segment = FlowSegment::carve(times.machines, arena);
    insertion.choose_lanes(makespan(times, &order));
    segment.select(times, &order, positions.clone());
    let moved = |from: usize, to: usize| {
        let mut order = order.clone();
        shift(&mut order[positions.clone()], from, to);
        makespan(times, &order)
    };
    let (jobs, mut answers) = (&order[positions.clone()], Vec::new());
    let last = jobs.len() - 1;
    let new = |(&job, from)| InsertionQuery { job: JobId(job), from, ..InsertionQuery::default() };
    for (platform, batch) in platforms().into_iter().flat_map(|it| [(it, 1), (it, 17), (it, 32)]) {
        let mut queries: Vec<_> = jobs.iter().zip(0..).map(new).collect();
        for queries in queries.chunks_mut(batch) {
            insertion.evaluate(platform, &segment, jobs, queries);
        }
        let mut outside = [new((&jobs[last], OUTSIDE)); 2];
        insertion.evaluate(platform, &segment, &jobs[..last], &mut outside[..batch.min(2)]);
        queries.push(outside[0]);
        answers.push(queries.iter().map(|it| (it.to as usize, it.makespan)).collect::<Vec<_>>());
    }
    assert!(answers.iter().all(|answer| *answer == answers[0]), "ties are broken alike");
    for (from, &(to, found)) in answers[0].iter().enumerate() {
        let others = (0..=last).filter(|&to| to != from);
        assert_eq!(found, others.map(|to| moved(from.min(last), to)).min().unwrap_or(Time::MAX));
        assert!(found == Time::MAX || (to != from && moved(from.min(last), to) == found));
    }
    insertion.narrow
}

#[test]
fn each_back_end_finds_the_best_position_around_lane_boundaries() {
    let mut rng = Rng::new(1);
    for jobs in [1, 2, 7, 9, 10, 11, 19, 20, 21, 40, 41, 42, 43] {
        for (machines, longest) in [(1, 99), (2, 2), (7, 99), (5, 1_000_000)] {
            let cells: Vec<_> =
                (0..jobs * machines).map(|_| rng.below(longest + 1) as Time).collect();
            assert_eq!(
                check(TimeMatrix { cells: &cells, jobs, machines, buffers: [&[]; _] }, &mut rng),
                longest < 100
            );
        }
    }
}

#[test]
fn each_back_end_is_exact_around_the_16_bit_limit() {
    let mut rng = Rng::new(2);
    let narrow = (3600..6000).step_by(40).filter(|&longest| {
        let cells: Vec<_> = (0..64).map(|_| rng.below(longest) as Time).collect();
        check(TimeMatrix { cells: &cells, jobs: 16, machines: 4, buffers: [&[]; _] }, &mut rng)
    });
    assert!((10..50).contains(&narrow.count()), "both widths were tried");
}
