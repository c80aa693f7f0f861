//! The few edges at each node that the search tries.
//!
//! A sparse [`graph`] comes from nearest-neighbour queries on an [`index`]. The Held-Karp
//! [`ascent`] finds node penalties from the [`spanning_tree`]s of its `blocks`, and
//! [`alpha`]-nearness then picks the candidate [`lists`].

pub mod alpha;
pub mod ascent;
mod blocks;
pub mod graph;
pub mod index;
pub mod lists;
pub mod spanning_tree;
mod table_graph;

#[cfg(test)]
pub mod samples {
    use super::ascent::{Ascent, local_scales};
    use super::graph::Graph;
    use super::lists::Candidates;
    use super::spanning_tree::Edge;
    use crate::problem::Problem;
    use crate::problem::cost::Cost;
    use crate::run::halt::Halt;

    /// `width` candidates for each node, after `steps` of the ascent.
    pub fn candidates<C: Cost>(problem: &Problem<C>, width: usize, steps: usize) -> Candidates {
        let halt = &Halt::default();
        let graph = Graph::new(problem, width, halt).unwrap();
        let scales = local_scales(problem, &graph);
        let mut ascent = Ascent::new(problem, &graph, &scales);
        ascent.climb(steps, f64::INFINITY, halt).unwrap();
        super::alpha::candidates(ascent, width, halt).unwrap()
    }

    /// A graph's edges, weighted by cost and penalties.
    pub fn weighted<C: Cost>(problem: &Problem<C>, graph: &Graph, penalties: &[f32]) -> Vec<Edge> {
        let pairs = (0..problem.nodes as u32).flat_map(|a| graph.of(a).map(move |b| [a, b]));
        let weight = |[a, b]: [u32; 2]| {
            problem.cost(a, b) as f32 + (penalties[a as usize] + penalties[b as usize])
        };
        pairs.map(|ends| Edge { ends, weight: weight(ends) }).collect()
    }

    /// Kruskal's minimum spanning forest, among those that hold the edge `forced`.
    pub fn kruskal(nodes: usize, mut edges: Vec<Edge>, forced: Option<Edge>) -> Vec<Edge> {
        edges.sort_by(|a, b| a.weight.total_cmp(&b.weight));
        let mut parents = Vec::from_iter(0..nodes);
        let unites = |edge: &Edge| {
            let [a, b] = edge.ends.map(|end| {
                let mut node = end as usize;
                while parents[node] != node {
                    parents[node] = parents[parents[node]];
                    node = parents[node];
                }
                node
            });
            parents[a] = b;
            a != b
        };
        forced.into_iter().chain(edges).filter(unites).collect()
    }

    pub fn weight(edges: &[Edge]) -> f64 {
        edges.iter().map(|edge| f64::from(edge.weight)).sum()
    }
}
