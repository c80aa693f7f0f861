//! What never changes in a run: the caller's [`task::Task`], and the [`Problem`] made from it.

pub mod cost;
pub mod digraph;
pub mod fixed;
pub mod grid;
pub mod landmarks;
pub mod matrix;
pub mod node_map;
pub mod scale;
pub mod sieve;
pub mod survey;
pub mod table;
pub mod task;

use cost::Cost;
use fixed::Fixed;
use grid::Gridded;
use node_map::NodeMap;
use task::Task;

/// No node.
pub const NONE: u32 = u32::MAX;

/// A closed, symmetric tour problem with integer costs and, maybe, fixed edges.
pub struct Problem<C> {
    pub costs: C,
    /// One step of cost in the caller's units.
    pub unit: f64,
    /// Whether the caller's costs are integers.
    pub integer: bool,
    /// Only forbidden edges cost this much.
    pub forbidden: i64,
    pub nodes: usize,
    pub fixed: Fixed,
    /// Whether even nodes are entries and odd nodes exits, so that no edge joins two alike.
    pub directed: bool,
    /// A node with this number only joins an open path's ends, and is nobody's neighbour. Under
    /// directed costs, once they are reduced, that node is like any other.
    pub placed: usize,
}

impl<C: Cost> Problem<C> {
    pub fn new(task: &Task, map: &NodeMap, gridded: Gridded<C>) -> Self {
        let Gridded { costs, unit, integer, forbidden } = gridded;
        let (nodes, directed) = (map.nodes(), map.directed);
        let placed = if directed { nodes } else { map.cities.len() };
        Self {
            costs,
            unit,
            integer,
            forbidden,
            nodes,
            fixed: map.fixed_edges(task),
            directed,
            placed,
        }
    }

    #[inline(always)]
    pub fn cost(&self, a: u32, b: u32) -> i64 {
        self.costs.cost(a, b)
    }

    /// Whether the search may put an edge between two nodes.
    #[inline]
    pub fn may_join(&self, a: u32, b: u32) -> bool {
        a != b && (!self.directed || (a ^ b) & 1 == 1) && !self.fixed.joins(a, b)
    }

    /// Whether the nodes are points that spread along three axes, by a sample. A globe has two.
    pub fn is_in_space(&self) -> bool {
        let sample = (0..self.placed as u32).step_by(self.placed / 64 + 1);
        let varies = |axis: usize| {
            sample.clone().any(|node| self.costs.place(node)[axis] != self.costs.place(0)[axis])
        };
        self.costs.metric().is_some_and(|metric| metric.radius().is_none()) && (0..3).all(varies)
    }

    pub fn length(&self, order: &[u32]) -> i64 {
        crate::tour::edges(order).map(|[a, b]| self.cost(a, b)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::random::Random;

    #[test]
    fn points_are_in_space_only_if_no_axis_is_flat() {
        let random = &mut Random::new(0, 0, 0);
        for flat in 0..4 {
            let mut problem = samples::scattered(200, 1000, random);
            let mut point =
                |_| [0, 1, 2].map(|axis| if axis == flat { 7.0 } else { random.unit() });
            let (points, metric) = ((0..200).map(&mut point).collect(), problem.costs.metric());
            problem.costs = grid::space(points, metric.unwrap(), false).costs;
            assert_eq!(problem.is_in_space(), flat == 3);
        }
    }
}

#[cfg(test)]
pub mod samples {
    use super::cost::Space;
    use super::*;
    use crate::geometry::metric::{Metric, Norm};
    use crate::run::random::Random;

    /// `n` points on a `side` by `side` grid: a small grid gives many ties and repeats.
    pub fn scattered(n: usize, side: usize, random: &mut Random) -> Problem<Space> {
        let points = (0..n).map(|_| [random.below(side) as f64, random.below(side) as f64, 0.0]);
        let Gridded { costs, unit, integer, forbidden } =
            grid::space(points.collect(), Metric::Rounded(Norm::Euclidean), false);
        let fixed = Fixed::default();
        Problem { costs, unit, integer, forbidden, nodes: n, fixed, directed: false, placed: n }
    }

    /// A closed tour on a square matrix.
    pub fn matrix_task(costs: &[f64], directed: bool) -> Task<'_> {
        let matrix = matrix::Matrix::dense(costs.len().isqrt(), matrix::Numbers::Float(costs));
        let (costs, fixed_edges) = (task::Costs::Matrix(matrix), Vec::new());
        Task {
            costs,
            directed,
            closed: true,
            start: None,
            end: None,
            fixed_edges,
            initial_tour: None,
        }
    }

    /// A matrix as the search holds it, in the caller's order.
    pub fn tabled(task: &Task) -> Problem<table::Table> {
        let task::Costs::Matrix(matrix) = task.costs else { panic!("the costs must be a matrix") };
        let halt = &crate::run::halt::Halt::default();
        let survey = survey::Survey::of(&matrix, halt).unwrap();
        let (map, scale) =
            (NodeMap::new(task, false, halt), scale::Scale::new(task, &survey, None));
        let table = table::Table::new((&matrix, &survey), &scale, &map, None, halt).unwrap();
        Problem::new(task, &map, table.gridded(&scale))
    }

    pub fn shuffled(n: usize, random: &mut Random) -> Vec<u32> {
        let mut order: Vec<u32> = (0..n as u32).collect();
        random.shuffle(&mut order);
        order
    }
}
