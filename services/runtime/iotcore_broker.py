"""The embedded broker's process, which ends if the broker stops routing, so that it is restarted.

rumqttd 0.20 loses its router thread on a topic that begins outside ASCII, and goes on listening in vain.
"""

import logging
import sys
import time
from contextlib import suppress
from pathlib import Path

from iotcore.iotcore import IotCoreBroker


def _has_thread(*prefixes: str) -> bool:
    """Only Linux lists a process's threads. Elsewhere this is never true, and nothing is watched."""
    for name in Path("/proc/self/task").glob("*/comm"):
        with suppress(OSError):
            if name.read_text().startswith(prefixes):
                return True
    return False


def main(config: str) -> None:
    # rumqttd logs each packet as an error.
    logging.basicConfig(level=logging.CRITICAL)
    broker = IotCoreBroker(config_path=config)
    broker.check_ports()
    broker.start()
    # The listener, "v4", starts after the router, which may have died before it is first looked for.
    while not _has_thread("router", "v4"):
        time.sleep(0.05)
    while True:
        time.sleep(0.5)
        if not _has_thread("router"):
            sys.exit("liftgate: the MQTT broker stopped routing")


if __name__ == "__main__":
    main(sys.argv[1])
