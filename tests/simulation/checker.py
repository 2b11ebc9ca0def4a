"""What really happened in the simulated plant, and whether a lift has its grounds.

Written from the rules and apart from the gate: it imports nothing of the product.
"""

import math
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

CURVE = [(100, 5), (400, 20), (1000, 50)]
"""Cube MPa against °C·h above 0 °C."""
JENKA_KN = {12: 5, 14: 8, 16: 12, 18: 16, 20: 20, 24: 25, 30: 40}
DYNAMIC_FACTOR = {"overhead": 1.2, "tower": 1.2, "mobile": 1.4, "flat_terrain": 2.5, "rough_terrain": 4.0}
ADHESION_KN = 2.38 * 0.5


@dataclass
class Pour:
    id: str
    cast_at: datetime
    delivered: dict
    """For each sensor, its true readings that reached the plant: {Unix time: celsius}."""
    test_mpa: float | None = None
    contradicted: bool = False
    held: bool = False
    _summed: tuple = (0, 0.0)

    def curve_mpa(self):
        # Summed from scratch, but only when a reading has been added.
        if (count := sum(map(len, self.delivered.values()))) != self._summed[0]:
            self._summed = (count, min(map(_maturity, self.delivered.values())))
        maturity = self._summed[1]
        for (m0, f0), (m1, f1) in pairwise(CURVE):
            if m0 <= maturity < m1:
                return f0 + (f1 - f0) * (maturity - m0) / (m1 - m0)
        return CURVE[-1][1] if maturity >= CURVE[-1][0] else 0

    def safe_mpa(self):
        return max(0 if self.contradicted else 0.8 * self.curve_mpa(), self.test_mpa or 0)


@dataclass
class Piece:
    id: str
    order: str
    weight_kn: float
    min_cube_mpa: float
    revision: int = 1
    awaits_design: bool = True
    size: int | None = None
    built_kn: float = 0
    pour: Pour | None = None
    confirmed: bool = False
    held: bool = False
    done: list = field(default_factory=list)

    def anchors_pass(self):
        weight_kn = max(self.weight_kn, self.built_kn)
        worst_kn = max(1.2 * (weight_kn + ADHESION_KN), 1.4 * weight_kn) / 2 / math.cos(math.radians(30))
        return self.size is not None and worst_kn <= JENKA_KN[self.size]


@dataclass
class Device:
    serial: str
    size: int
    thread: str
    passed_at: datetime | None = None
    quarantined_at: datetime | None = None
    discarded: bool = False

    def is_usable(self, now):
        if (
            self.discarded
            or self.passed_at is None
            or (self.quarantined_at and self.quarantined_at >= self.passed_at)
        ):
            return False
        passed = self.passed_at
        return (now.year, now.month, now.day) <= (passed.year + 1, passed.month, passed.day)


def _maturity(readings):
    return sum(
        (c0 + c1) / 2 * (t1 - t0) / 3600
        for (t0, c0), (t1, c1) in pairwise(sorted(readings.items()))
        if t1 - t0 <= 3600
    )


def missing_grounds(request, piece, devices, other_open_requests, now, *, slack_mpa=0.0):
    """What the lift lacks. `devices` has the registered ones by serial. Slack counts in the lift's favour."""
    used = [devices.get(serial) for serial in request["devices"]]
    pour = piece.pour
    grounds = {
        "design": not piece.awaits_design and piece.anchors_pass(),
        "anchors confirmed": piece.confirmed,
        "strength": pour is not None and pour.safe_mpa() + slack_mpa >= max(15, piece.min_cube_mpa),
        "no hold": not piece.held and not (pour and pour.held),
        "stage": (request["stage"] == "demould") == (not piece.done),
        "two devices": len(set(request["devices"])) == len(used) == 2,
        "sound devices": all(one and one.is_usable(now) for one in used),
        "fitting devices": all(one and (one.size, one.thread) == (piece.size, "Rd") for one in used),
        "free": not any(
            other["element"] == piece.id or set(other["devices"]) & set(request["devices"])
            for other in other_open_requests
        ),
        "angle": request["sling_angle_deg"] <= 30,
        "equipment": DYNAMIC_FACTOR[request["equipment"]] <= (1.4 if request["stage"] == "site" else 1.2),
        "checked": request["pre_use_check"],
    }
    return [name for name, holds in grounds.items() if not holds]
