//! The fast colony: FACO's frame, with every good ant kept and several colonies merged.
//!
//! After set-up ([`world`]) a greedy tour gets a [`descent`]. Then the [`schedule`] divides the
//! [`budget`] between [`foraging`], where each [`ant`] walks by the [`trails`] or cuts at
//! [`long_edges`], and a [`population`] of colonies that trade pieces by edge [`assembly`].

mod ant;
mod assembly;
mod budget;
mod cycles;
mod descent;
mod foraging;
mod long_edges;
mod population;
mod schedule;
mod trails;
mod usage;
mod world;

use super::pheromone;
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

/// Ends with nothing when a halt cuts a step short; the monitor has the best tour either way.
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
    let (nodes, steps) = (problem.nodes as f64, world.work.steps() as f64);
    // A descent from a good warm start says little of one from scratch.
    let is_warm = monitor.run.task.initial_tour.is_some();
    let usual_steps = steps.max(nodes * if is_warm { 6.0 } else { 2.0 });
    let seconds = (monitor.seconds() - started) * usual_steps / steps.max(nodes);
    let ants = (world.work.ants() as f64).max(nodes / 4.0);
    let budget = Budget::new(monitor, &world.work, problem.nodes, params.ants);
    let share = budget.share(seconds, ants, usual_steps);
    let (pheromone, random) = (trails::lay(world)?, Random::new(seed, 0, 0));
    Schedule { world, budget, pheromone, lead, random }.run(share, usual_steps)
}
