"""Fits a search into the memory at hand, since a failed allocation in the core aborts.

The figures are rounded up from the peaks that `benches/measure.py memory` measures.
"""

from __future__ import annotations

import mmap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from faco import _native
from faco.checks.metrics import are_vectors
from faco.checks.sparse import SparseMatrix
from faco.checks.wording import option
from faco.errors import InputError
from faco.run.progress import caution
from faco.run.settings import Settings
from faco.run.task import Task
from faco.system import machine

#: Fewer tours than this are not worth a population.
_SMALLEST_POPULATION = 10
#: The most cities whose spanning tree a thread of the core finds at once.
_BLOCK = 8192
#: The stacks that a thread of the core and a thread of Python reserve.
_STACK_BYTES, _PYTHON_STACK_BYTES = 2 * 2**20, 8 * 2**20
#: Asking the system for its free memory would cost more than so small a search does.
_NEGLIGIBLE = 16 * 2**20


def bytes_needed(task: Task, settings: Settings) -> int:
    """An estimate of the most memory that the search holds at once."""
    n, params, threads = len(task.instance), settings.params_for(task), settings.threads
    candidates, backups, ls_candidates = (
        min(count or 0, n)
        for count in (params.candidates, params.backup_candidates, params.ls_candidates)
    )
    need = 4_000_000 + 100_000 * threads + _matrix_bytes(task) + _vector_bytes(task)
    need += _bound_bytes(task, settings)
    if params.max_colonies is None:
        # MMAS has backup lists of a fixed length, and its ants build whole tours.
        backups, per_thread = (32, 40) if settings.algorithm == "mmas" else (backups, 8)
        nearest = max(candidates + backups, ls_candidates)
        lists = 4 * nearest + 16 * candidates + 16 * ls_candidates
        return need + n * (180 + lists + per_thread * min(threads, params.ants or 0))
    tours, nodes = _population(task, settings)
    need += nodes * (16 * tours + 80 * min(threads, tours) + 200 * bool(tours))
    need += min(n, _BLOCK * threads) * (40 + 36 * max(candidates, 8))
    return need + n * (240 + 20 * candidates + 10 * threads) + 160 * (params.ants or 0)


def _matrix_bytes(task: Task) -> int:
    matrix = task.instance.matrix
    if isinstance(matrix, SparseMatrix):
        return 40 * len(matrix.data) + 800 * len(matrix) * (1 + task.directed)
    # Directed costs may be held a second time, as the means of their two directions.
    return 0 if matrix is None else (9 * len(matrix) + 1500) * len(matrix) * (1 + task.directed)


def _vector_bytes(task: Task) -> int:
    """A few vectors become a matrix. More are copied in single precision, and find neighbours."""
    rows = task.instance.coords
    if rows is None or not are_vectors(rows, task.instance.metric):
        return 0
    return 16 * min(len(rows), 4000) ** 2 + 4 * rows.size + 1000 * len(rows)


def _bound_bytes(task: Task, settings: Settings) -> int:
    """A proof's part is for its first minutes, and stops growing where proofs are hopeless."""
    if not (settings.bound or settings.prove):
        return 0
    nodes = len(task.instance) * (2 if task.directed else 1)
    return 900 * nodes + settings.prove * 50_000 * min(nodes, 10_000)


def _population(task: Task, settings: Settings) -> tuple[int, int]:
    """The most individuals in a population, and the most nodes in each."""
    most = settings.params_for(task).max_colonies or 1
    tours, nodes = _native.largest_population(len(task.instance) * (1 + task.directed), most)
    return tours if tours > 1 else 0, nodes


