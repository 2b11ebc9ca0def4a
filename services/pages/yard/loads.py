"""Scanning pieces onto a load, and sending it off."""

from fastapi import Response

from domain.errors import Fault
from services.pages.doubts.asking import save_or_ask
from services.pages.shell.guard import MayCast, MayEngineer, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.tablet.taking import Scan
from services.plant.attention.corrections import Reasoned
from services.plant.lifts.loads import (
    LoadQuery,
    NewLoad,
    dispatch_load,
    list_loads,
    load_view,
    put_on_load,
    start_load,
    take_off_load,
    undo_load_dispatch,
)
from services.store.tables.yard import Load

router = page_router()


@router.get("/loads")
def loads(visit: MayRead) -> Response:
    return visit.page("yard/loads.html", page=visit.read(lambda tx: list_loads(tx, visit.query(LoadQuery))))


@router.post("/loads")
def start(visit: MayCast) -> Response:
    with visit.form as form:
        new = form.parse(NewLoad)
        return visit.redirect(url("/loads", visit.write(lambda tx: start_load(tx, new)).id))
    return loads(visit)


@router.get("/loads/{id}")
def load(id: str, visit: MayRead) -> Response:
    return visit.page(
        "yard/load.html", load=visit.read(lambda tx: load_view(tx, tx.require(Load, id, "load")))
    )


@router.post("/loads/{id}")
def scan(id: str, visit: MayCast) -> Response:
    with visit.form as form:
        code = form.parse(Scan).code
        visit.write(lambda tx: put_on_load(tx, id, [code]))
        return visit.redirect(url("/loads", id))
    visit.form.faults = [Fault("", message) for _, message in visit.form.faults]
    return load(id, visit)


@router.post("/loads/{id}/take-off")
def take_off(id: str, visit: MayCast) -> Response:
    with visit.form as form:
        code = form.parse(Scan).code
        visit.write(lambda tx: take_off_load(tx, id, code))
        return visit.redirect(url("/loads", id), f"{code} is off the load.", "info")
    return load(id, visit)


@router.post("/loads/{id}/dispatch")
def dispatch(id: str, visit: MayCast) -> Response:
    with visit.form:
        visit.write(lambda tx: dispatch_load(tx, id))
        return visit.redirect(url("/loads", id), "The load is dispatched.", "info")
    return load(id, visit)


@router.post("/loads/{id}/undo")
def undo(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        reason = form.parse(Reasoned).reason
        return save_or_ask(
            visit,
            lambda tx: undo_load_dispatch(tx, id, reason),
            lambda _: visit.redirect(url("/loads", id), "The load is at the plant again.", "info"),
            back=lambda: load(id, visit),
            title=f"Undo the dispatch of {id}",
            always=True,
        )
    return load(id, visit)
