"""The plant's names for the loops in its PXML and Unitechnik files."""

from fastapi import Response

from services.api.guard import MayEngineer, MayRead, api_router
from services.plant.orders.loop_names import LOOP_NAMES, LoopNames, change_loop_names

router = api_router("settings")


@router.get("/settings/loops")
def get_loop_names(call: MayRead) -> LoopNames:
    return call.read(LOOP_NAMES.read)


@router.put("/settings/loops", response_model=LoopNames)
def put_loop_names(names: LoopNames, call: MayEngineer) -> Response:
    """Replaces the list. In files imported from now on, these parts are checked as pinned anchors."""
    return call.write(lambda tx: change_loop_names(tx, names))
