"""Changes to the order that would give a design. Each is tried before it is named."""

from collections.abc import Callable, Iterator

from domain.design.brief import Scheme
from domain.design.trial import Trial
from domain.elements.body import Body
from domain.elements.order import OrderLine
from domain.system_ids import SYSTEM_IDS

STRONGEST_USEFUL_CLASS = "C50/60"

Change = tuple[str, dict[str, object]]
Passing = Callable[[OrderLine], list[Trial]]

MOVE = "move the anchors"
CLEAR = "keep the recesses away from the anchors"
TWO_ANCHORS: Change = ("use only two anchors", {"anchor_count": 2})
ONE_ANCHOR: Change = ("use one anchor", {"anchor_count": 1})
"""For a piece too small for more. They undo the other changes, so they are only tried alone."""


def remedies(piece: Body, passing: Passing) -> list[str]:
    """Each change that is enough alone; failing that, the fewest that are enough together."""
    line, changes = piece.line, list(_changes(piece))
    found = list(_that_work(line, changes, passing))
    changes = [change for change in changes if change not in (ONE_ANCHOR, TWO_ANCHORS)]
    if not found and changes and passing(line.model_copy(update=_merged(changes)[1])):
        found = list(_that_work(line, [_fewest(line, changes, passing)], passing))
    return found


def _changes(piece: Body) -> Iterator[Change]:
    line = piece.line
    if (pin := line.pinned_anchor) and pin.positions_mm:
        moved = {
            "pinned_anchor": pin.model_copy(update={"positions_mm": None}),
            "anchor_count": len(pin.positions_mm),
        }
        yield MOVE, moved
    if line.pinned_anchor:
        yield "leave the choice of anchor to the design", {"pinned_anchor": None}
    if line.recesses:
        yield CLEAR, {"recesses": ()}
    if line.anchor_count or line.rigging:
        yield "leave the anchor count and rigging to the design", {"anchor_count": None, "rigging": None}
    if piece.slab_like and line.anchor_count != 2:
        yield TWO_ANCHORS
    if line.anchor_count != 1 and not (pin and pin.positions_mm) and not line.turned_on_site:
        yield ONE_ANCHOR
    if (widest := max(piece.angles_deg.values())) > 30:
        narrower = {stage: min(angle, 30) for stage, angle in piece.angles_deg.items()}
        yield "keep the slings within 30° of the vertical", {"sling_angle_deg": narrower}
    if widest > 0:
        yield "lift with vertical slings, from a spreader", {"sling_angle_deg": 0}
    if piece.tilted_up:
        yield "cast on a tilting table", {"tilting_table": True}
    if line.mould != "oiled_steel":
        yield "cast in an oiled steel mould", {"mould": "oiled_steel"}
    if {"flat_terrain", "rough_terrain"} & {*piece.equipment.values()}:
        yield "lift by crane only", {"equipment": None}
    if line.turned_on_site:
        yield "deliver the piece so that it need not be turned", {"turned_on_site": False}
    if line.crack_free:
        yield "let the reinforcement carry the handling stress", {"crack_free": False}
    if piece.class_cube_mpa < 60:
        yield (
            f"use a stronger class ({STRONGEST_USEFUL_CLASS} was tried)",
            {"concrete": STRONGEST_USEFUL_CLASS},
        )
    if not line.pinned_anchor:
        yield "allow another system", {"systems": SYSTEM_IDS}


def _merged(changes: list[Change]) -> Change:
    update = {key: value for _, each in changes for key, value in each.items()}
    return ", and ".join(words for words, _ in changes), update


def _fewest(line: OrderLine, changes: list[Change], passing: Passing) -> Change:
    """Drop each change that the others can do without."""
    for change in reversed(changes):
        rest = [other for other in changes if other is not change]
        if passing(line.model_copy(update=_merged(rest)[1])):
            changes = rest
    return _merged(changes)


def _that_work(line: OrderLine, changes: list[Change], passing: Passing) -> Iterator[str]:
    for words, update in changes:
        if passed := passing(line.model_copy(update=update)):
            anchor, scheme = (
                passed[0].fitting.anchor,
                Scheme(len(passed[0].layout.positions), passed[0].rigging),
            )
            places = " and ".join(f"{x:g}" for x in sorted({x for x, _ in passed[0].layout.positions}))
            where = f", at x = {places} mm" if MOVE in words or CLEAR in words else ""
            how = f"{scheme}{passed[0].brief.way}{where}"
            yield f"Remedy: {words}. Then {anchor.article} ({anchor.system}) passes, with {how}."
