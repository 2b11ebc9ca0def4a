"""Sensors, their alarms, and the messages that could not be read."""

from typing import Literal

from fastapi import Response

from domain.model import Model
from services.api.guard import RowNumber
from services.pages.shell.guard import MayHold, MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.attention.alarms import AlarmQuery, acknowledge_alarm, list_alarms
from services.plant.overview.sensors import latest_readings, pours_of_sensor
from services.plant.sensors.messages import KEPT_MESSAGES, MessageQuery, list_bad_messages
from services.plant.sensors.sources import SOURCES
from services.plant.sensors.unread_views import count_unread, device_of_sensor
from services.plant.sensors.views import SensorQuery, list_sensors, sensor_view
from services.settings import Settings

router = page_router()


class Origin(Model):
    back: Literal["board", "pour", "sensor", "list"] = "list"


@router.get("/sensors")
def sensors(visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        page = list_sensors(tx, visit.query(SensorQuery))
        free = list_sensors(tx, SensorQuery(assigned=False, limit=6))
        unread = count_unread(tx)
    return visit.page("board/sensors.html", page=page, free=free, unread=unread)


@router.get("/sensors/{id}")
def sensor(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        return visit.page(
            "board/sensor.html",
            sensor=sensor_view(tx, id),
            device=device_of_sensor(tx, id),
            readings=latest_readings(tx, id),
            stays=pours_of_sensor(tx, id),
            alarms=list_alarms(tx, AlarmQuery(sensor=id, limit=5)).items,
        )


@router.get("/alarms")
def alarms(visit: MayRead) -> Response:
    page = visit.read(lambda tx: list_alarms(tx, visit.query(AlarmQuery)))
    return visit.page("board/alarms.html", page=page, section="/sensors")


@router.post("/alarms/{id}/acknowledge")
def acknowledge(id: RowNumber, visit: MayHold) -> Response:
    back = visit.query(Origin).back
    alarm = visit.write(lambda tx: acknowledge_alarm(tx, id))
    places = {
        "board": "/",
        "pour": alarm.pour and url("/pours", alarm.pour),
        "sensor": alarm.sensor and url("/sensors", alarm.sensor),
    }
    return visit.redirect(places.get(back) or "/alarms", "The alarm is acknowledged.")


@router.get("/bad-messages")
def bad_messages(visit: MayRead) -> Response:
    page = visit.read(lambda tx: list_bad_messages(tx, visit.query(MessageQuery, limit=25)))
    return visit.page("board/messages.html", page=page, kept=KEPT_MESSAGES, section="/sensors")


@router.get("/connect-sensor")
def connecting(visit: MayRead) -> Response:
    """Whoever has the sensors' login can make concrete look stronger, so only an admin is shown it."""
    settings: Settings = visit.request.app.state.settings
    return visit.page(
        "board/connect.html",
        sources=visit.read(SOURCES.read).sources,
        broker=_broker(settings, visit.request.url.hostname) if visit.may("admin") else None,
        section="/sensors",
    )


def _broker(settings: Settings, own_host: str | None) -> dict[str, object] | None:
    if (host := settings.sensors_host) is None:
        return None
    return {
        "host": own_host if host in ("0.0.0.0", "::") else host,
        "is_local": host.startswith("127.") or host in ("::1", "localhost"),
        "port": settings.sensors_port,
        "port_v5": settings.sensors_port_v5 or settings.sensors_port,
        "username": settings.sensors_username,
        "password": settings.sensors_password and settings.sensors_password.get_secret_value(),
    }
