"""A bare paho subscriber at QoS 1. It prints the time whenever so many more messages have come.

python -m benchmarks.baselines.subscriber COUNT
"""

import socket
import sys
import time
from collections.abc import Callable
from itertools import count

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from services.settings import load_settings

LONGEST_RUN_S = 900


def subscribe(on_message: Callable[[MQTTMessage], object]) -> None:
    """Prints a line once it is subscribed."""
    settings, client = load_settings(), Client(CallbackAPIVersion.VERSION2, "baseline")
    client.username_pw_set(settings.mqtt_username, settings.mqtt_password.get_secret_value())
    client.on_connect = lambda *_: client.subscribe("baseline/sensors/#", qos=1)
    client.on_subscribe = lambda *_: print("subscribed", flush=True)
    client.on_message = lambda _client, _data, message: on_message(message)
    client.connect(settings.mqtt_host, settings.mqtt_port)
    client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    client.loop_start()
    time.sleep(LONGEST_RUN_S)


if __name__ == "__main__":
    every, numbers = int(sys.argv[1]), count(1)
    subscribe(lambda _: next(numbers) % every or print(time.monotonic(), flush=True))
