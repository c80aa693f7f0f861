//! Candidates by alpha-nearness (Helsgaun, 2000), on a sparse graph.
//!
//! An edge's alpha is how much heavier a minimum spanning tree gets if it must hold that edge.
//! It tells more once node penalties have pushed the tree towards being a tour, by the
//! subgradient ascent of Held and Karp (1971). Each node's step is scaled to its own
//! surroundings, so that dense and sparse parts settle together.

use rayon::prelude::*;

use super::graph::{Graph, NEAREST};
use super::lists::{Candidate, Candidates, Lists};
use super::spanning_tree::{Boruvka, Bottlenecks, Edge};
use crate::halt::Halt;
use crate::problem::Problem;
use crate::problem::cost::Cost;

/// The sizes of the ascent's first and last steps, in local scales.
const FIRST_STEP: f64 = 0.3;
const LAST_STEP: f64 = 0.015;
/// The weight of an edge's cost beside its alpha, which is often tied.
const TIE_BREAK: f32 = 0.01;
/// How many of the graph's edges to other clusters or rows a node keeps, whatever their alpha.
const FAR: usize = 3;
/// An edge is long when it is this many times as long as any in a node's neighbourhood.
const LONG: f64 = 1.5;

pub struct Ascent<'a, C> {
    problem: &'a Problem<C>,
    graph: &'a Graph,
    edges: Vec<Edge>,
    scales: &'a [f32],
    penalties: Vec<f32>,
    /// Each node's last direction of travel.
    drift: Vec<f32>,
    boruvka: Boruvka,
}

