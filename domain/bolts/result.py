"""A bolt design as it is stored and published."""

from typing import Literal

from domain.bolts.catalogue import Code
from domain.checks import Check
from domain.model import Model


class ChosenBolt(Model):
    article: str
    length_mm: float
    embedment_mm: float
    weight_kg: float
    utilisation: float
    """Of its most used resistance."""
    source: str


class BoltDesign(Model):
    status: Literal["designed", "no_fit"]
    code: Code
    count: int
    bolt: ChosenBolt | None = None
    checks: tuple[Check, ...] = ()
    alternatives: tuple[ChosenBolt, ...] = ()
    warnings: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()
    """Why no bolt fits, and which change would give one."""
