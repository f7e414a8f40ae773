//! The driver on a toy problem, in which a solution is a point on a line.

use std::vec::Vec;

use super::*;
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::Work;

const PATIENCE: usize = 8;

struct Toy {
    rng: Rng,
    imported: bool,
}

impl Environment for Toy {
    fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    fn take_imported(&mut self) -> bool {
        core::mem::take(&mut self.imported)
    }
}

/// Each run ends at once with the point and value that the test has set.
#[derive(Default)]
struct Scripted {
    point: [Note; 1],
    value: Cost,
    origins: Vec<Origin>,
    members: Vec<Note>,
    bound_share: u32,
    bounds: Work,
}
persist!(struct Scripted { point, value } skip { origins, members, bound_share, bounds });

impl Operators<Toy> for Scripted {
    const SEEDING: Option<Seeding> = Some(Seeding {
        first_pool: 3,
        growth_interval: 1,
        patience: PATIENCE,
        radius_divisor: Some(4),
    });

    fn prepare(&mut self, _: &mut Toy, _: &mut Engine) {}

    fn construct(&mut self, _: &mut Toy, engine: &mut Engine) -> Option<Work> {
        self.members = (0..engine.memory.len()).map(|it| engine.memory.notes(it)[0]).collect();
        None
    }

    fn improvise(&mut self, _: &mut Toy, _: &mut Engine, origin: Origin) -> Work {
        self.origins.push(origin);
        10
    }

    fn refine(&mut self, _: &mut Toy, engine: &mut Engine) -> Work {
        engine.end_run(Some(single(self.value)));
        10
    }

    fn harmony(&self) -> &[Note] {
        &self.point
    }

    fn distance(&mut self, _: &mut Toy, member: &[Note]) -> (Cost, Work) {
        (member[0].abs_diff(self.point[0]).into(), 1)
    }

    fn bound_share(&self, _: &Toy, _: &Engine) -> Option<u32> {
        Some(self.bound_share)
    }

    fn bound(&mut self, _: &mut Toy, _: &mut Engine) -> Work {
        self.bounds += 3;
        3
    }

    fn piece_work(&self, _: &Toy, _: &Engine) -> Work {
        10
    }
}

/// Lets the run that has begun end with `point`, and returns the members and the next run's origin.
fn run(
    driver: &mut Driver<Scripted>,
    cx: &mut Toy,
    point: Note,
    value: Cost,
) -> (Vec<Note>, Origin) {
    (driver.operators.point, driver.operators.value) = ([point], value);
    driver.operators.origins.clear();
    while driver.operators.origins.is_empty() {
        driver.advance(cx);
    }
    (driver.operators.members.clone(), driver.operators.origins[0])
}

#[test]
fn a_harmony_must_beat_the_members_near_it_or_else_the_worst() {
    let (mut buffer, cx) = ([0; 512], &mut Toy { rng: Rng::new(1), imported: false });
    let driver = &mut Driver {
        operators: Scripted::default(),
        engine: Engine::carve(3, 1, &mut Arena::new(&mut buffer)),
    };
    assert_eq!(run(driver, cx, 0, 0).1, Origin::First);
    assert_eq!(run(driver, cx, 0, 50).1, Origin::Seed);
    assert_eq!(run(driver, cx, 40, 60).1, Origin::Seed);
    assert_eq!(run(driver, cx, 140, 70).0, [0, 40, 140]);
    assert_eq!(run(driver, cx, 5, 55).0, [0, 40, 140], "near a better member");
    assert_eq!(run(driver, cx, 300, 65).0, [0, 40, 300], "far from all, and not the worst");
    assert_eq!(run(driver, cx, 20, 45).0, [20, 300], "near two, and better than both");
    assert_eq!(run(driver, cx, 200, 99).0, [20, 300, 200], "there is room");
    cx.imported = true;
    assert_eq!(run(driver, cx, 20, 46).1, Origin::Imported);
    for _ in 1..PATIENCE * 3 {
        assert!(matches!(run(driver, cx, 20, 46).1, Origin::Parents([a, b]) if a != b));
    }
    assert_eq!(run(driver, cx, 20, 46), ([20].into(), Origin::Seed));
}

#[test]
fn the_bound_gets_its_share_of_the_work() {
    let (mut buffer, cx) = ([0; 512], &mut Toy { rng: Rng::new(1), imported: false });
    let operators = Scripted { bound_share: 4, ..Scripted::default() };
    let mut driver =
        Driver { operators, engine: Engine::carve(3, 1, &mut Arena::new(&mut buffer)) };
    let work: Work = (0..10_000).map(|_| driver.advance(cx)).sum();
    assert!(driver.operators.bounds.abs_diff(work / 5) < 20);
}

#[test]
fn cooling_is_geometric_and_ends_with_a_stage_at_zero() {
    let mut cooling = Cooling::new(1600, 4, 2, 40);
    let temperatures = core::iter::from_fn(|| {
        let temperature = (!cooling.is_over()).then_some(cooling.temperature);
        cooling.spend(5);
        temperature
    });
    assert!(temperatures.eq([1600, 1600, 800, 800, 400, 400, 0, 0]));
}
