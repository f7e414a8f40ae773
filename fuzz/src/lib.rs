//! What the fuzz targets share, with each other and with the test suite.

#[path = "../../tests/suite/fuzz/arbitrary.rs"]
pub mod arbitrary;
#[path = "../../tests/suite/common/mod.rs"]
pub mod common;
#[path = "../../tests/suite/fuzz/calls.rs"]
pub mod calls;

use shoptune::internal::io::{Reading, read_problem};
use shoptune::{Options, Solver};

/// Whatever a reader accepts must be refused by the solver, or solved to the checker's content.
pub fn read_and_solve(file: &[u8], reading: &Reading) {
    let Ok(model) = read_problem(file, reading) else { return };
    let (problem, mut options) = (model.problem(), Options::default());
    options.compact = true;
    let Ok(size @ ..1_000_000) = Solver::workspace_size(&problem, &options) else { return };
    if let Ok(mut solver) = Solver::new(&mut vec![0; size], &problem, &options) {
        solver.step(10_000);
        common::Outcome::read(&mut solver, &problem);
    }
}

/// The workbook reader catches panics inside `calamine`, which libFuzzer's hook would report.
pub fn allow_caught_panics() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("calamine")) {
            report(panic);
        }
    }));
}
