//! The `faco._native` module: the only file that knows PyO3.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::{PyBaseException, PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::colony::{Algorithm, fast, max_min, mmas, paper};
use crate::halt::Reason;
use crate::monitor::{self, Limits};
use crate::problem::metric::Metric;
use crate::problem::task::{Costs, Task};
use crate::solve::Settings;

#[pyclass(frozen, module = "faco._native")]
struct Stop(AtomicBool);

#[pymethods]
impl Stop {
    #[new]
    fn new() -> Self {
        Self(AtomicBool::new(false))
    }

    fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[pyclass(frozen, module = "faco._native")]
struct Snapshot {
    #[pyo3(get)]
    seconds: f64,
    best: monitor::Snapshot,
}

#[pymethods]
impl Snapshot {
    #[getter]
    fn iteration(&self) -> u64 {
        self.best.iteration
    }

    #[getter]
    fn length(&self) -> f64 {
        self.best.length
    }

    #[getter]
    fn done(&self) -> f64 {
        self.best.done
    }

    fn tour<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        to_array(py, &self.best.tour())
    }
}

#[pyclass(frozen, get_all, module = "faco._native")]
struct Outcome {
    tour: Py<PyArray1<i64>>,
    stop_reason: &'static str,
    iterations: u64,
    ants: u64,
    history: Vec<(f64, u64, f64)>,
    error: Option<Py<PyBaseException>>,
}

fn to_array<'py>(py: Python<'py>, tour: &[u32]) -> Bound<'py, PyArray1<i64>> {
    tour.iter().map(|&city| i64::from(city)).collect::<Vec<_>>().into_pyarray(py)
}

fn to_cities(tour: &PyReadonlyArray1<i64>) -> Vec<u32> {
    tour.as_array().iter().map(|&city| city as u32).collect()
}

fn to_costs<'a>(array: &'a PyReadonlyArray2<f64>, metric: Option<&str>) -> PyResult<Costs<'a>> {
    // `as_slice` alone would accept Fortran order, and scramble it.
    if !array.is_c_contiguous() {
        return Err(PyValueError::new_err("costs must be C-contiguous"));
    }
    let (numbers, width) = (array.as_slice()?, array.shape()[1]);
    let Some(name) = metric else { return Ok(Costs::Matrix { entries: numbers, n: width }) };
    let metric = Metric::named(name).ok_or_else(|| PyValueError::new_err("unknown metric"))?;
    Ok(Costs::Points { coords: numbers, dimensions: width, metric })
}

/// Reads the attributes of a filled-in `faco.Params`.
fn to_algorithm(
    name: &str,
    params: &Bound<PyAny>,
    trace: Option<Sender<(Vec<u32>, f64)>>,
) -> PyResult<Algorithm> {
    macro_rules! get {
        ($name:literal) => {
            params.getattr($name)?.extract()?
        };
    }
    let trails = crate::colony::pheromone::Params {
        rho: get!("rho"),
        alpha: get!("alpha"),
        beta: get!("beta"),
        p_best: get!("p_best"),
    };
    let local_search: String = get!("local_search");
    let max_min = |backup_candidates| -> PyResult<_> {
        Ok(max_min::Params {
            ants: get!("ants"),
            trails,
            candidates: get!("candidates"),
            backup_candidates,
            ls_candidates: if local_search == "none" { None } else { Some(get!("ls_candidates")) },
            best_as_source: get!("best_as_source"),
            trace,
        })
    };
    Ok(match name {
        "paper" => Algorithm::Paper(paper::Params {
            max_min: max_min(get!("backup_candidates"))?,
            min_new_edges: get!("min_new_edges"),
        }),
        "mmas" => Algorithm::Mmas(max_min(mmas::BACKUP_CANDIDATES)?),
        "curve" => Algorithm::Curve,
        "fast" => Algorithm::Fast(fast::Params {
            ants: get!("ants"),
            min_new_edges: get!("min_new_edges"),
            trails,
            candidates: get!("candidates"),
            local_search: match local_search.as_str() {
                "none" => fast::LocalSearch::None,
                "2-opt" => fast::LocalSearch::TwoOpt,
                _ => fast::LocalSearch::Chains { depth: get!("chain_depth") },
            },
            ascent_steps: get!("ascent_steps"),
            temperature: get!("temperature"),
            long_edge_share: get!("long_edge_share"),
            max_colonies: get!("max_colonies"),
            keep_all: get!("keep_all"),
        }),
        _ => return Err(PyValueError::new_err("unknown algorithm")),
    })
}

