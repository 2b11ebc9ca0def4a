"""A batch of messages into the database, in one transaction but for backlogs."""

from collections.abc import Sequence

import structlog

from domain.curing.reading import Reading
from domain.errors import BadInput
from services.ingest.decoder import Decoder, Heard
from services.ingest.message import Message
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.curing.handover import take_off_renumbered
from services.plant.curing.readings import store_readings
from services.plant.sensors.lessons import lessons_revision, read_lessons
from services.plant.sensors.messages import Refused, keep_bad_messages
from services.plant.sensors.unread import Sighting, note_sightings
from services.store.outages import is_outage

BACKLOG_BYTES = 20_000
"""A message of this size holds some hundreds of readings."""

log = structlog.get_logger()


def store_messages(plant: Plant, decoder: Decoder, messages: Sequence[Message]) -> None:
    """On return each message is stored, as readings or as a bad message. Raises only if the database fails.

    Topics with a backlog go last and one at a time, so other sensors wait for none, and a lift for one.
    A topic's messages stay together: the part still to come might hold frost or overheating.
    """
    behind = {message.topic for message in messages if len(message.payload) >= BACKLOG_BYTES}
    _store_or_halve(plant, decoder, [message for message in messages if message.topic not in behind])
    for topic in sorted(behind):
        _store_or_halve(plant, decoder, [message for message in messages if message.topic == topic])


def _store_or_halve(plant: Plant, decoder: Decoder, messages: Sequence[Message]) -> None:
    """A batch that fails, but not for an outage, is halved until the message to blame stands alone."""
    try:
        while not _store(plant, decoder, messages):
            pass
    except Exception as error:
        if is_outage(error):
            raise
        if len(messages) > 1:
            half = len(messages) // 2
            _store_or_halve(plant, decoder, messages[:half])
            _store_or_halve(plant, decoder, messages[half:])
            return
        log.exception("failed on a message", topic=messages[0].topic[:200])
        reason = f"Liftgate failed on it ({type(error).__name__}); the log of ingest has the cause"
        with plant.transaction() as tx:
            keep_bad_messages(tx, [_refused(messages[0], reason)])


def learn(tx: Tx, decoder: Decoder) -> bool:
    """Hands the decoder what has been asked or taught since it last learned, and tells if there was any."""
    if (revision := lessons_revision(tx)) == decoder.revision:
        return False
    decoder.lessons |= read_lessons(tx, decoder.revision if revision > decoder.revision else 0)
    decoder.revision = revision
    return True


def _store(plant: Plant, decoder: Decoder, messages: Sequence[Message]) -> bool:
    """False if it must be done again, so that no reading counts by a lesson that has just been corrected."""
    readings: list[Reading] = []
    sightings: list[Sighting] = []
    refused = []
    for message in messages:
        try:
            heard = decoder.hear(message)
        except BadInput as error:
            heard = Heard([], [error])
        readings += heard.readings
        sightings += heard.sightings
        if heard.faults:
            faults = [str(fault) for error in heard.faults[:5] for fault in error.faults[:5]]
            rest = ["the rest of the message was read"] if heard.readings else []
            refused.append(_refused(message, "; ".join(faults[:5] + rest)))
    if readings or refused or sightings:
        with plant.transaction() as tx:
            if any(sighting.taught_readings for sighting in sightings) and learn(tx, decoder):
                return False
            take_off_renumbered(tx, readings)
            store_readings(tx, readings)
            note_sightings(tx, sightings)
            keep_bad_messages(tx, refused)
    return True


def _refused(message: Message, reason: str) -> Refused:
    return Refused(message.arrived_at, message.topic, message.payload, reason)
