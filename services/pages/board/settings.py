"""The index of the settings, and those of the plant, its designs and its sensors."""

from typing import get_args

from fastapi import Response

from domain.design.policy import DesignPolicy
from domain.elements.order import ElementType
from services.pages.board.rows import Fields, drop_blanks
from services.pages.board.systems import system_choices
from services.pages.shell.guard import MayAdminister, MayEngineer, MayRead, page_router
from services.plant.core.settings import PlantSettings, time_zones
from services.plant.devices.history import change_plant_settings
from services.plant.orders.designs import DESIGN_POLICY
from services.plant.sensors.sources import SOURCES, SensorSources

router = page_router()


@router.get("/settings")
def index(visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        policy, sources = DESIGN_POLICY.read(tx), SOURCES.read(tx).sources
    return visit.page("board/settings.html", plant=visit.settings, policy=policy, sources=sources)


@router.get("/settings/plant")
def plant_form(visit: MayAdminister) -> Response:
    return visit.page("board/settings_plant.html", plant=visit.settings, zones=sorted(time_zones()))


@router.post("/settings/plant")
def change_plant(visit: MayAdminister) -> Response:
    with visit.form as form:
        settings = form.parse(PlantSettings)
        visit.write(lambda tx: change_plant_settings(tx, settings))
        return visit.redirect("/settings", "The plant's settings are stored.")
    return plant_form(visit)


@router.get("/settings/design")
def policy_form(visit: MayEngineer) -> Response:
    policy = visit.read(DESIGN_POLICY.read)
    return visit.page(
        "board/settings_design.html",
        policy=policy,
        systems=visit.read(system_choices),
        types=get_args(ElementType),
    )


@router.post("/settings/design")
def change_policy(visit: MayEngineer) -> Response:
    with visit.form as form:
        policy = form.parse(DesignPolicy)
        visit.write(lambda tx: DESIGN_POLICY.write(tx, policy))
        return visit.redirect("/settings", "Orders and revisions are designed this way from now on.")
    return policy_form(visit)


@router.get("/settings/sources")
def sources_form(visit: MayAdminister) -> Response:
    fields = Fields.of(visit.read(SOURCES.read).model_dump())
    return visit.page("board/settings_sources.html", fields=fields)


@router.post("/settings/sources")
def change_sources(visit: MayAdminister) -> Response:
    with visit.form as form:
        drop_blanks(form, {"name_by_rom_id"})
        any_left = Fields(form.typed).rows("sources")
        sources = form.parse(SensorSources) if any_left else SensorSources(sources=())
        visit.write(lambda tx: SOURCES.write(tx, sources))
        return visit.redirect("/settings/sources", "The sources are stored, and are read from now on.")
    return visit.page("board/settings_sources.html", fields=Fields(visit.form.typed))


@router.post("/settings/sources/presets")
def restore_presets(visit: MayAdminister) -> Response:
    visit.write(lambda tx: SOURCES.write(tx, SensorSources()))
    return visit.redirect("/settings/sources", "The presets are back.")
