//! Edits that bring a piece of one colony's tour into another's: edge assembly (Nagata and
//! Kobayashi, 2013).
//!
//! The edges that only one of two tours has fall into cycles that alternate between the tours.
//! Swapping one cycle's edges into the source leaves each node with two edges, but maybe several
//! subtours, which 2-opt moves then join. All nodes here go by their position in the source.

use super::world::World;
use crate::knob;
use crate::problem::NONE;
use crate::problem::cost::Cost;
use crate::random::Random;
use crate::tour::Tour;
use crate::tour::array::{ArrayTour, Piece};
use crate::tour::edit::{Edit, Pieces};

#[derive(Clone, Copy)]
struct Fork {
    /// The unused edges that only the source has, then those that only the guide has.
    ways: [[u32; 2]; 2],
    /// Where the current walk left this node by an edge of either kind.
    left_at: [u32; 2],
}

const CLOSED: Fork = Fork { ways: [[NONE; 2]; 2], left_at: [NONE; 2] };

/// The alternating cycles of two tours.
#[derive(Default)]
pub struct Cycles {
    /// All [`CLOSED`] between calls.
    forks: Vec<Fork>,
    starts: Vec<u32>,
    path: Vec<u32>,
    /// The cycles end to end; each begins with an edge of the source.
    nodes: Vec<u32>,
    ends: Vec<usize>,
    /// The guide's edges, both ways round and in order, each with its cycle; made on request.
    links: Vec<([u32; 2], u32)>,
}

impl Cycles {
    /// Splits the difference between two tours into cycles, by random walks. O(n).
    pub fn find(&mut self, source: &ArrayTour, guide: &ArrayTour, random: &mut Random) {
        let Self { forks, starts, path, nodes, ends, .. } = self;
        forks.resize(source.nodes(), CLOSED);
        starts.clear();
        for (here, [a, b]) in (0..).zip(crate::tour::edges(source.order())) {
            if !guide.has_edge(a, b) {
                starts.push(here);
            }
        }
        for &here in &*starts {
            let there = source.after(here);
            for (from, to) in [(here, there), (there, here)] {
                let [own, other] = &mut forks[from as usize].ways;
                if own[0] != NONE {
                    own[1] = to;
                    continue;
                }
                own[0] = to;
                let place = guide.place(source.at(from));
                let is_new = |&position: &u32| {
                    position != source.after(from) && position != source.before(from)
                };
                let new = [place.prev, place.next]
                    .map(|node| source.position(node))
                    .into_iter()
                    .filter(is_new);
                other.iter_mut().zip(new).for_each(|(slot, position)| *slot = position);
            }
        }
        nodes.clear();
        ends.clear();
        for &start in &*starts {
            path.clear();
            let mut here = start;
            while !path.is_empty() || forks[here as usize].ways[0][0] != NONE {
                let kind = path.len() % 2;
                let fork = &mut forks[here as usize];
                fork.left_at[kind] = path.len() as u32;
                path.push(here);
                let ways = fork.ways[kind];
                let next = ways[usize::from((ways[1] != NONE) & (random.bits() & 1 == 1))];
                for (from, to) in [(here, next), (next, here)] {
                    let ways = &mut forks[from as usize].ways[kind];
                    *ways = [if ways[0] == to { ways[1] } else { ways[0] }, NONE];
                }
                here = next;
                let first = forks[here as usize].left_at[1 - kind] as usize;
                if first != NONE as usize {
                    for (i, &node) in path.iter().enumerate().skip(first) {
                        forks[node as usize].left_at[i % 2] = NONE;
                    }
                    path[first..].rotate_left(first % 2);
                    nodes.extend(path.drain(first..));
                    ends.push(nodes.len());
                }
            }
        }
    }

