//! The JSON and benchmark readers.

mod limits;
pub mod samples;
mod schema;
mod stored;

use shoptune::internal::io::{self, Format, Model, Outcome, Reading, json};
use shoptune::{Kind, Options, Solver, Stop};

use samples::*;

pub fn read(bytes: impl AsRef<[u8]>) -> Model {
    io::read_problem(bytes.as_ref(), &Reading::default()).unwrap_or_else(|fault| panic!("{fault}"))
}

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, reading: &Reading, parts: &[&str]) {
    let fault = io::read_problem(bytes.as_ref(), reading).err();
    let message = fault.map_or("it was accepted".to_owned(), |fault| fault.to_string());
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}

pub fn as_json(model: &Model) -> String {
    let mut bytes = Vec::new();
    json::write_problem(&mut bytes, model).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn result_of(model: &Model, options: &Options) -> String {
    let mut options = options.clone();
    options.work_limit = 100_000;
    let mut buffer = model.workspace(&options).unwrap();
    let mut solver = Solver::new(&mut buffer, &model.problem(), &options).unwrap();
    let stop = solver.step(u64::MAX).stop.unwrap_or(Stop::WorkLimit);
    let mut bytes = Vec::new();
    json::write_result(&mut bytes, &Outcome::read(&mut solver, model, &options, stop).unwrap())
        .unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn json_fills_the_kernels_arrays() {
    let model = read(JOB_SHOP);
    let problem = model.problem();
    assert_eq!((problem.first_operation, problem.first_mode), (&[0, 2, 3][..], &[0, 1, 2, 4][..]));
    assert_eq!((problem.mode_machine, problem.times), (&[0, 1, 0, 1][..], &[4, 25, 9, 7][..]));
    assert_eq!(
        (problem.setup_table, problem.setup_after),
        (&[shoptune::NO_SETUP, 0][..], &[0, 10, 45, 0][..])
    );
    assert_eq!(problem.breaks, [shoptune::Window { machine: 1, from: 24, to: 27, every: 50 }]);
    assert_eq!((problem.due, problem.weight), (&[30, shoptune::NO_DUE][..], &[2, 1][..]));
    assert_eq!((problem.started[0].end, problem.started[1].begun, problem.now), (6, 0, 4));
    assert_eq!(read(PARALLEL).problem().times, [4, 5, shoptune::UNUSED, 6]);
    assert_eq!(read(PARALLEL).problem().mode_needs, [2, 2, 0, 3]);
    assert_eq!(read(LOTS).problem().holding, [100, 100, 100, 250, 1, 2]);
    assert_eq!(read(LOTS).problem().idle_cost, [1, 1, 2, 0, 0, 0]);
}

#[test]
fn a_written_problem_reads_back_the_same() {
    for text in [JOB_SHOP, PARALLEL, LOTS, PLANT, BLOCKING, FLEXIBLE, DUE_DATES, SETUPS, RESOURCES]
    {
        let (model, again) = (read(text), read(as_json(&read(text))));
        assert_eq!(format!("{:?}", model.problem()), format!("{:?}", again.problem()));
        assert_eq!((&model.clock, &model.jobs[0].name), (&again.clock, &again.jobs[0].name));
    }
}

#[test]
fn a_written_result_reads_back_and_passes_the_checker() {
    for model in [JOB_SHOP, PARALLEL, LOTS, PLANT, BLOCKING, DUE_DATES].map(read) {
        let outcome = json::read_result(result_of(&model, &Options::default()).as_bytes()).unwrap();
        assert_eq!((outcome.solutions.len(), &outcome.clock), (1, &model.clock));
        assert_eq!(outcome.renumbered(&model).check(&model), Ok(()));
    }
}

#[test]
fn bad_json_is_refused_with_its_line_and_cause() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("\"due\"", "\"dew\"", &["line 6", "unknown key \"dew\"", "nearest is \"due\""]),
        ("\"due\": 30", "\"due\": 30, \"due\": 3", &["line 6", "duplicate key \"due\""]),
        ("\"Saw\": 9", "\"Booth\": 9", &["line 8", "duplicate key \"Booth\""]),
        ("\"Saw\": 9", "\"Sew\": 9", &["line 8", "unknown machine \"Sew\"", "\"Saw\""]),
        ("\"Saw\": 9", "\"Saw\": -1", &["line 8", "job \"B\" takes -0.1 on \"Saw\""]),
        ("\"Saw\": 9", "\"Saw\": 1.5", &["line 8", "1.5 is not a whole number"]),
        ("\"name\": \"Booth\"", "\"name\": \"Saw\"", &["line 4", "\"Saw\" is listed twice"]),
        ("\"family\": \"black\", ", "", &["line 8", "needs a family"]),
        ("[45, 0]", "[45]", &["line 4", "\"Booth\" has a setup list of 1; it needs 2"]),
        ("[60, 72]", "[72, 60]", &["line 4", "machine Booth has the window 72..60"]),
        ("\"due\": 30", "\"due\": 1804140000000", &["line 6", "Unix timestamp"]),
        ("\"ready\"", "\"capacity\"", &["line 4", "only for lot-sizing"]),
        ("job-shop", "jobshop", &["line 1", "nearest is \"job-shop\""]),
        ("job-shop", "flow-shop", &["line 8", "choice of machines"]),
        ("{\"name\": \"Saw\"}", "[\"Saw\"]", &["line 3", "expected an object"]),
        ("9}}]}]}\n", "9}}", &["line 8", "ends in the middle"]),
    ];
    for (good, bad, parts) in cases {
        assert_refused(JOB_SHOP.replace(good, bad), &Reading::default(), parts);
    }
}

