"""What devices send that is not understood, and saying what it is."""

from typing import Annotated

from fastapi import Query, Response

from services.api.guard import MayEngineer, MayRead, RowNumber, api_router
from services.plant.core.paging import Page
from services.plant.curing.teaching import Teaching, dismiss, teach
from services.plant.sensors.unread_views import UnreadMessage, UnreadQuery, list_unread, unread_message

router = api_router("sensors")


@router.get("/unread-messages")
def get_unread_messages(wanted: Annotated[UnreadQuery, Query()], call: MayRead) -> Page[UnreadMessage]:
    """The last message of each device that sends a field that nobody has explained."""
    return call.read(lambda tx: list_unread(tx, wanted))


@router.get("/unread-messages/{id}")
def get_unread_message(id: RowNumber, call: MayRead) -> UnreadMessage:
    return call.read(lambda tx: unread_message(tx, id))


@router.put("/unread-messages/{id}/fields", response_model=UnreadMessage)
def put_fields(id: RowNumber, teaching: Teaching, call: MayEngineer) -> Response:
    """Says what the device's fields are, from now on. A change withdraws what counted by the old."""
    return call.write(lambda tx: teach(tx, id, teaching))


@router.post("/unread-messages/{id}/dismiss", response_model=UnreadMessage)
def post_dismissal(id: RowNumber, call: MayEngineer) -> Response:
    """Takes it off the list, until the device sends the same again."""
    return call.write(lambda tx: dismiss(tx, id))
