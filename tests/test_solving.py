"""`solve` on the inputs that have broken other solvers, and under each limit."""

import math
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import faco
import numpy as np
import pandas as pd
import pytest
from problems import assert_valid, points, search_small_problems

ALGORITHMS = ["fast", "paper", "mmas"]


@pytest.fixture(params=["exact", "search"])
def solve(request, monkeypatch):
    """`faco.solve`, with and without the exact shortcut for small problems."""
    if request.param == "search":
        search_small_problems(monkeypatch)
    return faco.solve


def grid(side):
    return np.array([(x, y) for x in range(side) for y in range(side)])


def test_lengths_are_not_rounded(solve):
    assert solve(grid(2) * 0.1).length == pytest.approx(0.4)
    assert solve(grid(3)).length == pytest.approx(8 + math.sqrt(2))


@pytest.mark.parametrize(("scale", "offset"), [(1e-9, 0), (1e12, 0), (1, 1e9), (1e-140, 0)])
def test_quality_does_not_depend_on_scale_or_offset(scale, offset):
    xy = points(60)
    tour = faco.solve(xy * scale + offset).tour
    assert faco.Instance(xy).length(tour) == pytest.approx(faco.solve(xy).length, rel=2e-3)


def test_a_far_outlier_does_not_blur_the_rest():
    xy = points(60)
    near, far = (faco.solve(np.vstack([xy, [x, 0.5]])).tour for x in (1e3, 1e9))
    instance = faco.Instance(np.vstack([xy, [1e3, 0.5]]))
    assert instance.length(far) == pytest.approx(instance.length(near), abs=0.03)


@pytest.mark.parametrize(
    "dtype", ["uint8", "int32", "uint64", "float16", "float32", "float64", "O"]
)
def test_every_dtype_gives_the_same_length(dtype):
    matrix = np.random.default_rng(0).integers(0, 200, (10, 10))
    result = faco.solve(matrix=matrix.astype(dtype))
    assert result.length == faco.solve(matrix=matrix).length
    assert type(result.length) is (float if dtype.startswith("float") else int)


def test_every_layout_gives_the_same_tour():
    xy = points(40)
    strided = np.repeat(xy, 2, axis=1)[:, ::2]
    expected = faco.solve(xy, iterations=20).tour
    for form in (xy.tolist(), np.asfortranarray(xy), strided, pd.DataFrame(xy), xy.astype(">f8")):
        assert np.array_equal(faco.solve(form, iterations=20).tour, expected)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("n", range(5))
def test_tiny_problems_work(solve, n, algorithm):
    result = solve(grid(2)[:n], algorithm=algorithm, iterations=20)
    assert_valid(result)
    assert result.length == pytest.approx([0, 0, 2, 2 + math.sqrt(2), 4][n])


def test_twelve_cities_are_proven_optimal():
    assert faco.solve(points(12), time_limit=100).stop_reason == "optimal"


def test_small_costs_count_beside_huge_ones(solve):
    matrix = np.full((9, 9), 10**10 + 5)
    ring = np.random.default_rng(0).permutation(9)
    matrix[ring, np.roll(ring, 1)] = matrix[np.roll(ring, 1), ring] = 1
    matrix[ring[0], ring[1]] = matrix[ring[1], ring[0]] = 10**10
    assert solve(matrix=matrix).length == 10**10 + 8


@pytest.mark.parametrize(
    ("xy", "length"),
    [
        (np.ones((3000, 2)), 0),
        (np.tile(grid(2), (700, 1)), 4),
        (np.random.default_rng(0).permutation(3000)[:, None] * [1, 0], 2 * 2999),
    ],
    ids=["equal", "repeated", "collinear"],
)
def test_degenerate_points_are_each_visited_once(xy, length):
    result = faco.solve(xy, iterations=20)
    assert_valid(result)
    assert result.length == length


