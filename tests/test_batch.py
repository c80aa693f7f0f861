import signal
import threading
from concurrent.futures import Executor, Future

import faco
import numpy as np
import pytest
from problems import assert_valid, points


@pytest.mark.parametrize("threads", [1, 3, 16])
def test_each_result_is_what_solve_gives(threads):
    matrix = np.random.default_rng(0).integers(0, 99, (20, 20))
    problems = [points(200), points(5), faco.Instance(matrix=matrix), points(90).tolist()]
    options = {"iterations": 10, "seed": 4, "start": 2, "closed": False}
    results = faco.solve_many(iter(problems), threads=threads, **options)
    for problem, result in zip(problems, results, strict=True):
        alone = faco.solve(problem, **options)
        assert (result.tour.tolist(), result.length) == (alone.tour.tolist(), alone.length)


def test_an_array_is_a_batch_and_the_bar_counts_its_problems(capsys):
    assert len(faco.solve_many(points(42).reshape(7, 6, 2), progress=True)) == 7
    assert "7/7" in capsys.readouterr().err
    assert faco.solve_many([]) == []


def test_errors_name_the_problem():
    with pytest.raises(faco.InputError, match="problem 1: coords row 0"):
        faco.solve_many([points(5), [(np.nan, 0)]])
    with pytest.raises(faco.NoTourError, match="problem 1: "):
        faco.solve_many([points(5), faco.Instance(matrix=np.full((4, 4), np.inf))])


def test_what_suits_only_one_problem_is_refused():
    for option in ("callback", "checkpoint", "matrix"):
        with pytest.raises(faco.InputError, match=f"takes no {option}"):
            faco.solve_many([points(5)], **{option: print})
    with pytest.raises(faco.InputError, match="problems must be"):
        faco.solve_many(points(5))
    with pytest.raises(TypeError, match="timelimit"):
        faco.solve_many([], timelimit=1)


def test_ctrl_c_ends_every_search_and_keeps_their_tours():
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        faco.solve_many([points(5)] + [points(100)] * 9, time_limit=600, threads=2)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("faco_")]
    results = caught.value.results
    assert [each.stop_reason for each in results[:3]] == ["optimal", "interrupted", "interrupted"]
    assert results[3:] == [None] * 7
    assert_valid(results[2])


def test_a_problem_with_no_tour_does_not_cost_the_others():
    with pytest.raises(faco.NoTourError) as caught:
        faco.solve_many([faco.Instance(matrix=np.full((4, 4), np.inf)), points(40)], threads=1)
    assert caught.value.results[0] is None
    assert caught.value.results[1].length == faco.solve(points(40)).length


class Mute(Executor):
    def submit(self, call):
        return Future()


class Failing(Executor):
    def submit(self, call):
        raise MemoryError


@pytest.mark.parametrize("executor", [Mute, Failing])
@pytest.mark.parametrize("limit", [{}, {"time_limit": 0.02}, {"patience": 0.01}])
def test_a_batch_that_its_executor_fails_is_finished_here(monkeypatch, executor, limit):
    for name in ("_GRACE_SECONDS", "_LEAST_GRACE"):
        monkeypatch.setattr(f"faco.cluster.workers.{name}", 0.1)
    problems = [points(14, seed) for seed in range(5)]
    with pytest.warns(RuntimeWarning, match="locally") as warned:
        results = faco.solve_many(problems, executor(), **limit)
    assert len(warned) == 1
    for problem, result in zip(problems, results, strict=True):
        assert_valid(result)
        assert np.array_equal(result.instance.coords, problem)
