"""Runs in a fresh process, and the peak memory of a process (Linux)."""

import multiprocessing
import os
import re
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


def peak_mb(pid: int) -> float:
    """The most memory that a live process has held; 0 once it has ended.

    `getrusage` will not do: a child's figure there starts from its parent's.
    """
    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0.0


def _measured(job: Callable[[], T]) -> tuple[T, float]:
    return job(), peak_mb(os.getpid())


def in_child(job: Callable[[], T]) -> tuple[T, float]:
    """What a picklable `job` returns in a new interpreter, and that process's peak MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, job).result()
