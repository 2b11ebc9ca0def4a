"""Anstar AN anchors for the inner leaf of a sandwich panel (Betoniteollisuus 2014, 4.2.1)."""

from collections.abc import Iterator

from domain.anchors.detailing import Reinforcement
from domain.anchors.finnish_guide import GuideFitting, GuideSystem


class SandwichAnchor(GuideFitting):
    def reinforcement(self) -> Iterator[Reinforcement]:
        yield from super().reinforcement()
        yield Reinforcement(
            purpose="Setting",
            description="left- and right-hand pairs, leaning 10° inwards, in a thickening of the inner leaf",
            source="Betoniteollisuus 2014, 4.2.1",
        )


class AnstarAn(GuideSystem):
    fitting = SandwichAnchor
    types = ("sandwich",)
    max_angle_deg = 30.0


SYSTEM = AnstarAn()
