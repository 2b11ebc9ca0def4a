"""Lifting that someone else designed: the load on each point, and the strength that each stage needs."""

import json
from collections.abc import Iterator
from hashlib import sha256

from domain.anchors.catalogue import Catalogue
from domain.anchors.load_rules import VDI_6205, Pull, Share
from domain.anchors.system import StrengthFloor
from domain.design.piece_checks import within_class
from domain.design.policy import DesignPolicy
from domain.design.result import GIVEN, Anchorage, Design, Given, StageDesign
from domain.devices.articles import DeviceArticle
from domain.devices.matching import DeviceNeed, suitable_articles
from domain.elements.body import Body
from domain.elements.order import OrderLine
from domain.elements.parts import GivenDesign
from domain.elements.plan import PLAN_FIELDS
from domain.handling import DURING, STAGES, Rigging, Stage
from domain.names import article_key
from domain.rounding import rounded_up

TO_ACCEPT = "An engineer must accept the given design."
WIDEST_DEG = 45.0
CRACKING_UNCHECKED = (
    "The order asks for a piece free of cracks. With a given design, its designer must check that."
)
_NOT_OF_THE_PIECE = {"quantity", "remarks", "bolts", "systems", *PLAN_FIELDS}
_FOLLOW_THE_PULL = ("hook", "shackle", "clamp", "other")
"""Kinds of device that turn into the line of the sling, and so have no rating for a sideways pull."""


def line_digest(line: OrderLine) -> str:
    """Changes with the piece, its handling or its given design."""
    facts = line.model_dump(mode="json", exclude=_NOT_OF_THE_PIECE, exclude_defaults=True)
    return sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def given_questions(line: OrderLine, given: GivenDesign, catalogue: Catalogue) -> Iterator[str]:
    yield from Body(line).questions_of_weight()
    for name in given.devices:
        if _device(catalogue, name) is None:
            yield f"The device {name} of the given design is not in the catalogue. Mend its name, or add it."


def as_given(
    blank: Design,
    line: OrderLine,
    given: GivenDesign,
    whose: Given,
    policy: DesignPolicy,
    catalogue: Catalogue,
) -> Design:
    """For a line with no open question."""
    piece = Body(line, vertical=given.points == 1)
    piece.weigh_at_least(whose.least_weight_kn)
    if line.turned_on_site and given.turning_points == 1:
        piece.angles_deg["turn"] = 0.0
    rigging = line.rigging or "slings"
    devices = list({one.article: one for name in given.devices if (one := _device(catalogue, name))}.values())
    stages, checks, reasons = {}, [], []
    for stage in piece.stages:
        if isinstance(given.cube_mpa, dict) and stage not in given.cube_mpa:
            continue
        points = (given.turning_points if stage == "turn" else None) or given.points
        pulls = _pulls(piece, stage, points, rigging)
        least = max(
            StrengthFloor(piece.given_cube_mpa(stage), "the given design"),
            policy.floor(piece, stage),
            StrengthFloor(whose.least_cube_mpa.get(stage, 0.0), "what the cast piece needed before"),
            key=lambda floor: floor.cube_mpa,
        )
        stages[stage] = needs = _stage(piece, stage, points, pulls, least, devices, whose)
        strength = within_class(least, line.concrete)
        checks.append(strength.as_check(stage))
        if not strength.passed:
            reasons.append(
                f"{line.concrete} never reaches the {least.cube_mpa:g} MPa cube needed {DURING[stage]}."
            )
        if not needs.devices:
            sideways = (
                f", and {needs.device_need.lateral_kn:g} kN sideways" if needs.device_need.lateral_kn else ""
            )
            reasons.append(
                f"No device of the given design is rated for {needs.device_need.axial_kn:g} kN{sideways} "
                f"{DURING[stage]}."
            )
    widest_deg = max([needs.sling_angle_deg for needs in stages.values()], default=0.0)
    if widest_deg > WIDEST_DEG and any(device.kind not in ("hook", "shackle") for device in devices):
        reasons.append(
            f"Slings may lean {WIDEST_DEG:g}° from the vertical, not {widest_deg:g}°. "
            "Only hooks and shackles in loops go further."
        )
    if not stages:
        reasons.append(
            "The given design has a strength only for turning, and the piece is not turned on site."
        )
    if reasons:
        return blank.model_copy(
            update={"status": "no_fit", "reasons": tuple(reasons), "checks": tuple(checks)}
        )
    anchor = Anchorage(
        system=GIVEN,
        article="lifting point",
        count=given.points,
        positions_mm=(),
        face="top_edge" if piece.upright else "top_face",
        source=f"Given design: {given.reference}",
        given=whose,
    )
    found: dict[str, object] = {
        "rigging": rigging,
        "anchor": anchor,
        "stages": stages,
        "checks": tuple(checks),
    }
    if line.crack_free:
        found["warnings"] = (*blank.warnings, CRACKING_UNCHECKED)
    return blank.model_copy(update={"status": "designed", "weight_kn": round(piece.weight_kn, 2), **found})


