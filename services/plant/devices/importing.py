"""Importing a register, or saying what importing it would do."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Literal, NoReturn, TypeVar

from pydantic import BaseModel, Field

from domain.devices.status import Status
from domain.errors import Conflict, Rejected
from services.formats.register_file import RegisterFile
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.devices.history import newest_entry
from services.plant.devices.import_plan import RowPlan, outcome, plan_import
from services.plant.devices.staging import accept, drop, finish_imports, set_aside
from services.precedence import giving_way

Answer = TypeVar("Answer")

TRIES = 3


class _Outdated(Exception):
    """One of the file's devices changed after the import was planned."""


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


def preview_import(tx: Tx, file: RegisterFile) -> ImportResult:
    return _planned(tx, file)[1]


def import_register(
    plant: Plant, by: str, file: RegisterFile, write: Callable[[Callable[[Tx], ImportResult]], Answer]
) -> Answer:
    """Every fault at once, or every row stored. `write` runs the one transaction that decides which."""
    for _ in range(TRIES):
        finish_imports(plant)
        try:
            with plant.reading() as tx:
                (steps, result), planned_at = _planned(tx, file), newest_entry(tx)
                changes = [step.change() for step in giving_way(steps) if step.is_new or step.lines]
        except Rejected as refusal:
            # Through `write`, which may have an earlier answer to the same request.
            return write(partial(_refuse, refusal))
        import_id = set_aside(plant, by, changes)
        try:
            answer = write(partial(_accept, import_id, len(changes), planned_at, result))
        except _Outdated:
            continue
        finally:
            drop(plant, import_id)
        finish_imports(plant)
        return answer
    raise Conflict("devices in this file kept changing while it was read. Nothing was stored: try again")


def _refuse(refusal: Rejected, _tx: Tx) -> NoReturn:
    raise refusal


def _accept(import_id: str, count: int, planned_at: int, result: ImportResult, tx: Tx) -> ImportResult:
    if not accept(tx, import_id, count=count, planned_at_entry=planned_at):
        raise _Outdated
    return result.model_copy(update={"stored": True})


def _planned(tx: Tx, file: RegisterFile) -> tuple[list[RowPlan], ImportResult]:
    steps = list(plan_import(tx, file))
    file.table.check()
    rows = [_shown(tx, step) for step in giving_way(steps)]
    counts = {name: sum(row.action == name for row in rows) for name in ("added", "changed", "unchanged")}
    return steps, ImportResult(stored=False, rows=rows, **counts)


def _shown(tx: Tx, step: RowPlan) -> ImportedRow:
    status, due = outcome(tx, step)
    return ImportedRow(
        row=step.row,
        serial=step.device.serial,
        article=step.device.article,
        thread=step.device.thread,
        action="added" if step.is_new else "changed" if step.lines else "unchanged",
        changes=[
            {"moved": f"moved to {entry.note}", "inspection": f"passed on {step.state.last_passed}"}.get(
                entry.kind, entry.kind
            )
            for entry in step.lines
        ],
        status=status,
        next_inspection=due,
        warnings=step.warnings,
    )
