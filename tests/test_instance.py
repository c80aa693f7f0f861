import math
import pickle

import faco
import numpy as np
import pandas as pd
import pytest
from faco.instance import _exact_terms
from problems import points


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "either coords or matrix"),
        ({"coords": [(0, 0)], "matrix": [[0]]}, "not both"),
        ({"coords": [(0, 0), (1, np.nan)]}, "row 1 must be finite"),
        ({"coords": [(0, 0), (1, None)]}, r"coords\[1, 1\] .* not None"),
        ({"coords": [(0, 0), (1, "2")]}, r"coords\[1, 1\] .* not '2'"),
        ({"coords": [(0, 1j)]}, "real number"),
        ({"coords": [(0, 0), (1,)]}, "equal length"),
        ({"coords": np.ma.masked_less(points(5), 0.5)}, "masked"),
        ({"coords": "cities.tsp"}, "faco.read"),
        ({"coords": np.ones((4, 5, 2))}, "solve_many"),
        ({"coords": [(0, 0), (1e200, 0)]}, "row 1 .* overflow"),
        ({"coords": [(0, 0), (1e18, 0)], "metric": "EUC_2D"}, "row 1 .* exact"),
        ({"coords": [(0, 0), (91, 0)], "metric": "haversine"}, "row 1 .* latitude"),
        ({"coords": [(0, 0)], "metric": "EUC_3D"}, "needs 3 coordinates"),
        ({"coords": [(0, 0)], "metric": "euclid"}, "one of 'euclidean'"),
        ({"coords": [(0, 0)], "labels": ["a", "b"]}, "labels"),
        ({"matrix": points(5)}, "square"),
        ({"matrix": [[0, np.nan], [1, 0]]}, r"matrix\[0, 1\] .* not nan"),
        ({"matrix": [[0, 1], [-np.inf, 0]]}, r"matrix\[1, 0\] .* not -inf"),
        ({"matrix": [[0, 10**30], [1, 0]]}, "64 bits"),
        ({"matrix": [[0]], "metric": "euclidean"}, "metric must be left unset"),
    ],
)
def test_bad_data_is_named(arguments, message):
    with pytest.raises(faco.InputError, match=message):
        faco.Instance(**arguments)


def test_an_instance_keeps_a_read_only_copy_even_through_pickle():
    xy = points(4)
    instance = faco.Instance(xy)
    xy[:] = 0
    for each in (instance, pickle.loads(pickle.dumps(instance))):
        assert np.array_equal(each.coords, points(4))
        assert not each.coords.flags.writeable


def test_integer_lengths_are_exact_beyond_64_bits():
    for cost in (2**62 + 1, -(2**62) - 1):
        assert faco.Instance(matrix=np.full((5, 5), cost)).length(range(5)) == 5 * cost


def test_legs_follow_the_tour():
    instance = faco.Instance([(0, 0), (3, 0), (3, 4)], metric="EUC_2D")
    assert instance.legs([0, 1, 2]).tolist() == [3, 4, 5]
    assert instance.legs([1, 2, 0], closed=False).tolist() == [4, 5]


def test_geo_minutes_become_decimal_degrees():
    assert faco.Instance([(10.30, -20.45)], metric="GEO").lat_lon[0] == pytest.approx(
        [10.5, -20.75]
    )
    assert faco.Instance([(10.30, -20.45)]).lat_lon is None


def test_a_data_frame_may_put_longitude_first():
    frame = pd.DataFrame({"Longitude": [2.35], "Latitude": [48.86]})
    assert faco.Instance(frame, metric="haversine").coords.tolist() == [[48.86, 2.35]]


def test_a_short_cycle_is_found_among_many_fixed_edges():
    order = np.random.default_rng(0).permutation(100_000)
    ring = np.column_stack([order, np.roll(order, 1)])
    assert len(faco.Instance(points(100_000), fixed_edges=ring).fixed_edges) == 100_000
    with pytest.raises(faco.InputError, match="cycle"):
        faco.Instance(points(100_001), fixed_edges=ring)


@pytest.mark.parametrize("metric", ["euclidean", "haversine", "manhattan"])
def test_a_length_is_the_same_from_any_city_and_in_either_direction(metric):
    instance, tour = faco.Instance(points(500) * 80, metric=metric), np.arange(500)
    ways = (np.roll(tour, shift)[::step] for shift in range(40) for step in (1, -1))
    assert len(set(map(instance.length, ways))) == 1


@pytest.mark.parametrize("exponents", [(0, 1), (-30, 30), (-320, 290), (299, 302)])
def test_a_long_tour_of_floats_is_summed_exactly(exponents):
    rng, n = np.random.default_rng(0), 20_000
    costs = rng.choice([-1, 1], n) * 10 ** rng.uniform(*exponents, n)
    assert math.fsum(_exact_terms(costs)) == math.fsum(costs)
    line, tour = np.column_stack([rng.random(n), np.zeros(n)]), rng.permutation(n)
    legs = np.abs(line[tour, 0] - line[np.roll(tour, 1), 0])
    assert faco.Instance(line, metric="manhattan").length(tour) == math.fsum(legs)
