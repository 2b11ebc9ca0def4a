"""An order's designs as text: a table of all marks, then each mark's stages and what goes with them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from domain.bolts.result import BoltDesign
from domain.design.result import Design
from domain.elements.order import Order, OrderLine
from domain.rounding import rounded_apart
from services.cli.files import paragraph, table
from services.documents.choices import Curing, hours_words
from services.documents.conditions import lift_conditions
from services.documents.wording import at_least

_STATUS = {"designed": "designed", "no_fit": "no fit", "needs_input": "needs input"}
_RIGGING = {"slings": "plain slings", "equalised": "equalised rigging"}


def design_report(
    order: Order, designs: Sequence[Design], notes: Sequence[str], curing: Curing | None = None
) -> Iterator[str]:
    project = f" ({order.project})" if order.project else ""
    counts = Counter(_STATUS[design.status] for design in designs)
    tally = ", ".join(f"{count} {status}" for status, count in counts.items())
    yield paragraph(f"{order.id}, revision {order.revision}{project}: {tally}")
    yield ""
    pairs = list(zip(order.lines, designs, strict=True))
    heading = ("Mark", "Qty", "Weight kN", "Status", "Demould MPa", "Anchors")
    yield from table([heading, *(_summary(line, design) for line, design in pairs)], "<>><><")
    for line, design in pairs:
        yield ""
        yield from _details(line, design, curing)
    yield ""
    yield paragraph("Loads are for one anchor. Strengths are the cube strength that the lift needs.")
    yield from (paragraph(note, "Note: ") for note in notes)


def _summary(line: OrderLine, design: Design) -> tuple[str, ...]:
    anchor = design.anchor if design.status == "designed" else None
    demould = design.stages.get("demould") if anchor else None
    return (
        line.mark,
        str(line.quantity),
        f"{design.weight_kn:.1f}" if design.weight_kn else "-",
        design.status,
        at_least(demould.required_cube_mpa) if demould else "-",
        f"{anchor.count} × {anchor.article}" if anchor else "-",
    )


def _details(line: OrderLine, design: Design, curing: Curing | None) -> Iterator[str]:
    size = f"{line.length_mm:g} × {line.width_mm:g} × {line.thickness_mm:g} mm"
    concrete = "" if line.question else f", {line.concrete}"
    yield paragraph(f"{line.mark}: {line.type.replace('_', ' ')} {size}{concrete}")
    if design.status == "designed":
        rows = [("Stage", "Load kN", "Capacity kN", "Sling", "MPa", "Governed by")]
        for name, stage in design.stages.items():
            load_kn, capacity_kn = rounded_apart(stage.load_kn, stage.capacity_kn, 1, passed=True)
            figures = (f"{load_kn:.1f}", f"{capacity_kn:.1f}", f"{stage.sling_angle_deg:g}°")
            rows.append((name, *figures, at_least(stage.required_cube_mpa), stage.governed_by))
        yield from table(rows, "<>>>><", "  ")
    facts = list(_facts(design)) if design.status == "designed" else []
    facts += [("In mould", text) for text in _hours(design, curing)] if curing else []
    facts += [(_STATUS[design.status].capitalize(), reason) for reason in design.reasons]
    facts += [("Bolts", text) for bolts in design.bolts for text in _bolts(bolts)]
    conditions = (text for stage in design.stages for text in lift_conditions(line, design, stage))
    facts += [("Condition", text) for text in dict.fromkeys(conditions)]
    facts += [("Advice", text) for text in design.advice]
    facts += [("Warning", warning) for warning in design.warnings]
    for label, group in groupby(facts, key=lambda fact: fact[0]):
        texts = [text for _, text in group]
        for number, text in enumerate(texts):
            yield paragraph(text, f"  {'' if number else label:<12}{'- ' if len(texts) > 1 else ''}")


def _facts(design: Design) -> Iterator[tuple[str, str]]:
    if anchor := design.anchor:
        rigging = f", {_RIGGING[design.rigging]}" if design.rigging else ""
        face = anchor.face.replace("_", " ")
        yield "Anchors", f"{anchor.count} × {anchor.article} ({anchor.system}) in the {face}{rigging}"
        if anchor.diameter_mm and anchor.embedment_mm:
            yield "Anchors", f"diameter {anchor.diameter_mm:g} mm, embedded {anchor.embedment_mm:g} mm"
        yield "At x,y mm", _points(anchor.positions_mm)
        if anchor.turning_positions_mm:
            yield "To pitch" if anchor.pitched_by else "To turn", _points(anchor.turning_positions_mm)
    for devices in dict.fromkeys(stage.devices for stage in design.stages.values()):
        stages = ", ".join(name for name, stage in design.stages.items() if stage.devices == devices)
        yield "Devices", f"{stages}: {', '.join(devices) or 'none in the catalogue'}"
    lifted_by = (f"{name}: {stage.equipment.replace('_', ' ')}" for name, stage in design.stages.items())
    yield "Equipment", ", ".join(lifted_by)
    if any(stage.tilting_table for stage in design.stages.values()):
        yield "Demould", "from a tilting table"
    for bars in design.reinforcement:
        yield "Steel", f"{bars.purpose}: {bars.description}"


def _hours(design: Design, curing: Curing) -> Iterator[str]:
    if design.anchor:
        yield f"as designed: {at_least(design.stages['demould'].required_cube_mpa)} MPa, " + hours_words(
            curing.hours_in_mould(design)
        )
    for other in design.alternatives:
        cost = "" if other.cost is None else f" for {other.cost:.2f}"
        needs = f"{at_least(other.required_cube_mpa)} MPa, {hours_words(other.hours_in_mould)}"
        yield f"{other.count} × {other.article}{cost}: {needs}"


def _bolts(design: BoltDesign) -> Iterator[str]:
    if design.status == "designed" and design.bolt:
        yield f"{design.count} × {design.bolt.article}, {design.bolt.utilisation:.0%} used"
    yield from (f"No fit: {reason}" for reason in design.reasons)
    yield from design.warnings


def _points(positions: Iterable[tuple[float, float]]) -> str:
    return "  ".join(f"({x:.0f},{y:.0f})" for x, y in positions)
