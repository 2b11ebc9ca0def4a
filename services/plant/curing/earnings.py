"""What a probe has earned outside the stretches that are withheld, read from a few checkpoints."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import bindparam, func, select

from domain.curing.evidence import calibrated_range
from domain.curing.mix import Mix
from domain.curing.reading import HOUR_MS
from domain.curing.tally import MICRO, Rules, Totals, mean_celsius_until
from domain.doubts.withholding import Stretch, joined, lost_in
from services.plant.core.tx import Tx
from services.plant.curing.tallies import (
    CHECKPOINTS,
    OF_PROBE,
    checkpoint_before,
    samples_of,
    saved_from,
    tally_from,
)
from services.store.tables.sensors import Probe

_NEAR_A_LIMIT_K = 2.0

_ALL = CHECKPOINTS.alias()
_LAST_SHORT = select(func.max(_ALL.c.hour_ms)).where(
    _ALL.c.probe == bindparam("probe"), _ALL.c.maturity_micro < bindparam("maturity")
)
_AROUND = (
    OF_PROBE.where(CHECKPOINTS.c.hour_ms >= _LAST_SHORT.scalar_subquery())
    .order_by(CHECKPOINTS.c.hour_ms)
    .limit(2)
)


class Part(NamedTuple):
    """A piece of a probe's course that counts."""

    probe: Probe
    earned: Totals
    before: Totals | None
    """The probe's tally where it begins; None if it is not a plain run of that tally."""


def parts_of(tx: Tx, probe: Probe, withheld: Sequence[Stretch], rules: Rules) -> list[Part]:
    parts, done, whole = [], Totals(), tally_from(probe.tally).totals
    for stretch in joined(one for one in withheld if one.from_ms < (probe.counted_ms or 0)):
        first, last = totals_around(tx, probe, stretch, rules)
        if first.accepted < done.accepted:
            first = done
        if last.accepted < first.accepted:
            last = first
        within = last.minus(first)
        parts.append(Part(probe, first.minus(done), done))
        parts.append(Part(probe, within.minus(lost_in(stretch, within)), None))
        done = last
    return [*parts, Part(probe, whole.minus(done), done)]


def totals_around(tx: Tx, probe: Probe, stretch: Stretch, rules: Rules) -> tuple[Totals, Totals]:
    """The tally before and after a stretch. An interval that lies partly in it counts as in it."""
    whole, newest_ms = tally_from(probe.tally).totals, probe.counted_ms or 0
    first, last = Totals(), whole
    if stretch.from_ms >= newest_ms:
        return whole, whole
    if stretch.from_ms > probe.start_ms:
        hour_ms, tally = checkpoint_before(tx, probe.id, stretch.from_ms)
        tally.add_all(samples_of(tx, probe, hour_ms, min(stretch.from_ms + 1, hour_ms + HOUR_MS)), rules)
        first = tally.totals
    if stretch.until_ms < newest_ms:
        hour_ms, tally = checkpoint_before(tx, probe.id, stretch.until_ms)
        for sample in samples_of(tx, probe, hour_ms, stretch.until_ms + 2 * HOUR_MS if hour_ms else 0):
            tally.add(sample, rules)
            if tally.filter.last and tally.filter.last[0] >= stretch.until_ms:
                break
        last = tally.totals
    return first, last


def mean_celsius_of(
    tx: Tx, parts: Sequence[Part], target: float | None, mix: Mix, rules: Rules
) -> float | None:
    """Up to the target maturity; if that is not reached, so far."""
    so_far = Totals()
    for part in parts:
        after = so_far.plus(part.earned)
        if target is not None and after.maturity > target:
            if part.before is None:
                return mean_celsius_until(target, so_far, after)
            return _mean_celsius(tx, part.probe, so_far.minus(part.before), target, mix, rules)
        so_far = after
    return mean_celsius_until(None, Totals(), so_far)


def _mean_celsius(
    tx: Tx, probe: Probe, earlier: Totals, target: float, mix: Mix, rules: Rules
) -> float | None:
    """Between the two checkpoints around the target; near a limit of the calibration, sample by sample."""
    wanted = {"probe": probe.id, "maturity": max(1, round(target * MICRO) - earlier.maturity_micro)}
    (hour_ms, tally), *later = map(saved_from, tx.db.connection().execute(_AROUND, wanted))
    after = later[0][1] if later else tally_from(probe.tally)
    mean_celsius = mean_celsius_until(target, earlier.plus(tally.totals), earlier.plus(after.totals))
    if mean_celsius is None or all(abs(mean_celsius - c) > _NEAR_A_LIMIT_K for c in calibrated_range(mix)):
        return mean_celsius
    tally.totals = earlier.plus(tally.totals)
    for sample in samples_of(tx, probe, hour_ms, hour_ms + HOUR_MS):
        before = tally.copy().totals
        tally.add(sample, rules)
        if tally.totals.maturity >= target:
            return mean_celsius_until(target, before, tally.totals)
    return mean_celsius
