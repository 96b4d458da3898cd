"""Refusing work that cannot fit in memory, before it starts."""

from contextlib import suppress
from pathlib import Path

from termcore.errors import InputError

_ALWAYS_FITS = 2**28  # bytes
AGGREGATE_IT = (
    "Merge the regions or sectors that matter least, with [aggregate] in the scenario or "
    "[regions] in the database's recipe. Half the regions need about a quarter of the memory."
)
ASK_LESS = "Ask for fewer elements, or aggregate the database."
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_memory() -> int:
    """Bytes that this process can still take."""
    import psutil

    used = psutil.Process().memory_info()
    limits = [psutil.virtual_memory().available]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text("ascii")) - used.rss)
    with suppress(ImportError):  # Windows has no such limit
        import resource

        if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) > 0:
            limits.append(address_space - used.vms)
    return min(limits)


def require_memory(needed: int, subject: str, remedy: str) -> None:
    if needed > _ALWAYS_FITS and needed > (available := available_memory()):
        raise InputError(
            f"{subject} would need about {needed / 1e9:.1f} GB of memory, but only "
            f"{max(available, 0) / 1e9:.1f} GB is free. {remedy}"
        )
