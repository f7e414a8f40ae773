//! What validation and the plain checker refuse.

use shoptune::{ErrorKind, Kind, Lot, PlanCost, SetupState};

use crate::common::Case;
use crate::common::lots::Plan;

/// Two units of the first item go into one of the second. Both machines can make the first.
pub fn small() -> Case {
    Case {
        periods: 3,
        first_operation: vec![0, 2],
        first_mode: vec![0, 2, 3],
        mode_machine: vec![0, 1, 1],
        mode_cost: vec![5, 6, 7],
        capacity: vec![10; 6],
        idle_cost: vec![1, 1, 1, 2, 2, 2],
        demand: vec![0, 0, 3],
        holding: vec![10, 10, 10, 30, 30, 30],
        ratio: vec![2, 1],
        stock: vec![1, 0],
        ..Case::new(Kind::LotSizing, 1, 2, vec![2, 1, 3])
    }
}

fn plan() -> Plan {
    let lot = |index, machine, period, quantity| Lot { job: 0, index, machine, period, quantity };
    let mut states = vec![SetupState::NONE; 6];
    (states[0], states[4]) = (SetupState { job: 0, index: 0 }, SetupState { job: 0, index: 1 });
    Plan {
        lots: vec![lot(0, 0, 1, 5), lot(1, 1, 1, 1), lot(1, 1, 2, 2)],
        states,
        ..Plan::default()
    }
}

#[test]
fn the_checker_splits_the_cost_of_a_plan() {
    let mut cost = PlanCost::default();
    (cost.holding, cost.production, cost.idle) = (10 + 4 * 10 + 30, 5 * 5 + 3 * 7, 20 + 2 * 21);
    assert_eq!(plan().check(&small().problem()), Ok(cost));
}

#[test]
fn the_checker_names_each_broken_rule() {
    type Fault = fn(&mut Case, &mut Plan);
    let faults: [(Fault, &str); 13] = [
        (|_, plan| plan.states.truncate(5), "there are 5; the machines and periods need 6"),
        (|_, plan| plan.states[1] = plan.states[4], "operation 1, which it cannot do"),
        (|_, plan| plan.states[3] = plan.states[0], "machine 1 is the second that is set up"),
        (|_, plan| plan.lots[0].index = 2, "job 0, operation 2 does not exist"),
        (|_, plan| plan.lots[1].machine = 0, "may not run on machine 0"),
        (|_, plan| plan.lots[1].machine += 1 << 16, "may not run on machine 6553"),
        (|_, plan| plan.lots[2].period = 3, "period 3, which does not exist"),
        (|_, plan| plan.lots[2].quantity = 0, "makes 0 in period 2"),
        (|_, plan| plan.lots[0].period = 2, "machine 0 is not set up for job 0, operation 0"),
        (|_, plan| plan.lots[0].quantity = 6, "machine 0 works 12 in period 1; it has 10"),
        (|_, plan| plan.lots[0].quantity = 4, "operation 0 is short by 1 in period 2"),
        (|case, _| case.demand[1] = 3, "operation 1 is short by 2 in period 1"),
        (|case, _| case.lead = 1, "1 of job 0, operation 0 are used in period 1, too soon"),
    ];
    for (fault, words) in faults {
        let (mut case, mut plan) = (small(), plan());
        fault(&mut case, &mut plan);
        let error = plan.check(&case.problem()).unwrap_err();
        assert!(
            error.kind() == ErrorKind::BrokenRule && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn the_checker_refuses_numbers_that_overflow() {
    let (mut case, mut plan) = (small(), plan());
    case.times[0] = 0;
    for quantity in [i64::MAX, i64::MAX / 8] {
        plan.lots[0].quantity = quantity;
        assert_eq!(plan.check(&case.problem()).unwrap_err().kind(), ErrorKind::TooLarge);
    }
}

#[test]
fn validation_names_the_value_at_fault() {
    type Fault = fn(&mut Case);
    let faults: [(Fault, &str); 10] = [
        (|case| case.lead = 2, "lead: is 2"),
        (|case| case.capacity[4] = -1, "capacity: machine 1 has -1 in period 1"),
        (|case| case.idle_cost[2] = -3, "idle_cost: machine 0 has -3 in period 2"),
        (|case| case.demand[1] = -1, "demand: job 0 has -1 in period 1"),
        (|case| case.holding[5] = -1, "holding: job 0, operation 1 has -1 in period 2"),
        (|case| case.ratio[0] = 0, "ratio: job 0, operation 0 has 0; the least is 1"),
        (|case| case.stock[1] = -1, "stock: job 0, operation 1 has -1"),
        (|case| case.mode_cost[1] = -1, "mode_cost: job 0, operation 0 costs -1 on machine 1"),
        (|case| case.ratio[0] = 1 << 30, "demand: it takes 3221225472 units of job 0, operation 0"),
        (
            |case| (case.capacity[0], case.holding[0]) = (1 << 30, 1 << 30),
            "cost: a plan could cost",
        ),
    ];
    for (fault, words) in faults {
        let mut case = small();
        fault(&mut case);
        let error = case.problem().validate().unwrap_err();
        assert!(error.to_string().starts_with(words), "{error}");
    }
}
