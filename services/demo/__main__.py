"""The simulator's process, which `liftgate demo` supervises beside the real parts."""

import time

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from services.demo.shift import Shift
from services.plant.upkeep.health import parts_well
from services.plant.wiring import open_plant
from services.runtime.layout import SENSOR_LOGIN, read_layout
from services.settings import load_settings


def main() -> None:
    settings = load_settings()
    layout, plant = read_layout(settings.data), open_plant(settings.database)
    if not layout.demo:
        raise SystemExit("The simulator runs only in the data folder of 'liftgate demo'.")
    while True:
        with plant.reading() as tx:
            if all(parts_well(tx).values()):
                break
        time.sleep(0.1)
    broker = Client(CallbackAPIVersion.VERSION2, client_id="simulator")
    broker.username_pw_set(SENSOR_LOGIN, layout.sensor_password)
    broker.connect_async(layout.local_host, layout.mqtt_port)
    broker.loop_start()
    Shift(plant, broker).run()


if __name__ == "__main__":
    main()
