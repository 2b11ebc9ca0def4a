"""Mixes: their calibrations, verification and withdrawal."""

from collections.abc import Sequence

from fastapi import Response
from pydantic import Field

from domain.curing.calibration import LabCalibration, Verification, calibrate
from domain.curing.mix import Margin, MaxCelsius, Mix
from domain.errors import Conflict
from domain.model import Model
from services.api.forms import FORM_OVERHEAD
from services.api.guard import RowNumber
from services.formats.calibration import CalibrationOptions, read_calibration_file
from services.formats.limits import MAX_TABLE_BYTES
from services.pages.board.rows import Fields
from services.pages.doubts.asking import save_or_ask, told_of
from services.pages.laboratory.uploads import save_unless_doubted
from services.pages.shell.guard import MayEngineer, MayRead, MayTest, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.attention.corrections import Reasoned
from services.plant.core.paging import Paging
from services.plant.core.tx import Tx
from services.plant.curing.specimen_voids import void_verification
from services.plant.mixes.calibrations import mix_of, require_version, sharing_curve, versions_of
from services.plant.mixes.register import (
    Withdrawal,
    first_with_new_curve,
    record_new_materials,
    register_mix,
    withdraw_calibration,
)
from services.plant.mixes.verifications import verify_mix
from services.plant.overview.mix_views import MixQuery, list_mixes, mix_summary, mix_view, released_on

router = page_router(max_body_size=2 * MAX_TABLE_BYTES + FORM_OVERHEAD)


class VersionQuery(Paging):
    version: int | None = Field(default=None, ge=1)


class NumberedVoiding(Reasoned):
    number: int = Field(ge=1)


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
def results_form(visit: MayTest) -> Response:
    return visit.page("board/mix_form.html", fields=Fields(visit.form.typed), section="/mixes")


@router.post("/new-mix")
def enter_results(visit: MayTest) -> Response:
    with visit.form as form:
        calibrated = calibrate(form.parse(LabCalibration))
        return save_or_ask(
            visit,
            lambda tx: _register(tx, visit, calibrated),
            lambda version: _registered(visit, calibrated, version),
            back=lambda: results_form(visit),
            title="Check the calibration",
        )
    return results_form(visit)


@router.get("/upload-mix")
def file_form(visit: MayTest) -> Response:
    return visit.page("board/mix_upload.html", section="/mixes")


@router.post("/upload-mix")
def upload_results(visit: MayTest) -> Response:
    with visit.form as form:
        options, log = form.parse(CalibrationOptions), form.file("log") if form.files("log") else None
        calibrated, notes = read_calibration_file(form.file("file"), options, log)
        version = save_unless_doubted(visit, lambda tx: _register(tx, visit, calibrated))
        return _registered(visit, calibrated, version, notes)
    return file_form(visit)


@router.post("/mixes/{id}/verify")
def verify(id: str, visit: MayTest) -> Response:
    with visit.form as form:
        test = form.parse(Verification)

        def saved(curve: Mix) -> Response:
            if test.agrees_with(curve):
                return visit.redirect(url("/mixes", id), "The test is recorded, and agrees with the curve.")
            return visit.redirect(
                url("/mixes", id), "The test is recorded. It is over 10 % off the curve.", "warn"
            )

        return save_or_ask(
            visit,
            lambda tx: mix_of(verify_mix(tx, id, test)),
            saved,
            back=lambda: _mix_page(visit, id, VersionQuery()),
            title="Check the test",
        )
    return _mix_page(visit, id, VersionQuery())


@router.post("/mixes/{id}/void-verification")
def void(id: str, visit: MayTest) -> Response:
    with visit.form as form:
        typed, by_engineer = form.parse(NumberedVoiding), visit.may("engineer")
        return save_or_ask(
            visit,
            lambda tx: void_verification(tx, id, typed.number, typed.reason, by_engineer=by_engineer),
            lambda wrong: visit.redirect(
                url("/mixes", id), *told_of(wrong, f"Verification {typed.number} is void.")
            ),
            back=lambda: _mix_page(visit, id, VersionQuery()),
            title=f"Void verification {typed.number} of {id}",
            always=True,
        )
    return _mix_page(visit, id, VersionQuery())


@router.post("/mixes/{id}/materials-changed")
def new_materials(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        reason = form.parse(Reasoned).reason
        return save_or_ask(
            visit,
            lambda tx: record_new_materials(tx, id, reason),
            lambda _: visit.redirect(url("/mixes", id), "Earlier tests no longer count for this curve."),
            back=lambda: _mix_page(visit, id, VersionQuery()),
            title=f"New materials for {id}",
            always=True,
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
        return visit.redirect(
            url("/mixes", id), f"New pours take version {version}. A wider margin holds for open pours too."
        )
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


def _register(tx: Tx, visit: Visit, calibrated: Mix) -> int:
    """A limit that the form does not give stays as it was, and does not fall back to its default."""
    if versions := versions_of(tx, calibrated.id):
        kept = {name for name in Limits.model_fields if not visit.form.text(name).strip()}
        calibrated = calibrated.model_copy(update=mix_of(versions[-1]).model_dump(include=kept))
    return register_mix(tx, calibrated, by_engineer=visit.may("engineer")).version


def _registered(visit: Visit, calibrated: Mix, version: int, notes: Sequence[str] = ()) -> Response:
    return visit.redirect(
        url("/mixes", calibrated.id),
        " ".join([f"New pours take version {version}. Check its curve.", *notes]),
    )


def _mix_page(visit: Visit, mix_id: str, wanted: VersionQuery) -> Response:
    with visit.plant.reading() as tx:
        view = mix_view(tx, mix_id, wanted.version)
        return visit.page(
            "board/mix.html",
            mix=view,
            versions=[mix_summary(tx, version) for version in versions_of(tx, mix_id)[::-1]],
            with_curve=[
                one.version for one in sharing_curve(tx, mix_of(require_version(tx, mix_id, view.version)))
            ],
            released=released_on(tx, mix_id, view.version, wanted) if view.withdrawn_at else None,
            new_curve=first_with_new_curve(versions_of(tx, mix_id)),
        )
