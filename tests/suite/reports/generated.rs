//! `shoptune generate`.

use std::collections::BTreeSet;
use std::process::{Command, Output};

use shoptune::internal::io::spec::Job;
use shoptune::internal::io::{Model, read_problem};
use shoptune::{Kind, Method, Time};

use crate::common::{options, solve};

fn run(words: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_shoptune"));
    command.arg("generate").args(words.split(' ')).output().unwrap()
}

fn generate(words: &str) -> Model {
    let output = run(words);
    assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    read_problem(&output.stdout, &Default::default()).unwrap()
}

/// The machines, from 1, and times of a job's first operations.
fn route(job: &Job, length: usize) -> Vec<(u32, Time)> {
    job.operations[..length].iter().map(|it| (it.on[0].machine + 1, it.on[0].time)).collect()
}

fn range<'v>(values: impl IntoIterator<Item = &'v i32>) -> (i32, i32) {
    let values: BTreeSet<i32> = values.into_iter().copied().collect();
    (*values.first().unwrap(), *values.last().unwrap())
}

#[test]
fn taillards_seeds_give_his_first_instances() {
    let flow = generate("taillard-flow --jobs 20 --machines 5 --seed 873654221");
    assert_eq!(route(&flow.jobs[0], 5), [(1, 54), (2, 79), (3, 16), (4, 66), (5, 58)]);
    assert_eq!(route(&flow.jobs[19], 5), [(1, 94), (2, 77), (3, 40), (4, 31), (5, 28)]);
    let seeds = "--seed 840612802 --machine-seed 398197754";
    let shop = generate(&format!("job-shop --jobs 15 --machines 15 {seeds}"));
    assert_eq!(route(&shop.jobs[0], 4), [(7, 94), (13, 66), (5, 10), (8, 53)]);
    assert_eq!(route(&shop.jobs[1], 4), [(5, 74), (6, 31), (8, 88), (15, 51)]);
}

#[test]
fn every_kind_is_valid_at_any_size_and_follows_its_seed() {
    let kinds = Kind::ALL.iter().map(|&kind| (kind.name(), kind));
    let others = [("taillard-flow", Kind::FlowShop), ("shop-floor", Kind::JobShop)];
    for (name, kind) in kinds.chain(others) {
        for (jobs, machines) in [(1, 1), (7, 2), (2, 9)] {
            let model = generate(&format!("{name} --jobs {jobs} --machines {machines}"));
            assert_eq!(
                (model.kind, model.jobs.len(), model.machines.len()),
                (kind, jobs, machines)
            );
        }
        let [first, again, other] =
            [5, 5, 6].map(|seed| run(&format!("{name} --seed {seed}")).stdout);
        assert!(first == again && first != other, "{name}");
    }
}

#[test]
fn due_dates_lie_within_100_of_the_ends_in_some_sequence() {
    for seed in 1..=5 {
        let model = generate(&format!("flow-shop --jobs 2 --machines 30 --seed {seed}"));
        let fits = |order: [usize; 2]| {
            let mut free = [0; 30];
            order.map(|job| &model.jobs[job]).iter().all(|job| {
                let mut end = 0;
                for (machine, time) in route(job, 30) {
                    end = end.max(free[machine as usize - 1]) + time;
                    free[machine as usize - 1] = end;
                }
                job.due.unwrap().abs_diff(end) <= 100
            })
        };
        assert!(fits([0, 1]) || fits([1, 0]), "seed {seed}");
    }
}

#[test]
fn parallel_shops_have_the_ranges_of_the_paper() {
    let model = generate(
        "parallel --jobs 100 --machines 10 --resources 40 --max-setup 9 --release-factor 0.6",
    );
    let problem = model.problem();
    assert_eq!(range(problem.times), (1, 99));
    assert_eq!(range(problem.setup_first), (1, 9));
    assert_eq!(range(problem.resource_capacity), (1, 5));
    let (earliest, latest) = range(problem.release);
    assert!(earliest >= 1 && (280..=300).contains(&latest), "{earliest} to {latest}");
    let mut needs = problem.job_needs.iter().zip(problem.resource_capacity.iter().cycle());
    assert!(needs.all(|(need, capacity)| (0..=*capacity).contains(need)));

    let plain = generate("parallel --resources 0 --max-setup 0 --release-factor 0");
    let plain = plain.problem();
    assert_eq!((plain.setup_tables, plain.release, plain.resource_capacity), (0, &[][..], &[][..]));
}

#[test]
fn a_plant_has_its_orders_and_a_schedule() {
    let model = generate("plant --jobs 12 --machines 15");
    let orders = model.jobs.iter().filter(|job| job.due.is_some());
    assert_eq!((orders.count(), model.machines.len()), (12, 28));
    assert!(model.problem().plant.links.iter().any(|link| link.has_max == 1));
    assert_eq!(solve(&model.problem(), &options(Method::Auto, &[], 200_000)).solutions.len(), 1);
}

#[test]
fn sizes_past_the_limits_are_refused_by_name() {
    for (words, cause) in [
        ("flow-shop --jobs 0", "at least one job"),
        ("flow-shop --jobs 4000000000", "jobs; the limit"),
        ("job-shop --jobs 50000 --machines 10000", "operations; the limit"),
        ("plant --machines 9999", "transport times; the limit"),
        ("taillard-flow --seed 0", "the seed is 0"),
        ("parallel --jobs 50000", "setups; the limit"),
        ("parallel --release-factor nan", "release factor"),
        ("lot-sizing --demand-dates 4000000000", "periods; the limit"),
    ] {
        let output = run(words);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(cause), "{words}: {message}");
    }
}
