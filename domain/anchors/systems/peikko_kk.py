"""Peikko KK ball-head anchors (Betoniteollisuus 2014, 4.2.2). The guide lacks their spacing."""

from domain.anchors.finnish_guide import GuideFitting, GuideSystem


class BallHead(GuideFitting):
    divisor = 2.7
    """Table 27 gives design resistances. The weight that an anchor may carry is this much less."""
    angled_from_deg = 0.0


class PeikkoKk(GuideSystem):
    fitting = BallHead


SYSTEM = PeikkoKk()
