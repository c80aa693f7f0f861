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
use crate::tour::array::ArrayTour;
use crate::tour::edit::Edit;

/// A population has stalled when, in this many generations, its mean length has fallen by less
/// than this share of its distance from the best.
const STALL_GENERATIONS: usize = 5;
const STALL_SHARE: f64 = 0.1;
/// The most cycles that a wide edit takes in beside its first.
const EXTRA_CYCLES: usize = 4;
/// A loss of variety below this counts as none.
const LEAST_LOSS: f64 = 1e-9;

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
            let pair = [&self.colonies[i].tour, &self.colonies[(i + 1) % size].tour];
            self.propose(world, pair, share, wide, &mut Random::new(seed, 0, i as u64))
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

    /// Edits of a source from its guide. Joining subtours is the costly part, so cycles are tried
    /// in the order of their merit without it, and only until there are enough. One edit may gain
    /// nothing if it costs no variety: that is the way across a plateau.
    fn propose<C: Cost>(
        &self,
        world: &World<C>,
        [source, guide]: [&ArrayTour; 2],
        share: f64,
        wide: bool,
        random: &mut Random,
    ) -> Option<Vec<Edit>> {
        world.halt.check()?;
        self.scratch.with(|(cycles, assembler)| {
            cycles.find(source, guide, random);
            if wide {
                cycles.index_links();
            }
            let (mut swap, mut looks) = (Edit::default(), world.problem.nodes as u64 / 25);
            let mut ranked: Vec<(f64, usize)> = (0..cycles.count())
                .map(|cycle| {
                    cycles.swap(world.problem, source, cycle, &mut swap);
                    looks += swap.added.len() as u64;
                    let gain = -swap.delta as f64;
                    let loss = if gain > 0.0 { self.usage.variety_lost(&swap) } else { 1.0 };
                    (gain / loss.max(LEAST_LOSS), cycle)
                })
                .collect();
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            let wanted = ((share * ranked.len() as f64 + random.unit()) as usize).max(1);
            let (mut edits, mut level) = (Vec::new(), None);
            for &(_, cycle) in &ranked {
                world.halt.check()?;
                let choice = (cycle, if wide { random.below(EXTRA_CYCLES + 1) } else { 0 });
                match assembler.assemble(world, source, cycles, choice, random) {
                    Some(edit) if edit.delta < 0 => edits.push(edit),
                    Some(edit)
                        if level.is_none() && self.usage.variety_lost(&edit) < LEAST_LOSS =>
                    {
                        level = Some(edit);
                    }
                    _ => {}
                }
                if edits.len() == wanted {
                    break;
                }
            }
            edits.extend(level);
            looks += std::mem::take(&mut assembler.looks);
            world.work.add(1 + ranked.len() as u64, 1 + looks / 10);
            Some(edits)
        })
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
