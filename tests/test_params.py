from dataclasses import fields

import faco
import numpy as np
import pytest
from faco.params import ALGORITHMS, filled_in
from problems import assert_valid, points


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ants", 0),
        ("ants", 2**40),
        ("rho", 1.1),
        ("beta", np.nan),
        ("keep_all", 1),
        ("local_search", "3-opt"),
    ],
)
def test_a_bad_value_is_refused_at_once(name, value):
    with pytest.raises(faco.InputError, match=f"^{name} must be"):
        faco.Params(**{name: value})


@pytest.mark.parametrize(
    ("algorithm", "settings", "message"),
    [
        ("fast", {"backup_candidates": 8}, "ignores backup_candidates"),
        ("fast", {"local_search": "2-opt", "chain_depth": 3}, "chain_depth with local_search"),
        ("paper", {"local_search": "none", "ls_candidates": 5}, "ls_candidates with local_search"),
        ("paper", {"local_search": "chains"}, "for algorithm 'paper'"),
        ("mmas", {"min_new_edges": 8}, "ignores min_new_edges"),
    ],
)
def test_an_ignored_setting_is_an_error(algorithm, settings, message):
    with pytest.raises(faco.InputError, match=message):
        faco.solve(points(5), algorithm=algorithm, params=faco.Params(**settings))


def test_the_papers_defaults_are_as_published():
    params = filled_in(faco.Params(), "paper", 1002)
    assert (params.ants, params.rho, params.candidates, params.min_new_edges) == (128, 0.5, 16, 8)
    assert filled_in(faco.Params(local_search="none"), "paper", 1002).rho == 0.9


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_results_params_repeat_its_run(algorithm):
    options = {"algorithm": algorithm, "iterations": 3}
    first = faco.solve(points(50), params=faco.Params(ants=np.int8(3)), **options)
    assert first.params.ants == 3
    assert np.array_equal(faco.solve(points(50), params=first.params, **options).tour, first.tour)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_ends_of_every_range_give_a_tour(algorithm):
    defaults = filled_in(faco.Params(), algorithm, 30)
    for setting in fields(defaults):
        if getattr(defaults, setting.name) is None:
            continue
        for value in setting.metadata.get("range", ())[: 1 if setting.name == "ants" else 2]:
            params = faco.Params(**{setting.name: value})
            assert_valid(faco.solve(points(30), algorithm=algorithm, params=params, iterations=3))
