//! One call of the solver: reduces the task, runs an algorithm on a pool of its own, and lets
//! the calling thread watch.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPoolBuildError, ThreadPoolBuilder};

use crate::colony::Algorithm;
use crate::exact;
use crate::halt::{Halt, Reason};
use crate::monitor::{Board, Limits, Monitor, Run, Snapshot};
use crate::problem::cost::Cost;
use crate::problem::grid::{self, Gridded};
use crate::problem::sites::Sites;
use crate::problem::task::{Costs, Task, point};
use crate::problem::{Problem, assignment};
use crate::tour::first;

/// The longest that the watcher waits between looks.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// A set-up shorter than this shows the watcher none of its rough tours.
const QUIET_START: Duration = Duration::from_millis(250);
/// The time kept back from a limit for handing the tour over.
const SECONDS_TO_FINISH_PER_CITY: f64 = 2e-8;

/// The share of a time limit that reducing a directed matrix may take.
const ASSIGNMENT_SHARE: f64 = 0.2;
/// The share of the limits that a nearly symmetric matrix's means get, if the time limit is more
/// than this for each of its entries.
const MEANS_SHARE: f64 = 0.3;
const SECONDS_PER_ENTRY: f64 = 1e-7;

pub struct Settings {
    pub algorithm: Algorithm,
    pub limits: Limits,
    pub seed: u64,
    pub threads: usize,
    /// Whether a few cities are solved exactly instead of searched.
    pub exact: bool,
}

pub struct Outcome {
    pub tour: Vec<u32>,
    pub reason: Reason,
    pub iterations: u64,
    pub ants: u64,
    pub history: Vec<(f64, u64, f64)>,
}

/// Solves `task`. Meanwhile `watch` is called on this thread, with the seconds gone and the best
/// tour if there is one, and may give a reason to stop.
pub fn solve(
    task: &Task,
    settings: &Settings,
    mut watch: impl FnMut(Option<(f64, Snapshot)>) -> Option<Reason>,
) -> Result<Outcome, ThreadPoolBuildError> {
    let started = Instant::now();
    let Limits { seconds, iterations, patience, .. } = settings.limits;
    let n = task.costs.cities();
    let is_free = task.initial_tour.is_none() && task.fixed_edges.is_empty();
    let has_time = seconds.is_none_or(|seconds| seconds > SECONDS_PER_ENTRY * (n * n) as f64);
    let applies = is_free && has_time && n > exact::MAX_CITIES;
    let Some(entries) = applies.then(|| task.costs.nearly_symmetric()).flatten() else {
        return solve_watched(task, settings, settings.limits, started, &mut watch);
    };
    // A directed search cannot turn a path round, which nearly symmetric costs often call for.
    // So it starts from a tour of their symmetric means.
    let means = Task { costs: Costs::Matrix { entries: &entries, n }, ..task.clone() };
    let limits = Limits {
        seconds: seconds.into_iter().chain(patience).reduce(f64::min).map(|s| s * MEANS_SHARE),
        // Ten iterations a city are about the fixed effort, and more gain little.
        iterations: (!settings.limits.leave_effort()).then(|| {
            iterations
                .map_or(u64::MAX, |count| (count as f64 * MEANS_SHARE) as u64)
                .min(10 * n as u64)
        }),
        ..Limits::default()
    };
    let mut stop = None;
    let Outcome { mut tour, .. } = solve_watched(&means, settings, limits, started, &mut |_| {
        stop = stop.or_else(|| watch(None));
        stop
    })?;
    drop(entries);
    let backward: Vec<u32> = tour.iter().rev().copied().collect();
    if (task.closed || task.start.or(task.end).is_none())
        && task.length(&backward) < task.length(&tour)
    {
        tour = backward;
    }
    let warm = Task { initial_tour: Some(tour), ..task.clone() };
    let limits = if stop.is_some() {
        Limits { seconds: Some(0.0), ..settings.limits }
    } else {
        settings.limits
    };
    let outcome = solve_watched(&warm, settings, limits, started, &mut watch)?;
    Ok(Outcome { reason: stop.unwrap_or(outcome.reason), ..outcome })
}

