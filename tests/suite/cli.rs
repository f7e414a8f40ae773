//! The `shoptune` binary, as a user runs it.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const QUICK: &str = "--work-limit 200000 --threads 1";

/// A scratch folder with a copy of the examples.
struct Desk(tempfile::TempDir);

struct Ran {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
            let path = entry.unwrap().path();
            if path.is_file() {
                fs::copy(&path, desk.0.path().join(path.file_name().unwrap())).unwrap();
            }
        }
        desk
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_shoptune"));
        command.args(line.split_whitespace()).current_dir(&self.0).env_remove("SHOPTUNE_SIMD");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    #[track_caller]
    fn ok(&self, line: &str) -> String {
        let ran = self.run(line);
        assert_eq!(ran.code, Some(0), "{line}: {}", ran.err);
        ran.out
    }

    #[track_caller]
    fn fails(&self, line: &str, code: i32, part: &str) {
        let ran = self.run(line);
        assert!(
            ran.code == Some(code) && ran.err.contains(part),
            "{line}: {:?} {}",
            ran.code,
            ran.err
        );
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        self.ok(&format!("{line} --json")).parse().unwrap()
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl ToString) {
        fs::write(self.0.path().join(name), content.to_string()).unwrap();
    }

    fn edit(&self, name: &str, change: impl FnOnce(&mut Value)) {
        let mut value = self.read(name).parse().unwrap();
        change(&mut value);
        self.write(name, value);
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { code: output.status.code(), out, err }
    }
}

fn points(result: &Value) -> Vec<&Value> {
    result["solutions"].as_array().unwrap().iter().map(|solution| &solution["values"]).collect()
}

#[test]
fn every_example_is_solved_checked_and_converted() {
    let desk = Desk::new();
    let files = "paper-10x5.json,paper-10x5.csv,no-wait.json,shop-floor.json,paper-parallel.json,\
        lot-sizing.json,routings.csv,orders.csv --changeovers orders-changeovers.csv";
    for file in files.split(',') {
        let summary =
            desk.ok(&format!("solve {file} {QUICK} -o r.json -o r.csv -o r.html -o r.svg"));
        assert!(summary.contains("\nmakespan ") || summary.contains("\ncost "), "{summary}");
        assert!(desk.read("r.html").contains("<html") && desk.read("r.svg").contains("<svg"));
        assert!(desk.ok(&format!("check {file} r.json")).starts_with("solution 1 is a valid"));
        desk.write("converted.json", desk.ok(&format!("convert {file}")));
        assert_eq!(desk.ok(&format!("solve converted.json {QUICK} --json")), desk.read("r.json"));
    }
}

#[test]
fn size_is_what_the_library_asks_for() {
    let (desk, mut options) = (Desk::new(), shoptune::Options::default());
    options.compact = true;
    let model = crate::readers::read(desk.read("paper-10x5.json"));
    let bytes = shoptune::Solver::workspace_size(&model.problem(), &options).unwrap();
    assert_eq!(desk.json("size paper-10x5.json --compact")["workspace_bytes"], bytes);
    assert!(desk.ok("size paper-10x5.json --compact").starts_with(&format!("{bytes} bytes")));
}

#[test]
fn check_names_the_broken_rule_and_exits_with_1() {
    let desk = Desk::new();
    let solve = "solve paper-10x5.json --method hs --equivalents 1 -o r.json";
    desk.ok(&format!("{solve} {QUICK}"));
    let good = desk.read("r.json");
    let listed: Vec<_> = (1..=10).map(|job| format!("J{job}")).collect();
    let cases = [
        ("/solutions/0/operations/0/end", json!(1), "ticks of work on machine M1"),
        ("/solutions/0/operations/0/job", json!("J99"), "no job \"J99\""),
        ("/solutions/0/values/0", json!(700), "not [700]"),
        ("/bounds/0", json!(9999), "beat the lower bounds"),
        ("/solutions", json!([]), "no solution"),
    ];
    for (place, value, part) in cases {
        desk.write("r.json", &good);
        desk.edit("r.json", |result| *result.pointer_mut(place).unwrap() = value);
        desk.fails("check paper-10x5.json r.json", 1, part);
    }
    desk.write("r.json", &good);
    desk.edit("r.json", |result| result["solutions"][0]["equivalents"] = json!([listed]));
    desk.fails("check paper-10x5.json r.json", 1, "equivalent 1: its values are");
    desk.write("r.json", &good[..100]);
    desk.fails("check paper-10x5.json r.json", 2, "r.json: line");
}

