//! A population of a window's tours that evolves by edge assembly crossover (Nagata and Kobayashi,
//! 2013).
//!
//! Members are greedy tours from the [`founder`] after [`three_opt`]. In each generation they are
//! paired for a [`meeting`]. Each of a pair's [`ab_cycles`] can give a child by [`crossover`], which
//! must [`join`] any [`subtours`]. An individual takes the cycles that gain most for the least loss
//! of entropy in the population's [`trails`]. Nagata and Kobayashi keep one child a generation;
//! keeping a share of them makes the number of generations independent of the number of nodes.

mod ab_cycles;
mod crossover;
mod founder;
mod join;
mod meeting;
mod subtours;
#[cfg(test)]
mod tests;
mod three_opt;
mod trails;

use rayon::prelude::*;

use super::Params;
use super::individual::Individual;
use super::population::Population;
use super::tuning::*;
use super::window::tour::WindowTour;
use super::window::{Id, Window, order_in};
use crate::run::random::Random;
use founder::Founder;
use meeting::{Generation, Meetings};
use trails::Trails;

pub struct SymmetricPopulation<'a> {
    window: &'a Window<'a>,
    params: &'a Params,
    founder: Founder,
    members: Vec<WindowTour>,
    /// The best tour so far. It takes from the members all along, but gives to them only once it
    /// is admitted, as they would all become like it.
    elite: WindowTour,
    /// The meetings that the elite is owed.
    meetings: f64,
    trails: Trails,
    scratch: Meetings,
}

impl<'a> SymmetricPopulation<'a> {
    pub fn new(window: &'a Window<'a>, params: &'a Params) -> Self {
        let (founder, elite) = rayon::join(
            || Founder::new(window),
            || WindowTour::new(window, window.order.clone()).measure(window),
        );
        let (trails, scratch) = (Trails::new(window), Meetings::default());
        Self { window, params, founder, members: Vec::new(), elite, meetings: 0.0, trails, scratch }
    }

    /// Adds tours of the whole problem. Outside the window they must have the edges of its own tour.
    pub fn adopt(&mut self, tours: &[Individual]) {
        let window = self.window;
        let member =
            |whole| WindowTour::new(window, order_in(whole, window.costs.nodes)).measure(window);
        self.add(tours.iter().map(member).collect());
    }

    fn add(&mut self, members: Vec<WindowTour>) {
        self.trails.lay(self.window, &members, 1);
        self.members.extend(members);
        self.promote();
    }

    fn admit_in_place_of(&mut self, member: usize) {
        self.trails.lay(self.window, &[self.members.swap_remove(member)], -1);
        self.add(vec![self.elite.clone()]);
    }

    /// Makes the best member the elite, if it is better.
    fn promote(&mut self) {
        let best = self.members.iter().min_by_key(|member| member.cost);
        if let Some(best) = best.filter(|best| best.cost < self.elite.cost) {
            self.elite.clone_from(best);
        }
    }

    /// The links of the members that the elite meets next, if it is owed `more` meetings.
    fn donors(&mut self, more: f64, random: &mut Random) -> Vec<Vec<[Id; 2]>> {
        self.meetings += more;
        let count = if self.members.is_empty() { 0 } else { self.meetings as usize };
        self.meetings = self.meetings.fract();
        (0..count).map(|_| self.members[random.below(self.members.len())].links.clone()).collect()
    }
}

impl Population for SymmetricPopulation<'_> {
    fn grow(&mut self, count: usize, random: &mut Random) -> Option<()> {
        let made = self.members.len();
        let donors = self.donors(ELITE_MEETINGS_NEW * count as f64, random);
        let Self { window, params, founder, elite, trails, scratch, .. } = self;
        let generation = Generation {
            window,
            trails,
            alpha: params.alpha as f32,
            share: 1.0,
            multi_cycle: true,
        };
        let seed = random.bits();
        let make = |i: usize| {
            let noise = founder_noise(made + i);
            let order = founder.greedy(window, noise, &mut Random::new(seed, 0, i as u64))?;
            let mut tour = WindowTour::new(window, order);
            window.work.add(1, 10 + window.nodes() as u64 / 4);
            three_opt::improve(window, &mut tour, params.local_search)?;
            Some(tour.measure(window))
        };
        let ((), new) = rayon::join(
            || scratch.absorb(generation, elite, &donors, random),
            || (0..count).into_par_iter().with_max_len(1).map(make).collect::<Option<_>>(),
        );
        self.add(new?);
        Some(())
    }

    fn costs(&self) -> Vec<i64> {
        self.members.iter().map(|member| member.cost).collect()
    }

    fn admit_best(&mut self) {
        if let Some(worst) = (0..self.members.len()).max_by_key(|&i| self.members[i].cost) {
            self.admit_in_place_of(worst);
        }
    }

    fn advance(&mut self, share: f64, multi_cycle: bool, random: &mut Random) {
        let rate = if multi_cycle { ELITE_MEETINGS_LATE } else { ELITE_MEETINGS_EARLY };
        let donors =
            self.donors((rate * self.members.len() as f64).min(MAX_ELITE_MEETINGS), random);
        let Self { window, params, members, elite, trails, scratch, .. } = self;
        random.shuffle(members);
        let generation =
            Generation { window, trails, alpha: params.alpha as f32, share, multi_cycle };
        let seed = random.bits();
        let meet = |(i, pair): (usize, &mut [WindowTour; 2])| {
            window.halt.check()?;
            let random = &mut Random::new(seed, 0, i as u64);
            Some(scratch.exchange(generation, pair, random))
        };
        let for_elite = Generation { share: 1.0, multi_cycle: true, ..generation };
        let pairs = members.as_chunks_mut().0.par_iter_mut().with_max_len(1).enumerate();
        let ((), changes) = rayon::join(
            || scratch.absorb(for_elite, elite, &donors, random),
            || pairs.filter_map(meet).collect::<Vec<_>>(),
        );
        trails.record(window, changes.as_flattened());
        self.promote();
        // The elite hands on what it has found, in place of the shortest member.
        let best = self.members.iter().map(|member| member.cost).zip(0..).min();
        if let Some((_, best)) = best.filter(|&(cost, _)| multi_cycle && cost > self.elite.cost) {
            self.admit_in_place_of(best);
        }
    }

    fn deliver(&self, incumbent: &mut Individual) {
        self.window.splice(&self.elite, incumbent);
    }
}
