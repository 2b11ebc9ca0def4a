"""The beds, one bed, setting one up, and a pour's plan."""

from fastapi import Response

from services.pages.shell.guard import MayCast, MayEngineer, MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.beds.casting import still_in_moulds
from services.plant.beds.planning import Plan, change_plan, latest_pours_on, plan_of
from services.plant.beds.register import BedSetup, NewBed, all_beds, change_bed, register_bed, require_bed
from services.plant.core.clock import clock_is_behind
from services.plant.overview.bed_views import bed_view, survey_beds, trouble_first
from services.plant.overview.choices import mix_choices, named_sensors
from services.plant.overview.standings import standings
from services.store.tables.curing import Pour

router = page_router()


@router.get("/beds")
def beds(visit: MayRead) -> Response:
    return visit.page("beds/beds.html", beds=visit.read(survey_beds))


@router.get("/wall")
def wall(visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        return visit.page(
            "beds/wall.html", beds=trouble_first(survey_beds(tx)), clock_behind=clock_is_behind(tx)
        )


@router.get("/beds/{id}")
def bed(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        view = bed_view(tx, id)
        return visit.page(
            "beds/bed.html",
            bed=view,
            pieces=standings(tx, still_in_moulds(tx, view.id)),
            probes=named_sensors(tx, view.sensors),
            latest=latest_pours_on(tx, view.id, 7),
        )


@router.get("/new-bed")
def new_bed(visit: MayEngineer) -> Response:
    return visit.page("beds/bed_form.html", bed=None, mixes=visit.read(mix_choices), section="/beds")


@router.post("/new-bed")
def add_bed(visit: MayEngineer) -> Response:
    with visit.form as form:
        new = form.parse(NewBed, sensors=form.names("sensors"))
        visit.write(lambda tx: register_bed(tx, new))
        return visit.redirect(url("/beds", new.id), "The bed is added. Print its label.")
    return new_bed(visit)


@router.get("/beds/{id}/setup")
def setup(id: str, visit: MayEngineer) -> Response:
    with visit.plant.reading() as tx:
        return visit.page("beds/bed_form.html", bed=require_bed(tx, id), mixes=mix_choices(tx))


@router.post("/beds/{id}/setup")
def set_up(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        wanted = form.parse(BedSetup, sensors=form.names("sensors"))
        visit.write(lambda tx: change_bed(tx, id, wanted))
        return visit.redirect(url("/beds", id), "The setup is saved.")
    return setup(id, visit)


@router.get("/pours/{id}/plan")
def plan(id: str, visit: MayCast) -> Response:
    with visit.plant.reading() as tx:
        tx.require(Pour, id, "pour")
        return visit.page("beds/plan.html", pour=id, plan=plan_of(tx, id), beds=all_beds(tx))


@router.post("/pours/{id}/plan")
def replan(id: str, visit: MayCast) -> Response:
    with visit.form as form:
        whole = Plan(**dict(form.parse(Plan)))
        visit.write(lambda tx: change_plan(tx, id, whole, by_engineer=visit.may("engineer")))
        return visit.redirect(url("/pours", id), "The plan is saved.")
    return plan(id, visit)
