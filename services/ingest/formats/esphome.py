"""ESPHome's `NODE/sensor/NAME/state`. A bare number has no unit, so a person must say what each one is."""

import re
from datetime import tzinfo

from domain.errors import BadInput
from services.ingest.field_names import question_about
from services.ingest.formats.times import on_arrival
from services.ingest.formats.values import path_of, sensor_id, value_of
from services.ingest.message import Message
from services.ingest.records import OTHER, Known, Part, Record
from services.plant.sensors.sources import Source

_STATE = re.compile(r"(?P<node>.*)/sensor/(?P<name>[^/]+)/state")


def read(message: Message, _source: Source, _zone: tzinfo) -> list[Part]:
    if not (found := _STATE.fullmatch(message.topic)):
        return []
    name = path_of(found["name"])
    # Its signal strength and its uptime come the same way, and its text sensors with no JSON.
    known = {name: Known("unsure", name) if question_about(name, 0) else OTHER}
    try:
        value = value_of(message)
    except BadInput:
        value = message.payload[:100].decode(errors="replace")
    return [Record(sensor_id(found["node"], "topic"), on_arrival(message), {name: value}, known)]
