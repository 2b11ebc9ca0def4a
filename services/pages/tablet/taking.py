"""Taking a rig in hand, by scanning each of its members."""

from fastapi import Response

from domain.devices.status import USABLE
from domain.model import Id, Label, Model
from services.pages.shell.cookies import read_cookie
from services.pages.shell.guard import MayLift, MayRead, page_router
from services.pages.shell.rendering import here, own_page, url
from services.pages.shell.scan import page_of
from services.pages.shell.visit import Visit
from services.plant.access.tokens import secret_hash
from services.plant.core.labels import find_label
from services.plant.devices.register import require_device
from services.plant.devices.views import device_summary
from services.plant.lifts.rigs import require_rig
from services.plant.lifts.taking import put_down, scan_member, scanned_members

router = page_router()


class Scan(Model):
    code: Id


class _Taking(Model):
    piece: Label = ""
    """The piece that waits for this rig."""


def holder_of(visit: Visit) -> str:
    """One operator on one tablet."""
    return secret_hash(read_cookie(visit.request, "session"))


def next_page(visit: Visit, otherwise: str = "/tablet") -> str:
    return own_page(visit.form.text("next")) or otherwise


@router.get("/tablet/rigs/{id}")
def taking_page(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        rig = require_rig(tx, id)
        return visit.page(
            "tablet/taking.html",
            rig=rig,
            members=[device_summary(tx, require_device(tx, serial)) for serial in rig.devices],
            scanned=scanned_members(tx, holder_of(visit), rig),
            usable=USABLE,
        )


@router.post("/tablet/rigs/{id}")
def scan(id: str, visit: MayLift) -> Response:
    with visit.form as form:
        code, piece = form.parse(Scan).code, visit.query(_Taking).piece
        if (found := visit.read(lambda tx: find_label(tx, code))) and found.kind != "device":
            return visit.redirect(page_of(found, on_the_tablet=True))
        in_hand = visit.write(lambda tx: scan_member(tx, holder_of(visit), require_rig(tx, id), code))
        return visit.redirect(url("/tablet/pieces", piece) if in_hand and piece else here(visit.request))
    return taking_page(id, visit)


@router.post("/tablet/put-down")
def put_rig_down(visit: MayLift) -> Response:
    visit.write(lambda tx: put_down(tx, holder_of(visit)))
    return visit.redirect(next_page(visit))
