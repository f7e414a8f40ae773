//! How good a front is, alone and beside others. Every objective is minimised.

use serde::Serialize;

use super::prelude::*;
use crate::harmony::Rng;
use crate::problem::Cost;

/// The objective values of one solution.
pub type ResultPoint = Vec<Cost>;

/// The sets of weights in Esbensen's quality, as many as the flow-shop paper draws.
const WEIGHT_SETS: usize = 10_000;
/// How far beyond the worst values the default reference point lies, as a share of each range.
/// Without it the ends of a front would add no volume.
const MARGIN: f64 = 0.1;

/// The indicators of one front among those that it was compared with.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Indicators {
    /// Its distinct points.
    pub points: usize,
    /// The share that it dominates of the box between the ideal and the reference point.
    pub hypervolume: f64,
    /// Esbensen's quality: minus the mean, over random weights, of its least weighted sum.
    pub esbensen: Option<f64>,
    /// The mean distance from a point of the joint front to its nearest point, with each objective
    /// scaled so that the joint front spans 100.
    pub d1r: Option<f64>,
    /// Its points that no front dominates.
    pub non_dominated: usize,
    /// `non_dominated` over `points`.
    pub non_dominated_ratio: f64,
    /// The share of the joint front that it holds.
    pub coverage: f64,
}

/// Several fronts of one problem, measured on one scale.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    /// The least value of each objective.
    pub ideal: ResultPoint,
    /// The far corner of the hypervolume's box.
    pub reference: Vec<f64>,
    /// The points that no front dominates.
    pub joint_front: Vec<ResultPoint>,
    /// In the order given. A front with no points has no quality and no distance.
    pub fronts: Vec<Indicators>,
}

/// Measures fronts whose points all have one length. `None` if there is no point at all.
pub fn compare(fronts: &[Vec<ResultPoint>], reference: Option<&[f64]>) -> Option<Comparison> {
    let all = fronts.concat();
    let joint_front = non_dominated(&all);
    let (ideal, worst) = (corner(&all, Cost::min)?, corner(&all, Cost::max)?);
    let nadir = corner(&joint_front, Cost::max)?;
    let beyond = |(range, &least): (f64, &Cost)| least as f64 + range * (1.0 + MARGIN);
    let reference = match reference {
        Some(given) => given.to_vec(),
        None => ranges(&ideal, &worst).into_iter().zip(&ideal).map(beyond).collect(),
    };
    let sides: Vec<f64> = reference.iter().zip(&ideal).map(|(r, &i)| r - i as f64).collect();
    let hundredths: Vec<f64> = ranges(&ideal, &nadir).iter().map(|range| range / 100.0).collect();
    let targets = scaled(&joint_front, &ideal, &hundredths);

    let measure = |front: &Vec<ResultPoint>| {
        let front = distinct(front);
        let kept = front.iter().filter(|point| joint_front.binary_search(point).is_ok()).count();
        let some = !front.is_empty();
        let boxed = sides.iter().all(|&side| side > 0.0);
        let inside = if boxed { scaled(&front, &ideal, &sides) } else { Vec::new() };
        Indicators {
            points: front.len(),
            hypervolume: hypervolume(&inside, &vec![1.0; sides.len()]),
            esbensen: some.then(|| esbensen(&front, ideal.len())),
            d1r: some.then(|| mean_distance(&targets, &scaled(&front, &ideal, &hundredths))),
            non_dominated: kept,
            non_dominated_ratio: kept as f64 / front.len().max(1) as f64,
            coverage: kept as f64 / joint_front.len() as f64,
        }
    };
    let fronts = fronts.iter().map(measure).collect();
    Some(Comparison { ideal, reference, joint_front, fronts })
}

/// The volume that `points` dominate below `reference`, exactly.
pub fn hypervolume(points: &[Vec<f64>], reference: &[f64]) -> f64 {
    let below = |point: &&[f64]| point.iter().zip(reference).all(|(value, limit)| value < limit);
    volume(points.iter().map(Vec::as_slice).filter(below).collect(), reference)
}

