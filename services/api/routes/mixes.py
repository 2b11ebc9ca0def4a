"""Mixes and their calibrations."""

from typing import Annotated

from fastapi import Body, Query, Response
from pydantic import Field

from domain.curing.calibration import LabCalibration, Verification, calibrate
from domain.curing.mix import Mix
from services.api.guard import MayEngineer, MayRead, RowNumber, api_router
from services.plant.core.paging import Page, Paging
from services.plant.core.tx import Tx
from services.plant.mixes.register import Withdrawal, register_mix, verify_mix, withdraw_calibration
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


@router.post("/mixes", status_code=201, response_model=MixView)
def post_mix(mix: Annotated[Mix, Body(examples=[_MIX | {"points": _POINTS}])], call: MayEngineer) -> Response:
    """Registers a calibration. A changed one is a new version; a pour keeps the version it was cast with."""
    return call.write(lambda tx: mix_view(tx, register_mix(tx, mix).mix_id))


@router.post("/calibrations", status_code=201, response_model=MixView)
def post_calibration(
    lab: Annotated[LabCalibration, Body(examples=[_MIX | {"results": _RESULTS}])], call: MayEngineer
) -> Response:
    """Registers a calibration from the laboratory's results: in MPa or psi, by maturity or by age."""
    mix = calibrate(lab)
    return call.write(lambda tx: mix_view(tx, register_mix(tx, mix).mix_id))


@router.get("/mixes")
def get_mixes(wanted: Annotated[MixQuery, Query()], call: MayRead) -> Page[MixSummary]:
    return call.read(lambda tx: list_mixes(tx, wanted))


@router.get("/mixes/{id}")
def get_mix(id: str, call: MayRead) -> MixView:
    """The newest version."""
    return call.read(lambda tx: mix_view(tx, id))


@router.post("/mixes/{id}/verifications", status_code=201, response_model=MixView)
def post_verification(
    id: str, test: Annotated[Verification, Body(examples=[_VERIFICATION])], call: MayEngineer
) -> Response:
    """Records a test against the newest curve. Three recent ones within 10 % allow a lower margin."""
    return call.write(lambda tx: mix_view(tx, verify_mix(tx, id, test).mix_id))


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
