"""The ways in which a request can be wrong. The API, the pages and the command line each show them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError

_PLAIN_WORDS = {
    "missing": "is required",
    "extra_forbidden": "unknown key",
    "too_short": "needs at least {min_length}, and has {actual_length}",
    "too_long": "may have at most {max_length}, and has {actual_length}",
    "string_too_short": "needs at least {min_length} characters",
    "string_too_long": "may have at most {max_length} characters",
    "greater_than": "must be more than {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than": "must be less than {lt}",
    "less_than_equal": "must be at most {le}",
    "finite_number": "must be a finite number",
    "timezone_aware": "needs its offset from UTC, as in 2026-05-14T14:40:00Z",
    **dict.fromkeys(["literal_error", "enum"], "must be {expected}"),
    **dict.fromkeys(["float_type", "float_parsing"], "must be a number"),
    **dict.fromkeys(["int_type", "int_parsing", "int_from_float"], "must be a whole number"),
    **dict.fromkeys(["bool_type", "bool_parsing"], "must be true or false"),
    **dict.fromkeys(["list_type", "tuple_type", "set_type", "frozen_set_type"], "must be a list"),
    **dict.fromkeys(["dict_type", "model_type", "model_attributes_type"], "must be an object, in {{ }}"),
    **dict.fromkeys(
        ["date_type", "date_parsing", "date_from_datetime_parsing"], "must be a date, such as 2026-05-14"
    ),
    "string_type": "must be text",
}


class Fault(NamedTuple):
    """One thing wrong, and where: a field's path, or a file's row and column."""

    field: str
    message: str

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


class Rejected(Exception):
    """A request that cannot be carried out, with every fault found. Nothing of it is stored."""

    def __init__(self, message: str = "", *, field: str = "", faults: Iterable[Fault] = ()) -> None:
        self.faults = (*([Fault(field, message)] if message else []), *faults)
        super().__init__("; ".join(map(str, self.faults)))


class BadInput(Rejected):
    """The input is malformed or makes no sense."""

    @classmethod
    def of(cls, error: ValidationError) -> "BadInput":
        return cls(faults=validation_faults(error.errors(include_url=False, include_input=False)))


class TooLarge(BadInput):
    """The input is past a stated limit of size."""


class NotFound(Rejected):
    """The thing asked for does not exist."""


class Conflict(Rejected):
    """The input is well formed, but contradicts what is already recorded."""


def validation_faults(findings: Sequence[Mapping[str, Any]], *, skip: int = 0) -> list[Fault]:
    """Pydantic's findings, without the first `skip` steps of each place.

    It also calls a list too short when its items were refused, which says nothing new.
    """
    parents = {tuple(one["loc"][:depth]) for one in findings for depth in range(len(one["loc"]))}
    return [
        validation_fault(one["loc"][skip:] or one["loc"], plain_message(one))
        for one in findings
        if one["type"] != "too_short" or tuple(one["loc"]) not in parents
    ]


def plain_message(finding: Mapping[str, Any]) -> str:
    """Pydantic speaks of tuples and inputs. People are told what the field needs."""
    kind, context = finding["type"], finding.get("ctx", {})
    if kind in ("too_short", "string_too_short") and context["min_length"] == 1:
        return "cannot be empty"
    if kind not in _PLAIN_WORDS:
        return str(finding["msg"]).removeprefix("Value error, ")
    figures = {key: f"{value:g}" if isinstance(value, float) else value for key, value in context.items()}
    return _PLAIN_WORDS[kind].format_map(figures).replace("and has None", "and has more")


def validation_fault(location: Sequence[int | str], message: str) -> Fault:
    """A fault with its place written as `lines[2].length_mm`."""
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in location)
    return Fault(path.lstrip("."), message)
