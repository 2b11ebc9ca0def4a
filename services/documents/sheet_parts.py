"""The tables of a lifting sheet. With them an engineer can work the design through again."""

from domain.design.geometry import cast_shape, plain_slings
from domain.design.result import Anchorage, Design, StageDesign
from domain.elements.body import ADHESION_KN_M2, ADHESION_MULTIPLES, Body
from domain.elements.edge import SEAT_MM
from domain.elements.face import Ring
from domain.elements.order import OrderLine
from domain.elements.parts import Opening
from domain.handling import Stage
from services.documents.conditions import lift_conditions
from services.documents.document import Facts, Grid, Notes
from services.documents.wording import HANDLING, at_least, figure, words

_SYMBOLS = {
    "G": "G is the weight and Fadh the mould's adhesion, in kN. ψ is the dynamic factor. β is the "
    "widest sling's angle from the vertical, and z = 1/cos β. n anchors bear: all of them on equalised "
    "rigging, and on plain slings only as many as are statically determinate.",
    "lever": "lever is the most loaded anchor's share over an equal share: 2·b/(a + b) for arms a ≤ b "
    "from the centre of gravity. For two anchors at different heights it is at least 2·tan β/(tan β + "
    "tan β2), where β2 is the angle of the steeper sling to the same hook.",
    "t": "t is the share of the weight that the anchors lift while the far edge or the foot rests: the "
    "distance from there to the centre of gravity over that to the nearest anchor, and at least 0.5.",
    "γ": "γ is a sling's angle out of the plane of the rib: atan(tan β · arm across/longest arm), with "
    "the arms measured in plan from the centre of gravity. A spreader's length is not known, so γ is that of "
    "slings that meet over the middle, whatever the drawing shows.",
    "F (kN)": "Handling stress: the piece is a beam on its anchors, along x and along y in turn. It "
    "carries F, spread as the net face is. F is ψ·G, or at demoulding G + Fadh if that is more. The "
    "anchors share F equally, tilted in a straight line to balance it; on plain slings any symmetrical "
    "pair may bear alone. Strips beside an opening bend each about its own axis. fck follows from the "
    "cube strength along the classes of EN 206.",
    "slope": "Along a sloping edge the piece is cut into eight slices or more, and each has the section "
    "at its middle. Seats are taken out of the section.",
    "tilting": "In tilting up, the wall also bends flat under F: along x on its anchors, and along y "
    "from its lower edge to the highest anchor.",
    "pitching": "In pitching, the piece spans from its foot to the pitching anchor.",
    "H (kN)": "H is F/2 times the tangent of the slings' lean in the direction of the span; along x on "
    "equalised rigging, tan β. It acts at the top between the anchors, on the area A, and M is then "
    "positive in sagging. A warning's moment for the reinforcement is M + 3·H·W/A, which adds that of H.",
    "Ms (kNm)": "Ms is the greatest end moment, Σ P·a·b²/L², of a lintel or strip with fixed ends that "
    "carries anchors over an opening. Ws is its section modulus.",
    "yr": "Stability: a is the overhang, w the weight per length and Iy the weak axis's second moment. "
    "yr is half the depth h. The sweep is L/500 and the placing error 20 mm. σ is the handling stress "
    "in hanging, and no prestress is counted. Lengths are in mm and E is in MPa.",
}


def load_facts(line: OrderLine, design: Design) -> Facts:
    piece, area_m2 = Body(line), line.face().area_mm2 / 1e6
    weight = f"{figure(area_m2, 3)} m² × {figure(line.thickness_mm)} mm × {figure(piece.density_kn_m3)} kN/m³"
    if multiple := line.adhesion_multiple or ADHESION_MULTIPLES.get(line.type):
        adhesion = f"{figure(multiple)} × G"
    else:
        adhesion = (
            f"{figure(ADHESION_KN_M2[line.mould])} kN/m² × {figure(line.contact_area_m2 or area_m2, 3)} m²"
        )
    x_mm, y_mm = piece.centre_mm
    whence = "as ordered" if line.centre_of_gravity_mm else "of the net face"
    items = [
        ("Net face", f"{figure(area_m2, 3)} m²"),
        ("Weight G", f"{figure(piece.weight_kn)} kN\n{'as ordered' if line.weight_kn else weight}"),
        ("Adhesion Fadh", f"{figure(piece.adhesion_kn)} kN\n{adhesion}"),
        ("Centre of gravity", f"x = {figure(x_mm, 1)}, y = {figure(y_mm, 1)} mm\n{whence}"),
    ]
    if design.weight_kn and design.weight_kn > piece.weight_kn + 0.01:
        items.append(("Weight used", f"{figure(design.weight_kn)} kN\nas the piece was cast"))
    return Facts(heading="Loads", items=items)


def method_notes(line: OrderLine, design: Design) -> Notes:
    used = {name for check in design.checks for name in check.inputs}
    if {"t", "F (kN)"} <= used:
        used.add("pitching" if design.anchor and design.anchor.pitched_by else "tilting")
    if "F (kN)" in used and any(x0 != x1 and y0 != y1 for (x0, y0), (x1, y1) in line.face().edges):
        used.add("slope")
    if any(needs.load_working for needs in design.stages.values()):
        used |= {"G", "t"} if design.anchor and design.anchor.face == "top_edge" else {"G"}
    return Notes(
        heading="Symbols and method", items=[text for name, text in _SYMBOLS.items() if name in used]
    )


