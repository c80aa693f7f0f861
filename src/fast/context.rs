//! What every part of the search reads: the problem, its candidates, and each thread's scratch space.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Params;
use super::tuning::{ASCENT_FROM, GREEDY_NOISE, ascent_share};
use crate::candidates::alpha;
use crate::candidates::ascent::{Ascent, local_scales};
use crate::candidates::graph::Graph;
use crate::candidates::lists::Candidates;
use crate::construct;
use crate::local_search::checklist::Checklist;
use crate::local_search::lin_kernighan::LinKernighan;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::problem::cost::Cost;
use crate::run::halt::Halt;
use crate::run::per_thread::PerThread;
use crate::run::random::Random;
use crate::tour::edit::Merger;
use crate::tour::edited::SegmentList;

/// Work done so far. Sums do not depend on the order in which threads add to them.
#[derive(Default)]
pub struct Work {
    /// Edits tried: kicks, local-search moves and AB-cycles.
    edits: AtomicU64,
    /// In units of one search for an exchange.
    steps: AtomicU64,
}

impl Work {
    pub fn add(&self, edits: u64, steps: u64) {
        self.edits.fetch_add(edits, Relaxed);
        self.steps.fetch_add(steps, Relaxed);
    }

    pub fn edits(&self) -> u64 {
        self.edits.load(Relaxed)
    }

    pub fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }
}

#[derive(Default)]
pub struct Scratch {
    pub segments: SegmentList,
    pub lin_kernighan: LinKernighan,
    pub merger: Merger,
    pub checklist: Checklist,
}

pub struct Context<'a, C> {
    pub problem: &'a Problem<C>,
    pub params: &'a Params,
    pub candidates: Candidates,
    /// For each node, how much its choices typically differ in cost.
    pub scales: Vec<f32>,
    pub halt: &'a Halt,
    pub work: Work,
    pub scratch: PerThread<Scratch>,
}

impl<'a, C: Cost> Context<'a, C> {
    pub fn new<'run: 'a>(
        problem: &'a Problem<C>,
        params: &'a Params,
        monitor: &Monitor<'run>,
    ) -> Option<Self> {
        let halt = monitor.run.halt;
        // A matrix's earlier set-up takes time in proportion to its entries, unlike what is to come.
        let began = if problem.costs.metric().is_none() { monitor.seconds() } else { 0.0 };
        let graph = Graph::new(problem, params.candidates, halt)?;
        let scales = local_scales(problem, &graph);
        let mut ascent = Ascent::new(problem, &graph, &scales);
        let limit = monitor.run.limits.seconds.unwrap_or(f64::INFINITY);
        if limit > monitor.seconds() + (ASCENT_FROM - 1.0) * (monitor.seconds() - began) {
            let share = ascent_share(problem.nodes, problem.is_in_space());
            ascent.climb(params.ascent_steps, share * limit, halt)?;
        }
        let candidates = alpha::candidates(ascent, params.candidates, halt)?;
        let (work, scratch) = Default::default();
        Some(Self { problem, params, candidates, scales, halt, work, scratch })
    }

    /// A greedy tour on costs that are raised at random, by up to `spread` local scales and a share.
    pub fn noisy_greedy(&self, spread: f32, random: &mut Random) -> Option<Vec<u32>> {
        let noisy = |[a, b]: [u32; 2], cost: f32| {
            let scale = self.scales[a as usize].min(self.scales[b as usize]);
            cost + random.unit() as f32 * (spread * scale + GREEDY_NOISE * cost.abs())
        };
        let order = construct::greedy(self.problem, &self.candidates, noisy, self.halt)?;
        self.work.add(1, 2 * order.len() as u64 / 3 + 20);
        Some(order)
    }
}

#[cfg(test)]
pub mod samples {
    use super::*;
    use crate::candidates::samples::candidates;
    use crate::fast::Move;

    const PARAMS: Params = Params {
        kicks_per_iteration: 8,
        min_new_edges: 8,
        alpha: 1.0,
        beta: 1.0,
        candidates: 64,
        local_search: Move::None,
        ascent_steps: 0,
        temperature: 0.0,
        long_edge_share: 0.0,
        max_population: 10,
        keep_all: true,
    };

    /// Every edge is a candidate, and no loss is too large to be followed up.
    pub fn context<'a, C: Cost>(problem: &'a Problem<C>, halt: &'a Halt) -> Context<'a, C> {
        let (candidates, scales) =
            (candidates(problem, PARAMS.candidates, 0), vec![1e15; problem.nodes]);
        let (work, scratch) = Default::default();
        Context { problem, params: &PARAMS, candidates, scales, halt, work, scratch }
    }
}
