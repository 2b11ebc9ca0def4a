"""The catalogue of lifting devices."""

import csv
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Literal, Self

from pydantic import model_validator

from domain.model import Flag, Id, Label, Model, Positive, Whole

DeviceKind = Literal[
    "wire_loop",
    "link_lifter",
    "pressure_plate_loop",
    "ring_clutch",
    "ball_clutch",
    "hook",
    "shackle",
    "spreader",
    "lifting_beam",
    "rolling_block",
    "master_link",
    "chain_sling",
    "wire_sling",
    "webbing_sling",
    "clamp",
    "other",
]


class MeasuredLimit(Model):
    """A dimension to measure at inspection, and its limits from the maker's manual. At the limit passes."""

    label: Label
    at_least: Positive | None = None
    at_most: Positive | None = None

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise ValueError("needs at_least, at_most or both")
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            raise ValueError("at_least is above at_most")
        return self


class DeviceArticle(Model):
    """A type and size of device. A figure that the source lacks is None, and is never assumed."""

    article: Id
    kind: DeviceKind
    fits: tuple[Id, ...] = ()
    """The couplings that it takes, such as `jenka-18`, `terwa-2d-25` or `loop`."""
    threaded: Flag = False
    size: Whole | None = None
    axial_kn: Positive | None = None
    lateral_kn: Positive | None = None
    pin_mm: Positive | None = None
    max_broken_wires: Whole | None = None
    link_length_mm: Positive | None = None
    link_thickness_mm: Positive | None = None
    limits: dict[Id, MeasuredLimit] = {}
    """Limits that the plant takes from the maker's manual, by the name of the finding."""
    source: Label


@cache
def built_in_articles() -> Mapping[str, DeviceArticle]:
    """Every row of every CSV file in `data/`, by article."""
    articles = {}
    for file in sorted(files(__package__).joinpath("data").iterdir(), key=lambda file: file.name):
        for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines()):
            cells = {key: text for key, text in row.items() if text}
            fits = cells.pop("fits", "").split()
            articles[row["article"]] = DeviceArticle.model_validate({**cells, "fits": fits}, strict=False)
    return articles
