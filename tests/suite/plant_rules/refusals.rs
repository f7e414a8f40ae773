//! What makes no sense, and what a kind or a method lacks, is refused by name.

use shoptune::limits::{MAX_LINKS, MAX_MODES};
use shoptune::verify::{self, RowDetails};
use shoptune::{ErrorKind, Kind, Link, Method, Objective, Pin, Reduction, Solver};

use super::{any_objectives, any_plant};
use crate::common::{Case, Draw, buffer, options};
use crate::rules::try_solve;

type Change = fn(&mut Case);

fn refusal(case: &Case, method: Method, objectives: &[Objective]) -> (ErrorKind, String) {
    let (problem, options) = (case.problem(), options(method, objectives, 1));
    let sized = Solver::workspace_size(&problem, &options).err();
    let error = sized.unwrap_or_else(|| {
        Solver::new(&mut buffer(&problem, &options), &problem, &options).unwrap_err()
    });
    (error.kind(), error.to_string())
}

fn two_by_two(kind: Kind) -> Case {
    Case::random(kind, 2, 2, &mut Draw::new(1))
}

#[test]
fn a_cycle_is_refused_and_its_members_can_be_listed() {
    let case = Case { links: vec![Link::new(1, 2), Link::new(3, 0)], ..two_by_two(Kind::JobShop) };
    let (kind, message) = refusal(&case, Method::Auto, &[]);
    assert_eq!(kind, ErrorKind::InvalidProblem);
    assert_eq!(
        message,
        "links: job 0, operation 0 follows job 1, operation 1, in a cycle of 4 links"
    );
    let mut scratch = vec![0; verify::scratch_length(&case.problem(), 0)];
    assert_eq!(verify::cycle(&case.problem(), &mut scratch), Ok(&[0, 3, 2, 1][..]));
    let open = Case { unordered: vec![0, 1], ..case };
    assert_eq!(verify::cycle(&open.problem(), &mut scratch), Ok(&[][..]));
}

#[test]
fn bad_values_are_refused_with_their_place() {
    let shop = Case { resource_capacity: vec![2], ..two_by_two(Kind::JobShop) };
    let changed = |change: Change| {
        let mut case = shop.clone();
        change(&mut case);
        refusal(&case, Method::Auto, &[])
    };
    let cases: [(Change, &[&str]); 9] = [
        (|it| it.mode_needs = vec![0, 0, 0, 3], &["job 1, operation 1", "needs 3", "resource 0"]),
        (|it| it.setup_needs = vec![0, 3], &["setup_needs", "machine 1"]),
        (|it| it.links = vec![Link::new(0, 4)], &["links"]),
        (
            |it| it.links = vec![Link { min: -1, ..Link::new(0, 3) }],
            &["links", "job 1, operation 1"],
        ),
        (
            |it| it.links = vec![Link { min: 5, has_max: 1, max: 4, ..Link::new(0, 3) }],
            &["links", "job 1, operation 1"],
        ),
        (|it| it.links = vec![Link { relation: 3, ..Link::new(0, 3) }], &["links"]),
        (|it| it.transport = vec![0; 3], &["transport", "4"]),
        (
            |it| it.pins = vec![Pin { has_machine: 1, ..Pin::default() }; 4],
            &["pins", "job 0, operation"],
        ),
        (
            |it| it.reduced = vec![Reduction { resource: 1, to: 1, by: 1, ..Reduction::default() }],
            &["reduced"],
        ),
    ];
    for (change, parts) in cases {
        let (kind, message) = changed(change);
        assert!(
            kind == ErrorKind::InvalidProblem && parts.iter().all(|it| message.contains(it)),
            "{message}"
        );
    }
}

