//! Many colonies that take good pieces from one another until they agree.
//!
//! In each generation every colony is paired with another as its guide, and keeps the edits that
//! gain most for the least loss of variety, measured as the entropy of the number of colonies
//! on each edge. Nagata and Kobayashi keep one edit a generation; keeping a share of them makes
//! the number of generations independent of the number of nodes.

use hashbrown::HashMap;
use rayon::prelude::*;

use super::Colony;
use super::assembly::{Assembler, Cycles};
use super::world::{PerThread, World};
use crate::knob;
use crate::problem::cost::Cost;
use crate::random::Random;
use crate::tour::edges;
use crate::tour::edit::Edit;

/// How many colonies use each edge.
struct Usage {
    counts: HashMap<[u32; 2], u32>,
    /// What an edge adds to the entropy, by its count.
    entropies: Vec<f64>,
}

impl Usage {
    fn of(colonies: &[Colony]) -> Self {
        let entropy = |count: usize| {
            let share = count as f64 / colonies.len() as f64;
            if count == 0 { 0.0 } else { -share * share.ln() }
        };
        let mut usage = Self {
            counts: HashMap::new(),
            entropies: (0..colonies.len() + 2).map(entropy).collect(),
        };
        for edge in colonies.iter().flat_map(|colony| edges(colony.tour.order())) {
            *usage.count(edge) += 1;
        }
        usage
    }

    fn count(&mut self, [a, b]: [u32; 2]) -> &mut u32 {
        self.counts.entry([a.min(b), a.max(b)]).or_default()
    }

    fn record(&mut self, edit: &Edit) {
        edit.removed.iter().for_each(|&edge| *self.count(edge) -= 1);
        edit.added.iter().for_each(|&edge| *self.count(edge) += 1);
    }

    /// An edit's gain for each unit of entropy that it loses.
    fn merit(&self, edit: &Edit) -> f64 {
        let change = |edges: &[[u32; 2]], by: isize| -> f64 {
            let counts = edges
                .iter()
                .map(|&[a, b]| self.counts.get(&[a.min(b), a.max(b)]).map_or(0, |&c| c as usize));
            counts
                .map(|count| {
                    self.entropies[count.saturating_add_signed(by)] - self.entropies[count]
                })
                .sum()
        };
        -edit.delta as f64 / (-change(&edit.removed, -1) - change(&edit.added, 1)).max(1e-9)
    }
}

pub struct Population {
    colonies: Vec<Colony>,
    usage: Usage,
    /// The mean length after each generation, since the last newcomer.
    means: Vec<f64>,
    scratch: PerThread<(Cycles, Assembler)>,
}

impl Population {
    pub fn new(colonies: Vec<Colony>) -> Self {
        let usage = Usage::of(&colonies);
        Self { usage, colonies, means: Vec::new(), scratch: PerThread::default() }
    }

    /// Puts a newcomer in place of the worst colony.
    pub fn admit(&mut self, newcomer: Colony) {
        let Some(worst) = self.colonies.iter_mut().max_by_key(|colony| colony.cost) else { return };
        let [removed, added] =
            [&*worst, &newcomer].map(|colony| edges(colony.tour.order()).collect());
        self.usage.record(&Edit { removed, added, delta: 0 });
        *worst = newcomer;
        self.means.clear();
    }

    /// One generation. Each colony keeps an edit for `share` of the cycles between it and its
    /// guide, at most; an edit may take in `extra` more cycles.
    pub fn advance<C: Cost>(
        &mut self,
        world: &World<C>,
        share: f64,
        extra: usize,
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
                if extra > 0 {
                    cycles.index_links();
                }
                let mut rated = Vec::new();
                for cycle in 0..cycles.count() {
                    if cycle % 256 == 255 {
                        world.halt.check()?;
                    }
                    let choice = (cycle, random.below(extra + 1));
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
        let span = knob!(SPAN, 5.0) as usize;
        let Some(&[earlier, .., now]) = self.means.get(self.means.len().wrapping_sub(span + 1)..)
        else {
            return false;
        };
        earlier - now <= knob!(STALL, 0.1) * (now - self.best().cost as f64).max(0.0)
    }
}
