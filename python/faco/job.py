"""One checked call of the solver, and its passage through the native core."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from faco import _native, machine
from faco.checks import Ints
from faco.errors import InputError, NoTourError
from faco.instance import Instance, legs, total
from faco.params import Params
from faco.result import Result
from faco.shape import Shape

#: Time kept back from a limit for measuring the tour.
_SECONDS_TO_FINISH_PER_CITY = 3e-8


@dataclass(frozen=True)
class Limits:
    time_limit: float | None = None
    iterations: int | None = None
    target: float | None = None
    patience: float | None = None


@dataclass(frozen=True)
class Job:
    instance: Instance
    shape: Shape
    initial_tour: Ints | None
    limits: Limits
    algorithm: str
    params: Params
    seed: int
    threads: int
    #: Whether a few cities are solved exactly instead of searched.
    exact: bool

    def check_algorithm(self) -> None:
        """Refuses what the published algorithms are not defined for."""
        if self.algorithm == "fast":
            return
        matrix = self.instance.matrix
        costs = np.empty(0) if matrix is None else matrix[~np.eye(len(matrix), dtype=bool)]
        for kind, present in (
            ("an open path", not self.shape.closed),
            ("fixed_edges", len(self.shape.fixed_edges)),
            ("an asymmetric matrix", self.shape.directed),
            ("forbidden edges (inf)", np.isinf(costs).any()),
            ("negative costs", (costs < 0).any()),
        ):
            if present:
                raise InputError(f'algorithm "{self.algorithm}" cannot take {kind}; "fast" can')

    def check_memory(self) -> None:
        n, params = len(self.instance), self.params
        candidates, backups, tried = (
            min(n, count or 0)
            for count in (params.candidates, params.backup_candidates, params.ls_candidates)
        )
        if self.algorithm == "fast":
            per_city = 260 + 30 * candidates + 40 * min(self.threads, 16)
        else:
            per_city = 150 + 16 * candidates + 4 * backups + 12 * tried + 30 * self.threads
        table = 0 if self.instance.matrix is None else 16 * n * n
        machine.require_memory(n * per_city + table, f"solving {n:,} cities")

    def search(
        self,
        started: float,
        observer: Callable[[_native.Snapshot], object] | None = None,
        stop: _native.Stop | None = None,
    ) -> tuple[Result, BaseException | None]:
        """Runs the search, with the clock running since `started`.

        Returns the result, which may use forbidden edges, and the exception that ended it.
        """
        instance, shape, limits = self.instance, self.shape, self.limits
        costs = instance.costs.astype(np.float64, copy=False)
        delay = time.perf_counter() - started
        reserve = _SECONDS_TO_FINISH_PER_CITY * len(instance)
        outcome = _native.solve(
            costs=costs,
            metric=None if instance.coords is None else instance.metric,
            closed=shape.closed,
            start=shape.start,
            end=shape.end,
            fixed_edges=shape.fixed_edges,
            initial_tour=self.initial_tour,
            algorithm=self.algorithm,
            params=self.params,
            seed=self.seed,
            threads=self.threads,
            time_limit=None if limits.time_limit is None else max(0, limits.time_limit - delay - reserve),
            iterations=limits.iterations,
            target=limits.target,
            patience=limits.patience,
            exact=self.exact,
            observer=observer,
            stop=stop,
        )
        history = [(delay + seconds, iteration, length) for seconds, iteration, length in outcome.history]
        result = self.result(started, outcome.tour, outcome.stop_reason, (outcome.iterations, outcome.ants), history)
        return result, outcome.error

    def result(
        self,
        started: float,
        tour: Ints,
        stop_reason: str,
        work: tuple[int, int],
        history: list[tuple[float, int, float]],
    ) -> Result:
        """Measures `tour` in the caller's own numbers. `work` is iterations and ants."""
        length = total(legs(self.instance, tour, self.shape.closed))
        # The search's last length is this tour's, but for rounding.
        steps = [(*step[:2], self.typed(step[2])) for step in history[:-1] if length < step[2] < math.inf]
        return Result(
            tour=tour,
            length=length,
            closed=self.shape.closed,
            stop_reason=stop_reason,
            iterations=work[0],
            ants=work[1],
            seconds=time.perf_counter() - started,
            seed=self.seed,
            algorithm=self.algorithm,
            params=self.params,
            history=[*steps, (*history[-1][:2], length)],
            instance=self.instance,
        )

    def typed(self, length: float) -> int | float:
        return round(length) if self.instance.is_integer else length


def feasible(result: Result) -> Result:
    if result.length == math.inf:
        if result.stop_reason == "optimal":
            raise NoTourError("no tour avoids the forbidden edges")
        raise NoTourError(f"no tour that avoids the forbidden edges was found in {result.seconds:.3g} s")
    return result
