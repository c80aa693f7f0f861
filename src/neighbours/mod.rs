//! Who is near whom: nearest-neighbour queries, and the lists that the search is given.

pub mod alpha;
pub mod ascent;
pub mod graph;
pub mod kd_tree;
pub mod lists;
pub mod spanning_tree;

use crate::halt::Halt;
use crate::problem::Problem;
use crate::problem::cost::Cost;
use kd_tree::{KdTree, Region};

/// Orders neighbours: by distance, then by the gap between the two nodes' numbers, then by
/// number. The gap keeps a crowd of equally near nodes from all naming the same few.
type Key = (f64, u32, u32);

/// The nearest few of the nodes offered so far, nearest first.
#[derive(Default)]
pub struct Shortlist {
    keys: Vec<Key>,
    capacity: usize,
    /// What a key must be below to get in.
    bar: Key,
}

impl Shortlist {
    fn reset(&mut self, capacity: usize) {
        self.keys.clear();
        self.capacity = capacity;
        self.bar = (if capacity == 0 { f64::NEG_INFINITY } else { f64::INFINITY }, u32::MAX, 0);
    }

    #[inline(always)]
    fn admits(&self, key: Key) -> bool {
        key.0 <= self.bar.0 && key < self.bar
    }

    #[inline]
    fn insert(&mut self, key: Key) {
        if self.keys.len() < self.capacity {
            self.keys.push(key);
        }
        let mut slot = self.keys.len() - 1;
        while slot > 0 && key < self.keys[slot - 1] {
            self.keys[slot] = self.keys[slot - 1];
            slot -= 1;
        }
        self.keys[slot] = key;
        if self.keys.len() == self.capacity {
            self.bar = self.keys[self.capacity - 1];
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = u32> {
        self.keys.iter().map(|key| key.2)
    }
}

/// Finds the nearest among some of a problem's placed nodes: in a tree if they are points, else
/// by a scan. Points are ordered by their distance before any rounding.
pub struct Index<'a, C> {
    problem: &'a Problem<C>,
    members: &'a [u32],
    tree: Option<KdTree>,
}

impl<'a, C: Cost> Index<'a, C> {
    pub fn new(problem: &'a Problem<C>, members: &'a [u32], halt: &Halt) -> Option<Self> {
        let place = |node| problem.costs.place(node);
        let tree = match problem.costs.metric() {
            Some(metric) => Some(KdTree::new(members, place, metric.norm(), halt)?),
            None => None,
        };
        Some(Self { problem, members, tree })
    }

    /// Leaves in `found` the `count` nearest members that `node` may join and `accept` allows.
    pub fn nearest(
        &self,
        node: u32,
        count: usize,
        accept: impl Fn(u32) -> bool,
        found: &mut Shortlist,
    ) {
        self.nearest_within(None, node, count, accept, found);
    }

    fn nearest_within(
        &self,
        region: Option<&Region>,
        node: u32,
        count: usize,
        accept: impl Fn(u32) -> bool,
        found: &mut Shortlist,
    ) {
        found.reset(count);
        let accept = |other| self.problem.may_join(node, other) && accept(other);
        if let Some(tree) = &self.tree {
            return tree.search((node, self.problem.costs.place(node)), region, accept, found);
        }
        for &other in self.members {
            let key = (self.problem.cost(node, other) as f64, other.abs_diff(node), other);
            if found.admits(key) && accept(other) {
                found.insert(key);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::metric::{Norm, offset};
    use crate::problem::samples::scattered;
    use crate::random::Random;

    #[test]
    fn the_tree_agrees_with_brute_force() {
        for case in 0..60 {
            let random = &mut Random::new(case, 0, 0);
            let (n, side) = (2 + random.below(300), [1, 4, 1000][case as usize % 3]);
            let problem = scattered(n, side, random);
            let members: Vec<u32> = (0..n as u32).collect();
            let index = Index::new(&problem, &members, &Halt::default()).unwrap();
            let (count, mut found) = (random.below(20), Shortlist::default());
            for &node in &members {
                let at = problem.costs.place(node);
                let region = Region { low: at, ..Region::ALL };
                let region = (case % 2 == 1).then_some(&region);
                index.nearest_within(region, node, count, |other| other % 5 != 0, &mut found);
                let mut expected = members.clone();
                expected.retain(|&other| other != node && other % 5 != 0);
                expected
                    .retain(|&other| region.is_none_or(|r| r.holds(problem.costs.place(other))));
                expected.sort_by_key(|&other| {
                    let distance = Norm::Euclidean.rank(offset(at, problem.costs.place(other)));
                    (distance as u64, other.abs_diff(node), other)
                });
                expected.truncate(count);
                assert_eq!(found.nodes().collect::<Vec<_>>(), expected);
            }
        }
    }
}
