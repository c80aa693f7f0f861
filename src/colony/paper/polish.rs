//! 2-opt and then 3-opt over a whole first tour, from neighbour lists (Bentley, 1992).

use crate::colony::max_min::world::World;
use crate::halt::Halt;
use crate::local_search::chain::Chain;
use crate::local_search::checklist::Checklist;
use crate::neighbours::alpha;
use crate::neighbours::ascent::{Ascent, local_scales};
use crate::neighbours::graph::Graph;
use crate::problem::cost::Cost;
use crate::tour::Tour;
use crate::tour::array::ArrayTour;
use crate::tour::edit::Merger;
use crate::tour::edited::{EditedTour, Stretches};

/// The most nearest neighbours that 3-opt tries; its work grows as the square.
const NEIGHBOURS: usize = 10;

/// The function that improves a first tour; without local search it changes nothing.
pub fn with_local_search<C: Cost>(
    world: &World<C>,
) -> Option<impl Fn(Vec<u32>) -> Vec<u32> + Sync> {
    let problem = world.problem;
    let candidates = match &world.two_opt_lists {
        Some(all) => {
            // Nearest neighbours alone would leave the long edges between clusters as they are.
            let width = all.width.min(NEIGHBOURS);
            let graph = Graph::new(problem, width, world.halt)?;
            let scales = local_scales(problem, &graph);
            Some(alpha::candidates(Ascent::new(problem, &graph, &scales), width, world.halt)?)
        }
        None => None,
    };
    Some(move |order| {
        let Some(candidates) = &candidates else { return order };
        let (mut tour, mut chain) = (ArrayTour::new(order), Chain::default());
        descend(&mut tour, world.halt, |tour, checklist| world.two_opt(tour, checklist));
        descend(&mut tour, world.halt, |tour, checklist| {
            while let Some(a) = checklist.pop().filter(|_| !world.halt.is_set()) {
                let place = tour.place(a);
                for b in [place.next, place.prev] {
                    if let Some(gain) = chain.improve(problem, candidates, tour, [b, a], 1) {
                        checklist.extend(chain.touched.iter().copied());
                        return Some(gain);
                    }
                }
            }
            None
        });
        tour.order().to_vec()
    })
}

/// Calls `step`, with every node on the checklist at first, until it gains nothing. Moves are
/// gathered in an edit, so that many share the cost of rewriting the array.
fn descend(
    source: &mut ArrayTour,
    halt: &Halt,
    mut step: impl FnMut(&mut EditedTour, &mut Checklist) -> Option<i64>,
) {
    let (mut stretches, mut merger) = (Stretches::default(), Merger::default());
    let mut checklist = Checklist::default();
    checklist.extend(source.order().iter().copied());
    let moves_per_edit = source.nodes().isqrt().div_ceil(4);
    while !halt.is_set() {
        let mut tour = EditedTour::new(source, &mut stretches);
        let gains = std::iter::from_fn(|| step(&mut tour, &mut checklist));
        let gain: i64 = gains.take(moves_per_edit).sum();
        if gain == 0 {
            return;
        }
        let edit = tour.to_edit(-gain);
        merger.apply(source, &[edit]);
    }
}