#[test]
fn every_flow_layout_gives_the_same_problem() {
    for text in FLOW_LAYOUTS {
        let model = read(text);
        assert_eq!((model.kind, model.problem().times), (Kind::FlowShop, &[5, 6, 7, 8, 9, 4][..]));
    }
}

#[test]
fn a_shared_route_in_any_order_is_a_flow_shop_that_keeps_its_names() {
    let model = read("2 2\n1 5 0 6\n1 7 0 8\n");
    assert_eq!((model.kind, &*model.machines[0].name), (Kind::FlowShop, "M2"));
    assert_eq!(model.problem().times, [5, 6, 7, 8]);
}

#[test]
fn the_other_layouts_give_routes_dates_setups_and_resources() {
    assert_eq!(as_json(&read(FLEXIBLE)), as_json(&read("2 3\n2 2 0 4 2 5 1 1 6\n1 1 2 7\n")));
    assert_eq!(read(FLEXIBLE).problem().mode_machine, [0, 2, 1, 2]);
    assert_eq!(as_json(&read(BLOCKS)), as_json(&read("2 2\n0 5 1 6\n1 7 0 8\n")));
    let model = read(DUE_DATES);
    let problem = model.problem();
    assert_eq!([problem.release, problem.due, problem.weight], [[0, 4], [20, 9], [3, 1]]);
    assert_eq!(read(SETUPS).problem().setup_after, [0, 1, 2, 0, 0, 3, 4, 0]);
    assert_eq!(read(RESOURCES).problem().mode_needs, [1, 2, 3, 4]);
    assert_eq!(read(RESOURCES).problem().resource_capacity, [9]);
}

#[test]
fn an_ambiguous_file_names_the_flag_that_settles_it() {
    let (machines, layout) = ("2 3\n1 5 2 6\n2 7 1 8\n", "2 2\n0 5\n1 6\n");
    assert_refused(machines, &Reading::default(), &["line 1", "--first-machine"]);
    assert_refused(layout, &Reading::default(), &["--format pairs or --format taillard"]);
    let from_one = Reading { first_machine: Some(1), ..Reading::default() };
    let model = io::read_problem(machines.as_bytes(), &from_one).unwrap();
    assert_eq!(model.problem().mode_machine, [0, 1, 1, 0]);
    let pairs = Reading { format: Some(Format::Pairs), ..Reading::default() };
    assert_eq!(io::read_problem(layout.as_bytes(), &pairs).unwrap().problem().times, [5, 6]);
}

#[test]
fn one_of_several_instances_is_picked_by_name_or_number() {
    let text = "instance one\n1 1\n0 5\ninstance two\nabout it\n1 1\n0 6\n";
    let picking = |wanted: &str| Reading { instance: Some(wanted.into()), ..Reading::default() };
    for (wanted, time) in [("one", 5), ("TWO", 6), ("2", 6)] {
        assert_eq!(
            io::read_problem(text.as_bytes(), &picking(wanted)).unwrap().problem().times,
            [time]
        );
    }
    assert_refused(text, &Reading::default(), &["2 instances", "--instance"]);
    assert_refused(text, &picking("3"), &["1 to 2"]);
    assert_refused(text, &picking("twoo"), &["nearest is \"two\""]);
}

#[test]
fn a_damaged_benchmark_file_is_refused_with_its_line() {
    let cases: &[(&str, &[&str])] = &[
        ("3 2\n0 5 1 6\n0 7 1 8\n", &["line 3", "3 rows"]),
        ("3 2\n0 5 1 6\n0 7 1\n0 9 1 4\n", &["line 3", "pairs"]),
        ("3 2\n0 5 1 6\n0 7 1 8x\n0 9 1 4\n", &["line 3", "\"8x\""]),
        ("3 2\n0 5 1 6\n0 7 5 8\n0 9 1 4\n", &["line 3", "no machine 5"]),
        ("3 2\n0 5 1 6\n0 7 1 -1\n0 9 1 4\n", &["line 3", "the least is 0"]),
        ("3 2\n5 7 9\n6 8\n", &["line 3", "3 numbers"]),
        ("2 2 1\n2\n0 5 0 6\n0 7 1 8\n", &["line 3", "twice"]),
    ];
    for (text, parts) in cases {
        assert_refused(text, &Reading::default(), parts);
    }
}

#[test]
fn every_reader_takes_marks_utf16_and_any_line_end() {
    for text in [JOB_SHOP, FLEXIBLE, "job,Säge,Bohrer\nA,1,2\n"] {
        let marked = format!("\u{feff}{text}");
        let forms = [
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            encoding_rs::WINDOWS_1252.encode(text).0.into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
        ];
        forms.iter().for_each(|bytes| assert_eq!(as_json(&read(bytes)), as_json(&read(text))));
    }
}
