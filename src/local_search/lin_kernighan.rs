//! The Lin-Kernighan move: a chain of sequential 3-exchanges, after Lin and Kernighan (1973) and Helsgaun (2000).
//!
//! A chain removes the edge `t1 t2`, then in turn adds a candidate edge and removes a tour edge
//! (`t2 t3`, `t3 t4`, `t4 t5`, `t5 t6`) while what it has removed outweighs what it has added.
//! If closing the tour at `t1` ever gains, it stops there. If not, it makes the most promising
//! 3-exchange anyway and goes on from its closing edge; it never removes an edge that it added.
//! A chain that ends without a gain is undone. Each exchange looks at O(candidates^2) options.

use super::exchange::{Kind, endings};
use crate::candidates::lists::{Candidate, Candidates};
use crate::problem::Problem;
use crate::problem::cost::Cost;
use crate::run::random::tie_break;
use crate::tour::Tour;
use crate::tour::array::ArrayTour;
use crate::tour::edited::EditedTour;

/// How many neighbours of its end a long edge may slide to.
const SLIDES: usize = 3;

#[derive(Clone, Copy)]
struct Exchange {
    kind: Kind,
    t: [u32; 6],
    /// What has been removed less what has been added.
    gain: i64,
    /// Whether `gain` counts the closing edge.
    closed: bool,
}

/// Scratch space for Lin-Kernighan moves.
#[derive(Default)]
pub struct LinKernighan {
    /// The edges added so far.
    added: Vec<u64>,
    /// The options for `t3` and for `t5`, where a long edge widens them.
    wider: [Vec<Candidate>; 2],
    /// The nodes whose edges the last successful chain changed.
    pub touched: Vec<u32>,
    /// The number of exchanges searched for: the measure of work.
    pub steps: u64,
    /// Varies the strides by which long edges slide.
    pub salt: u32,
    /// If set, a chain passes over half of its options by the salt, so that it goes another way
    /// each time, and may end at a loss of up to this much.
    pub wander: Option<i64>,
}

#[inline(always)]
fn key(a: u32, b: u32) -> u64 {
    u64::from(a.min(b)) << 32 | u64::from(a.max(b))
}

/// Where `to` may go once its edge from `from` is removed. A `long` edge may also slide: to a
/// neighbour of `from`, or farther along the tour, by strides that grow to half its length. No
/// short list could hold every such edge.
#[inline(always)]
fn options<'a, C: Cost>(
    problem: &Problem<C>,
    candidates: &'a Candidates,
    source: &ArrayTour,
    [from, to]: [u32; 2],
    (long, salt): (bool, u32),
    wider: &'a mut Vec<Candidate>,
) -> &'a [Candidate] {
    if !long {
        return candidates.lists.of(to);
    }
    wider.clear();
    wider.extend(candidates.of(to));
    let mut offer = |node| {
        if problem.may_join(to, node) && wider.iter().all(|known| known.node != node) {
            let cost = candidates.cost(problem, to, node);
            wider.insert(
                wider.partition_point(|known| known.cost <= cost),
                Candidate { node, cost },
            );
        }
    };
    candidates.of(from).take(SLIDES).for_each(|near| offer(near.node));
    let (n, position) = (source.nodes(), source.position(from) as usize);
    let reach = problem.cost(from, to) / 2;
    if reach > candidates.reaches[from as usize] {
        for forward in [true, false] {
            let mut salt = (salt ^ from ^ to) as usize;
            let mut stride = 3 + salt % 4;
            while stride < n / 2 {
                let node =
                    source.at(((position + if forward { stride } else { n - stride }) % n) as u32);
                if problem.cost(from, node) > reach {
                    break;
                }
                offer(node);
                salt /= 4;
                stride = 3 * stride + salt % 4 - 1;
            }
        }
    }
    wider
}

