"""`solve`: check the arguments, run the search under watch, and hand back the result."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any

from faco.checks.metrics import are_vectors
from faco.checks.scalars import flag, refusal
from faco.cluster.coordinator import spread
from faco.cluster.executors import check_executor
from faco.errors import InputError
from faco.instance import Instance
from faco.params import Params
from faco.proof.stages import search_and_bound
from faco.result import Result
from faco.run.checkpoint import WRITE_SECONDS_PER_CITY, Checkpoint
from faco.run.memory import fitted, refusing_too_large
from faco.run.progress import Bar, Progress, caution, load_bar
from faco.run.search import Found, Observer
from faco.run.settings import Settings, check_supported, make_settings, unsupported
from faco.run.stops import on_graph
from faco.run.task import make_task
from faco.run.watch import Watch
from faco.tables.functions import Function, Timed

if TYPE_CHECKING:
    from concurrent.futures import Executor


def solve(
    coords: Instance | Any = None,
    *,
    matrix: Any = None,
    graph: Any = None,
    stops: Iterable[Any] | None = None,
    weight: Any = "weight",
    metric: str | Function | None = None,
    closed: bool | None = None,
    start: Any = None,
    end: Any = None,
    fixed_edges: Any = None,
    initial_tour: Any = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    target: float | None = None,
    patience: float | None = None,
    bound: bool = False,
    prove: bool = False,
    algorithm: str = "fast",
    params: Params | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
    callback: Callable[[Progress], object] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
) -> Result:
    """Find a short tour. The first limit reached ends the search; with none, the effort is fixed.

    Where a city is named, a whole number is its position from 0, and a string is its label.

    Args:
        coords: Points or vectors of shape (n, d); a data frame, a dict of named points or a list
            of records, whose names become labels; or an Instance.
        matrix: Costs instead of points: (n, n), condensed or sparse; or a frame or a dict of
            dicts, matched by label. They may be asymmetric; inf forbids an edge.
        graph: A networkx graph or a scipy sparse array instead, toured along shortest paths.
        stops: The graph's nodes to visit; by default all. `start` and `end` are among them.
        weight: The edge attribute to sum, a function of (u, v, attributes), or None to count edges.
        metric: By default the Instance's own, "haversine" for columns that are named latitude
            and longitude, else "euclidean". It may be a function of two rows, for up to 5,000.
        closed: False asks for an open path. By default True, unless `end` is given.
        start: The city that comes first.
        end: The city that an open path ends at.
        fixed_edges: Pairs of cities that must be neighbours; directed on asymmetric costs.
        initial_tour: A warm start. The result is never longer.
        time_limit: Wall seconds for the whole call.
        iterations: Stop after this many iterations.
        target: Stop at this length or shorter.
        patience: Stop after this many seconds without a shorter tour.
        bound: Also find a `lower_bound`, in at most a third of the time limit.
        prove: Go on until the tour is proven optimal, or a limit is reached. Needs faco[exact].
        algorithm: "fast", "paper" (FACO as published) or "mmas".
        params: The algorithm's settings.
        seed: Without a clock limit, it fixes the tour at any thread count.
        threads: By default the cores that this process may use.
        progress: Show a progress bar on stderr.
        callback: Called with a Progress. A true return value stops the search.
        checkpoint: A path that always holds a recent best tour, as a TSPLIB tour file.
        executor: Workers to spread one large instance over.

    Warns:
        InputWarning: The data may not mean what it was taken for.
        QualityWarning: The time limit left no time to search.
        RuntimeWarning: Memory is short, or the executor or a checkpoint failed; the search goes on.

    Raises:
        InputError: The data or an option is bad, or not even a smaller search fits in memory.
        NoTourError: No tour that avoids the forbidden edges was found.
        Interrupted: Ctrl-C was pressed; its `result` holds the best tour so far. Any other
            exception that ends a search, from the callback or a signal handler, has `result` too.
    """
    began = perf_counter()
    settings = make_settings(
        algorithm=algorithm,
        params=params,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
        iterations=iterations,
        target=target,
        patience=patience,
        bound=bound,
        prove=prove,
    )
    with refusing_too_large():
        if graph is not None:
            if not (coords is None and matrix is None and metric is None):
                raise InputError("graph has its own costs; give it no coords, matrix or metric")
            coords, start, end, settings = on_graph(
                graph, stops, weight, (start, end), closed, settings, began
            )
        elif stops is not None or not (isinstance(weight, str) and weight == "weight"):
            raise InputError("stops and weight are for graph=")
        if callable(metric) and settings.time_limit is not None:
            metric = Timed(metric, began + settings.time_limit)
        task = make_task(
            coords,
            matrix=matrix,
            metric=metric,
            closed=closed,
            start=start,
            end=end,
            fixed_edges=fixed_edges,
            initial_tour=initial_tour,
        )
        check_supported(task, algorithm)
    check_executor(executor)
    if executor is not None and are_vectors(task.instance.coords, task.instance.metric):
        caution("vectors do not fall into regions, so they are solved here and not by the executor")
        executor = None
    if executor is not None and task.instance._roads and not task.instance._roads.is_exact:
        caution("long paths are estimated, so the graph is solved here and not by the executor")
        executor = None
    if executor is not None and algorithm != "fast":
        raise unsupported(algorithm, "an executor, whose regions are open paths")
    if callback is not None and not callable(callback):
        raise refusal("callback", "callable", callback)
    keeper = None if checkpoint is None else Checkpoint(checkpoint, task.instance.name)
    if keeper and settings.time_limit is not None:
        last_write = WRITE_SECONDS_PER_CITY * len(task.instance)
        settings = replace(settings, time_limit=max(0.0, settings.time_limit - last_write))
    if shows_bar := flag("progress", progress):
        load_bar()  # Before the free memory is measured.
    settings = fitted(task, settings)
    watch = Watch(task, settings, began, keeper, Bar(settings) if shows_bar else None, callback)
    if executor is None:
        return watch.run(partial(search_and_bound, task, settings, began))

    def on_workers(settings: Settings, observer: Observer) -> Found:
        return spread(task, settings, began, executor, observer)

    return watch.run(partial(search_and_bound, task, settings, began, main=on_workers))
