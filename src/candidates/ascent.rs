//! Node penalties that push a minimum spanning tree towards being a tour: the subgradient ascent
//! of Held and Karp (1971).
//!
//! Each node's step is scaled to its own surroundings, so that dense and sparse parts settle
//! together.

use std::time::Instant;

use rayon::prelude::*;

use super::blocks::Blocks;
use super::graph::{Graph, NEAREST};
use super::spanning_tree::Edge;
use crate::problem::Problem;
use crate::problem::cost::Cost;
use crate::problem::table::Table;
use crate::run::halt::Halt;

/// The sizes of the first and last steps, in local scales.
const FIRST_STEP: f64 = 0.3;
const LAST_STEP: f64 = 0.015;

/// For each node, how much its choices typically differ in cost; never zero.
pub fn local_scales<C: Cost>(problem: &Problem<C>, graph: &Graph) -> Vec<f32> {
    let scale = |node: u32| {
        let mut all = [0; NEAREST];
        let near = graph.of(node).map(|other| problem.cost(node, other));
        let count = all.iter_mut().zip(near).map(|(slot, cost)| *slot = cost).count();
        let costs =
            problem.costs.table().map_or(&all[..count], |table| ordinary(table, &all[..count]));
        let costs = costs.iter().map(|&cost| cost as f32);
        let (count, sum, least) = costs.fold((0.0, 0.0, f32::MAX), |(n, sum, least), cost| {
            (n + 1.0, sum + cost, cost.min(least))
        });
        if count > 0.0 { sum / count - least } else { 0.0 }
    };
    let mut scales: Vec<f32> =
        (0..problem.nodes as u32).into_par_iter().with_min_len(1024).map(scale).collect();
    let mut sample: Vec<f32> = scales
        .iter()
        .step_by(scales.len() / 1000 + 1)
        .copied()
        .filter(|&scale| scale > 0.0)
        .collect();
    sample.sort_by(f32::total_cmp);
    let typical = sample
        .get(sample.len() / 2)
        .copied()
        .unwrap_or((1 << crate::problem::cost::FINE_BITS) as f32);
    scales.iter_mut().filter(|scale| **scale <= 0.0).for_each(|scale| *scale = typical);
    scales
}

/// A matrix's ascending `costs`, without the rewards and the stand-ins for "no edge": those that
/// a huge gap parts from the second.
fn ordinary<'a>(table: &Table, costs: &'a [i64]) -> &'a [i64] {
    const HUGE: i64 = 64;
    let costs = &costs[..costs.partition_point(|&cost| cost < table.ceiling)];
    let &[first, second, ..] = costs else { return costs };
    let is_huge = |gap: i64, spread: i64| gap / HUGE > spread.max(second.abs()).max(table.gap);
    let parts = |&i: &usize| is_huge(costs[i] - costs[i - 1], costs[i - 1] - second);
    let end = (2..costs.len()).find(parts).unwrap_or(costs.len());
    let is_apart = (second - first) / HUGE > (costs[end - 1] - second).max(4 * table.gap);
    &costs[usize::from(is_apart)..end]
}

pub struct Ascent<'a, C> {
    pub problem: &'a Problem<C>,
    pub graph: &'a Graph,
    pub scales: &'a [f32],
    pub penalties: Vec<f32>,
    /// Each node's last direction of travel.
    drift: Vec<f32>,
    blocks: Blocks,
}

impl<'a, C: Cost> Ascent<'a, C> {
    /// Until it [`Self::climb`]s it has no edges, and its forest is empty.
    pub fn new(problem: &'a Problem<C>, graph: &'a Graph, scales: &'a [f32]) -> Self {
        let (penalties, drift) = (vec![0.0; problem.nodes], vec![0.0; problem.nodes]);
        Self { problem, graph, scales, penalties, drift, blocks: Blocks::default() }
    }

