"""DEHA HD sockets (Betoniteollisuus 2014, 4.2.4), rated under the German rule.

They share threads with ordinary sockets at about twice the load, so their couplings are their own.
"""

from collections.abc import Iterator

from domain.anchors.finnish_guide import RdFitting, RdSystem
from domain.anchors.load_rules import VDI_6205


class HdSocket(RdFitting):
    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield "HD anchors: an ordinary loop of the same thread screws in and is too weak. Mark the drawing."


class DehaHd(RdSystem):
    rule = VDI_6205
    fitting = HdSocket


SYSTEM = DehaHd()
