"""Orders from a stream. An entry is acknowledged after its commit, and taking one twice changes nothing.

All workers read under one consumer name, and begin with its oldest pending entry. So entries take effect in
their order however many workers run, and one that a killed worker left is taken up at once.
"""

import json
from collections.abc import Mapping
from typing import Any

import structlog
from redis import Redis, ResponseError

from domain.errors import BadInput, Rejected
from services.plant.core.plant import Plant
from services.plant.orders.intake import cancel_order, submit_order
from services.plant.streams.entries import Cancellation, read_entry
from services.store.outages import is_outage

ORDERS, DEAD_LETTERS = "liftgate:orders", "liftgate:orders:dead"
GROUP = CONSUMER = "liftgate"
ACTOR = "orders stream"
STALE_AFTER_MS = 10_000
KEPT_DEAD_LETTERS, KEPT_BYTES = 1000, 100_000

# In one step, so that two workers that both refuse an entry file it once.
_SETTLE = """
if redis.call('XACK', KEYS[1], ARGV[1], ARGV[2]) == 1 and #ARGV > 3 then
    redis.call('XADD', KEYS[2], 'MAXLEN', ARGV[3], '*', unpack(ARGV, 4))
end
redis.call('XDEL', KEYS[1], ARGV[2])
"""

log = structlog.get_logger()


def take_orders(plant: Plant, redis: Redis, wait_ms: int = 1000) -> None:
    """Handles every pending entry, then waits for a new one, which becomes pending for the next call."""
    try:
        redis.xautoclaim(ORDERS, GROUP, CONSUMER, STALE_AFTER_MS, justid=True)
        while pending := _oldest_pending(redis):
            _handle(plant, redis, *pending)
        redis.xreadgroup(GROUP, CONSUMER, {ORDERS: ">"}, count=1, block=wait_ms)
    except ResponseError as error:
        if not str(error).startswith(("NOGROUP", "UNBLOCKED")):
            raise
        _create_group(redis)


def _create_group(redis: Redis) -> None:
    """From the start of the stream: after a wipe, a scheduler may have published before we noticed."""
    try:
        redis.xgroup_create(ORDERS, GROUP, id="0", mkstream=True)
    except ResponseError as error:
        if not str(error).startswith("BUSYGROUP"):
            raise


def _oldest_pending(redis: Redis) -> tuple[bytes, dict[bytes, bytes]] | None:
    streams: Any = redis.xreadgroup(GROUP, CONSUMER, {ORDERS: "0"}, count=1)
    return next((entry for _name, entries in streams for entry in entries), None)


def _handle(plant: Plant, redis: Redis, entry_id: bytes, fields: Mapping[bytes, bytes]) -> None:
    dead_letter: list[Any] = []
    # An entry without fields was deleted or trimmed while it was pending.
    if fields and (rejection := _carry_out(plant, fields)):
        log.warning("an order from the stream was refused", entry=entry_id.decode())
        dead_letter = _dead_letter(entry_id, fields, rejection)
    redis.eval(_SETTLE, 2, ORDERS, DEAD_LETTERS, GROUP, entry_id, KEPT_DEAD_LETTERS, *dead_letter)


def _carry_out(plant: Plant, fields: Mapping[bytes, bytes]) -> Rejected | None:
    try:
        asked = read_entry(fields)
        with plant.transaction(ACTOR) as tx:
            if isinstance(asked, Cancellation):
                cancel_order(tx, asked.id)
            else:
                submit_order(tx, asked)
    except Rejected as rejection:
        return rejection
    except Exception as error:
        if is_outage(error):
            raise
        log.exception("failed on an order from the stream")
        return BadInput("Liftgate failed on this entry; the worker's log has the cause")
    return None


def _dead_letter(entry_id: bytes, fields: Mapping[bytes, bytes], rejection: Rejected) -> list[Any]:
    errors = [{"field": field[:2000], "message": message[:2000]} for field, message in rejection.faults[:200]]
    reason = str(rejection)[:2000].encode(errors="replace")
    data = fields.get(b"data") or max(fields.values(), key=len)
    return ["entry", entry_id, "reason", reason, "errors", json.dumps(errors), "data", data[:KEPT_BYTES]]
