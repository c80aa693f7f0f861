"""The cores and the memory that this process may use."""

from __future__ import annotations

import math
import os
import re
from pathlib import Path

from faco.errors import InputError


def _numbers(path: str, pattern: str = r"\d+") -> list[int]:
    try:
        return [int(found) for found in re.findall(pattern, Path(path).read_text())]
    except OSError:
        return []


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quota = _numbers("/sys/fs/cgroup/cpu.max")
    return min(count, math.ceil(quota[0] / quota[1])) if len(quota) == 2 else count


def available_memory() -> float:
    """Bytes that can still be had; infinite where the system does not say."""
    limits: list[float] = [1024 * kib for kib in _numbers("/proc/meminfo", r"MemAvailable:\s*(\d+)")]
    if not limits and "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ()):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for caps, field in (
        (_numbers("/sys/fs/cgroup/memory.max"), "VmRSS"),
        (_numbers("/sys/fs/cgroup/memory/memory.limit_in_bytes"), "VmRSS"),
        (_numbers("/proc/self/limits", r"Max address space\s+(\d+)"), "VmSize"),
        (_numbers("/proc/self/limits", r"Max data size\s+(\d+)"), "VmData"),
    ):
        used = 1024 * sum(_numbers("/proc/self/status", field + r":\s*(\d+)"))
        limits += [cap - used for cap in caps]
    return min(limits, default=math.inf)


def require_memory(need: float, what: str) -> None:
    if need > 20e6 and need > (free := available_memory()):
        raise InputError(
            f"{what} needs about {need / 1e9:.2f} GB of memory, "
            f"and {max(free, 0) / 1e9:.2f} GB is available"
        )
