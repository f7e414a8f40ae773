//! Lot-sizing problems and plans.

use shoptune::{Kind, Lot, PlanCost, Problem, SetupState, Solver, verify};

use super::{Case, Draw};

impl Case {
    /// Jobs of up to `steps` operations, with `dates` demands each and room to meet them.
    pub fn lots(jobs: usize, machines: usize, steps: usize, dates: usize, draw: &mut Draw) -> Self {
        let mut case = Self::flexible(jobs, machines, steps, 3, draw);
        let (modes, operations) = (case.times.len(), case.first_mode.len() - 1);
        let between = 2 * operations + 1;
        (case.kind, case.periods) = (Kind::LotSizing, between * dates);
        (case.times, case.mode_cost) = (draw.many(modes, 1, 5), draw.many(modes, 20, 100));
        case.capacity = vec![60; machines * case.periods];
        case.idle_cost = draw.many(machines * case.periods, 1, 5);
        case.holding = draw.many(operations * case.periods, 100, 400);
        case.demand = (1..=jobs * case.periods)
            .map(|end| if end % between == 0 { draw.between(10, 24) } else { 0 })
            .collect();
        case
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub lots: Vec<Lot>,
    pub states: Vec<SetupState>,
    pub stock: Vec<i64>,
    pub cost: PlanCost,
}

impl Plan {
    pub fn check(&self, problem: &Problem) -> Result<PlanCost, shoptune::Error> {
        let mut scratch = vec![-1; verify::scratch_length(problem, 0)];
        verify::plan(problem, &self.lots, &self.states, &mut scratch)
    }
}

/// Reads a plan, and holds it and its cost to the plain checker.
pub fn read_checked(solver: &mut Solver, problem: &Problem, solution: usize) -> Plan {
    let operations = problem.first_operation[problem.jobs] as usize;
    let mut plan = Plan {
        lots: vec![Lot::default(); solver.lot_count(solution).unwrap()],
        states: vec![SetupState::NONE; problem.machines * problem.periods],
        stock: vec![0; operations * problem.periods],
        cost: solver.plan_cost(solution).unwrap(),
    };
    solver.lots(solution, &mut plan.lots).unwrap();
    solver.setup_states(solution, &mut plan.states).unwrap();
    solver.stock(solution, &mut plan.stock).unwrap();
    let checked =
        plan.check(problem).unwrap_or_else(|error| panic!("{error}\n{problem:?}\n{plan:?}"));
    assert_eq!(checked, plan.cost);
    assert_eq!(solver.values(solution).unwrap(), [checked.total()]);
    let held = plan.stock.iter().zip(problem.holding).map(|(units, &rate)| units * i64::from(rate));
    assert_eq!(held.sum::<i64>(), checked.holding);
    plan
}