def stage_grid(design: Design, stages: dict[Stage, StageDesign]) -> Grid:
    rows = []
    for stage, needs in stages.items():
        rigging = [_rigging(design, needs), *["tilting table"] * needs.tilting_table]
        rigging.append(f"at most {figure(needs.sling_angle_deg)}°" if needs.sling_angle_deg else "vertical")
        length_mm = max(plain_slings(design, stage).lengths_mm, default=0)
        long_enough = f"\nslings at least {at_least(length_mm / 1000)} m long" if length_mm else ""
        equipment = ", ".join(HANDLING[one].lower() for one in needs.equipment_allowed)
        basis = "B0" if needs.needs_b0 else "cube"
        rows.append(
            [
                HANDLING[stage],
                f"{at_least(needs.required_cube_mpa)} MPa {basis}\n{needs.governed_by}",
                f"{figure(needs.load_kn)} kN"
                + (f"\nof {figure(needs.capacity_kn)} kN" if needs.capacity_kn else ""),
                f"{', '.join(rigging)}{long_enough}\n{equipment}",
                _devices(needs),
            ]
        )
    return Grid(
        heading="Stages",
        columns=["Stage", "Concrete needs", "Per anchor", "Rigging", "Devices"],
        widths=[0, 3, 0, 4, 3],
        rows=rows,
        note="Angles are from the vertical. An anchor's load follows its system's rule, so it may differ "
        "from the working load on a device. A stage that is not listed cannot be lifted.",
    )


def condition_notes(line: OrderLine, design: Design, stages: dict[Stage, StageDesign]) -> Notes:
    """Each once, with the stages that it holds for."""
    held_for: dict[str, list[str]] = {}
    for stage in stages:
        for condition in lift_conditions(line, design, stage):
            held_for.setdefault(condition, []).append(HANDLING[stage])
    items = [
        text if len(names) == len(stages) else f"{', '.join(names).capitalize()}: {text}"
        for text, names in held_for.items()
    ]
    return Notes(heading="Conditions", items=items, urgent=True)


def _rigging(design: Design, needs: StageDesign) -> str:
    if needs.device_count == 1:
        return "one sling"
    if design.anchor and design.anchor.cross_spreader:
        return "equalising cross spreader"
    if design.rigging == "equalised":
        return "equalising spreader"
    return "plain slings" if needs.sling_angle_deg else "plain slings from a spreader"


def _devices(needs: StageDesign) -> str:
    need = needs.device_need
    rated = [f"each for {at_least(need.axial_kn, 2)} kN"]
    if need.lateral_kn:
        rated.append(f"{at_least(need.lateral_kn, 2)} kN sideways")
    if need.min_pin_mm:
        rated.append(f"pin at least {figure(need.min_pin_mm)} mm")
    articles = " or ".join(needs.devices) or "a device that the catalogue lacks"
    return f"{needs.device_count} × {articles}\n{', '.join(rated)}"


def position_grid(line: OrderLine, design: Design, anchor: Anchorage) -> Grid:
    seats = {seat.position: seat for seat in cast_shape(line, design)[1]}
    places = []
    for number, at in enumerate(anchor.positions_mm, 1):
        where = words(anchor.face)
        if seat := seats.get(at):
            where = (
                f"on a level seat {figure(SEAT_MM)} mm wide, {seat.depth_mm:.0f} mm below the slope\n"
                "through the thickness; its sides lean as the sling does. Only concrete below it counts"
            )
        places.append((f"Anchor {number}", at, where))
    turning = {"head": "in the head", "face": "top face", None: "end edge"}[anchor.pitched_by]
    places += [
        ("Pitching anchor" if anchor.pitched_by else f"Turning anchor {number}", at, turning)
        for number, at in enumerate(anchor.turning_positions_mm, 1)
    ]
    for noun, holes in (("Opening", line.openings), ("Recess", line.recesses)):
        places += [(f"{noun} {n}", (hole.x_mm, hole.y_mm), _size(hole)) for n, hole in enumerate(holes, 1)]
    notes = ["An opening is placed by its corner nearest the origin."] * bool(line.openings or line.recesses)
    if line.outline_mm:
        notes.append(f"The outline's corners are {_corners(line.outline_mm)}.")
    if (zone := line.anchor_zone) and zone.y_mm:
        notes.append(f"The ribs' centre lines are at y = {', '.join(map(figure, zone.y_mm))}.")
    if anchor.pitched_by:
        notes.append(f"The foot is at x = 0 and the head at x = {figure(line.length_mm)}.")
    return Grid(
        heading="Positions",
        columns=["What", "Where or size", "x, mm", "y, mm"],
        widths=[1, 4, 0, 0],
        numeric=[2, 3],
        rows=[[name, more, figure(x, 0), figure(y, 0)] for name, (x, y), more in places],
        note=" ".join(notes),
    )


def _size(hole: Opening) -> str:
    size = f"{figure(hole.length_mm)} × {figure(hole.width_mm)} mm"
    return f"within {size}\ncorners {_corners(hole.outline_mm)}" if hole.outline_mm else size


def _corners(ring: Ring) -> str:
    return ", ".join(f"({figure(x, 1)}, {figure(y, 1)})" for x, y in ring)
