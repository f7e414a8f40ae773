//! Choosing a point of a front, and measuring fronts as the papers do. Every objective is minimised.
//!
//! Nothing here allocates. It uses floating point, which the searches never do.
//!
//! ```
//! use shoptune::front::Front;
//!
//! // Makespan and tardiness, as `Solver::front` gives them.
//! let front = Front::new(&[100, 90, 110, 30, 150, 0], 2)?;
//! assert_eq!(front.compromise(&[1.0, 1.0])?, 1);
//! assert_eq!(front.compromise(&[1.0, 9.0])?, 2);
//! assert_eq!(front.hypervolume(&[160.0, 100.0], &mut [0; 3])?, 3900.0);
//! # Ok::<(), shoptune::Error>(())
//! ```

use core::array::from_fn;

use crate::error::{Error, Result};
use crate::harmony::Rng;
use crate::problem::Cost;
use crate::problem::limits::MAX_OBJECTIVES;
use crate::sort::sort_by_key;

/// The sets of weights in Esbensen's quality, as many as the flow-shop paper draws.
const WEIGHT_SETS: u32 = 10_000;

/// A point's values, with zeros for the objectives that it lacks.
type Coordinates = [Cost; MAX_OBJECTIVES];

/// The values of one or more points, in any order. Some may be dominated or equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Front<'a> {
    values: &'a [Cost],
    objectives: usize,
}

impl<'a> Front<'a> {
    /// `values` is `[points][objectives]`.
    pub fn new(values: &'a [Cost], objectives: usize) -> Result<Self> {
        if !(1..=MAX_OBJECTIVES).contains(&objectives) {
            let error = Error::argument("objectives", "is {value}; it must be from 1 to {limit}");
            return Err(error.with_numbers(objectives as i64, MAX_OBJECTIVES as i64));
        } else if values.is_empty() || !values.len().is_multiple_of(objectives) {
            let error = Error::argument(
                "values",
                "has {value}, which is not one or more points of {limit}",
            );
            return Err(error.with_numbers(values.len() as i64, objectives as i64));
        }
        Ok(Self { values, objectives })
    }

    /// Each point's values.
    pub fn points(&self) -> impl ExactSizeIterator<Item = &'a [Cost]> + use<'a> {
        self.values.chunks_exact(self.objectives)
    }

    /// The number of the point whose largest weighted regret is least. A regret is the distance from an
    /// objective's best value, as a share of its range, so `weights` have no units. A tie goes to the least
    /// weighted sum, then to the least plain sum, and then to the first point.
    ///
    /// Unlike a weighted sum, this reaches the points in non-convex parts of a front.
    pub fn compromise(&self, weights: &[f64]) -> Result<usize> {
        self.check_numbers("weights", weights)?;
        if weights.iter().any(|&weight| weight < 0.0) || weights.iter().all(|&weight| weight == 0.0)
        {
            return Err(Error::argument(
                "weights",
                "none may be negative, and one must be positive",
            ));
        }
        let (ideal, ranges) = self.extent();
        let score = |point: &[Cost]| {
            (0..self.objectives).fold([0.0; 3], |[most, weighted, plain]: [f64; 3], k| {
                let regret = difference(point[k], ideal[k]) / ranges[k];
                [most.max(weights[k] * regret), weighted + weights[k] * regret, plain + regret]
            })
        };
        let best =
            self.points().map(score).enumerate().reduce(|a, b| if b.1 < a.1 { b } else { a });
        Ok(best.map_or(0, |(number, _)| number))
    }

    /// The volume that the points dominate below `reference`. `scratch` needs an entry for each point. The time
    /// grows with the square of the points, or somewhat faster with four objectives.
    pub fn hypervolume(&self, reference: &[f64], scratch: &mut [u32]) -> Result<f64> {
        self.check_numbers("reference", reference)?;
        let (count, last) = (self.points().len(), self.objectives - 1);
        Error::check_room("scratch", scratch.len(), count)?;
        // Along the last axis, each point adds its own box less what the earlier points cover of that.
        let mut total = 0.0;
        for (number, point) in self.points().enumerate() {
            if point.iter().zip(reference).any(|(&value, &limit)| value as f64 >= limit) {
                continue;
            }
            let clipped = |other: u32| -> Coordinates {
                let other = &self.values[other as usize * self.objectives..];
                from_fn(|k| if k < last { other[k].max(point[k]) } else { 0 })
            };
            let mut kept = 0;
            for (other, _) in (0..)
                .zip(self.points())
                .filter(|(at, it)| (it[last], *at as usize) < (point[last], number))
            {
                kept = keep_best(scratch, kept, other, &clipped);
            }
            let corner = from_fn(|k| if k < last { reference[k] } else { 1.0 });
            let own = volume_of_three(&mut [number as u32], corner, &clipped);
            total += (own - volume_of_three(&mut scratch[..kept], corner, &clipped))
                * (reference[last] - point[last] as f64);
        }
        Ok(total)
    }

