"""The maturity of specimens with a sensor of their own."""

from collections.abc import Sequence
from itertools import pairwise

from domain.curing.reading import HOUR_MS, Sample
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.curing.tally import Rules, Tally


def specimen_maturity(samples: Sequence[Sample], cast_ms: int, tested_ms: int, rules: Rules) -> float | None:
    """None if the readings have a gap, which would make the mix look stronger than it is.

    The sensor goes in after the casting and comes out before the press, so the nearest reading stands in
    for up to an hour at each end.
    """
    verdicts = Tally().add_all((sample for sample in samples if cast_ms <= sample[0] <= tested_ms), rules)
    accepted = [sample for sample, reason in verdicts if reason is None]
    if not accepted:
        return None
    steps = list(pairwise([(cast_ms, accepted[0][1]), *accepted, (tested_ms, accepted[-1][1])]))
    if any(end[0] - start[0] > LONGEST_INTERVAL_MS for start, end in steps):
        return None
    return round(
        sum(rules.rate((start[1] + end[1]) / 2) * (end[0] - start[0]) for start, end in steps) / HOUR_MS, 6
    )
