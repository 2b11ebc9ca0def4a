"""Correcting a pour together with its plan."""

from services.plant.attention.corrections import WrongLift
from services.plant.beds.planning import Plan, change_plan, plan_of, usual_strip_by
from services.plant.core.tx import Tx
from services.plant.curing.entries import require_pour
from services.plant.curing.pour_corrections import PourCorrection, correct_pour
from services.store.tables.beds import Bed


def correct_planned_pour(
    tx: Tx, pour_id: str, right: PourCorrection, *, typed: bool = False
) -> list[WrongLift]:
    """A time to strip that came from the bed's usual one follows the cast time. One that was chosen stays."""
    pour, plan = require_pour(tx, pour_id), plan_of(tx, pour_id)
    was_cast_at = pour.cast_at
    wrong = correct_pour(tx, pour_id, right, typed=typed)
    bed = tx.db.get(Bed, plan.bed) if plan.bed else None
    if bed is not None and plan.strip_by == usual_strip_by(tx, bed, was_cast_at):
        change_plan(tx, pour_id, Plan(strip_by=usual_strip_by(tx, bed, pour.cast_at)))
    return wrong
