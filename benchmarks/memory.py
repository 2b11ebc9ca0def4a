"""The memory of a process and all below it, as Linux reports it."""

import re
from pathlib import Path

from tests.support.processes import children_of

GOAL_MB = 500


def megabytes(pid: int, kind: str = "Rss") -> float:
    """`Rss` counts a shared library in each process that uses it, and `Pss` counts it once."""
    own_kb = re.search(rf"^{kind}: +(\d+) kB", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.MULTILINE)
    return int(own_kb[1]) * 1024 / 1e6 + sum(megabytes(child, kind) for child in children_of(pid))
