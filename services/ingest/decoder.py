"""From a message to readings: its topic chooses the format."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import tzinfo
from typing import Any, NamedTuple

from paho.mqtt.matcher import MQTTMatcher

from domain.curing.reading import Reading, to_ms
from domain.errors import BadInput
from services.ingest.formats import esphome, lorawan, own, paths, senml, shelly, tasmota
from services.ingest.formats.values import check_count
from services.ingest.message import Message
from services.ingest.records import Known, Part, Record
from services.ingest.understanding import fields_seen, understand
from services.plant.sensors.lessons import TOPIC, Lesson
from services.plant.sensors.sources import Source
from services.plant.sensors.unread import Sighting

MOST_LISTED_DEVICES = 100
"""Of one message, so that it cannot hold the write lock for long."""
_MOST_REMEMBERED = 50_000

_FORMATS: dict[str, Callable[[Message, Source, tzinfo], list[Part]]] = {
    "chirpstack": lorawan.read_chirpstack,
    "things_stack": lorawan.read_things_stack,
    "tasmota": tasmota.read,
    "shelly": shelly.read,
    "esphome": esphome.read,
    "senml": senml.read,
    "json": paths.read,
}


class Heard(NamedTuple):
    readings: list[Reading]
    faults: Sequence[BadInput] = ()
    """Of the parts that could not be read."""
    sightings: Sequence[Sighting] = ()


class Decoder:
    def __init__(self, sources: Sequence[Source], zone: tzinfo) -> None:
        self.sources, self.zone = sources, zone
        self.lessons: dict[str, Lesson] = {}
        self.revision = 0
        """Of the stored lessons, as far as they have been read."""
        self._topics: dict[tuple[str, str], str] = {}
        self._places: Any = MQTTMatcher()  # type: ignore[no-untyped-call]
        for place, source in reversed(list(enumerate(sources))):
            self._places[source.topic] = place

    def filters(self) -> set[str]:
        """What to subscribe to. A filter inside another is left out, or its messages would come twice."""
        wanted = {f"{own.PREFIX}#", *(source.topic for source in self.sources)}
        return {one for one in wanted if not any(_covers(other, one) for other in wanted - {one})}

    def hear(self, message: Message) -> Heard:
        """BadInput if the message as a whole is bad. One about something else has no readings."""
        topic = message.topic
        if not message.payload:
            return Heard([])  # This is how a retained message is cleared.
        if topic.startswith(own.PREFIX) and topic.endswith(own.SUFFIX):
            return Heard(own.read(message))
        if (place := min(self._places.iter_match(topic), default=None)) is None:
            raise BadInput(f"is not {own.PREFIX}ID{own.SUFFIX}, and no source has it", field="topic")
        source, devices, faults = self.sources[place], defaultdict(list), []
        for part in _FORMATS[source.format](message, source, self.zone):
            if isinstance(part, Record):
                devices[part.device].append(self._marked_if_shared(part, source, topic))
            else:
                faults.append(part)
        readings: list[Reading] = []
        sightings: list[Sighting] = []
        for device, records in devices.items():
            heard = self._hear_device(device, records, message)
            readings += heard.readings
            faults += heard.faults
            sightings += heard.sightings
            check_count(len(readings))
        taught = [one for one in sightings if one.taught_readings]
        asked = [one for one in sightings if not one.taught_readings]
        return Heard(readings, faults, taught + asked[:MOST_LISTED_DEVICES])

    def _hear_device(self, device: str, records: list[Record], message: Message) -> Heard:
        lesson = self.lessons.get(device, Lesson())
        found = understand(records, lesson)
        if not (found.questions or device in self.lessons):
            return Heard(found.readings, found.faults)
        if len(self.lessons) < _MOST_REMEMBERED:
            self.lessons[device] = lesson._replace(questions={**lesson.questions, **found.questions})
        anyway = set(
            understand(records, lesson._replace(taught={})).readings if lesson.taught else found.readings
        )
        taught = [
            (one.sensor, to_ms(one.time)) for one in found.readings if one not in anyway and not one.set_aside
        ]
        topic, payload, arrived_at, _ = message
        sighting = Sighting(
            device, topic, payload, arrived_at, fields_seen(records), found.questions, found.withheld, taught
        )
        return Heard(found.readings, found.faults, [sighting])

    def _marked_if_shared(self, record: Record, source: Source, topic: str) -> Record:
        """Where the id is a part of the topic, two topics that give one sensor may be two probes."""
        if not (source.fields and source.fields.levels):
            return record
        if len(self._topics) >= _MOST_REMEMBERED:
            self._topics.clear()
        probes = [known.name for known in record.known.values() if known.role == "probe"]
        if {self._topics.setdefault((record.device, probe), topic) for probe in probes} == {topic}:
            return record
        return record._replace(
            values={**record.values, TOPIC: topic}, known={**record.known, TOPIC: Known("shared")}
        )


def _covers(wide: str, narrow: str) -> bool:
    outer, inner = wide.split("/"), narrow.split("/")
    if outer[-1] == "#":
        outer, inner = outer[:-1], inner[: len(outer) - 1]
    return len(outer) == len(inner) and all(
        theirs != "#" and ours in ("+", theirs) for ours, theirs in zip(outer, inner, strict=True)
    )
