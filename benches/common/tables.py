"""Markdown tables."""

from collections.abc import Iterable, Sequence


def _line(cells: Iterable[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(map(_line, [header, ["---"] * len(header), *rows]))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as it is made, so that a run cut short keeps what it has measured."""
    print(table(header, []), flush=True)
    for row in rows:
        print(_line(row), flush=True)
    print()
