"""What follows from time passing: expiry, silence, a date falling due.

Duties only announce and tidy. No decision of the gate waits for one to have run.
"""

from collections.abc import Callable
from typing import NamedTuple

from services.plant.core.plant import Plant

Action = Callable[[Plant], None]


class Duty(NamedTuple):
    action: Action
    every_s: float


DUTIES: list[Duty] = []


def duty(*, every_s: float) -> Callable[[Action], Action]:
    """Has every API process call the function that often. It must be safe to run in several at once."""

    def register(action: Action) -> Action:
        DUTIES.append(Duty(action, every_s))
        return action

    return register
