"""The pours that wait for a test, with a form for all their results, and the press's sheet."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import Response
from pydantic import Field

from domain.curing.mix import Megapascals, SpecimenBasis
from domain.errors import BadInput, Fault
from domain.model import Id, Instant, Model
from services.api.forms import FORM_OVERHEAD
from services.formats.press_sheet import MAX_PRESS_BYTES, PressOptions
from services.pages.doubts.asking import save_or_ask
from services.pages.laboratory.uploads import save_unless_doubted
from services.pages.shell.guard import MayRead, MayTest, page_router
from services.pages.shell.visit import Visit
from services.pages.shell.wording import count
from services.plant.core.tx import Tx
from services.plant.curing.specimen_batches import Entered, read_sets, record_sets
from services.plant.curing.specimen_sets import MOST_POURS_SHARING, NewTest, set_of
from services.plant.overview.awaiting_tests import MOST_WAITING, usual_basis, waiting_pours
from services.store.tables.curing import Pour, PourTest

router = page_router(max_body_size=MAX_PRESS_BYTES + FORM_OVERHEAD)


class Row(Model):
    pour: Id
    results_mpa: Annotated[tuple[Megapascals, ...], Field(max_length=50)] = ()
    same_as: Id | None = None
    sensor: Id | None = None


class Morning(Model):
    tested_at: Instant
    basis: SpecimenBasis
    rows: Annotated[tuple[Row, ...], Field(max_length=2 * MOST_WAITING)] = ()


@router.get("/laboratory")
def morning(visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        waiting = waiting_pours(tx)
        # A row is named by its pour's number, so that what was typed stays with it when the list changes.
        rows = [(tx.require(Pour, pour.id, "pour").number % 1_000_000, pour) for pour in waiting.items]
        return visit.page("laboratory/morning.html", rows=rows, more=waiting.more, basis=usual_basis(tx))


@router.post("/laboratory")
def enter_results(visit: MayTest) -> Response:
    with visit.form as form:
        sets = _sets(form.parse(Morning))
        return save_or_ask(
            visit,
            lambda tx: _record(tx, visit, sets),
            lambda rows: _recorded(visit, rows),
            back=lambda: morning(visit),
            title="Check these results",
        )
    return morning(visit)


@router.get("/laboratory/sheet")
def sheet_form(visit: MayTest) -> Response:
    return visit.page("laboratory/sheet.html", basis=visit.read(usual_basis))


@router.post("/laboratory/sheet")
def upload_sheet(visit: MayTest) -> Response:
    with visit.form as form:
        sets = read_sets(visit.plant, form.file("file"), form.parse(PressOptions))
        return _recorded(visit, save_unless_doubted(visit, lambda tx: _record(tx, visit, sets)))
    return sheet_form(visit)


def _sets(typed: Morning) -> list[Entered]:
    tested = {row.pour for row in typed.rows if row.results_mpa}
    sets, faults = [], []
    for row in typed.rows:
        place, others = f"pour {row.pour}", [one.pour for one in typed.rows if one.same_as == row.pour]
        if row.same_as and row.results_mpa:
            faults.append(Fault(place, "give its own results or another pour's specimens, not both"))
        elif row.same_as and row.same_as not in tested:
            faults.append(Fault(place, f"shares the specimens of pour {row.same_as}, which has no results"))
        elif len(row.results_mpa) == 1:
            faults.append(Fault(place, "a test needs two specimens or more"))
        elif len(others) > MOST_POURS_SHARING:
            faults.append(Fault(place, f"one set may serve {MOST_POURS_SHARING} other pours at most"))
        elif row.results_mpa:
            given = typed.model_dump(exclude={"rows"}) | row.model_dump(include={"results_mpa", "sensor"})
            sets.append(Entered(row.pour, NewTest(**given, also_for=tuple(others)), place))
    if faults or not sets:
        raise BadInput(faults=faults or [Fault("", "type the results of at least one pour")])
    return sets


def _record(tx: Tx, visit: Visit, sets: Sequence[Entered]) -> list[PourTest]:
    rows = record_sets(tx, sets, by_engineer=visit.may("engineer"))
    return [one for row in rows for one in set_of(tx, row)]


def _recorded(visit: Visit, rows: Sequence[PourTest]) -> Response:
    if not rows:
        return visit.redirect("/laboratory", "These results were all recorded before.", "info")
    message = f"Results are recorded for {count(len({row.pour_id for row in rows}), 'pour')}."
    if held := [row.pour_id for row in rows if row.contradicts_cube_mpa is not None]:
        return visit.redirect("/laboratory", f"{message} Too low, and now on hold: {', '.join(held)}.", "bad")
    return visit.redirect("/laboratory", message)
