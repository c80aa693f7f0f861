//! Edges that every tour must contain.

use super::NONE;

/// Each node's fixed partners; empty, and so free to ask, when nothing is fixed.
#[derive(Default)]
pub struct Fixed(Vec<[u32; 2]>);

impl Fixed {
    pub fn new(nodes: usize, edges: impl Iterator<Item = [u32; 2]>) -> Self {
        let mut partners = Vec::new();
        for [a, b] in edges {
            partners.resize(nodes, [NONE; 2]);
            for (node, other) in [(a, b), (b, a)] {
                let slots = &mut partners[node as usize];
                slots[usize::from(slots[0] != NONE)] = other;
            }
        }
        Self(partners)
    }

    /// A node's partners, with [`NONE`] last where it has fewer than two.
    #[inline(always)]
    pub fn partners(&self, node: u32) -> [u32; 2] {
        self.0.get(node as usize).copied().unwrap_or([NONE; 2])
    }

    #[inline(always)]
    pub fn joins(&self, a: u32, b: u32) -> bool {
        self.0.get(a as usize).is_some_and(|&[x, y]| (x == b) | (y == b))
    }

    /// Whether the search has a say in one of the node's edges.
    #[inline]
    pub fn is_loose(&self, node: u32) -> bool {
        self.partners(node)[1] == NONE
    }
}
