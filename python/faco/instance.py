"""The cities of a problem and the costs between them."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from faco import _native
from faco.checks import wording
from faco.checks.arrays import Cities, Floats, as_points, as_tour, frozen
from faco.checks.fixed_edges import as_fixed_edges
from faco.checks.labels import Directory
from faco.checks.matrices import as_matrix
from faco.checks.metrics import (
    GEOGRAPHIC_METRICS,
    INTEGER_METRICS,
    METRICS,
    check_points,
    decimal_degrees,
    width,
)
from faco.checks.scalars import choice, flag, refusal
from faco.errors import InputError
from faco.graphs.roads import Roads
from faco.system.atomic import replacing
from faco.tables import functions, objects
from faco.tables.coordinates import latitude_first
from faco.tables.model import Context, Reading

#: From this many on, floats are summed in blocks, which is several times as fast.
_SUM_BLOCK = 2**14


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Instance:
    """Points with a metric, or a matrix of costs. It keeps checked, read-only copies.

    Geographic points are (latitude, longitude). `display_coords` serve only for drawing, and
    `description` says how a file, a frame or records were read.
    """

    coords: Floats | None
    #: An array, a SparseMatrix or None.
    matrix: Any
    metric: str
    labels: tuple[str, ...] | None
    fixed_edges: Cities
    name: str | None
    display_coords: Floats | None
    description: str | None
    # Instances that were pickled without the fields below get these defaults.
    #: The labels as they were given, if some are not strings.
    keys: tuple[Hashable, ...] | None = None
    #: The user's other columns by name, each with one value for each city.
    columns: Mapping[str, Sequence[Any]] | None = None
    #: A matrix's places, as latitude and longitude.
    _places: Floats | None = None
    #: Whether the coordinates were named x and y, so that on a globe the second is the latitude.
    _east_first: bool = False
    #: The graph whose shortest paths the matrix holds.
    _roads: Roads | None = None

    def __init__(
        self,
        coords: Any = None,
        *,
        matrix: Any = None,
        metric: str | functions.Function | None = None,
        labels: Iterable[object] | None = None,
        fixed_edges: ArrayLike | None = None,
        name: str | None = None,
        display_coords: ArrayLike | None = None,
        description: str | None = None,
        lat_lon: ArrayLike | None = None,
        columns: Mapping[str, Iterable[object]] | None = None,
    ) -> None:
        if (coords is None) == (matrix is None):
            raise InputError(
                "give either coords or matrix" + ("" if coords is None else ", not both")
            )
        if matrix is not None:
            _check_matrix_metric(metric)
        elif metric is not None and not callable(metric):
            metric = choice("metric", metric, METRICS)
        for argument, text in (("name", name), ("description", description)):
            if text is not None and not isinstance(text, str):
                raise refusal(argument, "a string", text)
        if callable(metric):
            context = Context("euclidean", layout="points", in_memory=True)
            reading = functions.read(coords, metric, context)
        else:
            context = Context(metric, layout=None if matrix is None else "matrix", in_memory=True)
            reading = objects.read(coords if matrix is None else matrix, context)
        reading.name, reading.fixed_edges = name, fixed_edges
        if labels is not None:
            reading.labels, reading.keys = labels, None
        if columns is not None:
            reading.columns = columns
        if description is not None:
            reading.how, context.notes = description, []
        _add_places(reading, display_coords, lat_lon)
        vars(self).update(_fields(reading, context))
        for doubt in context.doubts:
            wording.warn(doubt)

    def __len__(self) -> int:
        return len(costs_of(self))

    def __repr__(self) -> str:
        return f"Instance(name={self.name!r}, n={len(self)}, metric={self.metric!r})"

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            if isinstance(value, np.ndarray):
                # Dask unpickles arrays in place in its messages, at any alignment.
                value = np.require(value, None, ["A"])
                value.flags.writeable = False
            vars(self)[name] = value

    @property
    def lat_lon(self) -> Floats | None:
        """Latitude and longitude in decimal degrees, of geographic points or a matrix's places."""
        if self.coords is None or self.metric not in GEOGRAPHIC_METRICS:
            return self._places
        return decimal_degrees(self.coords, self.metric)

    def legs(self, tour: ArrayLike, closed: bool = True) -> NDArray[Any]:
        """The length of each edge of `tour`, in order; the edge back comes last, if `closed`."""
        return _legs(self, tour_of(self, "tour", tour), flag("closed", closed))

    def length(self, tour: ArrayLike, closed: bool = True) -> int | float:
        """The length of `tour`: an exact int for integer metrics and matrices."""
        return measure(self, tour_of(self, "tour", tour), flag("closed", closed))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a TSPLIB file, without loss."""
        from faco.writers.tsplib import write_instance

        with replacing(path) as stream:
            write_instance(self, stream)


def from_reading(reading: Reading, context: Context) -> Instance:
    instance = object.__new__(Instance)
    vars(instance).update(_fields(reading, context))
    return instance


def with_metric(instance: Instance, metric: str | functions.Function | None) -> Instance:
    """`instance` as it would have been read with `metric`."""
    if metric is None or (isinstance(metric, str) and metric == instance.metric):
        return instance
    points, east_first = instance.coords, instance._east_first
    if points is None:
        _check_matrix_metric(metric)
        return instance
    if callable(metric):
        costs, places = as_matrix(functions.matrix(points, metric)), instance.lat_lon
        shown = (
            points
            if points.shape[1] == 2 and instance.display_coords is None
            else instance.display_coords
        )
        return altered(
            instance,
            coords=None,
            matrix=costs,
            metric="matrix",
            display_coords=shown,
            _places=places,
        )
    if choice("metric", metric, METRICS) == "haversine" and east_first:
        points, east_first = frozen(latitude_first(points[:, :2]), np.float64), False
    check_points(points, metric)
    return altered(instance, coords=points, metric=metric, _east_first=east_first)


def altered(instance: Instance, **checked: object) -> Instance:
    """A copy of `instance` with some fields replaced by values that are known to be valid."""
    copy = object.__new__(Instance)
    vars(copy).update(vars(instance), **checked)
    return copy


def directory(instance: Instance) -> Directory:
    return Directory(instance.labels, instance.keys)


def tour_of(instance: Instance, name: str, tour: object) -> Cities:
    """A tour of `instance`, whose cities may be given by label."""
    return as_tour(name, directory(instance).positions(name, tour), len(instance))


def costs_of(instance: Instance) -> Any:
    """The points or the matrix, dense or sparse, whichever `instance` has."""
    costs = instance.matrix if instance.coords is None else instance.coords
    assert costs is not None
    return costs


def has_integer_lengths(instance: Instance) -> bool:
    return instance.metric in INTEGER_METRICS or costs_of(instance).dtype == np.int64


def measure(instance: Instance, cities: Cities, closed: bool) -> int | float:
    """The length of a walk through `cities`, which are known to be valid."""
    legs = _legs(instance, cities, closed)
    if legs.dtype == np.float64:
        # Rounded only once, so that the sum is the same from any city and in either direction.
        return math.fsum(legs.data if len(legs) < _SUM_BLOCK else _exact_terms(legs))
    # Summed in halves, since the total may not fit in 64 bits.
    return (int((legs >> 32).sum()) << 32) + int((legs & 0xFFFFFFFF).sum())


def _exact_terms(values: NDArray[np.float64]) -> Iterator[float]:
    """Far fewer numbers with exactly the same sum (Rump, Ogita and Oishi, 2008).

    Values that are rounded to a coarse grid add up without error, and what is left is smaller.
    """
    for first in range(0, len(values), _SUM_BLOCK):
        rest = values[first : first + _SUM_BLOCK]
        while 0 < (top := np.abs(rest).max()) < 1e300:
            shift = math.ldexp(2 * _SUM_BLOCK, math.frexp(top)[1])
            rounded = (rest + shift) - shift
            yield rounded.sum()
            rest = rest - rounded
        yield from rest[rest != 0]


def _legs(instance: Instance, cities: Cities, closed: bool) -> NDArray[Any]:
    dtype = np.int64 if has_integer_lengths(instance) else np.float64
    if len(cities) < 2:
        return np.zeros(len(cities) if closed else 0, dtype=dtype)
    if instance.coords is not None:
        legs = _native.legs(instance.coords, instance.metric, cities, closed)
    else:
        stops = np.append(cities, cities[0]) if closed else cities
        costs: NDArray[Any] = costs_of(instance)[stops[:-1], stops[1:]]
        return costs if instance._roads is None else instance._roads.exact(stops, costs)
    return legs.astype(dtype, copy=False)


def _check_matrix_metric(metric: object) -> None:
    if metric is not None and not (isinstance(metric, str) and metric == "matrix"):
        raise refusal(wording.argument("metric"), "left unset when the costs are a matrix", metric)


def _add_places(reading: Reading, display_coords: object, lat_lon: object) -> None:
    """Both may be tables. A matrix's `display_coords` that are named as degrees place it too."""
    for given, metric in ((display_coords, None), (lat_lon, "haversine")):
        if given is None:
            continue
        places = objects.read(given, Context(metric, layout="points", in_memory=True))
        if metric is not None or (places.metric == "haversine" and reading.coords is None):
            reading.lat_lon = places.coords
        else:
            is_degrees = places.metric == "haversine"
            reading.display_coords = places.coords[:, ::-1] if is_degrees else places.coords


