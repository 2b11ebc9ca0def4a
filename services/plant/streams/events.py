"""The event log, copied to a stream. An entry's id is its event's sequence: the stream is its own cursor."""

from contextlib import suppress
from typing import Any

from redis import Redis, WatchError

from services.plant.core.events import events_after, newest_sequence
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx

EVENTS = "liftgate:events"
KEPT_EVENTS = 50_000
_AT_ONCE = 500


def publish_events(plant: Plant, redis: Redis) -> bool:
    """Adds the next events, and tells whether there were any. A wiped stream is refilled, ids and all."""
    # If another worker or a wipe gets in between, nothing is written, and the next call looks again.
    with suppress(WatchError), redis.pipeline() as pipe:
        pipe.watch(EVENTS)  # type: ignore[no-untyped-call]
        stream: Any = pipe.xinfo_stream(EVENTS) if pipe.exists(EVENTS) else {}
        after = int(stream.get("last-generated-id", b"0").partition(b"-")[0])
        with plant.reading() as tx:
            newest = newest_sequence(tx)
            diverged = after > newest or not _is_in_the_log(tx, stream.get("last-entry"))
            if diverged or not after:
                after = max(0, newest - KEPT_EVENTS)
            events = events_after(tx, after, _AT_ONCE) if after < newest else []
        if not (events or diverged):
            return False
        pipe.multi()
        if diverged:
            pipe.delete(EVENTS)
        for event in events:
            fields: Any = {"type": event.type, "data": event.model_dump_json()}
            pipe.xadd(EVENTS, fields, id=f"{int(event.sequence)}-0", maxlen=KEPT_EVENTS, approximate=False)
        pipe.execute()
    return True


def _is_in_the_log(tx: Tx, entry: tuple[bytes, dict[bytes, bytes]] | None) -> bool:
    """After a backup is restored, the stream holds events that the log does not."""
    if not entry:
        return True
    entry_id, fields = entry
    logged = events_after(tx, int(entry_id.partition(b"-")[0]) - 1, 1)
    return bool(logged) and logged[0].id.encode() in fields.get(b"data", b"")
