"""Telling open pages that something changed. The stream names kinds of event, and each page asks again."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from fastapi import Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from sqlmodel import select

from services.pages.shell.cookies import read_cookie
from services.pages.shell.guard import MayRead, page_router
from services.pages.shell.visit import Visit
from services.plant.access.sessions import session_actor
from services.plant.core.events import newest_sequence
from services.plant.core.plant import Plant
from services.store.outages import STORE_FAILURES
from services.store.tables.record import Event

POLL_S = 0.05
TICK_S = 5
"""Readings and the passing of time change pages without any event."""
_ACCESS_TOPICS = {"user", "tablet"}

router = page_router()


@dataclass(eq=False)
class Listener:
    topics: set[str] = field(default_factory=set)
    woken: asyncio.Event = field(default_factory=asyncio.Event)

    async def news(self, within_s: float) -> set[str]:
        with suppress(TimeoutError):
            await asyncio.wait_for(self.woken.wait(), within_s)
        self.woken.clear()
        topics, self.topics = self.topics, set()
        return topics


class Watcher:
    """One poll of the event log for all the streams of a process, and none while no page is open."""

    def __init__(self) -> None:
        self._listeners: set[Listener] = set()
        self._polling: asyncio.Task[None] | None = None

    @contextmanager
    def listening(self, plant: Plant, after: int) -> Iterator[Listener]:
        self._listeners.add(listener := Listener())
        if self._polling is None or self._polling.done():
            self._polling = asyncio.create_task(self._poll(plant, after))
        try:
            yield listener
        finally:
            self._listeners.discard(listener)

    async def _poll(self, plant: Plant, seen: int) -> None:
        while self._listeners:
            try:
                seen, topics = await asyncio.to_thread(_topics_after, plant, seen)
            except STORE_FAILURES:
                await asyncio.sleep(1)
                continue
            for listener in self._listeners if topics else ():
                listener.topics |= topics
                listener.woken.set()
            await asyncio.sleep(POLL_S)


@router.get("/live")
def live(visit: MayRead) -> Response:
    return StreamingResponse(
        _stream(visit, visit.read(newest_sequence)),
        media_type="text/event-stream",
        headers={"X-Accel-Buffering": "no"},
    )


async def _stream(visit: Visit, after: int) -> AsyncIterator[str]:
    """A tick is sent only after the database has confirmed the session, so silence means trouble."""
    secret = read_cookie(visit.request, "session")
    watcher: Watcher = visit.request.app.state.watcher
    with watcher.listening(visit.plant, after) as listener, suppress(*STORE_FAILURES):
        while await run_in_threadpool(visit.read, lambda tx: session_actor(tx, secret)):
            yield "event: tick\ndata:\n\n"
            next_tick = time.monotonic() + TICK_S
            while (left_s := next_tick - time.monotonic()) > 0:
                if topics := await listener.news(left_s):
                    yield f"event: change\ndata: {' '.join(sorted(topics))}\n\n"
                if topics & _ACCESS_TOPICS:
                    break
        yield "event: signed-out\ndata:\n\n"


def _topics_after(plant: Plant, seen: int) -> tuple[int, set[str]]:
    """The topic of `liftgate.element.ready` is `element`."""
    with plant.reading() as tx:
        newest = newest_sequence(tx)
        if newest <= seen:
            return newest, set()
        types = tx.db.exec(select(Event.type).where(Event.sequence > seen).distinct())
        return newest, {kind.split(".")[1] for kind in types}
