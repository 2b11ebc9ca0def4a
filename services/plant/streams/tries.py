"""Counting the tries at a stream entry that began and never ended, because their worker died.

Redis's own count of deliveries will not do: it also counts each worker that is busy with the entry, and each
try that met a database that was down.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from threading import Event, Thread

from redis import Redis, RedisError

MOST_TRIES = 3
TRIES = "liftgate:orders:tries"
BUSY_MS = 10_000
"""A worker that has not said for this long that it is still at an entry is taken for dead."""

_BEGIN = """
if tonumber(redis.call('HGET', KEYS[1], ARGV[1]) or 0) < tonumber(ARGV[2]) then
    redis.call('HINCRBY', KEYS[1], ARGV[1], 1)
    redis.call('SET', KEYS[2], 1, 'PX', ARGV[3])
    return 0
end
return redis.call('SET', KEYS[2], 1, 'PX', ARGV[3], 'NX') and 1 or 2
"""
_END = """
if redis.call('HINCRBY', KEYS[1], ARGV[1], -1) <= 0 then
    redis.call('HDEL', KEYS[1], ARGV[1])
    redis.call('DEL', KEYS[2])
end
"""


class Turn(Enum):
    TRY, GIVE_UP, WAIT = 0, 1, 2


@contextmanager
def trying(redis: Redis, entry_id: bytes) -> Iterator[Turn]:
    """What to do with the entry. A try is counted while the block runs, and stays so if the process dies."""
    busy = f"liftgate:orders:busy:{entry_id.decode()}"
    turn = Turn(redis.eval(_BEGIN, 2, TRIES, busy, entry_id, MOST_TRIES, BUSY_MS))
    if turn is not Turn.TRY:
        yield turn
        return
    ended = Event()

    def stay_busy() -> None:
        while not ended.wait(BUSY_MS / 5000):
            with suppress(RedisError):
                redis.set(busy, 1, px=BUSY_MS)

    Thread(target=stay_busy, name="at an entry", daemon=True).start()
    try:
        yield turn
    finally:
        ended.set()
        redis.eval(_END, 2, TRIES, busy, entry_id)
