"""The server's clock, and an admin's confirmation of it."""

from fastapi import Response

from domain.errors import BadInput
from services.pages.shell.guard import MayAdminister, MayRead, page_router
from services.plant.upkeep.clock import ClockConfirmation, clock_view, confirm_clock

router = page_router()


@router.get("/settings/clock")
def clock(visit: MayRead) -> Response:
    return visit.page("board/clock.html", clock=visit.read(clock_view))


@router.post("/settings/clock")
def confirm(visit: MayAdminister) -> Response:
    with visit.form as form:
        confirmation = form.parse(ClockConfirmation)
        if confirmation.now is None:
            raise BadInput("is required", field="now")
        visit.write(lambda tx: confirm_clock(tx, confirmation))
        return visit.redirect("/settings/clock", "The clock is confirmed. Lifts can be approved again.")
    return clock(visit)
