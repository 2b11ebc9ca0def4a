"""The report of a device's examination, and of a round: findings, beside the limits that judged them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from domain.devices.criteria import Measure
from services.documents.document import Block, Document, Facts, Grid, Notes, Signatures, filled
from services.documents.wording import NONE, moment

_NOT_ENTERED = "Not entered"
_VERDICTS = {"pass": "PASS", "repair": "REPAIR", "discard": "DISCARD"}
_TITLES = {"pass": "Inspection certificate", "repair": "Record of defects", "discard": "Record of discard"}
_SIGNATURE = Signatures(heading="Signature", roles=["Inspector, or who signs for them, with address"])
_CAUTION = "The register, not this paper, says whether a device may be used today."


@dataclass(frozen=True)
class Finding:
    measure: Measure
    value: float | None
    within_limit: bool


@dataclass(frozen=True)
class Inspected:
    """One inspection. Its times are in the plant's zone."""

    number: int
    serial: str
    particulars: Sequence[tuple[str, str]]
    parties: Sequence[tuple[str, str]]
    """Whom it was made for, where, and by whom."""
    occasion: str
    previous: date | None
    next_by: date | None
    at: datetime
    entered_at: datetime
    by: str
    verdict: str
    findings: Sequence[Finding]
    limits_from: str
    checklist: Sequence[str]
    defects: Sequence[str] | None
    """None if the inspector gave no answer, which a pass does not allow."""
    grounds: Sequence[str]
    remedy: str
    dangerous_by: date | None
    tests: str
    note: str
    photos: int
    status: str
    alarm: str


def amount(value: float, unit: str) -> str:
    """Never rounded: a value just past its limit must not read as the limit."""
    return f"{value:.10g}\u00a0{unit}".strip()


def limit_in_words(measure: Measure) -> str:
    if measure.at_least is not None and measure.at_most is not None:
        return f"{measure.at_least:.10g} to {amount(measure.at_most, measure.unit)}"
    if measure.at_least is not None:
        return f"at least {amount(measure.at_least, measure.unit)}"
    return f"at most {amount(measure.at_most or 0, measure.unit)}"


def inspection_certificate(inspected: Inspected, *, plant: str, issued_at: datetime) -> Document:
    return Document(
        title=_TITLES[inspected.verdict],
        subtitle=" · ".join(
            filter(None, [f"Report of examination, lifting device {inspected.serial}", plant])
        ),
        alarm=inspected.alarm,
        blocks=filled([*_examination(inspected), _parties(inspected.parties), _SIGNATURE]),
        footer=f"Inspection {inspected.number}, issued {moment(issued_at)}. {_CAUTION}",
    )


def round_report(name: str, inspections: Sequence[Inspected], *, plant: str, issued_at: datetime) -> Document:
    """A list of them all, and then each in full."""
    summary = Grid(
        heading="Devices",
        columns=["Device", "Article", "Examined", "Verdict", "Next by", "At issue"],
        widths=[3, 3, 4, 2, 0, 4],
        rows=[
            [
                one.serial,
                dict(one.particulars)["Article"],
                moment(one.at),
                _VERDICTS[one.verdict],
                str(one.next_by or NONE),
                one.alarm or one.status,
            ]
            for one in inspections
        ],
        flagged=[index for index, one in enumerate(inspections) if one.alarm],
    )
    parties = dict.fromkeys(tuple(one.parties) for one in inspections)
    each = [block for one in inspections for block in _examination(one, heading=f"Device {one.serial}")]
    return Document(
        title="Report of examinations",
        subtitle=" · ".join(filter(None, [f"Round {name}", plant])),
        blocks=filled([*map(_parties, parties), summary, *each, _SIGNATURE]),
        footer=f"Issued {moment(issued_at)}. {_CAUTION}",
    )


def _parties(parties: Sequence[tuple[str, str]]) -> Facts:
    return Facts(
        heading="For whom and by whom", items=[(name, text or _NOT_ENTERED) for name, text in parties]
    )


def _examination(inspected: Inspected, heading: str = "") -> list[Block]:
    passed = inspected.verdict == "pass"
    facts = [
        ("Serial", inspected.serial),
        *inspected.particulars,
        ("Occasion", inspected.occasion or _NOT_ENTERED),
        ("Inspected", moment(inspected.at)),
        ("Inspector", inspected.by),
        ("Entered", moment(inspected.entered_at)),
        ("Examined before", str(inspected.previous or "None on record")),
        ("Next examination by", str(inspected.next_by or NONE)),
        ("Tests", inspected.tests or "None"),
        ("Photos", f"{inspected.photos} on record"),
        ("Verdict", _VERDICTS[inspected.verdict]),
        ("Found safe to use", "Yes" if passed else "NO"),
        ("At issue", (heading and inspected.alarm) or inspected.status),
    ]
    measures = Grid(
        heading="Measurements",
        columns=["Measure", "Limit", "Found", "Result"],
        widths=[5, 3, 2, 3],
        rows=[_row(finding) for finding in inspected.findings],
        flagged=[index for index, finding in enumerate(inspected.findings) if not finding.within_limit],
        note="A value at its limit passes."
        + (inspected.limits_from and f" Limits: {inspected.limits_from}."),
    )
    defects = ["Not answered."] if inspected.defects is None else list(inspected.defects) or ["None found."]
    looked_for = [] if inspected.defects is None else [f"Looked for: {'; '.join(inspected.checklist)}."]
    danger = inspected.dangerous_by and f"It could become a danger by {inspected.dangerous_by}."
    grounds = "Grounds for discarding" if inspected.verdict == "discard" else "To put right before it is used"
    return [
        Facts(heading=heading, items=facts),
        Notes(heading=grounds, items=list(inspected.grounds), urgent=True),
        measures,
        Notes(heading="Defects", items=[*defects, *looked_for]),
        Notes(heading="Repair needed", items=[text for text in (inspected.remedy, danger) if text]),
        Notes(heading="Inspector's note", items=[inspected.note] if inspected.note else []),
    ]


def _row(finding: Finding) -> list[str]:
    measure, value = finding.measure, finding.value
    if value is None:
        return [measure.label, limit_in_words(measure), NONE, "Not measured"]
    result = "Within the limit" if finding.within_limit else "PAST THE LIMIT"
    return [measure.label, limit_in_words(measure), amount(value, measure.unit), result]