#[test]
fn check_reads_a_table_as_the_kind_of_the_result() {
    let desk = Desk::new();
    desk.ok(&format!("solve paper-10x5.csv --kind parallel {QUICK} -o r.json"));
    desk.ok("check paper-10x5.csv r.json");
    assert_eq!(desk.run("check paper-10x5.csv r.json --kind flow-shop").code, Some(1));
}

#[test]
fn bad_usage_exits_with_2_before_any_search() {
    let desk = Desk::new();
    let cases = [
        ("missing.json", "missing.json: cannot be read"),
        ("orders.csv -o no/such/plan.json", "its folder does not exist"),
        ("orders.csv -o plan.pdf", ".json, .csv, .html or .svg"),
        ("orders.csv -o orders.csv", "already reads or writes"),
        ("orders.csv --checkpoint no/such/file", "cannot be written"),
        ("orders.csv --point 2", "one plan"),
        ("orders.csv --set memory=3", "it has memory-size"),
        ("orders.csv --objectives makespam", "makespan"),
        ("orders.csv --work-limit 0", "--work-limit"),
        ("orders.csv --threads 100000", "1024"),
        ("orders.csv --set memory-size=1e12", "memory-size: must be"),
        ("orders.csv --equivalents 4000000000", "the limit is 1000000"),
        ("no-wait.json --objectives max-tardiness", "due date"),
        ("no-wait.json --downtime orders.csv", "go with a table"),
    ];
    for (arguments, part) in cases {
        desk.fails(&format!("solve {arguments} --time-limit 1000"), 2, part);
    }
    let ran: Ran =
        desk.command("size orders.csv").env("SHOPTUNE_SIMD", "avx3").output().unwrap().into();
    assert!(ran.code == Some(2) && ran.err.contains("SHOPTUNE_SIMD"));
}

