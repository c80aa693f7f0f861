"""What a search found."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from faco import plot, writing
from faco.arrays import Cities
from faco.atomic import PathLike
from faco.instance import Instance
from faco.params import Params

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    #: Each city once, in visiting order.
    tour: Cities = field(repr=False)
    length: int | float
    #: Whether `length` includes the edge back to the first city.
    closed: bool
    stop_reason: str
    iterations: int
    #: The number of ants that ran.
    ants: int = field(repr=False)
    seconds: float
    seed: int
    algorithm: str
    params: Params = field(repr=False)
    #: Improvements, as (seconds, iteration, length).
    history: list[tuple[float, int, int | float]] = field(repr=False)
    instance: Instance

    def save(self, path: PathLike) -> None:
        """Write a .tour, .json, .csv, .geojson, .gpx, .svg or .png file, by its extension."""
        writing.save(self, path)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the tour with matplotlib."""
        return plot.draw_tour(self.instance, self.tour, self.closed, ax)

    def plot_history(self, ax: Axes | None = None) -> Axes:
        """Draw length against time with matplotlib."""
        return plot.draw_history(self, ax)
