"""How long readings are kept."""

from fastapi import Response

from services.api.guard import MayAdminister, MayRead, api_router
from services.plant.sensors.keeping import KEEPING, Keeping

router = api_router("settings")


@router.get("/settings/readings")
def get_reading_settings(call: MayRead) -> Keeping:
    return call.read(KEEPING.read)


@router.put("/settings/readings", response_model=Keeping)
def put_reading_settings(keeping: Keeping, call: MayAdminister) -> Response:
    return call.write(lambda tx: KEEPING.write(tx, keeping))
