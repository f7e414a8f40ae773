//! Files that a release has written open in every later one.
//!
//! If one of these tests fails, mend the code and not the files.

use shoptune::internal::io::{Reading, json};
use shoptune::{Options, Restored, Solver};

use super::{PARALLEL, STORED, as_json, assert_refused, read};
use crate::common::Outcome;

#[test]
fn a_stored_result_passes_the_checker_on_its_stored_problem() {
    for stored in STORED {
        let model = read(stored.problem);
        let outcome = json::read_result(stored.result.as_bytes()).unwrap().renumbered(&model);
        assert!(!outcome.solutions.is_empty());
        assert_eq!(outcome.check(&model).and(outcome.check_equivalents(&model)), Ok(()));
    }
}

/// This pins the arrays that a file becomes, their digest, and the encoding of solutions.
#[test]
fn a_stored_checkpoint_gives_the_solutions_of_its_result() {
    for stored in STORED {
        let model = read(stored.problem);
        let outcome = json::read_result(stored.result.as_bytes()).unwrap().renumbered(&model);
        let mut options = Options::default();
        options.set_objectives(&outcome.objectives).unwrap();
        options.equivalents = model.kind.is_sequence().into();
        let mut buffer = model.workspace(&options).unwrap();
        let mut solver = Solver::new(&mut buffer, &model.problem(), &options).unwrap();
        assert_eq!(solver.restore(stored.checkpoint), Ok(Restored::AsWarmStart));
        let found = Outcome::read(&mut solver, &model.problem()).solutions;
        assert_eq!(found.len(), outcome.solutions.len());
        for (found, kept) in found.iter().zip(&outcome.solutions) {
            assert_eq!((&found.values, &found.rows), (&kept.values, &kept.operations));
            assert_eq!(found.sequences.get(1..).unwrap_or_default(), kept.equivalents);
        }
    }
}

#[test]
fn a_file_states_its_format_and_a_later_one_is_refused_as_such() {
    let later = |text: &str| text.replace("{\"format\": 1,", "{\"format\": 2, \"new\": [],");
    let cause = "this is format 2; this release reads 1";
    assert_refused(later(&as_json(&read(PARALLEL))), &Reading::default(), &[cause]);
    let refusal = json::read_result(later(STORED[0].result).as_bytes()).unwrap_err();
    assert!(refusal.to_string().contains(cause), "{refusal}");
}
