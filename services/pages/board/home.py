"""The board itself."""

from fastapi import Response

from services.pages.shell.guard import MayRead, page_router
from services.plant.attention.alarms import AlarmQuery, list_alarms
from services.plant.attention.doubts import DoubtQuery, list_doubts
from services.plant.core.clock import clock_is_behind
from services.plant.devices.counts import count_devices
from services.plant.lifts.follow_up import lifts_to_follow_up
from services.plant.lifts.views import LiftQuery, list_lifts
from services.plant.orders.status import unlisted_pieces
from services.plant.orders.views import OrderQuery, list_orders
from services.plant.overview.bed_views import survey_beds, trouble_first
from services.plant.overview.floor import first_steps, survey_floor
from services.plant.overview.orders import failing_marks
from services.plant.overview.shortages import recent_shortages

router = page_router()

_FEW = 4


@router.get("/")
def board(visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        orders = list_orders(tx, OrderQuery(status="attention", limit=_FEW)).items
        return visit.page(
            "board/home.html",
            clock_behind=clock_is_behind(tx),
            follow_ups=lifts_to_follow_up(tx, 2 * _FEW),
            steps=first_steps(tx),
            floor=survey_floor(tx),
            beds=trouble_first(survey_beds(tx)),
            doubts=list_doubts(tx, DoubtQuery(stops_lift=True, limit=_FEW)),
            other_doubts=list_doubts(tx, DoubtQuery(open=True, stops_lift=False, limit=_FEW)),
            lifts=list_lifts(tx, LiftQuery(status="approved", limit=2 * _FEW)).items,
            orders=[
                (
                    order,
                    failing_marks(tx, order, _FEW + 1),
                    tx.db.exec(unlisted_pieces(order).limit(1)).first(),
                )
                for order in orders
            ],
            alarms=list_alarms(tx, AlarmQuery(open=True, limit=_FEW)).items,
            devices=count_devices(tx).by_status,
            shortages=recent_shortages(tx),
        )
