from datetime import UTC, datetime

from tests.services.ingest.samples import (
    CHIRPSTACK,
    EUI,
    SHELLY,
    TASMOTA,
    THINGS_STACK,
    chirpstack,
    tasmota,
    things_stack,
)
from tests.support.processes import eventually


def test_the_presets_need_no_setting_up_and_their_sensors_show_up_ready_to_assign(stack):
    now = datetime.now(UTC).isoformat()
    stack.publish(
        [
            (CHIRPSTACK, chirpstack({"temperature": 21}, now)),
            (THINGS_STACK, things_stack({"TempC1": 22}, now)),
            (TASMOTA, tasmota({"DS18B20": {"Temperature": 77}}, now[:19], "F")),
            (SHELLY, {"id": 100, "tC": 24}),
        ]
    )
    expected = {EUI: 21, "A84041000181C061/TempC1": 22, "bed-1": 25, "shellyplus1-a8032a/temperature:100": 24}

    def unassigned():
        sensors = stack.api().get("/sensors", params={"assigned": False, "limit": 500}).json()["items"]
        return {sensor["id"]: sensor["celsius"] for sensor in sensors}

    eventually(lambda: expected.items() <= unassigned().items())
