"""What is in question about a device's fields, and what a person has said that they are."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from types import MappingProxyType
from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator
from sqlmodel import col, select

from domain.curing.reading import ERROR_VALUES
from domain.model import Label, Model
from services.plant.core.tx import Tx
from services.plant.sensors.sources import Unit
from services.store.tables.heard import HeardDevice

MOST_FIELDS = 200
TOPIC = "(topic)"
"""Stands among the fields when several topics give one sensor's id."""

Meaning = Literal["probe", "air", "fault_flag", "other"]


class Question(StrEnum):
    TEMPERATURE = "temperature"
    RIVAL = "number_beside_temperature"
    NUMBER = "number"
    FLAG = "flag"
    UNIT = "unit"
    SHARED_ID = "shared_id"

    @property
    def wording(self) -> str:
        return _WORDING[self]


_WORDING = {
    Question.TEMPERATURE: "may be a temperature",
    Question.RIVAL: "may be a second temperature",
    Question.NUMBER: "is a number that is not known",
    Question.FLAG: "may report a fault",
    Question.UNIT: "names a unit other than °C. Choose the probe, and the unit of its values",
    Question.SHARED_ID: "changes, so several probes may have this one id. If so, an admin must add a level "
    "of the topic to the id, under Sensor sources",
}


class TaughtField(Model):
    path: Label = Field(min_length=1, examples=["kanal_a"])
    meaning: Meaning
    unit: Unit | None = Field(
        default=None, description="Required for a probe or the air.", examples=["celsius"]
    )
    good_value: Label | None = Field(
        default=None,
        description="A fault flag's value when all is well. Without it, words such as `ok`, or 0 and false.",
        examples=[None],
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.is_temperature != (self.unit is not None):
            raise ValueError("choose the unit" if self.is_temperature else "only a temperature has a unit")
        if self.good_value and self.meaning != "fault_flag":
            raise ValueError("only a fault flag has a good value")
        return self

    @property
    def is_temperature(self) -> bool:
        return self.meaning in ("probe", "air")


class Lesson(NamedTuple):
    """Both are by the field's path."""

    taught: Mapping[str, TaughtField] = MappingProxyType({})
    questions: Mapping[str, Question] = MappingProxyType({})

    @classmethod
    def of(cls, taught: Sequence[object], questions: Mapping[str, str]) -> "Lesson":
        fields = map(TaughtField.model_validate, taught)
        return cls(
            {one.path: one for one in fields}, {path: Question(why) for path, why in questions.items()}
        )

    @property
    def has_probe(self) -> bool:
        return any(field.meaning == "probe" for field in self.taught.values())

    @property
    def unanswered(self) -> dict[str, Question]:
        """Once the probe is known, a number matters no more unless it is named like a temperature."""
        moot = (Question.RIVAL, Question.NUMBER, Question.UNIT) if self.has_probe else ()
        return {p: why for p, why in self.questions.items() if p not in self.taught and why not in moot}


def lessons_revision(tx: Tx) -> int:
    return tx.next_number(col(HeardDevice.revision)) - 1


def read_lessons(tx: Tx, after_revision: int) -> dict[str, Lesson]:
    """By device, those that have changed."""
    rows = select(HeardDevice.device, HeardDevice.taught, HeardDevice.questions)
    return {
        device: Lesson.of(taught, questions)
        for device, taught, questions in tx.db.exec(rows.where(HeardDevice.revision > after_revision))
    }


def in_celsius(degrees: float, unit: Unit) -> float:
    """An error value is left as it is, to be known again."""
    if unit == "kelvin":
        return degrees - 273.15
    if unit == "fahrenheit" and degrees not in ERROR_VALUES:
        return (degrees - 32) / 1.8
    return degrees
