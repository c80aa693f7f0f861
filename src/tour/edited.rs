//! An ant's tour: a short list of stretches of the source, which it only reads.
//!
//! Each stretch maps source positions to the ant's own by a shift and a direction. Finding a
//! node's stretch is a few vector compares, a flip cuts two stretches and remaps those between,
//! and nothing costs time in proportion to the number of nodes.

use wide::i32x4;

use super::array::{ArrayTour, Piece};
use super::edit::Edit;
use super::{Place, Tour};

/// Starts are compared this many at a time.
const BLOCK: usize = 16;

#[derive(Clone, Copy)]
struct Stretch {
    /// The source positions that it covers, both included.
    first: u32,
    last: u32,
    /// The ant's position of `first`.
    origin: i32,
    /// 1 if the ant runs through it as the source does, else -1.
    step: i32,
    /// The ant's neighbours of its first and its last node, outside it.
    outside: [u32; 2],
}

impl Stretch {
    #[inline(always)]
    fn map(&self, position: u32) -> i32 {
        self.origin + self.step * (position - self.first) as i32
    }

    /// Its outside neighbours if the ant is taken to run through it by `step`.
    fn outside_by(&self, step: i32) -> [u32; 2] {
        if step == self.step { self.outside } else { [self.outside[1], self.outside[0]] }
    }
}

/// The state of an [`EditedTour`], kept between ants so that none allocates.
#[derive(Default)]
pub struct Stretches {
    /// In the source's order.
    list: Vec<Stretch>,
    /// Each one's `first`, then `i32::MAX` up to a whole number of blocks.
    starts: Vec<i32>,
    saved: Vec<Stretch>,
}

impl Stretches {
    fn index_starts(&mut self) {
        self.starts.clear();
        self.starts.extend(self.list.iter().map(|stretch| stretch.first as i32));
        self.starts.resize(self.list.len().next_multiple_of(BLOCK), i32::MAX);
    }

    #[inline(always)]
    fn find(&self, position: u32) -> usize {
        let position = i32x4::splat(position as i32);
        let mut later = i32x4::splat(0);
        for block in self.starts.as_chunks::<BLOCK>().0 {
            for &lanes in block.as_chunks::<4>().0 {
                later += i32x4::new(lanes).simd_gt(position);
            }
        }
        (self.starts.len() as i32 + later.reduce_add() - 1) as usize
    }
}

pub struct EditedTour<'a> {
    pub source: &'a ArrayTour,
    stretches: &'a mut Stretches,
}

impl<'a> EditedTour<'a> {
    /// The same tour as `source`.
    pub fn new(source: &'a ArrayTour, stretches: &'a mut Stretches) -> Self {
        let last = source.nodes() as u32 - 1;
        let outside = [source.at(last), source.at(0)];
        stretches.list.clear();
        stretches.list.push(Stretch { first: 0, last, origin: 0, step: 1, outside });
        stretches.index_starts();
        Self { source, stretches }
    }

    /// The cycle through `pieces`, which cover `source`, in their order and direction.
    pub fn from_pieces(
        source: &'a ArrayTour,
        pieces: &[Piece],
        stretches: &'a mut Stretches,
    ) -> Self {
        let list = &mut stretches.list;
        list.clear();
        let (mut position, mut behind) = (0, pieces[pieces.len() - 1].ends(source)[1]);
        for part in pieces.iter().flat_map(|piece| piece.unwrapped(source)) {
            let (Piece { first, len, reversed }, [entry, exit]) = (part, part.ends(source));
            if let Some(before) = list.last_mut() {
                before.outside[usize::from(before.step > 0)] = entry;
            }
            // Until another part follows, this one closes the cycle.
            let ahead = pieces[0].ends(source)[0];
            let (origin, step, outside) = match reversed {
                true => (position + len as i32 - 1, -1, [ahead, behind]),
                false => (position, 1, [behind, ahead]),
            };
            list.push(Stretch { first, last: first + len - 1, origin, step, outside });
            (position, behind) = (position + len as i32, exit);
        }
        list.sort_unstable_by_key(|stretch| stretch.first);
        stretches.index_starts();
        Self { source, stretches }
    }

    /// Leaves in `pieces` what [`Self::from_pieces`] would make this tour from.
    pub fn to_pieces(self, pieces: &mut Vec<Piece>) {
        self.stretches.list.sort_unstable_by_key(|stretch| stretch.origin);
        pieces.clear();
        pieces.extend(self.stretches.list.iter().map(|&Stretch { first, last, step, .. }| Piece {
            first,
            len: last - first + 1,
            reversed: step < 0,
        }));
    }

    pub fn stretches(&self) -> usize {
        self.stretches.list.len()
    }

    /// Remembers the tour for [`Self::restore`].
    pub fn save(&mut self) {
        self.stretches.saved.clone_from(&self.stretches.list);
    }

    pub fn restore(&mut self) {
        self.stretches.list.clone_from(&self.stretches.saved);
        self.stretches.index_starts();
    }

    /// Joins the stretches that meet again as they do in the source.
    pub fn tidy(&mut self) {
        self.stretches.list.dedup_by(|later, kept| {
            let step = later.origin - kept.map(kept.last);
            if step.abs() == 1 {
                kept.outside = [kept.outside_by(step)[0], later.outside_by(step)[1]];
                (kept.last, kept.step) = (later.last, step);
            }
            step.abs() == 1
        });
        self.stretches.index_starts();
    }

