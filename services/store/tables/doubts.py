"""Doubts, what they withhold, and the logger files that can be taken back."""

from datetime import datetime

from sqlalchemy import JSON, BigInteger, Double
from sqlmodel import Field

from services.store.columns import Table


class DoubtRow(Table, table=True):
    __tablename__ = "doubts"

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    kind: str
    message: str
    consequence: str
    question: str

    # The entry that is doubted.
    pour_id: str | None = Field(default=None, index=True)
    piece_id: str | None = None
    sensor_id: str | None = None
    test_id: int | None = None
    log_id: int | None = None
    calibration_id: int | None = Field(default=None, index=True)

    raised_at: datetime
    raised_by: str
    outcome: str | None = None
    """None until it is settled. Until then it withholds, even when it has closed by itself."""
    settled_at: datetime | None = None
    settled_by: str | None = None
    settled_for: str | None = None

    # Derived, for lists and events. The gate never reads these.
    open: bool = Field(default=True, index=True)
    stops_lift: bool = False


class Withheld(Table, table=True):
    """A time in which readings earn nothing for a pour while the doubt stands."""

    __tablename__ = "withheld"

    id: int | None = Field(default=None, primary_key=True)
    doubt_id: int = Field(foreign_key="doubts.id", index=True)
    pour_id: str = Field(index=True)
    sensor_id: str | None
    """None for all the pour's sensors."""
    from_ms: int = Field(sa_type=BigInteger)
    until_ms: int = Field(sa_type=BigInteger)
    kept: list[int] | None = Field(default=None, sa_type=JSON(none_as_null=True))


class LogFile(Table, table=True):
    __tablename__ = "log_files"

    id: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    pour_id: str = Field(foreign_key="pours.id", index=True)
    number: int
    """From 1 in each pour."""
    sensors: list[str] = Field(sa_type=JSON)
    first_ms: int = Field(sa_type=BigInteger)
    last_ms: int = Field(sa_type=BigInteger)
    entered_at: datetime
    entered_by: str
    voided_at: datetime | None = None
    voided_by: str | None = None
    voided_for: str | None = None


class LogReading(Table, table=True):
    """A reading that only files gave. The row stays when its file is voided."""

    __tablename__ = "log_readings"
    __table_args__ = {"sqlite_with_rowid": False}

    sensor: int = Field(primary_key=True)
    ms: int = Field(primary_key=True, sa_type=BigInteger)
    celsius: float = Field(primary_key=True, sa_type=Double)
    log_id: int = Field(primary_key=True)
