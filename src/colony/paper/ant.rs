//! A focused ant: it walks until it has enough new edges, copies the rest from the source, and
//! tries 2-opt where the two differ.

use super::gaps::Gaps;
use crate::colony::max_min::Colony;
use crate::colony::max_min::walk::{Chooser, Unvisited, Walk};
use crate::colony::max_min::world::World;
use crate::local_search::checklist::Checklist;
use crate::problem::cost::Cost;
use crate::tour::Tour;
use crate::tour::array::{ArrayTour, Piece};
use crate::tour::edited::{EditedTour, Stretches};

/// Scratch space for one ant after another.
#[derive(Default)]
pub struct Ant {
    walk: Walk,
    chooser: Chooser,
    gaps: Vec<[u32; 2]>,
    checklist: Checklist,
    stretches: Stretches,
}

impl Ant {
    /// Builds the route of the ant with this number, and returns its cost.
    pub fn construct<C: Cost>(
        &mut self,
        colony: &Colony<C>,
        number: usize,
        min_new_edges: usize,
        route: &mut Vec<Piece>,
    ) -> Option<i64> {
        let Self { walk, chooser, gaps, checklist, .. } = self;
        let (problem, source) = (colony.world.problem, &colony.source.tour);
        let (rule, random) = ((colony.world, &colony.pheromone), &mut colony.random(number));
        let mut u = walk.start(problem.nodes, random);
        checklist.clear();
        colony.world.list(u, checklist);
        let mut new_edges = 0;
        let mut note_edge = |u, v| {
            if !source.has_edge(u, v) {
                new_edges += 1;
                colony.world.list(v, checklist);
            }
            new_edges
        };

        let mut v = chooser.next(rule, u, walk, random)?;
        while note_edge(u, v) < min_new_edges && walk.count() > 1 {
            walk.visit(v);
            // Most steps follow the source.
            let at = source.position(v);
            for ahead in [source.after(source.after(at)), source.before(source.before(at))] {
                colony.world.candidates.prefetch(source.at(ahead));
                colony.pheromone.prefetch(source.at(ahead));
            }
            (u, v) = (v, chooser.next(rule, v, walk, random)?);
        }
        cut_into_pieces(source, &walk.route, route);

        let mut gaps = Gaps::new(source, route, gaps);
        loop {
            let piece = gaps.copy_from(v);
            route.push(piece);
            if gaps.count() == 0 {
                break;
            }
            u = piece.ends(source)[1];
            v = chooser.next(rule, u, &gaps, random)?;
            note_edge(u, v);
        }

        // Each piece is joined to the ant's next one instead of the source's.
        let changes = route.iter().zip(route.iter().cycle().skip(1)).map(|(piece, next)| {
            let cut = problem.cost(source.at(source.before(piece.first)), source.at(piece.first));
            problem.cost(piece.ends(source)[1], next.ends(source)[0]) - cut
        });
        Some(colony.source.cost + changes.sum::<i64>())
    }

    /// The 2-opt of Fig. 3, from the checklist that [`Self::construct`] left. Returns its gain.
    pub fn improve<C: Cost>(
        &mut self,
        world: &World<C>,
        source: &ArrayTour,
        route: &mut Vec<Piece>,
    ) -> i64 {
        if world.two_opt_lists.is_none() {
            return 0;
        }
        // With more stretches than this, a plain array is quicker.
        let most_stretches = 2 * source.nodes().isqrt();
        let (mut gain, mut changes_left) = (0, source.nodes());
        if route.len() <= most_stretches {
            let mut tour = EditedTour::from_pieces(source, route, &mut self.stretches);
            while changes_left > 0 && tour.stretches() <= most_stretches {
                match world.two_opt(&mut tour, &mut self.checklist) {
                    Some(more) => (gain, changes_left) = (gain + more, changes_left - 1),
                    None => changes_left = 0,
                }
                tour.tidy();
            }
            tour.to_pieces(route);
        }
        if changes_left > 0 {
            let mut tour = ArrayTour::new(write_out(source, route));
            let gains = std::iter::from_fn(|| world.two_opt(&mut tour, &mut self.checklist));
            gain += gains.take(changes_left).sum::<i64>();
            cut_into_pieces(source, tour.order(), route);
        }
        gain
    }
}

/// Leaves in `pieces` the stretches of the source that `path` runs through.
fn cut_into_pieces(source: &ArrayTour, path: &[u32], pieces: &mut Vec<Piece>) {
    pieces.clear();
    pieces.extend(path.chunk_by(|&a, &b| source.has_edge(a, b)).map(|run| {
        let reversed = run.get(1).is_some_and(|&second| source.place(run[0]).prev == second);
        let first = source.position(run[if reversed { run.len() - 1 } else { 0 }]);
        Piece { first, len: run.len() as u32, reversed }
    }));
}

/// The nodes of a route, in order.
pub fn write_out(source: &ArrayTour, route: &[Piece]) -> Vec<u32> {
    let mut order = Vec::with_capacity(source.nodes());
    for part in route.iter().flat_map(|piece| piece.unwrapped(source)) {
        let nodes = &source.order()[part.first as usize..][..part.len as usize];
        if part.reversed {
            order.extend(nodes.iter().rev());
        } else {
            order.extend(nodes);
        }
    }
    order
}
