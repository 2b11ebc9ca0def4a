"""Salon Tukituote's sockets (Betoniteollisuus 2014, 4.2.6). The guide lacks their distances."""

from domain.anchors.finnish_guide import RdSystem

SYSTEM = RdSystem()
