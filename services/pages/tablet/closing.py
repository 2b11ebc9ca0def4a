"""The operator's word on a lift: lifted, or not. It may come long after the tap, and more than once."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from fastapi import Response
from fastapi.responses import FileResponse

from domain.model import Instant, Model
from domain.times import CLOCK_TOLERANCE
from services.pages.shell.guard import MayLift, Public, page_router
from services.pages.shell.visit import Tone, Visit
from services.pages.tablet.approval import lift_page
from services.pages.tablet.taking import next_page
from services.plant.core.tx import Tx
from services.plant.lifts.completion import complete_lift
from services.plant.lifts.follow_up import report_not_lifted
from services.plant.lifts.views import LiftView, lift_view
from services.store.tables.lifts import Lift

router = page_router()


class Tap(Model):
    """The server's last known time, plus what has passed since by each of the tablet's two counters."""

    done_at: Instant | None = None
    """By the steady one, which stops while the tablet sleeps."""
    done_by: Instant | None = None
    """By its clock, which counts through sleep but may have been set."""

    def time(self, approved_at: datetime, now: datetime) -> datetime:
        """The later of the two, unless that cannot be. An earlier time could hide a withdrawal."""
        if self.done_at is None:
            return now
        # The page counts from the latest that the server's time can have been, so it runs a little ahead.
        believed = self.done_by if self.done_by and self.done_by <= now + CLOCK_TOLERANCE else self.done_at
        return min(max(self.done_at, believed, approved_at), now)


@router.post("/tablet/lifts/{id}/complete")
def complete(id: str, visit: MayLift) -> Response:
    def completed(tx: Tx) -> Lift:
        approved_at = tx.require(Lift, id, "lift").decided_at
        return complete_lift(tx, id, visit.form.parse(Tap).time(approved_at, tx.now))

    return _close(id, visit, completed)


@router.post("/tablet/lifts/{id}/cancel")
def cancel(id: str, visit: MayLift) -> Response:
    return _close(id, visit, lambda tx: report_not_lifted(tx, id))


@router.get("/tablet/worker.js")
def worker(_visit: Public) -> Response:
    """A static file could not take charge of the pages under /tablet."""
    script = Path(__file__).with_name("static") / "worker.js"
    return FileResponse(script, headers={"Service-Worker-Allowed": "/tablet"}, media_type="text/javascript")


def _close(lift_id: str, visit: Visit, action: Callable[[Tx], Lift]) -> Response:
    def close() -> Response:
        return visit.redirect(next_page(visit), *_outcome(visit.write(lambda tx: lift_view(tx, action(tx)))))

    if visit.is_partial:
        return close()
    with visit.form:
        return close()
    return lift_page(lift_id, visit)


def _outcome(lift: LiftView) -> tuple[str, Tone]:
    about = f"Lift {lift.id} of {lift.element}"
    if lift.moved_at:
        return (
            f"{about} was made without an approval. The piece is on hold until an engineer has seen it.",
            "bad",
        )
    if lift.status == "completed":
        return f"{about} is completed{', late' if lift.late else ''}.", "info"
    return f"{about} is {'cancelled' if lift.status == 'cancelled' else 'recorded as not made'}.", "info"
