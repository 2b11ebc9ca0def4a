"""The report of one inspection, or of a whole round, from what was stored with each."""

from collections.abc import Sequence

from domain.devices.criteria import Form
from domain.devices.status import USABLE, next_inspection
from domain.errors import Conflict
from services.documents.document import Document
from services.documents.inspection import Finding, Inspected, inspection_certificate, round_report
from services.documents.wording import words
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.devices.articles import interval_of
from services.plant.devices.examiners import Examiner, details_for
from services.plant.devices.history import (
    condition_from,
    entries_of,
    happenings,
    last_pass,
    require_inspection,
    voided_in,
)
from services.plant.devices.inspections import Recorded
from services.plant.devices.photos import photo_ids
from services.plant.devices.register import particulars, require_device
from services.plant.devices.rounds import round_entries
from services.plant.devices.views import status_today
from services.plant.devices.wear import is_within, measured
from services.store.tables.devices import Device, DeviceEntry

_OCCASIONS = {
    "first": "First examination after it was installed or taken into use",
    "periodic": "Periodic, within an interval of {months} months",
    "scheme": "By an examination scheme",
    "exceptional": "After exceptional circumstances",
}


def certificate_of(tx: Tx, serial: str, inspection_id: int) -> Document:
    """A pass that no longer holds says so on every page."""
    inspected, settings = _inspected(tx, require_inspection(tx, serial, inspection_id)), PLANT.read(tx)
    return inspection_certificate(inspected, plant=settings.name, issued_at=tx.now.astimezone(settings.zone))


def report_of_round(tx: Tx, round_id: str) -> Document:
    inspections, settings = [_inspected(tx, entry) for entry in round_entries(tx, round_id)], PLANT.read(tx)
    return round_report(
        round_id, inspections, plant=settings.name, issued_at=tx.now.astimezone(settings.zone)
    )


def _inspected(tx: Tx, entry: DeviceEntry) -> Inspected:
    if entry.form is None or entry.findings is None:
        raise Conflict("this pass was imported without findings, so Liftgate cannot certify it")
    device, history = require_device(tx, entry.serial), entries_of(tx, entry.serial)
    form, found, zone = Form.model_validate(entry.form), entry.findings, PLANT.read(tx).zone
    recorded, checklist = Recorded.model_validate(entry.details or {}), form.defects | form.repairs
    months = recorded.interval_months or interval_of(tx, device.article)
    void = voided_in(history)
    earlier = [
        one.at for one in history if one.kind == "inspection" and one.at < entry.at and one.id not in void
    ]
    values = dict.fromkeys(form.measures) | dict(measured(form, found))
    status, alarm = _today(tx, device, entry, history)
    return Inspected(
        number=entry.id or 0,
        serial=device.serial,
        particulars=recorded.particulars or _particulars_then(tx, device, entry, history),
        parties=_parties(tx, entry, recorded),
        occasion=_OCCASIONS[recorded.occasion].format(months=months) if recorded.occasion else "",
        previous=max(earlier).astimezone(zone).date() if earlier else None,
        next_by=next_inspection(happenings([entry]), months, zone),
        at=entry.at.astimezone(zone),
        entered_at=entry.entered_at.astimezone(zone),
        by=entry.entered_by,
        verdict=entry.verdict or "",
        findings=[
            Finding(one, value, value is None or is_within(one, value)) for one, value in values.items()
        ],
        limits_from=recorded.limits_from,
        checklist=list(checklist.values()),
        defects=[checklist[code] for code in found["defects"]] if "defects" in found else None,
        grounds=entry.grounds,
        remedy=recorded.remedy,
        dangerous_by=recorded.dangerous_by,
        tests=recorded.tests,
        note=entry.note,
        photos=len(photo_ids(tx, device.serial).get(entry.id, [])),
        status=status,
        alarm=alarm,
    )


def _particulars_then(
    tx: Tx, device: Device, entry: DeviceEntry, history: Sequence[DeviceEntry]
) -> list[tuple[str, str]]:
    """For an inspection that kept none: today's, with every later correction taken back."""
    then = device.model_dump()
    for line in reversed(history):
        if line.details and "was" in line.details and (line.id or 0) > (entry.id or 0):
            then |= line.details["was"]
    return particulars(tx, Device(**then))


def _parties(tx: Tx, entry: DeviceEntry, recorded: Recorded) -> list[tuple[str, str]]:
    """As they were at the inspection. What had not been entered by then is taken from today."""
    then, now = recorded.parties, details_for(tx, entry.entered_by)
    examiner = next(iter(then.examiners or now.examiners), Examiner(user="-"))
    return [
        ("Made for", then.employer or now.employer),
        ("Premises", then.premises or now.premises),
        ("Examiner", examiner.name or entry.entered_by),
        ("Examiner's address", examiner.address),
        ("Qualifications", examiner.qualifications),
        ("Examiner's employer", examiner.employer),
    ]


def _today(tx: Tx, device: Device, entry: DeviceEntry, history: Sequence[DeviceEntry]) -> tuple[str, str]:
    """The device's status, and why nobody may act on this report."""
    standing, due = condition_from(tx, device.article, happenings(history, tx.now))
    status = status_today(tx, standing, due)
    shown = words(status).capitalize() + (f", valid to {due}" if status in USABLE else "")
    if entry.id in voided_in(history):
        return shown, "VOID: this pass was entered by mistake"
    if status not in USABLE:
        return shown, f"DO NOT USE: the device is {status}"
    return shown, "" if last_pass(history) is entry else "SUPERSEDED by a later inspection"
