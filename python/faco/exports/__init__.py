"""Writing results, in the format that a path's extension names."""

from __future__ import annotations

from typing import TYPE_CHECKING, BinaryIO

from faco import atomic, checks, metrics
from faco.checks import Ints, PathLike
from faco.errors import InputError
from faco.exports import geo, json, spreadsheet, svg, tsplib
from faco.extras import extra
from faco.instance import Instance
from faco.projection import check_drawable

if TYPE_CHECKING:
    from faco.result import Result

PICTURES = (".svg", ".png")
EXTENSIONS = (".tour", ".json", ".csv", ".geojson", ".gpx", *PICTURES)


def check(instance: Instance, path: PathLike, allowed: tuple[str, ...] = EXTENSIONS) -> str:
    """Returns the extension if a tour of `instance` can be written to `path`."""
    extension = checks.path("path", path).suffix.lower()
    checks.choice(f"the extension of {path}", extension, allowed)
    if extension in PICTURES:
        check_drawable(instance)
    if extension == ".png":
        extra("matplotlib", "plot", "a PNG")
    if extension in (".geojson", ".gpx") and instance.metric not in metrics.GEOGRAPHIC:
        raise InputError(f"{path} needs latitudes and longitudes, but the metric is {instance.metric}")
    atomic.check_writable(path)
    return extension


def save(result: Result, path: PathLike) -> None:
    extension = check(result.instance, path)
    with atomic.replacing(path) as stream:
        if extension in PICTURES:
            write_picture(result.instance, result.tour, result.closed, extension, stream)
        elif extension == ".tour":
            tsplib.write_tour(result.tour, result.instance.name, result.length, stream)
        else:
            writers = {".json": json.write, ".csv": spreadsheet.write, ".geojson": geo.write_geojson, ".gpx": geo.write_gpx}
            writers[extension](result, stream)


def write_picture(instance: Instance, tour: Ints | None, closed: bool, extension: str, stream: BinaryIO) -> None:
    from faco.plot import write_png

    (write_png if extension == ".png" else svg.write)(instance, tour, closed, stream)
