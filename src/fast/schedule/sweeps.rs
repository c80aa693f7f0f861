//! A sweep evolves a population in each window in turn, and ends with local search on the whole.

use rayon::prelude::*;

use super::Schedule;
use crate::fast::eax::SymmetricPopulation;
use crate::fast::individual::Individual;
use crate::fast::local_search::descend;
use crate::fast::population::Population;
use crate::fast::tuning::*;
use crate::fast::window::sweep::Sweep;
use crate::fast::window::{Id, MAX_NODES, Window};
use crate::problem::cost::Cost;
use crate::run::random::Random;

impl<C: Cost> Schedule<'_, '_, C> {
    /// Measures what an individual costs, by making a few in a small window. The first tour's local
    /// search tells that only within a factor of three.
    pub(super) fn probe(&mut self) -> Option<()> {
        self.budget.proceed().then_some(())?;
        let (context, count) = (self.context, self.context.problem.nodes);
        if 3.0 * self.affordable() >= self.pace.least_size && self.largest_population() > 1 {
            let nodes = Vec::from_iter((count as u32 / 2..).take(PROBE_NODES));
            let window = Window::new(context, &self.incumbent, &nodes, &mut Vec::new());
            let population = &mut SymmetricPopulation::new(&window, context.params);
            let start = self.budget.used();
            population.grow(FIRST_BATCH, &mut self.random)?;
            let each = (self.budget.used() - start) / (FIRST_BATCH * PROBE_NODES) as f64;
            self.individual_share = each * count as f64 * (1.0 + WINDOW_OVERLAP);
        }
        Some(())
    }

    /// Evolves a population in each window, by `end` in all. Each is as large as its part of that
    /// budget allows, which should be about `size`.
    pub(super) fn sweep(&mut self, size: usize, end: f64) -> Option<()> {
        let (context, problem) = (self.context, self.context.problem);
        // Nodes with no place in space have many candidates in other windows, so theirs are large.
        let is_large = self.is_stuck || problem.costs.metric().is_none();
        let windows =
            if is_large { 1 } else { (problem.nodes as f64 / WINDOW_NODES as f64 + 0.3) as usize };
        let mut sweep = Sweep::new(&problem.costs, problem.nodes, windows, &mut self.random);
        let (mut ids, mut individual_share) = (Vec::new(), 0.0);
        while let Some(nodes) = sweep.next(context.halt, &mut self.random) {
            self.budget.proceed().then_some(())?;
            let (start, before) = (self.budget.used(), self.incumbent.cost);
            let window_end = self.after(1.0 / (1 + sweep.windows_left()) as f64, end);
            let is_first = individual_share == 0.0;
            individual_share += self.solve_window(&nodes, &mut ids, size, window_end)?;
            let gain = before - self.incumbent.cost;
            let part = before.abs() as f64 * nodes.len() as f64 / problem.nodes as f64;
            if is_first && gain as f64 <= STUCK_GAIN * part {
                self.is_stuck = true;
                if sweep.windows_left() > 0
                    && self.kicks_gain_more(gain, self.budget.used() - start, end)
                {
                    return self.merge_searched(size, end);
                }
            }
        }
        self.individual_share = individual_share;
        context.halt.check()
    }

    /// Evolves a population in one window by `end`. Returns what a member cost to make.
    fn solve_window(
        &mut self,
        nodes: &[u32],
        ids: &mut Vec<Id>,
        size: usize,
        end: f64,
    ) -> Option<f64> {
        let (context, problem) = (self.context, self.context.problem);
        let window = Window::new(context, &self.incumbent, nodes, ids);
        let population = &mut SymmetricPopulation::new(&window, context.params);
        let most = largest_population(nodes.len(), context.params.max_population);
        if nodes.len() == problem.nodes {
            let count = searched_members(nodes.len(), size.min(most), self.is_stuck);
            population.adopt(&self.searched(count, end)?);
        }
        let member_share = self.evolve(population, most, end);
        debug_assert_eq!(self.incumbent.cost, problem.length(self.incumbent.tour.order()));
        member_share
    }

    /// Up to `count` searched tours, in their share of the budget before `end`. One that is shorter
    /// than the incumbent takes its place at once, so that no halt loses it.
    fn searched(&mut self, count: usize, end: f64) -> Option<Vec<Individual>> {
        let (context, seed, end) =
            (self.context, self.random.bits(), self.after(SEARCHED_SHARE, end));
        let make = |i| Individual::searched(context, &mut Random::new(seed, 0, i as u64));
        let mut tours = Vec::<Individual>::new();
        while tours.len() < count && self.budget.proceed() && self.budget.used() < end {
            let batch = tours.len()..count.min(tours.len() + tours.len().clamp(2, FIRST_BATCH));
            tours.extend(
                batch.into_par_iter().with_max_len(1).map(make).collect::<Option<Vec<_>>>()?,
            );
            let best = tours.iter().min_by_key(|tour| tour.cost);
            if let Some(best) = best.filter(|best| best.cost < self.incumbent.cost) {
                self.incumbent.clone_from(best);
                self.budget.monitor.offer(best.tour.order(), best.cost);
            }
        }
        Some(tours)
    }

    /// Evolves searched tours of a large problem, if one window holds all the nodes at which they
    /// differ from the incumbent. Kicks take the rest of the budget before `end`.
    fn merge_searched(&mut self, size: usize, end: f64) -> Option<()> {
        let (context, count) = (self.context, self.context.problem.nodes);
        let most = largest_population(count, context.params.max_population);
        let tours = self.searched(searched_members(count, size.min(most), true), end)?;
        let nodes = self.incumbent.nodes_unlike(&tours);
        if (4..=MAX_NODES).contains(&nodes.len()) {
            let window = Window::new(context, &self.incumbent, &nodes, &mut Vec::new());
            let population = &mut SymmetricPopulation::new(&window, context.params);
            population.adopt(&tours);
            drop(tours);
            self.evolve(population, most, end)?;
        }
        self.improve_incumbent(end);
        Some(())
    }

    /// Whether iterated local search makes several times a window's `gain` from the same `budget`.
    fn kicks_gain_more(&mut self, gain: i64, budget: f64, end: f64) -> bool {
        let before = self.incumbent.cost;
        self.improve_incumbent(end.min(self.budget.used() + budget));
        (before - self.incumbent.cost) as f64 > POPULATION_GROWTH * gain as f64
    }

    /// Crossover seldom makes an edge that no member had, and none across a window's border.
    pub(super) fn polish(&mut self, end: f64) {
        let monitor = &mut *self.budget.monitor;
        let offer = &mut |better: &Individual| monitor.offer(better.tour.order(), better.cost);
        descend(self.context, &mut self.incumbent, POLISH_DEPTH, offer);
        self.improve_incumbent(end);
    }
}
