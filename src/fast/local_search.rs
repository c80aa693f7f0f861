//! Local search over a whole tour, on all threads at once.
//!
//! The nodes are divided into blocks of consecutive numbers. A round searches each block's
//! unchecked nodes up to the first gain, and then applies all the gains that fit together.

use rayon::prelude::*;

use super::Move;
use super::context::{Context, Scratch};
use super::individual::Individual;
use crate::local_search::lin_kernighan::LinKernighan;
use crate::local_search::two_opt;
use crate::problem::cost::Cost;
use crate::tour::array::ArrayTour;
use crate::tour::edit::Edit;
use crate::tour::edited::EditedTour;
use crate::tour::{Place, Tour};

const BLOCK: usize = 128;
/// A report may copy the tour. So one step for each so many nodes comes between two.
const NODES_PER_REPORT_STEP: usize = 8;

/// Takes `individual` to a local optimum by moves of up to `depth` exchanges, and reports it at
/// the end and on the way.
pub fn descend<C: Cost>(
    context: &Context<C>,
    individual: &mut Individual,
    depth: usize,
    report: &mut dyn FnMut(&Individual),
) {
    // A bit for each node that has yet to be checked.
    let nodes = context.problem.nodes;
    let block = |first| u128::MAX >> BLOCK.saturating_sub(nodes - first);
    let mut blocks = Vec::from_iter((0..nodes).step_by(BLOCK).map(block));
    let mut reported_at = context.work.steps();
    loop {
        let run = |(index, blocks): (usize, &mut [u128])| {
            let blocks = blocks.iter_mut().zip(index * 8..).filter(|(block, _)| **block != 0);
            context.scratch.with(|scratch| {
                scratch.lin_kernighan.salt = 0;
                let edits: Vec<Edit> = if context.halt.is_set() {
                    Vec::new()
                } else {
                    blocks
                        .filter_map(|(block, i)| {
                            first_gain(
                                context,
                                &individual.tour,
                                (block, i * BLOCK),
                                depth,
                                scratch,
                            )
                        })
                        .collect()
                };
                context
                    .work
                    .add(edits.len() as u64, std::mem::take(&mut scratch.lin_kernighan.steps));
                edits
            })
        };
        let edits = blocks.par_chunks_mut(8).enumerate().flat_map_iter(run).collect();
        let applied = individual.apply(context, edits);
        for &node in applied.iter().flat_map(|edit| &edit.added).flatten() {
            blocks[node as usize / BLOCK] |= 1 << (node as usize % BLOCK);
        }
        if applied.is_empty() {
            return report(individual);
        } else if context.work.steps() - reported_at >= (nodes / NODES_PER_REPORT_STEP) as u64 {
            report(individual);
            reported_at = context.work.steps();
        }
    }
}

/// Clears a block's bits up to the first node at which local search gains.
fn first_gain<C: Cost>(
    context: &Context<C>,
    source: &ArrayTour,
    (block, first): (&mut u128, usize),
    depth: usize,
    Scratch { segments, lin_kernighan, .. }: &mut Scratch,
) -> Option<Edit> {
    let mut tour = EditedTour::new(source, segments);
    while *block != 0 {
        let node = first as u32 + block.trailing_zeros();
        if let Some(gain) = context.improve(&mut tour, node, lin_kernighan, Some(depth)) {
            return Some(tour.to_edit(-gain));
        }
        *block &= *block - 1;
    }
    None
}

impl<C: Cost> Context<'_, C> {
    /// Makes one improving move at `node`, leaving its ends in `touched`; returns its gain.
    /// On a `whole_tour` moves have at most that depth; otherwise they begin only at edges that the
    /// source lacks.
    #[inline]
    pub fn improve(
        &self,
        tour: &mut EditedTour,
        node: u32,
        lin_kernighan: &mut LinKernighan,
        whole_tour: Option<usize>,
    ) -> Option<i64> {
        let Self { problem, candidates, .. } = self;
        match self.params.local_search {
            Move::None => None,
            Move::TwoOpt => {
                lin_kernighan.steps += 1;
                let cost = |a, b| candidates.cost(problem, a, b);
                let (gain, ends) =
                    two_opt::improve(problem, tour, node, candidates.lists.of(node), cost)?;
                tour.tidy();
                lin_kernighan.touched.clear();
                lin_kernighan.touched.extend(ends);
                Some(gain)
            }
            Move::LinKernighan { depth } => {
                let Place { prev, next, .. } = tour.place(node);
                let source = tour.source;
                let depth = depth.min(whole_tour.unwrap_or(depth));
                let mut others = [next, prev]
                    .into_iter()
                    .filter(|&other| whole_tour.is_some() || !source.has_edge(node, other));
                others.find_map(|other| {
                    lin_kernighan.improve(problem, candidates, tour, [other, node], depth)
                })
            }
        }
    }
}
