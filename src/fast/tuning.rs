//! The constants that steer the default search. Compare any change with `benches/builds.py`.

use super::population::Pace;

// Set-up

/// The share of a time limit that the ascent may take. More buys little, as its steps shrink, and
/// a large problem's crossover is shorter of time. Kicks in space depend more on their candidates.
pub fn ascent_share(nodes: usize, is_in_space: bool) -> f64 {
    if is_in_space { 0.1 } else { (2000.0 / nodes as f64).clamp(0.05, 0.1) }
}
/// There is no ascent unless the limit is this many times what set-up has taken before it: with
/// less, local search needs all the time to finish.
pub const ASCENT_FROM: f64 = 6.0;
/// The steps for each node that local search from a greedy tour is taken to need, at least. The
/// first is measured, but from a warm start that says little, so a typical figure stands in.
pub const LEAST_STEPS_PER_NODE: f64 = 2.0;
pub const TYPICAL_STEPS_PER_NODE: f64 = 6.0;

/// The steps of a run that has no limit. Each node gets most from 1,000 to 100,000 nodes: fewer
/// are solved sooner, and more would keep the caller waiting for many minutes.
pub fn fixed_effort(nodes: usize) -> f64 {
    let n = nodes as f64;
    n * (1.7 * n).clamp(100.0, 1700.0) * (1e5 / n).sqrt().min(1.0)
}

// Repair

/// The share of the time that may go into a tour without the cost that most edges have. One without
/// forbidden edges may take it all, as no other is of use.
pub const SOFT_REPAIR_SHARE: f64 = 0.2;
/// With no clock that is a share of the fixed effort, but at least these steps.
pub const SOFT_REPAIR_STEPS: f64 = 3e4;
/// The steps for each node that walks get before backtracking's first turn.
pub const FIRST_TURN: u64 = 8;
/// The fewest and most walks in a round, as many edits undo one another; and what ends one: moves that fail, or steps.
pub const LEAST_WALKS: usize = 4;
pub const MOST_WALKS: usize = 256;
pub const WALK_FAILURES: usize = 4;
pub const WALK_STEPS: u64 = 400;
/// As shares of a faulty edge's cost: the least that a move must gain, which is less than a hop
/// between the edge's ends is worth, and the most that a step back may lose.
pub const LEAST_PROGRESS: f64 = 1.0 / 16_384.0;
pub const STEP_BACK: f64 = 1.0 / 64.0;
/// The most exchanges in one move of a walk.
pub const WALK_DEPTH: usize = 20;
/// With no clock, repair gets the fixed effort once more and these steps, about a second's worth:
/// giving up costs the caller far more than a longer tour would.
pub const REPAIR_STEPS: f64 = 2e6;
/// The edges that backtracking looks at in the time of one step.
pub const LOOKS_PER_STEP: u64 = 50;

// The schedule

/// A population smaller than this ends longer than iterated local search does in the same time.
pub const SMALLEST_POPULATION: f64 = 8.0;
/// The factor by which each population outgrows the last, so the earlier ones cost a quarter in all.
pub const POPULATION_GROWTH: f64 = 4.0;
/// A population that the next outgrows by less does not repay its share, unless it opens three.
pub const LEAST_GROWTH: f64 = 3.5;
/// The least size of one that is not the last. From there, a sweep's tour is far better than kicks'.
pub const FIRST_POPULATION: f64 = 16.0;
/// Individuals made before their cost is known, and the most made between two looks at the budget.
/// Neither may depend on the number of threads.
pub const FIRST_BATCH: usize = 8;
pub const MAX_BATCH: usize = 64;
/// The iterated local search before the first population, so that an early stop finds a good tour.
const OPENING: (f64, f64) = (0.05, 3.0);
/// The most of a population's budget that making its members takes.
pub const MAX_INITIAL_SHARE: f64 = 0.75;
/// The last share of a cooling run, in which no worse tour is accepted, so that it ends at its best.
pub const COLD_SHARE: f64 = 0.05;
/// A population's best tour is passed on after this many steps for each of the problem's nodes,
/// which keeps the copying to about a hundredth of the time.
pub const DELIVERY_STEPS_PER_NODE: u64 = 6;

