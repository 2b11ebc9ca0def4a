"""Putting right what the register says of a device."""

from collections.abc import Callable

from fastapi import Response

from services.api.calls import Call
from services.api.guard import MayMaintain, RowNumber, api_router
from services.api.previews import Outcome, Preview, write_or_preview
from services.plant.attention.corrections import Reasoned
from services.plant.core.tx import Tx
from services.plant.devices.correcting import CorrectedDevice, DeviceCorrection, correct_device, void_pass

router = api_router("devices")


class DeviceOutcome(Outcome, CorrectedDevice):
    pass


def _corrected(call: Call, correct: Callable[[Tx], CorrectedDevice], preview: bool) -> Response:
    return write_or_preview(call, lambda tx: DeviceOutcome(**dict(correct(tx))), preview)


@router.post("/devices/{serial}/correct", response_model=DeviceOutcome)
def post_device_correction(
    serial: str, correction: DeviceCorrection, call: MayMaintain, preview: Preview = False
) -> Response:
    """The device then needs a new inspection. Lifts that it should not have made are listed, and held."""
    return _corrected(call, lambda tx: correct_device(tx, serial, correction), preview)


@router.post("/devices/{serial}/inspections/{id}/void", response_model=DeviceOutcome)
def post_inspection_void(
    serial: str, id: RowNumber, why: Reasoned, call: MayMaintain, preview: Preview = False
) -> Response:
    """Takes back a pass that was entered by mistake. Lifts that rested on it are listed, and held."""
    return _corrected(call, lambda tx: void_pass(tx, serial, id, why), preview)
