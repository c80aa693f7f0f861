"""`bound` and `prove` among the limits, the callbacks and the other options."""

import json
import math
import pickle
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import commands
import faco
import numpy as np
import pytest
from faco.cli import main
from faco.proof import highs
from faco.result import gap_in_words
from problems import assert_valid, points

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture
def hard():
    """Three long rows of points, whose proofs take hours (Hougardy and Zhong, 2021)."""
    corners = np.exp(2j * np.pi * np.arange(3) / 3)
    steps = np.arange(1, 40)[:, None] / 40
    spots = np.r_[
        corners,
        (corners + steps * (np.roll(corners, 1) - corners)).ravel(),
        (steps[::2] * corners).ravel(),
        0,
    ]
    return np.column_stack([spots.real, spots.imag])


@pytest.fixture
def proving(monkeypatch):
    """An event that is set once a proof has solved some LPs."""
    event, solve, calls = threading.Event(), highs.Highs.solve, []

    def counting(self, iterations):
        calls.append(iterations)
        if len(calls) == 5:
            event.set()
        return solve(self, iterations)

    monkeypatch.setattr(highs.Highs, "solve", counting)
    return event


def assert_unfinished(result, reason):
    assert_valid(result)
    assert result.stop_reason == reason
    assert 0.7 * result.length < result.lower_bound < result.length


def test_a_bound_leaves_the_tour_as_it_is():
    plain, bounded = faco.solve(points(150)), faco.solve(points(150), bound=True)
    assert (plain.lower_bound, plain.gap) == (None, None)
    assert (bounded.tour == plain.tour).all()
    assert bounded.stop_reason == plain.stop_reason
    assert 0 < bounded.gap == pytest.approx(bounded.length / bounded.lower_bound - 1)
    assert pickle.loads(pickle.dumps(bounded)).lower_bound == bounded.lower_bound


def test_a_search_stops_when_it_reaches_the_bound():
    lattice = np.indices((10, 10)).reshape(2, -1).T
    result = faco.solve(10 * lattice, metric="EUC_2D", bound=True, time_limit=commands.PATIENCE)
    assert (result.stop_reason, result.lower_bound) == ("optimal", 1000)
    assert result.seconds < commands.PATIENCE


@pytest.mark.parametrize("option", ["bound", "prove"])
@pytest.mark.parametrize("n", range(5))
def test_a_few_cities(option, n):
    assert faco.solve(points(n), **{option: True}).gap == 0


@pytest.mark.parametrize("option", ["bound", "prove"])
@pytest.mark.parametrize("matrix", [False, True])
def test_no_time_at_all_still_gives_a_bound(option, matrix):
    problem = faco.Instance(matrix=points(5000).reshape(100, 100)) if matrix else points(5000)
    result = faco.solve(problem, time_limit=0, **{option: True})
    assert result.stop_reason == "time_limit"
    assert 0 <= result.lower_bound < result.length


@pytest.mark.parametrize("coords", [np.zeros((300, 2)), np.repeat(points(3), 100, axis=0)])
def test_repeated_points(coords):
    result = faco.solve(coords, bound=True, algorithm="paper", iterations=1)
    assert result.lower_bound >= 0.99 * faco.solve(coords).length


def test_progress_never_loses_ground():
    seen = []
    result = faco.solve(points(400), bound=True, callback=seen.append)
    lengths = [now.length for now in seen]
    bounds = [now.lower_bound for now in seen if now.lower_bound is not None]
    assert (lengths, bounds) == (sorted(lengths, reverse=True), sorted(bounds))
    assert bounds[-1] == result.lower_bound
    assert seen[-1].gap == pytest.approx(seen[-1].length / result.lower_bound - 1)
    history = [entry[2] for entry in result.history]
    assert history == sorted(set(history), reverse=True)


def test_a_proof_is_repeatable():
    lattice = np.random.default_rng(0).integers(12, size=(60, 2))
    one, other = (faco.solve(lattice, metric="MAN_2D", prove=True, threads=n) for n in (1, 2))
    assert one.stop_reason == "optimal"
    assert (one.tour == other.tour).all()


@pytest.mark.parametrize("limit", ["time_limit", "patience"])
def test_a_limit_ends_a_proof(hard, limit):
    result = faco.solve(hard, prove=True, **{limit: 0.5})
    assert_valid(result)
    assert result.stop_reason == limit
    assert result.lower_bound < result.length


def test_a_target_ends_a_proof(hard):
    assert_unfinished(faco.solve(hard, prove=True, target=1.05 * faco.solve(hard).length), "target")


