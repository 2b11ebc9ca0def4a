"""A register of lifting devices as a spreadsheet: one device a row. An export reads back in."""

from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from typing import Any, Literal

from domain.devices.status import Status
from domain.model import Label, Model, Text
from services.formats.faults import quoted
from services.formats.limits import MB, check_size
from services.formats.options import FileOptions
from services.formats.table.columns import Column
from services.formats.table.reader import Table, read_table
from services.formats.table.units import squash
from services.precedence import giving_way

MAX_REGISTER_BYTES = 5 * MB
MAX_DEVICES = 10_000

DEVICE_COLUMNS = (
    Column("serial", aliases=("serial number", "serial no", "s/n", "id", "tag", "device"), required=True),
    Column("article", aliases=("type", "model", "article no", "article number"), required=True),
    Column("thread", choices=("Rd", "M")),
    Column("place", aliases=("location",)),
    Column(
        "capacity_kn",
        "number",
        aliases=("WLL", "SWL", "working load", "working load limit", "safe working load", "rated capacity"),
    ),
    Column("pin_mm", "number", aliases=("pin diameter",), small=True),
)
_STATE_COLUMNS = (
    Column("status", aliases=("state",)),
    Column("last_passed", "date", aliases=("last passed inspection", "last passed date", "passed on")),
    Column(
        "last_inspection",
        "date",
        aliases=(
            "last inspected", "inspected", "inspection date", "last inspection date",
            "date of last inspection",
            "last examination", "last examination date", "last examined", "examination date",
        ),
    ),
    Column("result", aliases=("verdict", "inspection result")),
    Column("inspected_by", aliases=("inspector", "examiner", "examined by")),
    Column(
        "next_inspection",
        "date",
        aliases=(
            "next due", "due", "next due date", "due date", "next inspection date", "next inspection due",
            "next examination", "next examination date", "next examination due",
        ),
    ),
    Column("note", aliases=("notes", "comment", "comments", "remarks")),
)  # fmt: skip
_DESCRIBING_COLUMNS = (
    Column("description", aliases=("item description", "equipment description")),
    Column("maker", aliases=("manufacturer", "make", "brand")),
    Column(
        "made", aliases=("date of manufacture", "year of manufacture", "manufacture date", "manufactured")
    ),
)
_COLUMNS = DEVICE_COLUMNS + _STATE_COLUMNS + _DESCRIBING_COLUMNS
EXPORT_HEADINGS = tuple(column.key for column in _COLUMNS if column.key not in ("last_inspection", "result"))
PASSED: tuple[Status, ...] = ("in_service", "due_soon", "overdue")

_WORDS = {
    "status": {
        "in_service": ("in use", "active", "ok"),
        "due_soon": (),
        "overdue": (),
        "uninspected": ("new", "not inspected"),
        "quarantined": ("quarantine", "out of service"),
        "missing": ("lost",),
        "discarded": ("scrapped", "scrap"),
    },
    "result": {"pass": ("passed", "ok"), "discard": ("discarded", "fail", "failed", "rejected")},
}
_MEANINGS = {
    key: {squash(word): meaning for meaning, others in words.items() for word in (meaning, *others)}
    for key, words in _WORDS.items()
}


class DeviceState(Model):
    """What a row says of a device's condition."""

    status: Status | None = None
    last_passed: date | None = None
    last_inspection: date | None = None
    result: Literal["pass", "discard"] | None = None
    inspected_by: Label = ""
    next_inspection: date | None = None
    note: Text = ""


@dataclass(frozen=True)
class RegisterRow:
    number: int
    device: dict[str, Any]
    """The cells that say what the device is, where they are filled in."""
    state: DeviceState | None
    """None if it has faults. A failed inspection is in its `status`, and a passed one in `last_passed`."""


@dataclass(frozen=True)
class RegisterFile:
    """Its faults so far are in the table, where the plant adds its own before calling `check`."""

    table: Table
    rows: list[RegisterRow]


def read_register(data: bytes, options: FileOptions, zone: tzinfo) -> RegisterFile:
    check_size(len(data), MAX_REGISTER_BYTES, "the register")
    table = read_table(data, _COLUMNS, options, max_rows=MAX_DEVICES)
    if "last_inspection" in table.readers and not {"status", "result"} & table.readers.keys():
        cause = "does not say that these passed: rename it 'last passed', or add a column 'result'"
        table.fault(table.sheet.header_row, "last_inspection", cause)
    rows = []
    for number, values in giving_way(table.records):
        cells = {key: _plain(key, value, zone) for key, value in values.items()}
        for key, meanings in _WORDS.items():
            if key in cells and cells[key] not in meanings:
                known = ", ".join(meanings).replace("_", " ")
                table.fault(number, key, f"{quoted(cells[key])} is none of: {known}")
        stated = table.build(
            DeviceState, number, {k: v for k, v in cells.items() if k in DeviceState.model_fields}
        )
        device = {key: value for key, value in cells.items() if key not in DeviceState.model_fields}
        rows.append(RegisterRow(number, device, stated and _settled(table, number, stated)))
    return RegisterFile(table, rows)


def _plain(key: str, value: Any, zone: tzinfo) -> Any:
    if isinstance(value, datetime):
        return (value.astimezone(zone) if value.tzinfo else value).date()
    return _MEANINGS[key].get(squash(value), value) if key in _MEANINGS else value


def _settled(table: Table, row: int, stated: DeviceState) -> DeviceState | None:
    """A date counts as a pass only where its heading, the result or the status says that it was one."""
    status, passed = stated.status, stated.last_passed
    if stated.result == "discard":
        if status not in (None, "discarded"):
            table.fault(row, "status", f"is {status}, but a device that fails its inspection is discarded")
        status = "discarded"
    elif stated.last_inspection and (stated.result == "pass" or status in PASSED):
        passed = max(stated.last_inspection, passed or date.min)
    elif stated.last_inspection and status is None and {"status", "result"} & table.readers.keys():
        table.fault(row, "last_inspection", "has no result: give pass or discard, or the device's status")
    if passed is None and status in PASSED:
        table.fault(row, "status", f"cannot be {status} without the date of a passed inspection")
    if passed is not None and status == "uninspected":
        table.fault(row, "status", "is uninspected, but the row has a passed inspection")
    return (
        stated.model_copy(update={"status": status, "last_passed": passed}) if table.is_sound(row) else None
    )
