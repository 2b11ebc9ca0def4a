"""What people can be told of, and the one message that tells of whatever has happened since the last."""

from collections import Counter
from collections.abc import Collection, Iterable
from datetime import tzinfo
from typing import Any, Literal, NamedTuple

from services.plant.core.events import CloudEvent

Topic = Literal["late", "holds", "doubts", "alarms", "ready", "devices"]

TOPICS: dict[Topic, str] = {
    "late": "Late pours",
    "holds": "Holds",
    "doubts": "Doubts that stop a lift",
    "alarms": "Alarms",
    "ready": "Ready beds",
    "devices": "Devices due for inspection",
}
"""Most pressing first."""
EVENT_OF: dict[Topic, str] = {
    "late": "liftgate.sensor.alarm",
    "holds": "liftgate.hold.placed",
    "doubts": "liftgate.doubt.stops_lift",
    "alarms": "liftgate.sensor.alarm",
    "ready": "liftgate.bed.ready",
    "devices": "liftgate.device.due",
}
LINES_A_TOPIC = 15
LONGEST_LINE = 500


class News(NamedTuple):
    topic: Topic
    key: str
    """The same for each event of one cause."""
    headline: str
    text: str


class Notice(NamedTuple):
    title: str
    body: str
    causes: list[str]


def compose(
    events: Iterable[CloudEvent], topics: Collection[str], told: Collection[str], *, plant: str, zone: tzinfo
) -> Notice | None:
    """None if there is nothing to say. Each line has its time, since a message may come late."""
    causes: dict[str, News] = {}
    for event in events:
        cause = _news_of(event.type, event.data)
        if cause.topic in topics and cause.key not in told:
            text = f"{event.time.astimezone(zone):%d %b %H:%M}: {_one_line(cause.text)}"
            causes[cause.key] = cause._replace(text=text)
    if not causes:
        return None
    counts = Counter(cause.topic for cause in causes.values())
    parts = []
    for topic in filter(counts.get, TOPICS):
        lines = [cause.text for cause in causes.values() if cause.topic == topic]
        more = [f"And {len(lines) - LINES_A_TOPIC} more: see Liftgate."] if lines[LINES_A_TOPIC:] else []
        parts.append("\n".join([TOPICS[topic], *lines[:LINES_A_TOPIC], *more]))
    several = ", ".join(f"{TOPICS[topic]} ({counts[topic]})" for topic in TOPICS if counts[topic])
    headline = next(iter(causes.values())).headline if len(causes) == 1 else several
    return Notice(titled(plant, headline), "\n\n".join(parts), list(causes))


def titled(plant: str, headline: str) -> str:
    return _one_line(f"{plant or 'Liftgate'}: {headline}")


def _one_line(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= LONGEST_LINE else f"{line[:LONGEST_LINE]}…"


def _news_of(event_type: str, data: dict[str, Any]) -> News:
    pour = data.get("pour")
    if event_type == EVENT_OF["holds"]:
        held = f"Piece {data['element']}" if data.get("element") else f"Pour {pour}"
        return News(
            "holds", f"hold {data['hold']}", f"{held} is on hold", f"{held} is on hold. {data['reason']}"
        )
    if event_type == EVENT_OF["doubts"]:
        text = f"{data['message']} An engineer must confirm or correct it."
        return News("doubts", f"doubt {data['doubt']}", "A doubt stops a lift", text)
    if event_type == EVENT_OF["ready"]:
        return News("ready", f"ready {pour}", f"{data['bed']} is ready to strip", data["message"])
    if event_type == EVENT_OF["devices"]:
        state = "is overdue for inspection" if data["status"] == "overdue" else "is due for inspection"
        text = f"{data['serial']} ({data['article']}) {state}. Its last day is {data['next_inspection']}."
        return News("devices", f"{data['status']} {data['serial']}", f"{data['serial']} {state}", text)
    if data["kind"] == "late":
        return News("late", f"late {pour}", f"Pour {pour} is late", data["message"])
    about = [data.get(name) for name in ("sensor", "pour", "mix")]
    headline = " ".join(["Alarm", *(f"on {name}" for name in about[:2] if name)][:2])
    return News("alarms", f"alarm {data['kind']} {about}", headline, data["message"])
