"""The list of pours, registering one, and a pour's own page."""

from typing import Any

from fastapi import Response

from domain.errors import BadInput
from services.pages.board.event_wording import tell
from services.pages.doubts.asking import save_or_ask
from services.pages.shell.guard import MayCast, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.attention.alarms import AlarmQuery, list_alarms
from services.plant.beds.planning import PlannedPour, register_planned_pour
from services.plant.beds.register import all_beds
from services.plant.core.tx import Tx
from services.plant.lifts.pieces import PieceQuery
from services.plant.overview.choices import MOST_OFFERED, mix_choices, piece_choices, sensor_choices
from services.plant.overview.history import latest_events
from services.plant.overview.plots import pour_plot
from services.plant.overview.pour_views import PourQuery, list_pours, pour_view
from services.plant.overview.standings import count_pieces, list_standings

router = page_router()

NO_MIX = "."
"""No mix can have this id."""


@router.get("/pours")
def pours(visit: MayRead) -> Response:
    wanted = visit.query(PourQuery, limit=25)
    with visit.plant.reading() as tx:
        page, mixes = list_pours(tx, wanted), mix_choices(tx)
        counts = count_pieces(tx, "pour", [pour.id for pour in page.items])
    return visit.page("board/pours.html", page=page, counts=counts, mixes=mixes)


@router.get("/pours/{id}")
def pour(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        return visit.page(
            "board/pour.html",
            pour=pour_view(tx, id),
            beds=all_beds(tx),
            plot=pour_plot(tx, id),
            pieces=list_standings(tx, PieceQuery(pour=id, limit=15)),
            alarms=list_alarms(tx, AlarmQuery(pour=id, open=True, limit=10)).items,
            story=tell(latest_events(tx, "pour", id, most=10)),
        )


@router.get("/new-pour")
def new_pour(visit: MayCast) -> Response:
    with visit.plant.reading() as tx:
        mixes, offered = mix_choices(tx), offers(tx, visit) | {"beds": all_beds(tx)}
    return visit.page("board/pour_form.html", mixes=mixes, no_mix=NO_MIX, section="/pours", **offered)


@router.post("/new-pour")
def register(visit: MayCast) -> Response:
    with visit.form as form:
        if not (mix := form.text("mix")):
            raise BadInput("choose a mix, or tests only", field="mix")
        named = form.text("mix_name").strip() or None
        new = form.parse(PlannedPour, mix=named if mix == NO_MIX else mix, sensors=named_sensors(visit))
        return save_or_ask(
            visit,
            lambda tx: register_planned_pour(tx, new, typed=True),
            lambda _: visit.redirect(url("/pours", new.id), "The pour is registered."),
            back=lambda: new_pour(visit),
            title=f"Check pour {new.id}",
        )
    return new_pour(visit)


def offers(tx: Tx, visit: Visit) -> dict[str, Any]:
    """What the two pickers show. A search asks for the form's page again, with what is ticked so far."""

    def given(name: str) -> list[str]:
        texts = visit.form.texts(name) if visit.form.typed else visit.request.query_params.getlist(name)
        return [text.strip() for text in texts if text.strip() and text.isprintable()]

    chosen = {name: given(name) for name in ("elements", "sensors")}
    find = {name: "".join(given(name)[-1:]) for name in ("find_piece", "find_sensor")}
    return {
        "chosen": chosen,
        "find": find,
        "most_offered": MOST_OFFERED,
        "pieces": piece_choices(tx, find["find_piece"], chosen["elements"]),
        "sensors": sensor_choices(tx, find["find_sensor"], chosen["sensors"]),
    }


def named_sensors(visit: Visit) -> list[str]:
    """Those ticked, and those typed because they have not been heard yet."""
    names = [*visit.form.texts("sensors"), *visit.form.names("unheard")]
    return list(dict.fromkeys(filter(None, map(str.strip, names))))
