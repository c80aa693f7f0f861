//! The fast colony.

mod ant;
mod assembly;
mod budget;
mod descent;
mod foraging;
mod long_edges;
mod population;
mod schedule;
mod trails;
mod world;

use super::pheromone;
use crate::knob;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::problem::cost::Cost;
use crate::random::Random;
use crate::tour::array::ArrayTour;
use crate::tour::edit::Edit;
use crate::tour::first;
use budget::Budget;
use descent::Descent;
use schedule::Schedule;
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
    /// Whether it has the threads to itself, and so spreads its ants over them.
    alone: bool,
}

impl Colony {
    fn new<C: Cost>(problem: &Problem<C>, order: Vec<u32>) -> Self {
        Self { cost: problem.length(&order), tour: ArrayTour::new(order), alone: false }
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
    let world = &World::new(problem, params, monitor)?;
    let (started, halt) = (monitor.seconds(), world.halt);
    let greedy = first::greedy(problem, &world.candidates, |_, cost| cost, halt)?;
    monitor.offer(&greedy, problem.length(&greedy));
    drop(greedy);
    let mut lead = Colony { alone: true, ..Colony::new(problem, monitor.best().0.to_vec()) };
    let mut descent = Descent::new(problem.nodes);
    while descent.round(world, &mut lead) {
        monitor.offer(lead.tour.order(), lead.cost);
    }
    monitor.ants = world.work.ants();
    let seconds = monitor.seconds() - started;
    if knob!(LOG, 0.0) > 0.0 {
        eprintln!("setup {started:.3} descent {seconds:.3} {}", world.work.steps());
    }
    let budget = Budget::new(monitor, &world.work, problem.nodes, params.ants);
    let descent = (budget.share_of(seconds), world.work.steps().max(2 * problem.nodes as u64));
    let (pheromone, random) = (trails::lay(world)?, Random::new(seed, 0, 0));
    Schedule { world, budget, pheromone, lead, random, descent }.run();
    Some(())
}
