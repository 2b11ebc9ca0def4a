"""Delivery from the outbox: one job for each recipient, which tells all that is new in one message."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import delete, func, update
from sqlmodel import col, select

from services.plant.access.users import find_user
from services.plant.core.events import as_cloud_event, newest_sequence
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.sending import in_turn, next_try
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.notices.posting import post_notice
from services.plant.notices.topics import EVENT_OF, TOPICS, Notice, compose, titled
from services.store.tables.notices import Recipient, SentNotice
from services.store.tables.record import Event, Job

DELIVER, SEND_TEST = "deliver_notices", "test_notice"
KEPT_NOTICES = 200
EVENTS_A_MESSAGE = 10_000
QUIET = timedelta(hours=1)
"""A cause that ends and comes again within this time is not told again."""
LONGEST_LAG = 500
"""Events of no interest to a recipient are passed over this many at a time, which spares a write for each."""


@duty(every_s=2)
def start_notices(plant: Plant) -> None:
    with plant.reading() as tx:
        served = select(Job.subject).where(Job.kind == DELIVER)
        idle = tx.db.exec(select(Recipient).where(Recipient.active, col(Recipient.id).not_in(served))).all()
        if not idle:
            return
        newest, latest = newest_sequence(tx), _latest_by_type(tx, min(one.after for one in idle))
        news = [one.id for one in idle if any(latest.get(kind, 0) > one.after for kind in _types(one))]
        lagging = [one.id for one in idle if one.id not in news and newest - one.after > LONGEST_LAG]
    if news or lagging:
        with plant.transaction() as tx:
            waiting = tx.db.exec(served).all()
            for recipient_id in set(news).difference(waiting):
                tx.enqueue(DELIVER, recipient_id)
            behind = (col(Recipient.id).in_(lagging), col(Recipient.after) < newest)
            tx.db.exec(update(Recipient).where(*behind).values(after=newest))


@in_turn
def deliver(plant: Plant, recipient_id: str) -> datetime | None:
    """A message that fails is made anew at the next try, with whatever has happened since."""
    with plant.reading() as tx:
        if (seen := tx.db.get(Recipient, recipient_id)) is None or not seen.active:
            return None
        notice, reached = (None, newest_sequence(tx)) if is_cut_off(tx, seen) else _next_notice(tx, seen)
    error = post_notice(seen.address, notice.title, notice.body) if notice else None
    with plant.transaction() as tx:
        if (recipient := tx.db.get(Recipient, recipient_id)) is None:
            return None
        if notice:
            _record(tx, recipient, notice, error)
        if error:
            recipient.failures += 1
            return next_try(tx, recipient.failures)
        recipient.after, recipient.failures = max(reached, recipient.after), 0
    return None


@in_turn
def send_test(plant: Plant, recipient_id: str) -> None:
    """Tried once."""
    with plant.reading() as tx:
        seen, name = tx.db.get(Recipient, recipient_id), PLANT.read(tx).name
    if seen is None:
        return
    topics = ", ".join(words.lower() for topic, words in TOPICS.items() if topic in seen.topics)
    notice = Notice(titled(name, "A test"), f"Messages reach {seen.name}. Chosen: {topics or 'nothing'}.", [])
    error = post_notice(seen.address, notice.title, notice.body)
    with plant.transaction() as tx:
        if recipient := tx.db.get(Recipient, recipient_id):
            _record(tx, recipient, notice, error)


def is_cut_off(tx: Tx, recipient: Recipient) -> bool:
    """While its user is disabled, nothing is sent, and nothing is kept for later."""
    user = find_user(tx, recipient.user) if recipient.user else None
    return user is not None and user.disabled_at is not None


def _types(recipient: Recipient) -> set[str]:
    return {kind for topic, kind in EVENT_OF.items() if topic in recipient.topics}


def _latest_by_type(tx: Tx, after: int) -> dict[str, int]:
    query = select(Event.type, func.max(Event.sequence)).where(Event.sequence > after).group_by(Event.type)
    return dict(tx.db.exec(query).all())


def _next_notice(tx: Tx, recipient: Recipient) -> tuple[Notice | None, int]:
    """With the sequence of the last event that it covers."""
    new = select(Event).where(Event.sequence > recipient.after, col(Event.type).in_(_types(recipient)))
    events = tx.db.exec(new.order_by(col(Event.sequence)).limit(EVENTS_A_MESSAGE)).all()
    lately = select(SentNotice).where(
        SentNotice.recipient_id == recipient.id,
        SentNotice.delivered,
        col(SentNotice.sent_at).between(tx.now - QUIET, tx.now),
    )
    told, settings = {cause for sent in tx.db.exec(lately) for cause in sent.causes}, PLANT.read(tx)
    notice = compose(
        map(as_cloud_event, events), recipient.topics, told, plant=settings.name, zone=settings.zone
    )
    return notice, events[-1].sequence if len(events) == EVENTS_A_MESSAGE else newest_sequence(tx)


def _record(tx: Tx, recipient: Recipient, notice: Notice, error: str | None) -> None:
    recipient.deliveries += 1
    sent = notice._replace(causes=[]) if error else notice
    own: dict[str, Any] = {"recipient_id": recipient.id, "number": recipient.deliveries, "sent_at": tx.now}
    tx.db.add(SentNotice(**own, **sent._asdict(), delivered=error is None, error=error))
    old = col(SentNotice.number) <= recipient.deliveries - KEPT_NOTICES
    tx.db.exec(delete(SentNotice).where(col(SentNotice.recipient_id) == recipient.id, old))
