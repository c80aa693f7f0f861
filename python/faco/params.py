"""The algorithms' settings, and their defaults."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from faco import checks
from faco.errors import InputError

ALGORITHMS = ("fast", "paper", "mmas")


def _setting(kind: type, help: str, *bounds: object) -> Any:
    return dataclasses.field(default=None, metadata={"type": kind, "help": help, "bounds": bounds})


@dataclass(frozen=True, kw_only=True)
class Params:
    """Settings of the search. What is left unset takes the algorithm's default."""

    ants: int | None = _setting(int, "ants in an iteration", 1, 10**7)
    min_new_edges: int | None = _setting(int, "new edges in an ant's walk", 1, 10**7)
    rho: float | None = _setting(float, "share of pheromone kept by evaporation", 0, 1)
    alpha: float | None = _setting(float, "exponent of pheromone in the choice rule", 0, 20)
    beta: float | None = _setting(float, "exponent of nearness in the choice rule", 0, 20)
    p_best: float | None = _setting(float, "sets the lower pheromone limit", 1e-12, 1 - 1e-12)
    candidates: int | None = _setting(int, "candidate edges of each city", 1, 1000)
    backup_candidates: int | None = _setting(int, "cities on each backup list", 0, 1000)
    ls_candidates: int | None = _setting(int, "neighbours that 2-opt tries", 1, 1000)
    best_as_source: float | None = _setting(float, "chance that the best tour so far leads", 0, 1)
    local_search: str | None = _setting(str, "none, 2-opt or chains", "none", "2-opt", "chains")
    chain_depth: int | None = _setting(int, "most 3-exchanges in a chain", 1, 100)
    ascent_steps: int | None = _setting(int, "most subgradient steps for candidates", 0, 10**6)
    temperature: float | None = _setting(float, "scale of the worsenings accepted early", 0, 1000)
    long_edge_share: float | None = _setting(float, "least share of work on long edges", 0, 1)
    max_colonies: int | None = _setting(int, "most colonies merged at once; 1 for none", 1, 10**4)
    keep_all: bool | None = _setting(bool, "keep every good ant, not only an iteration's best")

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            if (value := getattr(self, field.name)) is None:
                continue
            kind, bounds = field.metadata["type"], field.metadata["bounds"]
            check: Any = {int: checks.integer, float: checks.number, bool: checks.flag}.get(kind)
            value = (
                check(field.name, value, *bounds)
                if check
                else checks.choice(field.name, value, bounds)
            )
            object.__setattr__(self, field.name, value)

    def __repr__(self) -> str:
        return f"Params({', '.join(f'{name}={value!r}' for name, value in given(self).items())})"


def given(params: Params) -> dict[str, Any]:
    """The settings that are set."""
    return {name: value for name, value in vars(params).items() if value is not None}


def _defaults(algorithm: str, n: int, local_search: str | None) -> dict[str, Any]:
    """A default for each setting that the algorithm reads, and for no other."""
    if algorithm == "fast":
        return {
            "ants": max(8, math.ceil(n / 128)),
            "min_new_edges": 12,
            "rho": 0.9,
            "alpha": 1.0,
            "beta": 1.0,
            "p_best": 0.1,
            "candidates": 5,
            "local_search": "chains",
            "ascent_steps": 100,
            "temperature": 0.3,
            "long_edge_share": 0.05,
            "max_colonies": 300,
            "keep_all": True,
        } | ({"chain_depth": 40} if local_search in (None, "chains") else {})
    searches = local_search != "none"
    shared = {
        "rho": 0.5 if searches else 0.9,
        "alpha": 1.0,
        "p_best": 0.1,
        "candidates": 16,
        "best_as_source": 0.01,
        "local_search": "2-opt",
    } | ({"ls_candidates": 20} if searches else {})
    if algorithm == "mmas":
        return shared | {"ants": max(1, n), "beta": 2.0}
    ants = 64 * max(1, math.ceil(4 * math.sqrt(n) / 64))
    return shared | {"ants": ants, "beta": 1.0, "min_new_edges": 8, "backup_candidates": 64}


def filled_in(params: object, algorithm: str, n: int) -> Params:
    """`params` with the defaults for `n` cities."""
    if params is not None and not isinstance(params, Params):
        raise InputError(f"params must be a faco.Params, not {checks.show(params)}")
    chosen = {} if params is None else given(params)
    search = chosen.get("local_search")
    if search == "chains" and algorithm != "fast":
        raise InputError(f'local_search "chains" is for algorithm "fast", not "{algorithm}"')
    defaults = _defaults(algorithm, n, search)
    for name, value in chosen.items():
        if name not in defaults:
            context = (
                f' with local_search "{search}"' if name in _defaults(algorithm, n, None) else ""
            )
            raise InputError(f'{name}={value} has no effect on algorithm "{algorithm}"{context}')
    return Params(**(defaults | chosen))
