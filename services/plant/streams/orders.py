"""Orders from a stream. An entry is acknowledged after its commit, and taking one twice changes nothing.

All workers read under one consumer name, and begin with its oldest pending entry. So entries take effect in
their order however many workers run, and one that a killed worker left is taken up at once.
"""

import json
import time
from collections.abc import Mapping
from typing import Any

import structlog
from redis import Redis, ResponseError

from domain.errors import BadInput, Rejected
from services.plant.core.plant import Plant
from services.plant.orders.intake import cancel_order, submit_order
from services.plant.streams.entries import Cancellation, read_entry
from services.plant.streams.tries import MOST_TRIES, TRIES, Turn, trying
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
redis.call('HDEL', KEYS[3], ARGV[2])
"""
# Cut short by the server: its size alone may be what kills a worker.
_BEGINNING = """
local entry, longest = redis.call('XRANGE', KEYS[1], ARGV[1], ARGV[1])[1], ''
for index, text in ipairs(entry and entry[2] or {}) do
    if index % 2 == 0 and #text > #longest then longest = text end
end
return string.sub(longest, 1, ARGV[2])
"""

log = structlog.get_logger()


def take_orders(plant: Plant, redis: Redis, wait_ms: int = 1000) -> None:
    """Handles every pending entry, then waits for a new one, which becomes pending for the next call."""
    try:
        redis.xautoclaim(ORDERS, GROUP, CONSUMER, STALE_AFTER_MS, justid=True)
        while entry_id := _oldest_pending(redis):
            with trying(redis, entry_id) as turn:
                if turn is Turn.WAIT:
                    time.sleep(wait_ms / 1000)
                    return
                (_handle if turn is Turn.TRY else _give_up)(plant, redis, entry_id)
        redis.xreadgroup(GROUP, CONSUMER, {ORDERS: ">"}, count=1, block=wait_ms)
    except ResponseError as error:
        if "unknown command" in str(error):
            raise ResponseError(f"the orders stream needs Redis 6.2 or later: {error}") from None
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


def _oldest_pending(redis: Redis) -> bytes | None:
    pending: Any = redis.xpending_range(ORDERS, GROUP, "-", "+", 1, CONSUMER)
    return next((entry["message_id"] for entry in pending), None)


def _handle(plant: Plant, redis: Redis, entry_id: bytes) -> None:
    dead_letter: list[Any] = []
    # There is none if it was deleted or trimmed while it was pending.
    entries: Any = redis.xrange(ORDERS, entry_id, entry_id)
    for _, fields in entries:
        if rejection := _carry_out(plant, fields):
            log.warning("an order from the stream was refused", entry=entry_id.decode())
            dead_letter = _dead_letter(
                entry_id, fields.get(b"data") or max(fields.values(), key=len), rejection
            )
    _settle(redis, entry_id, dead_letter)


def _give_up(plant: Plant, redis: Redis, entry_id: bytes) -> None:
    entry, reason = (
        entry_id.decode(),
        f"a worker stopped on this entry {MOST_TRIES} times, so it was given up",
    )
    log.error("an order from the stream was given up", entry=entry)
    data: Any = redis.eval(_BEGINNING, 1, ORDERS, entry_id, KEPT_BYTES)
    with plant.transaction(ACTOR) as tx:
        tx.emit("order.dead_lettered", entry, entry=entry, reason=reason)
    _settle(redis, entry_id, _dead_letter(entry_id, data, BadInput(reason)))


def _settle(redis: Redis, entry_id: bytes, dead_letter: list[Any]) -> None:
    redis.eval(_SETTLE, 3, ORDERS, DEAD_LETTERS, TRIES, GROUP, entry_id, KEPT_DEAD_LETTERS, *dead_letter)


def _carry_out(plant: Plant, fields: Mapping[bytes, bytes]) -> Rejected | None:
    try:
        asked = read_entry(fields)
        if isinstance(asked, Cancellation):
            plant.write(lambda tx: cancel_order(tx, asked.id), ACTOR)
        else:
            plant.write(lambda tx: submit_order(tx, asked), ACTOR)
    except Rejected as rejection:
        return rejection
    except Exception as error:
        if is_outage(error):
            raise
        log.exception("failed on an order from the stream")
        return BadInput("Liftgate failed on this entry; the worker's log has the cause")
    return None


def _dead_letter(entry_id: bytes, data: bytes, rejection: Rejected) -> list[Any]:
    errors = [{"field": field[:2000], "message": message[:2000]} for field, message in rejection.faults[:200]]
    reason = str(rejection)[:2000].encode(errors="replace")
    return ["entry", entry_id, "reason", reason, "errors", json.dumps(errors), "data", data[:KEPT_BYTES]]
