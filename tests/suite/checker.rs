//! The plain checker accepts a schedule worked out by hand, and finds each way of breaking it.

use shoptune::{ErrorKind, Kind, Measures, Objective::*, Operation, Started, Window, verify};

use crate::common::{Case, Draw};

fn row(
    job: u32,
    index: u32,
    machine: u32,
    [setup_start, setup_end, start, end]: [i32; 4],
) -> Operation {
    Operation { job, index, machine, setup_start, setup_end, start, end }
}

fn check(case: &Case, sequence: &[u32], rows: &[Operation]) -> Result<Measures, String> {
    let mut scratch = vec![0; verify::scratch_length(&case.problem(), rows.len())];
    verify::schedule(&case.problem(), sequence, rows, &mut scratch).map_err(|error| {
        assert_eq!(error.kind(), ErrorKind::BrokenRule, "{error}");
        error.to_string()
    })
}

/// Two jobs on two machines. The second machine has setups, a break every 20 ticks and a stop.
fn flow_shop() -> (Case, Vec<Operation>) {
    let mut case = Case::new(Kind::FlowShop, 2, 2, vec![4, 6, 3, 5]);
    (case.release, case.due, case.weight) = (vec![0, 5], vec![10, 20], vec![2, 3]);
    (case.setup_tables, case.setup_table) = (1, vec![shoptune::NO_SETUP, 0]);
    (case.setup_first, case.setup_after) = (vec![1, 1], vec![0, 2, 9, 0]);
    case.breaks = vec![Window { machine: 1, from: 6, to: 8, every: 20 }];
    case.down = vec![Window { machine: 1, from: 15, to: 24, every: 0 }];
    let rows = vec![
        row(0, 0, 0, [0, 0, 0, 4]),
        row(0, 1, 1, [0, 1, 4, 12]),
        row(1, 0, 0, [5, 5, 5, 8]),
        row(1, 1, 1, [12, 14, 24, 31]),
    ];
    (case, rows)
}

#[test]
fn a_valid_schedule_gets_its_measures_in_any_order_of_rows() {
    let (case, mut rows) = flow_shop();
    rows.reverse();
    let measures = check(&case, &[0, 1], &rows).unwrap();
    let objectives = [Makespan, MaxTardiness, TotalFlowtime, TotalTardiness, TardyJobs, TotalSetup];
    assert_eq!(objectives.map(|objective| measures.of(objective)), [31, 11, 102, 37, 5, 3]);
}

