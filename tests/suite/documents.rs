//! JSON and reports from the public API.

use serde_json::Value;
use shoptune::document::{Document, Labels, ResultFormat};
use shoptune::internal::io::{Model, json};
use shoptune::{Method, Objective, Options, PlanEntry, Problem, Replanning, Solver, Subject};

use crate::common::{self, Case, Draw};
use crate::plant_rules::any_plant;
use crate::rules::any_floor;

/// What `shoptune check` says of the two.
fn check(problem: &str, result: &str) -> Result<(), String> {
    let model =
        Model::from_json(problem.as_bytes()).map_err(|fault| format!("{fault}\n{problem}"))?;
    json::read_result(result.as_bytes()).unwrap().renumbered(&model).check(&model)
}

#[test]
fn any_problem_is_dumped_so_that_each_schedule_holds_for_the_other() {
    let mut solved = 0;
    for seed in 0..450 {
        let case = match seed % 9 {
            0 => Case::lots(2, 2, 2, 1, &mut Draw::new(seed)),
            1..=3 => any_floor(seed, 6, 3),
            _ => any_plant(seed / 9 * 5 + seed % 9, 6),
        };
        let (problem, options) = (case.problem(), common::options(Method::Auto, &[], 30_000));
        let Ok(bytes) = Solver::workspace_size(&problem, &options) else { continue };
        let mut buffer = vec![0; bytes];
        let Ok(mut solver) = Solver::new(&mut buffer, &problem, &options) else { continue };
        let document = Document::new(&problem, &Labels::default())
            .unwrap_or_else(|it| panic!("seed {seed}: {it}"));
        let dump = document.to_json();
        let read = Document::from_json(dump.as_bytes())
            .unwrap_or_else(|it| panic!("seed {seed}: {it}\n{dump}"));
        assert_eq!(read.to_json(), dump, "seed {seed}");
        if solver.step(u64::MAX).solutions == 0 {
            continue;
        }
        let result = document
            .result(&mut solver, ResultFormat::Json, 0)
            .unwrap_or_else(|it| panic!("seed {seed}: {it}"));
        assert_eq!(check(&dump, &result), Ok(()), "seed {seed}");

        // A rule that the dump had lost would let its schedules break the host's problem.
        let mut buffer = common::buffer(&read.problem(), &options);
        let mut other = Solver::new(&mut buffer, &read.problem(), &options).unwrap();
        other.step(u64::MAX);
        common::Outcome::read(&mut other, &problem);
        solved += 1;
    }
    assert!(solved > 300, "{solved}");
}

#[test]
fn a_stored_problem_is_solved_reported_in_its_names_and_started_from() {
    let text = include_str!("../../examples/pump.json");
    let (document, options) = (
        Document::from_json(text.as_bytes()).unwrap(),
        common::options(Method::Auto, &[], 200_000),
    );
    let (problem, name) = (document.problem(), document.name(Subject::Machine, 0).unwrap());
    let mut buffers = [0; 2].map(|_| common::buffer(&problem, &options));
    let [mut first, mut second] =
        buffers.each_mut().map(|it| Solver::new(it, &problem, &options).unwrap());
    assert!(document.result(&mut first, ResultFormat::Json, 0).is_err());
    first.step(u64::MAX);
    for (format, start) in [
        (ResultFormat::Html, "<!doctype"),
        (ResultFormat::Svg, "<svg"),
        (ResultFormat::Csv, "job,step"),
    ] {
        let report = document.result(&mut first, format, 0).unwrap();
        assert!(report.starts_with(start) && report.contains(name), "{format:?}");
        assert!(document.result(&mut first, format, 1).is_err());
    }
    let result = document.result(&mut first, ResultFormat::Json, 0).unwrap();
    assert_eq!(check(text, &result), Ok(()));
    document.warm_start(&mut second, result.as_bytes()).unwrap();
    assert_eq!(second.values(0), first.values(0));
    let other = Document::new(&Problem::flow_shop(1, 1, &[1]), &Labels::default()).unwrap();
    let refusal = other.result(&mut first, ResultFormat::Csv, 0).unwrap_err();
    assert_eq!(refusal.to_string(), "the solver has another problem than the document");
}

#[test]
fn a_replanned_result_has_its_time_and_the_setup_that_was_kept() {
    let mut problem = Problem::flow_shop(2, 1, &[5, 5]);
    (problem.setup_tables, problem.setup_first, problem.setup_after) = (1, &[4, 9], &[0, 9, 9, 0]);
    let mut labels = Labels::default();
    (labels.jobs, labels.unit, labels.start) =
        (&["<b>", "=1+1"], Some("hours"), Some("2027-03-04T06:00"));
    let (document, mut options) = (Document::new(&problem, &labels).unwrap(), Options::default());
    options.set_objectives(&[Objective::Makespan]).unwrap();
    let (mut buffer, mut plan) = (vec![0; 1 << 20], [PlanEntry::default(); 2]);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    solver.step(100_000);
    solver.entries(0, &mut plan).unwrap();
    drop(solver);
    let mut replanning = Replanning::default();
    (replanning.now, replanning.plan) = (2, &plan);
    let mut solver = Solver::replan(&mut buffer, &problem, &options, &replanning).unwrap();
    solver.step(100_000);
    let result: Value =
        document.result(&mut solver, ResultFormat::Json, 0).unwrap().parse().unwrap();
    assert_eq!((&result["now"], &result["kept_setups"][0]["family"]), (&2.into(), &"<b>".into()));
    let table = document.result(&mut solver, ResultFormat::Csv, 0).unwrap();
    assert!(table.contains("'=1+1,") && table.contains("2027-03-04 10:00"), "{table}");
}

#[test]
fn bad_labels_and_bad_json_are_refused_with_their_place() {
    let refusal = |jobs, start| {
        let mut labels = Labels::default();
        (labels.jobs, labels.start) = (jobs, start);
        Document::new(&Problem::flow_shop(2, 1, &[5, 5]), &labels).unwrap_err().to_string()
    };
    assert_eq!(refusal(&["A"], None), "jobs: there are 1 names for 2");
    assert_eq!(refusal(&["A", "A"], None), "jobs: \"A\" is listed twice");
    assert_eq!(refusal(&[], Some("2027-03-04")), "\"start\" needs a \"unit\"");
    assert!(
        Document::from_json(b"{\n\"kind\": 3}").unwrap_err().to_string().starts_with("line 2: ")
    );
}
