"""The lifting sheet: all that an engineer needs to sign a design, and a crew to follow it."""

from collections.abc import Sequence
from dataclasses import dataclass

from domain.design.result import Anchorage, Design, StageDesign
from domain.elements.order import OrderLine
from domain.handling import STAGES, Stage
from services.documents.bolts import bolt_blocks
from services.documents.choices import Curing, choices_grid
from services.documents.document import (
    Block,
    Document,
    Facts,
    Figure,
    Figures,
    Grid,
    Notes,
    Signatures,
    filled,
)
from services.documents.drawing.pictures import rigging_picture, scale_drawing
from services.documents.drawing.scene import least_sling_mm
from services.documents.wording import HANDLING, NONE, at_least, catalogue_name, checks_grid, figure, words

_NO_DESIGN = {
    "no_fit": "NO DESIGN: no anchor fits. Do not cast or lift from this sheet.",
    "needs_input": "NO DESIGN: facts are missing. Do not cast or lift from this sheet.",
}


@dataclass(frozen=True)
class Provenance:
    """Whose design a sheet shows."""

    order: str
    revision: int
    project: str
    record: str = ""
    """The stored design's id and time. A sheet made without a server has none."""
    piece: str = ""
    alarm: str = ""
    cautions: Sequence[str] = ()


def lifting_sheet(line: OrderLine, design: Design, of: Provenance, curing: Curing | None = None) -> Document:
    anchor = design.anchor if design.status == "designed" else None
    name = f"{line.mark}, piece {of.piece}" if of.piece else line.mark
    order = f"Order {of.order}, revision {of.revision}"
    bolts = [block for group in design.bolts for block in bolt_blocks(group)]
    if anchor is None:
        alarm, blocks = _NO_DESIGN[design.status], [*_no_design(line, design, of), *bolts]
    else:
        alarm, blocks = of.alarm, [*_design(line, design, anchor, of, curing), *bolts]
        if design.needs_attention:
            alarm = alarm or "INCOMPLETE: no anchor bolt fits. Do not cast from this sheet."
        if not alarm:
            blocks.append(Signatures(heading="Sign-off", roles=["Designed by", "Checked by", "Approved by"]))
    return Document(
        title=f"Lifting sheet {name}" if anchor else f"No design for {name}",
        subtitle=". ".join(filter(None, [order, of.project])),
        alarm=alarm,
        blocks=filled(blocks),
        footer=". ".join(filter(None, [name, order, of.record])),
    )


def _no_design(line: OrderLine, design: Design, of: Provenance) -> list[Block]:
    outline = Figure(svg=scale_drawing(line, design, "demould"), caption="The piece as ordered, in mm.")
    return [
        Notes(heading="Why, and what would help", items=[*design.reasons, *of.cautions], urgent=True),
        Facts(heading="The piece", items=_piece_facts(line, design, of)),
        Figures(items=[outline]),
        Notes(heading="Warnings", items=list(design.warnings)),
        checks_grid("Checks that fail", [check for check in design.checks if not check.passed]),
    ]


def _design(
    line: OrderLine, design: Design, anchor: Anchorage, of: Provenance, curing: Curing | None
) -> list[Block]:
    stages = {stage: design.stages[stage] for stage in STAGES if stage in design.stages}
    caption = (
        "Demoulding, and below it the face on the mould. Distances in mm from one corner: anchors in red, "
        "the centre of gravity and the edges in black."
    )
    pictures = [(HANDLING[stage], rigging_picture(line, design, stage)) for stage in stages]
    dated = (
        "The built-in catalogues date from 2003 to 2016, or are undated. Check each figure against the "
        "maker's current data sheet. This sheet is a design: each lift still needs the gate's approval."
    )
    return [
        Notes(items=list(of.cautions), urgent=True),
        Facts(items=[*_anchor_facts(design, anchor), *_piece_facts(line, design, of)]),
        Figures(items=[Figure(svg=scale_drawing(line, design, "demould"), caption=caption)]),
        _stage_grid(line, design, stages),
        Notes(heading="Warnings", items=list(design.warnings), urgent=True),
        Grid(
            heading="Reinforcement",
            columns=["For", "Bars", "Source"],
            widths=[3, 5, 3],
            rows=[[bars.purpose, bars.description, bars.source] for bars in design.reinforcement],
        ),
        Figures(heading="Rigging", items=[Figure(svg=svg, caption=stage) for stage, svg in pictures if svg]),
        _position_grid(line, anchor),
        checks_grid("Checks", design.checks),
        choices_grid(design, anchor, curing),
        Notes(heading="Sources", items=[f"{anchor.article}: {anchor.source}", dated]),
    ]


