//! Focused Ant Colony Optimization, step for step as in Skinderowicz (2022, Fig. 2).
//!
//! An ant's route is a list of pieces of the source. Only an iteration's best is written out,
//! so an iteration makes a few passes over the nodes and an ant makes none.

mod ant;
mod gaps;
mod polish;

use super::max_min::crew::Crew;
use super::max_min::world::World;
use super::max_min::{self, Colony, Solution, start};
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::problem::cost::Cost;
use crate::tour::array::Piece;
use ant::Ant;

pub struct Params {
    pub max_min: max_min::Params,
    pub min_new_edges: usize,
}

pub fn run<C: Cost>(
    problem: &Problem<C>,
    Params { max_min: params, min_new_edges }: &Params,
    seed: u64,
    monitor: &mut Monitor,
) -> Option<()> {
    let nodes = Vec::from_iter(0..problem.nodes as u32);
    let world = World::new(problem, &nodes, params, seed, monitor.run.halt)?;
    let first = start::first_tour(&world, polish::with_local_search(&world)?, monitor)?;
    let mut colony = Colony::new(&world, first)?;
    let mut crew = Crew::<Ant, Vec<Piece>>::default();
    while colony.proceed(crew.ants(), monitor) {
        let (route, cost) = crew.shortest(params.ants, world.halt, |ant, number, route| {
            let cost = ant.construct(&colony, number, *min_new_edges, route)?;
            Some(cost - ant.improve(&world, &colony.source.tour, route))
        })?;
        let iteration_best = Solution::new(ant::write_out(&colony.source.tour, route), cost);
        colony.update_best(&iteration_best, monitor);
        colony.choose_source(iteration_best);
        colony.update_pheromone();
    }
    Some(())
}