def _fields(reading: Reading, context: Context) -> dict[str, Any]:
    """An Instance's fields, checked."""
    points = costs = None
    if reading.matrix is None:
        metric = reading.metric or "euclidean"
        points = _points(reading, choice(wording.argument("metric"), metric, METRICS))
        n = len(points)
    else:
        _check_matrix_metric(reading.metric)
        metric = "matrix"
        costs = reading.matrix if reading.is_checked else as_matrix(reading.matrix)
        n = len(costs)
    labels, keys = _labels(reading, n, context)
    edges = Directory(labels, keys).positions("fixed_edges", reading.fixed_edges, 2)
    places = None if reading.lat_lon is None else _degrees(reading.lat_lon, n, metric)
    display = reading.display_coords
    if display is None and places is not None and n:
        lat, lon = places.T
        display = np.column_stack([lon * np.cos(np.radians(np.median(lat))), lat])
    return {
        "coords": points,
        "matrix": costs,
        "metric": metric,
        "labels": labels,
        "fixed_edges": as_fixed_edges(edges, n, costs),
        "name": reading.name,
        "display_coords": None if display is None else _display(display, n),
        "description": reading.how and "; ".join([reading.how, *context.notes]),
        "keys": keys,
        "columns": _columns(reading.columns, n),
        "_places": places,
        "_roads": reading.roads,
        "_east_first": reading.east_first,
    }


