//! How the budget is spent.
//!
//! Iterated local search improves the incumbent first. If the budget pays for enough individuals,
//! [`sweeps`] follow, with the growing populations of the [`Plan`]. Iterated local search takes what
//! is left.

mod sweeps;

use super::budget::Budget;
use super::context::Context;
use super::directed::DirectedPopulation;
use super::ils::IteratedLocalSearch;
use super::individual::Individual;
use super::plan::Plan;
use super::population::{Evolution, Pace, Population};
use super::tuning::*;
use crate::monitor::Monitor;
use crate::problem::cost::Cost;
use crate::run::random::Random;

pub struct Schedule<'a, 'run, C> {
    context: &'a Context<'a, C>,
    budget: Budget<'a, 'run>,
    incumbent: Individual,
    ils: IteratedLocalSearch,
    /// The share of the temperature that the incumbent's next search starts at.
    heat: f64,
    /// Whether populations hold directed tours of the whole problem, not tours of windows.
    is_directed: bool,
    /// Whether a population has gained next to nothing. Its cheap members may then lack the edges
    /// that are needed, as with points on lines.
    is_stuck: bool,
    pace: Pace,
    /// What it costs to make a new individual in every window, as a share of the budget.
    individual_share: f64,
    random: Random,
}

impl<'a, 'run, C: Cost> Schedule<'a, 'run, C> {
    /// Making the `incumbent` took `seconds`, and all the work that `context` has counted.
    pub fn new(
        context: &'a Context<'a, C>,
        incumbent: Individual,
        seconds: f64,
        seed: u64,
        monitor: &'a mut Monitor<'run>,
    ) -> Self {
        let (problem, work) = (context.problem, &context.work);
        let (nodes, is_warm) = (problem.nodes as f64, monitor.stage.is_warm);
        let least = if is_warm { TYPICAL_STEPS_PER_NODE } else { LEAST_STEPS_PER_NODE };
        let steps = (work.steps() as f64).max(nodes * least);
        let seconds = seconds * steps / (work.steps() as f64).max(nodes);
        let edits = (work.edits() as f64).max(nodes / 4.0);
        let is_directed = problem.directed && problem.nodes <= 2 * MAX_DIRECTED_SITES;
        let pace = if is_directed {
            DIRECTED_PACE
        } else {
            symmetric_pace(problem.nodes, problem.is_in_space())
        };
        let (budget, mut random) = (Budget::new(monitor, context), Random::new(seed, 0, 0));
        let [by_time, by_edits, by_steps] = pace.member_cost;
        Self {
            context,
            individual_share: budget.share(by_time * seconds, by_edits * edits, by_steps * steps),
            budget,
            incumbent,
            ils: IteratedLocalSearch::new(
                random.bits(),
                context.params.kicks_per_iteration,
                context.params.long_edge_share,
            ),
            // Accepting worse tours would undo more of a good warm start than a run wins back.
            heat: f64::from(!is_warm),
            is_directed,
            is_stuck: false,
            pace,
            random,
        }
    }

    pub fn run(mut self) -> Option<()> {
        if !self.is_directed && self.context.problem.nodes >= PROBE_FROM {
            self.probe()?;
        }
        let mut last_size = 0;
        while self.budget.proceed() {
            let end = self.budget.end();
            let Some(plan) = self.plan(last_size) else {
                self.improve_incumbent(end);
                continue;
            };
            if last_size == 0 {
                let (share, individuals) = self.pace.opening;
                let opening = self.budget.used() + individuals * self.individual_share;
                self.improve_incumbent(self.after(share, end).min(opening));
                self.heat = 0.0;
            }
            if C::MAY_BE_DIRECTED && self.is_directed {
                // It ends when it stalls.
                let population = &mut DirectedPopulation::new(self.context, &self.incumbent);
                let most = if plan.share < 1.0 { plan.size } else { self.largest_population() };
                self.individual_share = self.evolve(population, most, end)?;
            } else {
                let share = polish_share(self.context.problem.nodes);
                let polish = share * plan.share * (end - self.budget.used());
                self.sweep(plan.size, self.after(plan.share, end) - polish)?;
                self.polish(end.min(self.budget.used() + polish));
            }
            last_size = plan.size;
        }
        Some(())
    }

    /// The budget that will be used after a share of what is left before `end`.
    fn after(&self, share: f64, end: f64) -> f64 {
        end - (1.0 - share) * (end - self.budget.used())
    }

    fn largest_population(&self) -> usize {
        let Context { problem, params, .. } = self.context;
        let nodes = if self.is_directed { problem.nodes } else { problem.nodes.min(WINDOW_NODES) };
        largest_population(nodes, params.max_population)
    }

    /// The size of the one population that the rest of the budget would pay for.
    fn affordable(&self) -> f64 {
        self.pace.initial_share * (self.budget.end() - self.budget.used()) / self.individual_share
    }

    fn plan(&self, last_size: usize) -> Option<Plan> {
        let affordable = self.affordable();
        let pays = last_size > 0 || affordable >= self.pace.least_size;
        Plan::next(affordable, self.largest_population(), last_size).filter(|_| pays)
    }

    /// Iterated local search on the incumbent until `end`, cooling as it goes.
    fn improve_incumbent(&mut self, end: f64) {
        let Self { context, budget, incumbent, ils, .. } = self;
        let start = budget.used();
        while budget.used() < end && budget.proceed() {
            let left = (end - budget.used()) / (end - start);
            ils.iterate(context, incumbent, self.heat * (left - COLD_SHARE).max(0.0));
            budget.monitor.offer(incumbent.tour.order(), incumbent.cost);
        }
    }

    /// Returns what a member cost to make.
    fn evolve(&mut self, population: &mut dyn Population, most: usize, end: f64) -> Option<f64> {
        let Self { budget, incumbent, random, .. } = self;
        let delivered_at = budget.work.steps();
        Evolution { population, pace: self.pace, budget, incumbent, random, delivered_at }
            .run(most, end)
    }
}
