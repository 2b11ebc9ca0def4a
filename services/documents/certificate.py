"""A piece's release certificate: each approved lift, with the evidence stored at its approval."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from domain.curing.evidence import CuringEvidence, usable_strength
from domain.design.result import Design, StageDesign
from domain.elements.order import OrderLine
from domain.errors import Conflict
from domain.gate.evidence import Evidence, LiftRequest
from services.documents.conditions import given_words
from services.documents.document import Block, Document, Facts, Grid, Notes, Signatures, filled
from services.documents.wording import (
    HANDLING,
    NONE,
    at_least,
    at_most,
    catalogue_name,
    figure,
    moment,
    words,
)


@dataclass(frozen=True)
class Inspection:
    at: datetime
    by: str


@dataclass(frozen=True)
class Moved:
    """A move that was made without an approval."""

    stage: str
    at: datetime
    reason: str
    recorded_by: str
    safe_cube_mpa: float | None
    required_cube_mpa: float | None


@dataclass(frozen=True)
class Subject:
    """The piece as the record has it now. Its times are in the plant's zone."""

    piece: str
    plant_id: str | None
    mark: str
    line: OrderLine | None
    order: str
    project: str
    drawing: str | None
    pour: str | None
    cast_at: datetime | None
    bed: str | None
    holds: Sequence[str]
    scrapped: str | None
    moves: Sequence[Moved]
    corrections: Sequence[str]


@dataclass(frozen=True)
class Release:
    """One approval. Its times are in the plant's zone."""

    lift: str
    status: str
    approved_at: datetime
    requested_by: str
    closed_at: datetime | None
    closed_by: str | None
    remarks: Sequence[str]
    """Why it was withdrawn or undone, or that it was made late."""
    request: LiftRequest
    evidence: Evidence
    design: Design
    revision: int
    inspections: Mapping[str, Inspection]
    """By serial, the last that each device had passed by then."""
    event: int
    event_hash: str


def release_certificate(
    subject: Subject, releases: Sequence[Release], *, plant: str, issued_at: datetime
) -> Document:
    done = list(dict.fromkeys(one.request.stage for one in releases if one.status == "completed"))
    return Document(
        title=f"Release certificate {subject.piece}",
        subtitle=". ".join(filter(None, [plant, f"Issued {moment(issued_at)}"])),
        alarm=_alarm(subject, released=bool(done)),
        blocks=filled(
            [
                Facts(items=[*_piece_facts(subject), ("Lifts completed", ", ".join(done) or "none")]),
                Notes(heading="Scrapped", items=[subject.scrapped] if subject.scrapped else [], urgent=True),
                Notes(heading="Holds open at the time of issue", items=list(subject.holds), urgent=True),
                Notes(heading="Moved without approval", items=list(map(_move, subject.moves)), urgent=True),
                Notes(heading="Corrections", items=list(subject.corrections), urgent=True),
                *(block for release in releases for block in _lift_blocks(release)),
                Signatures(heading="Sign-off", roles=["Issued by"]),
            ]
        ),
        footer=f"{subject.piece}. This records past approvals. Each new lift needs its own.",
    )


def _alarm(subject: Subject, *, released: bool) -> str:
    alarms = {
        "SCRAPPED: do not use this piece": subject.scrapped,
        "ON HOLD: do not lift this piece": subject.holds,
        "MOVED WITHOUT APPROVAL": subject.moves,
        "NOT RELEASED: no lift of this piece has been completed": not released,
    }
    return next((alarm for alarm, applies in alarms.items() if applies), "")


def _piece_facts(subject: Subject) -> list[tuple[str, str]]:
    line = subject.line
    size = " × ".join(map(figure, (line.length_mm, line.width_mm, line.thickness_mm))) if line else ""
    facts = {
        "Order": subject.order,
        "Project": subject.project,
        "Mark": subject.mark,
        "Plant's id": subject.plant_id,
        "Drawing": subject.drawing,
        "Piece": f"{words(line.type)}, {size} mm" if line else None,
        "Concrete": line.concrete if line else None,
        "Cast": moment(subject.cast_at) if subject.cast_at else "in no pour",
        "Pour": subject.pour,
        "Bed": subject.bed,
    }
    return [(name, value) for name, value in facts.items() if value]


def _move(move: Moved) -> str:
    had = "was not known" if move.safe_cube_mpa is None else f"was {at_most(move.safe_cube_mpa)} MPa"
    needed = f", and {at_least(move.required_cube_mpa)} MPa was needed" if move.required_cube_mpa else ""
    return (
        f"{HANDLING[move.stage]}, {moment(move.at)}. The safe strength {had}{needed}. "
        f"Recorded by {move.recorded_by}: {move.reason}"
    )