def test_a_long_detour_slides_along_a_row_where_single_steps_gain_nothing():
    row = [(10 * i, 0) for i in range(2000)]
    ring = row + [(x, -1000) for x, _ in reversed(row)]
    instance = faco.Instance([*ring, (15_000, 10**7)], metric="EUC_2D")
    poor, best = (np.insert(np.arange(4000), place, 4000) for place in (100, 1500))
    result = faco.solve(instance, initial_tour=poor, iterations=0)
    assert result.length <= instance.length(best) + 1 < instance.length(poor) - 15


def test_both_ends_can_be_fixed(solve):
    result = solve([(x, 0) for x in range(5)], start=0, end=2)
    assert_valid(result, start=0, end=2)
    assert (result.length, result.closed) == (6, False)


def test_an_open_path_is_not_a_cut_cycle(solve):
    result = solve([(0, 3), (6, 7), (2, 8), (9, 7), (5, 6)], closed=False)
    assert result.length == pytest.approx(13.40493, abs=1e-5)


def test_zero_is_a_real_cost(solve):
    matrix = np.full((8, 8), 7)
    matrix[3, :] = matrix[:, 3] = 0
    result = solve(matrix=matrix)
    assert_valid(result)
    assert result.length == 6 * 7


@pytest.mark.parametrize("n", [3, 8, 40])
def test_the_cheap_direction_is_taken(solve, n):
    matrix = np.full((n, n), 10)
    matrix[np.arange(n), np.arange(n) - 1] = 1
    assert solve(matrix=matrix).tour.tolist() == [0, *range(n - 1, 0, -1)]


@pytest.mark.parametrize("n", [6, 40])
def test_forbidden_edges_are_avoided_or_reported(solve, n):
    matrix = np.full((n, n), np.inf)
    line = np.random.default_rng(0).permutation(n)
    matrix[line[1:], line[:-1]] = matrix[line[:-1], line[1:]] = 2
    assert solve(matrix=matrix, closed=False).length == 2 * (n - 1)
    with pytest.raises(faco.NoTourError, match="forbidden"):
        solve(matrix=matrix, iterations=50)


def test_pen_strokes_stay_whole():
    strokes = np.arange(2000).reshape(-1, 2)
    result = faco.solve(points(2000), fixed_edges=strokes, closed=False, iterations=20)
    assert_valid(result)
    assert len(result.instance.fixed_edges) == 1000


def test_haversine_crosses_the_date_line_and_the_pole():
    degree = math.radians(6371.0088)
    for places in ([(0, 179), (0, -179)], [(89, 0), (89, 180)]):
        assert faco.solve(places, metric="haversine").length == pytest.approx(4 * degree)
    equator = np.random.default_rng(0).permutation(np.arange(-180, 180, 6))[:, None] * [0, 1]
    assert faco.solve(equator, metric="haversine").length == pytest.approx(360 * degree)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_warm_start_may_repeat_its_first_city_and_is_never_made_longer(algorithm):
    xy = points(200)
    good = faco.solve(xy)
    warm = [*good.tour, good.tour[0]]
    assert (
        faco.solve(xy, initial_tour=warm, iterations=1, algorithm=algorithm).length <= good.length
    )


@pytest.mark.parametrize(
    ("limit", "reason"),
    [
        ({}, "effort"),
        ({"iterations": 7}, "iterations"),
        ({"time_limit": 0}, "time_limit"),
        ({"time_limit": 0.05, "iterations": 10**12}, "time_limit"),
        ({"target": 100}, "target"),
        ({"target": 0}, "effort"),
        ({"patience": 0.05}, "patience"),
    ],
)
def test_the_first_limit_ends_the_search(limit, reason):
    result = faco.solve(points(80), **limit)
    assert_valid(result)
    assert result.stop_reason == reason
    assert reason != "iterations" or result.iterations == 7


def test_a_time_limit_covers_the_set_up_of_a_large_problem():
    with pytest.warns(faco.QualityWarning):
        result = faco.solve(points(197_000), time_limit=0.01)
    assert_valid(result)
    assert (result.stop_reason, result.iterations) == ("time_limit", 0)


