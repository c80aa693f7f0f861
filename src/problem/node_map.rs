//! The map between the caller's cities and the closed, symmetric tour that the search sees.
//!
//! A site is a city, with any others at the same point. Sites are numbered so that near ones
//! have near numbers. An open path has one more site, last, that joins its ends. With directed costs each site is two
//! nodes, entry and exit, held together by a fixed edge; otherwise it is one.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};
use rayon::prelude::*;

use super::NONE;
use super::fixed::Fixed;
use super::task::{Costs, Task, point};
use crate::geometry::curve::spatial_order;
use crate::run::halt::Halt;

/// Up to this many cities fit the cache in any order, and keep the caller's.
pub const KEEP_ORDER_UP_TO: usize = 256;

#[derive(Clone)]
pub struct NodeMap {
    /// Each site's first city.
    pub cities: Vec<u32>,
    /// The next city at the same site; empty if no site has two.
    repeats: Vec<u32>,
    pub directed: bool,
    pub open: bool,
    pub start: Option<u32>,
    pub end: Option<u32>,
}

impl NodeMap {
    /// `merge` lets unconstrained cities at one point share a site.
    pub fn new(task: &Task, merge: bool, halt: &Halt) -> Self {
        let mut cities: Vec<u32> = (0..task.costs.cities() as u32).collect();
        let mut repeats = Vec::new();
        if let Costs::Points { coords, dimensions, metric } = task.costs {
            let at = |city| point(coords, dimensions, city);
            let (key, is_large) =
                (|city| at(city).map(f64::to_bits), cities.len() > KEEP_ORDER_UP_TO);
            if is_large && !halt.is_set() {
                cities = spatial_order(&cities, |city| metric.embed(at(city)), halt);
            }
            // The spatial order puts nearly all repeats side by side, and a stray one does no harm.
            let has_repeats = || cities.par_windows(2).any(|pair| key(pair[0]) == key(pair[1]));
            if merge && !halt.is_set() && (!is_large || has_repeats()) {
                repeats = merge_repeats(task, &mut cities, key, halt);
            }
        }
        let directed = task.directed;
        Self { cities, repeats, directed, open: !task.closed, start: task.start, end: task.end }
    }

    /// Lets unconstrained cities with one `key` share a site.
    pub fn merge(&mut self, task: &Task, key: impl Fn(u32) -> [u64; 3], halt: &Halt) {
        self.repeats = merge_repeats(task, &mut self.cities, key, halt);
    }

    /// The number of sites, an open path's extra one included.
    pub fn count(&self) -> usize {
        self.cities.len() + usize::from(self.open)
    }

    pub fn nodes(&self) -> usize {
        self.count() << usize::from(self.directed)
    }

    /// The site of each of the `cities` that is first at one, else [`NONE`].
    pub fn sites(&self, cities: usize) -> Vec<u32> {
        let mut sites = vec![NONE; cities];
        for (site, &city) in self.cities.iter().enumerate() {
            sites[city as usize] = site as u32;
        }
        sites
    }

    /// The pairs of sites that must follow one another.
    pub fn fixed_pairs(&self, task: &Task) -> Vec<[u32; 2]> {
        if task.fixed_edges.is_empty() && task.closed {
            return Vec::new();
        }
        let (sites, extra) = (self.sites(task.costs.cities()), self.cities.len() as u32);
        let site = |city: u32| sites[city as usize];
        let mut pairs: Vec<_> = task.fixed_edges.iter().map(|edge| edge.map(site)).collect();
        if self.open {
            pairs.extend(self.start.map(|city| [extra, site(city)]));
            pairs.extend(self.end.map(|city| [site(city), extra]));
        }
        pairs
    }

    pub fn fixed_edges(&self, task: &Task) -> Fixed {
        let pairs = self.fixed_pairs(task).into_iter();
        if !self.directed {
            return Fixed::new(self.nodes(), pairs);
        }
        let within = (0..self.count() as u32).map(|site| [2 * site, 2 * site + 1]);
        Fixed::new(self.nodes(), within.chain(pairs.map(|[a, b]| [2 * a + 1, 2 * b])))
    }

    /// A tour of the cities as an order of nodes.
    pub fn to_nodes(&self, task: &Task, tour: &[u32]) -> Vec<u32> {
        let sites = self.sites(task.costs.cities());
        let visited = tour.iter().map(|&city| sites[city as usize]).filter(|&site| site != NONE);
        self.unfold(visited.chain(self.open.then_some(self.cities.len() as u32)).collect())
    }

    /// An order of sites as an order of nodes.
    pub fn unfold(&self, sites: Vec<u32>) -> Vec<u32> {
        if self.directed { sites.iter().flat_map(|s| [2 * s, 2 * s + 1]).collect() } else { sites }
    }

    /// An order of nodes as the caller's tour, from its start.
    pub fn to_cities(&self, order: &[u32]) -> Vec<u32> {
        let mut tour = if self.directed { fold(order) } else { order.to_vec() };
        if let Some(extra) = tour.iter().position(|&site| site as usize == self.cities.len()) {
            tour.rotate_left(extra + 1);
            tour.pop();
        }
        tour.iter_mut().for_each(|site| *site = self.cities[*site as usize]);
        if !self.repeats.is_empty() {
            let next = |&city: &u32| Some(self.repeats[city as usize]).filter(|&c| c != NONE);
            tour = tour.iter().flat_map(|&city| std::iter::successors(Some(city), next)).collect();
        }
        self.orient(&mut tour);
        tour
    }

    /// Turns a tour of the cities so that it begins, or ends, where the caller asked.
    fn orient(&self, tour: &mut [u32]) {
        if !self.open {
            let first = tour.iter().position(|&city| city == self.start.unwrap_or(0));
            tour.rotate_left(first.unwrap_or(0));
        } else if self.start.is_some_and(|city| tour.first() != Some(&city))
            || self.end.is_some_and(|city| tour.last() != Some(&city))
        {
            tour.reverse();
        }
    }
}

/// An order of entries and exits, in either direction, as the order of their sites.
pub fn fold(order: &[u32]) -> Vec<u32> {
    let mut sites: Vec<u32> =
        order.iter().filter(|&node| node & 1 == 0).map(|node| node / 2).collect();
    if (order[0] ^ 1 == order[1]) != (order[0] & 1 == 0) {
        sites.reverse();
    }
    sites
}

/// Drops from `cities` those at an earlier one's point, and returns them as linked lists.
fn merge_repeats(
    task: &Task,
    cities: &mut Vec<u32>,
    key: impl Fn(u32) -> [u64; 3],
    halt: &Halt,
) -> Vec<u32> {
    let n = cities.len();
    let mut constrained = vec![false; n];
    for &city in task.fixed_edges.iter().flatten().chain(&task.start).chain(&task.end) {
        constrained[city as usize] = true;
    }
    let hasher = DefaultHashBuilder::default();
    let hash = |&city: &u32| hasher.hash_one(key(city));
    let mut firsts = HashTable::with_capacity(n);
    let (mut repeats, mut halted) = (Vec::new(), false);
    cities.retain(|&city| {
        halted |= city % 1024 == 1023 && halt.is_set();
        if halted || constrained[city as usize] {
            return true;
        }
        match firsts.entry(hash(&city), |&other| key(other) == key(city), hash) {
            Entry::Vacant(slot) => {
                slot.insert(city);
                true
            }
            Entry::Occupied(first) => {
                repeats.resize(n, NONE);
                repeats[city as usize] =
                    std::mem::replace(&mut repeats[*first.get() as usize], city);
                false
            }
        }
    });
    repeats
}
