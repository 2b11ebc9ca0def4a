"""What the formats share: JSON, fields, ids and temperatures."""

import json
import math
import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import from_json

from domain.errors import BadInput, TooLarge
from domain.model import Id
from services.formats.faults import printable, quoted
from services.formats.limits import MB, check_size
from services.ingest.message import Message
from services.plant.sensors.lessons import MOST_FIELDS, in_celsius
from services.plant.sensors.sources import WHOLE_PAYLOAD, Unit

MOST_PAYLOAD_BYTES, MOST_READINGS = MB, 20_000
ABSENT: Any = object()

_ID = TypeAdapter[str](Id)
_NUMBER = re.compile(r"[-+]?\d{1,9}(\.\d{1,20})?", re.ASCII)
_BARE_WORD = re.compile(rb"\s*[-+]?[A-Za-z_ ]{1,40}\s*")


def json_of(message: Message) -> Any:
    """NaN is let through: firmware prints it for a broken probe, and it is set aside as such."""
    check_size(len(message.payload), MOST_PAYLOAD_BYTES, "the message")
    try:
        return from_json(message.payload.removeprefix(BOM_UTF8))
    except ValueError as error:
        raise BadInput(f"is not JSON in UTF-8: {error}", field="payload") from None


def value_of(message: Message) -> Any:
    """The same, but a bare word such as `nan`, which is no JSON, is taken as text."""
    if len(message.payload) < 50 and _BARE_WORD.fullmatch(message.payload):
        return message.payload.decode().strip()
    return json_of(message)


def as_object(value: object, field: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise BadInput("must be a JSON object, in { }", field=field)
    return value


def as_list(value: object, field: str) -> list[Any]:
    if not isinstance(value, list):
        raise BadInput("must be a list, in [ ]", field=field)
    check_count(len(value))
    return value


def check_count(readings: int) -> None:
    if readings > MOST_READINGS:
        raise TooLarge(f"the message is over the limit of {MOST_READINGS:,} readings")


def flat(values: dict[str, Any], field: str) -> dict[str, Any]:
    """Each plain value, by its path."""
    leaves = list(islice(_leaves(values, ""), MOST_FIELDS + 1))
    if len(leaves) > MOST_FIELDS:
        raise TooLarge(f"is over the limit of {MOST_FIELDS} fields", field=field)
    return dict(leaves)


def path_of(key: str) -> str:
    return key if key.isidentifier() and len(key) <= 200 else printable(key[:200]).strip() or "(no name)"


def _leaves(value: dict[str, Any] | list[Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(inner, dict | list):
            yield from _leaves(inner, f"{prefix}{key}."[:200])
        else:
            yield path_of(f"{prefix}{key}"), inner


def at(value: Any, path: str) -> Any:
    """What is at a path such as `data.probes.0.value`, or ABSENT."""
    for step in () if path == WHOLE_PAYLOAD else path.split("."):
        if isinstance(value, dict):
            value = value.get(step, ABSENT)
        elif isinstance(value, list) and step.isdecimal() and int(step) < len(value):
            value = value[int(step)]
        else:
            return ABSENT
    return value


def sensor_id(device: object, field: str, probe: str = "") -> str:
    """The device's id, or `<id>/<probe>` for one of its several probes."""
    if type(device) not in (str, int) or not str(device).strip():
        raise BadInput("must give the sensor's id", field=field)
    return _checked_id((f"{device}/{probe}" if probe else str(device)).strip()[:200], field)


@lru_cache(maxsize=20_000)
def _checked_id(text: str, field: str) -> str:
    try:
        return _ID.validate_python(text)
    except ValidationError as error:
        raise BadInput(f"{quoted(text)} is no sensor id: {BadInput.of(error)}", field=field) from None


def number(value: Any, field: str) -> float:
    """Some decoders write their numbers as text."""
    if is_number(value):
        return math.inf if type(value) is int and abs(value) >= 2**63 else float(value)
    raise BadInput("is required" if value is ABSENT else f"{quoted(value)} is not a number", field=field)


def is_number(value: object) -> bool:
    return type(value) in (int, float) or (isinstance(value, str) and bool(_NUMBER.fullmatch(value.strip())))


def celsius(value: object, field: str, unit: Unit = "celsius") -> float | None:
    """None where the sensor gave nothing, or a word such as `nan` or `over_range`."""
    if value is None or (isinstance(value, str) and not any(map(str.isdigit, value))):
        return None
    return in_celsius(number(value, field), unit)


def text_of(value: object) -> str:
    """As a person reads it, and types it back. ChirpStack writes every number as a float."""
    if isinstance(value, str):
        return printable(value[:100]).strip()
    return json.dumps(value)[:100].removesuffix(".0")


def is_raised(flag: object) -> bool:
    """Whether an error field tells of a fault. What is not known to mean "none" does."""
    if isinstance(flag, str):
        return flag.strip().lower() not in ("", "0", "false", "no", "none", "ok", "normal")
    return flag is not ABSENT and bool(flag)