@pytest.mark.parametrize(
    "options", [{}, {"algorithm": "paper"}, {"closed": False, "start": 3, "fixed_edges": [(0, 9)]}]
)
def test_a_few_points_get_a_fair_tour_with_no_time_at_all(options):
    result = faco.solve(points(200), time_limit=0, **options)
    assert_valid(result)
    assert result.length < 1.4 * faco.solve(points(200), **options, iterations=20).length


def test_a_few_iterations_on_many_cities_all_go_into_the_tour():
    lengths = [faco.solve(points(20_000), iterations=count).length for count in (1, 20, 40, 80)]
    assert lengths == sorted(set(lengths), reverse=True)


def test_history_falls_to_the_length_in_the_metrics_own_type():
    result = faco.solve(points(300) * 1000, metric="EUC_2D", iterations=200)
    seconds, _, lengths = zip(*result.history, strict=True)
    assert list(lengths) == sorted(set(lengths), reverse=True)
    assert lengths[-1] == result.length
    assert {type(length) for length in lengths} == {int}
    assert list(seconds) == sorted(seconds)
    assert seconds[-1] <= result.seconds


def short_tour(seed=0, **options):
    return faco.solve(points(1500), iterations=15, seed=seed, **options).tour.tolist()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_tour_does_not_depend_on_the_thread_count(algorithm):
    options = {"algorithm": algorithm, "params": faco.Params(ants=8)}
    assert short_tour(threads=1, **options) == short_tour(threads=3, **options)


def test_calls_from_several_threads_share_nothing():
    seeds = [0, 1, 0, 2**64 - 1]
    with ThreadPoolExecutor(4) as pool:
        tours = list(pool.map(short_tour, seeds))
    assert tours == [short_tour(seed) for seed in seeds]
    assert tours[0] != tours[1]


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_solving_works_after_fork():
    expected = short_tour()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        result = pool.apply_async(faco.solve, [points(1500)], {"iterations": 15}).get(60)
    assert result.tour.tolist() == expected


def test_results_pickle():
    result = faco.solve(points(8))
    twin = pickle.loads(pickle.dumps(result))
    assert twin.instance.length(twin.tour) == result.length
    assert twin.params == result.params


def test_solving_prints_nothing_and_imports_no_extra(tmp_path):
    code = (
        "import sys, faco; faco.solve([(i, i * i % 7) for i in range(30)]);"
        "assert not {'tqdm', 'matplotlib', 'distributed', 'pandas'} & set(sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, cwd=tmp_path)
    assert (run.returncode, run.stdout, run.stderr, list(tmp_path.iterdir())) == (0, b"", b"", [])


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("tsplib/att48.tsp", 10628),
        ("tsplib/berlin52.tsp", 7542),
        ("tsplib/gr96.tsp", 55209),
        ("tsplib/kroA100.tsp", 21282),
        ("tsplib/gr48.tsp", 5046),
        ("atsp/br17.atsp", 39),
        ("atsp/ftv33.atsp", 1286),
    ],
)
def test_small_public_instances_reach_their_optima(data, name, optimum):
    instance = faco.read(next(data.glob(f"{name}*")))
    assert faco.solve(instance, target=optimum, time_limit=20).length == optimum


@pytest.mark.parametrize("shape", [{}, {"closed": False}, {"start": 5, "end": 9}, {"end": 3}])
def test_nearly_symmetric_costs_do_as_well_as_the_symmetric_tour(shape):
    xy = points(300)
    noise = 1 + 0.05 * np.random.default_rng(1).random((300, 300))
    roads = faco.Instance(matrix=np.linalg.norm(xy[:, None] - xy, axis=2) * noise)
    result, plain = faco.solve(roads, **shape), faco.solve(xy, **shape)
    assert_valid(result, shape.get("start"), shape.get("end"), directed=True)
    assert result.length <= 1.002 * roads.length(plain.tour, plain.closed)


def test_an_open_path_finds_the_ends_that_a_free_city_would():
    for seed in range(10):
        xy = points(50, seed)
        padded = np.pad(np.linalg.norm(xy[:, None] - xy, axis=2), (0, 1))
        assert faco.solve(xy, closed=False).length <= faco.solve(matrix=padded).length + 1e-9
