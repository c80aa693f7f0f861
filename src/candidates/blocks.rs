//! A graph in blocks of nearby nodes, for its minimum spanning forest under changing penalties.
//!
//! Each block settles most of its edges alone, in parallel and within the cache. What is left is a
//! small graph on the ports, the nodes that two blocks share.

use std::ops::Range;

use rayon::prelude::*;

use super::graph::Graph;
use super::spanning_tree::{Boruvka, Edge};
use crate::problem::Problem;
use crate::problem::cost::Cost;
use crate::run::halt::Halt;

/// The most nodes in a block of points. A matrix is in no spatial order, so it is one block.
pub const BLOCK: usize = 8192;

struct Block {
    /// Its ports, then the rest of its own nodes.
    nodes: Vec<u32>,
    /// Each of its ports' numbers among all ports.
    ports: Vec<u32>,
    /// Between places in `nodes`.
    edges: Vec<Edge>,
}

/// The graph's edges that belong to some nodes, each edge to one of its ends, and the other nodes
/// that they reach, ascending.
fn edges_of<C: Cost>(
    problem: &Problem<C>,
    graph: &Graph,
    own: Range<u32>,
) -> (Vec<Edge>, Vec<u32>) {
    let mut edges = Vec::new();
    for a in own.clone() {
        let fixed =
            problem.fixed.partners(a).into_iter().filter(|&b| (b as usize) < problem.placed);
        edges.extend(fixed.map(|b| Edge { ends: [a, b], weight: f32::MIN }));
        let is_new = |b: &u32| a < *b || !graph.lists.of(*b).contains(&a);
        let costs = graph.of(a).filter(is_new).map(|b| (b, problem.cost(a, b)));
        let allowed = costs.filter(|&(_, cost)| cost < problem.forbidden);
        edges.extend(allowed.map(|(b, cost)| Edge { ends: [a, b], weight: cost as f32 }));
    }
    edges.shrink_to_fit();
    let mut outside =
        Vec::from_iter(edges.iter().map(|edge| edge.ends[1]).filter(|b| !own.contains(b)));
    outside.sort_unstable();
    outside.dedup();
    (edges, outside)
}

impl Block {
    /// `all_ports` ascend.
    fn new(
        own: Range<u32>,
        (mut edges, outside): (Vec<Edge>, Vec<u32>),
        all_ports: &[u32],
    ) -> Self {
        let number = |node: u32| all_ports.partition_point(|&port| port < node);
        let own_ports = &all_ports[number(own.start)..number(own.end)];
        let mut nodes = [&outside, own_ports].concat();
        let ports = nodes.iter().map(|&node| number(node) as u32).collect();
        let mut later_ports = own_ports.iter().peekable();
        nodes.extend(own.clone().filter(|node| later_ports.next_if_eq(&node).is_none()));
        let mut places = vec![0; own.len()];
        for (&node, place) in nodes.iter().zip(0..).skip(outside.len()) {
            places[(node - own.start) as usize] = place;
        }
        for end in edges.iter_mut().flat_map(|edge| &mut edge.ends) {
            let place = places.get(end.wrapping_sub(own.start) as usize).copied();
            *end = place.unwrap_or_else(|| outside.partition_point(|node| node < end) as u32);
        }
        Self { nodes, ports, edges }
    }

    fn span(&self, penalties: &[f32], boruvka: &mut Boruvka, halt: &Halt) -> Option<Part> {
        let penalties: Vec<f32> = self.nodes.iter().map(|&node| penalties[node as usize]).collect();
        let penalised = |&Edge { ends: [a, b], weight }: &Edge| Edge {
            ends: [a, b],
            weight: weight + (penalties[a as usize] + penalties[b as usize]),
        };
        let edge = |i: usize| {
            let Edge { ends, weight } = penalised(&self.edges[i]);
            Edge { ends: ends.map(|end| self.nodes[end as usize]), weight }
        };
        let shape @ (nodes, ports) = (self.nodes.len(), self.ports.len());
        let mut sure = Vec::with_capacity(nodes - ports);
        let edges = self.edges.iter().map(penalised);
        let doubtful = boruvka.span_part(shape, edges, halt, |i| sure.push(edge(i)))?.into_iter();
        let doubtful =
            doubtful.map(|(i, ends)| (edge(i), ends.map(|end| self.ports[end as usize])));
        Some((sure, doubtful.collect()))
    }
}

/// A block's edges that are in the forest, and those that may be, with the ports that they join.
type Part = (Vec<Edge>, Vec<(Edge, [u32; 2])>);

#[derive(Default)]
pub struct Blocks {
    blocks: Vec<Block>,
    ports: usize,
    boruvka: Boruvka,
}

impl Blocks {
    pub fn new<C: Cost>(problem: &Problem<C>, graph: &Graph, halt: &Halt) -> Option<Self> {
        let count =
            if problem.costs.table().is_none() { problem.placed.div_ceil(BLOCK) } else { 1 };
        let own = |i: usize| {
            (i * problem.placed / count) as u32..((i + 1) * problem.placed / count) as u32
        };
        let gather = |i| halt.check().map(|()| edges_of(problem, graph, own(i)));
        let parts: Vec<_> = (0..count).into_par_iter().map(gather).collect::<Option<_>>()?;
        let mut ports = Vec::from_iter(parts.iter().flat_map(|part| &part.1).copied());
        ports.par_sort_unstable();
        ports.dedup();
        let block = |(i, part)| halt.check().map(|()| Block::new(own(i), part, &ports));
        let blocks = parts.into_par_iter().enumerate().map(block).collect::<Option<_>>()?;
        Some(Self { blocks, ports: ports.len(), boruvka: Boruvka::default() })
    }

    /// The minimum spanning forest under `penalties`, in several lists.
    pub fn forest(&mut self, penalties: &[f32], halt: &Halt) -> Option<Vec<Vec<Edge>>> {
        let span = |boruvka: &mut Boruvka, block: &Block| block.span(penalties, boruvka, halt);
        let parts = self.blocks.par_iter().map_init(Boruvka::default, span);
        let (mut forest, doubtful): (Vec<_>, Vec<_>) =
            parts.collect::<Option<Vec<Part>>>()?.into_iter().unzip();
        let (doubtful, mut chosen) = (doubtful.concat(), Vec::with_capacity(self.ports));
        let edges = doubtful.iter().map(|&(edge, ends)| Edge { ends, ..edge });
        self.boruvka.span(self.ports, edges, halt, |i| chosen.push(doubtful[i].0))?;
        forest.push(chosen);
        Some(forest)
    }
}
