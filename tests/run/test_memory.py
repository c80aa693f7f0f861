import json
import subprocess
import sys

import faco
import numpy as np
import pytest
from commands import linux
from faco.run.memory import bytes_needed
from faco.run.settings import make_settings
from faco.run.task import make_task
from problems import assert_valid, points

N = 20_000


def need(algorithm="fast", threads=1, **params):
    settings = make_settings(algorithm=algorithm, threads=threads, params=faco.Params(**params))
    return bytes_needed(make_task(points(N)), settings)


@pytest.fixture
def leave(monkeypatch):
    """Makes the machine seem to have so many bytes free."""
    return lambda room: monkeypatch.setattr("faco.system.machine.available_bytes", lambda: room)


def test_the_estimate_follows_the_settings():
    assert need(max_colonies=1) < need(max_colonies=20) < need() < need(threads=8)
    assert need() < need(ants=2**20)
    assert need("paper", candidates=8) < need("paper") < need("paper", threads=8)
    assert need("mmas", threads=8, ants=1) < need("mmas", threads=8)


def test_each_threads_spanning_tree_grows_with_the_candidates():
    assert need(threads=2, candidates=20) - need(candidates=20) > need(threads=2) - need() + 3e6


def test_a_problem_that_cannot_fit_is_refused_with_its_need(leave):
    leave(5e6)
    with pytest.raises(faco.InputError, match=r"needs about \d+ MB .* only 5 MB"):
        faco.solve(points(100_000))
    with pytest.raises(faco.InputError, match="problem 1: the search needs about"):
        faco.solve_many([points(5), points(100_000)])


def test_fewer_threads_go_first_and_keep_the_tour(leave):
    roomy = faco.solve(points(N), iterations=1)
    leave(need(threads=3))
    with pytest.warns(RuntimeWarning, match="runs with threads=3$") as warned:
        tight = faco.solve(points(N), iterations=1, threads=64)
    assert warned[0].filename == __file__
    assert np.array_equal(tight.tour, roomy.tour)


def test_the_result_shows_the_smaller_search_that_ran(leave):
    leave(need(max_colonies=40))
    with pytest.warns(RuntimeWarning, match="runs with .*ants=157, max_colonies=37$"):
        result = faco.solve(points(N), time_limit=0.1, threads=1, params=faco.Params(ants=2**24))
    assert_valid(result)
    assert (result.params.ants, result.params.max_colonies) == (157, 37)


@pytest.mark.filterwarnings("error", "ignore::faco.QualityWarning")
def test_a_batch_runs_fewer_problems_at_once_rather_than_smaller_searches(leave):
    leave(2.5 * need())
    results = faco.solve_many([points(N)] * 4, threads=4, time_limit=0.05)
    assert [result.params.max_colonies for result in results] == [300] * 4


CAPPED = """
import json, re, resource, sys, faco, numpy
n, limit, room, runs, options = json.loads(sys.argv[1])
xy, key = numpy.random.default_rng(0).random((n, 2)), {"AS": "VmSize", "DATA": "VmData"}[limit]
used = 1024 * int(re.search(key + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
resource.setrlimit(getattr(resource, "RLIMIT_" + limit), (used + room * 10**6,) * 2)
params = faco.Params(**options.pop("params", {}))
for _ in range(runs):
    print(len(set(faco.solve(xy, time_limit=0.3, params=params, **options).tour)))
"""


def capped(n, limit, room_mb, runs=1, **options):
    command = [sys.executable, "-c", CAPPED, json.dumps([n, limit, room_mb, runs, options])]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


@linux
@pytest.mark.parametrize(
    ("n", "limit", "room_mb", "options"),
    [
        (1000, "AS", 800, {"params": {"ants": 2**24}}),
        (1000, "AS", 60, {"params": {"ants": 2**18}}),
        (300_000, "AS", 300, {"threads": 32}),
        (300_000, "DATA", 250, {"threads": 32}),
        (20_000, "AS", 250, {"threads": 8, "algorithm": "paper"}),
    ],
)
def test_under_a_cap_a_smaller_search_runs_and_runs_again(n, limit, room_mb, options):
    run = capped(n, limit, room_mb, runs=2, **options)
    assert run.stdout.split() == [str(n)] * 2, run.stderr
    assert "so it runs with" in run.stderr


@linux
@pytest.mark.parametrize(("room_mb", "message"), [(200, "the search needs"), (10, "the input")])
def test_a_cap_that_nothing_fits_gives_an_error_and_no_abort(room_mb, message):
    assert f"InputError: {message}" in capped(2_000_000, "AS", room_mb).stderr


@linux
@pytest.mark.parametrize("room_mb", [12, 16, 20])
def test_the_bar_does_not_take_the_room_that_the_search_was_fitted_into(room_mb):
    run = capped(2000, "AS", room_mb, progress=True)
    assert run.stdout == "2000\n" or "InputError: the search needs" in run.stderr, run.stderr


@pytest.mark.parametrize("error", [MemoryError(), OSError("cannot start threads: no room")])
def test_a_search_that_cannot_begin_is_an_input_error(monkeypatch, error):
    def fail(**_):
        raise error

    monkeypatch.setattr("faco._native.solve", fail)
    with pytest.raises(faco.InputError, match="memory"):
        faco.solve(points(50))
    with pytest.raises(faco.InputError, match=r"problem 0: .*memory"):
        faco.solve_many([points(50)])
