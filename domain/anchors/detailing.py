"""What is cast in with an anchor, and what for."""

from domain.checks import Result
from domain.elements.parts import LoopOptions
from domain.handling import Thread


class Detailing(Result):
    """What the anchors are built in for. It decides the bars and a loop's shape, and is fixed once cast."""

    angle_deg: float
    lateral: bool
    thread: Thread
    loops: LoopOptions


class Reinforcement(Result):
    purpose: str
    description: str
    source: str

    def __str__(self) -> str:
        return f"{self.purpose}: {self.description}"
