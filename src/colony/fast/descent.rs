//! Local search over a whole tour, by many ants at once.
//!
//! The nodes are dealt into lanes of neighbours. In each round an ant works through each lane's
//! unchecked nodes up to its first gain; then all the gains are merged.

use rayon::prelude::*;

use super::Colony;
use super::ant::Scratch;
use super::world::World;
use crate::problem::cost::Cost;
use crate::tour::array::ArrayTour;
use crate::tour::edit::Edit;
use crate::tour::edited::EditedTour;

const LANE: usize = 128;

/// A bit for each node that has yet to be checked.
pub struct Descent {
    lanes: Vec<u128>,
}

impl Descent {
    /// A descent from every node.
    pub fn new(nodes: usize) -> Self {
        let lane = |first| u128::MAX >> LANE.saturating_sub(nodes - first);
        Self { lanes: (0..nodes).step_by(LANE).map(lane).collect() }
    }

    /// Runs one round, and says whether it gained anything.
    pub fn round<C: Cost>(&mut self, world: &World<C>, colony: &mut Colony) -> bool {
        let run = |(index, lanes): (usize, &mut [u128])| {
            let lanes = lanes.iter_mut().zip(index * 8..).filter(|(lane, _)| **lane != 0);
            world.scratch.with(|scratch| {
                scratch.chain.salt = 0;
                let edits: Vec<Edit> = if world.halt.is_set() {
                    Vec::new()
                } else {
                    lanes
                        .filter_map(|(lane, i)| {
                            first_gain(world, &colony.tour, (lane, i * LANE), scratch)
                        })
                        .collect()
                };
                world.work.add(edits.len() as u64, std::mem::take(&mut scratch.chain.steps));
                edits
            })
        };
        let edits: Vec<Edit> = if colony.alone {
            self.lanes.par_chunks_mut(8).enumerate().flat_map_iter(run).collect()
        } else {
            self.lanes.chunks_mut(8).enumerate().flat_map(run).collect()
        };
        let applied = colony.merge(world, edits);
        for &node in applied.iter().flat_map(|edit| &edit.added).flatten() {
            self.lanes[node as usize / LANE] |= 1 << (node as usize % LANE);
        }
        !applied.is_empty()
    }
}

/// Clears a lane's bits up to the first node at which local search gains.
fn first_gain<C: Cost>(
    world: &World<C>,
    source: &ArrayTour,
    (lane, first): (&mut u128, usize),
    Scratch { stretches, chain, .. }: &mut Scratch,
) -> Option<Edit> {
    let mut tour = EditedTour::new(source, stretches);
    while *lane != 0 {
        let node = first as u32 + lane.trailing_zeros();
        if let Some(gain) = world.improve(&mut tour, node, chain, true) {
            return Some(tour.to_edit(-gain));
        }
        *lane &= *lane - 1;
    }
    None
}
