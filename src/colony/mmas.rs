//! The MAX-MIN Ant System, as the baseline of Skinderowicz (2022, Fig. 1).
//!
//! Every ant builds a whole tour, and 2-opt starts from all of its nodes.

use super::max_min::crew::Crew;
use super::max_min::walk::{Chooser, Walk};
use super::max_min::world::World;
use super::max_min::{Colony, Params, Solution, start};
use crate::local_search::checklist::Checklist;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::problem::cost::Cost;
use crate::tour::array::ArrayTour;

/// The paper's MMAS has no backup lists. Here they only find the nearest unvisited node sooner.
pub const BACKUP_CANDIDATES: usize = 32;

pub fn run<C: Cost>(
    problem: &Problem<C>,
    params: &Params,
    seed: u64,
    monitor: &mut Monitor,
) -> Option<()> {
    let nodes = Vec::from_iter(0..problem.nodes as u32);
    let world = World::new(problem, &nodes, params, seed, monitor.run.halt)?;
    let mut colony = Colony::new(&world, start::first_tour(&world, |order| order, monitor)?)?;
    let mut crew = Crew::<Ant, ArrayTour>::default();
    while colony.proceed(crew.ants(), monitor) {
        let (tour, cost) =
            crew.shortest(params.ants, world.halt, |ant, i, tour| ant.run(&colony, i, tour))?;
        let iteration_best = Solution::new(tour.order().to_vec(), cost);
        colony.update_best(&iteration_best, monitor);
        colony.choose_source(iteration_best);
        colony.update_pheromone();
    }
    Some(())
}

#[derive(Default)]
struct Ant {
    walk: Walk,
    chooser: Chooser,
    checklist: Checklist,
}

impl Ant {
    /// Leaves the tour of the ant with this number in `tour`, and returns its cost.
    fn run<C: Cost>(
        &mut self,
        colony: &Colony<C>,
        number: usize,
        tour: &mut ArrayTour,
    ) -> Option<i64> {
        let Self { walk, chooser, checklist } = self;
        let (world, random) = (colony.world, &mut colony.random(number));
        walk.start(world.problem.nodes, random);
        walk.complete(|from, walk| chooser.next((world, &colony.pheromone), from, walk, random))?;
        *tour = ArrayTour::new(walk.route.clone());
        checklist.clear();
        checklist.extend(walk.route.iter().copied());
        let gains = std::iter::from_fn(|| world.two_opt(tour, checklist));
        Some(world.problem.length(&walk.route) - gains.take(world.problem.nodes).sum::<i64>())
    }
}
