"""Mixes: their calibrations, verification and withdrawal."""

from fastapi import Response
from pydantic import Field

from domain.curing.calibration import RECENT, LabCalibration, Verification, calibrate
from domain.curing.mix import Margin, MaxCelsius, Mix
from domain.errors import Conflict
from domain.model import Model
from services.api.forms import FORM_OVERHEAD
from services.api.guard import RowNumber
from services.formats.calibration import CalibrationOptions, read_calibration
from services.formats.limits import MAX_TABLE_BYTES
from services.pages.board.rows import Fields
from services.pages.shell.guard import MayEngineer, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.core.paging import Paging
from services.plant.mixes.calibrations import mix_of, require_version, versions_of
from services.plant.mixes.register import (
    Withdrawal,
    register_mix,
    sharing_curve,
    verify_mix,
    withdraw_calibration,
)
from services.plant.overview.mix_views import MixQuery, list_mixes, mix_summary, mix_view, released_on

router = page_router(max_body_size=2 * MAX_TABLE_BYTES + FORM_OVERHEAD)


class VersionQuery(Paging):
    version: int | None = Field(default=None, ge=1)


class Limits(Model):
    margin: Margin
    max_celsius: MaxCelsius


@router.get("/mixes")
def mixes(visit: MayRead) -> Response:
    return visit.page("board/mixes.html", page=visit.read(lambda tx: list_mixes(tx, visit.query(MixQuery))))


@router.get("/mixes/{id}")
def mix(id: str, visit: MayRead) -> Response:
    return _mix_page(visit, id, visit.query(VersionQuery))


@router.get("/new-mix")
def results_form(visit: MayEngineer) -> Response:
    return visit.page("board/mix_form.html", fields=Fields(visit.form.typed), section="/mixes")


@router.post("/new-mix")
def enter_results(visit: MayEngineer) -> Response:
    with visit.form as form:
        return _registered(visit, calibrate(form.parse(LabCalibration)))
    return results_form(visit)


@router.get("/upload-mix")
def file_form(visit: MayEngineer) -> Response:
    return visit.page("board/mix_upload.html", section="/mixes")


@router.post("/upload-mix")
def upload_results(visit: MayEngineer) -> Response:
    with visit.form as form:
        options, log = form.parse(CalibrationOptions), form.file("log") if form.files("log") else None
        return _registered(visit, read_calibration(form.file("file"), options, log))
    return file_form(visit)


@router.post("/mixes/{id}/verify")
def verify(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        test = form.parse(Verification)
        if test.agrees_with(visit.write(lambda tx: mix_of(verify_mix(tx, id, test)))):
            return visit.redirect(url("/mixes", id), "The test is recorded, and agrees with the curve.")
        return visit.redirect(
            url("/mixes", id), "The test is recorded. It is over 10 % off the curve.", "warn"
        )
    return _mix_page(visit, id, VersionQuery())


@router.post("/mixes/{id}/versions/{version}/limits")
def change_limits(id: str, version: RowNumber, visit: MayEngineer) -> Response:
    with visit.form as form:
        limits = form.parse(Limits)
        with visit.plant.transaction(visit.actor.name) as tx:
            shown = require_version(tx, id, version)
            # Registering it again would bring back a curve that someone has replaced or withdrawn.
            if not shown.newest or shown.withdrawn_at:
                raise Conflict(f"version {version} is no longer in use")
            version = register_mix(tx, mix_of(shown).model_copy(update=dict(limits))).version
        return visit.redirect(url("/mixes", id), f"New pours take version {version}.")
    return _mix_page(visit, id, VersionQuery(version=version or None))


@router.post("/mixes/{id}/versions/{version}/withdraw")
def withdraw(id: str, version: RowNumber, visit: MayEngineer) -> Response:
    with visit.form as form:
        withdrawal = form.parse(Withdrawal)
        versions = visit.write(lambda tx: withdraw_calibration(tx, id, version, withdrawal))
        went = (
            f"Versions {', '.join(map(str, versions))} have this curve and are"
            if len(versions) > 1
            else f"Version {version} is"
        )
        message = f"{went} withdrawn. Look over the pieces that were released."
        return visit.redirect(url("/mixes", id, version=version), message, "warn")
    return _mix_page(visit, id, VersionQuery(version=version or None))


def _registered(visit: Visit, calibrated: Mix) -> Response:
    version = visit.write(lambda tx: register_mix(tx, calibrated).version)
    return visit.redirect(url("/mixes", calibrated.id), f"New pours take version {version}. Check its curve.")


def _mix_page(visit: Visit, mix_id: str, wanted: VersionQuery) -> Response:
    with visit.plant.reading() as tx:
        view = mix_view(tx, mix_id, wanted.version)
        return visit.page(
            "board/mix.html",
            mix=view,
            versions=[mix_summary(version) for version in versions_of(tx, mix_id)[::-1]],
            with_curve=[
                one.version for one in sharing_curve(tx, mix_of(require_version(tx, mix_id, view.version)))
            ],
            released=released_on(tx, mix_id, view.version, wanted) if view.withdrawn_at else None,
            recent_days=RECENT.days,
        )
