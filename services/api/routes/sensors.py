"""Sensors that have been heard, or named in a pour, and the messages that could not be read."""

from typing import Annotated

from fastapi import Query

from services.api.guard import MayRead, api_router
from services.plant.core.paging import Page
from services.plant.sensors.messages import BadMessages, MessageQuery, list_bad_messages
from services.plant.sensors.views import SensorQuery, SensorSummary, SensorView, list_sensors, sensor_view

router = api_router("sensors")


@router.get("/sensors")
def get_sensors(wanted: Annotated[SensorQuery, Query()], call: MayRead) -> Page[SensorSummary]:
    return call.read(lambda tx: list_sensors(tx, wanted))


@router.get("/sensors/{id}")
def get_sensor(id: str, call: MayRead) -> SensorView:
    return call.read(lambda tx: sensor_view(tx, id))


@router.get("/bad-messages")
def get_bad_messages(wanted: Annotated[MessageQuery, Query()], call: MayRead) -> BadMessages:
    """The last 1,000 MQTT messages that could not be read, newest first, each with the reason."""
    return call.read(lambda tx: list_bad_messages(tx, wanted))
