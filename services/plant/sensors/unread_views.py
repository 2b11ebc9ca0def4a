"""The devices that were not understood, each with its last message, and those that have been taught."""

from datetime import datetime

from pydantic import BaseModel, Field
from sqlalchemy import func
from sqlmodel import col, select

from domain.model import Label
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.plant.sensors.lessons import Meaning, Question, TaughtField
from services.plant.sensors.unread import SeenField, lesson_of, reason_of
from services.store.tables.heard import HeardDevice

MOST_ALIKE = 100


class FieldView(BaseModel):
    path: str
    value: str = Field(description="The last that it held.")
    question: Question | None = Field(description="Why a person must say what it is.")
    preset: Meaning | None = Field(description="What Liftgate takes it for, unless it is taught.")
    taught: TaughtField | None
    sensor: str | None = Field(description="The sensor that it was taught to be.")


class UnreadMessage(BaseModel):
    id: int
    device: str
    topic: str
    payload: str = Field(description="The beginning of its last message. What is not text is `\\xNN`.")
    heard_at: datetime
    reason: str = Field(description="Empty once every question is answered.")
    withheld: list[str] = Field(description="Sensors whose readings have not counted because of it.")
    fields: list[FieldView]
    taught_at: datetime | None
    taught_by: str | None

    @classmethod
    def of(cls, row: HeardDevice) -> "UnreadMessage":
        lesson, fields = lesson_of(row), []
        unanswered = lesson.unanswered
        for path, stored in row.fields.items():
            seen, taught = SeenField(*stored), lesson.taught.get(path)
            fields.append(
                FieldView(
                    path=path,
                    value=seen.value,
                    question=unanswered.get(path),
                    preset=seen.preset,
                    taught=taught,
                    sensor=sensor_of(taught, seen) if taught else None,
                )
            )
        return cls.model_validate(row.model_dump() | {"reason": reason_of(unanswered), "fields": fields})


class UnreadQuery(Paging):
    taught: bool = Field(default=False, description="True lists the devices that have been taught instead.")
    q: Label = ""


def sensor_of(taught: TaughtField, seen: SeenField) -> str | None:
    return {"probe": seen.as_probe, "air": seen.as_air}.get(taught.meaning)


def list_unread(tx: Tx, wanted: UnreadQuery) -> Page[UnreadMessage]:
    chosen = col(HeardDevice.taught_at).is_not(None) if wanted.taught else col(HeardDevice.open)
    query = select(HeardDevice).where(chosen)
    if wanted.q:
        query = query.where(containing(wanted.q, col(HeardDevice.device), col(HeardDevice.topic)))
    return paged(tx, query, col(HeardDevice.id), wanted, UnreadMessage.of, descending=True)


def count_unread(tx: Tx) -> int:
    return tx.db.exec(select(func.count()).where(col(HeardDevice.open))).one()


def unread_message(tx: Tx, id: int) -> UnreadMessage:
    return UnreadMessage.of(tx.require(HeardDevice, id, "unread message"))


def devices_alike(tx: Tx, id: int) -> dict[int, str]:
    """Others that nobody has taught, and that send the very same fields."""
    own = tx.require(HeardDevice, id, "unread message").fields.keys()
    others = select(HeardDevice.id, HeardDevice.device, HeardDevice.fields).where(
        col(HeardDevice.open), col(HeardDevice.taught_at).is_(None), HeardDevice.id != id
    )
    rows = tx.db.exec(others.order_by(col(HeardDevice.device)))
    return dict(
        [(other, device) for other, device, fields in rows if other and fields.keys() == own][:MOST_ALIKE]
    )


def device_of_sensor(tx: Tx, sensor_id: str) -> UnreadMessage | None:
    """A sensor's id begins with its device's."""
    levels = sensor_id.split("/")
    devices = ["/".join(levels[:count]) for count in range(1, len(levels) + 1)]
    query = select(HeardDevice).where(col(HeardDevice.device).in_(devices))
    row = tx.db.exec(query.order_by(col(HeardDevice.device).desc())).first()
    return UnreadMessage.of(row) if row else None