    fn get(&self, index: usize) -> &[u32] {
        &self.nodes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// Each edge of the source in a cycle, with the edge of the guide that follows it.
    fn swaps(&self, index: usize) -> impl Iterator<Item = ([u32; 2], [u32; 2])> {
        let cycle = self.get(index);
        let pairs = cycle.as_chunks::<2>().0.iter().enumerate();
        pairs.map(|(i, &[a, b])| ([a, b], [b, *cycle.get(2 * i + 2).unwrap_or(&cycle[0])]))
    }

    /// Prepares [`Self::links_from`].
    pub fn index_links(&mut self) {
        let mut links = std::mem::take(&mut self.links);
        links.clear();
        for index in 0..self.count() {
            let both_ways = self.swaps(index).flat_map(|(_, [a, b])| [[a, b], [b, a]]);
            links.extend(both_ways.map(|link| (link, index as u32)));
        }
        links.sort_unstable_by_key(|&([a, b], _)| u64::from(a) << 32 | u64::from(b));
        self.links = links;
    }

    /// The far end and the cycle of each of the guide's edges that leave from a piece.
    fn links_from(&self, piece: Piece) -> impl Iterator<Item = (u32, usize)> {
        let (earlier, later) =
            self.links.split_at(self.links.partition_point(|link| link.0[0] < piece.first));
        let nodes = self.forks.len() as u32;
        let within = move |link: &&([u32; 2], u32)| {
            link.0[0] + if link.0[0] < piece.first { nodes } else { 0 } - piece.first < piece.len
        };
        later
            .iter()
            .chain(earlier)
            .take_while(within)
            .map(|&([_, far], cycle)| (far, cycle as usize))
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }
}

/// Scratch space for turning a cycle into an edit.
#[derive(Default)]
pub struct Assembler {
    cuts: Vec<u32>,
    links: Vec<[u32; 2]>,
    pieces: Pieces,
    /// The cycles swapped in.
    taken: Vec<usize>,
    /// The subtour of each piece.
    subtours: Vec<u32>,
    /// The number of nodes looked at: the measure of work.
    pub looks: u64,
}

impl Assembler {
    /// The edit that swaps a cycle into the source, with up to `extra` others that reconnect
    /// what it cuts off, if that shortens the tour.
    pub fn assemble<C: Cost>(
        &mut self,
        world: &World<C>,
        source: &ArrayTour,
        cycles: &Cycles,
        (first, extra): (usize, usize),
        random: &mut Random,
    ) -> Option<Edit> {
        let cost = |[a, b]: [u32; 2]| world.problem.cost(source.at(a), source.at(b));
        self.cuts.clear();
        self.links.clear();
        self.taken.clear();
        let (mut delta, mut next) = (0, Some(first));
        while let Some(index) = next.take() {
            if self.cuts.len() + cycles.get(index).len() / 2 > knob!(MAXCYC, 500.0) as usize {
                break;
            }
            self.taken.push(index);
            for ([a, b], link) in cycles.swaps(index) {
                delta += cost(link) - cost([a, b]);
                self.cuts.push(if source.after(a) == b { a } else { b });
                self.links.push(link);
                self.looks += 2;
            }
            if self.taken.len() <= extra {
                self.pieces.rejoin(
                    source.nodes(),
                    self.cuts.iter().copied(),
                    self.links.iter().copied(),
                );
                next = self
                    .smallest_subtour()
                    .and_then(|subtour| self.cycle_out_of(cycles, subtour, random));
            }
        }
        let slack = (knob!(SLACK, 2.0)
            * f64::from(world.scales[source.at(*self.cuts.first()?) as usize]))
            as i64;
        while delta < slack {
            self.pieces.rejoin(
                source.nodes(),
                self.cuts.iter().copied(),
                self.links.iter().copied(),
            );
            let Some(smallest) = self.smallest_subtour() else {
                let nodes = |edge: [u32; 2]| edge.map(|position| source.at(position));
                return (delta < 0).then(|| Edit {
                    removed: self.cuts.iter().map(|&cut| nodes([cut, source.after(cut)])).collect(),
                    added: self.links.iter().copied().map(nodes).collect(),
                    delta,
                });
            };
            let (change, [a, a2, b, b2]) =
                self.cheapest_join(world, source, smallest, slack - delta)?;
            delta += change;
            self.remove(source, [a, a2]);
            self.remove(source, [b, b2]);
            self.add(source, [a, b]);
            self.add(source, [a2, b2]);
        }
        None
    }

    /// Labels the subtours, each by its first piece; returns the smallest, if there are several.
    fn smallest_subtour(&mut self) -> Option<u32> {
        self.subtours.clear();
        self.subtours.resize(self.pieces.count(), NONE);
        self.looks += self.pieces.count() as u64;
        let (mut count, mut smallest) = (0, (u32::MAX, 0));
        for first in 0..self.pieces.count() {
            if self.subtours[first] == NONE {
                let mut size = 0;
                for end in self.pieces.cycle(first) {
                    self.subtours[end / 2] = first as u32;
                    size += self.pieces.piece(end / 2).len;
                }
                (count, smallest) = (count + 1, smallest.min((size, first as u32)));
            }
        }
        (count > 1).then_some(smallest.1)
    }

