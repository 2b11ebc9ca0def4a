"""Pours, their sensors and their tests."""

from collections.abc import Callable
from typing import Annotated

from fastapi import Query, Response

from services.api.calls import Call
from services.api.guard import MayCast, MayEngineer, MayRead, api_router
from services.plant.beds.planning import PlannedPour, register_planned_pour
from services.plant.core.paging import Page
from services.plant.core.tx import Tx
from services.plant.curing.doubt_review import review_doubts
from services.plant.curing.pours import MorePieces, add_pieces
from services.plant.curing.probes import (
    Discounting,
    MoreSensors,
    TakingOff,
    YardAir,
    add_sensors,
    cure_in_yard,
    discount_sensor,
    take_off_sensor,
)
from services.plant.overview.plots import PourPlot, pour_plot
from services.plant.overview.pour_views import (
    PourQuery,
    PourSummary,
    PourView,
    list_pours,
    pour_view,
)

router = api_router("pours")


def _change(call: Call, pour_id: str, change: Callable[[Tx], object]) -> Response:
    def changed(tx: Tx) -> PourView:
        change(tx)
        review_doubts(tx)
        return pour_view(tx, pour_id)

    return call.write(changed)


@router.post("/pours", status_code=201, response_model=PourView)
def post_pour(pour: PlannedPour, call: MayCast) -> Response:
    """Registers a pour, before or after its readings. Each sensor leaves the pour that it was in before."""
    return _change(call, pour.id, lambda tx: register_planned_pour(tx, pour))


@router.get("/pours")
def get_pours(wanted: Annotated[PourQuery, Query()], call: MayRead) -> Page[PourSummary]:
    return call.read(lambda tx: list_pours(tx, wanted))


@router.get("/pours/{id}")
def get_pour(id: str, call: MayRead) -> PourView:
    return call.read(lambda tx: pour_view(tx, id))


@router.get("/pours/{id}/plot")
def get_pour_plot(id: str, call: MayRead) -> PourPlot:
    """Temperatures and strength, thinned for drawing, with gaps and the readings that were set aside."""
    return call.read(lambda tx: pour_plot(tx, id))


@router.post("/pours/{id}/elements", response_model=PourView)
def post_pour_elements(id: str, more: MorePieces, call: MayCast) -> Response:
    """Adds pieces that were cast with the pour."""
    return _change(call, id, lambda tx: add_pieces(tx, id, more))


@router.post("/pours/{id}/sensors", response_model=PourView)
def post_pour_sensors(id: str, more: MoreSensors, call: MayCast) -> Response:
    """Adds sensors that were cast in. They count from the cast time."""
    return _change(call, id, lambda tx: add_sensors(tx, id, more))


@router.post("/pours/{id}/sensors/{sensor}/take-off", response_model=PourView)
def post_sensor_taking_off(id: str, sensor: str, taking_off: TakingOff, call: MayCast) -> Response:
    """Ends a sensor's time in the pour. The strength that it has earned stays."""
    return _change(call, id, lambda tx: take_off_sensor(tx, id, sensor, taking_off))


@router.post("/pours/{id}/sensors/{sensor}/discount", response_model=PourView)
def post_sensor_discounting(id: str, sensor: str, discounting: Discounting, call: MayEngineer) -> Response:
    """Stops a failed sensor from governing the pour. At least one must remain."""
    return _change(call, id, lambda tx: discount_sensor(tx, id, sensor, discounting))


@router.post("/pours/{id}/yard-sensor", response_model=PourView)
def post_yard_sensor(id: str, yard: YardAir, call: MayCast) -> Response:
    """Lets a stripped pour go on earning maturity from the air's temperature."""
    return _change(call, id, lambda tx: cure_in_yard(tx, id, yard))
