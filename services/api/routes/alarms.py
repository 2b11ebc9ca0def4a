"""Alarms about sensors and mixes."""

from typing import Annotated

from fastapi import Query, Response

from services.api.guard import MayHold, MayRead, RowNumber, api_router
from services.plant.attention.alarms import AlarmQuery, AlarmView, acknowledge_alarm, list_alarms
from services.plant.core.paging import Page

router = api_router("alarms")


@router.get("/alarms")
def get_alarms(wanted: Annotated[AlarmQuery, Query()], call: MayRead) -> Page[AlarmView]:
    return call.read(lambda tx: list_alarms(tx, wanted))


@router.post("/alarms/{id}/acknowledge", response_model=AlarmView)
def post_alarm_acknowledgement(id: RowNumber, call: MayHold) -> Response:
    """Closes the alarm. Its cause raises no other for twelve hours."""
    return call.write(lambda tx: acknowledge_alarm(tx, id))
