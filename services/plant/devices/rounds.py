"""A round of inspections: all that a page needs to work with no network, and taking in what it sends."""

from datetime import date, datetime
from typing import Literal
from uuid import uuid4

from pydantic import BaseModel
from sqlalchemy import func
from sqlalchemy import select as select_columns
from sqlmodel import col, select

from domain.devices.criteria import Form
from domain.devices.marking import believed_kn
from domain.devices.status import USABLE
from domain.errors import BadInput, Conflict, NotFound
from domain.model import Id, Instant, Label
from services.plant.core.settings import PLANT, today
from services.plant.core.tx import Tx
from services.plant.devices.articles import find_article, form_of
from services.plant.devices.exporting import status_note
from services.plant.devices.history import add_entry, condition_of, histories_of, new_entry, newest_entry
from services.plant.devices.inspections import NewInspection, inspect_device, judgement_of, sent_before
from services.plant.devices.register import require_device
from services.plant.devices.views import status_column, status_today
from services.store.tables.devices import Device, DeviceEntry

ROUNDS_LISTED = 20


class Carried(BaseModel):
    serial: str
    article: str
    thread: str | None
    capacity_kn: float | None
    place: str
    status: str
    why: str = ""
    """For one that is quarantined or missing."""


class RoundPack(BaseModel):
    round: str
    inspector: str
    opened_at: datetime
    saw_up_to: int
    devices: list[Carried]
    forms: dict[str, Form]


class RoundInspection(NewInspection):
    serial: Id
    inspector: Label
    opened_at: Instant
    judged: Literal["pass", "repair", "discard"]
    """What the page told the inspector."""


class Receipt(BaseModel):
    verdict: str | None
    """None if nothing was recorded."""
    usable: bool
    message: str


class RoundSummary(BaseModel):
    id: str
    day: date
    inspector: str
    inspections: int


def pack_round(tx: Tx, inspector: str) -> RoundPack:
    columns = [col(getattr(Device, name)) for name in ("serial", "article", "thread", "place", "capacity_kn")]
    query = select_columns(*columns, col(Device.capacity_confirmed), status_column(tx).label("status"))
    devices = [
        Carried(**dict(row._mapping) | {"capacity_kn": believed_kn(row.capacity_kn, row.capacity_confirmed)})
        for row in tx.db.connection().execute(query.order_by(col(Device.serial)))
    ]
    stopped = {one.serial: one for one in devices if one.status in ("quarantined", "missing")}
    for serial, history in histories_of(tx, stopped).items():
        stopped[serial].why = status_note(stopped[serial].status, history)
    return RoundPack(
        round=f"{today(tx)}-{uuid4().hex[:8]}",
        inspector=inspector,
        opened_at=tx.now,
        saw_up_to=newest_entry(tx),
        devices=devices,
        forms={
            name: form_of(tx, name) for name in {one.article for one in devices} if find_article(tx, name)
        },
    )


def take_inspection(tx: Tx, sent: RoundInspection) -> Receipt:
    """Safe to call again. The verdict is by today's limits, and bad news is stored whatever has changed."""
    if sent.inspector != tx.by:
        raise Conflict(f"{sent.inspector} made this inspection, and must sign in to send it")
    if sent.reference is None or sent.saw_up_to is None:
        raise BadInput("a round's inspection needs its reference, and what its page had loaded")
    device = require_device(tx, sent.serial)
    if (entry := sent_before(tx, device, sent.reference)) is None:
        form = form_of(tx, device.article)
        inspection = _for_todays_form(tx, sent, form)
        try:
            judgement_of(tx, device, form, inspection)
        except BadInput as error:
            if sent.judged == "pass":
                why = (
                    f"Not recorded: its form has changed. Open this page again and inspect it anew. ({error})"
                )
                return Receipt(verdict=None, usable=_status(tx, device) in USABLE, message=why)
            kind = "discarded" if sent.judged == "discard" else "quarantined"
            note = f"Failed its inspection, on a form that has changed since: {sent.findings}. {sent.note}"
            entry = add_entry(tx, device, new_entry(tx, device, kind, note, reference=sent.reference))
        else:
            entry = inspect_device(tx, device.serial, inspection)
    return _receipt(tx, device, entry)


def round_entries(tx: Tx, round_id: str) -> list[DeviceEntry]:
    query = select(DeviceEntry).where(DeviceEntry.round == round_id)
    if not (entries := list(tx.db.exec(query.order_by(col(DeviceEntry.at), col(DeviceEntry.id))))):
        raise NotFound(f"no inspection of the round '{round_id}' has been received")
    return entries


def recent_rounds(tx: Tx) -> list[RoundSummary]:
    name, zone = col(DeviceEntry.round), PLANT.read(tx).zone
    query = select(name, func.min(DeviceEntry.at), func.min(DeviceEntry.entered_by), func.count())
    newest = query.where(name.is_not(None)).group_by(name).order_by(func.max(DeviceEntry.id).desc())
    return [
        RoundSummary(id=round_id or "", day=at.astimezone(zone).date(), inspector=by, inspections=count)
        for round_id, at, by, count in tx.db.exec(newest.limit(ROUNDS_LISTED))
    ]


def _for_todays_form(tx: Tx, sent: RoundInspection, form: Form) -> NewInspection:
    """A measure that has left the form is kept in the note. The time lies between the opening and now."""
    known = {"defects", *(measure.name for measure in form.measures)}
    left = [f"{name}: {value}" for name, value in sent.findings.items() if name not in known]
    own = {
        "findings": {name: value for name, value in sent.findings.items() if name in known},
        "note": "\n".join(filter(None, [sent.note, *left])),
        "inspected_at": min(max(sent.inspected_at or sent.opened_at, sent.opened_at), tx.now),
        # The inspector has confirmed the discard, and may have cut the device up since.
        "verdict": "discard" if sent.judged == "discard" else None,
    }
    return sent.model_copy(update=own)


def _status(tx: Tx, device: Device) -> str:
    return status_today(tx, *condition_of(tx, device))


def _receipt(tx: Tx, device: Device, entry: DeviceEntry) -> Receipt:
    status = _status(tx, device)
    verdict = entry.verdict or {"discarded": "discard"}.get(entry.kind, "repair")
    if verdict != "pass":
        did = "Discarded" if verdict == "discard" else "Quarantined for repair"
        message = " ".join([f"{did}.", *(f"{ground}." for ground in entry.grounds)])
    elif status in USABLE:
        message = "Passed, and in service."
    else:
        message = (
            f"The pass is recorded, but the device is {status}: that was entered after the page was opened. "
            "Take it away, read its history and inspect it again."
        )
    return Receipt(verdict=verdict, usable=status in USABLE, message=message)
