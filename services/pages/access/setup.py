"""The one-time link that makes a plant's first admin."""

from fastapi import Response

from services.pages.access.entering import enter, repeated_password
from services.pages.shell.guard import Public, page_router
from services.plant.access.first_admin import make_first_admin, require_setup_link
from services.plant.access.sessions import open_session
from services.plant.access.users import NewUser
from services.plant.core.settings import PlantSettings, time_zones
from services.plant.devices.history import change_plant_settings

router = page_router(max_body_size=10_000)


@router.get("/setup/{secret}")
def setup_page(secret: str, visit: Public) -> Response:
    visit.read(lambda tx: require_setup_link(tx, secret))
    return visit.page("access/setup.html", settings=visit.settings, zones=sorted(time_zones()))


@router.post("/setup/{secret}")
def set_up(secret: str, visit: Public) -> Response:
    visit.read(lambda tx: require_setup_link(tx, secret))
    with visit.form as form:
        name, password = form.parse(NewUser, role="admin").name, repeated_password(form)
        settings = form.parse(PlantSettings, **visit.settings.model_dump(exclude={"time_zone"}))
        with visit.plant.transaction(name) as tx:
            session = open_session(tx, make_first_admin(tx, secret, name, password))
            change_plant_settings(tx, settings)
        return enter(visit, session, "/", "Liftgate is set up. Add the other people under Settings, Users.")
    return setup_page(secret, visit)
