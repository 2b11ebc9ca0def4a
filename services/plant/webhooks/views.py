"""What an admin sees of webhooks, and which events wait for one."""

from datetime import datetime
from functools import partial

from pydantic import BaseModel, Field
from sqlalchemy import ColumnElement, and_, func, or_, true
from sqlmodel import col, select

from services.plant.core.paging import Page, Paging, paged
from services.plant.core.tx import Tx
from services.store.tables.record import Event
from services.store.tables.webhooks import Delivery, Webhook


class WebhookView(BaseModel):
    id: str
    url: str
    types: list[str]
    active: bool
    after: int = Field(description="The sequence of the last event that was delivered or passed over.")
    waiting: int = Field(description="Events still to deliver.")
    failures: int = Field(description="Failed attempts in a row.")
    created_at: datetime


class IssuedWebhook(WebhookView):
    secret: str = Field(description="Verifies the signatures. Shown only once.")


class DeliveryView(BaseModel, from_attributes=True):
    number: int
    sent_at: datetime
    event_id: str
    event_type: str
    sequence: int
    delivered: bool
    status: int | None
    error: str | None
    duration_ms: int


def waiting_for(hook: Webhook) -> ColumnElement[bool]:
    kind = col(Event.type)
    wanted = [
        kind.startswith(one[:-1], autoescape=True) if one.endswith("*") else kind == one for one in hook.types
    ]
    return and_(col(Event.sequence) > hook.after, or_(*wanted) if wanted else true())


def shown(tx: Tx, hook: Webhook) -> WebhookView:
    waiting = tx.db.exec(select(func.count()).select_from(Event).where(waiting_for(hook))).one()
    return WebhookView(**hook.model_dump(include=set(WebhookView.model_fields)), waiting=waiting)


def webhook_view(tx: Tx, webhook_id: str) -> WebhookView:
    return shown(tx, tx.require(Webhook, webhook_id, "webhook"))


def list_webhooks(tx: Tx, paging: Paging) -> Page[WebhookView]:
    return paged(tx, select(Webhook), col(Webhook.id), paging, partial(shown, tx))


def list_deliveries(tx: Tx, webhook_id: str, paging: Paging) -> Page[DeliveryView]:
    tx.require(Webhook, webhook_id, "webhook")
    return paged(
        tx,
        select(Delivery).where(Delivery.webhook_id == webhook_id),
        col(Delivery.number),
        paging,
        DeliveryView.model_validate,
        descending=True,
    )
