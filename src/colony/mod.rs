//! The algorithms, and the pheromone that they share.

pub mod fast;
pub mod max_min;
pub mod mmas;
pub mod paper;
pub mod pheromone;

use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::problem::cost::Cost;

pub enum Algorithm {
    /// No search: the tour along the spatial order, whose stretches are compact regions.
    Curve,
    Fast(fast::Params),
    Paper(paper::Params),
    Mmas(max_min::Params),
}

impl Algorithm {
    /// Whether cities at one point may be treated as one.
    pub fn merges_repeats(&self) -> bool {
        matches!(self, Self::Fast(_))
    }

    /// Searches until the monitor says stop or the algorithm's own effort is spent. The monitor
    /// already holds a tour: the warm start if there is one.
    pub fn run<C: Cost>(&self, problem: &Problem<C>, seed: u64, monitor: &mut Monitor) {
        match self {
            Self::Curve => None,
            Self::Fast(params) => fast::run(problem, params, seed, monitor),
            Self::Paper(params) => paper::run(problem, params, seed, monitor),
            Self::Mmas(params) => mmas::run(problem, params, seed, monitor),
        };
    }
}
