"""Accepting designs that were made elsewhere, many at once."""

from functools import partial
from typing import Annotated

from fastapi import Response
from pydantic import Field

from domain.errors import BadInput, Conflict
from domain.model import Id
from services.documents.plain import plain
from services.pages.shell.guard import MayEngineer, MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.orders.given import MOST_AT_ONCE, Accept, accept_given_design, awaiting_acceptance
from services.store.tables.orders import OrderRow

router = page_router()


class _Accepted(Accept):
    marks: Annotated[tuple[Id, ...], Field(max_length=MOST_AT_ONCE)] = ()


@router.get("/orders/{id}/given")
def given_designs(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        order = tx.require(OrderRow, id, "order")
        lines, more = awaiting_acceptance(tx, order)
    # What was ticked for one revision is never shown ticked for another.
    ticked = visit.form.texts("marks") if visit.form.text("revision") == str(order.revision) else []
    return visit.page("sheets/given.html", order=order, lines=lines, more=more, ticked=ticked, plain=plain)


@router.post("/orders/{id}/given")
def accept_given_designs(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        seen = form.parse(_Accepted)
        if not seen.marks:
            raise BadInput("tick each design that you accept")
        for done, mark in enumerate(seen.marks):
            try:
                visit.write(partial(accept_given_design, order_id=id, mark=mark, revision=seen.revision))
            except Conflict as refusal:
                raise Conflict(
                    f"{done} of {len(seen.marks)} are accepted. {mark} is not: {refusal}"
                ) from None
        count = len(seen.marks)
        return visit.redirect(
            url("/orders", id), f"{count} given {'design is' if count == 1 else 'designs are'} accepted."
        )
    return given_designs(id, visit)
