//! A short list for each node, in one block of memory.

use rayon::prelude::*;

use crate::problem::Problem;
use crate::problem::cost::Cost;
use crate::run::halt::Halt;

/// Rows are filled in batches of this many, between looks at the halt signal.
const BATCH: usize = 128;

/// Rows of equal width.
#[derive(Clone, Default)]
pub struct Lists<T> {
    pub items: Vec<T>,
    pub width: usize,
}

impl<T: Copy + Send + Sync> Lists<T> {
    /// Rows of `blank`, each then written by `fill`, in parallel, with scratch space of type `S`.
    pub fn build<S: Default>(
        (rows, width): (usize, usize),
        blank: T,
        halt: &Halt,
        fill: impl Fn(u32, &mut [T], &mut S) + Sync,
    ) -> Option<Self> {
        let mut items = Vec::with_capacity(rows * width);
        // Memory is touched a slab at a time, so that a halt need not wait for all of it.
        for first in (0..rows).step_by(BATCH << 10).filter(|_| width > 0) {
            items.resize(rows.min(first + (BATCH << 10)) * width, blank);
            let batches = items[first * width..].par_chunks_mut(BATCH * width).enumerate();
            batches.try_for_each_init(S::default, |scratch, (batch, rows)| {
                for (i, row) in rows.chunks_mut(width).enumerate() {
                    fill((first + batch * BATCH + i) as u32, row, scratch);
                }
                halt.check()
            })?;
        }
        Some(Self { items, width })
    }
}

impl<T> Lists<T> {
    #[inline(always)]
    pub fn of(&self, node: u32) -> &[T] {
        &self.items[node as usize * self.width..][..self.width]
    }

    /// Hints that the first 64 bytes of a row will be read soon. Only x86-64 takes the hint.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn prefetch(&self, node: u32) {
        #[cfg(target_arch = "x86_64")]
        for offset in [0, 63 / size_of::<T>()] {
            if let Some(item) = self.items.get(node as usize * self.width + offset) {
                safe_arch::prefetch_t0(item);
            }
        }
    }

    #[inline(always)]
    pub fn of_mut(&mut self, node: u32) -> &mut [T] {
        &mut self.items[node as usize * self.width..][..self.width]
    }
}

/// A neighbour, with the cost of the edge to it.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub struct Candidate {
    pub node: u32,
    pub cost: i64,
}

impl Candidate {
    /// Fills the end of a short list. No gain covers its cost.
    pub const BLANK: Self = Self { node: crate::problem::NONE, cost: i64::MAX / 2 };
}

/// What local search may try: each node's candidates, cheapest first.
///
/// Their costs include both ends' penalties. A tour has two edges at each node, so penalties
/// change no comparison between tours, but they make a half-made move's gain a better guide.
#[derive(Default)]
pub struct Candidates {
    pub lists: Lists<Candidate>,
    pub penalties: Vec<i64>,
    /// For each node, the cost above which an edge counts as long beside its neighbourhood.
    pub reaches: Vec<i64>,
}

impl Candidates {
    #[inline(always)]
    pub fn cost<C: Cost>(&self, problem: &Problem<C>, a: u32, b: u32) -> i64 {
        problem.cost(a, b) + self.penalties[a as usize] + self.penalties[b as usize]
    }

    /// A node's candidates, without the blanks.
    #[inline(always)]
    pub fn of(&self, node: u32) -> impl Iterator<Item = Candidate> + Clone {
        self.lists.of(node).iter().copied().take_while(|c| c.node != Candidate::BLANK.node)
    }
}
