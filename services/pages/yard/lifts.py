"""The forms on a lift's record: undoing it, and settling one that was left open or reported late."""

from fastapi import Response

from domain.model import Instant, Model
from services.pages.board.holds import IN_MOULD
from services.pages.board.lifts import lift
from services.pages.doubts.asking import save_or_ask
from services.pages.shell.guard import MayEngineer, MayLift, page_router
from services.pages.shell.rendering import url
from services.plant.attention.corrections import Reasoned
from services.plant.attention.holds import open_holds
from services.plant.core.tx import Tx
from services.plant.lifts.completion import complete_lift
from services.plant.lifts.follow_up import review_late_report
from services.plant.lifts.undoing import undo_lift
from services.store.tables.lifts import Lift

router = page_router()


class _Made(Model):
    done_at: Instant


@router.post("/lifts/{id}/undo")
def undo(id: str, visit: MayEngineer) -> Response:
    def saved(_: object) -> Response:
        with visit.plant.reading() as tx:
            holds = open_holds(tx, piece_id=tx.require(Lift, id, "lift").piece_id)
            waiting = [hold.id for hold in holds if hold.cause == IN_MOULD]
        if waiting:
            return visit.redirect(url("/holds", waiting[0]), "The lift is undone. The piece is still held.")
        return visit.redirect(url("/lifts", id), "The lift is undone.")

    with visit.form as form:
        reason = form.parse(Reasoned).reason
        return save_or_ask(
            visit,
            lambda tx: undo_lift(tx, id, reason),
            saved,
            back=lambda: lift(id, visit),
            title=f"Undo lift {id}",
            always=True,
        )
    return lift(id, visit)


@router.post("/lifts/{id}/review")
def review(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        reason = form.parse(Reasoned).reason
        visit.write(lambda tx: review_late_report(tx, id, reason))
        return visit.redirect(url("/lifts", id), "The lift is off the board.")
    return lift(id, visit)


@router.post("/lifts/{id}/made")
def made(id: str, visit: MayLift) -> Response:
    def complete(tx: Tx) -> Lift:
        typed, approved_at = visit.form.parse(_Made).done_at, tx.require(Lift, id, "lift").decided_at
        # A typed time has no seconds, so the minute of the approval itself is not before it.
        same_minute = typed == approved_at.replace(second=0, microsecond=0)
        return complete_lift(tx, id, approved_at if same_minute else typed)

    with visit.form:
        visit.write(complete)
        return visit.redirect(url("/lifts", id), "It is on the record.")
    return lift(id, visit)