/// For each node, how much its choices typically differ in cost; never zero.
pub fn local_scales<C: Cost>(problem: &Problem<C>, graph: &Graph) -> Vec<f32> {
    let scale = |node: u32| {
        let costs = graph
            .of(node)
            .take(NEAREST)
            .map(|other| problem.cost(node, other))
            .filter(|&cost| cost < problem.forbidden)
            .map(|cost| cost as f32);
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

impl<'a, C: Cost> Ascent<'a, C> {
    /// Until it [`Self::climb`]s it has no edges, and its candidates are simply the nearest.
    pub fn new(problem: &'a Problem<C>, graph: &'a Graph, scales: &'a [f32]) -> Self {
        let (penalties, drift) = (vec![0.0; problem.nodes], vec![0.0; problem.nodes]);
        Self {
            problem,
            graph,
            edges: Vec::new(),
            scales,
            penalties,
            drift,
            boruvka: Boruvka::default(),
        }
    }

    fn list_edges(&mut self, halt: &Halt) -> Option<()> {
        let Self { problem, graph, edges, .. } = self;
        for a in 0..problem.placed as u32 {
            if a % 4096 == 0 {
                halt.check()?;
            }
            let fixed = problem.fixed.partners(a).into_iter().filter(|&b| b < a);
            edges.extend(fixed.map(|b| Edge { ends: [a, b], weight: f32::MIN }));
            for b in graph.of(a).filter(|&b| a < b || !graph.lists.of(b).contains(&a)) {
                let cost = problem.cost(a, b);
                if cost < problem.forbidden {
                    edges.push(Edge { ends: [a, b], weight: cost as f32 });
                }
            }
        }
        Some(())
    }

    fn span(&mut self, halt: &Halt, mut take: impl FnMut(Edge)) -> Option<()> {
        let penalised = |&Edge { ends: [a, b], weight }: &Edge| Edge {
            ends: [a, b],
            weight: weight + (self.penalties[a as usize] + self.penalties[b as usize]),
        };
        let edges = self.edges.iter().map(penalised);
        self.boruvka.span(self.problem.nodes, edges, halt, |i| take(penalised(&self.edges[i])))
    }

    /// Takes `steps` steps that shrink, or as many as fit in `seconds`.
    pub fn climb(&mut self, steps: usize, seconds: f64, halt: &Halt) -> Option<()> {
        self.list_edges(halt)?;
        let started = std::time::Instant::now();
        if steps > 0 {
            self.step(LAST_STEP as f32, halt)?;
        }
        let steps = steps.min((seconds / started.elapsed().as_secs_f64()) as usize);
        // Directed costs come already reduced by their assignment duals.
        let largest = if self.problem.directed { LAST_STEP } else { FIRST_STEP };
        let first_size = (2.0 * LAST_STEP * steps as f64).min(largest);
        (1..steps).try_for_each(|step| {
            let size = first_size * (LAST_STEP / first_size).powf(step as f64 / steps as f64);
            self.step(size as f32, halt)
        })
    }

    /// Raises the penalty of each node with more than two edges in the tree, and lowers that of
    /// each leaf.
    fn step(&mut self, size: f32, halt: &Halt) -> Option<()> {
        let mut degrees = vec![0_u32; self.problem.nodes];
        self.span(halt, |edge| edge.ends.into_iter().for_each(|end| degrees[end as usize] += 1))?;
        for (node, degree) in degrees.into_iter().enumerate().filter(|&(_, degree)| degree > 0) {
            self.drift[node] = (degree.min(6) as f32 - 2.0).midpoint(self.drift[node]);
            self.penalties[node] += size * self.scales[node] * self.drift[node];
        }
        Some(())
    }

    /// The `width` edges of least alpha at each node, and a few far ones.
    pub fn candidates(mut self, width: usize, halt: &Halt) -> Option<Candidates> {
        let mut forest = Vec::new();
        self.span(halt, |edge| forest.push(edge))?;
        let Self { problem, graph, penalties, scales, .. } = self;
        drop((self.edges, self.boruvka));
        let heaviest = forest.iter().fold(0.0, |heaviest, edge| edge.weight.max(heaviest));
        let bottlenecks = Bottlenecks::new(problem.nodes, forest);
        let penalties: Vec<i64> = penalties.into_iter().map(|penalty| penalty as i64).collect();
        let rank = |a: u32, row: &mut [Candidate], ranked: &mut Vec<(f32, Candidate)>| {
            ranked.clear();
            ranked.extend(graph.of(a).map(|b| {
                let cost = problem.cost(a, b) + penalties[a as usize] + penalties[b as usize];
                let alpha = bottlenecks
                    .between(a, b)
                    .map_or(f32::INFINITY, |heaviest| cost as f32 - heaviest);
                (alpha + TIE_BREAK * cost as f32, Candidate { node: b, cost })
            }));
            ranked.sort_by(|x, y| x.0.total_cmp(&y.0));
            let far = &graph.lists.of(a)[graph.nearest..];
            let chosen =
                ranked.iter().enumerate().filter(|(i, r)| *i < width || far.contains(&r.1.node));
            row.iter_mut().zip(chosen).for_each(|(slot, ranked)| *slot = ranked.1.1);
            row.sort_by_key(|candidate| candidate.cost);
        };
        let lists = Lists::build((problem.nodes, width + FAR), Candidate::BLANK, halt, rank)?;
        let reach = |a: u32| {
            let farthest = graph.of(a).take(NEAREST).last().filter(|_| !problem.directed);
            farthest.map_or(i64::MAX, |b| (LONG * problem.cost(a, b) as f64) as i64)
        };
        let reaches =
            (0..problem.nodes as u32).into_par_iter().with_min_len(1024).map(reach).collect();
        let mut candidates = Candidates { lists, penalties, reaches };
        if problem.placed < problem.nodes && problem.fixed.is_loose(problem.placed as u32) {
            offer_ends(problem, &mut candidates, scales, heaviest as i64);
        }
        Some(candidates)
    }
}

/// Lets an open path's ends move. The node that joins them is treated as a 1-tree's special node:
/// its candidates are the nodes of least penalty, which are hardest to reach. Its own penalty makes
/// its edges as heavy as the tree's `heaviest`, so that only a chain with gain to spare takes one.
fn offer_ends<C: Cost>(
    problem: &Problem<C>,
    candidates: &mut Candidates,
    scales: &[f32],
    heaviest: i64,
) {
    const MOST_ENDS: usize = 1000;
    let Candidates { lists, penalties, .. } = candidates;
    let joint = problem.placed as u32;
    let ends =
        (0..joint).filter(|&node| problem.may_join(joint, node) && problem.fixed.is_loose(node));
    let mut ends: Vec<_> =
        ends.map(|node| (penalties[node as usize] - scales[node as usize] as i64, node)).collect();
    if ends.len() > MOST_ENDS {
        ends.select_nth_unstable(MOST_ENDS);
        ends.truncate(MOST_ENDS);
    }
    let Some(least) = ends.iter().map(|&(_, node)| penalties[node as usize]).min() else { return };
    penalties[joint as usize] = heaviest - least;
    for (_, end) in ends {
        let cost = penalties[end as usize] + penalties[joint as usize];
        for (from, node) in [(end, joint), (joint, end)] {
            let row = lists.of_mut(from);
            if let Some(last) = row.last_mut().filter(|last| last.cost > cost) {
                *last = Candidate { node, cost };
                row.sort_by_key(|candidate| candidate.cost);
            }
        }
    }
}
