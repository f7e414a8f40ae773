//! The fuzz targets, each on some seeded inputs. `fuzz/` runs the same functions under libFuzzer.

mod arbitrary;
mod calls;
pub mod checkpoint;
mod files;
mod seeds;

use crate::common::Draw;

type Target = fn(&[u8]) -> bool;

/// How many of `inputs` the target accepts. None may make it panic.
fn accepted(target: Target, inputs: &[Vec<u8>]) -> usize {
    let verdicts: Vec<_> =
        inputs.iter().map(|it| std::panic::catch_unwind(|| target(it))).collect();
    let failed: Vec<_> = (0..inputs.len()).filter(|&at| verdicts[at].is_err()).collect();
    assert!(failed.is_empty(), "these inputs fail: {failed:?}");
    verdicts.into_iter().flatten().filter(|&verdict| verdict).count()
}

/// The same for `each` mutations of every seed. The seeds themselves must all be accepted.
fn accepted_mutations(target: Target, seeds: &[Vec<u8>], each: usize) -> usize {
    assert_eq!(accepted(target, seeds), seeds.len());
    let (mut draw, all) = (Draw::new(1), seeds.iter().cycle().take(each * seeds.len()));
    accepted(target, &all.map(|seed| mutate(seed, &mut draw)).collect::<Vec<_>>())
}

/// Changes, drops, repeats or inserts a few pieces of `seed`.
fn mutate(seed: &[u8], draw: &mut Draw) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    for _ in 0..1 + draw.below(2) {
        let from = draw.below(bytes.len() + 1);
        let to = bytes.len().min(from + [0, 1, 1, 2, 12][draw.below(5)]);
        let piece = match draw.below(5) {
            0 => vec![draw.below(256) as u8],
            1 => bytes[from..to].repeat(2 * draw.below(2)),
            2 => draw.below(10).to_string().into(),
            _ => seeds::WORDS[draw.below(seeds::WORDS.len())].into(),
        };
        bytes.splice(from..to, piece);
    }
    bytes
}

#[test]
fn any_calls_on_any_problem_give_checked_results_equal_to_rusts() {
    assert!(accepted(calls::calls, &seeds::choices(1000)) > 500);
}

#[test]
fn a_forged_checkpoint_never_gives_a_wrong_schedule() {
    assert!(accepted(checkpoint::checkpoint, &seeds::choices(600)) > 300);
}

#[test]
fn a_mutated_problem_is_refused_or_can_be_put_to_use() {
    assert!(accepted_mutations(files::problem, &seeds::problems(), 250) > 200);
}

#[test]
fn a_mutated_table_is_refused_or_can_be_put_to_use() {
    assert!(accepted_mutations(files::table, &seeds::tables(), 120) > 100);
}

#[test]
fn a_mutated_result_is_refused_or_checked_and_started_from() {
    assert!(accepted_mutations(files::result, &seeds::results(), 300) > 100);
}
