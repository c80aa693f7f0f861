//! How the budget is spent.
//!
//! One lead colony forages first, so that a stop at any moment finds a good tour. If the budget
//! pays for enough colonies, populations of growing size are then founded and merged, each
//! ending with the best tour so far as a member. The lead colony forages for whatever is left.

use rayon::prelude::*;

use super::budget::Budget;
use super::descent::Descent;
use super::foraging::Foraging;
use super::population::Population;
use super::world::World;
use super::{Colony, trails};
use crate::colony::pheromone::Pheromone;
use crate::problem::cost::Cost;
use crate::random::Random;
use crate::tour::first;

/// Merging fewer colonies than this loses to one that forages all the time.
const FEWEST_COLONIES: f64 = 10.0;
/// The first population's size, and the factor by which each outgrows the last.
const FIRST_SIZE: f64 = 20.0;
const GROWTH: f64 = 4.0;
/// Memory bounds a population: to this many nodes in all, though never below this many colonies.
const MOST_NODES: usize = 7_000_000;
const ALWAYS_ROOM_FOR: usize = 16;
/// Colonies founded before their cost is known. It must not depend on the number of threads.
const FIRST_WAVE: usize = 8;
/// The share of the budget that the lead colony gets before the first population, at most.
const LEAD_SHARE: f64 = 0.05;
/// The share of a population's budget that founding it takes; merging takes the rest.
const FOUNDING_SHARE: f64 = 0.5;
/// New colonies favour long edges by this factor: merging mends details, but not the grand plan.
const LONG_EDGE_BOOST: f64 = 10.0;
/// The share of its possible edits that a colony keeps in a generation, when time is no object.
const SLOWEST_PACE: f64 = 0.04;
/// Merging is over when the shares kept in its generations add up to about this.
const TOTAL_PACE: f64 = 2.5;
/// Wide edits get this share of the time for merging, and this many generations, at least.
const WIDE_SHARE: f64 = 0.25;
const WIDE_GENERATIONS: f64 = 8.0;

pub struct Schedule<'a, 'run, C> {
    pub world: &'a World<'a, C>,
    pub budget: Budget<'a, 'run>,
    pub pheromone: Pheromone,
    pub lead: Colony,
    pub random: Random,
}

impl<C: Cost> Schedule<'_, '_, C> {
    /// A descent from a greedy tour takes `descent_share` of the budget, and `descent_steps`.
    pub fn run(mut self, descent_share: f64, descent_steps: f64) -> Option<()> {
        let (params, nodes) = (self.world.params, self.world.problem.nodes);
        let most = params.max_colonies.min((MOST_NODES / nodes).max(ALWAYS_ROOM_FOR)) as f64;
        let mut foraging = Foraging::new(self.random.bits(), params.long_edge_share);
        let mut colony_share = descent_share;
        // Heat would undo more of a good warm start than the time left might win back.
        let is_warm = self.budget.monitor.run.task.initial_tour.is_some();
        let (mut size, mut first_heat) = (FIRST_SIZE.min(most), Some(f64::from(!is_warm)));
        while self.budget.proceed() {
            let used = self.budget.used();
            let end = used.floor() + 1.0;
            let affordable = FOUNDING_SHARE * (end - used) / colony_share;
            if most < 2.0 || affordable < FEWEST_COLONIES {
                self.forage(&mut foraging, end, first_heat.unwrap_or(0.0));
                continue;
            }
            if let Some(heat) = first_heat.take() {
                let share = (LEAD_SHARE * (end - used)).min(3.0 * colony_share);
                self.forage(&mut foraging, used + share, heat);
            }
            // The last population takes all that is left; past its largest size, by foraging.
            let is_last = affordable < size * if size < most { 2.0 + GROWTH } else { 2.0 };
            let (count, surplus) =
                if is_last { (most, (affordable / most).max(1.0)) } else { (size, 1.0) };
            let steps = descent_steps * (surplus - 1.0);
            let used = self.budget.used();
            let colonies =
                self.found(count as usize, steps, used + FOUNDING_SHARE * (end - used))?;
            colony_share = (self.budget.used() - used) / colonies.len() as f64 / surplus;
            self.merge(Population::new(colonies, self.world.halt)?, end);
            size = most.min(size * GROWTH);
        }
        Some(())
    }

