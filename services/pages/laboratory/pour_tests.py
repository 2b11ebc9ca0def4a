"""Recording and voiding a test on its pour's page."""

from fastapi import Response
from pydantic import Field

from services.pages.board.pours import pour
from services.pages.doubts.asking import save_or_ask, told_of
from services.pages.shell.guard import MayTest, page_router
from services.pages.shell.rendering import url
from services.plant.curing.specimen_sets import NewTest
from services.plant.curing.specimen_voids import Voiding, void_test
from services.plant.curing.specimens import record_test
from services.store.tables.curing import PourTest

router = page_router()


class NumberedVoiding(Voiding):
    number: int = Field(ge=1)


@router.post("/pours/{id}/tests")
def add_test(id: str, visit: MayTest) -> Response:
    def saved(row: PourTest) -> Response:
        if row.contradicts_cube_mpa is None:
            return visit.redirect(url("/pours", id), "The test is recorded.")
        message = "The test is recorded. It is below the sensors' strength, so the pour is held."
        return visit.redirect(url("/pours", id), message, "bad")

    with visit.form as form:
        test = form.parse(NewTest)
        return save_or_ask(
            visit,
            lambda tx: record_test(tx, id, test, by_engineer=visit.may("engineer")),
            saved,
            back=lambda: pour(id, visit),
            title="Check the test",
        )
    return pour(id, visit)


@router.post("/pours/{id}/void-test")
def void(id: str, visit: MayTest) -> Response:
    with visit.form as form:
        typed = form.parse(NumberedVoiding)
        return save_or_ask(
            visit,
            lambda tx: void_test(tx, id, typed.number, typed, by_engineer=visit.may("engineer")),
            lambda wrong: visit.redirect(url("/pours", id), *told_of(wrong, f"Test {typed.number} is void.")),
            back=lambda: pour(id, visit),
            title=f"Void test {typed.number} of pour {id}",
            always=True,
        )
    return pour(id, visit)
