//! A program that was written against the first release. Like the other files here, it never changes.

use shoptune::{Objective, Operation, Options, Problem, Solver};

#[test]
fn a_program_of_the_first_release_finds_its_front() -> Result<(), shoptune::Error> {
    let mut problem = Problem::flow_shop(3, 2, &[4, 1, 2, 5, 3, 3]);
    problem.due = &[5, 20, 20];
    let mut options = Options::default();
    options.set_objectives(&[Objective::Makespan, Objective::MaxTardiness])?;

    let mut workspace = vec![0; Solver::workspace_size(&problem, &options)?];
    let mut solver = Solver::new(&mut workspace, &problem, &options)?;
    while solver.step(10_000).stop.is_none() {}

    // The front runs from finishing everything by 11 to finishing the first job on time.
    assert_eq!(solver.values(0)?, [11, 6]);
    assert_eq!(solver.values(2)?, [14, 0]);
    let mut rows = [Operation::default(); 6];
    assert_eq!(solver.operations(2, &mut rows)?[0].job, 0);
    Ok(())
}
