"""The lifting sheet: all that an engineer needs to sign a design, and a crew to follow it."""

from collections.abc import Sequence
from dataclasses import dataclass

from domain.design.given import TO_ACCEPT
from domain.design.result import Anchorage, Design
from domain.elements.order import OrderLine
from domain.handling import STAGES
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
from services.documents.drawing.bars import bar_sketch
from services.documents.drawing.pictures import rigging_picture, scale_drawing
from services.documents.plain import plain, system_name
from services.documents.sheet_parts import (
    condition_notes,
    load_facts,
    method_notes,
    position_grid,
    stage_grid,
)
from services.documents.wording import HANDLING, NONE, at_least, catalogue_name, checks_grid, figure, words

_NO_DESIGN = {
    "no_fit": "NO DESIGN: no anchor fits. Do not cast or lift from this sheet.",
    "needs_input": "NO DESIGN: facts are missing. Do not cast or lift from this sheet.",
}
_NOT_ACCEPTED = "NOT ACCEPTED: an engineer must accept the given design. Do not cast or lift from this sheet."
_CAPTION = (
    "Demoulding, and below it the face on the mould. Distances in mm from one corner: anchors in red, "
    "the centre of gravity and the edges in black."
)
_KINDS = {"light": "light", "fine_a": "fine-grained, group A", "fine_b": "fine-grained, group B"}
_CRACKS = (
    "Where the handling stress fails, the piece's own reinforcement must carry the moment. See the warnings."
)
_DATED = (
    "The built-in catalogues date from 2003 to 2016, or are undated. Check each figure against the maker's "
    "current data sheet."
)
_NO_PERMIT = "This sheet is a design: each lift still needs the gate's approval."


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
        alarm, blocks = (
            _NOT_ACCEPTED if TO_ACCEPT in design.reasons else _NO_DESIGN[design.status],
            [*_no_design(line, design, of), *bolts],
        )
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


def _worded(line: OrderLine, messages: Sequence[str]) -> list[str]:
    return [text if text in (*line.remarks, line.question) else plain(text) for text in messages]


def _no_design(line: OrderLine, design: Design, of: Provenance) -> list[Block]:
    outline = Figure(svg=scale_drawing(line, design, "demould"), caption="The piece as ordered, in mm.")
    why = [*_worded(line, design.reasons), *map(plain, of.cautions)]
    return [
        Notes(heading="Why, and what would help", items=why, urgent=True),
        Facts(heading="The piece", items=_piece_facts(line, design, of)),
        Figures(items=[outline]),
        Notes(heading="Warnings", items=_worded(line, design.warnings)),
        checks_grid("Checks that fail", [check for check in design.checks if not check.passed]),
    ]


def _design(
    line: OrderLine, design: Design, anchor: Anchorage, of: Provenance, curing: Curing | None
) -> list[Block]:
    stages = {stage: design.stages[stage] for stage in STAGES if stage in design.stages}
    pictures = [(HANDLING[stage], rigging_picture(line, design, stage)) for stage in stages]
    sketches = [(bars.purpose, bar_sketch(bars.purpose)) for bars in design.reinforcement]
    caption = (
        "The piece as ordered, in mm. Its lifting points are in the given design."
        if anchor.given
        else _CAPTION
    )
    cracks = any(not check.passed for check in design.checks)
    return [
        Notes(items=list(map(plain, of.cautions)), urgent=True),
        Facts(items=[*_anchor_facts(design, anchor), *_piece_facts(line, design, of)]),
        Figures(items=[Figure(svg=scale_drawing(line, design, "demould"), caption=caption)]),
        stage_grid(design, stages),
        condition_notes(line, design, stages),
        Notes(heading="Warnings", items=_worded(line, design.warnings), urgent=True),
        Notes(heading="Advice", items=list(design.advice)),
        Grid(
            heading="Reinforcement",
            columns=["For", "Bars", "Source"],
            widths=[3, 5, 3],
            rows=[[bars.purpose, bars.description, bars.source] for bars in design.reinforcement],
            note="The sketches show where each bar lies. They are not to scale, and the maker's drawing "
            "decides.",
        ),
        Figures(items=[Figure(svg=svg, caption=purpose) for purpose, svg in sketches if svg]),
        Figures(heading="Rigging", items=[Figure(svg=svg, caption=stage) for stage, svg in pictures if svg]),
        position_grid(line, design, anchor),
        load_facts(line, design),
        Notes(
            heading="Load on each point, by VDI/BV-BS 6205",
            items=[
                f"{HANDLING[stage]}. {one.load_working}" for stage, one in stages.items() if one.load_working
            ],
        ),
        checks_grid("Checks", design.checks, _CRACKS * cracks),
        method_notes(line, design),
        *([] if anchor.given else [choices_grid(design, anchor, curing)]),
        Notes(
            heading="Sources",
            items=[anchor.source, _NO_PERMIT]
            if anchor.given
            else [f"{anchor.article}: {anchor.source}", _DATED, _NO_PERMIT],
        ),
    ]


def _anchor_facts(design: Design, anchor: Anchorage) -> list[tuple[str, str]]:
    if anchor.given:
        return [
            ("Given design", f"{anchor.given.reference}\naccepted by {anchor.given.accepted.by}"),
            ("Lifting points", f"{anchor.count}\nnot checked by Liftgate"),
        ]
    turning = len(anchor.turning_positions_mm)
    where = f"in the {words(anchor.face)}"
    if turning:
        purpose = f"for pitching, in the {anchor.pitched_by}" if anchor.pitched_by else "in an end edge"
        where = f"{anchor.count} {where}, and {turning} {purpose}"
    depth = {"embedded ": anchor.embedment_mm} if anchor.embedment_mm else {"length ": anchor.length_mm}
    sizes = {"ø": anchor.diameter_mm, **depth}
    size = ", ".join(f"{name}{figure(mm)} mm" for name, mm in sizes.items() if mm)
    thread = design.stages["demould"].device_need.thread
    system = system_name(anchor.system) + (f", {thread} thread" if thread else "")
    return [
        ("Anchors", f"{anchor.count + turning} × {anchor.article}\n{where}"),
        ("System", "\n".join(filter(None, [system, size]))),
    ]


def _piece_facts(line: OrderLine, design: Design, of: Provenance) -> list[tuple[str, str]]:
    size = " × ".join(map(figure, (line.length_mm, line.width_mm, line.thickness_mm)))
    weight, kind = (
        design.weight_kn,
        "" if line.concrete_kind == "normal" else f", {_KINDS[line.concrete_kind]}",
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
