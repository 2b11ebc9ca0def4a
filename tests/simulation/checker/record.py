"""What the record of a pour shows if each entry is right, worked out from the rules."""

import math
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

from tests.simulation.checker.concrete import HOUR, Batch

READ_EVERY_S = 600
MARGIN, B0_MARGIN = 0.2, 0.222


@dataclass(eq=False)
class Pour:
    id: str
    batch: Batch
    cast_at: datetime
    """As a person would round it."""
    delivered: dict
    """For each sensor, its true readings that reached the plant: {Unix time: celsius}. None: tests only."""
    bed: object
    pieces: list
    typed: bool
    entered: bool = False
    until: datetime | None = None
    """When its probes left it."""
    tests: dict = field(default_factory=dict)
    """The lowest result of each, by time."""
    contradicted: bool = False
    held: bool = False
    mistake: object = None
    """The latest that touched it."""
    slack_mpa: float = 1e-4
    """The product counts maturity in millionths."""

    def times(self, until):
        first = math.ceil(self.cast_at.timestamp() / READ_EVERY_S) * READ_EVERY_S
        end = min(
            math.floor(until.timestamp()) + 1, math.ceil(self.until.timestamp()) if self.until else 1e99
        )
        return range(first, end, READ_EVERY_S)

    def curve_mpa(self, at):
        """For a time that has passed, the next reading shows what was earned up to it."""
        recipe, times = self.batch.recipe, self.times(at + HOUR)
        logs = ([(t, recipe.rate(log[t])) for t in times if t in log] for log in self.delivered.values())
        return _on_curve(recipe.calibration, min((_maturity(log, at.timestamp()) for log in logs), default=0))

    def safe_mpa(self, now, *, b0=False):
        by_sensors = 0 if self.contradicted else self.curve_mpa(now) * (1 - (B0_MARGIN if b0 else MARGIN))
        by_test = self.tests[max(self.tests)] * (1 - B0_MARGIN * b0) if self.tests else 0
        return max(by_sensors, by_test)

    def compare_tests(self):
        """A low one holds the pour, also if the readings that show it to be low come later."""
        for at, mpa in self.tests.items():
            if mpa < (1 - MARGIN) * self.curve_mpa(at) and at not in self.low_tests:
                self.low_tests.add(at)
                self.contradicted = self.held = True

    def __post_init__(self):
        self.low_tests = set()

    def is_plainly_too_high(self, mpa, now):
        """By so much that the rules for doubts promise to see it, whatever readings are missing."""
        age_h, recipe = (now - self.cast_at) / HOUR, self.batch.recipe
        if mpa > (1.5 if age_h < 48 else 2) * max(piece.class_cube_mpa for piece in self.pieces):
            return True
        if not self.delivered:
            return mpa > 5 * (age_h - 1)
        return mpa > 1.6 * recipe.mpa(max(age_h * recipe.rate(42) / recipe.rate(20), 6))


def _maturity(rates, until):
    return sum(
        (r0 + r1) / 2 * (min(t1, until) - t0) / 3600
        for (t0, r0), (t1, r1) in pairwise(rates)
        if t1 - t0 <= 3600 and t0 < until
    )


def _on_curve(curve, maturity):
    for (m0, f0), (m1, f1) in pairwise(curve):
        if m0 <= maturity < m1:
            return f0 + (f1 - f0) * (maturity - m0) / (m1 - m0)
    return curve[-1][1] if maturity >= curve[-1][0] else 0
