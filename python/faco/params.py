"""The algorithms' settings, their ranges and their defaults."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields
from functools import lru_cache
from typing import Any

from faco.checks.scalars import choice, flag, integer, real, refusal
from faco.checks.wording import argument, option
from faco.errors import InputError

ALGORITHMS = ("fast", "paper", "mmas")


def _setting(kind: type, text: str, **rule: object) -> Any:
    return field(default=None, metadata={"help": text, "type": kind, **rule})


@dataclass(frozen=True, kw_only=True, repr=False)
class Params:
    """Settings of the search. What is left unset takes the algorithm's default.

    A setting that the algorithm would ignore is an error, but for `rho` and `p_best`, which
    "fast" accepts.
    """

    ants: int | None = _setting(int, 'ants in each iteration; for "fast", kicks', range=(1, 2**24))
    min_new_edges: int | None = _setting(
        int,
        'new edges that an ant makes before it copies the source tour; for "fast", in a kick',
        range=(1, 2**24),
    )
    rho: float | None = _setting(
        float, 'share of pheromone kept in each iteration; no effect on "fast"', range=(0, 1)
    )
    alpha: float | None = _setting(
        float, 'weight of pheromone in a choice; for "fast", of trails in crossover', range=(0, 20)
    )
    beta: float | None = _setting(float, "weight of nearness in an ant's choice", range=(0, 20))
    p_best: float | None = _setting(
        float,
        'chance that a converged colony rebuilds its best tour; no effect on "fast"',
        range=(1e-12, 1),
    )
    candidates: int | None = _setting(
        int, "neighbours of a city that are tried first", range=(1, 1024)
    )
    backup_candidates: int | None = _setting(
        int, "further neighbours, tried when every candidate is visited", range=(0, 1024)
    )
    ls_candidates: int | None = _setting(int, "neighbours that 2-opt tries", range=(1, 1024))
    best_as_source: float | None = _setting(
        float, "chance that the best tour so far, not the iteration's, leads", range=(0, 1)
    )
    local_search: str | None = _setting(
        str,
        'how a tour is improved; "chains" are Lin-Kernighan moves',
        choices=("none", "2-opt", "chains"),
    )
    chain_depth: int | None = _setting(
        int, "most exchanges in one Lin-Kernighan move", range=(1, 100)
    )
    ascent_steps: int | None = _setting(
        int, "most subgradient steps spent on choosing candidates", range=(0, 100_000)
    )
    temperature: float | None = _setting(
        float, "scale of accepted worsenings, in local edge lengths", range=(0, 1000)
    )
    long_edge_share: float | None = _setting(
        float, "least share of the work spent on long edges", range=(0, 1)
    )
    max_colonies: int | None = _setting(
        int, "most individuals in a population; 1 turns crossover off", range=(1, 10_000)
    )
    keep_all: bool | None = _setting(
        bool, "keep every accepted kick that fits, not only an iteration's best"
    )

    def __post_init__(self) -> None:
        for setting in fields(self):
            name, rule = setting.name, setting.metadata
            value = getattr(self, name)
            if value is None:
                continue
            if rule["type"] is bool:
                value = flag(argument(name), value)
            elif rule["type"] is str:
                value = choice(argument(name), value, rule["choices"])
            else:
                number = integer if rule["type"] is int else real
                value = number(argument(name), value, *rule["range"])
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        return f"Params({', '.join(f'{name}={value!r}' for name, value in _given(self).items())})"


def _defaults(algorithm: str, n: int, local_search: str | None) -> dict[str, Any]:
    """The one table of defaults. It holds exactly the settings that the algorithm accepts."""
    table: dict[str, Any] = {"rho": 0.9, "alpha": 1.0, "beta": 1.0, "p_best": 0.1}
    if algorithm == "fast":
        table.update(
            ants=max(8, math.ceil(n / 128)),
            min_new_edges=12,
            candidates=5,
            local_search="chains",
            ascent_steps=100,
            temperature=0.3,
            long_edge_share=0.05,
            max_colonies=300,
            keep_all=True,
        )
        if local_search in (None, "chains"):
            table.update(chain_depth=40)
        return table
    table.update(candidates=16, best_as_source=0.01, local_search="2-opt")
    if local_search != "none":
        table.update(rho=0.5, ls_candidates=20)
    if algorithm == "paper":
        ants = 64 * max(1, math.ceil(4 * math.sqrt(n) / 64))
        table.update(ants=ants, min_new_edges=8, backup_candidates=64)
    else:
        table.update(ants=max(1, n), beta=2.0)
    return table


@lru_cache(maxsize=256)
def filled_in(params: Params, algorithm: str, n: int) -> Params:
    """`params` with the defaults of `algorithm` for `n` cities."""
    if algorithm != "fast" and params.local_search == "chains":
        rule = f"'none' or '2-opt' for algorithm {algorithm!r}"
        raise refusal(argument("local_search"), rule, "chains")
    table = _defaults(algorithm, n, params.local_search)
    given = _given(params)
    for name in given:
        if name not in table:
            otherwise_read = name in _defaults(algorithm, n, None)
            when = f" with {option('local_search', params.local_search)}" if otherwise_read else ""
            ignored = f"{argument(name)}{when}"
            raise InputError(f"algorithm {algorithm!r} ignores {ignored}; leave it unset")
    return Params(**{**table, **given})


def _given(params: Params) -> dict[str, Any]:
    return {name: value for name, value in vars(params).items() if value is not None}
