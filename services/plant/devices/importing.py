"""Importing a register, or saying what importing it would do."""

from datetime import date
from typing import Literal

from pydantic import BaseModel, Field

from domain.devices.status import Status
from services.formats.register_file import RegisterFile
from services.plant.core.tx import Tx
from services.plant.devices.history import add_entries
from services.plant.devices.import_plan import Step, outcome, plan_import
from services.plant.devices.register import (
    add_devices,
)


class ImportedRow(BaseModel):
    row: int
    serial: str
    article: str
    thread: str | None
    action: Literal["added", "changed", "unchanged"]
    changes: list[str]
    status: Status = Field(description="After the import.")
    next_inspection: date | None
    warnings: list[str]


class ImportResult(BaseModel):
    stored: bool = Field(description="False for a preview.")
    added: int
    changed: int
    unchanged: int
    rows: list[ImportedRow]


def import_register(tx: Tx, file: RegisterFile, *, preview: bool) -> ImportResult:
    """Every fault at once, or every row stored."""
    steps = list(plan_import(tx, file))
    file.table.check()
    rows = [_shown(tx, step) for step in steps]
    if not preview:
        new = [step for step in steps if step.is_new]
        notes = {step.device.serial: step.state.note for step in new}
        add_devices(tx, [step.device for step in new], imported_notes=notes)
        add_entries(tx, [(step.device, entry) for step in steps for entry in step.entries])
    counts = {name: sum(row.action == name for row in rows) for name in ("added", "changed", "unchanged")}
    return ImportResult(stored=not preview, rows=rows, **counts)


def _shown(tx: Tx, step: Step) -> ImportedRow:
    status, due = outcome(tx, step)
    return ImportedRow(
        row=step.row,
        serial=step.device.serial,
        article=step.device.article,
        thread=step.device.thread,
        action="added" if step.is_new else "changed" if step.entries else "unchanged",
        changes=[
            {"moved": f"moved to {entry.note}", "inspection": f"passed on {step.state.last_passed}"}.get(
                entry.kind, entry.kind
            )
            for entry in step.entries
        ],
        status=status,
        next_inspection=due,
        warnings=step.warnings,
    )
