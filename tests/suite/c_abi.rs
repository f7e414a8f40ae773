//! The C ABI: from C programs, and against its record.

mod programs;

use shoptune::{BackEnd, Change, Kind, Method, Objective, Rule, Stop};

const RECORD: &str = include_str!("../c/record.c");
const HEADER: &str = include_str!("../../include/shoptune.h");

fn functions() -> Vec<&'static str> {
    let declarations = HEADER.lines().filter(|line| line.starts_with("SHOPTUNE_API "));
    let names: Vec<_> =
        declarations.filter_map(|line| line.split('(').next()?.rsplit(' ').next()).collect();
    assert!(names.len() > 50);
    names
}

#[test]
fn every_c_function_has_a_counterpart_in_the_cpp_layer() {
    let lines = include_str!("../../include/shoptune.hpp")
        .lines()
        .filter_map(|line| line.split("//").next());
    let words: Vec<_> =
        lines.flat_map(|code| code.split(|it: char| !it.is_alphanumeric() && it != '_')).collect();
    let missing: Vec<_> = functions().into_iter().filter(|name| !words.contains(name)).collect();
    assert!(missing.is_empty(), "include/shoptune.hpp never calls {missing:?}");
}

#[test]
fn the_recorded_numbers_mean_what_their_names_say() {
    let recorded = |group: &str, name: &str, number: usize| {
        let name = name.to_uppercase().replace('-', "_");
        assert!(RECORD.contains(&format!("NUMBER(SHOPTUNE_{group}_{name}, {number});")), "{name}");
    };
    // Numbers that come in are places in `ALL`; those that go out are discriminants.
    Kind::ALL.iter().zip(0..).for_each(|(it, at)| recorded("KIND", it.name(), at));
    Method::ALL.iter().zip(0..).for_each(|(it, at)| recorded("METHOD", it.name(), at));
    for (&it, at) in Objective::ALL.iter().zip(1..) {
        [at, it as usize + 1].into_iter().for_each(|at| recorded("OBJECTIVE", it.name(), at));
    }
    for (&it, at) in BackEnd::ALL.iter().zip(1..) {
        [at, it as usize + 1].into_iter().for_each(|at| recorded("BACK_END", it.name(), at));
    }
    Change::ALL.iter().for_each(|&it| recorded("CHANGE", it.name(), it as usize));
    use Rule::*;
    let rules = [
        ("deadline", Deadline),
        ("pin", Pin),
        ("max-lag", MaxLag),
        ("changeover", Changeover),
        ("no-place", NoPlace),
    ];
    rules.into_iter().for_each(|(name, it)| recorded("RULE", name, it as usize + 1));
    use Stop::*;
    for it in [Optimal, Infeasible, WorkLimit, EvaluationLimit, Converged, TimeLimit, Cancelled] {
        recorded("STOP", it.name(), it as usize + 1);
    }
}

#[test]
fn the_record_has_every_function_struct_and_number_of_the_header() {
    let entry = |line: &'static str| match line
        .split([' ', '*', '('])
        .filter(|it| !it.is_empty())
        .collect::<Vec<_>>()[..]
    {
        ["typedef", "struct", name, "{"] => Some(format!("SIZE({name},")),
        [name, "=", _] if name.starts_with("SHOPTUNE_") => Some(format!("NUMBER({name},")),
        _ => None,
    };
    let entries: Vec<_> = HEADER
        .lines()
        .filter_map(entry)
        .chain(functions().iter().map(|name| format!("{name}(")))
        .collect();
    assert!(entries.len() > 90);
    entries
        .iter()
        .for_each(|entry| assert!(RECORD.contains(entry), "tests/c/record.c lacks {entry}"));
}
