"""The plant's settings."""

from fastapi import Response

from domain.design.policy import DesignPolicy
from services.api.guard import MayAdminister, MayEngineer, MayRead, api_router
from services.plant.core.settings import PLANT, PlantSettings
from services.plant.curing.entries import DOUBTS, DoubtSettings
from services.plant.devices.history import change_plant_settings
from services.plant.lifts.rigs import (
    LIFTS,
    LiftSettings,
    change_lift_settings,
)
from services.plant.orders.designs import DESIGN_POLICY
from services.plant.orders.loop_names import LOOP_NAMES, LoopNames, change_loop_names
from services.plant.sensors.keeping import KEEPING, Keeping
from services.plant.sensors.sources import SOURCES, SensorSources

router = api_router("settings")


@router.get("/settings/plant")
def get_plant_settings(call: MayRead) -> PlantSettings:
    return call.read(PLANT.read)


@router.put("/settings/plant", response_model=PlantSettings)
def put_plant_settings(settings: PlantSettings, call: MayAdminister) -> Response:
    return call.write(lambda tx: change_plant_settings(tx, settings))


@router.get("/settings/design")
def get_design_settings(call: MayRead) -> DesignPolicy:
    return call.read(DESIGN_POLICY.read)


@router.put("/settings/design", response_model=DesignPolicy)
def put_design_settings(policy: DesignPolicy, call: MayEngineer) -> Response:
    """Applies to orders and revisions designed from now on."""
    return call.write(lambda tx: DESIGN_POLICY.write(tx, policy))


@router.get("/settings/sources")
def get_sensor_sources(call: MayRead) -> SensorSources:
    return call.read(SOURCES.read)


@router.put("/settings/sources", response_model=SensorSources)
def put_sensor_sources(sources: SensorSources, call: MayAdminister) -> Response:
    """Replaces the list; `{}` brings back the presets. A running ingest follows within a second or two."""
    return call.write(lambda tx: SOURCES.write(tx, sources))


@router.get("/settings/readings")
def get_reading_settings(call: MayRead) -> Keeping:
    return call.read(KEEPING.read)


@router.put("/settings/readings", response_model=Keeping)
def put_reading_settings(keeping: Keeping, call: MayAdminister) -> Response:
    return call.write(lambda tx: KEEPING.write(tx, keeping))


@router.get("/settings/loops")
def get_loop_names(call: MayRead) -> LoopNames:
    return call.read(LOOP_NAMES.read)


@router.put("/settings/loops", response_model=LoopNames)
def put_loop_names(names: LoopNames, call: MayEngineer) -> Response:
    """Replaces the list. In files imported from now on, these parts are checked as pinned anchors."""
    return call.write(lambda tx: change_loop_names(tx, names))


@router.get("/settings/doubts")
def get_doubt_settings(call: MayRead) -> DoubtSettings:
    return call.read(DOUBTS.read)


@router.put("/settings/doubts", response_model=DoubtSettings)
def put_doubt_settings(settings: DoubtSettings, call: MayAdminister) -> Response:
    """Applies to entries from now on."""
    return call.write(lambda tx: DOUBTS.write(tx, settings))


@router.get("/settings/lifts")
def get_lift_settings(call: MayRead) -> LiftSettings:
    return call.read(LIFTS.read)


@router.put("/settings/lifts", response_model=LiftSettings)
def put_lift_settings(settings: LiftSettings, call: MayAdminister) -> Response:
    return call.write(lambda tx: change_lift_settings(tx, settings))
