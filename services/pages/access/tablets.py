"""An admin's page for tablets."""

from fastapi import Response

from services.pages.access.entering import leave
from services.pages.access.sign_in import TABLET_COOKIE_LASTS
from services.pages.shell.cookies import read_cookie, write_cookie
from services.pages.shell.guard import MayAdminister, page_router
from services.plant.access.tablets import (
    NewTablet,
    enrol_tablet,
    enrolled_tablet,
    list_tablets,
    revoke_tablet,
)
from services.plant.core.paging import Paging

router = page_router()


@router.get("/settings/tablets")
def tablets(visit: MayAdminister) -> Response:
    with visit.plant.reading() as tx:
        this = enrolled_tablet(tx, read_cookie(visit.request, "tablet"))
        return visit.page("access/tablets.html", page=list_tablets(tx, visit.query(Paging)), this=this)


@router.post("/settings/tablets")
def enrol(visit: MayAdminister) -> Response:
    """Also signs the admin out, so that the tablet is not left on the floor with an admin's powers."""
    with visit.form as form:
        new = form.parse(NewTablet)
        secret = visit.write(lambda tx: enrol_tablet(tx, new))
        response = leave(visit, f"This tablet is enrolled as {new.name}, and you are signed out of it.")
        write_cookie(visit.request, response, "tablet", secret, TABLET_COOKIE_LASTS)
        return response
    return tablets(visit)


@router.post("/settings/tablets/{id}/revoke")
def revoke(id: str, visit: MayAdminister) -> Response:
    tablet = visit.write(lambda tx: revoke_tablet(tx, id))
    return visit.redirect("/settings/tablets", f"{tablet.name} is revoked, and takes no PIN from now on.")
