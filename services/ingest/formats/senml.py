"""A SenML pack in JSON (RFC 8428). Records in units other than `Cel` and `K` are passed over."""

from datetime import tzinfo
from typing import Any

from domain.curing.reading import Reading
from domain.errors import BadInput
from services.ingest.formats.times import Stamp, on_arrival, unix_time
from services.ingest.formats.values import as_list, as_object, celsius, json_of, number, sensor_id
from services.ingest.message import Message
from services.plant.sensors.sources import Source, Unit

_VERSION = 10
_ABSOLUTE_FROM_S = 2**28
_UNITS: dict[str, Unit] = {"Cel": "celsius", "K": "kelvin"}


def read(message: Message, _source: Source, _zone: tzinfo) -> list[Reading]:
    base: dict[str, Any] = {"bn": "", "bt": 0, "bu": None, "bv": 0, "bver": _VERSION}
    readings = []
    for index, entry in enumerate(as_list(json_of(message), "payload")):
        place = f"[{index}]"
        record = as_object(entry, place)
        base |= {key: record[key] for key in base if key in record}
        _require_understood(record, base, place)
        if "v" not in record:
            continue
        if (written_unit := record.get("u", base["bu"])) is None:
            raise BadInput("is required, here or as bu", field=f"{place}.u")
        if unit := _UNITS.get(str(written_unit)):
            readings.append(_reading(record, base, place, unit, message))
    return readings


def _require_understood(record: dict[str, Any], base: dict[str, Any], place: str) -> None:
    """Section 4.4: a reader must refuse a newer version, and an unknown label that ends in `_`."""
    if number(base["bver"], f"{place}.bver") > _VERSION:
        raise BadInput(f"is newer than version {_VERSION}", field=f"{place}.bver")
    for label in record:
        if label.endswith("_"):
            raise BadInput("must be understood, and is not known", field=f"{place}.{label}")


def _reading(
    record: dict[str, Any], base: dict[str, Any], place: str, unit: Unit, message: Message
) -> Reading:
    prefix, name = base["bn"], record.get("n", "")
    if not (isinstance(prefix, str) and isinstance(name, str)):
        raise BadInput("bn and n must be text", field=place)
    value = record["v"]
    if value is not None:
        value = number(base["bv"], f"{place}.bv") + number(value, f"{place}.v")
    seconds = number(base["bt"], f"{place}.bt") + number(record.get("t", 0), f"{place}.t")
    stamp = _stamp(seconds, f"{place}.t", message)
    return stamp.reading(sensor_id(prefix + name, f"{place}.n"), celsius(value, f"{place}.v", unit))


def _stamp(seconds: float, field: str, message: Message) -> Stamp:
    if seconds >= _ABSOLUTE_FROM_S:
        return unix_time(seconds, field)
    arrival = on_arrival(message)
    return arrival._replace(time=unix_time(arrival.time.timestamp() + seconds, field).time)
