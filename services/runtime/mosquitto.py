"""The machine's Mosquitto as the broker of `liftgate up`, for a queue that outlives a restart."""

import getpass
import os
import shutil
import subprocess
from pathlib import Path

from domain.errors import BadInput
from services.runtime.embedded import MOST_MQTT_BYTES
from services.runtime.layout import INGEST_LOGIN, SENSOR_LOGIN, Layout, write_private


def mosquitto_program(name: str) -> str:
    places = os.pathsep.join([*os.get_exec_path(), "/usr/sbin", "/usr/local/sbin"])
    if found := shutil.which(name, path=places):
        return found
    raise BadInput(
        f"the program {name} is not installed: install Mosquitto 2, or choose --broker embedded",
        field="--broker",
    )


def mosquitto_command(data: Path, layout: Layout) -> list[str]:
    """Its limits are those of deploy/mosquitto, which gives the reasons for them."""
    program, folder = mosquitto_program("mosquitto"), data / "mosquitto"
    folder.mkdir(mode=0o700, exist_ok=True)
    passwords = write_private(
        folder / "passwords",
        f"{SENSOR_LOGIN}:{layout.sensor_password}\n{INGEST_LOGIN}:{layout.ingest_password}\n",
    )
    subprocess.run([mosquitto_program("mosquitto_passwd"), "-U", passwords], check=True)
    rules = write_private(
        folder / "acl", f"user {INGEST_LOGIN}\ntopic read #\n\nuser {SENSOR_LOGIN}\ntopic write #\n"
    )
    config = write_private(
        folder / "mosquitto.conf",
        f"""user {getpass.getuser()}
listener {layout.mqtt_port} {layout.host}
allow_anonymous false
password_file {passwords}
acl_file {rules}
persistence true
persistence_location {folder}/
autosave_interval 5
max_queued_messages 2000000
max_queued_bytes 1000000000
queue_qos0_messages true
max_inflight_messages 1000
max_packet_size {MOST_MQTT_BYTES}
set_tcp_nodelay true
log_dest stderr
log_type error
log_type warning
""",
    )
    return [program, "-c", str(config)]