impl LinKernighan {
    /// Tries a chain of at most `depth` exchanges from the tour's edge `t1 t2`; returns its gain.
    pub fn improve<C: Cost>(
        &mut self,
        problem: &Problem<C>,
        candidates: &Candidates,
        tour: &mut EditedTour,
        [t1, mut t2]: [u32; 2],
        depth: usize,
    ) -> Option<i64> {
        if problem.fixed.joins(t1, t2) {
            return None;
        }
        self.added.clear();
        self.touched.clear();
        let slack = self.wander.unwrap_or(0);
        let mut gain = candidates.cost(problem, t1, t2) + slack;
        for level in 1..=depth {
            self.steps += 1;
            let Some(exchange) = self.search(problem, candidates, tour, [t1, t2], gain) else {
                break;
            };
            if exchange.closed {
                exchange.kind.make(exchange.t, tour);
                tour.tidy();
                self.touched.extend(exchange.t);
                return Some(exchange.gain - slack);
            } else if level == depth {
                break;
            } else if level == 1 {
                tour.save();
            }
            exchange.kind.make(exchange.t, tour);
            self.touched.extend(exchange.t);
            let [_, _, t3, t4, t5, t6] = exchange.t;
            self.added.extend([key(t2, t3), key(t4, t5)]);
            (t2, gain) = (t6, exchange.gain);
        }
        if !self.added.is_empty() {
            tour.restore();
        }
        None
    }

