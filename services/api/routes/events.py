"""The event log."""

from typing import Annotated

from fastapi import Query
from pydantic import Field

from domain.model import Id, Model
from services.api.guard import MayRead, api_router
from services.plant.core.events import CloudEvent, events_after
from services.plant.core.paging import Page

router = api_router("events")


class EventQuery(Model):
    after: int = Field(
        default=0, ge=0, lt=2**63, description="The `sequence` of the last event that you have."
    )
    limit: int = Field(default=200, ge=1, le=1000)
    element: Id | None = None


@router.get("/events")
def get_events(wanted: Annotated[EventQuery, Query()], call: MayRead) -> Page[CloudEvent]:
    """The log in order, without gaps. `next` is the `after` of the following page, or null at the end."""
    events = call.read(lambda tx: events_after(tx, wanted.after, wanted.limit + 1, piece=wanted.element))
    page = events[: wanted.limit]
    return Page(items=page, next=page[-1].sequence if len(events) > len(page) else None)
