use std::vec::Vec;

use super::*;
use crate::harmony::Rng;
use crate::problem::Objective::*;
use crate::problem::{Cost, JobId, NO_DUE, Objective, Problem};
use crate::schedule::Decoder;
use crate::simd::tests::platforms;

fn check(problem: &Problem, objectives: &[Objective], rng: &mut Rng) {
    let mut buffer = std::vec![0xa5; 1 << 17];
    let arena = &mut Arena::new(&mut buffer);
    let mut shop = Instance::of(*problem);
    shop.carve(&[], arena).unwrap();
    shop.prepare();
    let objectives = objectives.iter().copied().collect();
    let options = Options { objectives, front_capacity: 1, ..Options::default() };
    let mut evaluator = MoveEvaluator::carve(&shop, &options, arena);
    let mut decoder = Decoder::carve(&shop, arena);
    let mut cx = Context::carve(arena.place(shop).unwrap(), &options, arena);
    evaluator.prepare(&cx.shop);
    let shop = &*cx.shop;
    let threshold = rng.below(20 * shop.times[0] as usize + 1) as Time;
    evaluator.set_threshold(Some(threshold));
    let mut order: Vec<_> = (0..shop.jobs as Note).collect();
    let platforms = platforms();
    for round in 0..40 {
        cx.platform = platforms[round / 3 % platforms.len()];
        let from = rng.below(shop.jobs);
        let swap = rng.coin() && from + 1 < shop.jobs;
        let first = if swap {
            rng.between(from + 1, shop.jobs - 1)
        } else {
            rng.below(shop.jobs) / (1 + round % 3)
        };
        let count = [1, 8, 9, 16, 17, 31, 32][rng.below(7)].min(shop.jobs - first);
        let moves = MoveRange { swap, from, first, count };
        let (predicted, work) = evaluator.run(&cx, &order, moves);
        for (lane, MoveValue { values, excess_tardiness: excess }) in predicted.iter().enumerate() {
            let mut moved = order.clone();
            moves.apply(lane, &mut moved);
            let mut ends = std::vec![0; shop.jobs];
            let measures = decoder
                .run(shop, &moved, Some(&mut |row| ends[row.job as usize] = row.end))
                .unwrap();
            let full: Vec<_> = cx.objectives.iter().map(|&it| measures.of(it)).collect();
            assert_eq!(values[..full.len()], full, "{moves:?}, lane {lane}");
            let late = |job: JobId| Cost::from(ends[job.index()]) - Cost::from(shop.due(job));
            let sum: Cost =
                shop.job_ids().map(|job| (late(job) - Cost::from(threshold)).max(0)).sum();
            if shop.is(Kind::FlowShop) {
                assert!(*excess == sum || (65_535..sum).contains(excess), "{excess}, {sum}");
            }
        }
        assert!(work <= evaluator.piece_work(shop));
        moves.apply(0, &mut order);
        evaluator.invalidate(moves.start());
        evaluator.tabulate(shop);
    }
}

#[test]
fn each_moves_predicted_values_equal_a_full_evaluation() {
    let mut rng = Rng::new(1);
    for (jobs, machines) in [(1, 1), (2, 3), (9, 1), (34, 4), (50, 3)] {
        for longest in [3, 99, 1500, 2500, 1_000_000] {
            let mut draw = |count: usize, most: usize| {
                (0..count).map(|_| rng.below(most + 1) as Time).collect::<Vec<_>>()
            };
            let (times, release) = (draw(jobs * machines, longest), draw(jobs, 3 * longest));
            let (weight, ready) = (draw(jobs, 1000), draw(machines, longest));
            let due: Vec<_> = draw(jobs, jobs * longest / 2)
                .iter()
                .map(|&due| if due % 7 == 1 { NO_DUE } else { due - longest as Time })
                .collect();
            let flow = Problem {
                due: &due,
                weight: &weight,
                release: &release,
                ready: &ready,
                ..Problem::flow_shop(jobs, machines, &times)
            };
            for problem in [flow, Problem { kind: Kind::NoWait, release: &[], ..flow }] {
                check(&problem, &[Makespan, TotalFlowtime, MaxTardiness], &mut rng);
                check(&problem, &[TardyJobs, TotalSetup, TotalTardiness, Makespan], &mut rng);
            }
        }
    }
}