def _lift_blocks(release: Release) -> list[Block]:
    request, design, piece = release.request, release.design, release.evidence.piece
    needs, curing, anchor = piece.stage_design, piece.curing, design.anchor
    if needs is None or curing is None or anchor is None:
        raise Conflict(f"lift {release.lift} was approved without its evidence: run 'liftgate verify'")
    closed = "still open"
    if release.closed_at:
        by = f"\nby {release.closed_by}" if release.closed_by else ""
        closed = f"{release.status} {moment(release.closed_at)}{by}"
    rigging = [request.rigging, f"{figure(request.sling_angle_deg)}°", words(request.equipment)]
    given, rig = (
        given_words(design),
        request.rig,
    )
    capacity = "" if given else f" of {figure(needs.capacity_kn)} kN"
    facts = [
        ("Approved", f"{moment(release.approved_at)}\nasked by {release.requested_by}"),
        ("Outcome", closed),
        *_strength_facts(curing, needs),
        ("Anchors", f"{anchor.count} × {anchor.article}, confirmed cast in\n{given or anchor.source}"),
        ("Load", f"{figure(needs.load_kn)} kN{capacity} per anchor"),
        (
            "Rigging",
            ", ".join(rigging + ["tilting table"] * request.tilting_table) + "\npre-use check confirmed",
        ),
        *([("Rig", rig)] if rig else []),
        ("Catalogue", catalogue_name(design.catalogue_version)),
        ("Design", f"order revision {release.revision}\n{piece.design_id}"),
        ("Event", f"number {release.event}\n{release.event_hash}"),
    ]
    return [
        Facts(heading=f"Lift {release.lift}: {request.stage}, {release.status}", items=facts),
        Notes(items=list(release.remarks), urgent=True),
        _evidence_grid(curing, ZoneInfo(release.evidence.time_zone)),
        _device_grid(release),
    ]


def _strength_facts(curing: CuringEvidence, needs: StageDesign) -> list[tuple[str, str]]:
    usable = usable_strength(curing, required_cube_mpa=needs.required_cube_mpa, needs_b0=needs.needs_b0)
    basis = "B0" if needs.needs_b0 else "cube"
    shown_by = "by the weakest sensor" if usable.source == "sensors" else "by the latest test"
    safe = (
        NONE
        if usable.safe_cube_mpa is None
        else f"{at_most(usable.safe_cube_mpa, 2)} MPa {basis}\n{shown_by}"
    )
    mix = curing.calibration
    return [
        ("Safe strength", safe),
        ("Required", f"{at_least(needs.required_cube_mpa, 2)} MPa {basis}\n{needs.governed_by}"),
        ("Mix", f"{mix.id}, calibration version {curing.calibration_version}" if mix else "not calibrated"),
        (
            "Margin",
            f"{figure(100 * mix.margin_for(needs_b0=needs.needs_b0))} % on the curve" if mix else NONE,
        ),
    ]


def _evidence_grid(curing: CuringEvidence, zone: ZoneInfo) -> Grid:
    unit = curing.calibration.maturity.unit if curing.calibration else ""
    sensors = [
        [
            f"Sensor {sensor.id}" + ", excluded" * sensor.discounted,
            f"maturity {figure(sensor.maturity, 1)} {unit} from {sensor.readings} readings",
            moment(sensor.last_reading_at.astimezone(zone)) if sensor.last_reading_at else NONE,
        ]
        for sensor in curing.sensors
    ]
    tests = [
        [
            f"Test, {test.basis}",
            f"{', '.join(map(figure, test.results_mpa))} MPa",
            moment(test.tested_at.astimezone(zone)),
        ]
        for test in curing.tests
    ]
    return Grid(columns=["Evidence", "Showed", "At"], widths=[2, 3, 2], rows=[*sensors, *tests])


def _device_grid(release: Release) -> Grid:
    rows = []
    for device in release.evidence.devices:
        article, passed = device.article, release.inspections.get(device.serial)
        assert article, "no lift is approved with an unknown device"
        rows.append(
            [
                device.serial,
                ", ".join(filter(None, [article.article, device.thread, f"{figure(article.axial_kn)} kN"])),
                f"{passed.at:%Y-%m-%d}, {passed.by}" if passed else NONE,
                str(device.next_inspection),
            ]
        )
    return Grid(
        columns=["Device", "Article", "Passed inspection", "Next due"], widths=[2, 2, 3, 0], rows=rows
    )
