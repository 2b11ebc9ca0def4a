"""The ways in which a request can be wrong. The API, the pages and the command line each show them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError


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
        return cls(faults=validation_faults(error.errors()))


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
        validation_fault(one["loc"][skip:] or one["loc"], one["msg"])
        for one in findings
        if one["type"] != "too_short" or tuple(one["loc"]) not in parents
    ]


def validation_fault(location: Sequence[int | str], message: str) -> Fault:
    """Pydantic's finding, with its place written as `lines[2].length_mm`."""
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in location)
    wording = {"Extra inputs are not permitted": "unknown key", "Field required": "is required"}
    return Fault(path.lstrip("."), wording.get(message, message.removeprefix("Value error, ")))