fn solve_watched(
    task: &Task,
    settings: &Settings,
    limits: Limits,
    started: Instant,
    watch: &mut dyn FnMut(Option<(f64, Snapshot)>) -> Option<Reason>,
) -> Result<Outcome, ThreadPoolBuildError> {
    let deadline = limits.seconds.and_then(|seconds| {
        let seconds = seconds - SECONDS_TO_FINISH_PER_CITY * task.costs.cities() as f64;
        started.checked_add(Duration::try_from_secs_f64(seconds.max(0.0)).ok()?)
    });
    let (halt, board) = (&Halt::at(deadline), &Board::default());
    if task.costs.cities() <= settings.exact_up_to() {
        return Ok(solve_exactly(task, &Sites::new(task, false, halt), started));
    }
    // Rayon's global pool would hang after a fork.
    let pool = ThreadPoolBuilder::new().num_threads(settings.threads).build()?;
    let mut outcome = None;
    let (ready, wake) = mpsc::channel();
    let mut look = |show: bool| {
        let snapshot = board.latest().clone().filter(|_| show);
        if let Some(reason) = watch(snapshot.map(|best| (started.elapsed().as_secs_f64(), best))) {
            halt.set(reason);
        }
    };
    pool.in_place_scope(|scope| {
        let outcome = &mut outcome;
        scope.spawn(move |_| {
            let on_ready = || {
                let (release, released) = mpsc::channel::<()>();
                let _ = ready.send(release);
                let _ = released.recv();
            };
            let run = Run { task, limits, started, halt, board, on_ready: &on_ready };
            *outcome = Some(reduce_and_search(run, settings));
        });
        let (mut interval, mut is_ready) = (WATCH_INTERVAL, false);
        loop {
            let message = wake.recv_timeout(interval);
            match message {
                Ok(_) => (interval, is_ready) = (WATCH_INTERVAL / 64, true),
                Err(RecvTimeoutError::Timeout) => interval = WATCH_INTERVAL.min(interval * 2),
                Err(RecvTimeoutError::Disconnected) => break,
            }
            if halt.reason().is_none() {
                look(is_ready || started.elapsed() > QUIET_START);
            }
        }
    });
    if !matches!(halt.reason(), Some(Reason::Callback | Reason::Interrupted)) {
        look(true);
    }
    Ok(outcome.expect("the scope ends after its job"))
}

impl Settings {
    fn exact_up_to(&self) -> usize {
        if self.exact { exact::MAX_CITIES } else { 3 }
    }
}

fn solve_exactly(task: &Task, sites: &Sites, started: Instant) -> Outcome {
    let tour = sites.to_cities(&sites.unfold(exact::solve(task, sites)));
    let tour = unless_longer(task, sites, tour);
    // Rounding can make it pay to pass a repeated point twice, which a shared site rules out.
    let rounded = matches!(task.costs, Costs::Points { metric, .. } if metric.is_integer());
    let proven = !rounded || sites.cities.len() == tour.len() || sites.cities.len() <= 2;
    let reason = if proven { Reason::Optimal } else { Reason::Effort };
    let history = vec![(started.elapsed().as_secs_f64(), 0, task.length(&tour))];
    Outcome { tour, reason, iterations: 0, ants: 0, history }
}

/// `tour`, or the warm start if that is as short in the caller's own numbers.
fn unless_longer(task: &Task, sites: &Sites, tour: Vec<u32>) -> Vec<u32> {
    match &task.initial_tour {
        Some(initial) if task.length(initial) <= task.length(&tour) => {
            let mut initial = initial.clone();
            sites.orient(&mut initial);
            initial
        }
        _ => tour,
    }
}

fn reduce_and_search(run: Run, settings: &Settings) -> Outcome {
    let sites = Arc::new(Sites::new(run.task, settings.algorithm.merges_repeats(), run.halt));
    if sites.cities.len() <= settings.exact_up_to() {
        return solve_exactly(run.task, &sites, run.started);
    }
    match run.task.costs {
        Costs::Matrix { entries, n } => {
            let mut table = grid::table(entries, n, sites.directed, sites.open);
            if sites.directed {
                let seconds = ASSIGNMENT_SHARE * run.limits.seconds.unwrap_or(f64::INFINITY);
                let began = Instant::now();
                let enough = || run.halt.is_set() || began.elapsed().as_secs_f64() > seconds;
                assignment::reduce(&mut table.costs, enough);
            }
            search(run, settings, &sites, table)
        }
        Costs::Points { coords, dimensions, metric } => {
            let embed = |&city| metric.embed(point(coords, dimensions, city));
            let points = sites.cities.par_iter().map(embed).collect();
            match grid::space(points, metric, sites.open).flatten() {
                Ok(plane) => search(run, settings, &sites, plane),
                Err(space) => search(run, settings, &sites, space),
            }
        }
    }
}

fn search<C: Cost>(
    run: Run,
    settings: &Settings,
    sites: &Arc<Sites>,
    costs: Gridded<C>,
) -> Outcome {
    let problem = Problem::new(run.task, sites, costs);
    let mut monitor = Monitor::new(run, Arc::clone(sites), problem.unit);
    let order = match &run.task.initial_tour {
        Some(tour) => sites.to_nodes(run.task, tour),
        None => first::in_order(&problem),
    };
    monitor.offer(&order, problem.length(&order));
    drop(order);
    if !run.halt.is_set() {
        settings.algorithm.run(&problem, settings.seed, &mut monitor);
    }
    run.halt.set(Reason::Effort);
    Outcome {
        tour: unless_longer(run.task, sites, sites.to_cities(monitor.best().0)),
        reason: run.halt.reason().unwrap_or(Reason::Effort),
        iterations: monitor.iteration,
        ants: monitor.ants,
        history: monitor.history,
    }
}
