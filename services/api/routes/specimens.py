"""The laboratory's tests of pours."""

from typing import Annotated

from fastapi import Body, Response

from services.api.guard import MayRead, MayTest, RowNumber, api_router
from services.api.previews import Outcome, Preview, write_or_preview
from services.plant.core.tx import Tx
from services.plant.curing.specimen_sets import NewTest
from services.plant.curing.specimen_voids import Voiding, void_test
from services.plant.curing.specimens import record_test
from services.plant.overview.awaiting_tests import WaitingPours, waiting_pours
from services.plant.overview.specimen_views import PourTestView, pour_test_view, pour_test_views
from services.store.tables.curing import Pour

router = api_router("tests")

_TEST = {"tested_at": "2026-05-15T08:00:00Z", "basis": "cube", "results_mpa": [17.5, 18.2]}


class VoidedTest(Outcome, PourTestView):
    pass


@router.post("/pours/{id}/tests", status_code=201, response_model=PourTestView)
def post_pour_test(id: str, test: Annotated[NewTest, Body(examples=[_TEST])], call: MayTest) -> Response:
    """Records specimens cured with the pieces. A result below the sensors' strength holds the pour."""
    by_engineer = call.actor.may("engineer")
    return call.write(lambda tx: pour_test_view(tx, record_test(tx, id, test, by_engineer=by_engineer)))


@router.post("/pours/{id}/tests/{number}/void", response_model=VoidedTest)
def post_pour_test_void(
    id: str, number: RowNumber, voiding: Voiding, call: MayTest, preview: Preview = False
) -> Response:
    """Takes a wrong entry back, for every pour that shares it. If it was bad news, that may be in doubt."""

    def void(tx: Tx) -> VoidedTest:
        wrong = void_test(tx, id, number, voiding, by_engineer=call.actor.may("engineer"))
        view = pour_test_views(tx, tx.require(Pour, id, "pour"))[number - 1]
        return VoidedTest(**dict(view), wrong_lifts=wrong)

    return write_or_preview(call, void, preview)


@router.get("/tests/waiting")
def get_waiting_pours(call: MayRead) -> WaitingPours:
    """The pours that wait for strength. Those that need a test come first, soonest first."""
    return call.read(waiting_pours)
