"""Choosing the lightest bolt that passes, or saying why none does."""

from collections.abc import Iterator
from typing import NamedTuple

from domain.bolts.catalogue import bolts
from domain.bolts.erection import erection_checks
from domain.bolts.request import BoltRequest
from domain.bolts.result import BoltDesign, ChosenBolt
from domain.bolts.rules import FULL_CYLINDER_MPA, Seat, condition_checks, resistance_checks
from domain.checks import Check

MOST_ALTERNATIVES = 3
MOST_NEAR_MISSES = 3
SPLICE_FACTORS = {"HPM": 1.5, "PPM": 2.0}

_REMEDIES: tuple[tuple[str, dict[str, object]], ...] = (
    ("with the edge reinforced against shear (edge_reinforced)", {"edge_reinforced": True}),
    ("with bars that anchor the concrete cone (cone_reinforced)", {"cone_reinforced": True}),
    (
        "with the edge and the cone both reinforced (edge_reinforced, cone_reinforced)",
        {"edge_reinforced": True, "cone_reinforced": True},
    ),
    ("in C30/37", {"concrete": "C30/37"}),
    ("if any bolt may be chosen", {"article": None, "family": None, "length": None}),
)


class _Trial(NamedTuple):
    seat: Seat
    checks: tuple[Check, ...]

    @property
    def failures(self) -> list[Check]:
        return [check for check in self.checks if not check.passed]


def design_bolts(request: BoltRequest) -> BoltDesign:
    trials = _trials(request)
    if not (passing := [trial for trial in trials if not trial.failures]):
        reasons = (*_near_misses(trials), *_remedies(request))
        return BoltDesign(status="no_fit", code=request.code, count=request.count, reasons=reasons)
    best, *others = passing
    return BoltDesign(
        status="designed",
        code=request.code,
        count=request.count,
        bolt=_chosen(best),
        checks=best.checks,
        alternatives=tuple(map(_chosen, others[:MOST_ALTERNATIVES])),
        warnings=tuple(_warnings(best.seat)),
    )


def _trials(request: BoltRequest) -> list[_Trial]:
    seats = [
        Seat(bolt, request)
        for bolt in bolts().values()
        if request.article in (None, bolt.article)
        and request.family in (None, bolt.family)
        and request.length in (None, bolt.length)
    ]
    return [_Trial(seat, tuple(_checks(seat))) for seat in seats]


def _checks(seat: Seat) -> Iterator[Check]:
    request = seat.request
    yield from condition_checks(seat)
    axial_kn = max(request.tension_kn, request.compression_kn)
    yield from resistance_checks(seat, axial_kn=axial_kn, shear_kn=request.shear_kn)
    if request.erection:
        yield from erection_checks(seat, request.erection)


def _chosen(trial: _Trial) -> ChosenBolt:
    bolt = trial.seat.bolt
    loaded = [check for check in trial.checks if check.unit != "mm" and check.name != "Concrete strength"]
    return ChosenBolt(
        article=bolt.article,
        length_mm=bolt.length_mm,
        embedment_mm=trial.seat.embedment_mm,
        weight_kg=bolt.weight_kg,
        utilisation=max(check.utilisation for check in loaded),
        source=bolt.source,
    )


def _near_misses(trials: list[_Trial]) -> Iterator[str]:
    by_nearness = sorted(trials, key=lambda trial: sum(check.utilisation - 1 for check in trial.failures))
    for trial in by_nearness[:MOST_NEAR_MISSES]:
        failed = "; ".join(
            f"{check.name.lower()} needs {check.demand:g} and has {check.capacity:g} {check.unit}".rstrip()
            for check in trial.failures
        )
        yield f"{trial.seat.bolt.article}: {failed}."


def _remedies(request: BoltRequest) -> Iterator[str]:
    """Only changes that were tried, and none that holds a smaller one which already works."""
    working: list[dict[str, object]] = []
    for words, change in _REMEDIES:
        if any(smaller.items() <= change.items() for smaller in working):
            continue
        trials = _trials(request.model_copy(update=change))
        if passing := next((trial for trial in trials if not trial.failures), None):
            working.append(change)
            yield f"{passing.seat.bolt.article} passes {words}."
    if not working:
        yield "Share the load among more bolts, or give them a larger or stronger base."


def _warnings(seat: Seat) -> Iterator[str]:
    bolt, request = seat.bolt, seat.request
    yield "The bolts are rated for static loads. Never lift by them."
    if not seat.is_roomy or seat.cylinder_mpa < FULL_CYLINDER_MPA:
        yield (
            "With less than 1.5 hef to the edge, 2.25 hef of thickness or 30 MPa, the steel may not govern: "
            "the engineer must check breakout, pull-out, blow-out and pry-out (4.1)."
        )
    if not seat.is_roomy and request.edge_reinforced:
        yield "The design relies on bars that reinforce the edge against shear. They are not designed here."
    if bolt.length == "long":
        yield (
            f"Lap each bolt's bars ({bolt.bars}) with as much main reinforcement. "
            f"The length allows for a splice factor of {SPLICE_FACTORS[bolt.family]:g} in good bond. "
            "Cover and spacing follow local rules (5.2.4)."
        )
        return
    if not seat.is_roomy:
        yield "The design relies on bars that anchor the concrete cone. They are not designed here."
    if request.count > 1:
        yield (
            "The spacing of short bolts and the mesh over their cone are not checked: see tables 7 "
            "and 8 of the maker's manual. More than two bolts in tension are a special case."
        )
    if request.compression_kn or request.erection:
        yield "Punching under compressed bolts is not checked: see table 10 of the maker's manual."
