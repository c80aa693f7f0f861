"""`solve_many`: independent problems in parallel, on threads or on an executor."""

from __future__ import annotations

import inspect
import math
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

from faco.checks.scalars import flag, refusal
from faco.cluster.executors import check_executor
from faco.cluster.searches import Answer, Job, Searches
from faco.cluster.workers import Workers
from faco.errors import InputError, NoTourError
from faco.instance import Instance
from faco.result import Result
from faco.run.haste import warn_of_haste
from faco.run.memory import refusing_too_large
from faco.run.progress import open_bar
from faco.run.search import to_result
from faco.run.settings import Settings, check_supported, make_settings
from faco.run.task import Task, make_task
from faco.run.watch import HAND_OVER_ATTEMPTS

_SETTINGS = frozenset(inspect.signature(make_settings).parameters)
_CONSTRAINTS = frozenset(inspect.signature(make_task).parameters) - {"coords"}
_SINGLE_OPTIONS = {
    "matrix": "pass each matrix as faco.Instance(matrix=...)",
    "graph": "call solve for each set of stops",
    "callback": "it follows a single search",
    "checkpoint": "it holds a single tour",
}
#: Chunks are large enough to be worth sending, and small enough to keep every worker busy.
_CHUNKS_PER_WORKER, _MAX_CHUNK = 8, 64


def solve_many(
    problems: Iterable[Instance | Any], executor: Executor | None = None, **options: Any
) -> list[Result]:
    """Solve each of `problems` as `solve` would with the same `options`, in parallel.

    `problems` is a (B, n, 2) array, or an iterable of anything that `solve` takes as `coords`:
    arrays, data frames, dicts of named points, lists of records or Instances. Limits apply to each
    problem, and the results are in input order. `progress` counts problems; `matrix`, `callback`
    and `checkpoint` are refused.

    An exception that ends the batch, Ctrl-C and NoTourError included, has `results`: each
    problem's best Result so far, or None.
    """
    check_executor(executor)
    progress = flag("progress", options.pop("progress", False))
    for name, reason in _SINGLE_OPTIONS.items():
        if options.pop(name, None) is not None:
            raise InputError(f"solve_many takes no {name}: {reason}")
    if unknown := options.keys() - _SETTINGS - _CONSTRAINTS:
        raise TypeError(f"solve_many() got an unexpected keyword argument {min(unknown)!r}")
    settings = make_settings(**{name: options.pop(name) for name in _SETTINGS & options.keys()})
    tasks = _make_tasks(problems, options, settings.algorithm)

    each = replace(settings, threads=1)
    searches = Searches([Job(task, each) for task in tasks], settings.threads)
    try:
        _run(searches, len(tasks), executor, settings, progress)
        searches.stop()
        finished = [
            _result(number, task, searches.answers[number]) for number, task in enumerate(tasks)
        ]
        warn_of_haste(tasks, finished)
        return finished
    except BaseException as raised:
        error = raised
    results: list[Result | None] = []
    for _ in range(HAND_OVER_ATTEMPTS):
        try:
            searches.stop()
            for number in range(len(results), len(tasks)):
                answer = searches.answers.get(number)
                if isinstance(answer, Answer) and answer.found.length < math.inf:
                    results.append(_result(number, tasks[number], answer))
                else:
                    results.append(None)
            break
        except BaseException as raised:
            error = raised
    vars(error)["results"] = results
    raise error


def _make_tasks(problems: Any, constraints: dict[str, Any], algorithm: str) -> list[Task]:
    one_problem = getattr(problems, "ndim", 3) in (0, 2) or hasattr(problems, "columns")
    if one_problem or isinstance(problems, str | Mapping) or not isinstance(problems, Iterable):
        rule = "a (B, n, 2) array, or an iterable of arrays, frames, dicts or Instances"
        raise refusal("problems", rule, problems)
    for name, value in constraints.items():
        if isinstance(value, Iterator):
            constraints[name] = list(value)
    tasks = []
    for number, problem in enumerate(problems):
        with _naming(number), refusing_too_large():
            tasks.append(make_task(problem, **constraints))
            check_supported(tasks[-1], algorithm)
    return tasks


def _run(
    searches: Searches, count: int, executor: Executor | None, settings: Settings, progress: bool
) -> None:
    threads = settings.threads
    with ExitStack() as stack:
        bar = stack.enter_context(open_bar(total=count, unit="tour")) if progress else None
        workers = None
        if executor is None or not count:
            searches.run_here(range(count))
        else:
            seconds_here = settings.span * math.ceil(count / threads)
            workers = stack.enter_context(Workers(executor, threads, seconds_here))
            while not workers.is_settled():
                pass
            chunks = _CHUNKS_PER_WORKER * (workers.count or threads)
            searches.send(workers, min(math.ceil(count / chunks), _MAX_CHUNK))
        while not searches.is_done():
            if workers is not None:
                searches.rescue(workers)
            for number in searches.wait():
                # A problem that has no tour is no reason to give up the others.
                if isinstance(error := searches.answers[number], InputError):
                    with _naming(number):
                        raise error
                if bar is not None:
                    bar.update()


def _result(number: int, task: Task, answer: Answer | BaseException) -> Result:
    with _naming(number):
        if isinstance(answer, BaseException):
            raise answer
        return to_result(answer.found, task, answer.settings)


@contextmanager
def _naming(number: int) -> Iterator[None]:
    try:
        yield
    except (InputError, NoTourError) as error:
        raise type(error)(f"problem {number}: {error}") from None
