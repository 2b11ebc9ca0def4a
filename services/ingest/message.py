"""An MQTT message as it arrived."""

from datetime import datetime
from typing import NamedTuple


class Message(NamedTuple):
    topic: str
    payload: bytes
    arrived_at: datetime
    delayed: bool = False
    """It was retained, sent again or queued, so its arrival says nothing of when it was measured."""
