use std::vec::Vec;

use super::*;
use crate::harmony::Rng;
use crate::harmony::sequence::shift;
use crate::options::BackEnd;

/// The textbook recurrence.
fn makespan(times: Times, order: &[Note]) -> Time {
    let mut ends = std::vec![0; times.machines + 1];
    for &job in order {
        (0..times.machines)
            .for_each(|k| ends[k + 1] = ends[k + 1].max(ends[k]) + times.row(job)[k]);
    }
    ends[times.machines]
}

/// Probes every job of the middle of a random sequence, and one from outside, on each back end.
fn check(times: Times, rng: &mut Rng) -> bool {
    let mut order: Vec<_> = (0..times.jobs as Note).collect();
    rng.shuffle(&mut order);
    let places = times.jobs / 8..times.jobs - times.jobs / 9;
    let mut buffer = std::vec![0xa5; 1 << 18];
    let arena = &mut Arena::new(&mut buffer);
    let (mut insertion, mut stretch) = (
        Insertion::carve(times, 32, times.jobs, times.jobs, arena),
        Stretch::carve(times.machines, arena),
    );
    insertion.fit(makespan(times, &order));
    stretch.cut(times, &order, places.clone());
    let moved = |from: usize, to: usize| {
        let mut order = order.clone();
        shift(&mut order[places.clone()], from, to);
        makespan(times, &order)
    };
    let (jobs, mut answers) = (&order[places.clone()], Vec::new());
    let last = jobs.len() - 1;
    for (&back_end, batch) in
        BackEnd::ALL.iter().flat_map(|back_end| [(back_end, 1), (back_end, 17), (back_end, 32)])
    {
        let platform = Platform::detect(Some(back_end));
        let mut probes: Vec<_> =
            jobs.iter().zip(0..).map(|(&job, from)| Probe { job, from, to: 0, span: 0 }).collect();
        for probes in probes.chunks_mut(batch) {
            insertion.probe(platform, &stretch, jobs, probes);
        }
        let mut outside = [Probe { job: jobs[last], from: OUTSIDE, to: 0, span: 0 }; 2];
        insertion.probe(platform, &stretch, &jobs[..last], &mut outside[..batch.min(2)]);
        probes.push(outside[0]);
        answers
            .push(probes.iter().map(|probe| (probe.to as usize, probe.span)).collect::<Vec<_>>());
    }
    assert!(answers.iter().all(|answer| *answer == answers[0]), "ties are broken alike");
    for (probe, &(to, span)) in answers[0].iter().enumerate() {
        let others = (0..=last).filter(|&to| to != probe);
        assert_eq!(span, others.map(|to| moved(probe.min(last), to)).min().unwrap_or(Time::MAX));
        assert!(span == Time::MAX || (to != probe && moved(probe.min(last), to) == span));
    }
    insertion.narrow
}

#[test]
fn each_back_end_finds_the_best_place_around_lane_boundaries() {
    let mut rng = Rng::new(1);
    for jobs in [1, 2, 7, 9, 10, 11, 19, 20, 21, 40, 41, 42, 43] {
        for (machines, longest) in [(1, 99), (2, 2), (7, 99), (5, 1_000_000)] {
            let cells: Vec<_> =
                (0..jobs * machines).map(|_| rng.below(longest + 1) as Time).collect();
            assert_eq!(check(Times { cells: &cells, jobs, machines }, &mut rng), longest < 100);
        }
    }
}

#[test]
fn each_back_end_is_exact_around_the_16_bit_limit() {
    let mut rng = Rng::new(2);
    let narrow = (3600..6000).step_by(40).filter(|&longest| {
        let cells: Vec<_> = (0..64).map(|_| rng.below(longest) as Time).collect();
        check(Times { cells: &cells, jobs: 16, machines: 4 }, &mut rng)
    });
    assert!((10..50).contains(&narrow.count()), "both widths were tried");
}
