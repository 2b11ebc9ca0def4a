"""Devices as they are shown and listed."""

from datetime import date, datetime, timedelta
from functools import partial
from typing import Any, cast

from pydantic import BaseModel, Field
from sqlalchemy import ColumnElement, case, or_
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.devices.marking import capacity_doubt
from domain.devices.status import Standing, Status, status_on
from domain.handling import Thread
from domain.model import Label, Model
from domain.names import serial_key
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.settings import PLANT, today
from services.plant.core.tx import Tx
from services.plant.devices.history import condition_from, entries_of, happenings, voided_in
from services.plant.devices.photos import photo_ids
from services.plant.devices.register import require_device
from services.store.tables.devices import Device


class EntryView(BaseModel, from_attributes=True):
    id: int
    kind: str
    at: datetime
    entered_at: datetime
    entered_by: str
    note: str
    verdict: str | None
    findings: dict[str, Any] | None
    grounds: list[str]
    imported: bool = Field(description="Taken from a file by `entered_by`. An imported pass has no findings.")
    inspector: str = Field(description="Whom the file names for an imported pass.")
    photos: list[int] = []
    round: str | None = None
    details: dict[str, Any] | None = Field(
        default=None,
        description="An inspection's report details, a correction's `was` and `now`, or a void's pass.",
    )
    void: bool = False


class DeviceSummary(BaseModel):
    serial: str
    article: str
    thread: str | None
    capacity_kn: float | None
    pin_mm: float | None
    place: str
    status: Status
    next_inspection: date | None
    description: str
    maker: str
    made: str
    doubts: list[str] = Field(description="A working load that counts as kilograms until it is confirmed.")


class DeviceView(DeviceSummary):
    history: list[EntryView]


class DeviceFilter(Model):
    status: Status | None = None
    article: Label = ""
    thread: Thread | None = None
    q: Label = Field(default="", description="Text in the serial, the article or the place.")


class DeviceQuery(DeviceFilter, Paging):
    pass


def status_today(tx: Tx, standing: Standing, next_inspection: date | None) -> Status:
    return status_on(today(tx), standing, next_inspection, PLANT.read(tx).due_soon_days)


def device_status(tx: Tx, device: Device) -> Status:
    standing = cast(Standing, device.standing)
    return status_today(tx, standing, device.next_inspection)


def status_column(tx: Tx) -> ColumnElement[str]:
    """`device_status` in SQL, to filter by."""
    due = col(Device.next_inspection)
    return case(
        (col(Device.standing) != "passed", col(Device.standing)),
        (due < today(tx), "overdue"),
        (due <= today(tx) + timedelta(days=PLANT.read(tx).due_soon_days), "due_soon"),
        else_="in_service",
    )


def device_summary(tx: Tx, device: Device) -> DeviceSummary:
    doubt = capacity_doubt(device.capacity_kn, device.capacity_confirmed)
    derived = {"status": device_status(tx, device), "doubts": [doubt] if doubt else []}
    return DeviceSummary.model_validate(device.model_dump() | derived)


def device_view(tx: Tx, serial: str) -> DeviceView:
    device = require_device(tx, serial)
    photos, entries = photo_ids(tx, device.serial), entries_of(tx, device.serial)
    void = voided_in(entries)
    history = [
        EntryView.model_validate(entry).model_copy(
            update={"photos": photos.get(entry.id, []), "void": entry.id in void}
        )
        for entry in entries
    ]
    standing, due = condition_from(tx, device.article, happenings(entries, tx.now))
    as_the_gate_sees_it = {
        "status": status_today(tx, standing, due),
        "next_inspection": due,
    }
    return DeviceView(**device_summary(tx, device).model_dump() | as_the_gate_sees_it, history=history)


def devices_matching(tx: Tx, wanted: DeviceFilter) -> SelectOfScalar[Device]:
    query = select(Device)
    if wanted.status:
        query = query.where(status_column(tx) == wanted.status)
    if wanted.article:
        query = query.where(Device.article == wanted.article)
    if wanted.thread:
        query = query.where(Device.thread == wanted.thread)
    if wanted.q:
        in_serial = containing(serial_key(wanted.q), col(Device.key))
        query = query.where(or_(in_serial, containing(wanted.q, col(Device.article), col(Device.place))))
    return query


def list_devices(tx: Tx, wanted: DeviceQuery) -> Page[DeviceSummary]:
    return paged(tx, devices_matching(tx, wanted), col(Device.serial), wanted, partial(device_summary, tx))
