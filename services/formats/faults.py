"""Reporting a file's faults all at once."""

from collections.abc import Iterable
from itertools import islice

from domain.counting import MAX_FAULTS
from domain.errors import BadInput, Fault


def refuse(faults: Iterable[Fault]) -> None:
    """Raises BadInput if there is any fault."""
    found = [Fault(*(printable(text[:2000]) for text in fault)) for fault in islice(faults, MAX_FAULTS + 1)]
    if len(found) > MAX_FAULTS:
        found[-1] = Fault("", f"there are more faults; only the first {MAX_FAULTS} are listed")
    if found:
        raise BadInput(faults=found)


def faults_in(file: str, error: BadInput) -> BadInput:
    """The same refusal with its file named, for where there are two."""
    return type(error)(
        faults=[Fault(f"{file}, {place}" if place else file, why) for place, why in error.faults]
    )


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def quoted(value: object) -> str:
    """A user's text inside a message: short, on one line and without control characters."""
    text = printable(str(value)[:61])
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
