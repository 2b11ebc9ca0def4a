"""What an order's line says for the plant's planning. No design depends on any of it."""

from datetime import date
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from domain.model import Id, Label, Model, Text
from domain.times import YEARS

MAX_PIECE_IDS = 10_000
MAX_NOTES = 30


def _written_day(value: object) -> object:
    if isinstance(value, date) or (isinstance(value, str) and value.count("-") == 2):
        return value
    raise ValueError("must be a date, such as 2026-05-14")


def _believable(day: date) -> date:
    if day.year not in YEARS:
        raise ValueError("must lie between the years 1971 and 2199")
    return day


Day = Annotated[date, BeforeValidator(_written_day), AfterValidator(_believable)]


class Planned(Model):
    cast_date: Day | None = Field(default=None, description="The day on which it is planned to be cast.")
    bed: Label | None = Field(default=None, description="The bed on which it is planned to be cast.")
    drawing: Label | None = None
    piece_ids: Annotated[tuple[Id, ...], Field(max_length=MAX_PIECE_IDS)] = Field(
        default=(), description="The plant's own ids, at most one for each piece. They scan like Liftgate's."
    )
    notes: Annotated[dict[Id, Text], Field(max_length=MAX_NOTES)] = Field(
        default={},
        description="Text by its heading. It is shown to people, and nothing is checked against it.",
    )


PLAN_FIELDS = frozenset(Planned.model_fields)
