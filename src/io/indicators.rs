//! Several fronts beside one another. Every objective is minimised.

use serde::Serialize;

use super::prelude::*;
use crate::front::Front;
use crate::problem::Cost;

/// The objective values of one solution.
pub type ResultPoint = Vec<Cost>;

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
    let beyond = |(range, &least): (f64, &Cost)| least as f64 + range * (1.0 + MARGIN);
    let reference = match reference {
        Some(given) => given.to_vec(),
        None => ranges(&ideal, &worst).into_iter().zip(&ideal).map(beyond).collect(),
    };
    let sides: Vec<f64> = reference.iter().zip(&ideal).map(|(r, &i)| r - i as f64).collect();
    let targets = joint_front.concat();
    let targets = Front::new(&targets, ideal.len()).ok()?;

    let measure = |points: &Vec<ResultPoint>| {
        let points = distinct(points);
        let kept = points.iter().filter(|point| joint_front.binary_search(point).is_ok()).count();
        let values = points.concat();
        let front = Front::new(&values, ideal.len()).ok();
        let boxed = front.filter(|_| sides.iter().all(|&side| side > 0.0));
        let volume =
            boxed.and_then(|it| it.hypervolume(&reference, &mut vec![0; points.len()]).ok());
        Indicators {
            points: points.len(),
            hypervolume: volume.map_or(0.0, |volume| volume / sides.iter().product::<f64>()),
            esbensen: front.map(|it| it.esbensen()),
            d1r: front.and_then(|it| it.d1r(&targets).ok()),
            non_dominated: kept,
            non_dominated_ratio: kept as f64 / points.len().max(1) as f64,
            coverage: kept as f64 / joint_front.len() as f64,
        }
    };
    let fronts = fronts.iter().map(measure).collect();
    Some(Comparison { ideal, reference, joint_front, fronts })
}

fn distinct(points: &[ResultPoint]) -> Vec<ResultPoint> {
    let mut points = points.to_vec();
    points.sort_unstable();
    points.dedup();
    points
}

/// In ascending order.
fn non_dominated(points: &[ResultPoint]) -> Vec<ResultPoint> {
    // In this order, only an earlier point can dominate a later one.
    let mut front: Vec<ResultPoint> = Vec::new();
    for point in distinct(points) {
        if !front.iter().any(|kept| kept.iter().zip(&point).all(|(a, b)| a <= b)) {
            front.push(point);
        }
    }
    front
}

fn corner(points: &[ResultPoint], pick: fn(Cost, Cost) -> Cost) -> Option<ResultPoint> {
    points.iter().cloned().reduce(|a, b| a.into_iter().zip(b).map(|(a, b)| pick(a, b)).collect())
}

/// An objective on which all points agree counts as spanning one tick.
fn ranges(least: &[Cost], most: &[Cost]) -> Vec<f64> {
    least.iter().zip(most).map(|(least, &most)| least.abs_diff(most).max(1) as f64).collect()
}