    /// Runs the lead colony until `end`, cooling from `heat` to none a little before.
    fn forage(&mut self, foraging: &mut Foraging, end: f64, heat: f64) {
        let start = self.budget.used();
        while self.budget.used() < end && self.budget.proceed() {
            let left = (end - self.budget.used()) / (end - start);
            let heat = heat * (left - 0.05).max(0.0);
            for edit in foraging.iterate(self.world, &self.pheromone, &mut self.lead, heat) {
                trails::learn(self.world, &mut self.pheromone, &self.lead.tour, &edit);
            }
            self.budget.monitor.offer(self.lead.tour.order(), self.lead.cost);
        }
    }

    /// Up to `count` new colonies that have each foraged for `steps`: as many as fit before `end`.
    fn found(&mut self, count: usize, steps: f64, end: f64) -> Option<Vec<Colony>> {
        let (world, pheromone, start) = (self.world, &self.pheromone, self.budget.used());
        let mut colonies = Vec::new();
        let mut wave = FIRST_WAVE.min(count);
        while wave > 0 {
            let seed = self.random.bits();
            let found = |i| found_colony(world, pheromone, steps, Random::new(seed, 0, i as u64));
            let new: Option<Vec<_>> =
                (0..wave).into_par_iter().with_max_len(1).map(found).collect();
            colonies.extend(new?);
            if let Some(best) = colonies.iter().min_by_key(|colony| colony.cost) {
                self.budget.monitor.offer(best.tour.order(), best.cost);
            }
            self.budget.proceed().then_some(())?;
            let used = self.budget.used();
            let fitting = (end - used) / (used - start) * colonies.len() as f64;
            wave = (fitting as usize & !1).min(count - colonies.len()).min(colonies.len());
        }
        Some(colonies)
    }

    /// Lets the colonies learn from one another until they stall, then again with the lead among
    /// them and larger edits; the sooner `end` is, the faster.
    fn merge(&mut self, mut population: Population, end: f64) {
        let (mut pace, mut has_lead) = (SLOWEST_PACE, false);
        let span = end - self.budget.used();
        while self.budget.proceed() {
            let before = self.budget.used();
            population.advance(self.world, pace, has_lead, &mut self.random);
            let best = population.best();
            self.budget.monitor.offer(best.tour.order(), best.cost);
            let now = self.budget.used();
            let generations_left = (end - now) / (now - before);
            pace = (TOTAL_PACE / generations_left).clamp(SLOWEST_PACE, 1.0);
            let is_late = generations_left < WIDE_GENERATIONS || end - now < WIDE_SHARE * span;
            if now >= end || has_lead && population.has_stalled() {
                break;
            } else if !has_lead && (is_late || population.has_stalled()) {
                population.admit(Colony { alone: false, ..self.lead.clone() });
                has_lead = true;
            }
        }
        if population.best().cost <= self.lead.cost {
            self.lead = Colony { alone: true, ..population.best().clone() };
        }
    }
}

/// A greedy tour on blurred costs, improved by a descent and then by foraging for `steps`.
fn found_colony<C: Cost>(
    world: &World<C>,
    pheromone: &Pheromone,
    steps: f64,
    mut random: Random,
) -> Option<Colony> {
    let blur = |[a, b]: [u32; 2], cost: f32| {
        let scale = world.scales[a as usize].min(world.scales[b as usize]);
        cost + random.unit() as f32 * (scale + 0.2 * cost.abs())
    };
    let order = first::greedy(world.problem, &world.candidates, blur, world.halt)?;
    world.work.add(1, 2 * order.len() as u64 / 3 + 20);
    let mut colony = Colony::new(world.problem, order);
    let mut descent = Descent::new(world.problem.nodes);
    while descent.round(world, &mut colony) {}
    let long_share = (world.params.long_edge_share * LONG_EDGE_BOOST).min(0.9);
    let mut foraging = Foraging::new(random.bits(), long_share);
    while (foraging.steps as f64) < steps {
        world.halt.check()?;
        let heat = 1.0 - foraging.steps as f64 / steps;
        foraging.iterate(world, pheromone, &mut colony, heat);
    }
    Some(colony)
}
