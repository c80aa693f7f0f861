"""How long `faco.read` takes over a million lines, in each kind of text file."""

import argparse
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import faco
from common.problems import uniform
from common.tables import print_table

TSPLIB_HEAD = "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
#: Each kind's header, the template of its lines, and its decimal mark.
KINDS = {
    "TSPLIB": (TSPLIB_HEAD, "{0} {1:.6f} {2:.6f}\n", "."),
    "commas": ("x,y\n", "{1!r},{2!r}\n", "."),
    "spaces, with an index": ("", "{0} {1:.6f} {2:.6f}\n", "."),
    "semicolons, labels, decimal commas": ("name;x;y\n", "stop {0};{1:.6f};{2:.6f}\n", ","),
    "quoted labels": ("name,x,y\n", '"stop, {0}",{1:.6f},{2:.6f}\n', "."),
}


def rows(lines: int, path: Path) -> Iterator[list[object]]:
    points = uniform(lines).tolist()
    for kind, (head, template, mark) in KINDS.items():
        body = "".join(template.format(i, x, y) for i, (x, y) in enumerate(points, 1))
        path.write_text(head + body.replace(".", mark))
        start = time.perf_counter()
        count = len(faco.read(path))
        yield [kind, f"{count:,}", f"{time.perf_counter() - start:.2f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        table = rows(parser.parse_args().lines, Path(folder) / "points")
        print_table(["file", "cities", "seconds"], table)
