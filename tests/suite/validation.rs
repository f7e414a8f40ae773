//! Bad problems, options and arguments are errors that name the fault.

use shoptune::ErrorKind::{self, *};
use shoptune::Objective::*;
use shoptune::{Error, Kind, Method, Operation, Options, Problem, Solver, Subject, UNUSED, Window};

use crate::common::{Case, Draw, buffer, options};

fn refusal(case: &Case, options: &Options) -> Error {
    Solver::workspace_size(&case.problem(), options).expect_err("a refusal")
}

#[test]
fn a_bad_problem_is_refused_with_its_field_and_place() {
    type Edit = fn(&mut Case);
    let window = |machine, from, to| vec![Window { machine, from, to, every: 0 }];
    let edits: [(Kind, Edit, ErrorKind, &str); 17] = [
        (Kind::FlowShop, |case| case.jobs = 0, InvalidProblem, "jobs: there are 0; the least is 1"),
        (Kind::FlowShop, |case| case.jobs = usize::MAX, TooLarge, "the limit is 50000"),
        (
            Kind::FlowShop,
            |case| case.times.truncate(5),
            InvalidProblem,
            "times: has 5 entries; it needs 6",
        ),
        (
            Kind::FlowShop,
            |case| case.times[3] = -2,
            InvalidProblem,
            "job 1, operation 1 takes -2 on machine 1",
        ),
        (
            Kind::FlowShop,
            |case| case.times[4..].fill(UNUSED),
            InvalidProblem,
            "job 2 uses no machine",
        ),
        (
            Kind::FlowShop,
            |case| case.times.fill(1 << 29),
            TooLarge,
            "3221225472 ticks; the limit is 2147483647",
        ),
        (
            Kind::FlowShop,
            |case| case.release = vec![0, -1, 0],
            InvalidProblem,
            "release: job 1 has -1",
        ),
        (
            Kind::FlowShop,
            |case| case.release = vec![i32::MAX - 9; 3],
            TooLarge,
            "subtract an origin",
        ),
        (Kind::FlowShop, |case| case.due = vec![i32::MIN; 3], TooLarge, "could span"),
        (
            Kind::FlowShop,
            |case| (case.weight, case.now) = (vec![i32::MAX; 3], 900_000_000),
            TooLarge,
            "weight: they add up",
        ),
        (
            Kind::FlowShop,
            |case| case.resource_capacity = vec![1],
            Unsupported,
            "resource_capacity: this kind of problem lacks that rule; use the kind job-shop",
        ),
        (
            Kind::FlowShop,
            |case| (case.families, case.family) = (2, vec![0, 2, 1]),
            InvalidProblem,
            "job 1 has family 2",
        ),
        (
            Kind::FlowShop,
            |case| case.setup_tables = 2,
            InvalidProblem,
            "setup_after: has 0 entries; it needs 18",
        ),
        (
            Kind::JobShop,
            |case| case.first_operation[1] = 5,
            InvalidProblem,
            "first_operation: entry 2 is 4",
        ),
        (Kind::JobShop, |case| case.first_operation[1] = 0, InvalidProblem, "job 0 has none"),
        (
            Kind::JobShop,
            |case| case.mode_machine[2] = 9,
            InvalidProblem,
            "job 1, operation 0 is on machine 9",
        ),
        (
            Kind::Parallel,
            |case| (case.resource_capacity, case.job_needs) = (vec![2], vec![1, 3, 1]),
            InvalidProblem,
            "job 1 fits no machine",
        ),
    ];
    let base = |kind| Case::random(kind, 3, 2, &mut Draw::new(1));
    let mut cases: Vec<_> = edits
        .map(|(kind, edit, expected, message)| {
            let mut case = base(kind);
            edit(&mut case);
            (case, expected, message)
        })
        .into();
    cases.push((
        Case { breaks: window(0, 1, 2), ..base(Kind::NoWait) },
        Unsupported,
        "breaks: machine 0 has some",
    ));
    cases.push((
        Case { down: window(2, 1, 2), ..base(Kind::FlowShop) },
        InvalidProblem,
        "machine 2, which does not exist",
    ));
    cases.push((
        Case { down: window(1, 5, 2), ..base(Kind::FlowShop) },
        InvalidProblem,
        "machine 1 has the window 5..2",
    ));
    for (case, expected, message) in cases {
        let error = refusal(&case, &Options::default());
        assert!(
            error.kind() == expected && error.to_string().contains(message),
            "{error:?}, not {message}"
        );
    }
}

