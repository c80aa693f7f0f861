//! A balanced k-d tree with a box round each branch, for nearest points within a region.
//!
//! Splits are by count, so repeated and collinear points cost no more than others.

use rayon::prelude::*;

use super::Shortlist;
use crate::halt::Halt;
use crate::problem::metric::{Norm, Point, offset};

const LEAF_SIZE: usize = 12;
/// Branches with fewer points are built on one thread.
const PARALLEL_FROM: usize = 4096;

#[derive(Clone, Copy)]
struct Item {
    point: Point,
    id: u32,
}

/// A box with its faces parallel to the axes; they belong to it.
#[derive(Clone, Copy, Default)]
pub struct Region {
    pub low: Point,
    pub high: Point,
}

impl Region {
    pub const ALL: Self = Self { low: [f64::NEG_INFINITY; 3], high: [f64::INFINITY; 3] };

    #[inline(always)]
    fn meets(&self, low: Point, high: Point) -> bool {
        (0..3).fold(true, |meets, i| meets & (low[i] <= self.high[i]) & (self.low[i] <= high[i]))
    }

    #[inline(always)]
    pub fn holds(&self, point: Point) -> bool {
        self.meets(point, point)
    }
}

/// The box round a branch's points, and the range of their ids.
#[derive(Clone, Copy, Default)]
struct Bounds {
    region: Region,
    ids: [u32; 2],
}

impl Bounds {
    fn of(items: &[Item]) -> Self {
        let mut region = Region { low: Region::ALL.high, high: Region::ALL.low };
        let mut ids = [u32::MAX, 0];
        for Item { point, id } in items {
            for (axis, &x) in point.iter().enumerate() {
                region.low[axis] = if x < region.low[axis] { x } else { region.low[axis] };
                region.high[axis] = if x > region.high[axis] { x } else { region.high[axis] };
            }
            ids = [ids[0].min(*id), ids[1].max(*id)];
        }
        Self { region, ids }
    }

    fn widest_axis(&self) -> usize {
        let sides = offset(self.region.high, self.region.low);
        (1..3).fold(0, |widest, axis| if sides[axis] > sides[widest] { axis } else { widest })
    }
}

/// Halves `items` across `axis`, with the low half first unless `descending`.
fn halve(items: &mut [Item], axis: usize, descending: bool) -> (&mut [Item], &mut [Item]) {
    let sign = if descending { -1.0 } else { 1.0 };
    items.select_nth_unstable_by(items.len() / 2, |a, b| {
        (sign * a.point[axis]).total_cmp(&(sign * b.point[axis])).then(a.id.cmp(&b.id))
    });
    items.split_at_mut(items.len() / 2)
}

fn both(parallel: bool, first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
    if parallel {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}

fn items(ids: &[u32], place: impl Fn(u32) -> Point + Sync) -> Vec<Item> {
    ids.par_iter().with_min_len(PARALLEL_FROM).map(|&id| Item { point: place(id), id }).collect()
}

/// The ids along a curve through space: a rough tour, and an order that the cache likes.
pub fn spatial_order(ids: &[u32], place: impl Fn(u32) -> Point + Sync, halt: &Halt) -> Vec<u32> {
    /// Orders `items` as a path that enters near `from` and leaves near `to`.
    fn arrange(items: &mut [Item], from: Point, to: Point, halt: &Halt) {
        let parallel = items.len() >= PARALLEL_FROM;
        if items.len() < 2 || parallel && halt.is_set() {
            return;
        }
        let bounds = Bounds::of(items);
        let (axis, Region { low, high }) = (bounds.widest_axis(), bounds.region);
        let (first, second) = halve(items, axis, from[axis] > to[axis]);
        let is_low = |i: usize| from[i] + to[i] < low[i] + high[i];
        let mut via = [0, 1, 2].map(|i| if is_low(i) { high[i] } else { low[i] });
        via[axis] = second[0].point[axis];
        both(parallel, || arrange(first, from, via, halt), || arrange(second, via, to, halt));
    }
    let mut items = items(ids, place);
    let corner = Bounds::of(&items).region.low;
    arrange(&mut items, corner, corner, halt);
    items.iter().map(|item| item.id).collect()
}

pub struct KdTree {
    items: Vec<Item>,
    /// A full binary tree in pre-order.
    bounds: Vec<Bounds>,
    norm: Norm,
}

struct Query<'a, F> {
    from: Item,
    within: Option<&'a Region>,
    accept: F,
    found: &'a mut Shortlist,
}

impl KdTree {
    pub fn new(
        ids: &[u32],
        place: impl Fn(u32) -> Point + Sync,
        norm: Norm,
        halt: &Halt,
    ) -> Option<Self> {
        fn build(items: &mut [Item], bounds: &mut [Bounds], halt: &Halt) {
            let parallel = items.len() >= PARALLEL_FROM;
            bounds[0] = Bounds::of(items);
            if bounds.len() == 1 || parallel && halt.is_set() {
                return;
            }
            let (first, second) = halve(items, bounds[0].widest_axis(), false);
            let half = bounds.len() / 2;
            let (left, right) = bounds[1..].split_at_mut(half);
            both(parallel, || build(first, left, halt), || build(second, right, halt));
        }
        let mut items = items(ids, place);
        let leaves = items.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut bounds = vec![Bounds::default(); 2 * leaves - 1];
        build(&mut items, &mut bounds, halt);
        (ids.len() < PARALLEL_FROM || !halt.is_set()).then_some(Self { items, bounds, norm })
    }

    /// Offers `found` every accepted point in the region that could be among its nearest.
    pub fn search(
        &self,
        (id, point): (u32, Point),
        within: Option<&Region>,
        accept: impl Fn(u32) -> bool,
        found: &mut Shortlist,
    ) {
        let mut query = Query { from: Item { point, id }, within, accept, found };
        self.descend(&self.items, &self.bounds, &mut query);
    }

    fn descend<F: Fn(u32) -> bool>(&self, items: &[Item], bounds: &[Bounds], query: &mut Query<F>) {
        let from = query.from;
        if bounds.len() == 1 {
            for &Item { point, id } in items {
                let key = (self.norm.rank(offset(point, from.point)), id.abs_diff(from.id), id);
                if query.found.admits(key)
                    && query.within.is_none_or(|region| region.holds(point))
                    && (query.accept)(id)
                {
                    query.found.insert(key);
                }
            }
            return;
        }
        let (first, second) = items.split_at(items.len() / 2);
        let (left, right) = bounds[1..].split_at(bounds.len() / 2);
        let least_key = |Bounds { region: Region { low, high }, ids }: &Bounds| {
            let larger = |a: f64, b: f64| if a > b { a } else { b };
            let gap =
                |i: usize| larger(larger(low[i] - from.point[i], from.point[i] - high[i]), 0.0);
            let id_gap = ids[0].saturating_sub(from.id).max(from.id.saturating_sub(ids[1]));
            (self.norm.rank([gap(0), gap(1), gap(2)]), id_gap, 0)
        };
        let mut halves =
            [(least_key(&left[0]), first, left), (least_key(&right[0]), second, right)];
        if halves[1].0 < halves[0].0 {
            halves.swap(0, 1);
        }
        for (key, items, bounds) in halves {
            let Region { low, high } = bounds[0].region;
            if query.found.admits(key) && query.within.is_none_or(|region| region.meets(low, high))
            {
                self.descend(items, bounds, query);
            }
        }
    }
}
