"""A SenML pack in JSON (RFC 8428). Records in units other than `Cel` and `K` are passed over.

A record with no unit may be a temperature, and so becomes a question.
"""

from datetime import tzinfo
from typing import Any

from domain.errors import BadInput
from services.ingest.field_names import is_unclear_flag
from services.ingest.formats.times import Stamp, on_arrival, unix_time
from services.ingest.formats.values import as_list, as_object, json_of, number, path_of, sensor_id
from services.ingest.message import Message
from services.ingest.records import Known, Part, Record
from services.plant.sensors.sources import Source, Unit

_VERSION = 10
_MOST_FLAGS = 32
_ABSOLUTE_FROM_S = 2**28
_UNITS: dict[str, Unit] = {"Cel": "celsius", "K": "kelvin"}


def read(message: Message, _source: Source, _zone: tzinfo) -> list[Part]:
    base: dict[str, Any] = {"bn": "", "bt": 0, "bu": None, "bv": 0, "bver": _VERSION}
    parts: list[Part] = []
    measured = []
    flags: dict[tuple[str, str], Any] = {}
    for index, entry in enumerate(as_list(json_of(message), "payload")):
        place = f"[{index}]"
        record = as_object(entry, place)
        base = base | {key: record[key] for key in base if key in record}
        _require_understood(record, base, place)
        if "v" in record:
            measured.append((base | record, place))
            continue
        name, said = path_of(str(record.get("n", ""))), record.get("vb", record.get("vs"))
        if said is not None and len(flags) < _MOST_FLAGS and is_unclear_flag(name, said):
            flags[str(base["bn"]), name] = said
    for record, place in measured:
        if (unit := record.get("u", record["bu"])) is None or str(unit) in _UNITS:
            own = {name: value for (prefix, name), value in flags.items() if prefix == record["bn"]}
            try:
                parts.append(_record(record, own, place, _UNITS.get(str(unit)), message))
            except BadInput as fault:
                parts.append(fault)
    return parts


def _require_understood(record: dict[str, Any], base: dict[str, Any], place: str) -> None:
    """Section 4.4: a reader must refuse a newer version, and an unknown label that ends in `_`."""
    if number(base["bver"], f"{place}.bver") > _VERSION:
        raise BadInput(f"is newer than version {_VERSION}", field=f"{place}.bver")
    for label in record:
        if label.endswith("_"):
            raise BadInput("must be understood, and is not known", field=f"{place}.{label}")


def _record(
    record: dict[str, Any], flags: dict[str, Any], place: str, unit: Unit | None, message: Message
) -> Record:
    prefix, name = record["bn"], record.get("n", "")
    if not (isinstance(prefix, str) and isinstance(name, str)):
        raise BadInput("bn and n must be text", field=place)
    value = record["v"]
    if value is not None:
        value = number(record["bv"], f"{place}.bv") + number(value, f"{place}.v")
    seconds = number(record["bt"], f"{place}.bt") + number(record.get("t", 0), f"{place}.t")
    device, stamp = sensor_id(prefix + name, f"{place}.n"), _stamp(seconds, f"{place}.t", message)
    return Record(device, stamp, flags | {"v": value}, {"v": Known("probe" if unit else "unsure")}, unit)


def _stamp(seconds: float, field: str, message: Message) -> Stamp:
    if seconds >= _ABSOLUTE_FROM_S:
        return unix_time(seconds, field)
    arrival = on_arrival(message)
    return arrival._replace(time=unix_time(arrival.time.timestamp() + seconds, field).time)
