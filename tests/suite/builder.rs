//! The builder with no heap, against arrays laid out by hand.

use shoptune::{ErrorKind, JobDetails, Kind, NO_DUE, NO_SETUP, ProblemBuilder, UNUSED, Window};

use crate::common::{Case, Draw};
use crate::plant_rules::mix::modes;
use crate::rules::floor::{KINDS, floor, route};

#[test]
fn each_kind_gets_the_arrays_that_were_laid_out_by_hand() {
    for seed in 0..200 {
        let case = floor(KINDS[seed % 4], 5, 3, &mut Draw::new(seed as u64));
        let mut shop = ProblemBuilder::<5, 3, 15, 30, 9>::new(case.kind);
        (0..3).for_each(|machine| assert_eq!(shop.add_machine(), Ok(machine)));
        case.down.iter().for_each(|&window| shop.add_downtime(window).unwrap());
        case.breaks.iter().for_each(|&window| shop.add_break(window).unwrap());
        shop.add_job(JobDetails::due(7)).and_then(|_| shop.add_operation(&[(2, 9)])).unwrap();
        shop.clear_jobs();
        for job in 0..5 {
            assert_eq!(shop.add_job(JobDetails::due(case.due[job])), Ok(job as u32));
            for operation in route(&case, job) {
                let on: Vec<_> = modes(&case, operation)
                    .iter()
                    .map(|&(machine, mode)| (machine, case.times[mode]))
                    .collect();
                assert_eq!(shop.add_operation(&on), Ok(operation as u32));
            }
        }
        let built = Case::of(&shop.problem());
        let routes = |it: Case| {
            (
                it.times,
                it.first_operation,
                it.first_mode,
                it.mode_machine,
                it.due,
                it.down,
                it.breaks,
            )
        };
        assert_eq!(shop.problem().validate(), Ok(()));
        assert_eq!(routes(built), routes(case));
    }
}

#[test]
fn a_refusal_says_what_is_full_or_wrong_and_changes_nothing() {
    let mut shop = ProblemBuilder::<2, 2, 2, 3, 0, 4>::new(Kind::JobShop);
    assert_eq!(
        shop.add_operation(&[(0, 1)]).unwrap_err().to_string(),
        "operations: a job must come first"
    );
    (0..2).for_each(|_| _ = shop.add_machine().unwrap());
    shop.add_setups(&[1], &[1, 2], &[[0, 3], [4, 0]]).unwrap();
    shop.add_job(JobDetails::default())
        .and_then(|_| shop.add_operation(&[(0, 5), (1, 6)]))
        .unwrap();
    let before = format!("{:?}", shop.problem());
    let full = shop.add_operation(&[(0, 5), (1, 6)]).unwrap_err();
    assert_eq!(full.to_string(), "modes: this makes 4, but the builder has room for 3");
    let refusals = [
        shop.add_machine().unwrap_err(),
        shop.add_break(Window::default()).unwrap_err(),
        shop.add_setups(&[0], &[1, 2], &[[0, 3], [4, 0]]).unwrap_err(),
        shop.add_setups(&[0], &[1], &[[0]]).unwrap_err(),
        shop.add_operation(&[(2, 5)]).unwrap_err(),
        shop.add_operation(&[(0, -1)]).unwrap_err(),
    ];
    assert_eq!(
        refusals.map(|it| it.field()),
        ["machines", "breaks", "setups", "families", "machines", "operations"]
    );
    assert_eq!(refusals.iter().filter(|it| it.kind() == ErrorKind::TooLarge).count(), 3);
    let problem = shop.problem();
    assert_eq!(format!("{problem:?}"), before);
    assert_eq!(
        (problem.setup_table, problem.setup_after, problem.validate()),
        (&[NO_SETUP, 0][..], &[0, 3, 4, 0][..], Ok(()))
    );
}

#[test]
fn a_flow_shop_takes_its_machines_first_and_in_order() {
    let mut line = ProblemBuilder::<2, 4, 0, 5>::new(Kind::FlowShop);
    (0..3).for_each(|_| _ = line.add_machine().unwrap());
    line.add_job(JobDetails::due(NO_DUE)).and_then(|_| line.add_operation(&[(1, 5)])).unwrap();
    assert!(line.add_machine().is_err() && line.add_operation(&[(0, 5)]).is_err());
    assert_eq!(line.add_job(JobDetails::default()).unwrap_err().field(), "modes");
    assert_eq!(line.problem().times, [UNUSED, 5, UNUSED]);
}
