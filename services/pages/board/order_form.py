"""Entering an order by hand, and revising one. A long order is revised a few lines at a time."""

from collections.abc import Sequence
from typing import get_args

from fastapi import Response

from domain.bolts.request import BoltRequest
from domain.elements.order import ANCHOR_COUNTS, ElementType, Mould, Order, OrderLine
from domain.elements.parts import LoopOptions
from domain.errors import BadInput, Conflict, Fault
from domain.handling import EQUIPMENT, STAGES
from domain.model import Whole
from services.formats.json_file import validated
from services.pages.board.rows import Fields, drop_blanks
from services.pages.board.systems import system_choices
from services.pages.shell.forms import Form
from services.pages.shell.guard import MayOrder, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.core.tx import Tx
from services.plant.orders.intake import submit_order
from services.plant.orders.lines import stored_order
from services.store.tables.orders import OrderRow

router = page_router()

LINES_AT_ONCE = 8
_PER_STAGE = ("sling_angle_deg", "equipment", "min_cube_mpa", "cube_mpa")
_FLAGS = {
    name
    for model in (OrderLine, LoopOptions, BoltRequest)
    for name, field in model.model_fields.items()
    if field.default is False
}
_OPTIONS = {
    "types": get_args(ElementType),
    "moulds": get_args(Mould),
    "counts": [str(count) for count in ANCHOR_COUNTS],
    "equipment": EQUIPMENT,
    "stages": STAGES,
}


class Revised(Order):
    """The lines of the form, which may be none if the order has others."""

    lines: tuple[OrderLine, ...] = ()
    revises: Whole


@router.get("/new-order")
def new_order(visit: MayOrder) -> Response:
    return _form_page(visit, Fields(visit.form.typed), None)


@router.post("/new-order")
def enter_order(visit: MayOrder) -> Response:
    with visit.form as form:
        order = _tidied(form).parse(Order)
        with visit.plant.transaction(visit.actor.name) as tx:
            if tx.db.get(OrderRow, order.id) is not None:
                raise Conflict(f"there is already an order '{order.id}': open it and revise it", field="id")
            submit_order(tx, order)
        return visit.redirect(url("/orders", order.id), "The order is stored.")
    return new_order(visit)


@router.get("/orders/{id}/revise")
def revision(id: str, visit: MayOrder) -> Response:
    order = visit.read(lambda tx: _newest(tx, id))
    marks = visit.request.query_params.getlist("mark")
    lines = [line for line in order.lines if line.mark in marks or not marks][:LINES_AT_ONCE]
    shown = {
        "project": order.project,
        "revises": order.revision,
        "revision": order.revision + 1,
        "replaces": [line.mark for line in lines],
        "lines": list(map(_as_fields, lines)),
    }
    return _form_page(visit, Fields.of(shown), order)


@router.post("/orders/{id}/revise")
def revise(id: str, visit: MayOrder) -> Response:
    order = visit.read(lambda tx: _newest(tx, id))
    with visit.form as form:
        typed = _tidied(form).parse(Revised, id=id)
        _refuse_stale(typed, order.revision)
        lines = _replaced(order.lines, form.texts("replaces"), typed.lines)
        revised = validated(Order, {**typed.model_dump(exclude={"lines", "revises"}), "lines": lines})

        def store(tx: Tx) -> None:
            _refuse_stale(typed, tx.require(OrderRow, id, "order").revision)
            submit_order(tx, revised)

        visit.write(store)
        return visit.redirect(url("/orders", id), f"Revision {revised.revision} is stored.")
    return _form_page(visit, Fields(visit.form.typed), order)


def _form_page(visit: Visit, fields: Fields, order: Order | None) -> Response:
    options = {**_OPTIONS, "systems": visit.read(system_choices)}
    return visit.page("board/order_form.html", fields=fields, order=order, options=options, section="/orders")


def _as_fields(line: OrderLine) -> dict[str, object]:
    """A shaped opening shows its corners alone, so that they can be changed."""
    shown = line.model_dump(exclude_defaults=True, exclude={"notes"})
    for hole in (*shown.get("openings", ()), *shown.get("recesses", ())):
        for key in hole.keys() - {"outline_mm"} if "outline_mm" in hole else ():
            del hole[key]
    return shown


def _newest(tx: Tx, order_id: str) -> Order:
    return stored_order(tx, tx.require(OrderRow, order_id, "order"))


def _tidied(form: Form) -> Form:
    """Where a stage has a value of its own, the value for all stages fills in the others."""
    drop_blanks(form, _FLAGS)
    for name in [name for name in form.typed if name.rpartition(".")[2] in _PER_STAGE]:
        stages = [f"{name}.{stage}" for stage in STAGES]
        if any(stage in form.typed for stage in stages):
            form.typed = dict.fromkeys(stages, form.typed.pop(name)) | form.typed
    return form


def _refuse_stale(typed: Revised, newest: int) -> None:
    if typed.revises != newest:
        raise Conflict(
            f"revision {newest} came while this form was open: open the order, and revise it again"
        )
    if typed.revision <= newest:
        raise BadInput(f"must be higher than {newest}", field="revision")


def _replaced(
    lines: Sequence[OrderLine], marks: Sequence[str], typed: Sequence[OrderLine]
) -> list[OrderLine]:
    """The typed lines take the place of those that the form showed, and keep their notes."""
    notes = {line.mark: line.notes for line in lines if line.notes}
    typed = [
        line.model_copy(update={"notes": notes[line.mark]}) if line.mark in notes else line for line in typed
    ]
    kept = [line for line in lines if line.mark not in marks]
    taken = {line.mark for line in kept}
    if faults := [
        Fault(f"lines[{index}].mark", "is already the mark of another line of the order")
        for index, line in enumerate(typed)
        if line.mark in taken
    ]:
        raise BadInput(faults=faults)
    if not kept and not typed:
        raise BadInput("an order needs a line: to drop them all, cancel the order")
    place = next((index for index, line in enumerate(lines) if line.mark in marks), len(lines))
    return [*kept[:place], *typed, *kept[place:]]
