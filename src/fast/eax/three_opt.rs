//! Local search for a new individual: the first sequential exchange of two or three edges that
//! gains, made at once on the array.

use std::hint::select_unpredictable as select;

use crate::fast::Move;
use crate::fast::window::tour::WindowTour;
use crate::fast::window::{Id, WIDTH, Window};
use crate::local_search::checklist::Checklist;
use crate::local_search::exchange::{Kind, endings};
use crate::tour::Tour;

/// A gain counts if it is this share of the edge that it begins with. Less may be a rounding error.
const LEAST_GAIN: f32 = 1e-5;
/// Bounds the search where rounding errors are larger than that; about two are usual.
const MOST_SEARCHES_PER_NODE: usize = 20;

pub fn improve(window: &Window, tour: &mut WindowTour, kind: Move) -> Option<()> {
    let width = match kind {
        Move::None => return Some(()),
        Move::TwoOpt => 0,
        Move::LinKernighan { .. } => WIDTH,
    };
    let mut checklist = Checklist::default();
    checklist.extend(0..window.nodes() as u32);
    let (mut searches, mut moves, mut moved) = (0, 0, Vec::new());
    for turn in 0..MOST_SEARCHES_PER_NODE * window.nodes() {
        let Some(t2) = checklist.pop() else { break };
        if turn % 1024 == 0 {
            window.halt.check()?;
        }
        for side in 0..2 {
            let (t1, g0) = (tour.links[t2 as usize][side], tour.link_costs[t2 as usize][side]);
            if g0 <= window.near[t2 as usize].costs[0] {
                continue;
            }
            searches += 1;
            if let Some((kind, t)) = search(window, tour, [t1, t2 as Id], g0, width) {
                kind.make_at_once(t.map(u32::from), &mut tour.array, &mut moved);
                t.into_iter().for_each(|node| tour.relink(window, node));
                checklist.extend(t.map(u32::from));
                moves += 1;
                break;
            }
        }
    }
    window.work.add(moves, searches / 2);
    Some(())
}

/// An exchange that gains and removes the edge `t1 t2`, which costs `g0`. It tries `width`
/// candidates for a third edge.
#[inline(always)]
fn search(
    window: &Window,
    tour: &WindowTour,
    [t1, t2]: [Id; 2],
    g0: f32,
    width: usize,
) -> Option<(Kind, [Id; 6])> {
    let (array, at_t2) = (&tour.array, tour.position(t2));
    let (n, forward) = (array.nodes() as u32, array.at(array.before(at_t2)) == u32::from(t1));
    // Look along the tour from t2, away from t1: (steps from t2, edge behind, edge ahead).
    let look = |node: Id| {
        let position = tour.position(node);
        let (to, from) = select(forward, (position, at_t2), (at_t2, position));
        let (links, costs) = (&tour.links[node as usize], &tour.link_costs[node as usize]);
        let behind =
            usize::from((array.at(array.after(position)) == u32::from(links[0])) == forward);
        (
            to.wrapping_sub(from).wrapping_add(select(to < from, n, 0)),
            (links[behind], costs[behind]),
            (links[1 - behind], costs[1 - behind]),
        )
    };
    let least = LEAST_GAIN * (g0.abs() + window.scales[t2 as usize]);
    let gains = |gain: f32, last: Id| gain - window.costs.rough(last, t1) > least;
    let beside = tour.links[t2 as usize];
    for (t3, added) in window.near(t2) {
        let g1 = g0 - added;
        if g1 <= 0.0 {
            break;
        } else if (t3 == beside[0]) | (t3 == beside[1]) {
            continue;
        }
        let (steps3, behind3, ahead3) = look(t3);
        for ((t4, removed), closes) in [(behind3, true), (ahead3, false)] {
            let g2 = g1 + removed;
            if closes && gains(g2, t4) {
                return Some((Kind::Single, [t1, t2, t3, t4, t3, t4]));
            }
            for (t5, added) in window.near(t4).take(width) {
                let g3 = g2 - added;
                if g3 <= 0.0 {
                    break;
                } else if (t5 == t3) | (t5 == t1) {
                    continue;
                }
                let (steps5, behind5, ahead5) = look(t5);
                let (options, count) =
                    endings([t1, t2, t4, t5], (closes, steps5 < steps3), [behind5, ahead5]);
                for &((t6, removed), kind) in &options[..count] {
                    if gains(g3 + removed, t6) & (t6 != t4) {
                        return Some((kind, [t1, t2, t3, t4, t5, t6]));
                    }
                }
            }
        }
    }
    None
}
