"""The plant's own settings, stored in sections that each have a model with defaults."""

from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Generic, TypeVar
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, field_validator
from sqlmodel import select

from domain.model import Label, Model, Whole
from services.plant.core.tx import Tx
from services.store.tables.record import SettingsSection

Values = TypeVar("Values", bound=Model)

_ALL = select(SettingsSection.name, SettingsSection.value)


@dataclass(frozen=True)
class Section(Generic[Values]):
    name: str
    model: type[Values]

    def read(self, tx: Tx) -> Values:
        if self not in tx.db.info:
            if SettingsSection not in tx.db.info:
                tx.db.info[SettingsSection] = dict(tx.db.exec(_ALL).all())
            tx.db.info[self] = self.model.model_validate(tx.db.info[SettingsSection].get(self.name, {}))
        values: Values = tx.db.info[self]
        return values

    def write(self, tx: Tx, values: Values) -> Values:
        stored = values.model_dump(mode="json")
        tx.db.merge(SettingsSection(name=self.name, value=stored))
        tx.db.info[self] = values
        tx.emit("settings.changed", self.name, values=stored)
        return values


class PlantSettings(Model):
    name: Label = ""
    time_zone: Label = Field(default="UTC", examples=["Europe/Helsinki"])
    inspection_interval_months: Whole = Field(default=12, ge=1, le=12)
    due_soon_days: Whole = Field(default=30, ge=0, le=180)

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        if name not in time_zones():
            raise ValueError("is not a time zone's name, such as Europe/Helsinki")
        return name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


@cache
def time_zones() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime"})


PLANT = Section("plant", PlantSettings)


def today(tx: Tx) -> date:
    """The date at the plant."""
    return tx.now.astimezone(PLANT.read(tx).zone).date()