def shortage(searches: Sequence[tuple[Task, Settings]], on_threads: bool) -> str | None:
    """Says what is lacking to run `searches` at once, maybe each `on_threads` of its own."""
    need = sum(bytes_needed(*search) for search in searches)
    demands = []
    if machine.is_capped():
        threads, callers = sum(each.threads for _, each in searches), on_threads * len(searches)
        need += _STACK_BYTES * threads + _PYTHON_STACK_BYTES * callers
        addresses = _addresses_needed(need, threads + callers)
        if threads == 1 and (paged := need + _paged_bytes(*searches[0])) <= machine.HEAP_BYTES:
            addresses = min(addresses, paged)
        demands.append((addresses, machine.available_addresses()))
    if demands or need > _NEGLIGIBLE:
        demands.append((need, machine.available_bytes()))
    for demand, room in demands:
        if demand > room:
            return (
                f"needs about {demand / 1e6:,.0f} MB of memory, "
                f"but only {max(room, 0) / 1e6:,.0f} MB is available"
            )
    return None


def _addresses_needed(need: int, threads: int) -> int:
    """Each thread's heap is reserved whole, and for a moment twice over, so as to align it."""
    heaps = machine.new_heaps(threads)
    aligning = machine.HEAP_BYTES + _PYTHON_STACK_BYTES * threads if heaps else 0
    return heaps * machine.HEAP_BYTES + max(need, aligning)


def _paged_bytes(task: Task, settings: Settings) -> int:
    """What a search takes in addition if it gets no heap, so that each small block is a page.

    An edit is two blocks, and there is one for each ant and for every 128 cities. An individual
    is four.
    """
    ants = (settings.params_for(task).ants or 0) if settings.algorithm == "fast" else 0
    edits = ants + len(task.instance) // 128
    return mmap.PAGESIZE * (2 * edits + 4 * _population(task, settings)[0])


def fitted(task: Task, settings: Settings, on_thread: bool = False) -> Settings:
    """`settings`, or with a warning those of a smaller search, if only that fits in memory."""
    wanted = lacking = shortage([(task, settings)], on_thread)
    if not wanted:
        return settings
    smaller = settings
    while lacking:
        choices = list(_smaller(task, smaller))
        if not choices:
            raise InputError(f"the search {lacking}")
        # Fewer threads leave the tour of a search with no clock as it is, so they go first.
        smaller = min(choices, key=partial(_footprint, task)) if settings.clocked else choices[0]
        lacking = shortage([(task, smaller)], on_thread)
    # What was given up last may have made room for threads that were given up before.
    while smaller.threads < settings.threads:
        more = replace(smaller, threads=smaller.threads + 1)
        if shortage([(task, more)], on_thread):
            break
        smaller = more
    before, after = (
        {"threads": s.threads, **vars(s.params_for(task))} for s in (settings, smaller)
    )
    changes = (option(name, value) for name, value in after.items() if value != before[name])
    caution(f"the search {wanted}, so it runs with {', '.join(changes)}")
    return smaller


def _footprint(task: Task, settings: Settings) -> int:
    heaps = settings.threads if machine.is_capped() else 0
    return bytes_needed(task, settings) + heaps * machine.HEAP_BYTES


def _smaller(task: Task, settings: Settings) -> Iterator[Settings]:
    """The settings with fewer threads, with the default ants, and with a smaller population."""
    if settings.threads > 1:
        yield replace(settings, threads=settings.threads // 2)
    usual = replace(settings, params=replace(settings.params, ants=None))
    if bytes_needed(task, usual) < bytes_needed(task, settings):
        yield usual
    if tours := _population(task, settings)[0]:
        tours = tours // 2 if tours // 2 >= _SMALLEST_POPULATION else 1
        yield replace(settings, params=replace(settings.params, max_colonies=tours))


@contextmanager
def refusing_too_large() -> Iterator[None]:
    """Makes an InputError of a failed allocation, whose text gives the need if it is numpy's.

    A thread that cannot start is one too: there is no room for its stack.
    """
    try:
        yield
    except MemoryError as error:
        message = ": ".join(filter(None, ["the input does not fit in memory", str(error)]))
        raise InputError(message) from None
    except OSError as error:
        if not str(error).startswith("cannot start threads"):
            raise
        raise InputError(
            f"{error}; memory is short, or the limit on processes is reached"
        ) from None
