"""A time limit that leaves no time to search is spoken of."""

import warnings

import faco
import numpy as np
import pytest
from problems import assert_valid, points

N = 1000
pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "problem",
    [
        {"coords": points(N)},
        {"coords": points(N), "algorithm": "paper"},
        {"coords": points(N), "bound": True},
        {"matrix": np.random.default_rng(0).random((N, N))},
    ],
)
def test_a_first_tour_draws_one_warning_at_the_callers_line(problem):
    with pytest.warns(faco.QualityWarning, match="the tour may be far .* time_limit$") as caught:
        result = faco.solve(**problem, time_limit=0)
    assert [warning.filename for warning in caught] == [__file__]
    assert (result.stop_reason, result.iterations) == ("time_limit", 0)


@pytest.mark.parametrize(
    ("n", "options"),
    [
        (N - 1, {"time_limit": 0}),
        (N, {"time_limit": 0, "initial_tour": np.arange(N)}),
        (N, {"iterations": 0}),
        (N, {"time_limit": 60, "callback": lambda _: True}),
    ],
)
def test_few_cities_a_warm_start_and_other_stops_draw_none(n, options):
    assert_valid(faco.solve(points(n), **options))


def test_a_search_that_ran_draws_none():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = faco.solve(points(N), time_limit=0.2)
    assert bool(caught) == (result.iterations == 0)  # A stalled machine may not get that far.


def test_a_batch_counts_them_in_one_warning():
    with pytest.warns(faco.QualityWarning, match="2 of the 3 tours") as caught:
        faco.solve_many([points(N), points(50), points(N, 1)], time_limit=0)
    assert len(caught) == 1


def test_made_an_error_it_carries_the_tours():
    with pytest.raises(faco.QualityWarning) as one:
        faco.solve(points(N), time_limit=0)
    with pytest.raises(faco.QualityWarning) as many:
        faco.solve_many([points(N)], time_limit=0)
    assert_valid(one.value.result)
    assert_valid(many.value.results[0])


def test_a_job_warns_once_at_its_end_and_carries_its_own_answer(write):
    holes = "".join(f"X{x:.3f}Y{y:.3f}\n" for x, y in 100 * points(N))
    with pytest.raises(faco.QualityWarning, match="the order") as board:
        faco.order_holes(write(f"M48\nMETRIC\nT1C0.8\n%\nT1\n{holes}M30\n"), time_limit=0)
    with pytest.raises(faco.QualityWarning, match="the order") as drawing:
        faco.order_strokes(points(N).reshape(-1, 2, 2), time_limit=0)
    assert len(board.value.result.result.tour) == N
    assert len(drawing.value.result.strokes) == N // 2
