"""The register of lifting devices."""

from typing import Annotated

from fastapi import Query, Response

from services.api.guard import MayMaintain, MayQuarantine, MayRead, api_router
from services.plant.core.paging import Page
from services.plant.devices.history import (
    Move,
    Note,
    move_device,
    take_out_of_service,
)
from services.plant.devices.inspections import NewInspection, inspect_device
from services.plant.devices.register import NewDevice, register_device
from services.plant.devices.views import (
    DeviceQuery,
    DeviceSummary,
    DeviceView,
    EntryView,
    device_view,
    list_devices,
)

router = api_router("devices")


@router.post("/devices", status_code=201, response_model=DeviceView)
def post_device(device: NewDevice, call: MayMaintain) -> Response:
    """Registers a device. It may not be used until it has passed an inspection."""
    return call.write(lambda tx: device_view(tx, register_device(tx, device).serial))


@router.get("/devices")
def get_devices(wanted: Annotated[DeviceQuery, Query()], call: MayRead) -> Page[DeviceSummary]:
    return call.read(lambda tx: list_devices(tx, wanted))


@router.get("/devices/{serial}")
def get_device(serial: str, call: MayRead) -> DeviceView:
    return call.read(lambda tx: device_view(tx, serial))


@router.post("/devices/{serial}/inspections", status_code=201, response_model=EntryView)
def post_inspection(serial: str, inspection: NewInspection, call: MayMaintain) -> Response:
    """Records findings. The discard criteria give the verdict."""
    return call.write(lambda tx: EntryView.model_validate(inspect_device(tx, serial, inspection)))


@router.post("/devices/{serial}/quarantine", status_code=201, response_model=EntryView)
def post_quarantine(serial: str, note: Note, call: MayQuarantine) -> Response:
    """Takes a device out of service until it passes an inspection. Anyone may."""
    return call.write(
        lambda tx: EntryView.model_validate(take_out_of_service(tx, serial, "quarantined", note))
    )


@router.post("/devices/{serial}/missing", status_code=201, response_model=EntryView)
def post_missing(serial: str, note: Note, call: MayMaintain) -> Response:
    """Records a device as missing. Once found, it must pass an inspection."""
    return call.write(lambda tx: EntryView.model_validate(take_out_of_service(tx, serial, "missing", note)))


@router.post("/devices/{serial}/discard", status_code=201, response_model=EntryView)
def post_discard(serial: str, note: Note, call: MayMaintain) -> Response:
    """Discards a device for ever."""
    return call.write(lambda tx: EntryView.model_validate(take_out_of_service(tx, serial, "discarded", note)))


@router.post("/devices/{serial}/move", status_code=201, response_model=EntryView)
def post_move(serial: str, move: Move, call: MayMaintain) -> Response:
    return call.write(lambda tx: EntryView.model_validate(move_device(tx, serial, move)))