    /// The first exchange that gains when closed, else the one that gains most while open.
    #[inline(always)]
    fn search<C: Cost>(
        &mut self,
        problem: &Problem<C>,
        candidates: &Candidates,
        tour: &EditedTour,
        [t1, t2]: [u32; 2],
        g0: i64,
    ) -> Option<Exchange> {
        use std::hint::select_unpredictable as select;
        let cost = |a, b| candidates.cost(problem, a, b);
        // Look along the tour from t2, away from t1: (steps from t2, node behind, node ahead).
        let (at_t2, n) = (tour.place(t2), tour.nodes() as u32);
        let forward = at_t2.prev == t1;
        let look = |node| {
            let place = tour.place(node);
            let (to, from) =
                select(forward, (place.position, at_t2.position), (at_t2.position, place.position));
            let steps = to.wrapping_sub(from).wrapping_add(select(to < from, n, 0));
            (
                steps,
                select(forward, place.prev, place.next),
                select(forward, place.next, place.prev),
            )
        };
        let [wider3, wider5] = &mut self.wider;
        let mut best: Option<Exchange> = None;
        let mut best_gain = i64::MIN;
        let first = self.added.is_empty() && problem.cost(t1, t2) > candidates.reaches[t1 as usize];
        for c3 in options(problem, candidates, tour.source, [t1, t2], (first, self.salt), wider3) {
            let (t3, g1) = (c3.node, g0 - c3.cost);
            if g1 <= 0 {
                break;
            } else if (t3 == at_t2.prev) | (t3 == at_t2.next) {
                continue;
            }
            let (steps3, behind3, ahead3) = look(t3);
            for (t4, closes) in [(behind3, true), (ahead3, false)] {
                if problem.fixed.joins(t3, t4) {
                    continue;
                }
                let removed = problem.cost(t3, t4);
                let g2 = g1
                    + removed
                    + candidates.penalties[t3 as usize]
                    + candidates.penalties[t4 as usize];
                if closes && g2 > cost(t4, t1) {
                    let (t, gain) = ([t1, t2, t3, t4, t3, t4], g2 - cost(t4, t1));
                    return Some(Exchange { kind: Kind::Single, t, gain, closed: true });
                }
                let long = removed > candidates.reaches[t3 as usize];
                for c5 in
                    options(problem, candidates, tour.source, [t3, t4], (long, self.salt), wider5)
                {
                    let (t5, g3) = (c5.node, g2 - c5.cost);
                    if g3 <= 0 {
                        break;
                    } else if (t5 == t3) | (t5 == t1) {
                        continue;
                    }
                    let (steps5, behind5, ahead5) = look(t5);
                    let (options, count) =
                        endings([t1, t2, t4, t5], (closes, steps5 < steps3), [behind5, ahead5]);
                    for &(t6, kind) in &options[..count] {
                        if t6 == t4 || problem.fixed.joins(t5, t6) {
                            continue;
                        }
                        let (t, g4) = ([t1, t2, t3, t4, t5, t6], g3 + cost(t5, t6));
                        let gain = g4 - cost(t6, t1);
                        if gain > 0 {
                            return Some(Exchange { kind, t, gain, closed: true });
                        } else if g4 > best_gain
                            && g4 > candidates.lists.of(t6)[0].cost
                            && !self.added.contains(&key(t5, t6))
                            && !self.added.contains(&key(t3, t4))
                            && (self.wander.is_none() || tie_break(t4 ^ self.salt, t6) & 1 == 0)
                        {
                            (best, best_gain) =
                                (Some(Exchange { kind, t, gain: g4, closed: false }), g4);
                        }
                    }
                }
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::candidates::samples::candidates;
    use crate::problem::samples::{scattered, shuffled};
    use crate::run::random::Random;
    use crate::tour::checks::{edge_set, undirected, walk};
    use crate::tour::edited::SegmentList;

    /// Makes each kind of exchange, from every edge, and checks it on a plain array.
    #[test]
    fn an_exchange_changes_just_its_edges_and_a_chain_gains_what_it_says() {
        let mut kinds = [0; 4];
        for case in 0..60 {
            let random = &mut Random::new(case, 0, 0);
            let n = 5 + random.below(60);
            let problem = &scattered(n, [5, 1000][case as usize % 2], random);
            let candidates = &candidates(problem, 5, 10);
            let (source, mut segments) =
                (ArrayTour::new(shuffled(n, random)), SegmentList::default());
            let (mut tour, mut chain) =
                (EditedTour::new(&source, &mut segments), LinKernighan::default());
            for t1 in (0..n as u32).cycle().take(4 * n) {
                let place = tour.place(t1);
                let (edge, before) = ([t1, [place.prev, place.next][random.below(2)]], walk(&tour));
                let gain = candidates.cost(problem, edge[0], edge[1]);
                if let Some(exchange) = chain.search(problem, candidates, &tour, edge, gain) {
                    kinds[exchange.kind as usize] += 1;
                    let t =
                        &exchange.t[..if matches!(exchange.kind, Kind::Single) { 4 } else { 6 }];
                    let mut expected = edge_set(&tour);
                    // An edge that is removed and added again cancels out.
                    for edge in crate::tour::edges(t).map(undirected) {
                        _ = expected.remove(&edge) || expected.insert(edge);
                    }
                    let mut plain = ArrayTour::new(before.clone());
                    exchange.kind.make(exchange.t, &mut plain);
                    assert_eq!(edge_set(&plain), expected);
                    let mut plain = ArrayTour::new(before.clone());
                    exchange.kind.make_at_once(exchange.t, &mut plain, &mut Vec::new());
                    assert_eq!(edge_set(&plain), expected);
                }
                let gain = chain.improve(problem, candidates, &mut tour, edge, 10);
                assert_eq!(
                    problem.length(&before) - problem.length(&walk(&tour)),
                    gain.unwrap_or(0)
                );
                assert!(gain.map_or(walk(&tour) == before, |gain| gain > 0));
            }
        }
        assert!(kinds.iter().all(|&count| count > 100), "{kinds:?}");
    }

    /// Every way to cut an order in three places and join it again.
    fn three_opt_neighbours(order: &[u32]) -> Vec<Vec<u32>> {
        let (n, mut neighbours) = (order.len(), Vec::new());
        let turned = |path: &[u32]| [path.to_vec(), path.iter().rev().copied().collect()];
        for (i, j) in (1..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))) {
            for k in j + 1..=n {
                for b in turned(&order[i..j]) {
                    for c in turned(&order[j..k]) {
                        neighbours.push([&order[..i], &b, &c, &order[k..]].concat());
                        neighbours.push([&order[..i], &c, &b, &order[k..]].concat());
                    }
                }
            }
        }
        neighbours
    }

    #[test]
    fn with_every_edge_a_candidate_one_exchange_finds_whatever_plain_3_opt_does() {
        for case in 0..400 {
            let random = &mut Random::new(case, 0, 0);
            let n = 6 + random.below(16);
            let problem = &scattered(n, 1000, random);
            let candidates = &candidates(problem, n, 0);
            let (source, mut state) = (ArrayTour::new(shuffled(n, random)), SegmentList::default());
            let (mut tour, mut search) =
                (EditedTour::new(&source, &mut state), LinKernighan::default());
            while crate::tour::edges(&walk(&tour))
                .flat_map(|[a, b]| [[a, b], [b, a]])
                .any(|edge| search.improve(problem, candidates, &mut tour, edge, 1).is_some())
            {
            }
            let order = walk(&tour);
            let neighbours = three_opt_neighbours(&order);
            let shortest = neighbours.iter().map(|other| problem.length(other)).min();
            assert_eq!(shortest, Some(problem.length(&order)));
        }
    }
}
