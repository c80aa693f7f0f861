//! Minimum spanning forests of a sparse graph, and the heaviest edge on a path through one.

use crate::problem::NONE;
use crate::run::halt::Halt;

#[derive(Clone, Copy)]
pub struct Edge {
    pub ends: [u32; 2],
    pub weight: f32,
}

/// A number that sorts as (`weight`, `index`) does.
#[inline(always)]
pub fn sort_key(weight: f32, index: u32) -> u64 {
    let bits = weight.to_bits();
    u64::from(bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)) << 32 | u64::from(index)
}

/// An edge between two components, under its [`sort_key`].
#[derive(Clone, Copy)]
struct Link {
    key: u64,
    ends: [u32; 2],
}

impl Link {
    #[inline(always)]
    fn index(&self) -> usize {
        self.key as u32 as usize
    }

    /// Its key, with another index.
    #[inline(always)]
    fn key_at(&self, slot: u64) -> u64 {
        self.key & !0xffff_ffff | slot
    }
}

/// Borůvka's algorithm, with its scratch space: O(edges) a round, and few rounds.
#[derive(Default)]
pub struct Boruvka {
    links: Vec<Link>,
    /// Each component's lightest link, as its weight and its place in `links`.
    lightest: Vec<u64>,
    parents: Vec<u32>,
    labels: Vec<u32>,
}

impl Boruvka {
    /// Calls `take` with the index of each edge in a minimum spanning forest.
    pub fn span(
        &mut self,
        nodes: usize,
        edges: impl Iterator<Item = Edge>,
        halt: &Halt,
        take: impl FnMut(usize),
    ) -> Option<()> {
        self.load(edges);
        self.contract(nodes, 0, halt, take)
    }

    /// Spans part of a larger graph, which meets the rest only at its first `ports` nodes. Calls
    /// `take` with each edge that is in the whole's forest whatever the rest is. Returns the others
    /// that may be, each with its index, as edges between the ports that their ends then hang from.
    pub fn span_part(
        &mut self,
        (nodes, ports): (usize, usize),
        edges: impl Iterator<Item = Edge>,
        halt: &Halt,
        take: impl FnMut(usize),
    ) -> Option<Vec<(usize, [u32; 2])>> {
        self.load(edges);
        self.contract(nodes, ports, halt, take)?;
        let left = Vec::from_iter(self.links.iter().map(|link| (link.index(), link.ends)));
        for (link, slot) in self.links.iter_mut().zip(0..) {
            link.key = link.key_at(slot);
        }
        let mut doubtful = Vec::with_capacity(ports);
        self.contract(ports, 0, halt, |slot| doubtful.push(left[slot]))?;
        Some(doubtful)
    }

    fn load(&mut self, edges: impl Iterator<Item = Edge>) {
        let link = |(Edge { ends, weight }, i)| Link { key: sort_key(weight, i), ends };
        self.links.clear();
        self.links.extend(edges.zip(0..).map(link));
    }

    /// Unites components along their lightest links. The first `held` choose none, so they stay
    /// apart and keep their numbers, and the links between them are left.
    fn contract(
        &mut self,
        mut components: usize,
        held: usize,
        halt: &Halt,
        mut take: impl FnMut(usize),
    ) -> Option<()> {
        let Self { links, lightest, parents, labels } = self;
        while components > held && !links.is_empty() {
            halt.check()?;
            lightest.clear();
            lightest.resize(components, u64::MAX);
            for (link, slot) in links.iter().zip(0..) {
                let key = link.key_at(slot);
                for end in link.ends {
                    lightest[end as usize] = lightest[end as usize].min(key);
                }
            }
            lightest[..held].fill(u64::MAX);
            // Each component hangs from the one that its lightest link leads to. Where two chose
            // the same link, the lower is a root.
            for list in [&mut *parents, &mut *labels] {
                list.clear();
                list.extend(0..held as u32);
            }
            components = held;
            for (&key, this) in lightest.iter().zip(0..).skip(held) {
                let Some(link) = links.get(key as u32 as usize) else {
                    parents.push(this);
                    labels.push(NONE);
                    continue;
                };
                let other = link.ends[0] ^ link.ends[1] ^ this;
                let is_root = (lightest[other as usize] == key) & (this < other);
                parents.push(if is_root { this } else { other });
                labels.push(components as u32);
                components += usize::from(is_root);
                if !is_root {
                    take(link.index());
                }
            }
            for this in held..parents.len() {
                let mut root = parents[parents[this] as usize];
                while parents[root as usize] != root {
                    root = parents[root as usize];
                }
                let mut node = this;
                while parents[node] != root {
                    node = std::mem::replace(&mut parents[node], root) as usize;
                }
                labels[this] = labels[root as usize];
            }
            halt.check()?;
            let mut kept = 0;
            for slot in 0..links.len() {
                let ends = links[slot].ends.map(|end| labels[end as usize]);
                links[kept] = Link { key: links[slot].key, ends };
                kept += usize::from(ends[0] != ends[1]);
            }
            links.truncate(kept);
        }
        Some(())
    }
}

/// A forest's edges united lightest first, the smaller set under the larger: a tree of depth
/// O(log n) whose paths have the same heaviest edges as the forest's.
pub struct Bottlenecks(Vec<(u32, f32)>);

impl Bottlenecks {
    pub fn new(nodes: usize, mut forest: Vec<Edge>) -> Self {
        use rayon::slice::ParallelSliceMut;
        forest.par_sort_unstable_by_key(|edge| (sort_key(edge.weight, edge.ends[0]), edge.ends[1]));
        let mut above = vec![(NONE, f32::INFINITY); nodes];
        let mut sizes = vec![1_u32; nodes];
        for Edge { ends, weight } in forest {
            let mut roots = ends.map(|mut node| {
                while above[node as usize].0 != NONE {
                    node = above[node as usize].0;
                }
                node as usize
            });
            roots.sort_unstable_by_key(|&root| sizes[root]);
            above[roots[0]] = (roots[1] as u32, weight);
            sizes[roots[1]] += sizes[roots[0]];
        }
        Self(above)
    }

    /// The weight of the heaviest edge on the path between two nodes, if there is a path.
    pub fn between(&self, mut a: u32, mut b: u32) -> Option<f32> {
        let mut heaviest = f32::NEG_INFINITY;
        while a != b {
            if self.0[a as usize].1 > self.0[b as usize].1 {
                (a, b) = (b, a);
            }
            (a, heaviest) = self.0[a as usize];
            if a == NONE {
                return None;
            }
        }
        Some(heaviest)
    }
}