/// Sweeps along the last axis. The cross-section grows with each point by what that point alone
/// covers: its own box, less the volume of the earlier points clipped to that box.
fn volume(mut points: Vec<&[f64]>, reference: &[f64]) -> f64 {
    let Some((&limit, others)) = reference.split_last() else { return 0.0 };
    let axis = others.len();
    points.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
    if axis == 0 {
        return points.first().map_or(0.0, |point| limit - point[0]);
    }
    let (mut total, mut section) = (0.0, Vec::<Vec<f64>>::new());
    for point in points {
        let base = &point[..axis];
        if section.iter().any(|earlier| covers(earlier, base)) {
            continue;
        }
        let mut clipped = Vec::new();
        for earlier in &section {
            keep_best(&mut clipped, earlier.iter().zip(base).map(|(a, b)| a.max(*b)).collect());
        }
        let own: f64 = others.iter().zip(base).map(|(limit, value)| limit - value).product();
        let shared = volume(clipped.iter().map(Vec::as_slice).collect(), others);
        total += (own - shared) * (limit - point[axis]);
        keep_best(&mut section, base.to_vec());
    }
    total
}

/// Whether `a` is nowhere worse than `b`.
fn covers<T: PartialOrd>(a: &[T], b: &[T]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

/// Adds a point to a set of mutually non-dominated ones.
fn keep_best<T: PartialOrd>(set: &mut Vec<Vec<T>>, point: Vec<T>) {
    if !set.iter().any(|kept| covers(kept, &point)) {
        set.retain(|kept| !covers(&point, kept));
        set.push(point);
    }
}

fn distinct(points: &[ResultPoint]) -> Vec<ResultPoint> {
    let mut points = points.to_vec();
    points.sort_unstable();
    points.dedup();
    points
}

/// In ascending order.
fn non_dominated(points: &[ResultPoint]) -> Vec<ResultPoint> {
    let mut front = Vec::new();
    distinct(points).into_iter().for_each(|point| keep_best(&mut front, point));
    front
}

fn corner(points: &[ResultPoint], pick: fn(Cost, Cost) -> Cost) -> Option<ResultPoint> {
    points.iter().cloned().reduce(|a, b| a.into_iter().zip(b).map(|(a, b)| pick(a, b)).collect())
}

/// An objective on which all points agree counts as spanning one tick.
fn ranges(least: &[Cost], most: &[Cost]) -> Vec<f64> {
    least.iter().zip(most).map(|(least, &most)| least.abs_diff(most).max(1) as f64).collect()
}

fn scaled(points: &[ResultPoint], ideal: &[Cost], units: &[f64]) -> Vec<Vec<f64>> {
    let scale = |point: &ResultPoint| {
        let axes = point.iter().zip(ideal).zip(units);
        axes.map(|((value, &least), unit)| value.abs_diff(least) as f64 / unit).collect()
    };
    points.iter().map(scale).collect()
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

/// The weights are the same in every call, so that qualities from different calls compare.
fn esbensen(front: &[ResultPoint], objectives: usize) -> f64 {
    let mut rng = Rng::new(1);
    let mut total = 0.0;
    for _ in 0..WEIGHT_SETS {
        let weights: Vec<f64> = (0..objectives).map(|_| f64::from(rng.bits()) + 1.0).collect();
        let weighted =
            |point: &ResultPoint| point.iter().zip(&weights).map(|(&v, w)| v as f64 * w).sum();
        total -= least(front.iter().map(weighted)) / weights.iter().sum::<f64>();
    }
    total / WEIGHT_SETS as f64
}

fn mean_distance(targets: &[Vec<f64>], front: &[Vec<f64>]) -> f64 {
    let to_nearest = |target: &Vec<f64>| {
        let squared =
            |point: &Vec<f64>| point.iter().zip(target).map(|(a, b)| (a - b).powi(2)).sum();
        least(front.iter().map(squared)).sqrt()
    };
    targets.iter().map(to_nearest).sum::<f64>() / targets.len() as f64
}
