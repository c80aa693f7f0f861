//! One iteration of a colony: ants all over the tour, every compatible good edit kept, and
//! pheromone laid where they were.

use rayon::prelude::*;

use super::Colony;
use super::ant::Scratch;
use super::long_edges::LongEdges;
use super::world::World;
use crate::colony::pheromone::Pheromone;
use crate::knob;
use crate::neighbours::lists::{Candidate, Lists};
use crate::problem::cost::Cost;
use crate::random::Random;
use crate::tour::Tour;
use crate::tour::array::ArrayTour;
use crate::tour::edit::Edit;

/// What an ant costs beside its local search, in steps.
const STEPS_PER_WALK: u64 = 4;

pub struct Foraging {
    pheromone: Pheromone,
    long_edges: LongEdges,
    seed: u64,
    iteration: u64,
}

impl Foraging {
    pub fn new<C: Cost>(world: &World<C>, seed: u64) -> Option<Self> {
        let (trails, lists) = (&world.params.trails, &world.candidates.lists);
        let heuristics = Lists::build(
            (world.problem.nodes, lists.width),
            0.0,
            world.halt,
            |node, row, (): &mut ()| {
                // Costs are taken from a little below the cheapest, so that offset and scale drop out.
                let (cheapest, scale) = (lists.of(node)[0].cost, world.scales[node as usize]);
                for (slot, Candidate { cost, .. }) in row.iter_mut().zip(world.candidates.of(node))
                {
                    let eta = scale / (scale + (cost - cheapest) as f32);
                    *slot = if trails.beta == 1.0 {
                        eta
                    } else {
                        eta.powf(trails.beta as f32).max(1e-20)
                    };
                }
            },
        )?;
        let floor = trails.floor(lists.width as f64, lists.width as f64) as f32;
        let pheromone = Pheromone::new(heuristics, trails, floor, 1.0);
        Some(Self { pheromone, long_edges: LongEdges::default(), seed, iteration: 0 })
    }

    /// `heat` scales the worsenings that are accepted, from 1 down to 0 for none.
    pub fn iterate<C: Cost>(&mut self, world: &World<C>, colony: &mut Colony, heat: f64) {
        let (nodes, ants) = (world.problem.nodes, world.params.ants);
        if world.params.long_edge_share > 0.0
            && self.iteration.is_multiple_of((nodes / ants / 8).max(1) as u64)
        {
            self.long_edges = LongEdges::of(world.problem, &colony.tour);
        }
        self.iteration += 1;
        let run = |ant: usize| {
            world.halt.check()?;
            let random = &mut Random::new(self.seed, self.iteration, ant as u64);
            // Each ant has its own share of the nodes, so that few get in each other's way.
            let start = ((ant * nodes + random.below(nodes)) / ants) as u32;
            world.scratch.with(|scratch| {
                let edit = self.run_ant(world, &colony.tour, (start, heat), scratch, random);
                world.work.add(1, STEPS_PER_WALK + std::mem::take(&mut scratch.chain.steps));
                edit
            })
        };
        let mut edits: Vec<Edit> =
            (0..ants).into_par_iter().with_max_len(4).filter_map(run).collect();
        edits.sort_by_key(|edit| edit.delta);
        if !world.params.keep_all {
            edits.truncate(1);
        }
        for edit in colony.merge(world, edits) {
            self.learn(world, &colony.tour, &edit);
        }
    }

    fn run_ant<C: Cost>(
        &self,
        world: &World<C>,
        source: &ArrayTour,
        (start, heat): (u32, f64),
        scratch: &mut Scratch,
        random: &mut Random,
    ) -> Option<Edit> {
        let cuts = if random.unit() < world.params.long_edge_share {
            let mut cuts = [0; 4];
            for (i, [a, b]) in self.long_edges.draw(world.problem, random)?.into_iter().enumerate()
            {
                let cut = source.has_edge(a, b).then(|| source.edge_position([a, b]));
                let cut = cut.filter(|cut| !cuts[..i].contains(cut));
                cuts[i] = cut.or_else(|| world.cut_beside(source, a, &cuts[..i], random))?;
            }
            cuts
        } else {
            world.walk(source, &self.pheromone, start, scratch, random)?
        };
        let scale = f64::from(world.scales[source.at(cuts[0]) as usize]);
        let allowance = -(1.0 - random.unit()).ln() * heat * world.params.temperature * scale;
        world.bridge(source, cuts, allowance as i64, scratch)
    }

    /// At each node that an accepted ant changed, evaporates, then deposits on the tour's edges.
    fn learn<C: Cost>(&mut self, world: &World<C>, tour: &ArrayTour, edit: &Edit) {
        let amount = 1.0 - world.params.trails.rho as f32;
        for &node in edit.added.iter().flatten() {
            self.pheromone.evaporate_at(node);
            let place = tour.place(node);
            for (slot, other) in world.candidates.of(node).enumerate() {
                if other.node == place.prev || other.node == place.next {
                    self.pheromone.deposit(node, slot, amount);
                }
            }
        }
    }
}
