"""Pintos PB loops (Betoniteollisuus 2014, 3.7.2). The guide names them and gives no figures."""

from domain.anchors.finnish_guide import BoughtLoopSystem

SYSTEM = BoughtLoopSystem()
