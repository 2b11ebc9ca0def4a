"""A device's wear: each measure, from inspection to inspection, against its limit."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from domain.devices.criteria import Form, Measure, discard_grounds
from services.plant.core.tx import Tx
from services.plant.devices.history import entries_of, voided_in
from services.plant.devices.register import require_device

ROPE_TOTAL = Measure(
    name="rope_total", label="The rope's findings together", unit="%", at_most=100, credible=(0, 100)
)


class Point(NamedTuple):
    inspection_id: int
    at: datetime
    value: float
    within_limit: bool
    """By the limit that held at that inspection."""


@dataclass
class Trend:
    measure: Measure
    """With the limits of the latest inspection that had it."""
    points: list[Point]


def wear_trends(tx: Tx, serial: str) -> list[Trend]:
    """Points are in order of date, whatever order they were entered in."""
    trends: dict[str, Trend] = {}
    entries = entries_of(tx, require_device(tx, serial).serial)
    void = voided_in(entries)
    for entry in sorted(entries, key=lambda entry: entry.at):
        if entry.form is not None and entry.id not in void:
            for measure, value in measured(Form.model_validate(entry.form), entry.findings or {}):
                trend = trends.setdefault(measure.name, Trend(measure, []))
                trend.measure = measure
                trend.points.append(Point(entry.id or 0, entry.at, value, is_within(measure, value)))
    return list(trends.values())


def measured(form: Form, findings: dict[str, float]) -> list[tuple[Measure, float]]:
    """The measures that were given, and the rope's total, rounded up, if all of its findings were."""
    found = [(measure, findings[measure.name]) for measure in form.measures if measure.name in findings]
    adding = [measure for measure in form.measures if measure.adds_up]
    if adding and all(measure.name in findings for measure in adding):
        shares = sum(findings[measure.name] / measure.at_most for measure in adding if measure.at_most)
        found.append((ROPE_TOTAL, math.ceil(round(100 * shares, 7))))
    return found


def is_within(measure: Measure, value: float) -> bool:
    return not discard_grounds(Form(measures=(measure,), defects={}), {measure.name: value})