def _anchor_facts(design: Design, anchor: Anchorage) -> list[tuple[str, str]]:
    turning = len(anchor.turning_positions_mm)
    where = f"in the {words(anchor.face)}"
    if turning:
        where = f"{anchor.count} {where}, and {turning} in an end edge"
    depth = {"embedded ": anchor.embedment_mm} if anchor.embedment_mm else {"length ": anchor.length_mm}
    sizes = {"ø": anchor.diameter_mm, **depth}
    size = ", ".join(f"{name}{figure(mm)} mm" for name, mm in sizes.items() if mm)
    thread = design.stages["demould"].device_need.thread
    return [
        ("Anchors", f"{anchor.count + turning} × {anchor.article}\n{where}"),
        ("System", "\n".join(filter(None, [anchor.system + (f", {thread} thread" if thread else ""), size]))),
    ]


def _piece_facts(line: OrderLine, design: Design, of: Provenance) -> list[tuple[str, str]]:
    size = " × ".join(map(figure, (line.length_mm, line.width_mm, line.thickness_mm)))
    weight, kind = (
        design.weight_kn,
        "" if line.concrete_kind == "normal" else f", {words(line.concrete_kind)}",
    )
    facts = [
        ("Piece", f"{words(line.type)}, {size} mm"),
        ("Weight", NONE if weight is None else f"{at_least(weight)} kN ({at_least(weight / 9.81)} t)"),
        ("Concrete", line.concrete + kind),
        ("Mould", words(line.mould) + ", tilting table" * line.tilting_table),
        ("Piece id", of.piece) if of.piece else ("Quantity", str(line.quantity)),
        ("Catalogue", catalogue_name(design.catalogue_version)),
    ]
    if zone := line.anchor_zone:
        size = f"{figure(zone.width_mm)} wide, {figure(zone.depth_mm)} deep"
        facts.append(("Anchor zone", f"{size}\nthe drawings show the piece's envelope"))
    if (pinned := line.pinned_anchor) and not of.piece:
        facts.append(("Pinned", f"{pinned.article}, by the engineer"))
    return facts


def _stage_grid(line: OrderLine, design: Design, stages: dict[Stage, StageDesign]) -> Grid:
    rows = []
    for stage, needs in stages.items():
        rigging = ["equalising spreader" if design.rigging == "equalised" else "plain slings"]
        if needs.tilting_table:
            rigging.append("tilting table")
        rigging.append(f"at most {figure(needs.sling_angle_deg)}°")
        length_mm = least_sling_mm(line, design, stage)
        long_enough = f"\nslings at least {at_least(length_mm / 1000)} m long" if length_mm else ""
        basis = "B0" if needs.needs_b0 else "cube"
        rows.append(
            [
                HANDLING[stage],
                f"{at_least(needs.required_cube_mpa)} MPa {basis}\n{needs.governed_by}",
                f"{figure(needs.load_kn)} kN\nof {figure(needs.capacity_kn)} kN",
                f"{', '.join(rigging)}{long_enough}\nequipment: {words(', '.join(needs.equipment_allowed))}",
                _devices(needs),
            ]
        )
    return Grid(
        heading="Stages",
        columns=["Stage", "Concrete needs", "Per anchor", "Rigging", "Devices"],
        widths=[0, 3, 0, 4, 3],
        rows=rows,
        note="Angles are from the vertical. An anchor's load follows its system's rule, so it may differ "
        "from the working load on a device.",
    )


def _devices(needs: StageDesign) -> str:
    need = needs.device_need
    rated = [f"each for {at_least(need.axial_kn, 2)} kN"]
    if need.lateral_kn:
        rated.append(f"{at_least(need.lateral_kn, 2)} kN sideways")
    if need.min_pin_mm:
        rated.append(f"pin at least {figure(need.min_pin_mm)} mm")
    articles = " or ".join(needs.devices) or f"{need.coupling}: none in the catalogue"
    return f"{needs.device_count} × {articles}\n{', '.join(rated)}"


def _position_grid(line: OrderLine, anchor: Anchorage) -> Grid:
    places = [(f"Anchor {n}", at, words(anchor.face)) for n, at in enumerate(anchor.positions_mm, 1)]
    places += [(f"Turning anchor {n}", at, "end edge") for n, at in enumerate(anchor.turning_positions_mm, 1)]
    places += [
        (f"Opening {n}", (hole.x_mm, hole.y_mm), f"{figure(hole.length_mm)} × {figure(hole.width_mm)} mm")
        for n, hole in enumerate(line.openings, 1)
    ]
    return Grid(
        heading="Positions",
        columns=["What", "Where or size", "x, mm", "y, mm"],
        numeric=[2, 3],
        rows=[[name, more, figure(x, 0), figure(y, 0)] for name, (x, y), more in places],
        note="An opening is placed by its corner nearest the origin." if line.openings else "",
    )
