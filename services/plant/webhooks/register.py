"""Adding, changing and removing webhooks. An address may hold a secret, so events name only its host."""

import base64
import secrets
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, HttpUrl, StringConstraints
from sqlalchemy import delete, func
from sqlmodel import col, select

from domain.errors import BadInput, Conflict
from domain.model import Flag, Model, Whole
from services.plant.core.events import newest_sequence
from services.plant.core.sending import try_now
from services.plant.core.tx import Tx
from services.plant.webhooks.delivery import DELIVER, SEND_TEST
from services.plant.webhooks.views import IssuedWebhook, WebhookView, shown
from services.store.tables.webhooks import Delivery, Webhook

MOST_WEBHOOKS = 20


def _without_login(url: HttpUrl) -> HttpUrl:
    if url.username or url.password:
        raise ValueError("cannot hold a login: check the signature instead")
    return url


EventTypes = Annotated[str, StringConstraints(pattern=r"^liftgate\.[a-z_]+\.([a-z_]+|\*)$", max_length=100)]


class WebhookSettings(Model):
    url: Annotated[HttpUrl, AfterValidator(_without_login)] = Field(
        examples=["http://127.0.0.1:9000/liftgate"]
    )
    types: tuple[EventTypes, ...] = Field(
        default=(),
        max_length=100,
        description="An empty list means all.",
        examples=[["liftgate.element.ready", "liftgate.lift.*"]],
    )
    active: Flag = Field(default=True, description="While false, events wait.")
    after: Whole | None = Field(
        default=None,
        ge=0,
        description="Go on after the event of this sequence, to send again or to skip. A new one starts now.",
        examples=[None],
    )


def add_webhook(tx: Tx, settings: WebhookSettings) -> IssuedWebhook:
    if tx.db.exec(select(func.count()).select_from(Webhook)).one() >= MOST_WEBHOOKS:
        raise Conflict(f"there are already {MOST_WEBHOOKS} webhooks, which is the limit: remove one")
    hook = Webhook(
        id=f"wh_{secrets.token_hex(6)}",
        secret=f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}",
        after=newest_sequence(tx),
        created_at=tx.now,
        url="",
        types=[],
        active=False,
    )
    _apply(tx, hook, settings, "webhook.created")
    tx.db.add(hook)
    return IssuedWebhook(**dict(shown(tx, hook)), secret=hook.secret)


def change_webhook(tx: Tx, webhook_id: str, settings: WebhookSettings) -> WebhookView:
    """Also ends a back-off, so that a mended receiver need not wait."""
    hook = tx.require(Webhook, webhook_id, "webhook")
    _apply(tx, hook, settings, "webhook.changed")
    try_now(tx, DELIVER, hook.id)
    return shown(tx, hook)


def remove_webhook(tx: Tx, webhook_id: str) -> WebhookView:
    hook = tx.require(Webhook, webhook_id, "webhook")
    last_seen = shown(tx, hook)
    tx.db.exec(delete(Delivery).where(col(Delivery.webhook_id) == hook.id))
    tx.db.delete(hook)
    tx.emit("webhook.removed", hook.id, webhook=hook.id, host=urlsplit(hook.url).hostname)
    return last_seen


def ask_for_test(tx: Tx, webhook_id: str) -> WebhookView:
    hook = tx.require(Webhook, webhook_id, "webhook")
    tx.enqueue(SEND_TEST, hook.id)
    return shown(tx, hook)


def _apply(tx: Tx, hook: Webhook, settings: WebhookSettings, event: str) -> None:
    if settings.after is not None:
        if settings.after > (newest := newest_sequence(tx)):
            raise BadInput(f"is past the newest event, {newest}", field="after")
        hook.after = settings.after
    hook.url, hook.types, hook.active = str(settings.url), list(settings.types), settings.active
    hook.failures = 0
    tx.emit(event, hook.id, webhook=hook.id, host=settings.url.host, types=hook.types, active=hook.active)
