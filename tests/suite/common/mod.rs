//! Seeded problems, and solving with every result checked.

mod case;
pub mod lots;
mod processor;

pub use case::{Case, Draw};
pub use processor::on_each_back_end;
use shoptune::{
    BackEnd, Cost, Kind, Method, Objective, Operation, Options, Problem, Progress, Solver, Work,
    verify,
};

pub fn options(method: Method, objectives: &[Objective], work_limit: Work) -> Options {
    let mut options = Options::default();
    (options.method, options.work_limit) = (method, work_limit);
    options.set_objectives(objectives).unwrap();
    options
}

/// A workspace full of garbage.
pub fn buffer(problem: &Problem, options: &Options) -> Vec<u8> {
    vec![0xa5; Solver::workspace_size(problem, options).unwrap()]
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solution {
    pub values: Vec<Cost>,
    /// Its own sequence, then its equivalents.
    pub sequences: Vec<Vec<u32>>,
    pub rows: Vec<Operation>,
    pub plan: lots::Plan,
    pub modes: Vec<u32>,
    pub leave_times: Vec<i32>,
}

/// All that a host can read from a solver.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub progress: Progress,
    pub bounds: Vec<Cost>,
    pub solutions: Vec<Solution>,
}

impl Outcome {
    /// Reads every solution, and holds it to the plain checker and the bounds.
    pub fn read(solver: &mut Solver, problem: &Problem) -> Self {
        let progress = solver.progress();
        let solutions =
            (0..progress.solutions).map(|at| read_solution(solver, problem, at)).collect();
        Self { progress, bounds: solver.bounds().to_vec(), solutions }
    }

    pub fn best(&self) -> Cost {
        self.solutions[0].values[0]
    }

    pub fn points(&self) -> Vec<Vec<Cost>> {
        self.solutions.iter().map(|solution| solution.values.clone()).collect()
    }
}

fn read_solution(solver: &mut Solver, problem: &Problem, at: usize) -> Solution {
    let mut solution =
        Solution { values: solver.values(at).unwrap().to_vec(), ..Solution::default() };
    assert!(solver.bounds().iter().zip(&solution.values).all(|(bound, value)| bound <= value));
    if problem.kind == Kind::LotSizing {
        solution.plan = lots::read_checked(solver, problem, at);
        return solution;
    }
    for variant in (0..=solver.equivalents(at).unwrap()).filter(|_| problem.kind.is_sequence()) {
        solution
            .sequences
            .push(solver.sequence(at, variant, &mut vec![0; problem.jobs]).unwrap().to_vec());
    }
    solution.rows = vec![Operation::default(); solver.operation_count()];
    solver.operations(at, &mut solution.rows).unwrap();
    let sequence = solution.sequences.first().map_or(&[][..], Vec::as_slice);
    let mut scratch = vec![0; verify::scratch_length(problem, solution.rows.len())];
    (solution.modes, solution.leave_times) =
        (vec![0; solution.rows.len()], vec![0; solution.rows.len()]);
    solver.modes(at, &mut solution.modes).unwrap();
    solver.leave_times(at, &mut solution.leave_times).unwrap();
    let mut details = verify::RowDetails::default();
    (details.modes, details.leave_times) = (&solution.modes, &solution.leave_times);
    let measures =
        verify::detailed_schedule(problem, sequence, &solution.rows, details, &mut scratch)
            .unwrap_or_else(|error| panic!("{error}\n{problem:?}\n{solution:?}"));
    let checked: Vec<_> =
        solver.objectives().iter().map(|&objective| measures.of(objective)).collect();
    assert_eq!(checked, solution.values);
    solution
}

/// Runs a search to its end, which `options` must ensure.
pub fn solve(problem: &Problem, options: &Options) -> Outcome {
    let mut buffer = buffer(problem, options);
    let mut solver = Solver::new(&mut buffer, problem, options).unwrap();
    solver.step(Work::MAX);
    Outcome::read(&mut solver, problem)
}

/// Shows `visit` every distinct order of `items`, which may repeat.
pub fn each_order(mut items: Vec<usize>, mut visit: impl FnMut(&[usize])) {
    items.sort_unstable();
    loop {
        visit(&items);
        let Some(pivot) = items.windows(2).rposition(|pair| pair[0] < pair[1]) else { return };
        let next = items.iter().rposition(|&item| item > items[pivot]).unwrap();
        items.swap(pivot, next);
        items[pivot + 1..].reverse();
    }
}

/// The non-dominated `points`, sorted and without repeats.
pub fn front_of(mut points: Vec<Vec<Cost>>) -> Vec<Vec<Cost>> {
    points.sort();
    let mut front: Vec<Vec<Cost>> = Vec::new();
    for point in points {
        if !front.iter().any(|kept| kept.iter().zip(&point).all(|(a, b)| a <= b)) {
            front.push(point);
        }
    }
    front
}
