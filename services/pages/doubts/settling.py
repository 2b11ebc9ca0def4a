"""The list of doubts, the page on which an engineer settles one, and their settings."""

from contextlib import suppress

from fastapi import Response

from domain.errors import BadInput, Conflict
from services.api.guard import RowNumber
from services.pages.doubts.asking import save_or_ask, told_of
from services.pages.shell.guard import MayAdminister, MayEngineer, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.attention.corrections import Reasoned, WrongLift
from services.plant.attention.doubts import DoubtQuery, doubt_view, list_doubts
from services.plant.core.tx import Tx
from services.plant.curing.entries import DOUBTS, DoubtSettings
from services.plant.curing.settling import added_with, confirm_doubt, set_frozen_aside
from services.plant.overview.previews import preview
from services.plant.overview.specimen_views import pour_test_view
from services.store.tables.curing import Pour, PourTest
from services.store.tables.doubts import DoubtRow, LogFile

router = page_router()


@router.get("/doubts")
def doubts(visit: MayRead) -> Response:
    wanted = visit.query(DoubtQuery)
    return visit.page(
        "doubts/doubts.html", page=visit.read(lambda tx: list_doubts(tx, wanted)), section="/pours"
    )


@router.get("/doubts/{id}")
def doubt(id: RowNumber, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        row = tx.require(DoubtRow, id, "doubt")
        view = doubt_view(tx, row)
        others = added_with(tx, row)
        pour = tx.db.get(Pour, row.pour_id) if row.pour_id else None
        log = tx.db.get(LogFile, row.log_id) if row.log_id else None
        test = tx.db.get(PourTest, row.test_id) if row.test_id and pour else None
        test_view = pour_test_view(tx, test) if test and not test.voided_at else None
    effects = None
    if view.outcome is None and visit.may("engineer"):
        # It may have been settled since it was read. The form then says so when it is posted.
        with suppress(Conflict):
            trial = Reasoned(reason="Not saved")
            effects = preview(visit.plant, visit.actor.name, lambda tx: confirm_doubt(tx, id, trial))
    return visit.page(
        "doubts/doubt.html",
        doubt=view,
        pour=pour,
        log=log,
        test=test_view,
        others=others,
        effects=effects,
        section="/pours",
    )


@router.post("/doubts/{id}/confirm")
def confirm(id: RowNumber, visit: MayEngineer) -> Response:
    with visit.form:
        why = _reason(visit)

        def confirm_ticked(tx: Tx) -> list[WrongLift]:
            others = added_with(tx, tx.require(DoubtRow, id, "doubt"))
            ids = [id, *(other.id for other in others if other.piece_id in visit.form.texts("also"))]
            return [lift for one in ids for lift in confirm_doubt(tx, one, why)]

        wrong = visit.write(confirm_ticked)
        return visit.redirect(
            url("/doubts", id), *told_of(wrong, "The entry is confirmed, and counts in full.")
        )
    return doubt(id, visit)


@router.post("/doubts/{id}/set-aside")
def set_aside(id: RowNumber, visit: MayEngineer) -> Response:
    with visit.form as form:
        why = form.parse(Reasoned)
        return save_or_ask(
            visit,
            lambda tx: set_frozen_aside(tx, id, why),
            lambda wrong: visit.redirect(url("/doubts", id), *told_of(wrong, "The readings are set aside.")),
            back=lambda: doubt(id, visit),
            title="Set the frozen readings aside?",
            always=True,
        )
    return doubt(id, visit)


@router.get("/settings/doubts")
def settings_form(visit: MayAdminister) -> Response:
    return visit.page("doubts/settings.html", settings=visit.read(DOUBTS.read))


@router.post("/settings/doubts")
def change_settings(visit: MayAdminister) -> Response:
    with visit.form as form:
        settings = form.parse(DoubtSettings)
        visit.write(lambda tx: DOUBTS.write(tx, settings))
        return visit.redirect("/settings", "Entries are judged this way from now on.")
    return settings_form(visit)


def _reason(visit: Visit) -> Reasoned:
    """One that is tapped, one that is written, or both."""
    given = [text.strip() for name in ("checked", "reason") if (text := visit.form.text(name)).strip()]
    if not given:
        raise BadInput("choose or write how you know", field="reason")
    return visit.form.parse(Reasoned, reason=". ".join(given))
