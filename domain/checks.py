"""A design rule with its working, as every design reports it."""

from pydantic import BaseModel

from domain.handling import Stage
from domain.model import Model


class Result(BaseModel):
    """A `Model` that only Liftgate writes. Designs make many, so it skips the limits on users' input."""

    model_config = Model.model_config


class Check(Result):
    """One rule, with its working. It passes when demand is at most capacity."""

    name: str
    stage: Stage | None = None
    demand: float
    capacity: float
    unit: str
    utilisation: float
    passed: bool
    formula: str
    inputs: dict[str, float | str]
    source: str
    advisory: bool = False
    """If it fails, the design stands and warns: the piece's own bars must carry what its concrete cannot."""
