"""Delivery from the outbox: one job for each webhook, which sends its events in order and skips none."""

import time
from datetime import datetime, timedelta
from http import HTTPStatus
from uuid import uuid4

from sqlalchemy import delete
from sqlmodel import col, select

from services.plant.core.events import CloudEvent, as_cloud_event, newest_sequence
from services.plant.core.periodic import duty
from services.plant.core.plant import SYSTEM, Plant
from services.plant.core.sending import NEXT_TURN, in_turn, next_try
from services.plant.core.tx import Tx
from services.plant.webhooks.posting import Attempt, post_event
from services.plant.webhooks.views import waiting_for
from services.store.tables.record import Event, Job
from services.store.tables.webhooks import Delivery, Webhook

DELIVER, SEND_TEST = "deliver_webhook", "test_webhook"
KEPT_DELIVERIES = 1000
TURN_S = 3.0


@duty(every_s=0.4)
def start_deliveries(plant: Plant) -> None:
    with plant.reading() as tx:
        if not _behind_without_a_job(tx):
            return
    with plant.transaction() as tx:
        for webhook_id in _behind_without_a_job(tx):
            tx.enqueue(DELIVER, webhook_id)


def _behind_without_a_job(tx: Tx) -> list[str]:
    served = select(Job.subject).where(Job.kind == DELIVER)
    behind = select(Webhook.id).where(Webhook.active, Webhook.after < newest_sequence(tx))
    return list(tx.db.exec(behind.where(col(Webhook.id).not_in(served))))


@in_turn
def deliver(plant: Plant, webhook_id: str) -> datetime | None:
    """Sends until none is left, one fails, or it is time to give other webhooks a turn."""
    turn_ends = time.monotonic() + TURN_S
    while time.monotonic() < turn_ends:
        with plant.reading() as tx:
            seen = tx.db.get(Webhook, webhook_id)
            if seen is None or not seen.active:
                return None
            row = tx.db.exec(
                select(Event).where(waiting_for(seen)).order_by(col(Event.sequence)).limit(1)
            ).first()
            reached = newest_sequence(tx) if row is None else row.sequence
        event = None if row is None else as_cloud_event(row)
        outcome = event and post_event(seen.url, seen.secret, event, plant.clock())
        with plant.transaction() as tx:
            if (hook := tx.db.get(Webhook, webhook_id)) is None:
                return None
            if event and outcome:
                _record(tx, hook, event, outcome)
            if (hook.url, hook.types, hook.after) != (seen.url, seen.types, seen.after):
                continue  # An admin changed it meanwhile, and that stands.
            if outcome and outcome.error:
                return _back_off(tx, hook, outcome)
            hook.after, hook.failures = reached, 0
        if event is None:
            return None
    return plant.clock() + NEXT_TURN


@in_turn
def send_test(plant: Plant, webhook_id: str) -> None:
    """Tried once, outside the order of the real events."""
    with plant.reading() as tx:
        seen, now = tx.db.get(Webhook, webhook_id), tx.now
    if seen is None:
        return
    event = CloudEvent(
        id=uuid4().hex,
        type="liftgate.webhook.test",
        subject=webhook_id,
        time=now,
        sequence="0" * 12,
        actor=SYSTEM,
        data={"webhook": webhook_id},
    )
    outcome = post_event(seen.url, seen.secret, event, now)
    with plant.transaction() as tx:
        if hook := tx.db.get(Webhook, webhook_id):
            _record(tx, hook, event, outcome)


def _back_off(tx: Tx, hook: Webhook, outcome: Attempt) -> datetime | None:
    hook.failures += 1
    if outcome.status == HTTPStatus.GONE:
        hook.active = False
        tx.emit("webhook.gone", hook.id, webhook=hook.id)
        return None
    return next_try(tx, hook.failures)


def _record(tx: Tx, hook: Webhook, event: CloudEvent, outcome: Attempt) -> None:
    hook.deliveries += 1
    tx.db.add(
        Delivery(
            webhook_id=hook.id,
            number=hook.deliveries,
            sent_at=tx.now - timedelta(milliseconds=outcome.duration_ms),
            event_id=event.id,
            event_type=event.type,
            sequence=int(event.sequence),
            delivered=outcome.error is None,
            **outcome._asdict(),
        )
    )
    old = col(Delivery.number) <= hook.deliveries - KEPT_DELIVERIES
    tx.db.exec(delete(Delivery).where(col(Delivery.webhook_id) == hook.id, old))
