//! The files of `tests/tables`, through the command line.

use std::fs;
use std::process::Command;

use serde_json::Value;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/tables");

/// The exit code, standard output and standard error. Double quotes keep a word whole.
fn run(line: &str) -> (i32, String, String) {
    let words = line.split('"').enumerate().flat_map(|(at, part)| {
        if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
    });
    let output = Command::new(env!("CARGO_BIN_EXE_shoptune"))
        .args(words)
        .current_dir(FOLDER)
        .output()
        .unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

fn solve(arguments: &str) -> (i32, String, String) {
    run(&format!("solve {arguments} --work-limit 300000 --threads 1"))
}

/// A phrase that ends in a figure is not the beginning of a longer number.
fn says(text: &str, phrase: &str) -> bool {
    let goes_on =
        |at: usize| text[at + phrase.len()..].starts_with(|c: char| c.is_ascii_digit() || c == '.');
    text.match_indices(phrase).any(|(at, _)| !phrase.ends_with(char::is_numeric) || !goes_on(at))
}

#[test]
fn each_file_is_read_rightly_or_questioned_with_flags_that_settle_it() {
    let cases = include_str!("../../tables/cases.txt")
        .lines()
        .filter(|it| !it.is_empty() && !it.starts_with('#'));
    for case in cases.collect::<Vec<_>>().chunks(2) {
        let (arguments, expected) = (case[0], case[1].trim());
        let (phrases, flags) = expected.split_once(" | ? ").unwrap_or((expected, ""));
        let (code, out, err) = solve(arguments);
        let (wanted_code, text) = if phrases.starts_with('!') { (2, &err) } else { (0, &out) };
        let says_all = |text: &str| {
            phrases.trim_start_matches("! ").split(" | ").all(|phrase| says(text, phrase))
        };
        assert!(code == wanted_code && says_all(text), "{arguments}: {out}{err}");
        assert_eq!(err.starts_with("warning: "), !flags.is_empty(), "{arguments}: {err}");
        if flags.is_empty() {
            continue;
        }
        assert!(
            err.contains(flags.split(' ').next().unwrap()) && !out.contains("least possible)"),
            "{arguments}: {out}{err}"
        );
        assert_eq!(solve(&format!("{arguments} --strict")).0, 2, "{arguments}");
        let (code, out, err) = solve(&format!("{arguments} {flags} --strict"));
        assert!(code == 0 && err.is_empty() && says_all(&out), "{arguments} {flags}: {out}{err}");
    }
}

#[test]
fn a_result_and_its_page_repeat_the_warnings_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let [table, page] =
        ["t.csv", "p.html"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&table, "job,Saw,</script><b>\nA,1,x\n").unwrap();
    let (_, out, err) = solve(&format!("\"{table}\" --json -o \"{page}\""));
    let result: Value = out.parse().unwrap();
    let warning = result["warnings"][0].as_str().unwrap();
    assert!(
        warning.contains("</script><b>") && err.contains(&format!("warning: {warning}\n")),
        "{err}"
    );
    let page = fs::read_to_string(page).unwrap();
    assert!(page.contains("\\u003c/script>\\u003cb>") && !page.contains("</script><b>"));
}

#[test]
fn saved_choices_settle_the_file_again_and_the_command_line_wins() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("choices.txt").display().to_string();
    let (code, ..) = solve(&format!(
        "zero-means-skip.csv --zeros skip --column Oven=machine --save-choices \"{saved}\""
    ));
    assert_eq!(code, 0);
    for (flags, value) in [("", "makespan 100"), ("--zeros keep", "makespan 140")] {
        let (_, out, err) =
            solve(&format!("zero-means-skip.csv --strict --choices \"{saved}\" {flags}"));
        assert!(says(&out, value), "{out}{err}");
    }
    fs::write(&saved, "--zeros skip\n--output plan.json\n").unwrap();
    assert!(
        solve(&format!("zero-means-skip.csv --choices \"{saved}\""))
            .2
            .contains("line 2: --output is no flag")
    );
    assert!(
        solve(&format!("zero-means-skip.csv --save-choices \"{saved}\""))
            .2
            .contains("would overwrite")
    );
}

#[test]
fn a_plan_comes_out_in_its_zone() {
    let folder = tempfile::tempdir().unwrap();
    let plan = folder.path().join("plan.csv").display().to_string();
    solve(&format!(
        "offsets.csv --start 2027-03-27T20:00+01:00 --zone Europe/Berlin --objectives total-tardiness -o \"{plan}\""
    ));
    let rows = fs::read_to_string(plan).unwrap();
    let last = rows.lines().last().unwrap();
    assert!(last.contains("2027-03-28 07:00") && last.contains("2027-03-28 06:00"), "{rows}");
}

#[test]
fn the_example_workbook_needs_only_a_start() {
    let (code, out, err) =
        solve("../../examples/machine-shop.xlsx --start \"2027-03-01 06:00\" --strict");
    assert!(code == 0 && out.starts_with("job-shop: 11 jobs, 7 machines"), "{out}{err}");
}
