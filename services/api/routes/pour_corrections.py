"""Corrections of pours and their sensors."""

from collections.abc import Callable

from fastapi import Response

from services.api.calls import Call
from services.api.guard import MayEngineer, RowNumber, api_router
from services.api.previews import Outcome, Preview, write_or_preview
from services.plant.attention.corrections import Reasoned, WrongLift
from services.plant.beds.corrections import correct_planned_pour
from services.plant.core.tx import Tx
from services.plant.curing import sensor_corrections
from services.plant.curing.doubt_review import review_doubts
from services.plant.curing.pour_corrections import PourCorrection, void_pour
from services.plant.curing.sensor_corrections import TakeOffCorrection
from services.plant.overview.pour_views import PourView, pour_view

router = api_router("doubts and corrections")


class CorrectedPour(Outcome, PourView):
    pass


def _correct(call: Call, pour_id: str, correct: Callable[[Tx], list[WrongLift]], preview: bool) -> Response:
    def corrected(tx: Tx) -> Outcome:
        wrong = correct(tx)
        review_doubts(tx)
        return CorrectedPour(**dict(pour_view(tx, pour_id)), wrong_lifts=wrong)

    return write_or_preview(call, corrected, preview)


@router.post("/pours/{id}/correct", response_model=CorrectedPour)
def post_pour_correction(
    id: str, right: PourCorrection, call: MayEngineer, preview: Preview = False
) -> Response:
    """A removed piece can join another pour, and takes the pour's holds with it."""
    return _correct(call, id, lambda tx: correct_planned_pour(tx, id, right), preview)


@router.post("/pours/{id}/void", response_model=CorrectedPour)
def post_pour_voiding(id: str, why: Reasoned, call: MayEngineer, preview: Preview = False) -> Response:
    """Frees its pieces, which keep its holds, and gives its sensors back to the pours before it."""
    return _correct(call, id, lambda tx: void_pour(tx, id, why), preview)


@router.post("/pours/{id}/sensors/{sensor}/take-off/correct", response_model=CorrectedPour)
def post_take_off_correction(
    id: str, sensor: str, right: TakeOffCorrection, call: MayEngineer, preview: Preview = False
) -> Response:
    return _correct(call, id, lambda tx: sensor_corrections.correct_take_off(tx, id, sensor, right), preview)


@router.post("/pours/{id}/sensors/{sensor}/discount/undo", response_model=CorrectedPour)
def post_discount_undoing(
    id: str, sensor: str, why: Reasoned, call: MayEngineer, preview: Preview = False
) -> Response:
    return _correct(call, id, lambda tx: sensor_corrections.undo_discount(tx, id, sensor, why), preview)


@router.post("/pours/{id}/yard-sensor/void", response_model=CorrectedPour)
def post_yard_sensor_voiding(id: str, why: Reasoned, call: MayEngineer, preview: Preview = False) -> Response:
    return _correct(call, id, lambda tx: sensor_corrections.void_yard_sensor(tx, id, why), preview)


@router.post("/pours/{id}/logs/{number}/void", response_model=CorrectedPour)
def post_log_voiding(
    id: str, number: RowNumber, why: Reasoned, call: MayEngineer, preview: Preview = False
) -> Response:
    """Sets aside the readings that only this logger file gave."""
    return _correct(call, id, lambda tx: sensor_corrections.void_log(tx, id, number, why), preview)
