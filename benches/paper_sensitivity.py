"""Redraws the paper's sensitivity studies at a reduced size, on one thread.

The paper ran four instances 30 times each, with 128 ants and 5000 iterations (3000 when it
varied the ants). Each study here changes one setting, with and without 2-opt.
"""

import argparse
from pathlib import Path
from statistics import fmean
from typing import Any

import faco
from common.solving import solve_known
from common.tables import print_table
from matplotlib.figure import Figure

STUDIES: dict[str, list[float]] = {
    "min_new_edges": [4, 8, 16, 50, 200],
    "rho": [0, 0.25, 0.5, 0.75, 0.9, 1],
    "ants": [8, 16, 32, 64, 128],
}
LOCAL_SEARCHES = ["none", "2-opt"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="the PNG file to write")
    parser.add_argument("--instances", nargs="+", default=["pcb1173", "nrw1379", "rl1889", "d2103"])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--ants", type=int, default=32, help="where a study does not vary them")
    parser.add_argument("--iterations", type=int, default=500)
    args = parser.parse_args()

    def measure(name: str, params: faco.Params) -> tuple[float, float]:
        """The mean gap and seconds."""
        options = {"algorithm": "paper", "iterations": args.iterations, "threads": 1}
        runs = [solve_known(name, params=params, seed=s, **options) for s in range(args.seeds)]
        return fmean(run.gap for run in runs), fmean(run.seconds for run in runs)

    figure = Figure(figsize=(12, 6.5), layout="constrained")
    for local_search, row in zip(LOCAL_SEARCHES, figure.subplots(2, 3), strict=True):
        base: dict[str, Any] = {"local_search": local_search, "ants": args.ants}
        for (setting, values), axes in zip(STUDIES.items(), row, strict=True):
            params = [faco.Params(**base | {setting: value}) for value in values]
            lines = {name: [measure(name, each) for each in params] for name in args.instances}
            for name, line in lines.items():
                axes.plot(values, [gap for gap, _ in line], marker="o", label=name)
            axes.set(xscale="linear" if setting == "rho" else "log", xlabel=setting)
            axes.set(title=f"local search: {local_search}", ylabel="gap to the optimum, %")
            axes.set_xticks(values, [f"{value:g}" for value in values])
            axes.minorticks_off()
            means = (zip(*point, strict=True) for point in zip(*lines.values(), strict=True))
            print_table(
                [f"{setting} (local search: {local_search})", "mean gap %", "mean seconds"],
                (
                    [value, f"{fmean(gaps):.2f}", f"{fmean(seconds):.2f}"]
                    for value, (gaps, seconds) in zip(values, means, strict=True)
                ),
            )
    figure.axes[0].legend()
    figure.savefig(args.picture, dpi=100)


if __name__ == "__main__":
    main()
