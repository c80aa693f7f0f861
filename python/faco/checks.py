"""Checks of single arguments. Each returns the value in its plain form, or raises InputError."""

from __future__ import annotations

import math
import numbers
import os
import reprlib
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from faco.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
PathLike = str | os.PathLike[str]


def show(value: object) -> str:
    """A value as it should stand in a message: short, and on one line."""
    return " ".join(reprlib.repr(value.item() if isinstance(value, np.generic) else value).split())


def integer(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise InputError(f"{name} must be an integer, not {show(value)}")
    if not low <= value <= high:
        raise InputError(f"{name} must be from {low} to {high}, not {value}")
    return int(value)


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {show(value)}")
    try:
        plain = float(value)
    except OverflowError:
        plain = math.inf
    if not math.isfinite(plain):
        raise InputError(f"{name} must be finite, not {show(value)}")
    if not low <= plain <= high:
        rule = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be {rule}, not {show(value)}")
    return plain


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {show(value)}")
    return bool(value)


def choice(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}; not {show(value)}")
    return value


def path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in os.fsdecode(value) or value == "":
        raise InputError(f"{name} must be a file path, not {show(value)}")
    return Path(os.fsdecode(value))


def numeric_array(name: str, value: object) -> NDArray[Any]:
    """An array of a real numeric dtype, from anything that holds only real numbers."""
    if isinstance(value, str | bytes | os.PathLike):
        raise InputError(f"{name} must hold numbers, not {show(value)}; faco.read opens files")
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        row = np.argwhere(np.ma.getmaskarray(value))[0][:1]
        raise InputError(f"{name} has a masked value in row {show(row.sum())}")
    if hasattr(value, "__next__") or isinstance(value, set | frozenset):
        value = list(value)  # type: ignore[call-overload]
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        raise InputError(f"{name} must have rows of equal length{_odd_row(value)}") from None
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind in "US":
        array = np.array(value, dtype=object)
    for index, item in np.ndenumerate(array):
        if array.dtype != object or not isinstance(item, numbers.Number) or type(item) is complex:
            where = f"row {index[0]} has" if index else "got"
            raise InputError(f"{name} must hold real numbers; {where} {show(item)}")
    whole = all(isinstance(item, numbers.Integral) for item in array.flat)
    try:
        fits = whole and np.abs(array).max(initial=0) < 2**63
        return array.astype(np.int64 if fits else np.float64)
    except (OverflowError, TypeError, ValueError):
        raise InputError(f"{name} holds a number that does not fit a float") from None


def _odd_row(rows: Any) -> str:
    try:
        sizes = [len(row) if hasattr(row, "__len__") else 1 for row in rows]
    except TypeError:
        return ""
    odd = next((i for i, size in enumerate(sizes) if size != sizes[0]), None)
    return "" if odd is None else f"; row {odd} has {sizes[odd]} values and row 0 has {sizes[0]}"


def cities(name: str, value: object, n: int) -> Ints:
    """An array of city numbers."""
    array = numeric_array(name, value)
    bad = ~((array >= 0) & (array < n))
    if array.dtype.kind == "f":
        bad |= array != np.floor(array)
    if bad.any() or (array.dtype == bool and array.size):
        index = np.unravel_index(bad.argmax(), array.shape)
        where = f"{name}[{index[0]}]" if index else name
        raise InputError(f"{where}: cities are integers from 0 to {n - 1}, not {show(array[index])}")
    return array.astype(np.int64, order="C")


def tour(name: str, value: object, n: int) -> Ints:
    """A permutation of the cities; the first may be repeated at the end."""
    order = cities(name, value, n)
    if order.ndim != 1:
        raise InputError(f"{name} must be a flat list of cities, not of shape {order.shape}")
    if len(order) == n + 1 and order[0] == order[-1]:
        order = order[:-1]
    visits = np.bincount(order, minlength=n)
    if (visits != 1).any():
        city = int(visits.argmax() if visits.max() > 1 else visits.argmin())
        fault = "is repeated" if visits[city] else "is missing"
        raise InputError(
            f"{name} must be a permutation of the {n} cities; "
            f"it has {len(order)} entries, and city {city} {fault}"
        )
    return order
