"""A design rule with its working, as every design reports it."""

from domain.handling import Stage
from domain.model import Model


class Check(Model):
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
