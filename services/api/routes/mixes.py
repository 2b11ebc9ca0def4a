"""Mixes and their calibrations."""

from typing import Annotated

from fastapi import Body, Query, Response
from pydantic import Field

from domain.curing.calibration import LabCalibration, Verification, calibrate
from domain.curing.mix import Mix
from services.api.calls import Call
from services.api.guard import MayEngineer, MayRead, MayTest, RowNumber, api_router
from services.api.previews import Outcome, Preview, write_or_preview
from services.plant.attention.corrections import Reasoned
from services.plant.core.paging import Page, Paging
from services.plant.core.tx import Tx
from services.plant.curing.specimen_voids import void_verification
from services.plant.mixes.register import Withdrawal, record_new_materials, register_mix, withdraw_calibration
from services.plant.mixes.verifications import verify_mix
from services.plant.overview.mix_views import (
    MixQuery,
    MixSummary,
    MixView,
    Releases,
    list_mixes,
    mix_view,
    released_on,
)

router = api_router("mixes")

_MIX = {
    "id": "C30-rapid",
    "maturity": {"function": "en1992"},
    "basis": "cube",
    "cured_at_celsius": 20,
}
_POINTS = [{"maturity": 12, "mpa": 9.5}, {"maturity": 24, "mpa": 21}, {"maturity": 72, "mpa": 34}]
_RESULTS = [{"age_hours": 12, "strength": 9.5}, {"age_hours": 24, "strength": 21}]
_VERIFICATION = {"tested_at": "2026-05-20T08:00:00Z", "maturity": 24, "results_mpa": [20.5, 21.8]}


class Withdrawn(MixView):
    withdrawn_versions: list[int] = Field(description="This version, and every other with its curve.")
    released: Releases


class VoidedVerification(Outcome, MixView):
    pass


def registered(call: Call, mix: Mix) -> Response:
    by_engineer = call.actor.may("engineer")
    return call.write(lambda tx: mix_view(tx, register_mix(tx, mix, by_engineer=by_engineer).mix_id))


@router.post("/mixes", status_code=201, response_model=MixView)
def post_mix(mix: Annotated[Mix, Body(examples=[_MIX | {"points": _POINTS}])], call: MayTest) -> Response:
    """Registers a calibration. A changed one is a new version; a pour keeps the version it was cast with."""
    return registered(call, mix)


@router.post("/calibrations", status_code=201, response_model=MixView)
def post_calibration(
    lab: Annotated[LabCalibration, Body(examples=[_MIX | {"results": _RESULTS}])], call: MayTest
) -> Response:
    """Registers a calibration from the laboratory's results: in MPa or psi, by maturity or by age."""
    return registered(call, calibrate(lab))


@router.get("/mixes")
def get_mixes(wanted: Annotated[MixQuery, Query()], call: MayRead) -> Page[MixSummary]:
    return call.read(lambda tx: list_mixes(tx, wanted))


@router.get("/mixes/{id}")
def get_mix(id: str, call: MayRead) -> MixView:
    """The newest version."""
    return call.read(lambda tx: mix_view(tx, id))


@router.post("/mixes/{id}/verifications", status_code=201, response_model=MixView)
def post_verification(
    id: str, test: Annotated[Verification, Body(examples=[_VERIFICATION])], call: MayTest
) -> Response:
    """Records a test against the newest curve. The mix's tests set its margin in force."""
    return call.write(lambda tx: mix_view(tx, verify_mix(tx, id, test).mix_id))


@router.post("/mixes/{id}/verifications/{number}/void", response_model=VoidedVerification)
def post_verification_void(
    id: str, number: RowNumber, voiding: Reasoned, call: MayTest, preview: Preview = False
) -> Response:
    """Takes a wrong entry off the mix's record. If it was bad news, the void may be in doubt."""

    def void(tx: Tx) -> VoidedVerification:
        wrong = void_verification(tx, id, number, voiding.reason, by_engineer=call.actor.may("engineer"))
        return VoidedVerification(**dict(mix_view(tx, id)), wrong_lifts=wrong)

    return write_or_preview(call, void, preview)


@router.post("/mixes/{id}/materials-changed", response_model=MixView)
def post_new_materials(id: str, change: Reasoned, call: MayEngineer) -> Response:
    """Says that the newest curve is of other materials, so that earlier tests do not widen its margin."""

    def record(tx: Tx) -> MixView:
        record_new_materials(tx, id, change.reason)
        return mix_view(tx, id)

    return call.write(record)


@router.get("/mixes/{id}/versions/{version}")
def get_mix_version(id: str, version: RowNumber, call: MayRead) -> MixView:
    return call.read(lambda tx: mix_view(tx, id, version))


@router.post("/mixes/{id}/versions/{version}/withdraw", response_model=Withdrawn)
def post_calibration_withdrawal(
    id: str, version: RowNumber, withdrawal: Withdrawal, call: MayEngineer
) -> Response:
    """Withdraws every version with this curve for good. Answers with the first pieces released on them."""

    def withdraw(tx: Tx) -> Withdrawn:
        versions = withdraw_calibration(tx, id, version, withdrawal)
        released = released_on(tx, id, version, Paging(limit=500))
        return Withdrawn(**dict(mix_view(tx, id, version)), withdrawn_versions=versions, released=released)

    return call.write(withdraw)


@router.get("/mixes/{id}/versions/{version}/releases")
def get_calibration_releases(
    id: str, version: RowNumber, paging: Annotated[Paging, Query()], call: MayRead
) -> Releases:
    """The approvals that rested on this version, or on another with the same curve."""
    return call.read(lambda tx: released_on(tx, id, version, paging))