/// The size that a population of tours of `nodes` may reach: memory bounds it to seven million
/// nodes in all.
pub fn largest_population(nodes: usize, wanted: usize) -> usize {
    wanted.min(7_000_000 / nodes.max(1))
}

/// Crossover needs more generations the more nodes there are, up to a few thousand. In space,
/// kicks gain more than in a plane, and only a large population outdoes them.
pub fn symmetric_pace(nodes: usize, is_in_space: bool) -> Pace {
    let (least_size, opening) =
        if is_in_space { (40.0, (0.2, 100.0)) } else { (SMALLEST_POPULATION, OPENING) };
    let initial_share = (0.2 * (4000.0 / nodes as f64).cbrt()).clamp(0.2, MAX_INITIAL_SHARE);
    Pace {
        member_cost: [0.08, 1.0, 0.25],
        initial_share,
        least_size,
        opening,
        usual_size: 50.0,
        multi_cycle_share: 0.45,
    }
}

/// 1 for a problem that is small enough to be solved to its optimum, and less for larger ones. Points
/// on lines and grids need Lin-Kernighan moves and kicks for that, which gain less for their time
/// than crossover does elsewhere.
fn smallness(nodes: usize) -> f64 {
    (3000.0 / nodes as f64).min(1.0)
}

/// The share of a sweep that goes to local search and kicks on the whole tour.
pub fn polish_share(nodes: usize) -> f64 {
    0.04 + 0.1 * smallness(nodes)
}

/// The search is stuck once a population shortens its window's part of the tour by less than this.
pub const STUCK_GAIN: f64 = 1e-5;

/// The members of a population of `size` that are made by Lin-Kernighan moves and kicks.
pub fn searched_members(nodes: usize, size: usize, is_stuck: bool) -> usize {
    (size as f64 * if is_stuck { 0.5 } else { 0.1 * smallness(nodes) }) as usize
}
/// The share of the population's budget after which no more of them are begun.
pub const SEARCHED_SHARE: f64 = 0.4;
/// The work of each one's kicks, and how many are made at once.
pub const SEARCHED_STEPS_PER_NODE: u64 = 2;
pub const SEARCHED_KICKS: usize = 8;

// Windows

/// The usual size of a window. Smaller ones lose more at their borders than they gain in the cache.
pub const WINDOW_NODES: usize = 25_000;
/// How far two windows overlap, as a share of their width. Clustered points need this much.
pub const WINDOW_OVERLAP: f64 = 0.08;
/// The size of the window in which an individual's cost is first measured, and of the smallest
/// problem for which that is cheap beside a population.
pub const PROBE_NODES: usize = 4096;
pub const PROBE_FROM: usize = 20_000;
/// The nodes and edges that crossover looks at in the time of one step.
pub const WINDOW_LOOKS_PER_STEP: u64 = 20;

// Local search

/// The most exchanges in a Lin-Kernighan move on a greedy tour, and on the tour that a sweep leaves.
pub const FIRST_DEPTH: usize = 6;
pub const POLISH_DEPTH: usize = 12;
/// A noisy greedy tour of the whole problem sees each cost raised by up to this share of itself
/// too, which varies the long edges.
pub const GREEDY_NOISE: f32 = 0.2;

/// The noise on the greedy tour of a window's member, in local scales. Later ones get more, as they
/// would bring few new edges otherwise.
pub fn founder_noise(member: usize) -> f32 {
    (0.45 + 0.01 * member as f32).min(1.5)
}

// Iterated local search

