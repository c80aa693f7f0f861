//! The sizes of the populations that a budget is divided among.
//!
//! The last takes most of the budget. Each one before it is several times smaller than the next, and
//! is there so that an early stop finds a good tour.

use super::tuning::{FIRST_POPULATION, LEAST_GROWTH, POPULATION_GROWTH, SMALLEST_POPULATION};

/// The next population.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plan {
    pub size: usize,
    /// Its share of the budget that is left.
    pub share: f64,
}

impl Plan {
    /// What is left would pay for one population of size `affordable`. None may be larger than
    /// `most`, and the one before had `last_size`.
    pub fn next(affordable: f64, most: usize, last_size: usize) -> Option<Self> {
        let (largest, last_size) = (most as f64, last_size as f64);
        // Where the caller allows only populations too small to pay, there is just one.
        let is_done = most < 2 || largest < SMALLEST_POPULATION && last_size > 0.0;
        if is_done || affordable < SMALLEST_POPULATION.max(last_size / POPULATION_GROWTH) {
            return None;
        }
        let mut size = largest.min(affordable * (1.0 - 1.0 / POPULATION_GROWTH));
        let mut is_last = affordable < 2.0 * largest;
        let least = FIRST_POPULATION.max(2.0 * last_size);
        while size >= least * if is_last || last_size > 0.0 { LEAST_GROWTH } else { 2.0 } {
            (size, is_last) = (least.max(size / POPULATION_GROWTH), false);
        }
        if is_last {
            return Some(Self { size: most.min(affordable as usize), share: 1.0 });
        }
        // One that may not grow gets more generations instead.
        let effort = if size < largest { 1.0 } else { 1.5 };
        Some(Self { size: size as usize, share: effort * size / affordable })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(mut affordable: f64, most: usize) -> Vec<usize> {
        let mut sizes = Vec::new();
        while let Some(plan) = Plan::next(affordable, most, sizes.last().copied().unwrap_or(0)) {
            sizes.push(plan.size);
            affordable *= 1.0 - plan.share;
        }
        sizes
    }

    #[test]
    fn populations_grow_and_the_last_takes_most() {
        assert!(sizes(7.0, 300).is_empty() && sizes(900.0, 1).is_empty());
        assert_eq!(sizes(900.0, 4), [4]);
        assert_eq!(sizes(60.0, 300), [60]);
        assert_eq!(sizes(100.0, 300), [18, 81]);
        assert_eq!(sizes(180.0, 300), [16, 32, 132]);
        assert_eq!(sizes(256.0, 300), [16, 45, 195]);
        assert_eq!(sizes(1200.0, 300), [18, 75, 300, 300, 206]);
    }
}
