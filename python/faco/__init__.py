"""Near-optimal travelling-salesman tours, from five points to ten million."""

from faco._native import __version__
from faco.batch import solve_many
from faco.errors import InputError, InputWarning, Interrupted, NoTourError, QualityWarning
from faco.instance import Instance
from faco.jobs.holes import OrderedHoles, order_holes
from faco.jobs.strokes import OrderedStrokes, order_strokes
from faco.params import Params
from faco.readers.dispatch import read
from faco.readers.tour import read_tour
from faco.result import Result
from faco.run.progress import Progress
from faco.solving import solve

__all__ = [
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "NoTourError",
    "OrderedHoles",
    "OrderedStrokes",
    "Params",
    "Progress",
    "QualityWarning",
    "Result",
    "__version__",
    "order_holes",
    "order_strokes",
    "read",
    "read_tour",
    "solve",
    "solve_many",
]
