"""Peikko PNLF stainless loops for facades (Betoniteollisuus 2014, 3.7.1). The guide lacks their sizes."""

from domain.anchors.finnish_guide import BoughtLoopSystem


class Pnlf(BoughtLoopSystem):
    types = ("sandwich", "wall")
    max_angle_deg = 60.0


SYSTEM = Pnlf()
