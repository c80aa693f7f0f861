//! Many colonies that take good pieces from one another until they agree.
//!
//! In each generation every colony is paired with another as its guide, and keeps the edits that
//! gain most for the least loss of variety, measured as the entropy of the number of colonies
//! on each edge. Nagata and Kobayashi keep one edit a generation; keeping a share of them makes
//! the number of generations independent of the number of nodes.

use rayon::prelude::*;

use super::Colony;
use super::assembly::Assembler;
use super::cycles::Cycles;
use super::usage::{Usage, difference};
use super::world::{PerThread, World};
use crate::halt::Halt;
use crate::problem::cost::Cost;
use crate::random::Random;
use crate::tour::edit::Edit;

/// A population has stalled when, in this many generations, its mean length has fallen by less
/// than this share of its distance from the best.
const STALL_GENERATIONS: usize = 5;
const STALL_SHARE: f64 = 0.1;
/// The most cycles that a wide edit takes in beside its first.
const EXTRA_CYCLES: usize = 4;

pub struct Population {
    colonies: Vec<Colony>,
    usage: Usage,
    /// The mean length after each generation, since the last newcomer.
    means: Vec<f64>,
    scratch: PerThread<(Cycles, Assembler)>,
}

impl Population {
    pub fn new(colonies: Vec<Colony>, halt: &Halt) -> Option<Self> {
        let usage = Usage::of(&colonies, halt)?;
        Some(Self { usage, colonies, means: Vec::new(), scratch: PerThread::default() })
    }

    /// Puts a newcomer in place of the worst colony.
    pub fn admit(&mut self, newcomer: Colony) {
        let Some(worst) = self.colonies.iter_mut().max_by_key(|colony| colony.cost) else { return };
        self.usage.record(&difference(&worst.tour, &newcomer.tour));
        *worst = newcomer;
        self.means.clear();
    }

    /// One generation. Each colony keeps an edit for `share` of the cycles between it and its
    /// guide, at most; a `wide` edit may take in further cycles.
    pub fn advance<C: Cost>(
        &mut self,
        world: &World<C>,
        share: f64,
        wide: bool,
        random: &mut Random,
    ) {
        random.shuffle(&mut self.colonies);
        let (size, seed) = (self.colonies.len(), random.bits());
        let propose = |i: usize| {
            let (source, guide) = (&self.colonies[i].tour, &self.colonies[(i + 1) % size].tour);
            let random = &mut Random::new(seed, 0, i as u64);
            world.halt.check()?;
            self.scratch.with(|(cycles, assembler)| {
                cycles.find(source, guide, random);
                if wide {
                    cycles.index_links();
                }
                let mut rated = Vec::new();
                for cycle in 0..cycles.count() {
                    world.halt.check()?;
                    let choice = (cycle, if wide { random.below(EXTRA_CYCLES + 1) } else { 0 });
                    let edit = assembler.assemble(world, source, cycles, choice, random);
                    rated.extend(edit.map(|edit| (self.usage.merit(&edit), edit)));
                }
                rated.sort_by(|a, b| b.0.total_cmp(&a.0));
                rated.truncate(((share * cycles.count() as f64 + random.unit()) as usize).max(1));
                let looks = world.problem.nodes as u64 / 25 + std::mem::take(&mut assembler.looks);
                world.work.add(1 + cycles.count() as u64, 1 + looks / 10);
                Some(rated.into_iter().map(|(_, edit)| edit).collect::<Vec<_>>())
            })
        };
        let proposals: Vec<_> = (0..size).into_par_iter().with_max_len(1).map(propose).collect();
        let merges = self.colonies.par_iter_mut().zip(proposals);
        let applied: Vec<Edit> = merges
            .flat_map_iter(|(colony, edits)| colony.merge(world, edits.unwrap_or_default()))
            .collect();
        applied.iter().for_each(|edit| self.usage.record(edit));
        self.means
            .push(self.colonies.iter().map(|colony| colony.cost as f64).sum::<f64>() / size as f64);
    }

    pub fn best(&self) -> &Colony {
        self.colonies.iter().min_by_key(|colony| colony.cost).expect("a population has colonies")
    }

    /// Whether the colonies have all but stopped closing in on the best.
    pub fn has_stalled(&self) -> bool {
        let Some(&[earlier, .., now]) =
            self.means.get(self.means.len().wrapping_sub(STALL_GENERATIONS + 1)..)
        else {
            return false;
        };
        earlier - now <= STALL_SHARE * (now - self.best().cost as f64).max(0.0)
    }
}
