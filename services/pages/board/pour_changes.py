"""What people record about a pour after it is cast."""

from fastapi import Response

from services.pages.board.pours import named_sensors, offers, pour
from services.pages.doubts.asking import save_or_ask
from services.pages.shell.guard import MayCast, MayEngineer, MayHold, page_router
from services.pages.shell.rendering import url
from services.pages.shell.wording import count
from services.plant.attention.holds import NewHold, request_hold
from services.plant.core.tx import Tx
from services.plant.curing import probes
from services.plant.curing.pour_corrections import cast_until_now, may_still_be_casting
from services.plant.curing.pours import MorePieces, add_pieces
from services.store.tables.curing import Pour

router = page_router()


@router.post("/pours/{id}/hold")
def hold(id: str, visit: MayHold) -> Response:
    with visit.form as form:
        new = form.parse(NewHold, pour=id, element=None)
        visit.write(lambda tx: request_hold(tx, new))
        return visit.redirect(url("/pours", id), "The pour is on hold.", "warn")
    return pour(id, visit)


@router.post("/pours/{id}/take-off")
def take_off(id: str, visit: MayCast) -> Response:
    with visit.form as form:
        taking_off = form.parse(probes.TakingOff)
        visit.write(lambda tx: probes.take_off_sensor(tx, id, form.text("sensor"), taking_off))
        return visit.redirect(url("/pours", id), "The sensor is taken off. What it earned stays.")
    return pour(id, visit)


@router.post("/pours/{id}/discount")
def discount(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        why = form.parse(probes.Discounting)
        return save_or_ask(
            visit,
            lambda tx: probes.discount_sensor(tx, id, form.text("sensor"), why),
            lambda _: visit.redirect(url("/pours", id), "The sensor is excluded."),
            back=lambda: pour(id, visit),
            title=f"Exclude sensor {form.text('sensor')}?",
            always=True,
        )
    return pour(id, visit)


@router.post("/pours/{id}/yard")
def yard(id: str, visit: MayCast) -> Response:
    with visit.form as form:
        air = form.parse(probes.YardAir)
        return save_or_ask(
            visit,
            lambda tx: probes.cure_in_yard(tx, id, air, typed=True),
            lambda _: visit.redirect(url("/pours", id), "The pour now earns maturity from the yard's air."),
            back=lambda: pour(id, visit),
            title="Check the yard sensor",
        )
    return pour(id, visit)


@router.get("/pours/{id}/add")
def additions(id: str, visit: MayCast) -> Response:
    with visit.plant.reading() as tx:
        row, offered = tx.require(Pour, id, "pour"), offers(tx, visit)
        offered["sensors"] = [sensor for sensor in offered["sensors"] if sensor.pour != id]
        return visit.page("board/pour_additions.html", pour=row, **offered)


@router.post("/pours/{id}/add-pieces")
def add_more_pieces(id: str, visit: MayCast) -> Response:
    with visit.form as form:
        more = form.parse(MorePieces)
        until_now, said = (
            form.text("cast_until_now") == "true",
            f"{count(len(more.elements), 'piece')} added.",
        )

        def add(tx: Tx) -> None:
            if until_now:
                cast_until_now(tx, id)
            add_pieces(tx, id, more)

        may_move = visit.read(lambda tx: may_still_be_casting(tx, id))
        return save_or_ask(
            visit,
            add,
            lambda _: visit.redirect(
                url("/pours", id), said + " The pour now cures from this time." * until_now
            ),
            back=lambda: additions(id, visit),
            title="Check the pieces",
            offer=("cast_until_now", "Cast just now: move the pour's time to now") if may_move else None,
        )
    return additions(id, visit)


@router.post("/pours/{id}/add-sensors")
def add_more_sensors(id: str, visit: MayCast) -> Response:
    with visit.form as form:
        more = form.parse(probes.MoreSensors, sensors=named_sensors(visit))
        return save_or_ask(
            visit,
            lambda tx: probes.add_sensors(tx, id, more, typed=True),
            lambda _: visit.redirect(url("/pours", id), f"{count(len(more.sensors), 'sensor')} added."),
            back=lambda: additions(id, visit),
            title="Check the sensors",
        )
    return additions(id, visit)
