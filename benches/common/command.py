"""The command line of a benchmark that is made of selectable parts."""

import argparse
from collections.abc import Callable, Sequence

THREADS = 2
Part = Callable[[argparse.Namespace], None]


def parser_for(about: str | None, parts: Sequence[Part], seeds: int) -> argparse.ArgumentParser:
    """The options that all parts share. Each part's docstring is its help."""
    parser = argparse.ArgumentParser(
        description=about,
        epilog="\n\n".join(f"{part.__name__}: {part.__doc__}" for part in parts),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="+", choices=[part.__name__ for part in parts])
    parser.add_argument("--seeds", type=int, default=seeds, help=f"how many (default {seeds})")
    parser.add_argument("--seconds", type=float, help="replaces a part's time limit")
    parser.add_argument("--instances", nargs="+", metavar="NAME", help="replaces a part's own")
    return parser


def run_parts(parts: Sequence[Part], args: argparse.Namespace) -> None:
    by_name = {part.__name__: part for part in parts}
    for name in args.parts:
        print(f"## {name}\n", flush=True)
        by_name[name](args)