#[pyfunction]
#[pyo3(signature = (*, costs, metric, closed, start, end, fixed_edges, initial_tour, algorithm,
    params, seed, threads, time_limit, iterations, target, patience, exact, observer, stop))]
#[expect(clippy::too_many_arguments, reason = "they are Python's keyword arguments")]
fn solve(
    py: Python,
    costs: PyReadonlyArray2<f64>,
    metric: Option<&str>,
    closed: bool,
    start: Option<u32>,
    end: Option<u32>,
    fixed_edges: PyReadonlyArray2<i64>,
    initial_tour: Option<PyReadonlyArray1<i64>>,
    algorithm: &str,
    params: &Bound<PyAny>,
    seed: u64,
    threads: usize,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    target: Option<f64>,
    patience: Option<f64>,
    exact: bool,
    observer: Option<Py<PyAny>>,
    stop: Option<Py<Stop>>,
) -> PyResult<Outcome> {
    let pairs = fixed_edges.as_array();
    let task = Task {
        costs: to_costs(&costs, metric)?,
        closed,
        start,
        end,
        fixed_edges: pairs.rows().into_iter().map(|e| [e[0] as u32, e[1] as u32]).collect(),
        initial_tour: initial_tour.as_ref().map(to_cities),
    };
    let limits = Limits { seconds: time_limit, iterations, target, patience };
    let algorithm = to_algorithm(algorithm, params, None)?;
    let settings = Settings { algorithm, limits, seed, threads, exact };

    let mut error = None;
    let watch = |progress: Option<(f64, monitor::Snapshot)>| {
        if stop.as_ref().is_some_and(|stop| stop.get().0.load(Ordering::Relaxed)) {
            return Some(Reason::Interrupted);
        }
        let verdict = Python::try_attach(|py| {
            py.check_signals()?;
            let (Some(observer), Some((seconds, best))) = (&observer, progress) else {
                return Ok(false);
            };
            observer.bind(py).call1((Snapshot { seconds, best },))?.is_truthy()
        });
        match verdict {
            Some(Ok(enough)) => enough.then_some(Reason::Callback),
            raised => {
                error = raised.and_then(PyResult::err);
                Some(Reason::Interrupted)
            }
        }
    };
    let outcome = py.detach(|| crate::solve::solve(&task, &settings, watch));
    let outcome = outcome.map_err(|e| PyOSError::new_err(format!("cannot start threads: {e}")))?;
    let reason = if error.is_some() { Reason::Interrupted } else { outcome.reason };
    Ok(Outcome {
        tour: to_array(py, &outcome.tour).unbind(),
        stop_reason: reason.name(),
        iterations: outcome.iterations,
        ants: outcome.ants,
        history: outcome.history,
        error: error.map(|error| error.into_value(py)),
    })
}

#[pyfunction]
fn trace(
    costs: PyReadonlyArray2<f64>,
    metric: Option<&str>,
    initial_tour: Option<Vec<u32>>,
    algorithm: &str,
    params: &Bound<PyAny>,
    seed: u64,
    iterations: u64,
) -> PyResult<Vec<(Vec<u32>, f64)>> {
    let (costs, fixed_edges) = (to_costs(&costs, metric)?, Vec::new());
    let task = Task { costs, closed: true, start: None, end: None, fixed_edges, initial_tour };
    let (sender, tours) = mpsc::channel();
    let algorithm = to_algorithm(algorithm, params, Some(sender))?;
    let limits = Limits { iterations: Some(iterations), ..Limits::default() };
    let settings = Settings { algorithm, limits, seed, threads: 2, exact: false };
    crate::solve::solve(&task, &settings, |_| None)
        .map_err(|e| PyOSError::new_err(e.to_string()))?;
    Ok(tours.try_iter().collect())
}

#[pyfunction]
fn legs<'py>(
    py: Python<'py>,
    coords: PyReadonlyArray2<f64>,
    metric: &str,
    tour: PyReadonlyArray1<i64>,
    closed: bool,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (costs, tour) = (to_costs(&coords, Some(metric))?, to_cities(&tour));
    Ok(py.detach(|| costs.legs(&tour, closed).collect::<Vec<_>>()).into_pyarray(py))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Outcome, Snapshot, Stop, legs, solve, trace};

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name for it")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
