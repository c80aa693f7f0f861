//! One iteration of a colony: ants all over the tour, and every compatible good edit kept.
//!
//! Most ants walk; some cut at long edges. The two kinds share the work in proportion to what
//! each has lately gained for it.

use rayon::prelude::*;

use super::Colony;
use super::ant::Scratch;
use super::long_edges::LongEdges;
use super::world::World;
use crate::colony::pheromone::Pheromone;
use crate::problem::cost::Cost;
use crate::random::Random;
use crate::tour::array::ArrayTour;
use crate::tour::edit::Edit;

/// What an ant costs beside its local search, in steps.
const STEPS_PER_WALK: u64 = 3;
/// The most work that long-edge ants get by their gains alone.
const MAX_LONG_SHARE: f64 = 0.7;
/// The room that an accepted edit needs so as seldom to clash with another.
const NODES_PER_EDIT: f64 = 300.0;

/// What one kind of ant has done lately.
#[derive(Clone, Copy, Default)]
struct Record {
    ants: f64,
    steps: f64,
    gain: f64,
}

pub struct Foraging {
    seed: u64,
    iteration: u64,
    /// The node at which the next iteration's ants begin to start.
    sweep: usize,
    /// The share of recent ants that were accepted.
    acceptance: f64,
    long_edges: LongEdges,
    least_long_share: f64,
    /// For walking ants, then for long-edge ants.
    records: [Record; 2],
    /// All the work done, in steps.
    pub steps: u64,
}

impl Foraging {
    pub fn new(seed: u64, least_long_share: f64) -> Self {
        let records = [30.0, 300.0].map(|steps| Record { ants: 1.0, steps, gain: 0.0 });
        Self {
            seed,
            iteration: 0,
            sweep: (seed >> 40) as usize,
            acceptance: 0.3,
            long_edges: LongEdges::default(),
            least_long_share,
            records,
            steps: 0,
        }
    }

    /// The chance that an ant cuts at long edges.
    fn long_chance(&self) -> f64 {
        if self.least_long_share == 0.0 {
            return 0.0;
        }
        let [walk_rate, long_rate] = self.records.map(|record| record.gain / record.steps);
        let earned = if long_rate > 0.0 { long_rate / (walk_rate + long_rate) } else { 0.0 };
        let share = earned.min(MAX_LONG_SHARE).max(self.least_long_share);
        let [walk_pace, long_pace] = self.records.map(|record| record.ants / record.steps);
        share * long_pace / (share * long_pace + (1.0 - share) * walk_pace)
    }

    /// Returns the edits that were applied. `heat` scales the worsenings that are accepted, from
    /// 1 down to 0 for none.
    pub fn iterate<C: Cost>(
        &mut self,
        world: &World<C>,
        pheromone: &Pheromone,
        colony: &mut Colony,
        heat: f64,
    ) -> Vec<Edit> {
        let (nodes, ants, long_chance) =
            (world.problem.nodes, world.params.ants, self.long_chance());
        if long_chance > 0.0 && self.iteration.is_multiple_of((nodes / ants / 4).max(4) as u64) {
            self.long_edges = LongEdges::of(world.problem, &colony.tour);
            for record in &mut self.records {
                let Record { ants, steps, gain } = *record;
                let kept = if ants > 100.0 { 0.8 } else { 1.0 };
                *record = Record { ants: ants * kept, steps: steps * kept, gain: gain * kept };
            }
        }
        self.iteration += 1;
        // Ants start side by side, for the cache's sake, as densely as their edits leave room for.
        let spacing = (NODES_PER_EDIT * self.acceptance).max(4.0);
        let width = nodes.min((spacing * ants as f64) as usize);
        let run = |ant: usize| {
            let random = &mut Random::new(self.seed, self.iteration, ant as u64);
            let long = random.unit() < long_chance;
            let start = (!long).then(|| {
                ((self.sweep + (ant * width + random.below(width)) / ants) % nodes) as u32
            });
            world.halt.check()?;
            world.scratch.with(|scratch| {
                scratch.chain.salt = random.bits() as u32;
                let edit =
                    self.run_ant(world, (pheromone, &colony.tour), start, heat, scratch, random);
                Some((long, STEPS_PER_WALK + std::mem::take(&mut scratch.chain.steps), edit))
            })
        };
        let reports: Vec<_> = if colony.alone {
            (0..ants).into_par_iter().with_max_len(1 + ants / 128).map(run).collect()
        } else {
            (0..ants).map(run).collect()
        };
        let (mut edits, before) = (Vec::new(), self.steps);
        let ran = reports.iter().flatten().count();
        for (long, steps, edit) in reports.into_iter().flatten() {
            let record = &mut self.records[usize::from(long)];
            record.ants += 1.0;
            record.steps += steps as f64;
            record.gain += edit.as_ref().map_or(0, |edit| (-edit.delta).max(0)) as f64;
            self.steps += steps;
            edits.extend(edit);
        }
        world.work.add(ran as u64, self.steps - before);
        self.sweep = (self.sweep + width) % nodes;
        self.acceptance += 0.2 * (edits.len() as f64 / ants as f64 - self.acceptance);
        edits.sort_by_key(|edit| edit.delta);
        if !world.params.keep_all {
            edits.truncate(1);
        }
        colony.merge(world, edits)
    }

    /// An ant that walks from `start`, or without one cuts at long edges.
    fn run_ant<C: Cost>(
        &self,
        world: &World<C>,
        (pheromone, source): (&Pheromone, &ArrayTour),
        start: Option<u32>,
        heat: f64,
        scratch: &mut Scratch,
        random: &mut Random,
    ) -> Option<Edit> {
        let mut cuts = [0; 4];
        if let Some(start) = start {
            cuts = world.walk(source, pheromone, start, scratch, random)?;
        } else {
            scratch.chain.steps += self.long_edges.steps_to_draw();
            for (i, [a, b]) in self.long_edges.draw(world.problem, random)?.into_iter().enumerate()
            {
                let cut = source.has_edge(a, b).then(|| source.edge_position([a, b]));
                let cut = cut.filter(|cut| !cuts[..i].contains(cut));
                cuts[i] = cut.or_else(|| world.cut_beside(source, a, &cuts[..i], random))?;
            }
        }
        let scale = f64::from(world.scales[source.at(cuts[0]) as usize]);
        let allowance = -(1.0 - random.unit()).ln() * heat * world.params.temperature * scale;
        world.bridge(source, cuts, allowance as i64, scratch)
    }
}
