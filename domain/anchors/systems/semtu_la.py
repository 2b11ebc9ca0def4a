"""Semtu's LA slab anchors (Betoniteollisuus 2014, 4.2.3). The guide names them and gives no figures."""

from domain.anchors.finnish_guide import RdSystem

SYSTEM = RdSystem()
