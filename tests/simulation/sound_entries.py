"""Each true entry that a rule looks at, with the doubts that it raised."""

from dataclasses import dataclass, field
from datetime import timedelta

LATE = timedelta(hours=1)
READINGS = "probe's readings"
"""Nobody enters these, so they are counted apart."""

_ABOUT = {
    "added_piece": ("added piece", "element"),
    "calibration": ("calibration", "mix"),
    "test": ("test", "pour"),
    "frozen": (READINGS, "pour"),
} | dict.fromkeys(("log_file", "copied_file", "unfinished_file"), ("logger file", "pour"))


@dataclass
class SoundEntry:
    kind: str
    subject: str
    late: bool
    """Made over an hour after what it tells."""
    doubts: list = field(default_factory=list)

    @property
    def needed_an_engineer(self):
        return any(needs_an_engineer(doubt) or doubt.get("confirmed") for doubt in self.doubts)


def needs_an_engineer(doubt):
    """A doubt on a curve is on the board at once."""
    return bool(doubt.get("stops_lift")) or doubt["pour"] is None


class SoundEntries(list):
    def __init__(self, world):
        self.world, self.other_doubts = world, []

    def note(self, kind, subject, happened_at=None):
        """Call it before the entry is made."""
        self.append(SoundEntry(kind, subject, bool(happened_at) and self.world.now - happened_at > LATE))

    def take(self, doubt):
        kind, key = _ABOUT.get(doubt["kind"], ("pour", "pour"))
        entry = next((one for one in reversed(self) if (one.kind, one.subject) == (kind, doubt[key])), None)
        (entry.doubts if entry else self.other_doubts).append(doubt)