    /// Takes `steps` steps that shrink, or as many as fit in `seconds`.
    pub fn climb(&mut self, steps: usize, seconds: f64, halt: &Halt) -> Option<()> {
        self.blocks = Blocks::new(self.problem, self.graph, halt)?;
        let started = Instant::now();
        if steps > 0 {
            self.step(LAST_STEP, halt)?;
        }
        let steps = steps.min((seconds / started.elapsed().as_secs_f64()) as usize);
        let first = (2.0 * LAST_STEP * steps as f64).min(FIRST_STEP);
        (1..steps).try_for_each(|i| {
            self.step(first * (LAST_STEP / first).powf(i as f64 / steps as f64), halt)
        })
    }

    /// Raises the penalty of each node with more than two edges in the tree, and lowers that of
    /// each leaf.
    fn step(&mut self, size: f64, halt: &Halt) -> Option<()> {
        let mut degrees = vec![0_u8; self.problem.nodes];
        for edges in self.blocks.forest(&self.penalties, halt)? {
            for end in edges.iter().flat_map(|edge| edge.ends) {
                degrees[end as usize] = 6.min(degrees[end as usize] + 1);
            }
        }
        let nodes = self.penalties.iter_mut().zip(&mut self.drift).zip(self.scales).zip(degrees);
        for (((penalty, drift), scale), degree) in nodes {
            // A node that the graph leaves out has no degree, and stays.
            *drift = (*drift + if degree > 0 { f32::from(degree) - 2.0 } else { 0.0 }) / 2.0;
            *penalty += size as f32 * scale * *drift;
        }
        Some(())
    }

    /// The minimum spanning forest under the penalties.
    pub fn forest(&mut self, halt: &Halt) -> Option<Vec<Edge>> {
        Some(self.blocks.forest(&self.penalties, halt)?.concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::candidates::blocks::BLOCK;
    use crate::candidates::samples::{kruskal, weight, weighted};
    use crate::problem::samples::scattered;
    use crate::run::random::Random;

    #[test]
    fn its_forest_is_as_light_as_kruskals_and_its_bound_rises() {
        let halt = &Halt::default();
        for n in [30, 300, 2 * BLOCK + 1] {
            let problem = &scattered(n, 100_000, &mut Random::new(0, 0, 0));
            let graph = &Graph::new(problem, 5, halt).unwrap();
            let scales = local_scales(problem, graph);
            let [plain, raised] = [0, 30].map(|steps| {
                let mut ascent = Ascent::new(problem, graph, &scales);
                ascent.climb(steps, f64::INFINITY, halt).unwrap();
                let forest = ascent.forest(halt).unwrap();
                let expected = kruskal(n, weighted(problem, graph, &ascent.penalties), None);
                assert_eq!((forest.len(), weight(&forest)), (expected.len(), weight(&expected)));
                weight(&forest) - 2.0 * ascent.penalties.iter().map(|&p| f64::from(p)).sum::<f64>()
            });
            assert!(raised > 1.05 * plain, "{n} nodes: from {plain} to {raised}");
        }
    }

    #[test]
    fn steps_follow_the_smoothed_degrees_in_kruskals_tree() {
        let (n, halt) = (200, &Halt::default());
        let problem = &scattered(n, 100_000, &mut Random::new(1, 0, 0));
        let graph = &Graph::new(problem, 5, halt).unwrap();
        let scales = local_scales(problem, graph);
        let mut ascent = Ascent::new(problem, graph, &scales);
        ascent.climb(0, f64::INFINITY, halt).unwrap();
        let (mut penalties, mut directions) = (vec![0.0; n], vec![0.0; n]);
        for _ in 0..5 {
            let tree = kruskal(n, weighted(problem, graph, &penalties), None);
            for node in 0..n {
                let degree = tree.iter().filter(|edge| edge.ends.contains(&(node as u32))).count();
                directions[node] = (directions[node] + degree as f32 - 2.0) / 2.0;
                penalties[node] += 0.25 * scales[node] * directions[node];
            }
            ascent.step(0.25, halt).unwrap();
            assert_eq!(ascent.penalties, penalties);
        }
    }
}
