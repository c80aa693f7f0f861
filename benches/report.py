"""Rebuilds every table and picture of the docs from the raw results. It runs no solver.

Each stands between `<!-- results: NAME -->` and `<!-- end -->`. One that lacks runs is left alone.
"""

import argparse
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from harness.render import fill, is_measured, render
from harness.results import FOLDER, ROOT, Results
from studies import PLAN, peers

BLOCKS = {block.name: (block, study) for study, blocks in PLAN.items() for block in blocks}


def pages(root: Path) -> list[Path]:
    return [root / "README.md", *sorted(root.glob("docs/*.md"))]


def texts(results: Results, enough: Callable[[Iterable[bool]], bool]) -> dict[str, str]:
    """The blocks of which `enough` rows are measured."""
    return {
        name: render(block, study, results)
        for name, (block, study) in BLOCKS.items()
        if enough(is_measured(row, results) for row in block.rows)
    }


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--partial", action="store_true", help="also write tables that lack rows, and name those")
    add("--results", type=Path, default=FOLDER, metavar="FOLDER", help="default: benches/results")
    add("--root", type=Path, default=ROOT, metavar="FOLDER", help="where the docs are")
    args = parser.parse_args(words)
    results = Results(args.results)
    new = texts(results, any if args.partial else all)
    if "peers" in new:
        peers.draw(results, args.root / "docs" / "images" / "peers.png")
    for page in pages(args.root):
        page.write_text(fill(page.read_text("utf-8"), new.get), "utf-8")
    print("Left alone, for lack of runs:", ", ".join(sorted(set(BLOCKS) - set(new))) or "none")


if __name__ == "__main__":
    main()
