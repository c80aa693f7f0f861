//! The population's trails: how many individuals use each edge, and the entropy of those counts.

use rayon::prelude::*;
use wide::i16x8;

use crate::fast::window::tour::WindowTour;
use crate::fast::window::{Id, NO_ID, WIDTH, Window};

/// An edge, and whether an individual gained it (1) or lost it (-1).
pub type Change = ([Id; 2], i16);

/// A node's edges to higher nodes, in one cache line. An edge that finds no room counts as unused.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row {
    nodes: [i16; WIDTH],
    counts: [u16; WIDTH],
    costs: [f32; WIDTH],
}

impl Row {
    /// [`WIDTH`] or more if there is none.
    #[inline(always)]
    fn slot(&self, node: Id) -> usize {
        let found = i16x8::new(self.nodes).simd_eq(i16x8::splat(node as i16));
        found.to_bitmask().trailing_zeros() as usize
    }

    #[inline(always)]
    fn add(&mut self, window: &Window, [low, high]: [Id; 2], by: i16) {
        let slot = self.slot(high);
        if let Some(count) = self.counts.get_mut(slot) {
            *count = count.saturating_add_signed(by);
        } else if by > 0
            && let Some(slot) = self.counts.iter().position(|&count| count == 0)
        {
            self.nodes[slot] = high as i16;
            (self.counts[slot], self.costs[slot]) = (1, window.costs.rough(low, high));
        }
    }
}

/// What the trails know of an edge.
#[derive(Clone, Copy)]
pub struct Trail {
    pub cost: f32,
    /// The entropy that is lost if one individual gives the edge up, and gained if one more takes it.
    pub lost: f32,
    pub gained: f32,
}

pub struct Trails {
    rows: Vec<Row>,
    tours: usize,
    /// [`Trail::lost`] and [`Trail::gained`], by an edge's count.
    entropies: Vec<[f32; 2]>,
}

impl Trails {
    /// Those of no tours.
    pub fn new(window: &Window) -> Self {
        let blank = Row { nodes: [NO_ID as i16; WIDTH], counts: [0; WIDTH], costs: [0.0; WIDTH] };
        Self { rows: vec![blank; window.nodes()], tours: 0, entropies: vec![[0.0; 2]] }
    }

    /// Counts the edges of some tours in (`by` 1) or out (-1).
    pub fn lay(&mut self, window: &Window, tours: &[WindowTour], by: i16) {
        const BLOCK: usize = 256;
        self.rows.par_chunks_mut(BLOCK).enumerate().for_each(|(block, rows)| {
            for tour in tours {
                for (row, low) in rows.iter_mut().zip(block * BLOCK..) {
                    let higher = tour.links[low].into_iter().filter(|&high| low < high as usize);
                    higher.for_each(|high| row.add(window, [low as Id, high], by));
                }
            }
        });
        self.tours = self.tours.saturating_add_signed(tours.len() as isize * isize::from(by));
        let entropy = |count: usize| count as f64 * (self.tours as f64 / count.max(1) as f64).ln();
        let step = |count: usize| (entropy(count + 1) - entropy(count)) as f32;
        self.entropies =
            (0..=self.tours).map(|count| [step(count.max(1) - 1), step(count)]).collect();
    }

    #[inline(always)]
    pub fn get(&self, window: &Window, a: Id, b: Id) -> Trail {
        let row = &self.rows[a.min(b) as usize];
        let slot = row.slot(a.max(b));
        let (cost, count) = match row.counts.get(slot) {
            Some(&count) => (row.costs[slot], count as usize),
            None => (window.costs.rough(a, b), 0),
        };
        let [lost, gained] = self.entropies[count];
        Trail { cost, lost, gained }
    }

    /// Each thread reads all the changes, and makes those in its own rows.
    pub fn record(&mut self, window: &Window, changes: &[Vec<Change>]) {
        let block = self.rows.len().div_ceil(rayon::current_num_threads()).max(4096);
        self.rows.par_chunks_mut(block).enumerate().for_each(|(i, rows)| {
            for &([a, b], by) in changes.iter().flatten() {
                if let Some(row) = rows.get_mut((a.min(b) as usize).wrapping_sub(i * block)) {
                    row.add(window, [a.min(b), a.max(b)], by);
                }
            }
        });
    }

    pub fn entropy_lost(&self, window: &Window, changes: impl Iterator<Item = Change>) -> f32 {
        let loss = |([a, b], by): Change| {
            let trail = self.get(window, a, b);
            if by < 0 { trail.lost } else { -trail.gained }
        };
        changes.map(loss).sum()
    }
}