def never_less(whose: Given, earlier: list[Design]) -> Given:
    """With the most that any passing design of a cast piece has asked for."""
    needs = [(stage, one) for design in earlier for stage, one in design.stages.items()]
    strengths = {
        stage: max(
            (one.required_cube_mpa for at, one in needs if STAGES.index(at) <= STAGES.index(stage)),
            default=0.0,
        )
        for stage in STAGES
    }
    return whose.model_copy(
        update={
            "least_weight_kn": max((design.weight_kn or 0.0 for design in earlier), default=0.0),
            "least_cube_mpa": {stage: mpa for stage, mpa in strengths.items() if mpa},
            "needs_b0": any(one.needs_b0 for _, one in needs),
        }
    )


def _device(catalogue: Catalogue, name: str) -> DeviceArticle | None:
    key = article_key(name)
    return next((device for device in catalogue.devices.values() if article_key(device.article) == key), None)


def _pulls(piece: Body, stage: Stage, points: int, rigging: Rigging) -> list[Pull]:
    """The places are not known. So three points count as in a line, and one may turn the whole piece."""
    bearing = 2 if stage == "turn" else points if rigging == "equalised" else min(points, 2)
    return VDI_6205.pulls(
        piece, stage, Share(bearing, tilting=max(0.5, piece.centre_mm[1] / piece.line.width_mm))
    )


def _stage(
    piece: Body,
    stage: Stage,
    points: int,
    pulls: list[Pull],
    least: StrengthFloor,
    devices: list[DeviceArticle],
    whose: Given,
) -> StageDesign:
    worst = max(pulls, key=lambda pull: pull.kn)
    sideways = [pull.kn for pull in pulls if pull.lateral]
    rigid = any(device.kind not in _FOLLOW_THE_PULL for device in devices)
    need = DeviceNeed(
        coupling=GIVEN,
        articles=tuple(device.article for device in devices),
        thread=piece.line.thread
        if all(device.threaded and device.kind != "shackle" for device in devices)
        else None,
        axial_kn=rounded_up(worst.kn, 2),
        lateral_kn=rounded_up(max(sideways), 2) if sideways and rigid else None,
    )
    working = ", ".join(f"{name} = {round(value, 3):g}" for name, value in worst.inputs.items())
    return StageDesign(
        load_kn=need.axial_kn,
        capacity_kn=0.0,
        load_working=f"{worst.name}: {worst.formula}, with {working}",
        required_cube_mpa=rounded_up(least.cube_mpa),
        governed_by=least.why,
        needs_b0=whose.needs_b0,
        sling_angle_deg=piece.angles_deg[stage],
        equipment=piece.equipment[stage],
        equipment_allowed=VDI_6205.no_rougher_than(piece.equipment[stage]),
        tilting_table=stage == "demould" and piece.upright and piece.line.tilting_table,
        device_count=points,
        device_need=need,
        devices=suitable_articles(devices, need),
        rigging="slings" if points == 1 else None,
        hook_kn=piece.hook_kn(stage),
    )
