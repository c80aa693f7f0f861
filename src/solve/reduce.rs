//! Turns a task into the problem that the search sees, and the search's tour into the caller's.

use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;

use super::algorithm::Search;
use super::together::Addresses;
use super::{Outcome, Settings};
use crate::candidates::lists::Candidates;
use crate::feasibility::obstacles;
use crate::geometry::metric::Metric;
use crate::monitor::{Monitor, Run};
use crate::problem::Problem;
use crate::problem::cost::Cost;
use crate::problem::grid::{self, Gridded};
use crate::problem::matrix::Numbers;
use crate::problem::node_map::{KEEP_ORDER_UP_TO, NodeMap};
use crate::problem::task::{Costs, Task, point};
use crate::run::halt::{Halt, Reason};
use crate::{construct, exact};

pub fn solve_exactly(task: &Task, map: &NodeMap, started: Instant) -> Outcome {
    let mut tour = map.to_cities(&map.unfold(exact::solve(task, map)));
    // Rounding can make it pay to pass a repeated point twice, which a shared site rules out.
    let rounded = matches!(task.costs, Costs::Points { metric, .. } if metric.is_integer());
    let proven = !rounded || map.cities.len() == tour.len() || map.cities.len() <= 2;
    let mut reason = if proven { Reason::Optimal } else { Reason::Effort };
    let mut obstacle = None;
    if let Costs::Matrix(matrix) = &task.costs {
        if task.length(&tour).forbidden_edges > 0 {
            obstacle = obstacles::find(task, matrix, &Halt::default());
        }
        // Sums of floats cannot tell such integers apart.
        let size: f64 = task.costs.legs(&tour, task.closed).map(f64::abs).sum();
        if matches!(matrix.numbers, Numbers::Integer(_))
            && (2_f64.powi(53)..f64::INFINITY).contains(&size)
            && tour.len() > 2
        {
            reason = Reason::Effort;
        }
        Addresses::of(matrix, |_| true).gather(task, &mut tour);
    }
    let history = vec![(started.elapsed().as_secs_f64(), 0, task.length(&tour).value())];
    Outcome { tour, reason, iterations: 0, ants: 0, history, obstacle }
}

pub fn search_points(
    run: Run,
    settings: &Settings<impl Search>,
    (coords, dimensions): (&[f64], usize),
    metric: Metric,
) -> Outcome {
    let map = Arc::new(NodeMap::new(run.task, settings.algorithm.may_simplify(), run.halt));
    if map.cities.len() <= settings.exact_up_to {
        return solve_exactly(run.task, &map, run.started);
    }
    let embed = |&city| metric.embed(point(coords, dimensions, city));
    let points = map.cities.par_iter().map(embed).collect();
    let mut monitor = Monitor::new(run, Arc::clone(&map));
    let start = run.task.initial_tour.iter().map(|tour| map.to_nodes(run.task, tour));
    match grid::space(points, metric, map.open).flatten() {
        Ok(plane) => search(&mut monitor, settings, &map, plane, start),
        Err(space) => search(&mut monitor, settings, &map, space, start),
    }
    monitor.into()
}

/// Runs the algorithm from the best of some orders of nodes; without any, from their own order.
pub fn search<C: Cost>(
    monitor: &mut Monitor,
    settings: &Settings<impl Search>,
    map: &Arc<NodeMap>,
    costs: Gridded<C>,
    starts: impl Iterator<Item = Vec<u32>>,
) {
    let problem = Problem::new(monitor.run.task, map, costs);
    monitor.begin(Arc::clone(map), problem.unit);
    let mut starts = starts.peekable();
    let in_order = starts.peek().is_none().then(|| construct::in_order(&problem));
    starts.chain(in_order).for_each(|order| monitor.offer(&order, problem.length(&order)));
    let first_cost = monitor.best().1;
    if !monitor.run.halt.is_set() {
        settings.algorithm.run(&problem, settings.seed, monitor);
    }
    // A few points are in the caller's order, which is no tour to end with.
    let is_few = map.cities.len() <= KEEP_ORDER_UP_TO && problem.costs.metric().is_some();
    if is_few && !monitor.stage.is_warm && monitor.best().1 == first_cost {
        let greedy =
            construct::greedy(&problem, &Candidates::default(), |_, cost| cost, &Halt::default());
        greedy.into_iter().for_each(|order| monitor.offer(&order, problem.length(&order)));
    }
}
