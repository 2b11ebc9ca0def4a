"""The one reader of users' JSON files. It refuses what JSON parsers let pass or disagree on."""

import json
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from domain.counting import counted
from domain.errors import BadInput, Fault, TooLarge, validation_fault
from services.formats.decoding import decode
from services.formats.faults import refuse
from services.formats.limits import MAX_JSON_BYTES, MAX_JSON_DEPTH, check_size
from services.precedence import giving_way

M = TypeVar("M", bound=BaseModel)
MAX_JSON_CONTAINERS = 1_000_000
MAX_JSON_ITEMS = 100_000
MAX_JSON_KEYS = 2_000
_TOO_DEEP = f"the file is nested more than {MAX_JSON_DEPTH} levels deep"


class _Repeating(dict[str, Any]):
    """An object in which a key came twice."""

    repeated: list[str]


def read_json(data: bytes, encoding: str | None = None) -> Any:
    check_size(len(data), MAX_JSON_BYTES, "the JSON file")
    text = decode(data, encoding)
    if not text.strip():
        raise BadInput("the file is empty")
    if text.count("{") + text.count("[") > MAX_JSON_CONTAINERS:
        raise TooLarge(f"the JSON holds more than {MAX_JSON_CONTAINERS:,} objects and lists")
    try:
        value = json.loads(text, object_pairs_hook=_object, parse_float=_number)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise BadInput(f"is not valid JSON: {error.msg.removesuffix(' at')}", field=place) from None
    except RecursionError:
        raise TooLarge(_TOO_DEEP) from None
    except ValueError:
        raise BadInput("the file holds a number with thousands of digits") from None
    refuse(_faults(value, ()))
    return value


def read_json_as(model: type[M], data: bytes, encoding: str | None = None) -> M:
    return validated(model, read_json(data, encoding))


def validated(model: type[M], value: object) -> M:
    if not isinstance(value, Mapping):
        raise BadInput("the file must hold one JSON object, in { }")
    try:
        # Counted here first, so that a long list is validated item by item, giving way.
        return model.model_validate(counted(model, dict(value), giving_way))
    except ValidationError as error:
        refuse(BadInput.of(error).faults)
        raise


def _number(text: str) -> float:
    """JSON does not tell 3.0 from 3, and some programs write every number so."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    plain = dict(pairs)
    if len(plain) == len(pairs):
        return plain
    found = _Repeating(plain)
    found.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
    return found


def _faults(value: object, path: tuple[int | str, ...]) -> Iterator[Fault]:
    if len(path) > MAX_JSON_DEPTH:
        raise TooLarge(_TOO_DEEP)
    if isinstance(value, float) and not math.isfinite(value):
        yield validation_fault(path, "must be a finite number")
    elif isinstance(value, list) and len(value) > MAX_JSON_ITEMS:
        yield validation_fault(path, f"is far too long, with {len(value)} items")
    elif isinstance(value, dict) and len(value) > MAX_JSON_KEYS:
        yield validation_fault(path, f"may have at most {MAX_JSON_KEYS} keys, and has {len(value)}")
    elif isinstance(value, list):
        for index, item in enumerate(giving_way(value)):
            yield from _faults(item, (*path, index))
    elif isinstance(value, dict):
        if isinstance(value, _Repeating):
            yield from (validation_fault((*path, key), "is given twice") for key in value.repeated)
        for key, item in value.items():
            yield from _faults(item, (*path, key))
