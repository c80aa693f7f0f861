//! The first tour: the best of a few nearest-neighbour tours, or the caller's warm start.

use std::sync::Arc;

use rayon::prelude::*;

use super::Solution;
use super::walk::{Chooser, Walk};
use super::world::World;
use crate::monitor::Monitor;
use crate::problem::cost::Cost;
use crate::random::Random;

/// How many are built, on any machine.
const TOURS: u64 = 4;

/// Each nearest-neighbour tour goes through `improve`; a warm start is taken as it is.
pub fn first_tour<C: Cost>(
    world: &World<C>,
    improve: impl Fn(Vec<u32>) -> Vec<u32> + Sync,
    monitor: &mut Monitor,
) -> Option<Arc<Solution>> {
    if monitor.run.task.initial_tour.is_some() {
        let (order, cost) = monitor.best();
        return Some(Solution::new(order.to_vec(), cost));
    }
    let tours = (0..TOURS).into_par_iter().filter_map(|number| {
        let (mut walk, mut chooser) = (Walk::default(), Chooser::default());
        walk.start(world.problem.nodes, &mut Random::new(world.seed, 0, number));
        walk.complete(|from, walk| chooser.nearest(world, from, walk))?;
        let order = improve(walk.route);
        Some((world.problem.length(&order), number, order))
    });
    let (cost, _, order) = tours.min()?;
    monitor.offer(&order, cost);
    Some(Solution::new(order, cost))
}
