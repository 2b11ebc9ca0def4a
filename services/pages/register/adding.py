"""Registering one device, or a delivery of them."""

import re

from fastapi import Response
from pydantic import Field

from domain.devices.marking import capacity_doubt
from domain.errors import BadInput
from domain.model import Id, Model, Whole
from services.pages.shell.guard import MayMaintain, page_router
from services.pages.shell.rendering import url
from services.plant.devices.articles import list_articles
from services.plant.devices.register import MOST_AT_ONCE, NewDevices, register_devices

router = page_router()


class _Serials(Model):
    serials: tuple[Id, ...] = Field(min_length=1, max_length=MOST_AT_ONCE)
    count: Whole | None = Field(default=None, ge=1, le=MOST_AT_ONCE)


@router.get("/devices/register/add")
def add_page(visit: MayMaintain) -> Response:
    return visit.page("register/add.html", articles=visit.read(list_articles), most=MOST_AT_ONCE)


@router.post("/devices/register/add")
def add_devices_posted(visit: MayMaintain) -> Response:
    with visit.form as form:
        new = form.parse(NewDevices, serials=_numbered(form.parse(_Serials)))
        if doubt := capacity_doubt(new.capacity_kn, new.capacity_confirmed):
            raise BadInput(f"{doubt} Change it, or tick the box.", field="capacity_kn")
        first, *others = visit.write(lambda tx: [device.serial for device in register_devices(tx, new)])
        if not others:
            message = f"{first} is registered. It may not be used until it has passed an inspection."
            return visit.redirect(url("/devices", first), message)
        message = f"{len(others) + 1} devices are registered. Label them, and inspect each before it is used."
        return visit.redirect(url("/devices", status="uninspected", article=new.article), message)
    return add_page(visit)


def _numbered(typed: _Serials) -> tuple[str, ...]:
    """Three from TLL-0099 are TLL-0099, TLL-0100 and TLL-0101."""
    if typed.count is None or typed.count == len(typed.serials):
        return typed.serials
    if len(typed.serials) > 1:
        raise BadInput(f"is {typed.count}, but {len(typed.serials)} serials are listed", field="count")
    if not (found := re.fullmatch(r"(.*?)([0-9]+)", typed.serials[0])):
        raise BadInput("must end in a number for the rest to follow on from it", field="serials")
    stem, digits = found.groups()
    return tuple(f"{stem}{int(digits) + step:0{len(digits)}d}" for step in range(typed.count))
