use std::vec::Vec;

use super::*;
use crate::harmony::{Rng, dominates};
use crate::problem::Objective;

fn options(objectives: usize, capacity: u32, equivalents: u32) -> Options {
    let objectives = Objective::ALL[..objectives].try_into().unwrap();
    Options { objectives, front_capacity: capacity, equivalents, ..Options::default() }
}

/// Values near a plane, so that many are mutually non-dominated and some repeat.
fn draw(rng: &mut Rng, objectives: usize) -> (Values, [Note; 1]) {
    let mut values = Values::default();
    values[..objectives - 1].fill_with(|| rng.below(24 / (objectives - 1)) as Cost);
    values[objectives - 1] = 30 - values.iter().sum::<Cost>() + rng.below(3) as Cost;
    (values, [rng.below(6) as Note])
}

fn contents(archive: &Archive) -> Vec<(Values, Vec<Note>)> {
    let point = |at| (*archive.values(at), archive.solutions(at).map(|notes| notes[0]).collect());
    (0..archive.len()).map(point).collect()
}

fn naive(offers: &[(Values, [Note; 1])], per_point: usize) -> Vec<(Values, Vec<Note>)> {
    let mut front = std::collections::BTreeMap::<Values, Vec<Note>>::new();
    for (values, [note]) in offers {
        if !offers.iter().any(|(other, _)| dominates(other, values)) {
            let notes = front.entry(*values).or_default();
            if notes.len() < per_point && !notes.contains(note) {
                notes.push(*note);
            }
        }
    }
    front.into_iter().collect()
}

#[test]
fn with_room_or_growth_it_equals_a_naive_archive() {
    let mut rng = Rng::new(1);
    for (objectives, grows) in [2, 3, 4].into_iter().flat_map(|k| [(k, false), (k, true)]) {
        let mut buffer = std::vec![0xa5; 100_000];
        let capacity = if grows { 4 } else { 600 };
        let mut archive =
            Archive::carve(&mut Arena::new(&mut buffer), &options(objectives, capacity, 2), 1);
        archive.grows = grows;
        let offers: Vec<_> = (0..600).map(|_| draw(&mut rng, objectives)).collect();
        for (values, notes) in &offers {
            let admitted = archive.admits(values);
            assert!(archive.offer(*values, notes) == Verdict::Refused || admitted);
        }
        assert_eq!(contents(&archive), naive(&offers, 3));
        assert_eq!(archive.dropped(), 0);
    }
}

#[test]
fn a_full_archive_keeps_the_extremes_and_counts_what_it_drops() {
    let mut rng = Rng::new(2);
    for objectives in 2..=4 {
        let mut buffer = std::vec![0xa5; 10_000];
        let mut archive =
            Archive::carve(&mut Arena::new(&mut buffer), &options(objectives, 5, 1), 1);
        let mut least = [Cost::MAX; 4];
        for _ in 0..600 {
            let (values, notes) = draw(&mut rng, objectives);
            let bound = archive.offer_work();
            archive.admits(&values);
            archive.offer(values, &notes);
            assert!(archive.take_work() <= bound);
            least = core::array::from_fn(|k| least[k].min(values[k]));
            assert_eq!(archive.extent().0, least);
            let kept = contents(&archive);
            assert!(
                kept.len() <= 5 && kept.iter().all(|a| !kept.iter().any(|b| dominates(&b.0, &a.0)))
            );
        }
        assert!(archive.dropped() > 0);
    }
}

#[test]
fn the_point_with_the_least_hypervolume_of_its_own_is_dropped() {
    let mut buffer = std::vec![0; 1000];
    let mut archive = Archive::carve(&mut Arena::new(&mut buffer), &options(2, 4, 0), 1);
    for (a, b) in [(0, 100), (10, 50), (48, 49), (100, 0), (50, 10)] {
        archive.offer([a, b, 0, 0], &[a as Note]);
    }
    let kept: Vec<_> = contents(&archive).into_iter().map(|(_, notes)| notes[0]).collect();
    assert_eq!(kept, [0, 10, 50, 100]);
}
