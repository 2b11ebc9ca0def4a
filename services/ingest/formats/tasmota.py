"""Tasmota's telemetry. Only sensors on a lead are read: never the chip, the air or a cold junction."""

import re
from datetime import tzinfo
from typing import Any

from domain.errors import BadInput
from services.ingest.formats.times import Stamp, on_arrival, unix_time, written_time
from services.ingest.formats.values import (
    as_object,
    check_count,
    flat,
    is_number,
    is_raised,
    json_of,
    number,
    path_of,
    sensor_id,
)
from services.ingest.message import Message
from services.ingest.records import OTHER, Known, Part, Record
from services.plant.sensors.sources import Source, Unit

_PROBE = re.compile(r"(?:DS18[BSx]20|DS1822|MAX318(?:50|55|65)|MAX6675)(?P<position>[-_]\w+)?")
_ROM_ID = re.compile(r"[0-9A-Fa-f]{12}([0-9A-Fa-f]{4})?")
_NOT_ON_A_LEAD = frozenset({"Humidity", "Pressure", "CarbonDioxide"})
_UNITS: dict[str, Unit] = {"C": "celsius", "F": "fahrenheit"}
_FIRST_YEAR_S = 366 * 86_400


def read(message: Message, source: Source, zone: tzinfo) -> list[Part]:
    body = as_object(json_of(message), "payload")
    check_count(len(body))
    sensors = {key: values for key, values in body.items() if _may_be_probe(key, values)}
    if not sensors:
        return []
    unit = _UNITS.get(str(body.get("TempUnit")))
    if unit is None:
        raise BadInput("must be C or F", field="TempUnit")
    device = sensor_id("/".join(level for level in message.topic.split("/")[:-1] if level != "tele"), "topic")
    stamp, alone = _stamp(body, message, zone), sum(bool(_PROBE.fullmatch(key)) for key in sensors) == 1
    parts: list[Part] = []
    for key, sent in sensors.items():
        try:
            values = flat({key: as_object(sent, key)}, key)
            known = _known(key, sent, alone, source.name_by_rom_id)
            parts.append(Record(device, stamp, values, known, unit))
        except BadInput as fault:
            parts.append(fault)
    return parts


def _may_be_probe(key: str, values: object) -> bool:
    if _PROBE.fullmatch(key):
        return True
    if key == "ESP32" or not isinstance(values, dict) or not _NOT_ON_A_LEAD.isdisjoint(values):
        return False
    return any("Temperature" in name for name in values)


def _known(key: str, sent: dict[str, Any], alone: bool, name_by_rom_id: bool) -> dict[str, Known]:
    """Under an alias, a 1-Wire probe is still known by its `Id`."""
    probe = _PROBE.fullmatch(key)
    if not (probe or _ROM_ID.fullmatch(str(sent.get("Id")))):
        return {}
    name = "" if probe and alone and not probe["position"] else key
    rom_id = sensor_id(sent["Id"], f"{key}.Id") if sent.get("Id") else None
    if name_by_rom_id:
        name, rom_id = rom_id or key, None
    field = next((field for field in ("Temperature", "ProbeTemperature") if field in sent), None)
    if field is None:
        raise BadInput("is required", field=f"{key}.Temperature")
    known = dict.fromkeys(("Id", "ReferenceTemperature", "ProbeTemperature", "Resistance"), OTHER)
    known |= {
        field: Known("probe", name, rom_id),
        "Error": Known("fault") if is_raised(sent.get("Error")) else OTHER,
    }
    return {path_of(f"{key}.{field}"): one for field, one in known.items()}


def _stamp(body: dict[str, Any], message: Message, zone: tzinfo) -> Stamp:
    """Its command `Time` chooses text, seconds, or both. Until it reaches a time server, it is in 1970."""
    field = "Epoch" if is_number(body.get("Epoch")) else "Time"
    time = body.get(field)
    if is_number(time):
        seconds = number(time, field)
        return on_arrival(message) if 0 <= seconds < _FIRST_YEAR_S else unix_time(seconds, field)
    if time is None or str(time).startswith("1970-"):
        return on_arrival(message)
    return written_time(time, field, message, zone)
