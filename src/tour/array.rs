//! A tour as an array and its inverse: queries take O(1), a change as long as what it moves.

use super::{Place, Tour};

/// `len` nodes of a tour from position `first` on, round the end if need be.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub first: u32,
    pub len: u32,
    pub reversed: bool,
}

impl Piece {
    /// The nodes by which it is entered and left.
    #[inline]
    pub fn ends(self, tour: &ArrayTour) -> [u32; 2] {
        let last = self.first + self.len - 1;
        let last = last.checked_sub(tour.nodes() as u32).unwrap_or(last);
        let ends = if self.reversed { [last, self.first] } else { [self.first, last] };
        ends.map(|position| tour.at(position))
    }

    /// Itself or, if it goes round the end, its two parts in the order that they are run through.
    #[inline]
    pub fn unwrapped(self, tour: &ArrayTour) -> impl Iterator<Item = Self> {
        let head = Self { len: self.len.min(tour.nodes() as u32 - self.first), ..self };
        let tail = Self { first: 0, len: self.len - head.len, ..self };
        let parts = if self.reversed { [tail, head] } else { [head, tail] };
        parts.into_iter().filter(|part| part.len > 0)
    }
}

#[derive(Clone, Default)]
pub struct ArrayTour {
    order: Vec<u32>,
    positions: Vec<u32>,
}

impl ArrayTour {
    pub fn new(order: Vec<u32>) -> Self {
        let mut positions = vec![0; order.len()];
        for (position, &node) in order.iter().enumerate() {
            positions[node as usize] = position as u32;
        }
        Self { order, positions }
    }

    /// Becomes the tour 0, 1, .., `nodes` - 1.
    pub fn reset(&mut self, nodes: usize) {
        self.order.clear();
        self.order.extend(0..nodes as u32);
        self.positions.clone_from(&self.order);
    }

    #[inline(always)]
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    #[inline(always)]
    pub fn position(&self, node: u32) -> u32 {
        self.positions[node as usize]
    }

    #[inline(always)]
    pub fn at(&self, position: u32) -> u32 {
        self.order[position as usize]
    }

    #[inline(always)]
    pub fn after(&self, position: u32) -> u32 {
        if position as usize + 1 == self.order.len() { 0 } else { position + 1 }
    }

    #[inline(always)]
    pub fn before(&self, position: u32) -> u32 {
        if position == 0 { self.order.len() as u32 - 1 } else { position - 1 }
    }

    #[inline(always)]
    pub fn has_edge(&self, a: u32, b: u32) -> bool {
        let gap = self.position(a).abs_diff(self.position(b)) as usize;
        (gap == 1) | (gap + 1 == self.order.len())
    }

    /// The position that the tour's edge `ab` leaves from.
    #[inline]
    pub fn edge_position(&self, [a, b]: [u32; 2]) -> u32 {
        let (a, b) = (self.position(a), self.position(b));
        if self.after(a) == b { a } else { b }
    }

    /// Becomes the cycle through `pieces`, which cover it, in one direction or the other. The
    /// longest piece stays where it is, and so does any other that can.
    pub fn rearrange(&mut self, pieces: &mut [Piece], moved: &mut Vec<u32>) {
        let longest = (0..pieces.len()).max_by_key(|&i| pieces[i].len).unwrap_or(0);
        pieces.rotate_left(longest);
        if pieces[0].reversed {
            pieces[1..].reverse();
            pieces.iter_mut().for_each(|piece| piece.reversed ^= true);
        }
        let n = self.order.len();
        let targets = pieces.iter().scan(pieces[0].first as usize, |free, piece| {
            let target = std::mem::replace(free, *free + piece.len as usize);
            Some((piece, if target >= n { target - n } else { target }))
        });
        let moves = targets.filter(|(piece, to)| piece.reversed || piece.first as usize != *to);
        let ranges = |first: usize, len: usize| {
            [first..n.min(first + len), 0..(first + len).saturating_sub(n)]
        };
        moved.clear();
        for (piece, _) in moves.clone() {
            let start = moved.len();
            for range in ranges(piece.first as usize, piece.len as usize) {
                moved.extend_from_slice(&self.order[range]);
            }
            if piece.reversed {
                moved[start..].reverse();
            }
        }
        let mut rest = &moved[..];
        for range in moves.flat_map(|(piece, to)| ranges(to, piece.len as usize)) {
            let nodes;
            (nodes, rest) = rest.split_at(range.len());
            self.order[range.clone()].copy_from_slice(nodes);
            for (position, &node) in range.zip(nodes) {
                self.positions[node as usize] = position as u32;
            }
        }
    }
}

impl Tour for ArrayTour {
    #[inline(always)]
    fn nodes(&self) -> usize {
        self.order.len()
    }

    #[inline(always)]
    fn place(&self, node: u32) -> Place {
        let position = self.position(node);
        Place {
            position,
            prev: self.at(self.before(position)),
            next: self.at(self.after(position)),
        }
    }

    fn flip(&mut self, a: u32, b: u32, c: u32, d: u32) {
        let n = self.order.len() as u32;
        let len = (self.position(c) + n - self.position(b)) % n + 1;
        let (first, last, len) = if 2 * len <= n { (b, c, len) } else { (d, a, n - len) };
        let (mut i, mut j) = (self.position(first), self.position(last));
        for _ in 0..len / 2 {
            let (x, y) = (self.at(i), self.at(j));
            (self.order[i as usize], self.order[j as usize]) = (y, x);
            (self.positions[x as usize], self.positions[y as usize]) = (j, i);
            (i, j) = (self.after(i), self.before(j));
        }
    }
}
