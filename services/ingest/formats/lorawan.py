"""Uplinks from ChirpStack 4 and The Things Stack 3, as Milesight's and Dragino's decoders fill them."""

import re
from collections.abc import Iterator
from datetime import tzinfo
from typing import Any

from domain.curing.reading import Reading
from domain.errors import BadInput
from services.ingest.formats.times import Stamp, on_arrival, unix_time, written_time
from services.ingest.formats.values import (
    ABSENT,
    as_list,
    as_object,
    at,
    celsius,
    is_raised,
    json_of,
    number,
    sensor_id,
)
from services.ingest.message import Message
from services.plant.sensors.sources import Source

_PROBE = re.compile(r"(temperature_chn\d|Temp_Channel\d|TempC\d|TempC_DS)(?:_error)?")
_SOLE = "temperature"


def read_chirpstack(message: Message, _source: Source, zone: tzinfo) -> list[Reading]:
    body = as_object(json_of(message), "payload")
    device = sensor_id(at(body, "deviceInfo.devEui"), "deviceInfo.devEui")
    return _uplink(body, device, _stamp(body, "time", message, zone), decoded="object", raw="data")


def read_things_stack(message: Message, _source: Source, zone: tzinfo) -> list[Reading]:
    body = as_object(json_of(message), "payload")
    if body.get("simulated"):
        return []
    ids = as_object(body.get("end_device_ids"), "end_device_ids")
    # A device activated by personalisation may have no EUI.
    device = sensor_id(ids.get("dev_eui") or ids.get("device_id"), "end_device_ids.dev_eui")
    stamp = _stamp(body, "received_at", message, zone)
    return _uplink(
        body, device, stamp, decoded="uplink_message.decoded_payload", raw="uplink_message.frm_payload"
    )


def _stamp(body: dict[str, Any], key: str, message: Message, zone: tzinfo) -> Stamp:
    return on_arrival(message) if body.get(key) is None else written_time(body[key], key, message, zone)


def _uplink(body: dict[str, Any], device: str, stamp: Stamp, *, decoded: str, raw: str) -> list[Reading]:
    values = at(body, decoded)
    if values is ABSENT or values is None:
        if at(body, raw) in (ABSENT, None, ""):
            return []
        raise BadInput("is missing: give the device its maker's decoder in the network server", field=decoded)
    values = as_object(values, decoded)
    readings = list(_readings(values, decoded, device, stamp))
    for index, entry in enumerate(as_list(values.get("history") or [], f"{decoded}.history")):
        place = f"{decoded}.history[{index}]"
        record = as_object(entry, place)
        field = f"{place}.timestamp"
        then = unix_time(number(record.get("timestamp", record.get("time", ABSENT)), field), field)
        readings += _readings(record, place, device, then)
    return readings


def _readings(values: dict[str, Any], place: str, device: str, stamp: Stamp) -> Iterator[Reading]:
    for key, probe in _probes(values).items():
        degrees = celsius(values.get(key), f"{place}.{key}")
        # One model of Dragino's LTC2 sends exactly 0 for a fault. Real frost reads below it.
        faulty = is_raised(values.get(f"{key}_error")) or (key.startswith("Temp_Channel") and degrees == 0)
        yield stamp.reading(sensor_id(device, place, probe), degrees, faulty=faulty)


def _probes(values: dict[str, Any]) -> dict[str, str]:
    """Each temperature's key, and its probe's name. Beside probes, a plain temperature is the box's own."""
    if probes := {found[1]: found[1] for found in map(_PROBE.fullmatch, values) if found}:
        return probes
    if _SOLE in values or f"{_SOLE}_error" in values:
        return {_SOLE: "air" if "humidity" in values else ""}
    return {}
