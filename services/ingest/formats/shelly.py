"""The status of a Shelly of the second generation or later."""

import re
from datetime import tzinfo

from domain.curing.reading import Reading
from services.ingest.formats.times import on_arrival
from services.ingest.formats.values import as_object, at, celsius, is_raised, json_of, sensor_id
from services.ingest.message import Message
from services.plant.sensors.sources import Source

# An add-on's probes are numbered from 100. Below that the sensor is inside the device.
_PROBE_TOPIC = re.compile(r"(?P<device>.*)/status/(?P<probe>temperature:1\d\d)")


def read(message: Message, _source: Source, _zone: tzinfo) -> list[Reading]:
    if not (found := _PROBE_TOPIC.fullmatch(message.topic)):
        return []
    body = as_object(json_of(message), "payload")
    sensor = sensor_id(found["device"], "topic", found["probe"])
    degrees = celsius(at(body, "tC"), "tC")
    return [on_arrival(message).reading(sensor, degrees, faulty=is_raised(body.get("errors")))]
