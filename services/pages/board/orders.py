"""The list of orders, and an order's own page."""

from fastapi import Response

from services.pages.board.event_wording import tell
from services.pages.shell.guard import MayOrder, MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.lifts.pieces import PieceQuery
from services.plant.orders.designing import design_once_more, was_given_up
from services.plant.orders.intake import cancel_order
from services.plant.orders.status import unlisted_pieces
from services.plant.orders.views import OrderQuery, list_orders
from services.plant.overview.history import latest_events
from services.plant.overview.orders import LineQuery, list_lines, order_summary
from services.plant.overview.standings import count_pieces, list_standings

router = page_router()

_SHOWN = 10


@router.get("/orders")
def orders(visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        page = list_orders(tx, visit.query(OrderQuery, limit=25))
        counts = count_pieces(tx, "order", [order.id for order in page.items])
    return visit.page("board/orders.html", page=page, counts=counts)


@router.get("/orders/{id}")
def order(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        summary = order_summary(tx, id)
        troubled = summary.status == "attention"
        return visit.page(
            "board/order.html",
            order=summary,
            lines=list_lines(tx, summary, visit.query(LineQuery, limit=_SHOWN)),
            counts=count_pieces(tx, "order", [id])[id],
            pieces=list_standings(tx, PieceQuery(order=id, limit=_SHOWN)),
            unlisted=tx.db.exec(unlisted_pieces(summary).limit(_SHOWN)).all() if troubled else [],
            given_up=troubled and was_given_up(tx, id),
            story=tell(latest_events(tx, "order", id)),
        )


@router.post("/orders/{id}/cancel")
def cancel(id: str, visit: MayOrder) -> Response:
    visit.write(lambda tx: cancel_order(tx, id))
    message = "The order is cancelled. Pieces that are already cast keep their designs."
    return visit.redirect(url("/orders", id), message, "warn")


@router.post("/orders/{id}/design")
def try_again(id: str, visit: MayOrder) -> Response:
    visit.write(lambda tx: design_once_more(tx, id))
    return visit.redirect(url("/orders", id), "The order is being designed again.")
