"""Any other JSON, read by the field paths that the plant gives."""

from datetime import tzinfo
from typing import Any

from domain.curing.reading import Reading
from domain.errors import BadInput
from services.ingest.formats.times import Stamp, on_arrival, unix_time, written_time
from services.ingest.formats.values import ABSENT, as_list, at, celsius, is_raised, json_of, number, sensor_id
from services.ingest.message import Message
from services.plant.sensors.sources import FieldPaths, Source


def read(message: Message, source: Source, zone: tzinfo) -> list[Reading]:
    paths = source.fields
    assert paths is not None
    body = json_of(message)
    readings = []
    for record in as_list(at(body, paths.records), paths.records) if paths.records else [body]:
        sent = {path: value for path in paths.temperatures if (value := at(record, path)) is not ABSENT}
        if not sent:
            raise BadInput("is not in the message", field=", ".join(paths.temperatures))
        stamp = _stamp(record, paths, message, zone)
        device = _device(record, body, paths, message)
        faulty = paths.error is not None and is_raised(_nearest(record, body, paths.error))
        for path, value in sent.items():
            sensor = sensor_id(device, paths.sensor or "topic", path if len(paths.temperatures) > 1 else "")
            readings.append(stamp.reading(sensor, celsius(value, path, paths.unit), faulty=faulty))
    return readings


def _nearest(record: Any, body: Any, path: str) -> Any:
    """What holds for all records may stand once, outside their list."""
    value = at(record, path)
    return at(body, path) if value is ABSENT else value


def _device(record: Any, body: Any, paths: FieldPaths, message: Message) -> Any:
    if paths.sensor:
        return _nearest(record, body, paths.sensor)
    return dict(enumerate(message.topic.split("/"), 1)).get(paths.sensor_level or 0)


def _stamp(record: Any, paths: FieldPaths, message: Message, zone: tzinfo) -> Stamp:
    if paths.time is None:
        return on_arrival(message)
    value = at(record, paths.time)
    if paths.time_format == "text":
        return written_time(value, paths.time, message, zone)
    return unix_time(number(value, paths.time) / (1000 if paths.time_format == "unix_ms" else 1), paths.time)
