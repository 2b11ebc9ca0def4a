"""Tasmota's telemetry. Only sensors on a lead are read: never the chip, the air or a cold junction."""

import re
from datetime import tzinfo
from typing import Any

from domain.curing.reading import Reading
from domain.errors import BadInput
from services.ingest.formats.times import Stamp, on_arrival, written_time
from services.ingest.formats.values import ABSENT, as_object, celsius, is_raised, json_of, sensor_id
from services.ingest.message import Message
from services.plant.sensors.sources import Source, Unit

_PROBE = re.compile(r"(?:DS18[BSx]20|DS1822|MAX318(?:50|55|65)|MAX6675)(?P<position>[-_]\w+)?")
_UNITS: dict[str, Unit] = {"C": "celsius", "F": "fahrenheit"}


def read(message: Message, source: Source, zone: tzinfo) -> list[Reading]:
    body = as_object(json_of(message), "payload")
    probes = [found for found in map(_PROBE.fullmatch, body) if found]
    if not probes:
        return []
    unit = _UNITS.get(str(body.get("TempUnit")))
    if unit is None:
        raise BadInput("must be C or F", field="TempUnit")
    device = "/".join(level for level in message.topic.split("/")[:-1] if level != "tele")
    stamp = _stamp(body, message, zone)
    readings = []
    for probe in probes:
        key = probe[0]
        values = as_object(body[key], key)
        name = key if len(probes) > 1 or probe["position"] else ""
        rom_id = sensor_id(values["Id"], f"{key}.Id") if values.get("Id") else None
        if source.name_by_rom_id:
            name, rom_id = rom_id or key, None
        sent = values.get("Temperature", values.get("ProbeTemperature", ABSENT))
        degrees, faulty = celsius(sent, f"{key}.Temperature", unit), is_raised(values.get("Error"))
        reading = stamp.reading(sensor_id(device, "topic", name), degrees, faulty=faulty)
        readings.append(reading._replace(rom_id=rom_id))
    return readings


def _stamp(body: dict[str, Any], message: Message, zone: tzinfo) -> Stamp:
    """Until it reaches a time server, Tasmota counts from 1970."""
    time = body.get("Time")
    if time is None or str(time).startswith("1970-"):
        return on_arrival(message)
    return written_time(time, "Time", message, zone)
