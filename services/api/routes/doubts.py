"""Doubts, and an engineer's word on them."""

from collections.abc import Callable
from typing import Annotated

from fastapi import Query, Response

from services.api.calls import Call
from services.api.guard import MayEngineer, MayRead, RowNumber, api_router
from services.api.previews import Outcome, Preview, write_or_preview
from services.plant.attention.corrections import Reasoned, WrongLift
from services.plant.attention.doubts import DoubtQuery, DoubtView, doubt_view, list_doubts
from services.plant.core.paging import Page
from services.plant.core.tx import Tx
from services.plant.curing.settling import confirm_doubt, set_frozen_aside
from services.store.tables.doubts import DoubtRow

router = api_router("doubts and corrections")


class SettledDoubt(Outcome, DoubtView):
    pass


def _settle(call: Call, doubt_id: int, settle: Callable[[Tx], list[WrongLift]], preview: bool) -> Response:
    def settled(tx: Tx) -> Outcome:
        wrong = settle(tx)
        return SettledDoubt(
            **dict(doubt_view(tx, tx.require(DoubtRow, doubt_id, "doubt"))), wrong_lifts=wrong
        )

    return write_or_preview(call, settled, preview)


@router.get("/doubts")
def get_doubts(wanted: Annotated[DoubtQuery, Query()], call: MayRead) -> Page[DoubtView]:
    """Entries whose doubted part is withheld, newest first. `pour` finds all that withhold from that pour."""
    return call.read(lambda tx: list_doubts(tx, wanted))


@router.get("/doubts/{id}")
def get_doubt(id: RowNumber, call: MayRead) -> DoubtView:
    return call.read(lambda tx: doubt_view(tx, tx.require(DoubtRow, id, "doubt")))


@router.post("/doubts/{id}/confirm", response_model=SettledDoubt)
def post_doubt_confirmation(
    id: RowNumber, why: Reasoned, call: MayEngineer, preview: Preview = False
) -> Response:
    """The entry is right, and counts in full."""
    return _settle(call, id, lambda tx: confirm_doubt(tx, id, why), preview)


@router.post("/doubts/{id}/set-aside", response_model=SettledDoubt)
def post_frozen_readings(
    id: RowNumber, why: Reasoned, call: MayEngineer, preview: Preview = False
) -> Response:
    """The sensor was frozen. Its repeated readings are set aside, and a logger's file can fill the gap."""
    return _settle(call, id, lambda tx: set_frozen_aside(tx, id, why), preview)
