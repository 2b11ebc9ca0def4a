"""Who is sent messages. An admin sets the address, which is never shown; its user chooses the topics."""

import secrets
from datetime import datetime
from typing import Annotated

from pydantic import BaseModel, Field, StringConstraints
from sqlalchemy import delete, func
from sqlmodel import col, select

from domain.errors import BadInput, Conflict, NotFound
from domain.model import Flag, Id, Model
from services.plant.access.users import find_user
from services.plant.core.events import newest_sequence
from services.plant.core.paging import Page, Paging, paged
from services.plant.core.sending import try_now
from services.plant.core.tx import Tx
from services.plant.notices.delivery import DELIVER, SEND_TEST, is_cut_off
from services.plant.notices.posting import service_of
from services.plant.notices.topics import TOPICS, Topic
from services.store.tables.notices import Recipient, SentNotice

MOST_RECIPIENTS = 100

Address = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=2000, pattern=r"^[^\x00-\x1f]+$")
]


class Choice(Model):
    topics: tuple[Topic, ...] = Field(default=(), max_length=len(TOPICS), examples=[["late", "holds"]])
    active: Flag = Field(
        default=True, description="While false, nothing is sent, and nothing is kept for later."
    )


class RecipientSettings(Choice):
    name: Id = Field(examples=["Night shift"])
    user: Id | None = Field(default=None, description="Who may choose its topics.", examples=[None])
    address: Address | None = Field(
        default=None,
        repr=False,
        description="An Apprise URL. Required at first, and kept if it is left out later. Never shown.",
        examples=["mailto://127.0.0.1:2525?from=liftgate@example.com&to=shift@example.com"],
    )


class RecipientView(BaseModel, from_attributes=True):
    id: str
    name: str
    user: str | None
    service: str
    topics: list[str]
    active: bool
    user_disabled: bool = Field(default=False, description="While true, nothing is sent.")
    failures: int = Field(description="Failed attempts in a row.")
    created_at: datetime


class SentView(BaseModel, from_attributes=True):
    number: int
    sent_at: datetime
    title: str
    body: str
    delivered: bool
    error: str | None


def add_recipient(tx: Tx, settings: RecipientSettings) -> RecipientView:
    if settings.address is None:
        raise BadInput("is required", field="address")
    if tx.db.exec(select(func.count()).select_from(Recipient)).one() >= MOST_RECIPIENTS:
        raise Conflict(f"there are already {MOST_RECIPIENTS} recipients, which is the limit: remove one")
    recipient = Recipient(
        id=f"to_{secrets.token_hex(6)}",
        created_at=tx.now,
        active=False,
        name="",
        user=None,
        address="",
        service="",
        topics=[],
        after=0,
    )
    _set_up(tx, recipient, settings)
    view = _choose(tx, recipient, settings, "recipient.created")
    tx.db.add(recipient)
    return view


def change_recipient(tx: Tx, recipient_id: str, settings: RecipientSettings) -> RecipientView:
    recipient = tx.require(Recipient, recipient_id, "recipient")
    _set_up(tx, recipient, settings)
    return _choose(tx, recipient, settings, "recipient.changed")


def choose_topics(tx: Tx, recipient_id: str, choice: Choice) -> RecipientView:
    """By the recipient's own user."""
    return _choose(tx, _own(tx, recipient_id), choice, "recipient.changed")


def remove_recipient(tx: Tx, recipient_id: str) -> RecipientView:
    recipient = tx.require(Recipient, recipient_id, "recipient")
    tx.db.exec(delete(SentNotice).where(col(SentNotice.recipient_id) == recipient.id))
    tx.db.delete(recipient)
    tx.emit("recipient.removed", recipient.id, recipient=recipient.id, name=recipient.name)
    return _view(tx, recipient)


def ask_for_test(tx: Tx, recipient_id: str, *, own: bool = False) -> RecipientView:
    recipient = _own(tx, recipient_id) if own else tx.require(Recipient, recipient_id, "recipient")
    tx.enqueue(SEND_TEST, recipient.id)
    return _view(tx, recipient)


def recipient_view(tx: Tx, recipient_id: str) -> RecipientView:
    return _view(tx, tx.require(Recipient, recipient_id, "recipient"))


def list_recipients(tx: Tx, *, user: str | None = None) -> list[RecipientView]:
    query = select(Recipient) if user is None else select(Recipient).where(Recipient.user == user)
    return [_view(tx, one) for one in tx.db.exec(query.order_by(col(Recipient.name)))]


def list_sent(tx: Tx, recipient_id: str, paging: Paging) -> Page[SentView]:
    tx.require(Recipient, recipient_id, "recipient")
    own = select(SentNotice).where(SentNotice.recipient_id == recipient_id)
    return paged(tx, own, col(SentNotice.number), paging, SentView.model_validate, descending=True)


def _view(tx: Tx, recipient: Recipient) -> RecipientView:
    view = RecipientView.model_validate(recipient)
    return view.model_copy(update={"user_disabled": is_cut_off(tx, recipient)})


def _own(tx: Tx, recipient_id: str) -> Recipient:
    if (recipient := tx.db.get(Recipient, recipient_id)) is None or recipient.user != tx.by:
        raise NotFound(f"you have no recipient '{recipient_id}'")
    return recipient


def _set_up(tx: Tx, recipient: Recipient, settings: RecipientSettings) -> None:
    user = find_user(tx, settings.user) if settings.user else None
    if settings.user and user is None:
        raise BadInput(f"there is no user '{settings.user}'", field="user")
    if address := settings.address:
        recipient.service = tx.work_out_one(("service", address), lambda _tx: service_of(address))
        recipient.address = address
    recipient.name, recipient.user = settings.name, user.name if user else None


def _choose(tx: Tx, recipient: Recipient, choice: Choice, event: str) -> RecipientView:
    if not recipient.active:
        recipient.after = newest_sequence(tx)
    recipient.topics = [topic for topic in TOPICS if topic in choice.topics]
    recipient.active, recipient.failures = choice.active, 0
    try_now(tx, DELIVER, recipient.id)
    view = _view(tx, recipient)
    told = view.model_dump(include={"name", "user", "service", "topics", "active"})
    tx.emit(event, recipient.id, recipient=recipient.id, **told)
    return view
