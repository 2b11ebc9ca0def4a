"""Calibrations, pours, tests and alarms."""

from datetime import datetime

from sqlalchemy import JSON, Double, Index, UniqueConstraint
from sqlmodel import Field

from services.store.columns import Json, Table


class Calibration(Table, table=True):
    """One version of a mix. Its body is never changed."""

    __tablename__ = "calibrations"
    __table_args__ = (UniqueConstraint("mix_id", "version"),)

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    mix_id: str
    version: int
    body: str
    created_at: datetime
    created_by: str
    newest: bool = True
    flagged_for: str | None = None
    withdrawn_at: datetime | None = None
    withdrawn_by: str | None = None
    withdrawn_for: str | None = None
    doubted_at: datetime | None = None
    """When it was first doubted. Without it, nobody need look for doubts."""
    materials_changed_for: str | None = None
    """The engineer's reason why the tests of earlier versions say nothing of this one."""
    announced_margin: str | None = None
    """Derived, to tell when the margin in force has changed. The gate never reads it."""


class VerificationRow(Table, table=True):
    __tablename__ = "verifications"

    id: int | None = Field(default=None, primary_key=True)
    calibration_id: int = Field(foreign_key="calibrations.id", index=True)
    body: Json = Field(sa_type=JSON)
    entered_at: datetime
    entered_by: str
    voided_at: datetime | None = None
    voided_by: str | None = None
    voided_for: str | None = None
    flags_mix: bool | None = None
    void_in_doubt: bool | None = None


class Pour(Table, table=True):
    __tablename__ = "pours"
    __table_args__ = (Index(None, "calibration_id", "cast_at"),)

    id: str = Field(primary_key=True)
    number: int = Field(unique=True)
    calibration_id: int | None = Field(foreign_key="calibrations.id")
    cast_at: datetime
    registered_at: datetime
    registered_by: str
    last_tested_at: datetime | None = None
    contradicted: bool = False
    doubted_at: datetime | None = None
    """When a doubt first bore on it. Without it, nobody need look for doubts."""
    voided_at: datetime | None = None
    voided_by: str | None = None
    voided_for: str | None = None
    mix_name: str | None = None
    """Of a mix that has no calibration."""


class PourTest(Table, table=True):
    __tablename__ = "pour_tests"

    id: int | None = Field(default=None, primary_key=True)
    pour_id: str = Field(foreign_key="pours.id", index=True)
    body: Json = Field(sa_type=JSON)
    entered_at: datetime
    entered_by: str
    contradicts_cube_mpa: float | None = None
    """The sensors' safe strength at its time, if it came out below that."""
    voided_at: datetime | None = None
    voided_by: str | None = None
    voided_for: str | None = None
    void_in_doubt: bool | None = None
    voided_by_engineer: bool | None = None
    flags_mix: bool | None = None
    shared_from: int | None = Field(default=None, index=True)
    """The test of the pour that the specimens were made with, if that is another."""
    sensor_id: str | None = Field(default=None, index=True)
    maturity: float | None = Field(default=None, sa_type=Double)
    """The specimens' own, once their sensor has shown it."""
    judged: Json | None = Field(default=None, sa_type=JSON(none_as_null=True))
    """What it was last compared with."""


class Alarm(Table, table=True):
    """Open until its cause has gone or someone has acknowledged it."""

    __tablename__ = "alarms"

    id: int | None = Field(default=None, primary_key=True)
    key: str = Field(index=True)
    kind: str
    sensor_id: str | None
    pour_id: str | None = Field(index=True)
    mix_id: str | None
    message: str
    raised_at: datetime
    open: bool = Field(default=True, index=True)
    cleared_at: datetime | None = None
    acknowledged_at: datetime | None = None
    acknowledged_by: str | None = None
