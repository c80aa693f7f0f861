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
        for edge in colonies.iter().flat_map(|colony| crate::tour::edges(colony.tour.order())) {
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
    pub colonies: Vec<Colony>,
    usage: Usage,
    scratch: PerThread<(Cycles, Assembler)>,
}

/// What a generation did.
#[derive(Default, Debug)]
pub struct Generation {
    pub edits: usize,
    /// The mean number of edges in which a colony differed from its guide.
    pub distance: f64,
    pub cycles: usize,
    pub good: usize,
}

impl Population {
    pub fn new(colonies: Vec<Colony>) -> Self {
        Self { usage: Usage::of(&colonies), colonies, scratch: PerThread::default() }
    }

    /// Each colony keeps an edit for `share` of the cycles between it and its guide, at most.
    pub fn advance<C: Cost>(
        &mut self,
        world: &World<C>,
        share: f64,
        random: &mut Random,
    ) -> Generation {
        random.shuffle(&mut self.colonies);
        let (size, seed) = (self.colonies.len(), random.bits());
        let propose = |i: usize| {
            let (source, guide) = (&self.colonies[i].tour, &self.colonies[(i + 1) % size].tour);
            if world.halt.is_set() {
                return (Vec::new(), (0, 0, 0));
            }
            self.scratch.with(|(cycles, assembler)| {
                let random = &mut Random::new(seed, 0, i as u64);
                cycles.find(source, guide, random);
                let edits =
                    cycles.iter().filter_map(|cycle| assembler.assemble(world, source, cycle));
                let mut rated: Vec<_> = edits
                    .map(|edit| {
                        (
                            self.usage.merit(&edit)
                                / f64::from(world.scales[edit.added[0][0] as usize])
                                    .powf(knob!(LOCALM, 0.0)),
                            edit,
                        )
                    })
                    .collect();
                let good = rated.len();
                rated.sort_by(|a, b| b.0.total_cmp(&a.0));
                rated.truncate(((share * cycles.count() as f64 + random.unit()) as usize).max(1));
                let steps =
                    1 + world.problem.nodes as u64 / 200 + std::mem::take(&mut assembler.looks) / 8;
                world.work.add(1 + cycles.count() as u64, steps);
                (
                    rated.into_iter().map(|(_, edit)| edit).collect(),
                    (cycles.distance(), cycles.count(), good),
                )
            })
        };
        let (proposals, distances): (Vec<Vec<Edit>>, Vec<(usize, usize, usize)>) =
            (0..size).into_par_iter().with_max_len(1).map(propose).unzip();
        let merges = self.colonies.par_iter_mut().zip(proposals);
        let applied: Vec<Edit> =
            merges.flat_map_iter(|(colony, edits)| colony.merge(world, edits)).collect();
        applied.iter().for_each(|edit| self.usage.record(edit));
        Generation {
            edits: applied.len(),
            distance: distances.iter().map(|d| d.0).sum::<usize>() as f64 / size as f64,
            cycles: distances.iter().map(|d| d.1).sum::<usize>() / size,
            good: distances.iter().map(|d| d.2).sum::<usize>() / size,
        }
    }

    pub fn best(&self) -> &Colony {
        self.colonies.iter().min_by_key(|colony| colony.cost).expect("a population has colonies")
    }
}
