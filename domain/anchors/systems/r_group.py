"""R-Group's R anchors (Betoniteollisuus 2014, 4.2.5). The guide lacks their distances."""

from domain.anchors.finnish_guide import RdSystem

SYSTEM = RdSystem()
