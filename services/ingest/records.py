"""A message taken apart: what each device said at each time, and what the format knows of it."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from domain.errors import BadInput
from services.ingest.formats.times import Stamp
from services.plant.sensors.sources import Unit

Role = Literal["probe", "air", "plain", "box", "unsure", "shared", "fault", "other"]
"""`plain` is a temperature that counts only as its device's one and only. `box` is the air at the device,
which counts only if the device has no probe. `unsure` may be a temperature, `shared` is a topic whose
id another topic gives too, and `fault` is a raised flag."""


class Known(NamedTuple):
    role: Role
    name: str = ""
    """What a temperature adds to the device's id; for a fault, its probe's path, or nothing for all."""
    rom_id: str | None = None


OTHER = Known("other")


class Record(NamedTuple):
    device: str
    stamp: Stamp
    values: Mapping[str, Any]
    """By path. A field that is not in `known` is judged by its name and its value."""
    known: Mapping[str, Known]
    unit: Unit | None = None
    """If the message or its source says so. Else a preset's fields are in °C."""


Part = Record | BadInput
"""A part that cannot be read costs no other part."""
