//! A meeting of two individuals. Each AB-cycle between them shortens one or the other, so both take
//! from one set of cycles.

use std::sync::{Mutex, PoisonError};

use super::ab_cycles::AbCycles;
use super::crossover::{Crossover, Offer};
use super::trails::{Change, Trails};
use crate::candidates::spanning_tree::sort_key;
use crate::fast::tuning::{EXTRA_CYCLES, WINDOW_LOOKS_PER_STEP};
use crate::fast::window::tour::WindowTour;
use crate::fast::window::{Id, Window};
use crate::run::per_thread::PerThread;
use crate::run::random::Random;

/// A loss of entropy below this counts as none.
const LEAST_LOSS: f32 = 1e-4;
/// Work is counted in looks at a node or an edge. A child takes this many beside its joins.
const LOOKS_PER_CHILD: u64 = 20;
/// The nodes that are compared, and that are moved in an array, in the time of one look.
const COMPARED_PER_LOOK: usize = 12;
const MOVED_PER_LOOK: usize = 30;

/// What all the meetings of a generation go by.
#[derive(Clone, Copy)]
pub struct Generation<'a> {
    pub window: &'a Window<'a>,
    pub trails: &'a Trails,
    /// The weight of the trails beside a cycle's gain.
    pub alpha: f32,
    /// Each individual keeps a child for this share of the cycles, at most.
    pub share: f64,
    pub multi_cycle: bool,
}

/// Scratch space for all threads.
#[derive(Default)]
pub struct Meetings {
    /// Not one for each thread: a thread may begin a meeting while another finishes its last.
    comparisons: Mutex<Vec<Comparison>>,
    crossovers: PerThread<Crossover>,
}

impl Meetings {
    /// Each of two members takes from the other, both at once, which shortens a generation's wait
    /// for its last meeting. Returns the changes that were made.
    pub fn exchange(
        &self,
        generation: Generation,
        [first, second]: &mut [WindowTour; 2],
        random: &mut Random,
    ) -> [Vec<Change>; 2] {
        self.with(|comparison| {
            comparison.compare(generation, [&first.links, &second.links], random);
            let seed = random.bits();
            let take = |parent: &mut WindowTour, side: usize| {
                let (mut changes, random) = (Vec::new(), &mut Random::new(seed, 0, side as u64));
                let note = &mut |change| changes.push(change);
                self.crossovers.with(|crossover| {
                    comparison.take(generation, (parent, side), crossover, note, random)
                });
                changes
            };
            rayon::join(|| take(first, 0), || take(second, 1)).into()
        })
    }

    /// A tour outside the population takes from members, given by their links.
    pub fn absorb(
        &self,
        generation: Generation,
        tour: &mut WindowTour,
        donors: &[Vec<[Id; 2]>],
        random: &mut Random,
    ) {
        for links in donors.iter().take_while(|_| !generation.window.halt.is_set()) {
            self.with(|comparison| {
                comparison.compare(generation, [&tour.links, links], random);
                self.crossovers.with(|crossover| {
                    comparison.take(generation, (tour, 0), crossover, &mut |_| (), random)
                })
            });
        }
    }

    fn with<R>(&self, job: impl FnOnce(&mut Comparison) -> R) -> R {
        let spare = || self.comparisons.lock().unwrap_or_else(PoisonError::into_inner);
        let mut comparison = spare().pop().unwrap_or_default();
        let result = job(&mut comparison);
        spare().push(comparison);
        result
    }
}

/// What two tours can take from one another.
#[derive(Default)]
struct Comparison {
    cycles: AbCycles,
    gains: Vec<f32>,
    /// For each of the two, the cycles that it gains by, under keys that sort the best first.
    ranked: [Vec<u64>; 2],
}

impl Comparison {
    fn compare(&mut self, generation: Generation, links: [&[[Id; 2]]; 2], random: &mut Random) {
        self.cycles.find(links, random);
        if generation.multi_cycle {
            self.cycles.index();
        }
        self.rank(generation);
        let looks = generation.window.nodes() / COMPARED_PER_LOOK + self.cycles.edges();
        generation
            .window
            .work
            .add(1 + self.cycles.count() as u64, 1 + looks as u64 / WINDOW_LOOKS_PER_STEP);
    }

    /// Joining subtours is the costly part, so cycles are tried in the order of their merit without
    /// it, and only until there are enough. A child may gain nothing if it costs no entropy: that
    /// moves among tours of equal length, as on grids.
    fn take(
        &self,
        generation: Generation,
        (parent, side): (&mut WindowTour, usize),
        crossover: &mut Crossover,
        note: &mut dyn FnMut(Change),
        random: &mut Random,
    ) {
        let Generation { window, trails, share, multi_cycle, .. } = generation;
        let Self { cycles, gains, ranked } = self;
        let offer = Offer { cycles, gains, to_second: side == 1 };
        let mut wanted = ((share * cycles.count() as f64 + random.unit()) as usize).max(1);
        let mut looks = 0;
        for (turn, &key) in ranked[side].iter().enumerate() {
            if wanted == 0 || turn % 128 == 127 && window.halt.is_set() {
                break;
            }
            let extra = if multi_cycle { random.below(EXTRA_CYCLES + 1) } else { 0 };
            looks += LOOKS_PER_CHILD;
            let Some(delta) =
                crossover.assemble(window, parent, offer, (key as u32 as usize, extra), random)
            else {
                continue;
            };
            let child = &mut crossover.child;
            if delta < 0
                || child.changes().next().is_some()
                    && trails.entropy_lost(window, child.changes()) < LEAST_LOSS
            {
                child.changes().for_each(&mut *note);
                looks += (child.apply(window, parent) / MOVED_PER_LOOK) as u64;
                parent.cost += delta;
                wanted -= usize::from(delta < 0);
            }
        }
        looks += std::mem::take(&mut crossover.joiner.looks);
        window.work.add(0, looks / WINDOW_LOOKS_PER_STEP);
    }

    /// A cycle's merit is its gain for the entropy that the trails would lose.
    fn rank(&mut self, Generation { window, trails, alpha, .. }: Generation) {
        self.gains.clear();
        self.ranked.iter_mut().for_each(Vec::clear);
        for index in 0..self.cycles.count() {
            let cycle = self.cycles.get(index);
            let (mut gain, mut losses, mut last) = (0.0, [0.0; 2], cycle[cycle.len() - 1]);
            for &[a, b] in cycle.as_chunks().0 {
                let (first, second) = (trails.get(window, a, b), trails.get(window, last, a));
                gain += first.cost - second.cost;
                losses[0] += first.lost - second.gained;
                losses[1] += second.lost - first.gained;
                last = b;
            }
            self.gains.push(gain);
            let side = usize::from(if gain == 0.0 { losses[1] < losses[0] } else { gain < 0.0 });
            let loss = losses[side].max(LEAST_LOSS);
            let merit = gain.abs() / if alpha == 1.0 { loss } else { loss.powf(alpha).max(1e-20) };
            self.ranked[side].push(sort_key(-merit, index as u32));
        }
        self.ranked.iter_mut().for_each(|ranked| ranked.sort_unstable());
    }
}
