//! Sequential exchanges of two or three edges, made from 2-opt moves.
//!
//! One removes the edges `t1 t2`, `t3 t4` and `t5 t6`, and adds `t2 t3`, `t4 t5` and `t6 t1`.

use std::hint::select_unpredictable;

use crate::tour::Tour;
use crate::tour::array::{ArrayTour, Number, Segment};

#[derive(Clone, Copy)]
pub enum Kind {
    /// One 2-opt move: `t5` and `t6` are unused.
    Single,
    /// Two 2-opt moves, the second from the first's closing edge.
    Double,
    /// Two neighbouring paths change places.
    Swap,
    /// Two neighbouring paths are each reversed in place.
    Turn,
}

/// The ways to end an exchange at `t5`, and how many there are: by the edge `behind` it or the one
/// `ahead`, looking along the tour from `t2`. `closes` says that `t4` is behind `t3`, and `inside`
/// that `t5` comes before `t3`.
#[inline(always)]
pub fn endings<N: PartialEq, E: Copy>(
    [t1, t2, t4, t5]: [N; 4],
    (closes, inside): (bool, bool),
    [behind, ahead]: [E; 2],
) -> ([(E, Kind); 2], usize) {
    if closes {
        ([(select_unpredictable(inside, ahead, behind), Kind::Double); 2], 1)
    } else if inside & ((t5 != t2) | (t4 != t1)) {
        ([(ahead, Kind::Swap), (behind, Kind::Turn)], 2 - usize::from(t5 == t2))
    } else {
        ([(ahead, Kind::Swap); 2], 0)
    }
}

impl Kind {
    pub fn make(self, [t1, t2, t3, t4, t5, t6]: [u32; 6], tour: &mut impl Tour) {
        let moves: &[[u32; 4]] = match self {
            Self::Single => &[[t1, t2, t4, t3]],
            Self::Double => &[[t1, t2, t4, t3], [t1, t4, t6, t5]],
            Self::Swap => &[[t1, t2, t3, t4], [t1, t3, t6, t5], [t3, t5, t2, t4]],
            Self::Turn => &[[t1, t2, t6, t5], [t2, t5, t3, t4]],
        };
        for &[a, b, c, d] in moves {
            tour.two_opt(a, b, c, d);
        }
    }

    /// [`Self::make`] in one pass over an array, where each flip could move half of it.
    pub fn make_at_once<I: Number>(self, t: [u32; 6], tour: &mut ArrayTour<I>, moved: &mut Vec<I>) {
        let (n, at) = (tour.nodes() as u32, t.map(|node| tour.position(node)));
        let forward = tour.after(at[0]) == at[1];
        // The path from one `t` to another, looking along the tour from `t2`.
        let path = |from: usize, to: usize, turned: bool| {
            let (first, last) = if forward { (from, to) } else { (to, from) };
            let (first, last) = (at[first - 1], at[last - 1]);
            let len = if first <= last { last - first } else { last + n - first } + 1;
            Segment { first, len, reversed: turned == forward }
        };
        let mut paths = match self {
            Self::Single => return self.make(t, tour),
            Self::Double if path(2, 5, false).len < path(2, 3, false).len => {
                [path(3, 1, false), path(6, 4, false), path(2, 5, true)]
            }
            Self::Double => [path(5, 1, false), path(3, 6, true), path(2, 4, false)],
            Self::Swap => [path(4, 1, false), path(6, 3, false), path(2, 5, false)],
            Self::Turn => [path(4, 1, false), path(2, 6, true), path(5, 3, true)],
        };
        tour.rearrange(&mut paths, moved);
    }
}
