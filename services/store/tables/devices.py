"""Lifting devices and their histories."""

from datetime import date, datetime

from sqlalchemy import JSON, Index
from sqlmodel import Field

from services.store.columns import Json, Table


class Device(Table, table=True):
    __tablename__ = "devices"
    __table_args__ = (
        Index(None, "standing", "next_inspection"),
        Index(
            "ix_devices_stock", "article", "thread", "capacity_kn", "pin_mm", "standing", "next_inspection"
        ),
    )

    serial: str = Field(primary_key=True)
    key: str = Field(unique=True)
    """The serial without case or spaces: a discarded device cannot return under another spelling."""
    article: str = Field(index=True)
    thread: str | None
    capacity_kn: float | None = None
    pin_mm: float | None = None
    place: str = ""
    registered_at: datetime
    capacity_confirmed: bool = False
    description: str = ""
    maker: str = ""
    made: str = ""

    # Derived from the history, for lists. The gate reads the history itself.
    standing: str = "uninspected"
    next_inspection: date | None = None
    announced: str | None = None
    """The status and date of the last `device.due` event, so that each is announced once."""


class DeviceEntry(Table, table=True):
    """A line of a device's history, which is only added to."""

    __tablename__ = "device_entries"

    id: int | None = Field(default=None, primary_key=True)
    serial: str = Field(foreign_key="devices.serial", index=True)
    kind: str
    at: datetime = Field(index=True)
    entered_at: datetime
    entered_by: str
    note: str = ""
    verdict: str | None = None
    findings: Json | None = Field(default=None, sa_type=JSON(none_as_null=True))
    grounds: list[str] = Field(default=[], sa_type=JSON)
    form: Json | None = Field(default=None, sa_type=JSON(none_as_null=True))
    """The limits and the checklist that an inspection was judged against."""
    imported: bool = False
    """Taken from a file. An imported pass has a day but no time, and no findings."""
    inspector: str = ""
    """Whom the file names for an imported pass. `entered_by` is who imported it."""
    saw_up_to: int | None = None
    """The newest entry that existed when the inspector's page was opened."""
    reference: str | None = Field(default=None, index=True)
    """The sender's own name for an inspection, by which a repeat is known."""
    round: str | None = Field(default=None, index=True)
    details: Json | None = Field(default=None, sa_type=JSON(none_as_null=True))
    """What an inspection's report needs, what a correction changed, or which pass is void."""


class DevicePhoto(Table, table=True):
    __tablename__ = "device_photos"

    id: int | None = Field(default=None, primary_key=True)
    entry_id: int = Field(foreign_key="device_entries.id", index=True)
    added_at: datetime
    added_by: str
    media_type: str
    sha256: str
    thumbnail: bytes
    data: bytes


class RegisterImport(Table, table=True):
    """An import under way. Before it is accepted it is nothing, and afterwards it is carried through."""

    __tablename__ = "register_imports"

    id: str = Field(primary_key=True)
    started_at: datetime
    started_by: str
    accepted: bool = False


class StagedDevice(Table, table=True):
    """What an import has yet to store for one device."""

    __tablename__ = "staged_devices"
    __table_args__ = (Index(None, "import_id", "position"),)

    import_id: str = Field(primary_key=True, foreign_key="register_imports.id")
    key: str = Field(primary_key=True)
    position: int
    change: str
