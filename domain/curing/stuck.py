"""Telling a stuck probe from steady concrete. The thresholds are our own, and raise only an alarm."""

from collections.abc import Iterable, Sequence

from domain.curing.reading import HOUR_MS, Sample

STUCK_HOURS = 6
"""A sound probe that reads to 0.1 K can stand still for nearly five, in the core of a large piece."""
CONTRAST_K = 3.0


def moved_while_stuck_k(steady: Sequence[Sample], others: Iterable[Sequence[Sample]]) -> float | None:
    """How far at least half of the pour's other probes moved while this one stood still, if that is telling.

    Each has about one sample an hour. `steady` holds the probe's own since its value last changed.
    """
    if len(steady) <= STUCK_HOURS or steady[-1][0] - steady[0][0] < STUCK_HOURS * HOUR_MS:
        return None
    meanwhile = ([celsius for ms, celsius in course if ms >= steady[0][0]] for course in others)
    moves = sorted(max(seen) - min(seen) for seen in meanwhile if len(seen) > 1)
    return moved if moves and (moved := moves[len(moves) // 2]) >= CONTRAST_K else None
