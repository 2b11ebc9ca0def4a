"""A batch of messages into the database, in one transaction."""

from collections.abc import Sequence

import structlog

from domain.curing.reading import Reading
from domain.errors import BadInput
from services.ingest.decoder import Decoder
from services.ingest.message import Message
from services.plant.core.plant import Plant
from services.plant.curing.probes import take_off_renumbered
from services.plant.curing.readings import store_readings
from services.plant.sensors.messages import Refused, keep_bad_messages
from services.store.outages import is_outage

log = structlog.get_logger()


def store_messages(plant: Plant, decoder: Decoder, messages: Sequence[Message]) -> None:
    """On return each message is stored, as readings or as a bad message. Raises only if the database fails.

    A batch that fails for any other cause is halved until the message to blame stands alone.
    """
    try:
        _store(plant, decoder, messages)
    except Exception as error:
        if is_outage(error):
            raise
        if len(messages) > 1:
            half = len(messages) // 2
            store_messages(plant, decoder, messages[:half])
            store_messages(plant, decoder, messages[half:])
            return
        log.exception("failed on a message", topic=messages[0].topic[:200])
        reason = f"Liftgate failed on it ({type(error).__name__}); the log of ingest has the cause"
        with plant.transaction() as tx:
            keep_bad_messages(tx, [_refused(messages[0], reason)])


def _store(plant: Plant, decoder: Decoder, messages: Sequence[Message]) -> None:
    readings: list[Reading] = []
    refused = []
    for message in messages:
        try:
            readings += decoder.read(message)
        except BadInput as error:
            refused.append(_refused(message, "; ".join(map(str, error.faults[:5]))))
    if readings or refused:
        with plant.transaction() as tx:
            take_off_renumbered(tx, readings)
            store_readings(tx, readings)
            keep_bad_messages(tx, refused)


def _refused(message: Message, reason: str) -> Refused:
    return Refused(message.arrived_at, message.topic, message.payload, reason)
