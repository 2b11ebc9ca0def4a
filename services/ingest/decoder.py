"""From a message to readings: its topic chooses the format."""

from collections.abc import Callable, Sequence
from datetime import tzinfo

from paho.mqtt.client import topic_matches_sub

from domain.curing.reading import Reading
from domain.errors import BadInput, TooLarge
from services.ingest.formats import lorawan, own, paths, senml, shelly, tasmota
from services.ingest.message import Message
from services.plant.sensors.sources import Source

MOST_READINGS = 20_000

_FORMATS: dict[str, Callable[[Message, Source, tzinfo], list[Reading]]] = {
    "chirpstack": lorawan.read_chirpstack,
    "things_stack": lorawan.read_things_stack,
    "tasmota": tasmota.read,
    "shelly": shelly.read,
    "senml": senml.read,
    "json": paths.read,
}


class Decoder:
    def __init__(self, sources: Sequence[Source], zone: tzinfo) -> None:
        self._sources, self._zone = sources, zone

    def filters(self) -> set[str]:
        """What to subscribe to. A filter inside another is left out, or its messages would come twice."""
        wanted = {f"{own.PREFIX}#", *(source.topic for source in self._sources)}
        return {one for one in wanted if not any(_covers(other, one) for other in wanted - {one})}

    def read(self, message: Message) -> list[Reading]:
        """All of the message's readings, or BadInput. One that tells of something else has none."""
        readings = self._read(message)
        if len(readings) > MOST_READINGS:
            raise TooLarge(f"the message is over the limit of {MOST_READINGS:,} readings")
        return readings

    def _read(self, message: Message) -> list[Reading]:
        topic = message.topic
        if not message.payload:
            return []  # This is how a retained message is cleared.
        if topic.startswith(own.PREFIX) and topic.endswith(own.SUFFIX):
            return own.read(message)
        for source in self._sources:
            if topic_matches_sub(source.topic, topic):
                return _FORMATS[source.format](message, source, self._zone)
        raise BadInput(f"is not {own.PREFIX}ID{own.SUFFIX}, and no source has it", field="topic")


def _covers(wide: str, narrow: str) -> bool:
    outer, inner = wide.split("/"), narrow.split("/")
    if outer[-1] == "#":
        outer, inner = outer[:-1], inner[: len(outer) - 1]
    return len(outer) == len(inner) and all(
        theirs != "#" and ours in ("+", theirs) for ours, theirs in zip(outer, inner, strict=True)
    )
