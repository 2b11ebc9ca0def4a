"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The data folder; by default LIFTGATE_DATA or ./liftgate-data."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
HttpPort = Annotated[int | None, typer.Option(min=0, max=65535, help="The HTTP port; at first 8000.")]
MqttPort = Annotated[int | None, typer.Option(min=0, max=65535, help="The MQTT port; at first 1883.")]
