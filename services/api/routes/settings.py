"""The plant's settings."""

from fastapi import Response

from domain.design.policy import DesignPolicy
from services.api.guard import MayAdminister, MayEngineer, MayRead, api_router
from services.plant.core.settings import PLANT, PlantSettings
from services.plant.devices.history import change_plant_settings
from services.plant.orders.designs import DESIGN_POLICY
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
