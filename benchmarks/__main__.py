"""python -m benchmarks [ROW…] [--stack sqlite|postgres]"""

import argparse
import os
import signal
import timeit
from importlib import import_module

from benchmarks.stacks import STACKS

ROWS = (
    "ingest",
    "trickle",
    "ready",
    "lift",
    "scan",
    "busy",
    "design",
    "order",
    "scale",
    "age",
    "start",
    "soak",
)
ONLY_ONCE = {"design": "no server", "start": "sqlite", "soak": "sqlite"}
"""Design needs no database, and the other two are about `liftgate up`."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Measure Liftgate's speed.")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)}; by default all")
    parser.add_argument("--stack", choices=STACKS, help="by default both")
    asked = parser.parse_args()
    if unknown := [row for row in asked.rows if row not in ROWS]:
        parser.error(f"there is no row {unknown[0]!r}: choose from {', '.join(ROWS)}")
    # The parts start from cached bytecode, as installed ones do, and are stopped however this ends.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for row in asked.rows or ROWS:
        stacks = [ONLY_ONCE[row]] if row in ONLY_ONCE else [asked.stack] if asked.stack else STACKS
        for stack in stacks:
            print(
                f"{row} ({stack}; load average {os.getloadavg()[0]:.1f}; fixed loop {_loop_ms():.0f} ms)",
                flush=True,
            )
            for figure in import_module(f"benchmarks.rows.{row}").measure(stack):
                print(figure, flush=True)


def _loop_ms() -> float:
    """The machine's own speed just now, by which figures from two machines can be compared."""
    return 1000 * min(timeit.repeat("sum(n * n for n in range(1_000_000))", number=1, repeat=3))


if __name__ == "__main__":
    main()
