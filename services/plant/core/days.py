"""Filtering a list by days at the plant."""

from datetime import UTC, datetime, time, timedelta
from typing import Any, Self

from pydantic import Field, model_validator
from sqlalchemy import ColumnElement
from sqlalchemy.orm import Mapped

from domain.elements.plan import Day
from domain.model import Model
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx


class Days(Model):
    since: Day | None = Field(default=None, description="The first day, in the plant's time zone.")
    until: Day | None = Field(default=None, description="The last day, which is included.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.since and self.until and self.since > self.until:
            raise ValueError(f"the first day, {self.since}, is after the last, {self.until}")
        return self

    def within(self, tx: Tx, column: Mapped[Any]) -> list[ColumnElement[bool]]:
        zone, limits = PLANT.read(tx).zone, []
        if self.since:
            limits.append(column >= datetime.combine(self.since, time(), zone).astimezone(UTC))
        if self.until:
            limits.append(
                column < datetime.combine(self.until + timedelta(days=1), time(), zone).astimezone(UTC)
            )
        return limits
