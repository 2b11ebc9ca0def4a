"""Mapping the names of drawn loops to articles."""

from fastapi import Response

from services.pages.board.rows import Fields, drop_blanks
from services.pages.shell.guard import MayEngineer, page_router
from services.plant.catalogue.versions import current_catalogue
from services.plant.orders.loop_names import LOOP_NAMES, LoopNames, change_loop_names

router = page_router()


@router.get("/settings/loops")
def loops_form(visit: MayEngineer) -> Response:
    return _page(visit, Fields.of(visit.read(LOOP_NAMES.read).model_dump()))


@router.post("/settings/loops")
def change_loops(visit: MayEngineer) -> Response:
    with visit.form as form:
        drop_blanks(form, ())
        names = form.parse(LoopNames)
        visit.write(lambda tx: change_loop_names(tx, names))
        return visit.redirect(
            "/settings/loops", "Stored. Files that are uploaded from now on use these names."
        )
    return _page(visit, Fields(visit.form.typed))


def _page(visit: MayEngineer, fields: Fields) -> Response:
    articles = [anchor.article for anchor in visit.read(current_catalogue).anchors]
    return visit.page("board/settings_loops.html", fields=fields, articles=articles)
