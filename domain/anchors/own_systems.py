"""Anchor systems that a plant types in from a maker's data sheet. Nothing is assumed of them."""

from collections.abc import Iterator, Mapping
from typing import Literal

from domain.anchors.finnish_guide import seventy_percent
from domain.anchors.load_rules import CEN_TR_15728, FINNISH_ALLOWABLE, VDI_6205, LoadRule
from domain.anchors.ratings import Rating
from domain.anchors.system import StrengthFloor
from domain.anchors.tabled import FULL_LOAD_TO_DEG, Slung, TabledFitting, TabledSystem
from domain.elements.body import SITE_STAGES
from domain.handling import Stage

LoadRuleName = Literal["vdi-6205", "cen-tr-15728", "finnish-allowable"]
LOAD_RULE = "load_rule"
"""The key among a rating's details."""


class OwnFitting(TabledFitting):
    needed = (*TabledFitting.needed, "max_angle_deg")
    angled_from_deg = 0.0

    @classmethod
    def figures_needed(cls, rating: Rating, slung: Slung) -> Iterator[str]:
        yield from super().figures_needed(rating, slung)
        if slung.angle_deg > FULL_LOAD_TO_DEG:
            yield "angled_kn"
        if slung.lateral and rating.lateral_kn:
            yield from ("tilt_thickness_mm", "lateral_bar")

    def floors(self, stage: Stage) -> Iterator[StrengthFloor]:
        yield from super().floors(stage)
        if stage in SITE_STAGES and self.rating.details[LOAD_RULE] == "finnish-allowable":
            yield seventy_percent(self.task.piece)

    def warnings(self) -> Iterator[str]:
        yield "The figures and load rule are the plant's own entries. Check them against the data sheet."


class OwnSystem(TabledSystem):
    fitting = OwnFitting

    def __init__(self, rule: LoadRule) -> None:
        self.rule = rule


OWN_SYSTEMS: Mapping[str, OwnSystem] = {
    "vdi-6205": OwnSystem(VDI_6205),
    "cen-tr-15728": OwnSystem(CEN_TR_15728),
    "finnish-allowable": OwnSystem(FINNISH_ALLOWABLE),
}
"""By the name of the load rule, which is all that they differ in."""