#[test]
fn a_proven_shortage_exits_with_3_and_keeps_the_earlier_plan() {
    let desk = Desk::new();
    desk.write("r.json", "earlier");
    desk.edit("lot-sizing.json", |problem| problem["jobs"][0]["demand"][0] = json!(5000));
    desk.fails(
        "solve lot-sizing.json -o r.json",
        3,
        "it is proven that none exists. In any plan, job J1 is",
    );
    assert_eq!(desk.read("r.json"), "earlier");
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_no_crash() {
    let desk = Desk::new();
    for close in [false, true] {
        let mut child = desk.command(&format!("solve - {QUICK}")).spawn().unwrap();
        if close {
            drop((child.stdout.take(), child.stderr.take()));
        }
        child.stdin.take().unwrap().write_all(b"job,Saw\nA,1.25\nB,2\n").unwrap();
        let ran: Ran = child.wait_with_output().unwrap().into();
        assert_eq!((ran.code, ran.out.contains("makespan 3.25")), (Some(0), !close));
    }
}

#[test]
fn control_characters_in_names_do_not_reach_the_terminal() {
    let desk = Desk::new();
    desk.write("good.csv", "job,\x1b[2JSaw\n\x07A\u{9b},1\n");
    desk.write("bad.csv", "job,Saw\n\x1b[2J,1\n\x1b[2J,2\n");
    for line in ["solve good.csv", "solve good.csv --json", "convert good.csv", "solve bad.csv"] {
        let Ran { out, err, .. } = desk.run(line);
        let shown = out + &err;
        assert!(
            shown.contains("[2J") && !shown.contains(|c: char| c.is_control() && c != '\n'),
            "{shown:?}"
        );
    }
}

#[test]
fn a_point_is_picked_and_the_trace_ends_at_the_result() {
    let desk = Desk::new();
    let solve = format!("solve paper-10x5.csv --objectives makespan,max-tardiness {QUICK}");
    let result = desk.json(&format!("{solve} --trace t.csv -o first.csv"));
    let (front, trace) = (points(&result), desk.read("t.csv"));
    let last = front.len();
    assert!(trace.starts_with("work,seconds,points,makespan,max-tardiness\n"));
    assert!(
        trace.ends_with(&format!(",{last},{},{}\n", front[0][0], front[last - 1][1])),
        "{trace}"
    );
    desk.ok(&format!("{solve} --point {last} -o numbered.csv"));
    desk.ok(&format!("{solve} --point max-tardiness -o best.csv"));
    assert_eq!(desk.read("numbered.csv"), desk.read("best.csv"));
    assert_ne!(desk.read("first.csv"), desk.read("best.csv"));
    desk.fails(&format!("{solve} --point 99 -o kept.json -o none.csv"), 2, "the points 1 to");
    assert_eq!(desk.read("kept.json").parse::<Value>().unwrap(), result);
}

#[test]
fn earlier_results_are_matched_by_name_and_never_get_worse() {
    let desk = Desk::new();
    for (file, objectives) in [
        ("paper-10x5.json", "makespan,max-tardiness"),
        ("paper-parallel.json", "makespan"),
        ("lot-sizing.json", "cost"),
    ] {
        let solve = format!("solve {file} --objectives {objectives} --threads 1");
        let earlier = desk.json(&format!("{solve} --work-limit 1000000 -o r.json"));
        if file != "paper-parallel.json" {
            desk.edit(file, |problem| problem["jobs"].as_array_mut().unwrap().reverse());
        }
        let again = desk.json(&format!("{solve} --work-limit 1 --from r.json"));
        assert_eq!(points(&again), points(&earlier), "{file}");
    }
    desk.fails("solve orders.csv --from r.json", 2, "another kind");
}

#[test]
fn an_earlier_solution_that_cannot_be_used_gets_a_warning() {
    let desk = Desk::new();
    let problem = |after: Value| {
        let down = json!([{"from": 10, "to": 20, "every": 20}]);
        let job = |name| json!({"name": name, "operations": [{"on": {"Oven": 3}}]});
        let oven = json!({"name": "Oven", "down": down, "setup": {"after": after}});
        json!({"kind": "job-shop", "machines": [oven], "jobs": [job("Rye"), job("Bun")]})
    };
    desk.write("before.json", problem(json!([[0, 1], [50, 0]])));
    desk.write("after.json", problem(json!([[0, 50], [1, 0]])));
    desk.ok(&format!("solve before.json {QUICK} -o plan.json"));
    let warning =
        "warning: --from: solution 1 is not used: warm start: in its order, job Bun finds no";
    desk.fails(&format!("solve after.json {QUICK} --from plan.json"), 0, warning);

    desk.ok(&format!("solve lot-sizing.json {QUICK} -o lots.json"));
    desk.edit("lot-sizing.json", |problem| problem["jobs"][0]["demand"][0] = json!(5000));
    desk.fails(
        "solve lot-sizing.json --from lots.json",
        3,
        "warning: --from: solution 1 is not used",
    );
}

#[test]
fn replanning_keeps_what_began_and_fits_in_the_changes() {
    let desk = Desk::new();
    let earlier = desk.json(&format!("solve shop-floor.json {QUICK} -o old.json"));
    desk.edit("shop-floor.json", |problem| {
        let rush = json!({"name": "Rush", "family": "F1", "operations": [{"on": {"M1": 9}}]});
        problem["jobs"].as_array_mut().unwrap().insert(0, rush);
    });
    let flags = "--from old.json --now 250";
    let later = desk.json(&format!("solve shop-floor.json {flags} {QUICK} -o new.json"));
    let begun = |result: &Value| {
        let rows = result["solutions"][0]["operations"].as_array().unwrap().iter();
        let rows = rows.filter(|row| row["start"].as_i64() < Some(250));
        let facts = rows
            .map(|row| ["job", "index", "machine", "start", "end"].map(|key| row[key].to_string()));
        facts.collect::<std::collections::BTreeSet<_>>()
    };
    assert!(!begun(&earlier).is_empty() && begun(&earlier) == begun(&later));
    desk.ok(&format!("check shop-floor.json new.json {flags}"));
    desk.fails("solve shop-floor.json --now 2.5", 2, "between the problem's ticks");
}

#[test]
fn what_an_overrun_held_up_has_not_begun() {
    let desk = Desk::new();
    desk.write("line.csv", "job,Saw,Pack\nA,10,30\nB,10,5\n");
    desk.ok(&format!("solve line.csv {QUICK} -o old.json"));
    desk.write("line.json", desk.ok("convert line.csv"));
    desk.edit("line.json", |problem| {
        problem["jobs"][0]["operations"][0]["started"] =
            json!({"machine": "Saw", "start": 0, "end": 18});
    });
    let later = desk.json(&format!("solve line.json --from old.json --now 15 {QUICK}"));
    assert_eq!(points(&later), [&json!([18 + 30 + 5])]);
}

#[test]
fn a_checkpoint_goes_on_exactly_and_a_bad_one_is_left_in_place() {
    let desk = Desk::new();
    let solve = "solve shop-floor.json --threads 1 --work-limit";
    desk.ok(&format!("{solve} 100000 --checkpoint c"));
    assert_eq!(
        desk.json(&format!("{solve} 300000 --checkpoint c")),
        desk.json(&format!("{solve} 300000"))
    );
    let saved = fs::read(desk.0.path().join("c")).unwrap();
    desk.fails("solve orders.csv --checkpoint c", 2, "left as it is");
    assert_eq!(fs::read(desk.0.path().join("c")).unwrap(), saved);
    desk.write("c", "damaged");
    desk.fails(&format!("{solve} 1 --checkpoint c"), 2, "left as it is");
    assert_eq!(desk.read("c"), "damaged");
}

#[test]
fn a_forged_checkpoint_that_breaks_the_search_is_an_error() {
    let desk = Desk::new();
    let solve = "solve shop-floor.json --threads 1 --checkpoint c --work-limit";
    desk.ok(&format!("{solve} 100000"));
    let path = desk.0.path().join("c");
    let mut bytes = fs::read(&path).unwrap();
    // After the work and the archive's counters comes its first point: four values, then its slot.
    let state = 36 + u64::from_le_bytes(*bytes[..36].last_chunk().unwrap()) as usize;
    bytes[state + 8 + 32 + 32] = 99;
    crate::fuzz::checkpoint::mend(&mut bytes);
    fs::write(path, bytes).unwrap();
    let ran: Ran =
        desk.command(&format!("{solve} 1")).env_remove("RUST_BACKTRACE").output().unwrap().into();
    assert!(ran.code == Some(2) && ran.err.contains("error: an internal check"), "{}", ran.err);
}

#[test]
#[cfg(unix)]
fn an_interrupt_prints_the_best_so_far() {
    let desk = Desk::new();
    let endless =
        "solve paper-10x5.json --method hs --threads 1 --time-limit 600 --checkpoint c --json";
    let mut child = desk.command(endless).spawn().unwrap();
    // The first periodic checkpoint shows that the search is under way.
    while !desk.0.path().join("c").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let ran: Ran = child.wait_with_output().unwrap().into();
    let result: Value = ran.out.parse().unwrap();
    assert_eq!(
        (ran.code, &result["stop"], points(&result).len()),
        (Some(0), &json!("cancelled"), 1)
    );
}

#[test]
#[cfg(unix)]
fn a_search_under_nohup_goes_on_after_a_hang_up() {
    let desk = Desk::new();
    let endless = "solve paper-10x5.json --method hs --threads 1 --time-limit 600 --checkpoint c";
    let mut command = Command::new("nohup");
    command.arg(env!("CARGO_BIN_EXE_shoptune")).args(endless.split(' ')).current_dir(&desk.0);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    // A search that ends saves once more, and one that goes on does so again and again.
    for _ in 0..3 {
        while fs::remove_file(desk.0.path().join("c")).is_err() {
            assert!(child.try_wait().unwrap().is_none(), "the search has ended");
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        Command::new("sh").args(["-c", &format!("kill -HUP {}", child.id())]).status().unwrap();
    }
    child.kill().and_then(|()| child.wait()).unwrap();
}

#[test]
fn a_capacity_is_a_workspace_limit_that_its_problems_meet() {
    let desk = Desk::new();
    let bytes = desk.ok("capacity flow-shop --jobs 10 --machines 5");
    let size: Value =
        desk.ok(&format!("size paper-10x5.json --json --workspace-limit {bytes}")).parse().unwrap();
    assert!(size["workspace_bytes"].as_u64() <= bytes.trim().parse().ok());
    let ran = desk.run("solve paper-10x5.json --workspace-limit 100");
    assert!(ran.code == Some(2) && ran.err.contains("the smallest search needs"), "{}", ran.err);
}

#[test]
#[cfg(unix)]
fn an_output_replaces_the_file_behind_a_link_and_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let desk = Desk::new();
    let (real, link) = (desk.0.path().join("real"), desk.0.path().join("r.json"));
    desk.write("real", "old");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &link).unwrap();
    let (reader, files) = (fs::File::open(&real).unwrap(), fs::read_dir(&desk.0).unwrap().count());
    desk.ok(&format!("solve orders.csv {QUICK} -o r.json"));
    assert_eq!(std::io::read_to_string(reader).unwrap(), "old");
    assert!(link.is_symlink() && desk.read("real").starts_with("{\"format\": 1"));
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(&desk.0).unwrap().count(), files);
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    let desk = Desk::new();
    for command in ["", "solve", "check", "convert", "size"] {
        assert!(desk.ok(&format!("{command} --help")).contains("Examples:\n"));
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(desk.ok(&format!("completions {shell}")).contains("time-limit"));
    }
}

