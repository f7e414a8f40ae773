//! Facts and calendars that leave no schedule are refused by name.

use shoptune::{ErrorKind, Kind, Options, Solver, Started, UNUSED, Window};

use crate::common::{Case, buffer};

/// Gives the case facts as (operation, machine, start, end).
fn with_facts(mut case: Case, facts: &[(usize, u32, i32, i32)]) -> Case {
    case.started = vec![Started::default(); case.operation_count()];
    for &(operation, machine, start, end) in facts {
        case.started[operation] = Started { begun: 1, machine, start, end };
    }
    case
}

/// The message, or nothing if the problem is accepted.
fn refusal(case: &Case) -> String {
    let (problem, options) = (case.problem(), Options::default());
    let error = Solver::new(&mut buffer(&problem, &options), &problem, &options).err();
    assert!(error.is_none_or(|error| error.kind() == ErrorKind::InvalidProblem));
    error.map_or(String::new(), |error| error.to_string())
}

fn two_by_two(kind: Kind) -> Case {
    let mut case = Case::new(kind, 2, 2, vec![5; 4]);
    if kind == Kind::JobShop {
        (case.first_operation, case.mode_machine) = (vec![0, 2, 4], vec![0, 1, 0, 1]);
    }
    case
}

#[test]
fn facts_that_contradict_one_another_are_both_named() {
    for kind in [Kind::FlowShop, Kind::JobShop] {
        let message = |facts: &[_]| refusal(&with_facts(two_by_two(kind), facts));
        assert_eq!(message(&[(0, 0, 0, 9), (2, 0, 9, 11)]), "", "overrunning is normal");
        assert_eq!(
            message(&[(0, 0, 0, 9), (2, 0, 8, 11)]),
            "started: job 1, operation 0 began on machine 0 at 8, but job 0, operation 0 runs there until 9"
        );
        assert_eq!(
            message(&[(3, 1, 0, 5)]),
            "started: job 1, operation 1 has begun, but operation 0 has not"
        );
        assert_eq!(
            message(&[(0, 0, 0, 6), (1, 1, 5, 10)]),
            "started: job 0, operation 1 began at 5, but operation 0 runs until 6"
        );
    }
}

#[test]
fn a_flow_shop_whose_facts_admit_no_sequence_is_refused() {
    let overtaking = [(0, 0, 0, 5), (2, 0, 5, 10), (3, 1, 10, 15)];
    let message = refusal(&with_facts(two_by_two(Kind::FlowShop), &overtaking));
    assert!(
        ["job 0", "job 1", "one sequence"].iter().all(|part| message.contains(part)),
        "{message}"
    );
    assert_eq!(refusal(&with_facts(two_by_two(Kind::JobShop), &overtaking)), "");
    let astray = refusal(&with_facts(two_by_two(Kind::FlowShop), &[(0, 1, 0, 5)]));
    assert_eq!(astray, "started: job 0, operation 0 began on machine 1, which is not its machine");
}

#[test]
fn resources_held_by_begun_jobs_must_suffice() {
    let mut case = Case::new(Kind::Parallel, 2, 2, vec![5; 4]);
    (case.resource_capacity, case.job_needs) = (vec![3], vec![2, 2]);
    assert_eq!(refusal(&with_facts(case.clone(), &[(0, 0, 0, 5), (1, 1, 5, 9)])), "");
    assert_eq!(
        refusal(&with_facts(case, &[(0, 0, 0, 5), (1, 1, 4, 9)])),
        "started: job 1 began while job 0 ran, so 4 of resource 0 are in use; it has 3"
    );
}

#[test]
fn a_no_wait_job_caught_midway_must_be_able_to_go_on() {
    let mut case = with_facts(two_by_two(Kind::NoWait), &[(0, 0, 0, 5)]);
    case.now = 5;
    assert_eq!(refusal(&case), "");
    case.down = vec![Window { machine: 1, from: 9, to: 30, every: 0 }];
    assert_eq!(
        refusal(&case),
        "started: job 0 may not wait, so operation 1 must start at 5; machine 1 cannot start it before 30"
    );
    let message = refusal(&with_facts(two_by_two(Kind::NoWait), &[(0, 0, 0, 5), (2, 0, 5, 7)]));
    assert!(message.contains("job 1, operation 1 and job 0, operation 1 clash"), "{message}");
}

#[test]
fn work_that_fits_no_window_is_named() {
    let shifts = |machine, from| Window { machine, from, to: from + 16, every: 24 };
    let mut case = Case::new(Kind::Parallel, 2, 2, vec![8, UNUSED, 9, 12]);
    case.down = vec![shifts(0, 8)];
    assert_eq!(refusal(&case), "", "another machine has room");
    case.times[3] = UNUSED;
    assert!(
        refusal(&case)
            .starts_with("down: job 1, operation 0 takes 9 on machine 0, and fits in no window")
    );

    let mut case = Case::new(Kind::NoWait, 1, 2, vec![6, 6]);
    case.down = vec![shifts(0, 8), shifts(1, 8)];
    assert_eq!(
        refusal(&case),
        "down: job 0 cannot pass the downtime of its machines without waiting"
    );

    let mut case = Case::new(Kind::FlowShop, 1, 1, vec![1]);
    case.breaks = vec![shifts(0, 0), shifts(0, 12)];
    assert!(refusal(&case).contains("job 0, operation 0 takes 1"));
}
