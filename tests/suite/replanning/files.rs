//! Replanning from the command line, whose results carry what the next replanning needs.

use std::process::{Command, Output};

use serde_json::Value;

const FOLDER: &str = env!("CARGO_TARGET_TMPDIR");
const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/format-1");

fn run(words: &str) -> Output {
    let output = Command::new(env!("CARGO_BIN_EXE_shoptune"))
        .current_dir(FOLDER)
        .args(words.split(' '))
        .output()
        .unwrap();
    assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    output
}

fn json(words: &str) -> Value {
    serde_json::from_slice(&run(words).stdout).unwrap()
}

#[test]
fn a_shop_that_is_replanned_every_ten_minutes_does_as_well_as_one_that_is_left_alone() {
    run("generate shop-floor --jobs 6 --machines 3 -o loop.json");
    let solve = "solve loop.json --threads 1 --work-limit 100000 --json -o loop-plan.json";
    let makespan = |result: Value| result["solutions"][0]["values"][0].as_i64().unwrap();
    let mut end = makespan(json(solve));
    for now in (10..end).step_by(10).take(40) {
        std::fs::copy(format!("{FOLDER}/loop-plan.json"), format!("{FOLDER}/loop-old.json"))
            .unwrap();
        let replanning = format!("--from loop-old.json --now {now} --frozen {}", now % 20);
        let next = makespan(json(&format!("{solve} {replanning}")));
        assert!(next <= std::mem::replace(&mut end, next), "at {now}");
        run(&format!("check loop.json loop-plan.json {replanning}"));
    }
}

#[test]
fn a_kept_setup_and_the_plan_in_force_show_in_the_problem_and_the_summary() {
    let problem = r#"{"kind": "job-shop", "families": ["red"], "resources": [{"name": "setter", "capacity": 1}],
        "machines": [{"name": "M", "setup": {"first": [30], "after": [[0]], "needs": {"setter": 1}}}],
        "jobs": [{"name": "A", "family": "red", "deadline": 45, "operations": [{"on": {"M": 10}}]}]}"#;
    std::fs::write(format!("{FOLDER}/kept.json"), problem).unwrap();
    run("solve kept.json -o kept-plan.json");
    let derived = json("convert kept.json --from kept-plan.json --now 12");
    let (machine, operation) = (&derived["machines"][0], &derived["jobs"][0]["operations"][0]);
    assert_eq!(
        format!("{} {} {}", machine["set_up_for"], machine["ready"], operation["planned"]),
        r#""red" 30 {"machine":"M","start":30}"#
    );
    assert_eq!(derived["resources"][0]["reduced"].to_string(), r#"[{"from":12,"to":30,"by":1}]"#);

    std::fs::write(
        format!("{FOLDER}/kept-late.json"),
        problem.replace(r#""name": "M","#, r#""name": "M", "down": [[30, 40]],"#),
    )
    .unwrap();
    let summary =
        String::from_utf8(run("solve kept-late.json --from kept-plan.json --now 12").stdout)
            .unwrap();
    for part in [
        "Dropped, since in any plan job A, operation 0 ends 5 after its deadline",
        "0 reordered, 1 only shifted in time, 0 new",
    ] {
        assert!(summary.contains(part), "{summary}");
    }
}

/// The release of format 1 made these from `replanned.plan.json` at 3, when a setup was under way.
#[test]
fn a_result_and_a_checkpoint_of_the_problem_as_format_1_derived_it_still_open() {
    let input =
        format!("{STORED}/replanned.problem.json --from {STORED}/replanned.plan.json --now 3");
    assert!(json(&format!("convert {input}"))["machines"][1]["set_up_for"].is_string());
    run(&format!("check {input} {STORED}/replanned.result.json"));
    std::fs::copy(
        format!("{STORED}/replanned.checkpoint"),
        format!("{FOLDER}/replanned.checkpoint"),
    )
    .unwrap();
    let resumed =
        run(&format!("solve {input} --checkpoint replanned.checkpoint --work-limit 1000"));
    assert!(String::from_utf8(resumed.stderr).unwrap().contains("starting from its plans"));
}
