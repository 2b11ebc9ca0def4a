"""The base of every value that crosses a boundary, and field types that let no nonsense in."""

import unicodedata
from datetime import UTC, datetime
from typing import Annotated

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    Strict,
    StringConstraints,
    model_validator,
)

from domain.counting import counted
from domain.times import YEARS


class Model(BaseModel):
    """An immutable value. A misspelt key, NaN or infinity is refused, never turned into a default."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _counted(cls, data: object) -> object:
        return counted(cls, data) if type(data) is dict else data


def _printable(text: str) -> str:
    if not text.isprintable():
        for character in text:
            if character not in "\t\r\n" and unicodedata.category(character) in ("Cc", "Cs"):
                raise ValueError(f"holds the control character U+{ord(character):04X}")
    return text


def _one_line(text: str) -> str:
    if any(character in text for character in "\t\r\n"):
        raise ValueError("must be one line, without tabs")
    return text


def _addressable(text: str) -> str:
    if text in (".", ".."):
        raise ValueError("cannot be dots alone")
    return text


def _written_time(value: object) -> object:
    """A bare number could be seconds, milliseconds or a spreadsheet's days, so it is no time."""
    if isinstance(value, datetime) or (isinstance(value, str) and ":" in value):
        return value
    raise ValueError("must be a time with its offset, such as 2026-05-14T14:40:00Z")


def _in_utc(time: datetime) -> datetime:
    if time.year not in YEARS:
        raise ValueError("must lie between the years 1971 and 2199")
    return time.astimezone(UTC)


def within(low: float, high: float, unit: str) -> AfterValidator:
    def check(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(f"must be {low:g} to {high:g} {unit}, not {value:g}: check the unit")
        return value

    return AfterValidator(check)


Number = Annotated[float, Strict()]
"""A finite number; `true` and `"12"` are not numbers."""
Positive = Annotated[Number, Field(gt=0)]
Whole = Annotated[int, Strict()]
Flag = Annotated[bool, Strict()]

Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=2000), AfterValidator(_printable)]
Explanation = Annotated[Text, Field(min_length=1)]
"""A person's reason for an action, which may not be left empty."""
Label = Annotated[
    str,
    StringConstraints(strip_whitespace=True, max_length=200),
    AfterValidator(_printable),
    AfterValidator(_one_line),
]
Id = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=100),
    AfterValidator(_printable),
    AfterValidator(_one_line),
    AfterValidator(_addressable),
]
"""A name that users choose: an order's id, a mark, a serial. Any script, spaces and slashes included."""

Instant = Annotated[AwareDatetime, BeforeValidator(_written_time), AfterValidator(_in_utc)]
