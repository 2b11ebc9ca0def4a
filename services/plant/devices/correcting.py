"""Putting right what the register says of a device, and finding the lifts that rested on the mistake."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, cast

from pydantic import Field
from sqlmodel import col, select

from domain.devices.articles import DeviceArticle
from domain.devices.status import next_inspection, standing
from domain.errors import BadInput, Conflict, Fault
from domain.gate.decision import decide
from domain.gate.evidence import Evidence, LiftRequest
from domain.handling import Thread
from domain.model import Flag, Id, Label, Number
from services.plant.attention.corrections import Reasoned, WrongLift, hold_wrong_lifts, note_correction
from services.plant.core.batches import batches
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.devices.articles import find_article, interval_of
from services.plant.devices.history import (
    add_entry,
    entries_of,
    happenings,
    new_entry,
    require_inspection,
    voided_in,
)
from services.plant.devices.register import Particulars, rated_article, rating_faults, require_device
from services.plant.devices.views import DeviceView, device_view
from services.store.tables.devices import Device, DeviceEntry
from services.store.tables.lifts import COMPLETED, Lift, LiftDevice

Amendment = Callable[[Lift], dict[str, Any]]
"""What the gate should have been told of the device at that lift."""

MARKS = ("article", "thread", "capacity_kn", "pin_mm")
_NAMES = {"capacity_kn": "working load (kN)", "pin_mm": "pin (mm)", "capacity_confirmed": "load confirmed"}


class DeviceCorrection(Reasoned):
    """Give only what was wrong. `pin_mm` may be null, to take it out."""

    article: Id | None = Field(default=None, examples=["TLL16"])
    thread: Thread | None = None
    capacity_kn: Number | None = Field(default=None, ge=1, le=2000)
    pin_mm: Number | None = Field(default=None, ge=5, le=300)
    capacity_confirmed: Flag | None = None
    description: Label | None = None
    maker: Label | None = None
    made: Label | None = None


class CorrectedDevice(DeviceView):
    change: str
    wrong_lifts: list[WrongLift]


def correct_device(tx: Tx, serial: str, correction: DeviceCorrection) -> CorrectedDevice:
    """With another article, thread, load or pin it needs a new inspection. A discard stays."""
    device = require_device(tx, serial)
    right = _corrected(tx, device, correction)
    now = {name: value for name, value in right.items() if getattr(device, name) != value}
    if not now:
        raise BadInput(f"this changes nothing: it is what the register says of {device.serial}")
    details = {"was": {name: getattr(device, name) for name in now}, "now": now}
    device.sqlmodel_update(now)
    kind = "corrected" if now.keys() & MARKS else "described"
    add_entry(tx, device, new_entry(tx, device, kind, correction.reason, details=details))
    change = f"Device {device.serial} was corrected: {changes_in_words(details)}."
    wrong = []
    if now.keys() & {*MARKS, "capacity_confirmed"}:
        truth = {"article": rated_article(tx, device), "thread": device.thread}
        wrong = _wrong_lifts(tx, device, repr(truth), lambda _lift: truth, change, correction.reason)
    return CorrectedDevice(**dict(device_view(tx, serial)), change=change, wrong_lifts=wrong)


def void_pass(tx: Tx, serial: str, inspection_id: int, why: Reasoned) -> CorrectedDevice:
    """For a pass that was entered on the wrong device, or with a wrong date or findings."""
    device, entry = require_device(tx, serial), require_inspection(tx, serial, inspection_id)
    if entry.verdict != "pass":
        raise Conflict("only a pass can be voided. A discard stays, and a new pass ends a quarantine")
    if inspection_id in voided_in(entries_of(tx, device.serial)):
        raise Conflict(f"inspection {inspection_id} is already void")
    add_entry(tx, device, new_entry(tx, device, "voided", why.reason, details={"inspection": inspection_id}))
    entries = entries_of(tx, device.serial)
    # Copies, which outlive this transaction: the lifts are first gone through without the lock.
    lines = [DeviceEntry(**one.model_dump()) for one in entries]
    months, zone = interval_of(tx, device.article), PLANT.read(tx).zone

    voided_entry_at = entry.entered_at

    def as_it_stood(lift: Lift) -> dict[str, Any]:
        if lift.decided_at < voided_entry_at:
            return {}
        known = [one for one in lines if one.entered_at <= lift.decided_at or one.kind == "voided"]
        history = happenings(known)
        return {"standing": standing(history), "next_inspection": next_inspection(history, months, zone)}

    change = f"Inspection {inspection_id} of device {device.serial} was voided."
    wrong = _wrong_lifts(tx, device, frozenset(voided_in(entries)), as_it_stood, change, why.reason)
    return CorrectedDevice(**dict(device_view(tx, serial)), change=change, wrong_lifts=wrong)


def changes_in_words(details: dict[str, Any]) -> str:
    def shown(value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return f"{value:g}" if isinstance(value, float) else str(value or "none")

    return "; ".join(
        f"{_NAMES.get(name, name)} from {shown(details['was'][name])} to {shown(value)}"
        for name, value in details["now"].items()
    )


def _corrected(tx: Tx, device: Device, correction: DeviceCorrection) -> dict[str, Any]:
    given = correction.model_dump(exclude={"reason"}, exclude_none=True)
    if "pin_mm" in correction.model_fields_set:
        given["pin_mm"] = correction.pin_mm
    if (article := find_article(tx, name := given.get("article", device.article))) is None:
        raise BadInput(f"there is no device article '{name}'", field="article")
    right = device.model_dump(include=DeviceCorrection.model_fields.keys() - {"reason"})
    if name != device.article:
        was = find_article(tx, device.article)
        if article.axial_kn is not None or (was is not None and was.axial_kn is not None):
            right |= {"capacity_kn": None, "pin_mm": None}
        right["thread"] = device.thread if article.threaded else None
    if given.get("capacity_kn", right["capacity_kn"]) != device.capacity_kn:
        right["capacity_confirmed"] = False
    right |= given
    if faults := list(_faults(article, right)):
        raise BadInput(faults=faults)
    if article.axial_kn is not None and name == device.article and device.capacity_kn is None:
        right["capacity_kn"] = None
    return right


def _faults(article: DeviceArticle, right: dict[str, Any]) -> Iterator[Fault]:
    if article.threaded and right["thread"] is None:
        yield Fault("thread", f"is required: {article.article} is made with Rd and with M thread")
    if not article.threaded and right["thread"] is not None:
        yield Fault("thread", f"{article.article} has no thread")
    yield from rating_faults(Particulars(article=article.article, capacity_kn=right["capacity_kn"]), article)


def _wrong_lifts(
    tx: Tx, device: Device, truth: Hashable, amend: Amendment, change: str, reason: str
) -> list[WrongLift]:
    """A clutch may have made thousands of lifts, so the sound ones are sorted out without the lock."""
    serial = device.serial
    made = select(Lift).join(LiftDevice).where(LiftDevice.serial == serial, COMPLETED)

    def put_right(lift: Lift, then: Evidence) -> Evidence:
        devices = (
            one.model_copy(update=amend(lift)) if one.serial == serial else one for one in then.devices
        )
        return then.model_copy(update={"devices": tuple(devices)})

    def is_sound(lift: Lift) -> bool:
        evidence = put_right(lift, Evidence.model_validate(lift.evidence))
        return not decide(LiftRequest.model_validate(lift.request), evidence, lift.decided_at)

    sound = tx.work_out_one(
        ("sound lifts", serial, truth),
        lambda snapshot: {lift.id for lift in snapshot.db.exec(made) if is_sound(lift)},
    )
    ids = cast(
        list[str], tx.db.scalars(made.with_only_columns(col(Lift.id)).order_by(col(Lift.number))).all()
    )
    wrong = []
    for batch in batches(one for one in ids if one not in sound):
        lifts = tx.db.exec(select(Lift).where(col(Lift.id).in_(batch)).order_by(col(Lift.number))).all()
        wrong += hold_wrong_lifts(tx, lifts, put_right, change)
    note_correction(tx, dict.fromkeys(one.element for one in wrong), change, reason)
    return wrong
