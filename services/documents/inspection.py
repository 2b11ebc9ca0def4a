"""A device's inspection certificate: the findings, beside the limits that they were judged against."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from domain.devices.criteria import Measure
from services.documents.document import Document, Facts, Grid, Notes, Signatures, filled
from services.documents.wording import NONE, moment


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
    at: datetime
    entered_at: datetime
    by: str
    findings: Sequence[Finding]
    checklist: Sequence[str]
    defects: Sequence[str] | None
    """None if the inspector gave no answer, which only a discard allows."""
    grounds: Sequence[str]
    note: str
    photos: int


def amount(value: float, unit: str) -> str:
    """Never rounded: a value just past its limit must not read as the limit."""
    return f"{value:.10g}\u00a0{unit}".strip()


def limit_in_words(measure: Measure) -> str:
    if measure.at_least is not None and measure.at_most is not None:
        return f"{measure.at_least:.10g} to {amount(measure.at_most, measure.unit)}"
    if measure.at_least is not None:
        return f"at least {amount(measure.at_least, measure.unit)}"
    return f"at most {amount(measure.at_most or 0, measure.unit)}"


def inspection_certificate(
    inspected: Inspected, *, plant: str, issued_at: datetime, status: str, alarm: str
) -> Document:
    facts = [
        ("Serial", inspected.serial),
        *inspected.particulars,
        ("Inspected", moment(inspected.at)),
        ("Inspector", inspected.by),
        ("Entered", moment(inspected.entered_at)),
        ("Photos", f"{inspected.photos} on record"),
        ("Verdict", "DISCARD" if inspected.grounds else "PASS"),
        ("At issue", status),
    ]
    measures = Grid(
        heading="Measurements",
        columns=["Measure", "Limit", "Found", "Result"],
        widths=[5, 3, 2, 3],
        rows=[_row(finding) for finding in inspected.findings],
        flagged=[index for index, finding in enumerate(inspected.findings) if not finding.within_limit],
        note="A value at its limit passes.",
    )
    defects = ["Not answered."] if inspected.defects is None else list(inspected.defects) or ["None found."]
    looked_for = [] if inspected.defects is None else [f"Looked for: {'; '.join(inspected.checklist)}."]
    return Document(
        title="Record of discard" if inspected.grounds else "Inspection certificate",
        subtitle=" · ".join(filter(None, [f"Lifting device {inspected.serial}", plant])),
        alarm=alarm,
        blocks=filled(
            [
                Facts(items=facts),
                Notes(heading="Grounds for discarding", items=list(inspected.grounds), urgent=True),
                measures,
                Notes(heading="Defects", items=[*defects, *looked_for]),
                Notes(heading="Inspector's note", items=[inspected.note] if inspected.note else []),
                Signatures(heading="Signature", roles=["Inspector"]),
            ]
        ),
        footer=f"Inspection {inspected.number}, issued {moment(issued_at)}. "
        "The register, not this paper, says whether the device may be used today.",
    )


def _row(finding: Finding) -> list[str]:
    measure, value = finding.measure, finding.value
    if value is None:
        return [measure.label, limit_in_words(measure), NONE, "Not measured"]
    result = "Within the limit" if finding.within_limit else "PAST THE LIMIT"
    return [measure.label, limit_in_words(measure), amount(value, measure.unit), result]
