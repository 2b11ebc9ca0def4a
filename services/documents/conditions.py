"""What a crew must know of one lift, beyond its devices and angle. The sheet and the tablet both show it."""

from domain.design.result import Design
from domain.elements.order import OrderLine
from domain.handling import Stage


def lift_conditions(line: OrderLine, design: Design, stage: Stage) -> list[str]:
    """Short sentences. They follow from the stored design, so designs of any age have them."""
    if (needs := design.stages.get(stage)) is None:
        return []
    found = []
    if stage == "demould":
        found.append("Take the side forms off first.")
    if needs.tilting_table:
        found.append("Raise the tilting table to within 15° of upright.")
    if line.type in ("column", "pile") and "turn" not in design.stages:
        found.append(f"Lift it flat only. Never raise this {line.type} upright by these anchors.")
    return found
