"""An admin's word that the server's clock is right, though the record has later times."""

from datetime import datetime

from pydantic import BaseModel, Field

from domain.errors import BadInput, Conflict
from domain.model import Explanation, Instant, Model
from domain.times import CLOCK_MAY_LAG
from services.plant.core.clock import clock_is_behind, record_time, recorded_time
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.lifts.lifecycle import expire_open_lifts


class ClockView(BaseModel):
    now: datetime
    recorded: datetime | None = Field(description="The latest time in the record.")
    behind: bool = Field(description="While it is, no lift is approved.")


class ClockConfirmation(Model):
    reason: Explanation = Field(examples=["The clock was a year fast on Monday, and is set now"])
    now: Instant | None = Field(
        default=None,
        description="The time by another clock. It must agree with the server's.",
        examples=[None],
    )


def clock_view(tx: Tx) -> ClockView:
    return ClockView(now=tx.now, recorded=recorded_time(tx), behind=clock_is_behind(tx))


def confirm_clock(tx: Tx, confirmation: ClockConfirmation) -> ClockView:
    if not clock_is_behind(tx):
        raise Conflict("the clock is not behind the record, so there is nothing to confirm")
    if confirmation.now is not None and abs(confirmation.now - tx.now) > CLOCK_MAY_LAG:
        shown = tx.now.astimezone(PLANT.read(tx).zone)
        raise BadInput(f"the server's clock shows {shown:%Y-%m-%d %H:%M}: set it first", field="now")
    tx.emit("clock.confirmed", "plant", recorded=recorded_time(tx), reason=confirmation.reason)
    record_time(tx, confirmed=True)
    expire_open_lifts(tx)
    return clock_view(tx)
