"""Refusal of searches that cannot fit in memory, since a failed allocation in the core aborts."""

from __future__ import annotations

import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from faco.errors import InputError
from faco.settings import Settings
from faco.task import Task

_NEGLIGIBLE = 16 * 2**20  # Asking the system would cost more than so small a search does.
_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def bytes_needed(task: Task, settings: Settings) -> int:
    """An estimate of what the search allocates."""
    n, params = len(task.instance), settings.params_for(task)
    candidates, backups, ls_candidates = (
        min(count or 0, n)
        for count in (params.candidates, params.backup_candidates, params.ls_candidates)
    )
    if params.max_colonies is not None:
        per_city = 340 + 16 * candidates
    else:
        per_city = 150 + 16 * candidates + 4 * backups + 12 * ls_candidates
    return n * per_city + (0 if task.instance.matrix is None else 16 * n * n)


def check_memory(need: int) -> None:
    if need > _NEGLIGIBLE and need > (available := available_bytes()):
        raise InputError(
            f"the search needs about {need / 1e6:,.0f} MB of memory, "
            f"but only {max(available, 0) / 1e6:,.0f} MB is available"
        )


def available_bytes() -> float:
    """The tightest of the limits that the system makes known; infinite if there is none."""
    return min([_physical_room(), _address_room(), *_cgroup_rooms()])


def _physical_room() -> float:
    meminfo = Path("/proc/meminfo")
    if (free := _number(meminfo, "MemAvailable:")) is not None:
        return 1024 * (free + (_number(meminfo, "SwapFree:") or 0))
    if sys.platform != "win32":
        with suppress(ValueError, OSError):
            return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return math.inf


def _address_room() -> float:
    if sys.platform != "win32":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY:
            return limit - 1024 * (_number(Path("/proc/self/status"), "VmSize:") or 0)
    return math.inf


def _cgroup_rooms() -> Iterator[int]:
    """The room under each control group above this process. File caches give way, so count."""
    membership = _text(_MEMBERSHIP)
    for controller, limit_file, usage_file, cache_prefix in (
        ("", "memory.max", "memory.current", ""),
        ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
    ):
        for group in map(Path, re.findall(rf"^\d+:{controller}:/(.*)$", membership, re.M)):
            for folder in (_CGROUPS / controller / path for path in (group, *group.parents)):
                if (limit := _number(folder / limit_file)) is not None:
                    cache = sum(
                        _number(folder / "memory.stat", f"{cache_prefix}{kind}_file ") or 0
                        for kind in ("active", "inactive")
                    )
                    yield limit - (_number(folder / usage_file) or 0) + cache


def _number(path: Path, key: str = "") -> int | None:
    """The number after `key` at the start of a line."""
    found = re.search(rf"^{key}\s*(\d+)", _text(path), re.M)
    return int(found[1]) if found else None


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
