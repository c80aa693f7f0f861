//! What all of a run's ants read and none changes, and each thread's scratch space.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::Params;
use super::ant::Scratch;
use crate::halt::Halt;
use crate::monitor::Monitor;
use crate::neighbours::alpha;
use crate::neighbours::ascent::{Ascent, local_scales};
use crate::neighbours::graph::Graph;
use crate::neighbours::lists::Candidates;
use crate::problem::Problem;
use crate::problem::cost::Cost;

/// Work done so far. Sums do not depend on the order in which threads add to them.
#[derive(Default)]
pub struct Work {
    ants: AtomicU64,
    /// In units of one search for an exchange.
    steps: AtomicU64,
}

impl Work {
    pub fn add(&self, ants: u64, steps: u64) {
        self.ants.fetch_add(ants, Relaxed);
        self.steps.fetch_add(steps, Relaxed);
    }

    pub fn ants(&self) -> u64 {
        self.ants.load(Relaxed)
    }

    pub fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }
}

/// One value for each thread of the pool, on cache lines of its own.
pub struct PerThread<T>(Vec<Padded<T>>);

#[derive(Default)]
#[repr(align(128))]
struct Padded<T>(Mutex<T>);

impl<T: Default> Default for PerThread<T> {
    fn default() -> Self {
        Self((0..rayon::current_num_threads()).map(|_| Padded::default()).collect())
    }
}

impl<T> PerThread<T> {
    /// `job` must start no parallel work: a waiting thread takes on other jobs.
    pub fn with<R>(&self, job: impl FnOnce(&mut T) -> R) -> R {
        let own = &self.0[rayon::current_thread_index().unwrap_or(0)].0;
        job(&mut own.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

pub struct World<'a, C> {
    pub problem: &'a Problem<C>,
    pub params: &'a Params,
    pub candidates: Candidates,
    /// For each node, how much its choices typically differ in cost.
    pub scales: Vec<f32>,
    pub halt: &'a Halt,
    pub work: Work,
    pub scratch: PerThread<Scratch>,
}

/// The share of a time limit that the ascent may take.
const ASCENT_SHARE: f64 = 0.1;

impl<'a, C: Cost> World<'a, C> {
    pub fn new<'run: 'a>(
        problem: &'a Problem<C>,
        params: &'a Params,
        monitor: &Monitor<'run>,
    ) -> Option<Self> {
        let halt = monitor.run.halt;
        let graph = Graph::new(problem, params.candidates, halt)?;
        let scales = local_scales(problem, &graph);
        let mut ascent = Ascent::new(problem, &graph, &scales);
        let limit = monitor.run.limits.seconds.unwrap_or(f64::INFINITY);
        // With less time than this, every moment is better spent on the first descent.
        if limit > 6.0 * monitor.seconds() {
            ascent.climb(params.ascent_steps, ASCENT_SHARE * limit, halt)?;
        }
        let candidates = alpha::candidates(ascent, params.candidates, halt)?;
        let (work, scratch) = Default::default();
        Some(Self { problem, params, candidates, scales, halt, work, scratch })
    }
}
