import json

import typer

from services.cli.options import AsJson, Data
from services.runtime.layout import SENSOR_LOGIN, read_layout
from services.settings import load_settings


def command(data: Data = None, as_json: AsJson = False) -> None:
    """Print the addresses of a plant run by 'liftgate up', and the sensors' login."""
    layout = read_layout(load_settings(data).data)
    mqtt = {
        "host": layout.local_host,
        "port": layout.mqtt_port,
        "port_v5": layout.port_for_mqtt_5,
        "username": SENSOR_LOGIN,
        "password": layout.sensor_password,
    }
    if as_json:
        typer.echo(json.dumps({"url": layout.url, "mqtt": mqtt, "redis": {"url": layout.redis_url}}))
        return
    rows = {
        "Pages and API": layout.url,
        **{f"MQTT {key}": value for key, value in mqtt.items()},
        "Redis": layout.redis_url,
    }
    for label, value in rows.items():
        typer.echo(f"{label:<15}{value}")