def _points(reading: Reading, metric: str) -> Floats:
    try:
        points = as_points("coords", reading.coords, width(metric))
        check_points(points, metric)
    except InputError as error:
        bad = re.match(r"coords row (\d+) (.*)", str(error))
        if bad is None or reading.where is None:
            raise
        raise InputError(f"{reading.where(int(bad[1]))}: the point {bad[2]}") from None
    return points


def _labels(reading: Reading, n: int, context: Context) -> tuple[Any, Any]:
    """The labels as text, and as they were given if that differs."""
    if reading.labels is None:
        return None, None
    labels = _per_city("labels", reading.labels, n)
    keys = labels if reading.keys is None else _per_city("labels", reading.keys, n)
    is_text = set(map(type, keys)) <= {str}
    if is_text:
        # The spaces round a file's cells mean nothing; those in a dict's keys do.
        return keys if context.in_memory else labels, None
    return tuple(map(str, labels)), keys


def _per_city(name: str, values: object, n: int) -> tuple[Any, ...]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise refusal(name, "a list with one entry for each city", values)
    plain = isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "biuU"
    entries = tuple(np.asarray(values).tolist() if plain else values)
    if len(entries) != n:
        raise InputError(f"{name} must name all {n} cities, but has {len(entries)} entries")
    return entries


def _columns(columns: object, n: int) -> dict[str, Sequence[Any]] | None:
    if columns is None:
        return None
    if not isinstance(columns, Mapping):
        raise refusal("columns", "a dict of lists, each with one value for each city", columns)
    named = {str(name): _per_city(f"columns[{name!r}]", columns[name], n) for name in columns}
    return dict(named) or None


def _degrees(lat_lon: object, n: int, metric: str) -> Floats:
    if metric != "matrix":
        raise InputError('lat_lon places a matrix; give points as coords, with metric="haversine"')
    places = as_points("lat_lon", lat_lon)
    if places.shape != (n, 2):
        raise InputError(f"lat_lon must have shape ({n}, 2), not {places.shape}")
    check_points(places, "haversine", "lat_lon")
    return places


def _display(display_coords: object, n: int) -> Floats:
    points = as_points("display_coords", display_coords)
    if points.shape != (n, 2):
        raise InputError(f"display_coords must have shape ({n}, 2), not {points.shape}")
    return points