def test_a_callback_ends_a_proof(hard, proving):
    assert_unfinished(faco.solve(hard, prove=True, callback=lambda _: proving.is_set()), "callback")


def test_a_callback_that_stops_at_once_leaves_a_bound():
    result = faco.solve(points(100), prove=True, callback=lambda _: True)
    assert result.stop_reason == "callback"
    assert 0 < result.lower_bound < result.length


def test_ctrl_c_keeps_the_tour_and_the_bound(hard, proving):
    def press(_):
        if proving.is_set():
            signal.raise_signal(signal.SIGINT)

    before = set(threading.enumerate())
    with pytest.raises(faco.Interrupted) as caught:
        faco.solve(hard, prove=True, callback=press)
    assert_unfinished(caught.value.result, "interrupted")
    assert not any(thread.name.startswith("faco") for thread in {*threading.enumerate()} - before)


def test_a_failing_solver_keeps_the_tour_and_the_bound(hard, monkeypatch):
    monkeypatch.setattr(highs.Highs, "solve", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError) as caught:
        faco.solve(hard, prove=True)
    assert_unfinished(caught.value.result, "interrupted")


def test_only_a_proof_needs_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert faco.solve(points(30), bound=True).lower_bound
    with pytest.raises(faco.InputError, match=r"faco\[exact\]"):
        faco.solve(points(30), prove=True)
    with pytest.raises(faco.InputError, match="bound"):
        faco.solve(points(30), bound="yes")


def test_a_proof_runs_beside_the_callers_own_use_of_highs():
    own = pytest.importorskip("highspy").Highs()
    own.silent()
    own.setOptionValue("threads", 2)
    own.addVar(0, 1)
    own.run()
    assert faco.solve(points(60), prove=True).stop_reason == "optimal"


@pytest.mark.parametrize("on_executor", [False, True])
def test_many_problems(on_executor):
    problems = points(200).reshape(5, 40, 2)
    with ThreadPoolExecutor(2) as pool:
        executor = pool if on_executor else None
        proven = faco.solve_many(problems, executor, prove=True)
        bounded = faco.solve_many(problems, executor, bound=True, iterations=0)
    assert {result.stop_reason for result in proven} == {"optimal"}
    for best, result in zip(proven, bounded, strict=True):
        assert 0.9 * best.length < result.lower_bound <= best.length * (1 + 1e-9)


def test_ctrl_c_ends_many_proofs(hard, proving):
    def press():
        proving.wait(commands.PATIENCE)
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=press).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        faco.solve_many([hard], prove=True)
    assert_unfinished(caught.value.results[0], "interrupted")


def test_one_problem_on_an_executor():
    with ThreadPoolExecutor(2) as pool:
        assert faco.solve(points(80), prove=True, executor=pool).stop_reason == "optimal"


@pytest.mark.parametrize(
    ("length", "bound", "words"),
    [
        (7, 7, "optimal"),
        (100_611, 100_000, "at most 0.62% above optimal"),
        (10**7 + 123, 10**7, "at most 0.0013% above optimal"),
        (-75, -100, "at most 25.00% above optimal"),
        (5, 0, ""),
        (5, None, ""),
        (math.inf, 5, ""),
    ],
)
def test_the_gap_is_rounded_up(length, bound, words):
    assert gap_in_words(length, bound) == words


def test_the_command_shows_the_gap(tmp_path, capsys):
    np.save(tmp_path / "points.npy", points(200))
    line = ["solve", str(tmp_path / "points.npy"), "-o", str(tmp_path / "r.json"), "--progress"]
    assert main([*line, "--bound"]) == 0
    saved, (summary, bar) = json.loads((tmp_path / "r.json").read_text()), capsys.readouterr()
    assert 0 < saved["gap"] < 0.02
    words = gap_in_words(saved["length"], saved["lower_bound"])
    assert words in summary
    assert words in bar


@commands.linux
def test_a_terminated_proof_saves_its_tour_and_its_bound(tmp_path):
    with commands.started(tmp_path, "--prove --iterations 0 -o r.json") as process:
        commands.wait_for_a_tour(tmp_path, process)
        threading.Event().wait(1.5)
        process.terminate()
        assert commands.ended(process)[0] == 128 + signal.SIGTERM
    saved = commands.saved_result(tmp_path)
    assert saved["stop_reason"] == "interrupted"
    assert 0 < saved["lower_bound"] < saved["length"]
