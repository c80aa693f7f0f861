//! Puts the caller's costs on the finest integer grid that cannot overflow.
//!
//! Integer metrics and matrices are kept exactly where they fit.

use rayon::prelude::*;

use super::cost::{Cost, FINE_BITS, MAX_LENGTH, Plane, Space, Table};
use super::metric::{Metric, Norm, Point, offset};

const FINE: f64 = (1 << FINE_BITS) as f64;

/// Costs on a grid, and what one step of it is in the caller's units.
pub struct Gridded<C: Cost> {
    pub costs: C,
    pub unit: f64,
    /// Whether the caller's costs are integers, all kept exactly.
    pub integer: bool,
    /// Only forbidden edges cost this much.
    pub forbidden: i64,
}

fn power_of_two_below(value: f64) -> f64 {
    value.min(f64::MAX / 4.0).log2().floor().exp2()
}

/// The median on each axis of a sample of the points: a far outlier does not move it.
fn centre(points: &[Point]) -> Point {
    let stride = points.len() / 64 + 1;
    [0, 1, 2].map(|axis| {
        let mut sample: Vec<f64> = points.iter().step_by(stride).map(|p| p[axis]).collect();
        sample.sort_by(f64::total_cmp);
        sample[sample.len() / 2]
    })
}

/// Costs between embedded points, and an extra node at no cost from any if `open`.
pub fn space(mut points: Vec<Point>, metric: Metric, open: bool) -> Gridded<Space> {
    // By the triangle inequality no tour is longer than a trip from the centre to each point.
    let centre = centre(&points);
    let n = points.len() as f64;
    let mean: f64 = points.iter().map(|&p| Norm::Manhattan.rank(offset(p, centre)) / n).sum();
    let stretch = metric.radius().map_or(2.0, |radius| 4.0 * radius);
    let finest = power_of_two_below(MAX_LENGTH / FINE / n / stretch / mean.max(f64::MIN_POSITIVE));
    let integer = metric.is_integer() && finest >= 1.0;
    let scale = if integer { 1.0 } else { finest };
    if !integer && metric.radius().is_none() {
        points.par_iter_mut().for_each(|p| *p = offset(*p, centre).map(|x| x * scale));
    }
    if open {
        points.push([f64::NAN; 3]);
    }
    let diameter = metric.radius().map_or(0.0, |radius| (2.0 * radius * scale).min(f64::MAX));
    let costs = Space { points, metric, diameter };
    Gridded { costs, unit: 1.0 / FINE / scale, integer, forbidden: i64::MAX }
}

impl Gridded<Space> {
    /// The same costs in their lean form, if they have one.
    pub fn flatten(self) -> Result<Gridded<Plane>, Self> {
        use Metric::{Ceil, Real, Rounded};
        let Space { points, metric, .. } = &self.costs;
        let euclidean = matches!(metric, Real(Norm::Euclidean) | Rounded(Norm::Euclidean) | Ceil);
        if !euclidean || points.iter().any(|p| p[2].abs() > 0.0) {
            return Err(self);
        }
        let points = points.par_iter().map(|p| [p[0], p[1]]).collect();
        let costs = Plane { points, metric: *metric };
        Ok(Gridded { costs, unit: self.unit, integer: self.integer, forbidden: self.forbidden })
    }
}

/// What a first pass over a matrix's finite costs finds.
#[derive(Clone, Copy)]
struct Range {
    low: f64,
    high: f64,
}

impl Range {
    const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };

    fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

/// A matrix's costs, and an extra row and column of zeros if `open`.
///
/// Negative costs are lifted, all alike, which changes no comparison between tours. A forbidden
/// edge costs more than any tour without one.
pub fn table(entries: &[f64], n: usize, directed: bool, open: bool) -> Gridded<Table> {
    let row = |a: usize| {
        let others = entries[a * n..][..n].iter().enumerate().filter(move |&(b, _)| b != a);
        others.map(|(_, &cost)| cost)
    };
    let range_where = |keep: &(dyn Fn(f64) -> bool + Sync)| {
        let of_row = |a| {
            let kept = row(a).filter(|&cost| cost.is_finite() && keep(cost));
            kept.fold(Range::EMPTY, |range, cost| range.with(Range { low: cost, high: cost }))
        };
        (0..n).into_par_iter().map(of_row).reduce(|| Range::EMPTY, Range::with)
    };
    let any = |test: fn(f64) -> bool| (0..n).into_par_iter().any(|a| row(a).any(test));

    let side = n + usize::from(open);
    let Range { low, high } = range_where(&|_| true);
    let floor = low.min(0.0);
    let forbidden = MAX_LENGTH / side as f64;
    let ceiling = forbidden / if any(f64::is_infinite) { side + 1 } else { 2 } as f64;
    let finest = power_of_two_below(ceiling / (high - floor).max(f64::MIN_POSITIVE));
    let integer = finest >= 1.0 && !any(|cost| cost.is_finite() && cost as i64 as f64 != cost);
    let scale = if integer { finest.min(FINE) } else { finest };

    // Costs dwarfed by huge ones, which stand in for "never", get a finer grid of their own.
    const STEPS: f64 = (1 << 20) as f64;
    let mut small = (f64::NEG_INFINITY, scale);
    if !integer {
        let is_small = |cost| (cost - floor) * scale < STEPS;
        let least_huge = range_where(&|cost| !is_small(cost)).low;
        let most_small = range_where(&is_small).high;
        if most_small > floor && (least_huge - floor) * scale > STEPS * side as f64 {
            small = (most_small, power_of_two_below(STEPS / (most_small - floor)).max(scale));
        }
    }

    let mut table = vec![0; side * side];
    table.par_chunks_mut(side).zip(entries.par_chunks(n)).enumerate().for_each(
        |(a, (to, from))| {
            for (to, &cost) in to.iter_mut().zip(from) {
                let scale = if cost <= small.0 { small.1 } else { scale };
                *to = ((cost - floor) * scale + 0.25).min(forbidden) as i64;
            }
            to[a] = 0;
        },
    );
    let costs = Table { entries: table, side, directed };
    Gridded { costs, unit: 1.0 / scale, integer, forbidden: (0.75 * forbidden) as i64 }
}
