"""The server's clock, against the record."""

from fastapi import Response

from services.api.guard import MayAdminister, MayRead, api_router
from services.plant.upkeep.clock import ClockConfirmation, ClockView, clock_view, confirm_clock

router = api_router("operation")


@router.get("/clock")
def get_clock(call: MayRead) -> ClockView:
    return call.read(clock_view)


@router.post("/clock/confirm", response_model=ClockView)
def post_clock_confirmation(confirmation: ClockConfirmation, call: MayAdminister) -> Response:
    """Says that the clock is right, and the record's later times were not. Lifts then go on."""
    return call.write(lambda tx: confirm_clock(tx, confirmation))
