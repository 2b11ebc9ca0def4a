"""Bad MQTT messages: all are counted, and the newest are kept for a person to look at."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from pydantic import BaseModel, Field
from sqlalchemy import delete, insert
from sqlmodel import col, select

from domain.model import Label
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.store.tables.messages import BadMessage

KEPT_MESSAGES = 1000
KEPT_CHARACTERS = 4000
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


class Refused(NamedTuple):
    received_at: datetime
    topic: str
    payload: bytes
    reason: str


class BadMessageView(BaseModel, from_attributes=True):
    number: int
    received_at: datetime
    topic: str
    payload: str = Field(description="Its beginning. What is not text is written as `\\xNN`.")
    payload_bytes: int
    reason: str


class BadMessages(Page[BadMessageView]):
    total: int = Field(description="All that were ever refused, kept or not.")


class MessageQuery(Paging):
    q: Label = ""


def keep_bad_messages(tx: Tx, refused: Sequence[Refused]) -> None:
    if not refused:
        return
    first = tx.next_number(col(BadMessage.number))
    rows = [
        {
            "number": number,
            "received_at": received_at,
            "topic": shown(topic),
            "payload": shown(payload[:KEPT_CHARACTERS].decode(errors="backslashreplace")),
            "payload_bytes": len(payload),
            "reason": shown(reason),
        }
        for number, (received_at, topic, payload, reason) in enumerate(refused, first)
    ]
    tx.db.connection().execute(insert(BadMessage), rows[-KEPT_MESSAGES:])
    tx.db.exec(delete(BadMessage).where(col(BadMessage.number) < first + len(rows) - KEPT_MESSAGES))


def count_bad_messages(tx: Tx) -> int:
    return tx.next_number(col(BadMessage.number)) - 1


def list_bad_messages(tx: Tx, wanted: MessageQuery) -> BadMessages:
    query = select(BadMessage)
    if wanted.q:
        query = query.where(containing(wanted.q, col(BadMessage.topic), col(BadMessage.reason)))
    page = paged(
        tx,
        query,
        col(BadMessage.number),
        wanted,
        BadMessageView.model_validate,
        descending=True,
    )
    return BadMessages(items=page.items, next=page.next, total=count_bad_messages(tx))


def shown(text: str) -> str:
    """Text that any database stores and any terminal prints."""
    whole = text[:KEPT_CHARACTERS].encode(errors="backslashreplace").decode()
    return _CONTROLS.sub(lambda found: f"\\x{ord(found[0]):02x}", whole)