    /// A cycle with an edge that leaves a subtour; short ones are likelier.
    fn cycle_out_of(
        &mut self,
        cycles: &Cycles,
        subtour: u32,
        random: &mut Random,
    ) -> Option<usize> {
        let links = self
            .pieces
            .cycle(subtour as usize)
            .flat_map(|end| cycles.links_from(self.pieces.piece(end / 2)));
        let links = links.take(knob!(LINKS, 200.0) as usize).inspect(|_| self.looks += 1);
        let leaving = links.filter(|&(far, _)| self.subtours[self.pieces.holding(far)] != subtour);
        let fresh = leaving.map(|(_, cycle)| cycle).filter(|cycle| !self.taken.contains(cycle));
        fresh.min_by_key(|&cycle| {
            cycles.get(cycle).len() * (256 + random.below(knob!(RW, 1024.0) as usize))
        })
    }

    /// A position's two neighbours, given its piece.
    #[inline]
    fn beside(&self, source: &ArrayTour, piece: usize, here: u32) -> [u32; 2] {
        let across = |end: usize, along: u32| {
            if self.pieces.position(end) == here {
                self.pieces.position(self.pieces.mate(end))
            } else {
                along
            }
        };
        [across(2 * piece, source.before(here)), across(2 * piece + 1, source.after(here))]
    }

    /// The cheapest 2-opt move below `bound` that joins a subtour to another: its change in
    /// length, and the edges `a a2` and `b b2` that become `a b` and `a2 b2`.
    fn cheapest_join<C: Cost>(
        &mut self,
        world: &World<C>,
        source: &ArrayTour,
        subtour: u32,
        bound: i64,
    ) -> Option<(i64, [u32; 4])> {
        let problem = world.problem;
        let reach = knob!(REACH, 200.0) as u32;
        let mut best = (bound, [NONE; 4]);
        let mut looks = 0;
        for end in self.pieces.cycle(subtour as usize) {
            let (own, piece) = (end / 2, self.pieces.piece(end / 2));
            // A long piece is searched only near its ends.
            for offset in (0..piece.len.min(reach))
                .chain(reach.max(piece.len.saturating_sub(reach))..piece.len)
            {
                let a = piece.first + offset;
                let a = a.min(a.wrapping_sub(source.nodes() as u32));
                let node_a = source.at(a);
                looks += 1;
                let beside_a = self
                    .beside(source, own, a)
                    .map(|a2| (a2, source.at(a2), problem.cost(node_a, source.at(a2))));
                for node_b in world.candidates.of(node_a).map(|c| c.node) {
                    let b = source.position(node_b);
                    if b.wrapping_sub(piece.first) < piece.len {
                        continue;
                    }
                    let other = self.pieces.holding(b);
                    if self.subtours[other] == subtour {
                        continue;
                    }
                    looks += 2;
                    let joining = problem.cost(node_a, node_b);
                    for b2 in self.beside(source, other, b) {
                        let node_b2 = source.at(b2);
                        let opened = joining - problem.cost(node_b, node_b2);
                        for (a2, node_a2, removed) in beside_a {
                            let change = opened - removed + problem.cost(node_a2, node_b2);
                            if change < best.0
                                && !problem.fixed.joins(node_a, node_a2)
                                && !problem.fixed.joins(node_b, node_b2)
                            {
                                best = (change, [a, a2, b, b2]);
                            }
                        }
                    }
                }
            }
        }
        self.looks += looks;
        (best.0 < bound).then_some(best)
    }

    fn remove(&mut self, source: &ArrayTour, [a, b]: [u32; 2]) {
        match self.links.iter().position(|&link| link == [a, b] || link == [b, a]) {
            Some(link) => _ = self.links.swap_remove(link),
            None => self.cuts.push(if source.after(a) == b { a } else { b }),
        }
    }

    fn add(&mut self, source: &ArrayTour, [a, b]: [u32; 2]) {
        let is_this = |&cut: &u32| [[a, b], [b, a]].contains(&[cut, source.after(cut)]);
        match self.cuts.iter().position(is_this) {
            Some(cut) => _ = self.cuts.swap_remove(cut),
            None => self.links.push([a, b]),
        }
    }
}
