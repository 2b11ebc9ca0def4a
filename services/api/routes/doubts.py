"""Doubts, and the corrections of pours and their sensors."""

from collections.abc import Callable
from typing import Annotated

from fastapi import Query, Response
from pydantic import BaseModel, Field

from services.api.calls import Call
from services.api.guard import MayAdminister, MayEngineer, MayRead, RowNumber, api_router
from services.plant.attention.corrections import Reasoned, WrongLift
from services.plant.attention.doubts import DoubtQuery, DoubtView, doubt_view, list_doubts
from services.plant.core.paging import Page
from services.plant.core.tx import Tx
from services.plant.curing import sensor_corrections
from services.plant.curing.doubt_review import review_doubts
from services.plant.curing.entries import DOUBTS, DoubtSettings
from services.plant.curing.pour_corrections import PourCorrection, correct_pour, void_pour
from services.plant.curing.sensor_corrections import TakeOffCorrection
from services.plant.curing.settling import confirm_doubt, set_frozen_aside
from services.plant.overview.pour_views import PourView, pour_view
from services.plant.overview.previews import Effects, try_out
from services.store.tables.doubts import DoubtRow

router = api_router("doubts and corrections")

Preview = Annotated[bool, Query(description="Saves nothing, and answers as it would, with `preview`.")]
Correct = Callable[[Tx], list[WrongLift]]


class Outcome(BaseModel):
    wrong_lifts: list[WrongLift]
    preview: Effects | None = Field(default=None, description="What would change, if that was asked.")


class SettledDoubt(Outcome, DoubtView):
    pass


class CorrectedPour(Outcome, PourView):
    pass


def _answer(call: Call, action: Callable[[Tx], Outcome], preview: bool) -> Response:
    if not preview:
        return call.write(action)
    answer, effects = try_out(call.plant, call.actor.name, action)
    answer.preview = effects
    return Response(answer.model_dump_json(), media_type="application/json")


def _settle(call: Call, doubt_id: int, settle: Correct, preview: bool) -> Response:
    def settled(tx: Tx) -> Outcome:
        wrong = settle(tx)
        return SettledDoubt(
            **dict(doubt_view(tx, tx.require(DoubtRow, doubt_id, "doubt"))), wrong_lifts=wrong
        )

    return _answer(call, settled, preview)


def _correct(call: Call, pour_id: str, correct: Correct, preview: bool) -> Response:
    def corrected(tx: Tx) -> Outcome:
        wrong = correct(tx)
        review_doubts(tx)
        return CorrectedPour(**dict(pour_view(tx, pour_id)), wrong_lifts=wrong)

    return _answer(call, corrected, preview)


@router.get("/doubts")
def get_doubts(wanted: Annotated[DoubtQuery, Query()], call: MayRead) -> Page[DoubtView]:
    """Entries whose doubted part is withheld, newest first. `pour` finds all that withhold from that pour."""
    return call.read(lambda tx: list_doubts(tx, wanted))


@router.get("/doubts/{id}")
def get_doubt(id: RowNumber, call: MayRead) -> DoubtView:
    return call.read(lambda tx: doubt_view(tx, tx.require(DoubtRow, id, "doubt")))


@router.post("/doubts/{id}/confirm", response_model=SettledDoubt)
def post_doubt_confirmation(
    id: RowNumber, why: Reasoned, call: MayEngineer, preview: Preview = False
) -> Response:
    """The entry is right, and counts in full."""
    return _settle(call, id, lambda tx: confirm_doubt(tx, id, why), preview)


@router.post("/doubts/{id}/set-aside", response_model=SettledDoubt)
def post_frozen_readings(
    id: RowNumber, why: Reasoned, call: MayEngineer, preview: Preview = False
) -> Response:
    """The sensor was frozen. Its repeated readings are set aside, and a logger's file can fill the gap."""
    return _settle(call, id, lambda tx: set_frozen_aside(tx, id, why), preview)


@router.post("/pours/{id}/correct", response_model=CorrectedPour)
def post_pour_correction(
    id: str, right: PourCorrection, call: MayEngineer, preview: Preview = False
) -> Response:
    """A removed piece can join another pour, and takes the pour's holds with it."""
    return _correct(call, id, lambda tx: correct_pour(tx, id, right), preview)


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


@router.get("/settings/doubts")
def get_doubt_settings(call: MayRead) -> DoubtSettings:
    return call.read(DOUBTS.read)


@router.put("/settings/doubts", response_model=DoubtSettings)
def put_doubt_settings(settings: DoubtSettings, call: MayAdminister) -> Response:
    """Applies to entries from now on."""
    return call.write(lambda tx: DOUBTS.write(tx, settings))
