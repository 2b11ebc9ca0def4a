"""Beds, and a pour's plan."""

from typing import Annotated

from fastapi import Query, Response

from services.api.guard import MayCast, MayEngineer, MayRead, api_router
from services.plant.beds.planning import Plan, change_plan
from services.plant.beds.register import BedSetup, NewBed, change_bed, register_bed
from services.plant.core.paging import Page, Paging
from services.plant.core.tx import Tx
from services.plant.overview.bed_views import BedView, bed_view, list_beds
from services.plant.overview.pour_views import PourView, pour_view

router = api_router("beds")


@router.post("/beds", status_code=201, response_model=BedView)
def post_bed(bed: NewBed, call: MayEngineer) -> Response:
    """Its id is its label, and may name no piece, device or rig. A probe belongs to one bed."""
    return call.write(lambda tx: bed_view(tx, register_bed(tx, bed).id))


@router.get("/beds")
def get_beds(paging: Annotated[Paging, Query()], call: MayRead) -> Page[BedView]:
    return call.read(lambda tx: list_beds(tx, paging))


@router.get("/beds/{id}")
def get_bed(id: str, call: MayRead) -> BedView:
    return call.read(lambda tx: bed_view(tx, id))


@router.put("/beds/{id}", response_model=BedView)
def put_bed(id: str, setup: BedSetup, call: MayEngineer) -> Response:
    """Replaces its whole setup, for the pours to come."""
    return call.write(lambda tx: bed_view(tx, change_bed(tx, id, setup).id))


@router.post("/pours/{id}/plan", response_model=PourView)
def post_pour_plan(id: str, plan: Plan, call: MayCast) -> Response:
    """Changes `bed` or `strip_by`; null takes one away. The pour keeps its probes."""

    def changed(tx: Tx) -> PourView:
        change_plan(tx, id, plan, by_engineer=call.actor.may("engineer"))
        return pour_view(tx, id)

    return call.write(changed)
