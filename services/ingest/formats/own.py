"""Liftgate's own form: `{"time": ..., "celsius": ...}`, or a list of these."""

from typing import Annotated

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError, with_config
from typing_extensions import TypedDict

from domain.curing.reading import Reading
from domain.errors import BadInput
from domain.model import Instant, Number
from services.ingest.formats.values import as_list, as_object, json_of, sensor_id
from services.ingest.message import Message

PREFIX, SUFFIX = "liftgate/sensors/", "/temperature"


@with_config(ConfigDict(extra="forbid"))
class _Sent(TypedDict):
    time: Instant
    celsius: Number | None


_ONE = TypeAdapter(_Sent)
_MANY = TypeAdapter[list[_Sent]](Annotated[list[_Sent], Field(fail_fast=True)])


def read(message: Message) -> list[Reading]:
    sensor = sensor_id(message.topic[len(PREFIX) : -len(SUFFIX)], "topic")
    body = json_of(message)
    try:
        if isinstance(body, list):
            sent = _MANY.validate_python(as_list(body, "payload"))
        else:
            sent = [_ONE.validate_python(as_object(body, "payload"))]
    except ValidationError as error:
        raise BadInput.of(error) from None
    return [Reading(sensor, one["time"], one["celsius"]) for one in sent]