#[test]
fn a_message_can_use_the_hosts_names() {
    let error = refusal(&Case::new(Kind::FlowShop, 1, 2, vec![1, -7]), &Options::default());
    assert_eq!(
        (error.field(), error.job(), error.operation(), error.machine()),
        ("times", Some(0), Some(1), Some(1))
    );
    let mut message = String::new();
    error
        .write_named(&mut message, &|subject, _| {
            Some(if subject == Subject::Job { "A-17" } else { "Saw" })
        })
        .unwrap();
    assert_eq!(message, "times: job A-17, operation 1 takes -7 on machine Saw; the least is 0");
}

#[test]
fn options_that_do_not_suit_the_problem_are_refused_by_name() {
    let case = Case::random(Kind::JobShop, 3, 2, &mut Draw::new(1));
    let (mut equivalents, mut narrow, mut foreign) = (
        Options::default(),
        options(Method::Auto, &[Makespan, TotalFlowtime], 0),
        options(Method::Hs, &[], 0),
    );
    (equivalents.equivalents, narrow.front_capacity) = (1, 1);
    foreign.set("pitch-rate", 0.5).unwrap();
    foreign.method = Method::Auto;
    for (options, message) in [
        (
            options(Method::Auto, &[MaxTardiness], 0),
            "max-tardiness: this objective needs a job with a due date",
        ),
        (
            options(Method::Auto, &[Makespan, Makespan], 0),
            "makespan: this objective is listed twice",
        ),
        (options(Method::Mhso, &[], 0), "mhso: this method is for flow and no-wait shops"),
        (equivalents, "equivalents: only flow and no-wait shops"),
        (narrow, "front_capacity: is 1; the least is 2"),
        (foreign, "auto: this method has no setting with key 3"),
    ] {
        let error = refusal(&case, &options).to_string();
        assert!(error.contains(message), "{error}");
    }
    assert!(Options::default().set_objectives(&[Makespan; 5]).is_err());
}

#[test]
fn every_setting_takes_its_range_and_nothing_else() {
    for &method in Method::ALL {
        for setting in method.settings() {
            let (mut options, range) = (options(method, &[], 0), setting.range());
            assert!(
                setting.default_value().is_none_or(|default| range.contains(&default)),
                "{setting:?}"
            );
            for (value, accepted) in [
                (*range.start(), true),
                (*range.end(), true),
                (range.start() - 1.0, false),
                (range.end() + 1.0, false),
                (f64::NAN, false),
                (range.start() + 0.001, !setting.is_whole()),
            ] {
                assert_eq!(
                    options.set(setting.name(), value).is_ok(),
                    accepted,
                    "{setting:?} = {value}"
                );
            }
            let mut all = Method::ALL.iter().flat_map(|method| method.settings());
            assert!(
                all.all(|other| other.key() != setting.key() || other.name() == setting.name()),
                "{setting:?} shares its key"
            );
        }
    }
}

#[test]
fn a_read_out_of_range_or_into_a_short_array_says_what_is_needed() {
    let (problem, options) = (Problem::flow_shop(3, 2, &[1, 2, 3, 4, 5, 6]), Options::default());
    let mut buffer = buffer(&problem, &options);
    let mut solver = Solver::new(&mut buffer, &problem, &options).unwrap();
    assert_eq!(solver.values(0).unwrap_err().kind(), InvalidArgument);
    assert_eq!(solver.step(0).work, 0);
    solver.step(1);
    assert_eq!(solver.sequence(0, 1, &mut [0; 3]).unwrap_err().kind(), InvalidArgument);
    assert_eq!(solver.sequence(0, 0, &mut [0; 2]).unwrap_err().limit(), 3);
    assert_eq!(solver.operations(0, &mut [Operation::default(); 5]).unwrap_err().limit(), 6);
}

#[test]
fn an_operation_that_a_job_skips_cannot_have_begun() {
    for kind in [Kind::FlowShop, Kind::NoWait] {
        let mut case = Case::new(kind, 2, 2, vec![1, 2, UNUSED, 4]);
        case.started = vec![shoptune::Started::default(); 4];
        case.started[2].begun = 1;
        let message = refusal(&case, &Options::default()).to_string();
        assert_eq!(message, "started: job 1 has begun an operation whose time is UNUSED");
    }
}
