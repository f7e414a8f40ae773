//! A plant's rules in files: the worked example, the reader's refusals, and the reports.

use std::process::Command;

use shoptune::internal::io::Reading;
use shoptune::{Method, Objective};

use crate::common::{options, solve};
use crate::readers::{assert_refused, read};

const PUMP: &str = include_str!("../../../examples/pump.json");

#[test]
fn the_pump_example_has_the_front_that_its_page_shows() {
    let options = options(Method::Auto, &[Objective::TotalTardiness, Objective::Cost], 100_000_000);
    let front = solve(&read(PUMP).problem(), &options).points();
    assert_eq!(front, [[0, 170], [165, 120]]);
    for (number, point) in (1..).zip(front) {
        let line = format!("{number:7}{:17}{:6}\n", point[0], point[1]);
        assert!(include_str!("../../../docs/plant.md").contains(&line), "{line}");
    }
}

#[test]
fn the_reader_names_the_place_of_a_bad_rule() {
    let cases: &[(&str, &str, &[&str])] = &[
        (r#"{"job": "Shaft A"}"#, r#"{"job": "Shaft Z"}"#, &["unknown job \"Shaft Z\""]),
        (
            r#"{"job": "Shaft A"}"#,
            r#"{"job": "Shaft A", "index": 1}"#,
            &["\"Pump A\", operation 1"],
        ),
        (r#"{"max": 5}"#, r#"{"type": "end-stat"}"#, &["nearest is \"end-start\""]),
        (
            r#""Shaft A", "family""#,
            r#""Shaft A", "after": ["Pump A"], "family""#,
            &["cycle", "Shaft A", "Shrink on shaft", "Assemble", "Test"],
        ),
        (
            r#"{"operators": 2}"#,
            r#"{"operators": 3}"#,
            &["Pump A", "operation 1", "needs 3", "operators"],
        ),
        (r#"{"operators": 2}"#, r#"{"operator": 2}"#, &["nearest is \"operators\""]),
        (
            r#""pinned": {"start": 600}"#,
            r#""pinned": {"machine": "Oven"}"#,
            &["Pump C", "operation 3", "Oven"],
        ),
        (r#"{"name": "Oven"}"#, r#"{"name": "Oven", "buffer": 1}"#, &["buffer", "flow"]),
    ];
    for (good, bad, parts) in cases {
        assert_refused(PUMP.replacen(good, bad, 1), &Reading::default(), parts);
    }
}

/// The exit code, the standard error and the CSV plan.
fn plan_of(name: &str, problem: &str) -> (Option<i32>, String, String) {
    let [input, output] =
        ["json", "csv"].map(|it| format!("{}/{name}.{it}", env!("CARGO_TARGET_TMPDIR")));
    std::fs::write(&input, problem).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_shoptune"));
    let done = command
        .args(["solve", &input, "--work-limit", "3000000", "--threads", "1", "-o", &output])
        .output()
        .unwrap();
    (
        done.status.code(),
        String::from_utf8(done.stderr).unwrap(),
        std::fs::read_to_string(output).unwrap_or_default(),
    )
}

#[test]
fn a_deadline_that_cannot_be_kept_is_told_in_the_users_words() {
    let (code, message, _) =
        plan_of("late-pump", &PUMP.replace("\"deadline\": 600", "\"deadline\": 200"));
    assert!(
        code == Some(3) && ["proven", "Pump B", "deadline"].iter().all(|it| message.contains(it)),
        "{message}"
    );
}

#[test]
fn the_csv_plan_gains_columns_only_where_they_are_used() {
    let heading = |name, problem| plan_of(name, problem).2.lines().next().unwrap().to_owned();
    let plain = heading("plain-plan", include_str!("../../../examples/paper-10x5.json"));
    assert_eq!(
        heading("pump-plan", PUMP).strip_prefix(&plain),
        Some(",operation,mode,cost,needs,deadline,pinned")
    );
}
