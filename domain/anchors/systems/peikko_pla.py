"""Peikko PLA headed sockets (Betoniteollisuus 2014, 4.2.2)."""

from domain.anchors.finnish_guide import RdSystem

SYSTEM = RdSystem()
