//! The fast colony.

mod ant;
mod assembly;
mod descent;
mod foraging;
mod long_edges;
mod population;
mod world;

use rayon::prelude::*;

use super::pheromone;
use crate::knob;
use crate::monitor::Monitor;
use crate::neighbours::alpha::{Ascent, local_scales};
use crate::neighbours::graph::Graph;
use crate::problem::Problem;
use crate::problem::cost::Cost;
use crate::random::Random;
use crate::tour::array::ArrayTour;
use crate::tour::edit::Edit;
use crate::tour::first;
use descent::Descent;
use foraging::Foraging;
use population::Population;
use world::World;

#[derive(Clone, Copy)]
pub enum LocalSearch {
    None,
    TwoOpt,
    Chains { depth: usize },
}

pub struct Params {
    pub ants: usize,
    pub min_new_edges: usize,
    pub trails: pheromone::Params,
    pub candidates: usize,
    pub local_search: LocalSearch,
    pub ascent_steps: usize,
    pub temperature: f64,
    pub long_edge_share: f64,
    pub max_colonies: usize,
    pub keep_all: bool,
}

/// A source tour and its length.
#[derive(Clone)]
struct Colony {
    tour: ArrayTour,
    cost: i64,
}

impl Colony {
    fn new<C: Cost>(problem: &Problem<C>, order: Vec<u32>) -> Self {
        Self { cost: problem.length(&order), tour: ArrayTour::new(order) }
    }

    /// Applies the edits that fit together, earlier ones first, and returns them.
    fn merge<C: Cost>(&mut self, world: &World<C>, mut edits: Vec<Edit>) -> Vec<Edit> {
        let mut applied =
            world.scratch.with(|scratch| scratch.merger.apply(&mut self.tour, &edits)).into_iter();
        edits.retain(|_| applied.next() == Some(true));
        self.cost += edits.iter().map(|edit| edit.delta).sum::<i64>();
        debug_assert_eq!(self.cost, world.problem.length(self.tour.order()));
        edits
    }
}

pub fn run<C: Cost>(
    problem: &Problem<C>,
    params: &Params,
    seed: u64,
    monitor: &mut Monitor,
) -> Option<()> {
    let halt = monitor.run.halt;
    let best = knob!(BEST, 1.0);
    let t0 = monitor.run.started;
    let log = |what: &str, cost: i64| {
        if knob!(LOG, 0.0) > 0.0 {
            eprintln!(
                "{:.3} {:.4}% {what}",
                t0.elapsed().as_secs_f64(),
                (cost as f64 * problem.unit / best - 1.0) * 100.0
            )
        }
    };
    log("start", monitor.best().1);
    let graph = Graph::new(problem, params.candidates, halt)?;
    let scales = local_scales(problem, &graph);
    log("graph", 0);
    let mut ascent = Ascent::new(problem, &graph, &scales, halt)?;
    for step in 0..params.ascent_steps {
        ascent.step(step as f64 / params.ascent_steps as f64, halt)?;
    }
    log("ascent", 0);
    let candidates = ascent.candidates(params.candidates, halt)?;
    log("cands", 0);
    let world = &World {
        problem,
        params,
        candidates,
        graph,
        scales,
        halt,
        work: Default::default(),
        scratch: Default::default(),
    };
    let mut lead =
        Colony::new(problem, first::greedy(problem, &world.candidates, |_, cost| cost, halt)?);
    log("greedy", lead.cost);
    let mut descent = Descent::new(problem.nodes, knob!(DDEPTH, 50.0) as usize);
    while descent.round(world, &mut lead, true) {}
    log(&format!("descent {} {}", world.work.ants(), world.work.steps()), lead.cost);
    monitor.offer(lead.tour.order(), lead.cost);
    let limit = monitor.run.limits.seconds.unwrap_or(0.2);
    let random = &mut Random::new(seed, 0, 0);
    if knob!(POP, 0.0) > 0.0 {
        let seed = random.bits();
        let colonies: Option<Vec<Colony>> = (0..knob!(POP, 0.0) as u64)
            .into_par_iter()
            .map(|i| {
                let mut random = Random::new(seed, 0, i);
                let noise = knob!(NOISE, 1.0) as f32;
                let weigh = |[a, b]: [u32; 2], cost: f32| {
                    cost + random.unit() as f32
                        * (noise * world.scales[a as usize].min(world.scales[b as usize])
                            + cost.abs() * knob!(RNOISE, 0.2) as f32)
                };
                let mut colony =
                    Colony::new(problem, first::greedy(problem, &world.candidates, weigh, halt)?);
                let mut descent = Descent::new(problem.nodes, knob!(FDEPTH, 50.0) as usize);
                while descent.round(world, &mut colony, false) {}
                Some(colony)
            })
            .collect();
        let mut population = Population::new(colonies?);
        log(&format!("founded {}", world.work.steps()), population.best().cost);
        let mut idle = 0;
        for g in 0.. {
            let generation = population.advance(world, knob!(SHARE, 0.05), random);
            let b = population.best();
            monitor.offer(b.tour.order(), b.cost);
            idle = if generation.edits == 0 { idle + 1 } else { 0 };
            if knob!(LOG, 0.0) > 1.0 && g % 10 == 0 {
                log(&format!("{g} {generation:?}"), b.cost);
            }
            if idle > 3 || !monitor.proceed(g, world.work.ants()) {
                log(&format!("{g} {generation:?} {}", world.work.steps()), b.cost);
                break;
            }
        }
        return None;
    }
    let mut foraging = Foraging::new(world, seed)?;
    let from = monitor.seconds();
    while monitor.proceed(world.work.ants() / params.ants as u64, world.work.ants())
        && monitor.seconds() < limit
    {
        let heat = (1.0 - (monitor.seconds() - from) / (limit - from) * 1.05).max(0.0);
        foraging.iterate(world, &mut lead, heat);
        monitor.offer(lead.tour.order(), lead.cost);
    }
    log(&format!("end {} {}", world.work.ants(), world.work.steps()), lead.cost);
    None
}