/// Local search after a kick stops at this many segments, as each one slows every query.
pub const MAX_SEGMENTS: usize = 256;
/// What a kick costs beside its local search, in steps.
pub const STEPS_PER_KICK: u64 = 3;
/// The most work that long-edge kicks get by their gains alone, so that the others are still
/// measured.
pub const MAX_LONG_SHARE: f64 = 0.7;
/// Searched members favour long-edge kicks by this factor, up to this share: crossover improves
/// the order within clusters, but seldom the order of the clusters.
pub const LONG_EDGE_BOOST: f64 = 10.0;
pub const MAX_BOOSTED_SHARE: f64 = 0.9;
/// The nodes that an accepted edit needs to itself, so as seldom to clash with another.
pub const NODES_PER_EDIT: f64 = 300.0;

// Edge assembly crossover

/// The share of its AB-cycles that an individual takes in a generation, when time is ample.
/// Fewer cost more generations for no shorter tour.
pub const LEAST_SHARE_KEPT: f64 = 0.04;
/// A population has converged when the shares kept in its generations add up to about this.
pub const TOTAL_SHARE_KEPT: f64 = 2.5;
/// E-sets of several AB-cycles get this many generations at least. They find what single cycles
/// cannot, but cost entropy faster.
pub const MULTI_CYCLE_GENERATIONS: f64 = 8.0;
/// The most AB-cycles that an E-set takes in beside its first.
pub const EXTRA_CYCLES: usize = 3;
/// A population has stalled when, in this many generations, its mean length has fallen by less
/// than this share of its distance from the best.
pub const STALL_GENERATIONS: usize = 5;
pub const STALL_SHARE: f64 = 0.1;
/// The most edges that an E-set removes. Larger ones seldom gain, and cost most.
pub const MAX_CUTS: usize = 500;
/// How far from each end of a segment a join of subtours is looked for. The middle of a long
/// segment is part of a good tour already.
pub const JOIN_REACH: u32 = 60;
/// In local scales: how much dearer than the edge that it replaces a join's first edge may be,
/// beyond its half of the gain, and how much a child may lose before its last join.
pub const JOIN_MARGIN: f32 = 0.4;
pub const JOIN_SLACK: f32 = 0.1;
/// The share of the members that a window's best tour meets: as they are made and in each
/// generation before it is admitted, so that it goes on improving, and in each one after. One thread
/// holds all its meetings, so they are bounded.
pub const ELITE_MEETINGS_NEW: f64 = 0.02;
pub const ELITE_MEETINGS_EARLY: f64 = 0.01;
pub const ELITE_MEETINGS_LATE: f64 = 0.06;
pub const MAX_ELITE_MEETINGS: f64 = 8.0;

// Directed populations

/// Beyond this many sites, populations hold doubled nodes: a directed tour is rewritten for each
/// edit, in time that grows with its length.
pub const MAX_DIRECTED_SITES: usize = 30_000;
/// Directed members are cheap and far from good, so crossover needs most of the budget.
/// Single cycles soon stop gaining, as most leave subtours that are dear to join.
pub const DIRECTED_PACE: Pace = Pace {
    member_cost: [0.3; 3],
    initial_share: 0.2,
    least_size: SMALLEST_POPULATION,
    opening: OPENING,
    usual_size: 0.0,
    multi_cycle_share: 0.75,
};
/// The noise on their greedy tours, in local scales. Variety gains more than good starts do.
pub const DIRECTED_NOISE: f32 = 3.0;
/// A directed member keeps this many times the share of its AB-cycles, as most of them fail.
pub const DIRECTED_SHARE_FACTOR: f64 = 5.0;
/// The candidates at each end of an edge that a join of subtours tries. More find no better joins.
pub const JOIN_CANDIDATES: usize = 4;
/// The most AB-cycles that may serve to join subtours in one edit, and the size of cycle that has
/// an even chance of being tried for that.
pub const JOINING_CYCLES: usize = 6;
pub const JOINING_CYCLE_SIZE: usize = 20;
/// Once cycles may join subtours, this many of the best members each meet this share of the
/// population in a generation, beside their partner.
pub const DIRECTED_ELITE: usize = 4;
pub const DIRECTED_ELITE_MEETINGS: f64 = 0.05;
/// The sites that are looked at in the time of one step.
pub const SITES_PER_STEP: u64 = 8;
