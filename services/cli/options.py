"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The data folder; by default LIFTGATE_DATA or ./liftgate-data."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
HttpPort = Annotated[
    int | None,
    typer.Option(min=0, max=65535, metavar="N", help="For pages; at first 8000. It is remembered."),
]
MqttPort = Annotated[
    int | None,
    typer.Option(min=0, max=65535, metavar="N", help="For sensors; at first 1883. It is remembered."),
]
