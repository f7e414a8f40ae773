//! What each search finds with a fixed seed and fixed work, so that a change to one shows as a diff.
//!
//! After a change that is meant, `SHOPTUNE_PIN=1 cargo test pinned` writes the record anew.

use std::fmt::Write;

use shoptune::{Kind, Method, Options, Solver};

use crate::common::{Case, Outcome, solve};
use crate::promises::trials;

const RECORD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/pinned.txt");

/// FNV-1a over every solution's values, sequences, operations and lots.
fn digest(outcome: &Outcome) -> u32 {
    let parts = outcome.solutions.iter().map(|it| (&it.values, &it.sequences, &it.rows, &it.plan));
    let text = format!("{:?}", parts.collect::<Vec<_>>());
    let numbers = text.split(|c: char| !c.is_ascii_digit()).filter(|word| !word.is_empty());
    let bytes = numbers.flat_map(|number| number.bytes().chain([b' ']));
    bytes.fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

fn line(case: &Case, options: &Options) -> String {
    let outcome = solve(&case.problem(), options);
    let (kind, method, progress) = (case.kind.name(), options.method.name(), outcome.progress);
    let compact = if options.compact { " compact" } else { "" };
    format!(
        "{kind} {}x{} {method}{compact}: {:?} first of {}, work {}, evaluations {}, digest {:08x}",
        case.jobs,
        case.machines,
        outcome.solutions[0].values,
        progress.solutions,
        progress.work,
        progress.evaluations,
        digest(&outcome),
    )
}

#[test]
fn every_search_takes_the_recorded_path() {
    let mut lines = String::new();
    for (case, options) in trials() {
        writeln!(lines, "{}", line(&case, &options)).unwrap();
    }
    if std::env::var_os("SHOPTUNE_PIN").is_some() {
        std::fs::write(RECORD, &lines).unwrap();
    }
    let record = std::fs::read_to_string(RECORD).unwrap();
    for (number, (found, recorded)) in (1..).zip(lines.lines().zip(record.lines())) {
        assert_eq!(found, recorded, "line {number}; if this is meant, run with SHOPTUNE_PIN=1");
    }
    assert_eq!(lines.lines().count(), record.lines().count());
}

#[test]
fn the_trials_have_every_method_on_every_kind_that_it_takes() {
    let trials = trials();
    for (&kind, &method) in Kind::ALL.iter().flat_map(|k| Method::ALL.iter().map(move |m| (k, m))) {
        let mut options = Options::default();
        options.method = method;
        let mut of_kind = trials.iter().filter(|(case, _)| case.kind == kind);
        let takes = of_kind
            .clone()
            .any(|(case, _)| Solver::workspace_size(&case.problem(), &options).is_ok());
        let tried = of_kind.any(|(_, tried)| tried.method == method);
        assert!(tried || !(takes || method == Method::Auto), "{kind:?} lacks {method:?}");
    }
}
