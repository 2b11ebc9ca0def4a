"""Pfeifer wavy anchors (Betoniteollisuus 2014, 4.2.3)."""

from collections.abc import Iterator

from domain.anchors.finnish_guide import RdFitting, RdSystem


class WavyAnchor(RdFitting):
    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.rating.height_mm is None:
            yield "The depth is checked for the anchor and 20 mm of cover. Add the depth of any recess."


class Pfeifer(RdSystem):
    fitting = WavyAnchor


SYSTEM = Pfeifer()
