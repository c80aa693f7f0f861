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
use crate::knob;
use crate::problem::cost::Cost;
use crate::random::Random;
use crate::tour::first;

/// Colonies founded before their cost is known. It must not depend on the number of threads.
const FIRST_WAVE: usize = 8;

pub struct Schedule<'a, 'run, C> {
    pub world: &'a World<'a, C>,
    pub budget: Budget<'a, 'run>,
    pub pheromone: Pheromone,
    pub lead: Colony,
    pub random: Random,
    /// The share of the budget, and the steps, that a descent from a greedy tour takes.
    pub descent: (f64, u64),
}

impl<C: Cost> Schedule<'_, '_, C> {
    pub fn run(mut self) {
        let params = self.world.params;
        let mut foraging = Foraging::new(self.random.bits(), params.long_edge_share);
        let most = params.max_colonies.min((9_000_000 / self.world.problem.nodes).max(16)) as f64;
        let fewest = knob!(MINP, 12.0).min(most).max(2.0);
        let fshare = knob!(FOUND, 0.55);
        let ratio = knob!(RATIO, 0.5);
        let mut colony_cost = self.descent.0 * (1.0 + ratio);
        let (mut size, mut heat) = (knob!(P0, 20.0), 1.0);
        while self.budget.proceed() {
            let used = self.budget.used();
            let end = used.floor() + 1.0;
            let affordable = fshare * (end - used) / colony_cost;
            if affordable.min(most) < fewest {
                self.forage(&mut foraging, end, heat);
                continue;
            }
            if heat > 0.0 {
                self.forage(
                    &mut foraging,
                    used + (knob!(LEAD, 0.05) * (end - used)).min(3.0 * colony_cost),
                    heat,
                );
                heat = 0.0;
            }
            // The last population takes all that is left; past its largest size, by foraging more.
            let is_last = affordable < if size < most { 5.0 } else { 2.0 } * size.min(most);
            let wanted = if is_last { most } else { size.min(most) };
            let ratio =
                if is_last { (1.0 + ratio) * (affordable / most).max(1.0) - 1.0 } else { ratio };
            let used = self.budget.used();
            let steps = (ratio * self.descent.1 as f64) as u64;
            let Some(colonies) = self.found(wanted as usize, steps, used + fshare * (end - used))
            else {
                return;
            };
            if !is_last {
                colony_cost = (self.budget.used() - used) / colonies.len() as f64;
            }
            self.log(&format!("founded {} ratio {ratio}", colonies.len()));
            self.merge(colonies, end);
            size *= knob!(GROW, 3.0);
        }
        self.log("end");
    }

    fn log(&self, what: &str) {
        if knob!(LOG, 0.0) > 0.0 {
            eprintln!(
                "{:.3} {:.4}% {what} steps {}",
                self.budget.monitor.seconds(),
                (self.budget.monitor.best().1 as f64 * self.world.problem.unit / knob!(BEST, 1.0)
                    - 1.0)
                    * 100.0,
                self.world.work.steps()
            )
        }
    }

    /// Runs the lead colony until `end`, cooling from `heat` to none.
    fn forage(&mut self, foraging: &mut Foraging, end: f64, heat: f64) {
        let start = self.budget.used();
        loop {
            let left = (end - self.budget.used()) / (end - start);
            if left <= 0.0 || !self.budget.proceed() {
                break;
            }
            let heat = heat * (left - 0.05).max(0.0);
            for edit in foraging.iterate(self.world, &self.pheromone, &mut self.lead, heat) {
                trails::learn(self.world, &mut self.pheromone, &self.lead.tour, &edit);
            }
            self.budget.monitor.offer(self.lead.tour.order(), self.lead.cost);
        }
        self.log("foraged");
    }

    /// Up to `count` new colonies that have each foraged for `steps`, as many as fit before `end`.
    fn found(&mut self, count: usize, steps: u64, end: f64) -> Option<Vec<Colony>> {
        let (world, pheromone, start) = (self.world, &self.pheromone, self.budget.used());
        let mut colonies = Vec::new();
        let mut wave = FIRST_WAVE.min(count);
        while wave > 0 {
            let seed = self.random.bits();
            let found = |i| found_colony(world, pheromone, steps, Random::new(seed, 0, i as u64));
            colonies.extend(
                (0..wave).into_par_iter().with_max_len(1).map(found).collect::<Option<Vec<_>>>()?,
            );
            self.budget.proceed().then_some(())?;
            let used = self.budget.used();
            let fitting = (end - used) / (used - start) * colonies.len() as f64;
            wave = (fitting as usize & !1).min(count - colonies.len()).min(4 * colonies.len());
        }
        Some(colonies)
    }

    /// Lets the colonies learn from one another until they stall or `end` comes.
    fn merge(&mut self, colonies: Vec<Colony>, end: f64) {
        let mut population = Population::new(colonies);
        let (mut share, mut has_lead) = (knob!(SHARE, 0.03), false);
        let mut before = self.budget.used();
        let mut extra = 0;
        let mut g = 0;
        while self.budget.proceed() {
            population.advance(self.world, share, extra, &mut self.random);
            g += 1;
            let best = population.best();
            self.budget.monitor.offer(best.tour.order(), best.cost);
            let now = self.budget.used();
            let generations_left = (end - now) / (now - std::mem::replace(&mut before, now));
            share = (knob!(PACE, 2.0) / generations_left).clamp(knob!(SHARE, 0.03), 1.0);
            if knob!(LOG, 0.0) > 1.0 && g % 10 == 0 {
                self.log(&format!("gen {g} share {share:.3}"));
            }
            let stalled = population.has_stalled();
            if !has_lead && (stalled || generations_left < 8.0) {
                self.log(&format!(
                    "stalled {g} {:.4}",
                    (population.best().cost as f64 * self.world.problem.unit / knob!(BEST, 1.0)
                        - 1.0)
                        * 100.0
                ));
                population.admit(self.lead.clone());
                has_lead = true;
                extra = knob!(EXTRA, 4.0) as usize;
            } else if stalled || now >= end {
                break;
            }
        }
        if population.best().cost <= self.lead.cost {
            self.lead = Colony { alone: true, ..population.best().clone() };
        }
        self.log(&format!("merged {g}"));
    }
}

/// A greedy tour on blurred costs, improved by a descent and then by foraging for `steps`.
fn found_colony<C: Cost>(
    world: &World<C>,
    pheromone: &Pheromone,
    steps: u64,
    mut random: Random,
) -> Option<Colony> {
    let wild = knob!(WILD, 1.0).powf(random.unit().powi(2)) as f32;
    let blur = |[a, b]: [u32; 2], cost: f32| {
        let scale = world.scales[a as usize].min(world.scales[b as usize]);
        cost + wild
            * random.unit() as f32
            * (knob!(NOISE, 1.0) as f32 * scale + knob!(RNOISE, 0.1) as f32 * cost.abs())
    };
    let order = first::greedy(world.problem, &world.candidates, blur, world.halt)?;
    world.work.add(1, 2 * order.len() as u64 / 3 + 20);
    let mut colony = Colony::new(world.problem, order);
    let mut descent = Descent::new(world.problem.nodes);
    while descent.round(world, &mut colony) {}
    let long_share = (world.params.long_edge_share * knob!(FLONG, 10.0)).min(0.9);
    let mut foraging = Foraging::new(random.bits(), long_share);
    while foraging.steps < steps {
        world.halt.check()?;
        foraging.iterate(
            world,
            pheromone,
            &mut colony,
            knob!(FHEAT, 1.0) * (1.0 - foraging.steps as f64 / steps as f64),
        );
    }
    Some(colony)
}