    /// The edges that the source lacks.
    pub fn added(&self) -> impl Iterator<Item = [u32; 2]> {
        let ends = self.stretches.list.iter().flat_map(|stretch| {
            [[stretch.first, stretch.outside[0]], [stretch.last, stretch.outside[1]]]
        });
        let edges = ends.map(|[position, other]| [self.source.at(position), other]);
        edges.filter(|&[a, b]| a < b && !self.source.has_edge(a, b))
    }

    /// The difference from the source, which changes its length by `delta`.
    pub fn to_edit(&self, delta: i64) -> Edit {
        let cuts = self.stretches.list.iter().filter_map(|stretch| {
            let [a, b] = [stretch.last, self.source.after(stretch.last)].map(|p| self.source.at(p));
            let Place { prev, next, .. } = self.place(a);
            (prev != b && next != b).then_some([a, b])
        });
        Edit { removed: cuts.collect(), added: self.added().collect(), delta }
    }

    /// Makes the tour's edge between two source positions a border between stretches.
    #[inline(always)]
    fn cut(&mut self, a: u32, b: u32) {
        if a.abs_diff(b) != 1 {
            return;
        }
        let (low, high) = (a.min(b), a.max(b));
        let index = self.stretches.find(low);
        let Stretches { list, starts, .. } = &mut *self.stretches;
        let whole = list[index];
        if whole.last == low {
            return;
        }
        (list[index].last, list[index].outside[1]) = (low, self.source.at(high));
        let outside = [self.source.at(low), whole.outside[1]];
        list.insert(index + 1, Stretch { first: high, origin: whole.map(high), outside, ..whole });
        starts.insert(index + 1, high as i32);
        starts.resize(list.len().next_multiple_of(BLOCK), i32::MAX);
    }

    /// Swaps an outside neighbour of the node at a source position, and returns its own position.
    #[inline(always)]
    fn relink(&mut self, position: u32, old: u32, new: u32) -> i32 {
        let index = self.stretches.find(position);
        let stretch = &mut self.stretches.list[index];
        let side = usize::from((position != stretch.first) | (stretch.outside[0] != old));
        stretch.outside[side] = new;
        stretch.map(position)
    }

    #[inline(always)]
    fn reverse(&mut self, low: i32, high: i32) {
        for stretch in &mut self.stretches.list {
            let inside = -i32::from((stretch.origin - low) as u32 <= (high - low) as u32);
            stretch.origin += inside & (low + high - 2 * stretch.origin);
            stretch.step = (stretch.step ^ inside) - inside;
        }
    }
}

impl Tour for EditedTour<'_> {
    #[inline(always)]
    fn nodes(&self) -> usize {
        self.source.nodes()
    }

    #[inline(always)]
    fn place(&self, node: u32) -> Place {
        use std::hint::select_unpredictable as select;
        let at = self.source.position(node);
        let stretch = &self.stretches.list[self.stretches.find(at)];
        let inner =
            |position: u32| self.source.order().get(position as usize).copied().unwrap_or(0);
        let left = select(at == stretch.first, stretch.outside[0], inner(at.wrapping_sub(1)));
        let right = select(at == stretch.last, stretch.outside[1], inner(at + 1));
        let forward = stretch.step > 0;
        let (prev, next) = (select(forward, left, right), select(forward, right, left));
        Place { position: stretch.map(at) as u32, prev, next }
    }

    fn flip(&mut self, a: u32, b: u32, c: u32, d: u32) {
        let [pa, pb, pc, pd] = [a, b, c, d].map(|node| self.source.position(node));
        self.cut(pa, pb);
        self.cut(pc, pd);
        let (pa, pb) = (self.relink(pa, b, c), self.relink(pb, a, d));
        let (pc, pd) = (self.relink(pc, d, a), self.relink(pd, c, b));
        // Reverse the side that does not wrap; if that is the wrong one, turn everything round.
        let n = self.nodes() as i32;
        let (low, high, wrong) = if pb <= pc {
            (pb, pc, 2 * (pc - pb + 1) > n)
        } else {
            (pd, pa, 2 * (pa - pd + 1) >= n)
        };
        self.reverse(low, high);
        if wrong {
            self.reverse(0, n - 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::samples::shuffled;
    use crate::random::Random;
    use crate::tour::checks::{edge_set, random_move, undirected, walk};

    #[test]
    fn it_matches_a_plain_array_after_every_move() {
        let mut stretches = Stretches::default();
        for case in 0..300 {
            let random = &mut Random::new(case, 0, 0);
            let n = 4 + random.below(70);
            let source = ArrayTour::new(shuffled(n, random));
            let (mut plain, mut edited) =
                (source.clone(), EditedTour::new(&source, &mut stretches));
            for _ in 0..40 {
                let [a, b, c, d] = random_move(&plain, random);
                edited.save();
                edited.two_opt(a, b, c, d);
                match random.below(4) {
                    0 => edited.restore(),
                    _ => plain.two_opt(a, b, c, d),
                }
                if random.below(3) == 0 {
                    edited.tidy();
                }
                assert_eq!(walk(&edited), walk(&plain));
                for node in 0..n as u32 {
                    let place = edited.place(node);
                    assert_eq!(place.prev, plain.place(node).prev);
                    assert_eq!(edited.place(place.next).position, (place.position + 1) % n as u32);
                }
                let (edit, old, new) = (edited.to_edit(0), edge_set(&source), edge_set(&plain));
                for (edges, expected) in [(edit.added, &new - &old), (edit.removed, &old - &new)] {
                    let mut edges: Vec<_> = edges.into_iter().map(undirected).collect();
                    edges.sort_unstable();
                    assert_eq!(edges, Vec::from_iter(expected));
                }
            }
        }
    }
}
