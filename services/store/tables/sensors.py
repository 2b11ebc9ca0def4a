"""Sensors, their readings, and the maturity counted from them. Times in `_ms` are milliseconds since 1970."""

from datetime import datetime

from sqlalchemy import BigInteger, Double, Index
from sqlmodel import Field

from services.store.columns import Table

_CLUSTERED = {"sqlite_with_rowid": False}


class Sensor(Table, table=True):
    __tablename__ = "sensors"

    number: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    id: str = Field(unique=True)
    heard_ms: int | None = Field(default=None, sa_type=BigInteger)
    """When something last arrived from it, to the minute."""
    ahead_until_ms: int = Field(default=0, sa_type=BigInteger)
    """The latest time on any of its readings that were set aside as lying in the future."""


class StoredReading(Table, table=True):
    """The whole row is the key, so the table is the set of readings and a repeat changes nothing."""

    __tablename__ = "readings"
    __table_args__ = _CLUSTERED

    sensor: int = Field(primary_key=True)
    ms: int = Field(primary_key=True, sa_type=BigInteger)
    celsius: float = Field(primary_key=True, sa_type=Double)


class SetAsideReading(Table, table=True):
    """A reading that cannot be true. Spikes stay among the readings: a late neighbour may bear one out."""

    __tablename__ = "set_aside_readings"
    __table_args__ = (Index(None, "reason"), _CLUSTERED)

    sensor: int = Field(primary_key=True)
    ms: int = Field(primary_key=True, sa_type=BigInteger)
    reason: str = Field(primary_key=True)
    value: str = Field(primary_key=True)


class RomId(Table, table=True):
    """Which 1-Wire probe gave a reading, where the sensor's name is only a position."""

    __tablename__ = "rom_ids"
    __table_args__ = _CLUSTERED

    sensor: int = Field(primary_key=True)
    ms: int = Field(primary_key=True, sa_type=BigInteger)
    rom_id: str = Field(primary_key=True)


class Probe(Table, table=True):
    """A sensor's time in one pour, from its start up to but not including its end, and its tally so far."""

    __tablename__ = "probes"
    __table_args__ = (Index(None, "sensor", "end_ms"), Index(None, "silent", "end_ms"))

    id: int | None = Field(default=None, primary_key=True)
    pour_id: str = Field(foreign_key="pours.id", index=True)
    calibration_id: int = Field(foreign_key="calibrations.id")
    sensor: int = Field(foreign_key="sensors.number")
    sensor_id: str
    in_yard_air: bool = False
    start_ms: int = Field(sa_type=BigInteger)
    end_ms: int = Field(sa_type=BigInteger)
    taken_off_ms: int | None = Field(default=None, sa_type=BigInteger)
    """When a person said that it left the concrete. It may end sooner, as when the next pour takes it."""
    discounted_at: datetime | None = None
    discounted_by: str | None = None
    discounted_for: str | None = None
    silent: bool = False

    # Derived from the readings.
    tally: str = ""
    maturity_micro: int = Field(default=0, sa_type=BigInteger)
    counted_ms: int | None = Field(default=None, sa_type=BigInteger)
    """The time of its newest reading."""
    accepted_ms: int | None = Field(default=None, sa_type=BigInteger)
    """The time of its newest accepted reading."""
    moved_ms: int | None = Field(default=None, sa_type=BigInteger)
    """When its present value first came; `NO_END` while that value is known to be frozen."""


class Checkpoint(Table, table=True):
    """A probe's tally of all before an hour, for each hour in which it has a reading. Derived."""

    __tablename__ = "checkpoints"
    __table_args__ = _CLUSTERED

    probe: int = Field(primary_key=True, foreign_key="probes.id")
    hour_ms: int = Field(primary_key=True, sa_type=BigInteger)
    filter: str
    maturity_micro: int = Field(sa_type=BigInteger)
    earning_ms: int = Field(sa_type=BigInteger)
    celsius_ms: int = Field(sa_type=BigInteger)
    accepted: int
    spikes: int
    higher_of_two: int
    too_hot: int
    freezing: int
    freezing_young: int
