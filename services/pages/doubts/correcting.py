"""Putting a pour right. Each form shows what it will change before it is saved."""

from collections.abc import Callable
from typing import TypeVar

from fastapi import Response

from services.api.guard import RowNumber
from services.pages.board.pours import NO_MIX, named_sensors
from services.pages.doubts.asking import save_or_ask, told_of
from services.pages.shell.guard import MayEngineer, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.attention.corrections import Reasoned, WrongLift
from services.plant.beds.corrections import correct_planned_pour
from services.plant.core.tx import Tx
from services.plant.curing import sensor_corrections
from services.plant.curing.entries import pieces_in, require_pour
from services.plant.curing.pour_corrections import PourCorrection, void_pour
from services.plant.curing.sensor_corrections import TakeOffCorrection
from services.plant.overview.choices import mix_choices
from services.plant.overview.pour_views import pour_view

Typed = TypeVar("Typed", bound=Reasoned)

router = page_router()


@router.get("/pours/{id}/correct")
def corrections(id: str, visit: MayEngineer) -> Response:
    with visit.plant.reading() as tx:
        shown = {"pour": pour_view(tx, id), "pieces": pieces_in(tx, id), "mixes": mix_choices(tx)}
        return visit.page("doubts/correct.html", no_mix=NO_MIX, **shown)


@router.post("/pours/{id}/correct")
def correct(id: str, visit: MayEngineer) -> Response:
    def read() -> PourCorrection:
        no_mix = {"mix": None} if visit.form.text("mix") == NO_MIX else {}
        return visit.form.parse(PourCorrection, add_sensors=named_sensors(visit), **no_mix)

    def change(tx: Tx, right: PourCorrection) -> list[WrongLift]:
        # The form shows no seconds, so a time that was left alone comes back without them.
        if right.cast_at == require_pour(tx, id).cast_at.replace(second=0, microsecond=0):
            right = right.model_copy(update={"cast_at": None})
        return correct_planned_pour(tx, id, right, typed=True)

    return _correct(visit, id, read, change, f"Correct pour {id}?")


@router.post("/pours/{id}/void")
def void(id: str, visit: MayEngineer) -> Response:
    return _with_reason(visit, id, lambda tx, why: void_pour(tx, id, why), f"Void pour {id}?")


@router.post("/pours/{id}/correct-take-off")
def take_off(id: str, visit: MayEngineer) -> Response:
    def read() -> TakeOffCorrection:
        return visit.form.parse(TakeOffCorrection, **({} if visit.form.text("at").strip() else {"at": None}))

    def change(tx: Tx, right: TakeOffCorrection) -> list[WrongLift]:
        return sensor_corrections.correct_take_off(tx, id, visit.form.text("sensor"), right)

    return _correct(visit, id, read, change, "Correct the take-off?")


@router.post("/pours/{id}/undo-discount")
def discount(id: str, visit: MayEngineer) -> Response:
    def change(tx: Tx, why: Reasoned) -> list[WrongLift]:
        return sensor_corrections.undo_discount(tx, id, visit.form.text("sensor"), why)

    return _with_reason(visit, id, change, "Let the sensor count again?")


@router.post("/pours/{id}/void-yard")
def yard(id: str, visit: MayEngineer) -> Response:
    return _with_reason(
        visit, id, lambda tx, why: sensor_corrections.void_yard_sensor(tx, id, why), "Void the yard sensor?"
    )


@router.post("/pours/{id}/logs/{number}/void")
def log(id: str, number: RowNumber, visit: MayEngineer) -> Response:
    return _with_reason(
        visit, id, lambda tx, why: sensor_corrections.void_log(tx, id, number, why), "Void the logger file?"
    )


def _with_reason(
    visit: Visit, id: str, change: Callable[[Tx, Reasoned], list[WrongLift]], title: str
) -> Response:
    return _correct(visit, id, lambda: visit.form.parse(Reasoned), change, title)


def _correct(
    visit: Visit,
    id: str,
    read: Callable[[], Typed],
    change: Callable[[Tx, Typed], list[WrongLift]],
    title: str,
) -> Response:
    with visit.form:
        typed = read()
        return save_or_ask(
            visit,
            lambda tx: change(tx, typed),
            lambda wrong: visit.redirect(url("/pours", id), *told_of(wrong, "The correction is saved.")),
            back=lambda: corrections(id, visit),
            title=title,
            always=True,
        )
    return corrections(id, visit)
