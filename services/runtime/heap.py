"""Python's garbage collector, set for a process that runs for months."""

import gc


def settle_heap() -> None:
    """Takes what has been imported out of the collector's sight. A full pass over it stops every thread."""
    gc.freeze()
    gc.set_threshold(10_000)
