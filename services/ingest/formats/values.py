"""What the formats share: JSON, fields, ids and temperatures."""

import math
import re
from codecs import BOM_UTF8
from functools import lru_cache
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import from_json

from domain.curing.reading import ERROR_VALUES
from domain.errors import BadInput
from domain.model import Id
from services.formats.faults import quoted
from services.formats.limits import MB, check_size
from services.ingest.message import Message
from services.plant.sensors.sources import WHOLE_PAYLOAD, Unit

MOST_PAYLOAD_BYTES = MB
ABSENT: Any = object()

_ID = TypeAdapter[str](Id)
_NUMBER = re.compile(r"[-+]?\d{1,9}(\.\d{1,20})?", re.ASCII)
_NO_NUMBER = frozenset({"", "null", "nan", "none", "unknown", "unavailable"})


def json_of(message: Message) -> Any:
    """NaN is let through: firmware prints it for a broken probe, and it is set aside as such."""
    check_size(len(message.payload), MOST_PAYLOAD_BYTES, "the message")
    try:
        return from_json(message.payload.removeprefix(BOM_UTF8))
    except ValueError as error:
        raise BadInput(f"is not JSON in UTF-8: {error}", field="payload") from None


def as_object(value: object, field: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise BadInput("must be a JSON object, in { }", field=field)
    return value


def as_list(value: object, field: str) -> list[Any]:
    if not isinstance(value, list):
        raise BadInput("must be a list, in [ ]", field=field)
    return value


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
    if type(value) is float or (isinstance(value, str) and _NUMBER.fullmatch(value.strip())):
        return float(value)
    if type(value) is int:
        return float(value) if abs(value) < 2**63 else math.inf
    raise BadInput("is required" if value is ABSENT else f"{quoted(value)} is not a number", field=field)


def celsius(value: object, field: str, unit: Unit = "celsius") -> float | None:
    """None where the sensor gave no number. An error value is left as it is, to be known again."""
    if value is None or (isinstance(value, str) and value.strip().lower() in _NO_NUMBER):
        return None
    degrees = number(value, field)
    if unit == "kelvin":
        return degrees - 273.15
    if unit == "fahrenheit" and degrees not in ERROR_VALUES:
        return (degrees - 32) / 1.8
    return degrees


def is_raised(flag: object) -> bool:
    """Whether an error field tells of a fault. What is not known to mean "none" does."""
    if isinstance(flag, str):
        return flag.strip().lower() not in ("", "0", "false", "no", "none", "ok", "normal")
    return flag is not ABSENT and bool(flag)
