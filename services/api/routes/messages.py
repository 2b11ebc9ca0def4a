"""MQTT messages: the topics that are read, and the messages that could not be."""

from typing import Annotated

from fastapi import Query, Response

from services.api.guard import MayAdminister, MayRead, api_router
from services.plant.messages import BadMessages, MessageQuery, list_bad_messages
from services.plant.sources import SOURCES, SensorSources

router = api_router("sensors")


@router.get("/settings/sources")
def get_sensor_sources(call: MayRead) -> SensorSources:
    return call.read(SOURCES.read)


@router.put("/settings/sources", response_model=SensorSources)
def put_sensor_sources(sources: SensorSources, call: MayAdminister) -> Response:
    """Replaces the list; `{}` brings back the presets. A running ingest follows within a second or two."""
    return call.write(lambda tx: SOURCES.write(tx, sources))


@router.get("/bad-messages")
def get_bad_messages(wanted: Annotated[MessageQuery, Query()], call: MayRead) -> BadMessages:
    """The last 1,000 MQTT messages that could not be read, newest first, each with the reason."""
    return call.read(lambda tx: list_bad_messages(tx, wanted))
