"""What a user can say about a log that does not say it itself."""

from datetime import tzinfo
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field

from domain.model import Label
from services.formats.options import FileOptions
from services.formats.table.dates import parse_offset


def parse_zone(name: str) -> tzinfo:
    try:
        # A query turns the + of an offset into a space, which is then trimmed.
        return parse_offset(f"+{name}" if name[:1].isdigit() else name) or ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(
            "is neither a time zone such as Europe/Helsinki nor an offset such as +03:00"
        ) from None


def _known_zone(name: str) -> str:
    parse_zone(name)
    return name


class LogOptions(FileOptions):
    channel: tuple[Label, ...] = Field(
        (),
        max_length=500,
        description="The probes to read; by default those that are named as the concrete's.",
    )
    unit: Literal["C", "F"] | None = Field(
        None, description="Of temperatures whose unit the file leaves out."
    )
    zone: Annotated[Label, AfterValidator(_known_zone)] | None = Field(
        None, description="Of the logger's clock, where the file leaves it out: Europe/Helsinki or +03:00."
    )
