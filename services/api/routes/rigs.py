"""Rigs: named sets of devices that hang together."""

from typing import Annotated

from fastapi import Query, Response

from services.api.guard import MayRead, MayRig, api_router
from services.plant.core.paging import Page
from services.plant.lifts.rigs import (
    NewRig,
    RigMembers,
    RigQuery,
    RigView,
    change_rig,
    list_rigs,
    make_rig,
    require_rig,
    retire_rig,
)

router = api_router("rigs")


@router.post("/rigs", status_code=201, response_model=RigView)
def post_rig(new: NewRig, call: MayRig) -> Response:
    """Makes up a rig from registered devices. Its id is its label."""
    return call.write(lambda tx: RigView.model_validate(make_rig(tx, new)))


@router.get("/rigs")
def get_rigs(wanted: Annotated[RigQuery, Query()], call: MayRead) -> Page[RigView]:
    return call.read(lambda tx: list_rigs(tx, wanted))


@router.get("/rigs/{id}")
def get_rig(id: str, call: MayRead) -> RigView:
    return call.read(lambda tx: RigView.model_validate(require_rig(tx, id)))


@router.put("/rigs/{id}", response_model=RigView)
def put_rig(id: str, members: RigMembers, call: MayRig) -> Response:
    """Replaces the members. An open approval with this rig is withdrawn."""
    return call.write(lambda tx: RigView.model_validate(change_rig(tx, id, members)))


@router.delete("/rigs/{id}", response_model=RigView)
def delete_rig(id: str, call: MayRig) -> Response:
    """Takes the rig apart. Its lifts stay on the record."""
    return call.write(lambda tx: RigView.model_validate(retire_rig(tx, id)))
