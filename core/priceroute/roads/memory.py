"""Whether work on a map will fit into this computer's memory."""

import contextlib
from pathlib import Path

from priceroute.roads.watch import RoadsError

_CONTAINERS_LIMIT = Path("/sys/fs/cgroup/memory.max")


def check_memory(need: float, work: str, mend: str) -> str:
    """Refuses what cannot fit, and returns a warning for what fits only if other programs make way."""
    free, total = _memory()
    said = f"{work} needs about {need / 2**30:.1f} GB of memory"
    if need > total:
        raise RoadsError(f"{said}, and this computer has {total / 2**30:.1f} GB; {mend}.")
    return f"{said}, and only {free / 2**30:.1f} GB are free; close other programs." if need > free else ""


def _memory() -> tuple[float, float]:
    """Bytes that are free, and bytes in all."""
    import psutil

    memory = psutil.virtual_memory()
    total = memory.total + psutil.swap_memory().total
    with contextlib.suppress(OSError, ValueError):
        total = min(total, int(_CONTAINERS_LIMIT.read_text()))
    return min(memory.available, total), total
