//! The fuzz targets, each on a few seeded inputs. `fuzz/` runs the same functions under libFuzzer.

mod arbitrary;
mod calls;

use crate::common::Draw;
use arbitrary::Choices;

/// The seeded form of a fuzz target. It tells how many of the inputs made a valid problem.
fn on_random_bytes(inputs: u64, target: fn(&mut Choices) -> bool) -> usize {
    let run = |&seed: &u64| {
        let mut draw = Draw::new(seed);
        let bytes: Vec<_> = (0..2000).map(|_| draw.below(256) as u8).collect();
        let outcome = std::panic::catch_unwind(|| target(&mut Choices(&bytes)));
        outcome.map_err(|_| seed)
    };
    let (done, failed): (Vec<_>, Vec<_>) =
        (0..inputs).map(|seed| run(&seed)).partition(Result::is_ok);
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    done.into_iter().filter(|valid| *valid == Ok(true)).count()
}

#[test]
fn any_calls_on_any_problem_give_checked_results_equal_to_rusts() {
    assert!(on_random_bytes(1000, calls::calls) > 500);
}

#[test]
fn any_solutions_in_a_checkpoint_with_a_true_checksum_are_safe() {
    assert!(on_random_bytes(400, calls::forged_solutions) > 200);
}
