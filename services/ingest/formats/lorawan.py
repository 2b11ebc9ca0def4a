"""Uplinks from ChirpStack 4 and The Things Stack 3, decoded by Milesight, Dragino and Elsys."""

import re
from datetime import tzinfo
from typing import Any

from domain.errors import BadInput
from services.ingest.field_names import is_good_text, speaks_of_fault
from services.ingest.formats.times import Stamp, on_arrival, unix_time, written_time
from services.ingest.formats.values import (
    ABSENT,
    as_list,
    as_object,
    at,
    flat,
    is_number,
    is_raised,
    json_of,
    number,
    sensor_id,
)
from services.ingest.message import Message
from services.ingest.records import OTHER, Known, Part, Record
from services.plant.sensors.sources import Source

_PROBE = (
    r"temperature_chn\d|externalTemperature2?"
    r"|Temp_Channel\d|TempC\d|TempC_(?:DS|DS18B20|TMP117)|Temp_(?:Red|White|Black)"
)
_TEMPERATURE = re.compile(
    rf"(?P<path>(?P<probe>{_PROBE})|temperature|TempC)"
    r"(?:_(?P<news>error|sensor_status|alarm|event|mutation|change))?"
)
_THRESHOLD_ALARMS = frozenset({"TEMPH_flag", "TEMPL_flag", "ALARM_status"})


def read_chirpstack(message: Message, _source: Source, zone: tzinfo) -> list[Part]:
    body = as_object(json_of(message), "payload")
    device = sensor_id(at(body, "deviceInfo.devEui"), "deviceInfo.devEui")
    return _uplink(body, device, _stamp(body, "time", message, zone), decoded="object", raw="data")


def read_things_stack(message: Message, _source: Source, zone: tzinfo) -> list[Part]:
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


def _uplink(body: dict[str, Any], device: str, stamp: Stamp, *, decoded: str, raw: str) -> list[Part]:
    values = at(body, decoded)
    if values is ABSENT or values is None:
        if at(body, raw) in (ABSENT, None, ""):
            return []
        raise BadInput("is missing: give the device its maker's decoder in the network server", field=decoded)
    values = dict(as_object(values, decoded))
    history = as_list(values.pop("history", None) or [], f"{decoded}.history")
    parts: list[Part] = [_record(values, decoded, device, stamp)]
    for index, entry in enumerate(history):
        place = f"{decoded}.history[{index}]"
        try:
            record, field = as_object(entry, place), f"{place}.timestamp"
            then = unix_time(number(record.get("timestamp", record.get("time", ABSENT)), field), field)
            parts.append(_record(record, place, device, then))
        except BadInput as fault:
            parts.append(fault)
    return parts


def _record(sent: dict[str, Any], place: str, device: str, stamp: Stamp) -> Record:
    values = flat(_with_events(sent, place), place)
    # Only Elsys sends `vdd`, and its plain temperature is always the box's. So is that of Dragino's T68DL.
    in_air = "humidity" in values or "vdd" in values or values.get("Node_type") == "T68DL"
    known = {path: one for path, value in values.items() if (one := _known(path, value, in_air))}
    for failed in [
        one.name for one in known.values() if one.role == "fault" and one.name not in ("", *values)
    ]:
        values[failed], known[failed] = None, _known(failed, None, in_air) or OTHER
    for path in ("Temp_Channel1", "Temp_Channel2"):
        # One model of Dragino's LTC2 sends exactly 0 for a fault. Real frost reads below it.
        if is_number(values.get(path)) and number(values[path], path) == 0:
            known[f"{path} is 0"] = Known("fault", path)
    return Record(device, stamp, values, known)


def _with_events(sent: dict[str, Any], place: str) -> dict[str, Any]:
    """Milesight tells of a fault in `event`, which is one object or a list of them."""
    events = sent.get("event")
    if not isinstance(events, dict | list):
        return sent
    merged: dict[str, Any] = {}
    for event in [events] if isinstance(events, dict) else as_list(events, f"{place}.event"):
        merged |= event if isinstance(event, dict) else {"event": event}
    return merged | {key: value for key, value in sent.items() if key != "event"}


def _known(path: str, value: object, in_air: bool) -> Known | None:
    if found := _TEMPERATURE.fullmatch(path):
        if not found["news"]:
            return Known("probe", path) if found["probe"] else Known("plain", "air" if in_air else "")
        # A status of 0 is Milesight's code for a read error.
        raised = {"error": is_raised(value), "sensor_status": not is_good_text(value)}
        return Known("fault", found["path"]) if raised.get(found["news"], speaks_of_fault(value)) else OTHER
    if path in ("read_status", "No_connect"):
        return Known("fault") if is_raised(value) else OTHER
    if path == "TempC_SHT":
        return Known("box", "air")
    return OTHER if path in _THRESHOLD_ALARMS or path == "Ext" else None