    /// D1R: the mean distance from a point of `reference` to the nearest of these, with each objective scaled so
    /// that `reference` spans 100. Less is better.
    pub fn d1r(&self, reference: &Front) -> Result<f64> {
        self.check_length("reference", reference.objectives)?;
        let (_, ranges) = reference.extent();
        let to_nearest =
            |target: &[Cost]| {
                let gap =
                    |point: &[Cost], k: usize| 100.0 * difference(point[k], target[k]) / ranges[k];
                libm::sqrt(self.least(|point| {
                    (0..self.objectives).map(|k| gap(point, k) * gap(point, k)).sum()
                }))
            };
        Ok(reference.points().map(to_nearest).sum::<f64>() / reference.points().len() as f64)
    }

    /// Esbensen's quality: minus the mean, over 10,000 random weights, of the least weighted sum. More is better.
    /// The weights are the same in every call, so qualities from different calls compare.
    pub fn esbensen(&self) -> f64 {
        let (mut rng, mut total) = (Rng::new(1), 0.0);
        for _ in 0..WEIGHT_SETS {
            let weights: [f64; MAX_OBJECTIVES] =
                from_fn(|k| if k < self.objectives { f64::from(rng.bits()) + 1.0 } else { 0.0 });
            let least = self.least(|point| {
                point.iter().zip(weights).map(|(&value, weight)| value as f64 * weight).sum()
            });
            total -= least / weights.iter().sum::<f64>();
        }
        total / f64::from(WEIGHT_SETS)
    }

    fn least(&self, value: impl Fn(&[Cost]) -> f64) -> f64 {
        self.points().map(value).fold(f64::INFINITY, f64::min)
    }

    /// Each objective's best value and its range. One on which all points agree counts as spanning one tick.
    fn extent(&self) -> (Coordinates, [f64; MAX_OBJECTIVES]) {
        let column = |k| self.points().filter_map(move |point| point.get(k).copied());
        let ideal = from_fn(|k| column(k).min().unwrap_or(0));
        (ideal, from_fn(|k| difference(column(k).max().unwrap_or(0), ideal[k]).max(1.0)))
    }

    fn check_length(&self, field: &'static str, length: usize) -> Result {
        let error = Error::argument(field, "is for {value} objectives, but the front has {limit}");
        if length == self.objectives {
            Ok(())
        } else {
            Err(error.with_numbers(length as i64, self.objectives as i64))
        }
    }

    fn check_numbers(&self, field: &'static str, numbers: &[f64]) -> Result {
        self.check_length(field, numbers.len())?;
        if numbers.iter().all(|it| it.is_finite()) {
            Ok(())
        } else {
            Err(Error::argument(field, "must be finite numbers"))
        }
    }
}

fn difference(a: Cost, b: Cost) -> f64 {
    a.abs_diff(b) as f64
}

/// Adds `new` to the first `count` of `set`, which do not dominate one another, and returns their new count.
fn keep_best(
    set: &mut [u32],
    count: usize,
    new: u32,
    point: &impl Fn(u32) -> Coordinates,
) -> usize {
    let (own, covers) = (point(new), crate::harmony::covers);
    if set[..count].iter().any(|&it| covers(&point(it), &own)) {
        return count;
    }
    let mut kept = 0;
    for at in 0..count {
        set[kept] = set[at];
        kept += usize::from(!covers(&own, &point(set[at])));
    }
    set[kept] = new;
    kept + 1
}

/// The volume that the points of `set` dominate below `corner` in the first three axes, slice by slice.
fn volume_of_three(set: &mut [u32], corner: [f64; 3], point: &impl Fn(u32) -> Coordinates) -> f64 {
    sort_by_key(set, |it| point(it)[0].abs_diff(Cost::MIN));
    let levels = || set.iter().map(|&it| point(it)[2]).filter(|&level| (level as f64) < corner[2]);
    let (mut volume, mut next) = (0.0, levels().min());
    while let Some(level) = next {
        let (mut area, mut lowest) = (0.0, corner[1]);
        for [x, y, ..] in set.iter().map(|&it| point(it)).filter(|it| it[2] <= level) {
            area += (corner[0] - x as f64).max(0.0) * (lowest - y as f64).max(0.0);
            lowest = lowest.min(y as f64);
        }
        next = levels().filter(|&it| it > level).min();
        volume += area * (next.map_or(corner[2], |it| it as f64) - level as f64);
    }
    volume
}
