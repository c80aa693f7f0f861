"""One instance spread over an executor, here of threads, so that calls can be watched and lost."""

import signal
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import faco
import numpy as np
import pytest
from problems import assert_valid, points

N = 1200


class Watched(ThreadPoolExecutor):
    """Records the regions. Those whose numbers are in `lost` raise `error`, or never end."""

    def __init__(self, workers=2, lost=(), error=None):
        super().__init__(workers)
        self.regions, self.lost, self.error = [], lost, error

    def submit(self, call):
        self.regions.append(call.args[0][0].task)
        if len(self.regions) - 1 not in self.lost:
            return super().submit(call)
        future = Future()
        if self.error:
            future.set_exception(self.error())
        return future


def spread(pool=None, **options):
    with pool or Watched() as executor:
        return faco.solve(**{"coords": points(N), **options}, executor=executor)


@pytest.mark.parametrize("strokes", [False, True])
@pytest.mark.parametrize(
    "shape", [{}, {"start": 4}, {"closed": False}, {"end": 9}, {"start": 4, "end": 9}]
)
def test_rounds_shorten_the_tour_within_its_constraints(shape, strokes):
    shape = {**shape, "fixed_edges": np.arange(N).reshape(-1, 2) if strokes else None}
    result = spread(iterations=40, **shape)
    assert_valid(result, shape.get("start"), shape.get("end"))
    assert (result.stop_reason, result.iterations) == ("iterations", 40)
    assert result.length < faco.solve(points(N), iterations=1, **shape).length


def test_directed_edges_survive_regions_that_look_symmetric():
    xy = points(N)
    matrix = np.linalg.norm(xy[:, None] - xy, axis=2)
    matrix[0, 1] += 1
    edges = np.arange(200).reshape(-1, 2)
    result = spread(coords=None, matrix=matrix, fixed_edges=edges, iterations=10)
    assert_valid(result, directed=True)


def test_a_worker_gets_only_its_region_and_the_borders_move():
    pool = Watched()
    spread(pool, iterations=20)
    assert {len(region.instance) for region in pool.regions} == {N // 2 + 1}
    assert len({tuple(region.instance.coords[0]) for region in pool.regions}) == 6


def test_without_a_clock_the_worker_count_does_not_matter():
    one, three = (spread(Watched(workers), iterations=30) for workers in (1, 3))
    assert np.array_equal(one.tour, three.tour)


@pytest.mark.parametrize("lost", [{0, 3}, range(99)], ids=["some", "all"])
@pytest.mark.parametrize("error", [ConnectionError, MemoryError, KeyboardInterrupt])
def test_without_a_clock_lost_regions_do_not_change_the_tour(lost, error):
    with pytest.warns(RuntimeWarning, match=f"{error.__name__}.* locally") as warned:
        result = spread(Watched(lost=lost, error=error), iterations=40)
    assert (result.stop_reason, result.iterations, len(warned)) == ("iterations", 40, 1)
    assert np.array_equal(result.tour, spread(iterations=40).tour)


@pytest.mark.parametrize("lost", [{0}, range(99)], ids=["one", "all"])
@pytest.mark.parametrize("error", [MemoryError, None], ids=["fails", "never answers"])
def test_with_a_clock_lost_regions_are_searched_here(monkeypatch, lost, error):
    monkeypatch.setattr("faco.cluster.coordinator._CURVE_FROM", N)
    monkeypatch.setattr("faco.cluster.workers._LEAST_GRACE", 0)
    with pytest.warns(RuntimeWarning, match="locally"):
        result = spread(Watched(lost=lost, error=error), time_limit=1)
    assert_valid(result)
    assert result.stop_reason == "time_limit"
    assert result.length < 0.85 * result.history[0][2]


@pytest.mark.parametrize("limit", [{"iterations": 20}, {"time_limit": 3}, {"patience": 2}])
def test_an_executor_that_blocks_its_caller_is_left_behind(monkeypatch, limit):
    monkeypatch.setattr("faco.cluster.workers._GRACE_SECONDS", 0.2)
    released = threading.Event()

    class Blocking(Executor):
        def submit(self, call):
            released.wait()

    try:
        with pytest.warns(RuntimeWarning, match="answer.* locally"):
            result = spread(Blocking(), **limit)
    finally:
        released.set()
    assert result.stop_reason in limit
    assert result.length < result.history[0][2]


@pytest.mark.parametrize("limit", [{"iterations": 40}, {"time_limit": 2}])
def test_an_executor_may_be_shut_down_in_mid_search(limit):
    pool = Watched()

    def shut_down(now):
        if pool.regions:
            pool.shutdown(wait=False, cancel_futures=True)

    with pytest.warns(RuntimeWarning, match="locally"):
        result = spread(pool, callback=shut_down, **limit)
    assert_valid(result)
    assert result.stop_reason in limit


def test_a_callbacks_exception_carries_the_tour():
    pool = Watched()
    with pytest.raises(ZeroDivisionError) as caught:
        spread(pool, iterations=40, callback=lambda now: len(pool.regions) > 2 and 1 / 0)
    assert_valid(caught.value.result)
    assert caught.value.result.length < faco.solve(points(N), iterations=1).length


@pytest.mark.parametrize("limit", [{"time_limit": 0.6}, {"time_limit": 0}, {"patience": 0.1}])
def test_clock_limits_hold(limit):
    result = spread(**limit)
    assert_valid(result)
    assert result.stop_reason in limit


def test_a_target_ends_the_rounds():
    target = 0.999 * faco.solve(points(N), iterations=1).length
    result = spread(target=target, patience=2)
    assert result.stop_reason == "target"
    assert result.length <= target


def test_ctrl_c_while_waiting_keeps_the_tour_and_the_checkpoint(tmp_path):
    pool, seen = Watched(), []

    def interrupt_the_second_round(now):
        seen.append(now)
        if len(pool.regions) > 2:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(faco.Interrupted) as caught:
        spread(pool, iterations=40, callback=interrupt_the_second_round, checkpoint=tmp_path / "c")
    result = caught.value.result
    assert_valid(result)
    assert np.array_equal(faco.read_tour(tmp_path / "c"), result.tour)
    assert all(now.length == pytest.approx(result.instance.length(now.tour)) for now in seen)


def test_the_published_algorithms_take_no_executor():
    with pytest.raises(faco.InputError, match="'paper' cannot take an executor"):
        spread(algorithm="paper")


def test_a_large_timed_run_starts_from_a_curve_and_keeps_its_constraints(monkeypatch):
    monkeypatch.setattr("faco.cluster.coordinator._CURVE_FROM", N)
    pool, shape = Watched(), {"start": 4, "end": 9, "fixed_edges": [(0, 1), (4, 7)]}
    result = spread(pool, time_limit=60, iterations=20, **shape)
    assert_valid(result, 4, 9)
    assert result.history[0][2] > 1.3 * result.length


def test_the_first_regions_of_a_curve_are_boxes(monkeypatch):
    monkeypatch.setattr("faco.cluster.coordinator._CURVE_FROM", N)
    pool = Watched()
    spread(pool, time_limit=60, iterations=20)
    areas = [np.ptp(region.instance.coords, axis=0).prod() for region in pool.regions[:4]]
    assert max(areas) < 0.6
