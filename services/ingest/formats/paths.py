"""Any other JSON, read by the field paths that the plant gives."""

from datetime import tzinfo
from itertools import islice
from typing import Any

from domain.errors import BadInput
from services.ingest.field_names import is_unclear_flag
from services.ingest.formats.times import Stamp, on_arrival, unix_time, written_time
from services.ingest.formats.values import (
    ABSENT,
    as_list,
    at,
    is_raised,
    json_of,
    number,
    path_of,
    sensor_id,
    value_of,
)
from services.ingest.message import Message
from services.ingest.records import OTHER, Known, Part, Record
from services.plant.sensors.lessons import MOST_FIELDS
from services.plant.sensors.sources import WHOLE_PAYLOAD, FieldPaths, Source


def read(message: Message, source: Source, zone: tzinfo) -> list[Part]:
    paths = source.fields
    assert paths is not None
    body = value_of(message) if WHOLE_PAYLOAD in paths.temperatures else json_of(message)
    outer_flags = _flags(body, "") if paths.records else {}
    parts: list[Part] = []
    for record in as_list(at(body, paths.records), paths.records) if paths.records else [body]:
        try:
            parts.append(_record(record, body, outer_flags, paths, message, zone))
        except BadInput as fault:
            parts.append(fault)
    return parts


def _record(
    record: Any, body: Any, outer_flags: dict[str, Any], paths: FieldPaths, message: Message, zone: tzinfo
) -> Record:
    sent = {path: value for path in paths.temperatures if (value := at(record, path)) is not ABSENT}
    if not sent:
        raise BadInput("is not in the message", field=", ".join(paths.temperatures))
    stamp = _stamp(record, paths, message, zone)
    device = sensor_id(_device(record, body, paths, message), paths.sensor or "topic")
    flags = dict(outer_flags)
    for parent in {"", *(path.rpartition(".")[0] for path in sent)}:
        flags |= _flags(at(record, parent) if parent else record, parent and f"{parent}.")
    known = dict.fromkeys(filter(None, (paths.sensor, paths.time)), OTHER)
    if paths.error:
        known[paths.error] = Known("fault") if is_raised(_nearest(record, body, paths.error)) else OTHER
    known |= {path: Known("probe", path if len(paths.temperatures) > 1 else "") for path in sent}
    return Record(device, stamp, sent | flags, known, paths.unit)


def _flags(holder: object, prefix: str) -> dict[str, Any]:
    """The plant has said which fields are probes. Of the others, only a fault flag is asked about."""
    fields = islice(holder.items(), MOST_FIELDS) if isinstance(holder, dict) else ()
    return {
        path_of(prefix + key): value
        for key, value in fields
        if not isinstance(value, dict) and is_unclear_flag(path_of(prefix + key), value)
    }


def _nearest(record: Any, body: Any, path: str) -> Any:
    """What holds for all records may stand once, outside their list."""
    value = at(record, path)
    return at(body, path) if value is ABSENT else value


def _device(record: Any, body: Any, paths: FieldPaths, message: Message) -> Any:
    if paths.sensor:
        return _nearest(record, body, paths.sensor)
    levels = dict(enumerate(message.topic.split("/"), 1))
    chosen = [levels.get(level, "") for level in paths.levels]
    return "/".join(chosen) if all(chosen) else None


def _stamp(record: Any, paths: FieldPaths, message: Message, zone: tzinfo) -> Stamp:
    if paths.time is None:
        return on_arrival(message)
    value = at(record, paths.time)
    if paths.time_format == "text":
        return written_time(value, paths.time, message, zone)
    return unix_time(number(value, paths.time) / (1000 if paths.time_format == "unix_ms" else 1), paths.time)
