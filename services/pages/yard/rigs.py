"""Making up rigs, and their labels."""

from typing import Annotated

from fastapi import Depends, Response

from domain.devices.status import USABLE
from domain.errors import BadInput
from services.documents.labels import Sticker
from services.pages.register.labels import Printing, label_sheets
from services.pages.shell.guard import Admits, MayAdminister, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.devices.register import require_device
from services.plant.devices.stickers import Run
from services.plant.devices.views import device_summary
from services.plant.lifts.rigs import (
    LIFTS,
    LiftSettings,
    NewRig,
    RigMembers,
    RigQuery,
    change_lift_settings,
    change_rig,
    list_rigs,
    make_rig,
    require_rig,
    retire_rig,
)

router = page_router()

MayRig = Annotated[Visit, Depends(Admits("rig"))]


@router.get("/rigs")
def rigs(visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        page = list_rigs(tx, visit.query(RigQuery))
        return visit.page("yard/rigs.html", page=page, settings=LIFTS.read(tx), section="/rigs")


@router.post("/rigs")
def make(visit: MayRig) -> Response:
    with visit.form as form:
        new = form.parse(NewRig, devices=_serials(visit))
        made = visit.write(lambda tx: make_rig(tx, new))
        return visit.redirect(url("/rigs", made.id), "The rig is made up. Print its label.")
    return rigs(visit)


@router.get("/rigs/{id}")
def rig(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        found = require_rig(tx, id)
        members = [device_summary(tx, require_device(tx, serial)) for serial in found.devices]
        return visit.page("yard/rig.html", rig=found, members=members, usable=USABLE)


@router.post("/rigs/{id}/members")
def change(id: str, visit: MayRig) -> Response:
    with visit.form as form:
        members = form.parse(RigMembers, devices=_serials(visit))
        visit.write(lambda tx: change_rig(tx, id, members))
        return visit.redirect(url("/rigs", id), "The members are stored. After a change, take the rig again.")
    return rig(id, visit)


@router.post("/rigs/{id}/retire")
def retire(id: str, visit: MayRig) -> Response:
    retired = visit.write(lambda tx: retire_rig(tx, id))
    return visit.redirect("/rigs", f"Rig {retired.id} is taken apart. Remove its label.")


@router.get("/labels/rigs/{id}")
def label(id: str, visit: MayRead) -> Response:
    found = visit.read(lambda tx: require_rig(tx, id))
    run = Run(stickers=[Sticker(found.id, ("Rig",))], total=1)
    return label_sheets(visit, "Rig label", "/rigs", run, visit.query(Printing))


@router.post("/settings/lifts")
def change_settings(visit: MayAdminister) -> Response:
    settings = visit.form.parse(LiftSettings)
    visit.write(lambda tx: change_lift_settings(tx, settings))
    return visit.redirect("/rigs", "The setting is stored.")


def _serials(visit: Visit) -> list[str]:
    """A scanner ends each code with Enter."""
    serials = [line.strip() for line in visit.form.text("devices").splitlines() if line.strip()]
    if not serials:
        raise BadInput("scan at least one device", field="devices")
    return serials
