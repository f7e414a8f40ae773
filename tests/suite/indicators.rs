//! The indicators of fronts, against counting and against values worked out by hand.

use std::process::{Command, Output};

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro128PlusPlus;
use serde_json::{Value, json};
use shoptune::front::Front;
use shoptune::internal::io::indicators::compare;

fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[test]
fn hypervolume_is_the_count_of_dominated_cells() {
    const SIDE: u32 = 7;
    let mut rng = Xoshiro128PlusPlus::seed_from_u64(1);
    for round in 0..400 {
        let axes = 1 + round % 4;
        // Some points repeat, some are dominated, and some lie on or beyond the reference.
        let points: Vec<Vec<i64>> = (0..=rng.next_u32() % 25)
            .map(|_| (0..axes).map(|_| i64::from(rng.next_u32() % (SIDE + 2))).collect())
            .collect();
        let dominated = |cell: &u32| {
            let at = |axis: u32| i64::from(cell / SIDE.pow(axis) % SIDE);
            points.iter().any(|point| point.iter().zip(0..).all(|(&value, axis)| value <= at(axis)))
        };
        let cells = (0..SIDE.pow(axes)).filter(dominated).count();
        let reference = vec![f64::from(SIDE); axes as usize];
        let values = points.concat();
        let front = Front::new(&values, axes as usize).unwrap();
        assert_eq!(front.hypervolume(&reference, &mut [0; 25]), Ok(cells as f64), "{points:?}");
    }
}

#[test]
fn the_compromise_follows_the_weights_whatever_the_units_and_is_never_dominated() {
    // No weighted sum picks the middle point, and the second is dominated.
    let values = [0, 1000, 10, 10, 6, 600, 10, 0];
    let pick = |weights: &[f64]| {
        Front::new(&values, 2).unwrap().compromise(weights).map_err(|it| it.field())
    };
    assert_eq!(
        [[1.0, 1.0], [5.0, 1.0], [1.0, 5.0], [0.0, 1.0]].map(|it| pick(&it)),
        [2, 0, 3, 3].map(Ok)
    );
    assert_eq!(Front::new(&[5, 9, 5, 7], 2).unwrap().compromise(&[1.0, 0.0]), Ok(1));
    for weights in [&[1.0][..], &[0.0, 0.0], &[-1.0, 2.0], &[f64::NAN, 1.0]] {
        assert_eq!(pick(weights), Err("weights"));
    }
    assert!(
        Front::new(&[], 2).is_err()
            && Front::new(&[1, 2, 3], 2).is_err()
            && Front::new(&[1], 0).is_err()
    );
}

#[test]
fn fronts_are_measured_against_their_joint_front() {
    let first = vec![vec![0, 100], vec![5, 50], vec![5, 50]];
    let second = vec![vec![5, 50], vec![8, 90], vec![10, 0]];
    let found = compare(&[first, second], Some(&[20.0, 200.0])).unwrap();
    assert_eq!(found.joint_front, [[0, 100], [5, 50], [10, 0]]);
    let [first, second] = &found.fronts[..] else { panic!("two fronts") };

    assert_eq!((first.points, first.non_dominated, first.non_dominated_ratio), (2, 2, 1.0));
    assert_eq!((second.points, second.non_dominated), (3, 2));
    assert_near(second.non_dominated_ratio, 2.0 / 3.0, 1e-12);
    assert_near(first.coverage, 2.0 / 3.0, 1e-12);
    assert_near(first.hypervolume, (5.0 * 100.0 + 15.0 * 150.0) / 4000.0, 1e-12);
    // It misses one point of three, which is half of each range from its nearest.
    assert_near(first.d1r.unwrap(), 50.0 * 2f64.sqrt() / 3.0, 1e-9);
}

#[test]
fn esbensen_quality_is_minus_the_expected_least_weighted_sum() {
    let fronts = [vec![vec![100, 300]], vec![vec![0, 1000], vec![1000, 0]]];
    let found = compare(&fronts, None).unwrap().fronts;
    assert_near(found[0].esbensen.unwrap(), -200.0, 2.0);
    // For two uniform draws, the mean of min(a, b) / (a + b) is 1 − ln 2.
    assert_near(found[1].esbensen.unwrap(), -1000.0 * (1.0 - 2f64.ln()), 5.0);
}

#[test]
fn lone_points_and_empty_fronts_have_finite_indicators() {
    let found = compare(&[vec![vec![7, 7]], vec![]], None).unwrap().fronts;
    assert_eq!((found[0].hypervolume, found[0].d1r), (1.0, Some(0.0)));
    assert_eq!(
        (found[1].hypervolume, found[1].d1r, found[1].non_dominated_ratio),
        (0.0, None, 0.0)
    );
    assert_eq!(compare(&[vec![]], None), None);
    assert_eq!(compare(&[vec![vec![7]]], Some(&[3.0])).unwrap().fronts[0].hypervolume, 0.0);
}

/// Runs `shoptune compare` on results with these objectives and values.
fn run_compare(results: &[(&[&str], Value)], flags: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_shoptune"));
    command.current_dir(&folder).arg("compare").args(flags);
    for (number, (objectives, points)) in results.iter().enumerate() {
        let points = points.as_array().unwrap().iter();
        let solutions: Vec<_> = points.map(|values| json!({"values": values})).collect();
        let result = json!({"objectives": objectives, "solutions": solutions});
        let name = format!("{number}.json");
        std::fs::write(folder.path().join(&name), result.to_string()).unwrap();
        command.arg(name);
    }
    command.output().unwrap()
}

#[test]
fn compare_matches_objectives_by_name() {
    let results: [(&[&str], _); 2] = [
        (&["makespan", "max-tardiness"], json!([[10, 4], [12, 0]])),
        (&["max-tardiness", "makespan"], json!([[4, 10]])),
    ];
    let printed = run_compare(&results, &["--json", "--reference", "20,10"]).stdout;
    let found: Value = serde_json::from_slice(&printed).unwrap();
    assert_eq!(found["joint_points"], 2);
    assert_eq!(found["results"][1]["file"], "1.json");
    assert_eq!(found["results"][1]["coverage"], 0.5);
    assert_near(found["results"][1]["hypervolume"].as_f64().unwrap(), 0.6, 1e-12);

    let table = String::from_utf8(run_compare(&results, &["--reference", "20,10"]).stdout).unwrap();
    let row = table.lines().find(|line| line.starts_with("0.json")).unwrap();
    assert_eq!(row.split_whitespace().take(3).collect::<Vec<_>>(), ["0.json", "2", "0.9200"]);
}

#[test]
fn compare_refuses_what_it_cannot_put_on_one_scale() {
    let refusal = |results: &[(&[&str], Value)], flags: &[&str], cause: &str| {
        let output = run_compare(results, flags);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(cause), "{message}");
    };
    let makespan = || (&["makespan"][..], json!([[5]]));
    refusal(&[makespan(), (&["tardy-jobs"], json!([[1]]))], &[], "1.json: its objectives");
    refusal(&[makespan()], &["--reference", "1,2"], "--reference");
    refusal(&[makespan()], &["--reference", "nan"], "--reference");
    refusal(&[(&["makespan"], json!([]))], &[], "no result has a solution");
}
