"""Counting before validating, so that a small bad input cannot fill the memory with faults."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Annotated, Any, NamedTuple, get_args, get_origin

from annotated_types import MaxLen
from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import InitErrorDetails

MAX_FAULTS = 500
MAX_UNKNOWN_KEYS = 20
_COLLECTIONS = (list, tuple, set, frozenset, dict)


class ListLimit(NamedTuple):
    most: int
    item: type[BaseModel] | None


def counted(
    model: type[BaseModel], data: dict[Any, Any], paced: Callable[[Iterable[object]], Iterable[object]] = iter
) -> dict[Any, Any]:
    """Refuses a list that is too long. Where the data is sure to be refused, cuts off the surplus faults."""
    for name, (most, item) in list_limits(model).items():
        if not isinstance(items := data.get(name), _COLLECTIONS):
            continue
        if len(items) > most:
            lengths: dict[str, Any] = {"field_type": "List", "max_length": most, "actual_length": len(items)}
            fault = InitErrorDetails(type="too_long", loc=(name,), input=None, ctx=lengths)
            raise ValidationError.from_exception_data(model.__name__, [fault])
        if item is not None and isinstance(items, list | tuple):
            data = data | {name: list(_until_too_many_faults(item, paced(items)))}
    known = _keys(model)
    if len(data) > len(known) + MAX_UNKNOWN_KEYS and model.model_config.get("extra") == "forbid":
        unknown = islice((key for key in data if key not in known), MAX_UNKNOWN_KEYS)
        return {key: data[key] for key in (*(key for key in known if key in data), *unknown)}
    return data


@cache
def list_limits(model: type[BaseModel]) -> dict[str, ListLimit]:
    """Each of the model's lists that states its greatest length."""
    limits = {}
    for name, field in model.model_fields.items():
        for kind, notes in _choices(field.annotation, field.metadata):
            lengths = [note.max_length for note in notes if isinstance(note, MaxLen)]
            if lengths and (origin := get_origin(kind)) in _COLLECTIONS:
                item = get_args(kind)[0]
                is_model = origin is not dict and isinstance(item, type) and issubclass(item, BaseModel)
                limits[field.alias or name] = ListLimit(min(lengths), item if is_model else None)
    return limits


@cache
def _keys(model: type[BaseModel]) -> frozenset[str]:
    return frozenset(field.alias or name for name, field in model.model_fields.items())


def _choices(kind: Any, notes: Sequence[object]) -> Iterator[tuple[Any, Sequence[object]]]:
    """The members of a union, each with all that is noted of it."""
    if get_origin(kind) is Annotated:
        inner, *more = get_args(kind)
        flat = [one for note in more for one in (note.metadata if isinstance(note, FieldInfo) else [note])]
        yield from _choices(inner, [*notes, *flat])
    elif get_origin(kind) in (None, *_COLLECTIONS):
        yield kind, notes
    else:
        for member in get_args(kind):
            yield from _choices(member, notes)


def _until_too_many_faults(model: type[BaseModel], items: Iterable[object]) -> Iterator[object]:
    """A faulty item stays as it came, so that the list is then refused with that item's faults."""
    faults = 0
    for item in items:
        try:
            yield item if isinstance(item, model) else model.model_validate(item)
        except ValidationError as error:
            yield item
            if (faults := faults + error.error_count()) > MAX_FAULTS:
                return