#[test]
fn a_no_wait_job_keeps_the_setup_that_is_under_way_for_it() {
    let desk = Desk::new();
    let machines = json!([{"name": "A"}, {"name": "B", "setup": {"first": [8], "after": [[0]]}}]);
    let jobs = json!([{"name": "x", "operations": [{"on": {"A": 10}}, {"on": {"B": 5}}]}]);
    desk.write("line.json", json!({"kind": "no-wait", "machines": machines, "jobs": jobs}));
    desk.ok("solve line.json -o plan.json");
    let replanned = desk.json("solve line.json --from plan.json --now 5");
    assert_eq!(replanned["solutions"][0]["values"], json!([15]));
    desk.edit("line.json", |problem| problem["machines"][1]["down"] = json!([[12, 20]]));
    // The job is under way and cannot avoid the new break, so it must wait after all.
    let replanned = desk.json("solve line.json --from plan.json --now 5");
    assert_eq!(replanned["solutions"][0]["values"], json!([25]));
}

#[test]
fn the_summary_gives_a_percentage_only_where_the_bound_says_something() {
    let desk = Desk::new();
    desk.ok("generate shop-floor --jobs 30 --machines 8 -o floor.json");
    for (objective, says_something) in [("makespan", true), ("total-tardiness", false)] {
        let line =
            format!("solve floor.json --objectives {objective} --work-limit 30000 --threads 1");
        assert_eq!(desk.ok(&line).contains("% above the lower bound"), says_something, "{line}");
    }
}
