"""Leaving the doubted part out of a pour's evidence. Withholding never raises a strength."""

from collections.abc import Iterable
from typing import NamedTuple

from domain.curing.evidence import SensorEvidence, calibration_holds
from domain.curing.mix import Mix
from domain.curing.tally import Totals


class Stretch(NamedTuple):
    """A time in which a probe's readings earn nothing."""

    from_ms: int
    until_ms: int
    kept: Totals | None = None
    """What it had earned in that time before the doubted entry, which stays."""


def joined(stretches: Iterable[Stretch]) -> list[Stretch]:
    """In order and apart. Where two overlap, one doubts what the other keeps, so nothing is kept."""
    apart: list[Stretch] = []
    for stretch in sorted(stretches, key=lambda stretch: stretch.from_ms):
        if stretch.until_ms <= stretch.from_ms:
            continue
        if apart and stretch.from_ms < apart[-1].until_ms:
            apart[-1] = Stretch(apart[-1].from_ms, max(apart[-1].until_ms, stretch.until_ms))
        else:
            apart.append(stretch)
    return apart


def lost_in(stretch: Stretch, earned: Totals) -> Totals:
    """What is withheld of all that was earned in the stretch."""
    if stretch.kept is None:
        return earned
    return earned.minus(stretch.kept) if earned.maturity_micro > stretch.kept.maturity_micro else Totals()


def with_worse_mean(trusted: SensorEvidence, as_entered: SensorEvidence, mix: Mix) -> SensorEvidence:
    """Curing outside the calibration is bad news, and stays so though it lies in the doubted part."""
    if not calibration_holds(as_entered.mean_celsius, mix):
        return trusted.model_copy(update={"mean_celsius": as_entered.mean_celsius})
    return trusted