#[test]
fn links_and_modes_have_limits() {
    let linked = Case { links: vec![Link::new(0, 3); MAX_LINKS + 1], ..two_by_two(Kind::JobShop) };
    let mut varied = Case::new(Kind::JobShop, 1, 1, vec![1; MAX_MODES + 1]);
    (varied.first_operation, varied.first_mode) = (vec![0, 1], vec![0, MAX_MODES as u32 + 1]);
    varied.mode_machine = vec![0; MAX_MODES + 1];
    for (case, limit) in [(linked, MAX_LINKS), (varied, MAX_MODES)] {
        let message = refusal(&case, Method::Auto, &[]).1;
        assert!(message.ends_with(&limit.to_string()), "{message}");
    }
}

#[test]
fn a_kind_that_lacks_a_rule_names_it_and_points_to_the_job_shop() {
    let cases: [(Kind, Change, &str); 5] = [
        (Kind::NoWait, |it| it.links = vec![Link::new(0, 1)], "links"),
        (Kind::NoWait, |it| it.transport = vec![1; 4], "transport"),
        (Kind::FlowShop, |it| it.links = vec![Link::new(0, 3)], "links"),
        (Kind::FlowShop, |it| it.unordered = vec![1, 0], "unordered"),
        (
            Kind::FlowShop,
            |it| (it.resource_capacity, it.job_needs) = (vec![1], vec![1, 1]),
            "resource",
        ),
    ];
    for (kind, change, name) in cases {
        let mut case = two_by_two(kind);
        change(&mut case);
        let message = refusal(&case, Method::Auto, &[]).1;
        assert!(message.contains(name) && message.contains("job-shop"), "{message}");
    }
    assert!(
        refusal(&Case { buffer: vec![0; 2], ..two_by_two(Kind::JobShop) }, Method::Auto, &[])
            .1
            .contains("buffer")
    );
    assert!(
        refusal(&two_by_two(Kind::FlowShop), Method::Auto, &[Objective::Cost]).1.contains("cost")
    );
}

#[test]
fn every_other_method_names_the_rule_that_it_lacks() {
    use {Kind::*, Method::*};
    for (kind, method) in [
        (FlowShop, Mhso),
        (FlowShop, Exact),
        (NoWait, Edhs),
        (JobShop, Ephs),
        (Parallel, Mhs),
        (JobShop, Hs),
    ] {
        let (error, message) =
            refusal(&Case { deadline: vec![900; 2], ..two_by_two(kind) }, method, &[]);
        assert!(error == ErrorKind::Unsupported && message.contains("deadline"), "{message}");
    }
}

/// Moving a row of a schedule, with the checker as the only judge, must break each rule now and then.
#[test]
fn the_checker_refuses_a_breach_of_each_rule() {
    let mut unseen = vec![
        "deadline",
        "pinned",
        "the least is",
        "the most is",
        "attached",
        "forbidden",
        "resource",
        "buffer",
        "setup",
    ];
    for seed in 0..300 {
        let (case, draw) = (any_plant(seed, 5), &mut Draw::new(seed));
        let outcome =
            try_solve(&case, &options(Method::Auto, &any_objectives(seed, case.kind), 30_000));
        let Some(mut plan) = outcome.and_then(|it| it.solutions.into_iter().next()) else {
            continue;
        };
        let mut scratch = vec![0; verify::scratch_length(&case.problem(), plan.rows.len())];
        for _ in 0..20 {
            let (mut rows, at, by) = (
                plan.rows.clone(),
                draw.below(plan.rows.len()),
                draw.between(-4, 30) * draw.between(0, 3),
            );
            let row = &mut rows[at];
            [&mut row.setup_start, &mut row.setup_end, &mut row.start, &mut row.end]
                .into_iter()
                .for_each(|it| *it += by);
            plan.leave_times = rows.iter().map(|row| row.end).collect();
            let mut details = RowDetails::default();
            (details.modes, details.leave_times) = (&plan.modes, &plan.leave_times);
            let sequence = plan.sequences.first().map_or(&[][..], Vec::as_slice);
            if let Err(error) =
                verify::detailed_schedule(&case.problem(), sequence, &rows, details, &mut scratch)
            {
                unseen.retain(|word| !error.to_string().contains(word));
            }
        }
    }
    assert_eq!(unseen, [""; 0]);
}