#[test]
fn each_broken_rule_is_named() {
    type Edit = fn(&mut Case, &mut Vec<Operation>);
    let edits: [(Edit, &str); 14] = [
        (|_, rows| rows.truncate(3), "job 1, operation 1 is missing"),
        (|_, rows| rows.push(rows[0]), "job 0, operation 0 is unknown or repeated"),
        (|_, rows| rows[0].machine = 7, "may not run on machine 7"),
        (|_, rows| rows[0].machine = 1 << 16, "may not run on machine 65536"),
        (|_, rows| rows[3].end = 29, "gets 3 ticks of work on machine 1, not 5"),
        (|_, rows| rows[3] = row(1, 1, 1, [12, 14, 14, 19]), "overlaps the downtime 15..24"),
        (|_, rows| rows[2] = row(1, 0, 0, [4, 4, 4, 7]), "begins at 4 on machine 0, before 5"),
        (|case, _| case.ready = vec![0, 1], "begins at 0 on machine 1, before 1"),
        (
            |_, rows| rows[1] = row(0, 1, 1, [0, 1, 3, 11]),
            "starts at 3, but the one before ends at 4",
        ),
        (|_, rows| rows[3].setup_end = 13, "gets 1 ticks of setup on machine 1, not 2"),
        (|_, rows| rows[1] = row(0, 1, 1, [4, 5, 4, 12]), "starts at 4, but its setup ends at 5"),
        (|_, rows| rows[3] = row(1, 1, 1, [11, 13, 24, 31]), "job 0 holds machine 1 until 12"),
        (|case, _| case.started = started(0, 1, 5), "job 0, operation 0 was moved after it began"),
        (
            |case, _| case.started = started(2, 5, 8),
            "has begun on machine 0, but job 0 comes before it",
        ),
    ];
    for (edit, message) in edits {
        let (mut case, mut rows) = flow_shop();
        edit(&mut case, &mut rows);
        let error = check(&case, &[0, 1], &rows).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

fn started(operation: usize, start: i32, end: i32) -> Vec<Started> {
    let mut facts = vec![Started::default(); 4];
    facts[operation] = Started { begun: 1, machine: 0, start, end };
    facts
}

#[test]
fn a_flow_shop_keeps_its_sequence_and_a_no_wait_job_never_waits() {
    let mut case = Case::new(Kind::FlowShop, 2, 2, vec![1; 4]);
    let rows = [
        row(0, 0, 0, [0, 0, 0, 1]),
        row(0, 1, 1, [1, 1, 1, 2]),
        row(1, 0, 0, [1, 1, 1, 2]),
        row(1, 1, 1, [3, 3, 3, 4]),
    ];
    assert!(check(&case, &[0, 1], &rows).is_ok());
    for (sequence, message) in
        [(&[1, 0][..], "holds machine 0"), (&[0, 0], "repeated"), (&[0], "job 1 is missing")]
    {
        assert!(check(&case, sequence, &rows).unwrap_err().contains(message));
    }
    case.kind = Kind::NoWait;
    assert!(check(&case, &[0, 1], &rows).unwrap_err().contains("waits from 2 to 3"));
}

#[test]
fn a_resource_is_held_from_start_to_end() {
    let mut case = Case::new(Kind::Parallel, 2, 2, vec![4; 4]);
    (case.resource_capacity, case.job_needs) = (vec![3], vec![2, 2]);
    let second_at =
        |start| [row(0, 0, 0, [0, 0, 0, 4]), row(1, 0, 1, [start, start, start, start + 4])];
    assert!(check(&case, &[], &second_at(4)).is_ok());
    assert!(
        check(&case, &[], &second_at(3))
            .unwrap_err()
            .contains("4 of resource 0 are in use; it has 3")
    );
}

#[test]
fn downtime_is_found_among_windows_that_nest_overlap_repeat_or_are_empty() {
    let mut draw = Draw::new(1);
    for _ in 0..2000 {
        let mut case = Case::new(Kind::Parallel, 1, 3, vec![draw.between(1, 9); 3]);
        for _ in 0..draw.below(12) {
            let (from, length) = (draw.between(0, 60), draw.between(0, 4) * draw.between(0, 4));
            let every = [0, 0, 0, length + draw.between(9, 40)][draw.below(4)];
            case.down.push(Window {
                machine: draw.below(3) as u32,
                from,
                to: from + length,
                every,
            });
        }
        let is_down = |tick: i32| {
            let mut own = case.down.iter().filter(|it| it.machine == 1 && it.from <= tick);
            own.any(|it| {
                (tick - it.from) % if it.every > 0 { it.every } else { 999 } < it.to - it.from
            })
        };
        let start = draw.between(0, 90);
        let end = start + case.times[1];
        let verdict = check(&case, &[], &[row(0, 0, 1, [start, start, start, end])]);
        assert_eq!(verdict.is_err(), (start..end).any(is_down), "{start}..{end} {:?}", case.down);
    }
}

#[test]
fn a_long_schedule_is_checked_in_any_order_of_rows() {
    let (jobs, mut draw) = (300, Draw::new(2));
    let case = Case::new(Kind::Parallel, jobs, 2, vec![70_001; 2 * jobs]);
    let at = |job: u32| {
        let start = job as i32 / 2 * 70_001;
        row(job, 0, job % 2, [start, start, start, start + 70_001])
    };
    let mut rows: Vec<_> = draw.sample(jobs, jobs).into_iter().map(at).collect();
    assert_eq!(check(&case, &[], &rows).unwrap().of(Makespan), 150 * 70_001);
    rows[7].machine ^= 1;
    assert!(check(&case, &[], &rows).unwrap_err().contains("holds machine"));
}
