"""The plant's choice to drop old readings that belong to no pour."""

from fastapi import Response

from services.pages.shell.guard import MayAdminister, page_router
from services.plant.sensors.keeping import KEEPING, KEPT_FOR, Keeping

router = page_router()


@router.get("/settings/readings")
def keeping_form(visit: MayAdminister) -> Response:
    return visit.page("sensors/keeping.html", keeping=visit.read(KEEPING.read), days=KEPT_FOR.days)


@router.post("/settings/readings")
def change_keeping(visit: MayAdminister) -> Response:
    with visit.form as form:
        keeping = form.parse(Keeping)
        visit.write(lambda tx: KEEPING.write(tx, keeping))
        said = (
            "Old readings of no pour are dropped from now on."
            if keeping.drop_unused
            else "All readings are kept."
        )
        return visit.redirect("/settings", said)
    return keeping_form(visit)
