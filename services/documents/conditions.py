"""What a crew must know of one lift, beyond its devices and angle. The sheet and the tablet both show it."""

from collections.abc import Iterator

from domain.design.geometry import plain_slings
from domain.design.result import Anchorage, Design
from domain.elements.balance import TOLERANCE_MM
from domain.elements.body import PITCHED_TYPES
from domain.elements.order import OrderLine
from domain.handling import Stage


def given_words(design: Design) -> str | None:
    """Whose design it is, if it is not Liftgate's."""
    if design.anchor is None or (given := design.anchor.given) is None:
        return None
    return (
        f"The lifting is designed by others: {given.reference}. {given.accepted.by} accepted it. "
        "Liftgate did not check its anchors."
    )


def lift_conditions(line: OrderLine, design: Design, stage: Stage) -> list[str]:
    """Short sentences. They follow from the stored design, so designs of any age have them."""
    if (needs := design.stages.get(stage)) is None or (anchor := design.anchor) is None:
        return []
    found = [whose] if (whose := given_words(design)) else []
    if stage == "demould":
        found.append("Take the side forms off first.")
    if needs.tilting_table:
        found.append("Raise the tilting table to within 15° of upright.")
    if line.type in PITCHED_TYPES and stage != "turn":
        found.append(f"Lift it flat only. Never raise this {line.type} upright by these anchors.")
    if stage != "turn" and anchor.pitched_by == "face":
        from_head_mm = line.length_mm - anchor.turning_positions_mm[0][0]
        found.append(f"Leave the pitching anchor free. It is {from_head_mm:.0f} mm from the head.")
    if stage == "turn" and anchor.pitched_by:
        from_head_mm = line.length_mm - anchor.turning_positions_mm[0][0]
        where = "in its head" if anchor.pitched_by == "head" else f"{from_head_mm:.0f} mm from its head"
        return [
            *found,
            f"Pitch it by the one anchor {where}. Keep the sling vertical and the foot on the ground.",
        ]
    return [*found, *_of_slings(line, design, anchor, stage)]


def _of_slings(line: OrderLine, design: Design, anchor: Anchorage, stage: Stage) -> Iterator[str]:
    heights_mm = [y for _, y in anchor.positions_mm]
    if design.stages[stage].device_count == 1:
        yield "Use one vertical sling. Steady the piece so that it does not spin."
    if anchor.cross_spreader:
        yield "Use a cross spreader, with every sling vertical. A leaning sling pulls its anchor sideways."
    elif anchor.face == "top_face" and design.rigging == "equalised" and len(set(heights_mm)) > 1:
        if line.anchor_zone and len(line.anchor_zone.y_mm) > 1 and design.stages[stage].sling_angle_deg:
            yield "Run each rolling block between two anchors of the same rib, never across the piece."
    elif anchor.face == "top_edge" and heights_mm and max(heights_mm) - min(heights_mm) > TOLERANCE_MM:
        yield (
            f"The slings differ in length, so that the piece hangs level: {_lengths(design, anchor, stage)}."
        )


def _lengths(design: Design, anchor: Anchorage, stage: Stage) -> str:
    if lengths_mm := plain_slings(design, stage).lengths_mm:
        each = (
            f"{mm / 1000:.2f} m at x = {x:.0f}"
            for mm, (x, _) in zip(lengths_mm, anchor.positions_mm, strict=True)
        )
        return f"{' and '.join(each)}, or more if the hook stays over the centre of gravity"
    top_mm = max(y for _, y in anchor.positions_mm)
    return ", ".join(
        f"{top_mm - y:.0f} mm longer at x = {x:.0f}" for x, y in anchor.positions_mm if y < top_mm
    )
