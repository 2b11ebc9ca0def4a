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
from services.plant.sensors.views import SensorQuery, list_sensors, sensor_view

router = page_router()


class Origin(Model):
    back: Literal["board", "pour", "sensor", "list"] = "list"


@router.get("/sensors")
def sensors(visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        page = list_sensors(tx, visit.query(SensorQuery))
        free = list_sensors(tx, SensorQuery(assigned=False, limit=6))
    return visit.page("board/sensors.html", page=page, free=free)


@router.get("/sensors/{id}")
def sensor(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        return visit.page(
            "board/sensor.html",
            sensor=sensor_view(tx, id),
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
    return visit.page("board/connect.html", sources=visit.read(SOURCES.read).sources, section="/sensors")
