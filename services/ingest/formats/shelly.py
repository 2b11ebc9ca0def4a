"""The probes on a Shelly's add-on: a status from the second generation on, and a bare number before."""

import re
from datetime import tzinfo

from domain.errors import BadInput
from services.ingest.formats.times import on_arrival
from services.ingest.formats.values import as_object, flat, is_raised, json_of, sensor_id, value_of
from services.ingest.message import Message
from services.ingest.records import OTHER, Known, Part, Record
from services.plant.sensors.sources import Source

# An add-on's probes are numbered from 100. Below that the sensor is inside the device.
_STATUS = re.compile(r"(?P<device>.*)/status/(?P<probe>temperature:1\d\d)")
_FIRST_GENERATION = re.compile(r"shellies/(?P<device>.*)/(?P<probe>ext_temperature/\d)")


def read(message: Message, _source: Source, _zone: tzinfo) -> list[Part]:
    if found := _STATUS.fullmatch(message.topic):
        body = as_object(json_of(message), "payload")
        if "tC" not in body:
            raise BadInput("is required", field="tC")
        failed = is_raised(body.pop("errors", None))
        values = flat(body, "payload") | {"tC": body["tC"]}
    elif found := _FIRST_GENERATION.fullmatch(message.topic):
        values, failed = {"tC": value_of(message)}, False
    else:
        return []
    known = {"tC": Known("probe"), "tF": OTHER, "errors": Known("fault") if failed else OTHER}
    return [Record(sensor_id(found["device"], "topic", found["probe"]), on_arrival(message), values, known)]
