"""Which MQTT topics carry temperatures, and in what form. Liftgate's own form needs no entry."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from domain.model import Flag, Label, Model, Whole
from services.plant.core.settings import Section

WHOLE_PAYLOAD = "."


def _topic_filter(topic: str) -> str:
    levels = topic.split("/")
    if any(len(level) > 1 and ("+" in level or "#" in level) for level in levels) or "#" in levels[:-1]:
        raise ValueError("+ must fill a whole level, and # the last one, as in plant/+/probe/#")
    if topic.startswith("$"):
        raise ValueError("cannot start with $, which marks the broker's own topics")
    # Brokers hang up on a filter with a code point that MQTT forbids.
    if not topic.isprintable():
        raise ValueError("holds a character that does not print")
    return topic


def _field_path(path: str) -> str:
    if path != WHOLE_PAYLOAD and "" in path.split("."):
        raise ValueError("must be keys and list positions joined by dots, such as data.probes.0.value")
    return path


TopicFilter = Annotated[Label, Field(min_length=1), AfterValidator(_topic_filter)]
FieldPath = Annotated[Label, AfterValidator(_field_path)]
Level = Annotated[Whole, Field(ge=1, le=100)]
Unit = Literal["celsius", "fahrenheit", "kelvin"]


class FieldPaths(Model):
    """Where things are in a JSON message of any other form."""

    temperatures: tuple[FieldPath, ...] = Field(min_length=1, max_length=64, examples=[["data.temp"]])
    unit: Unit = Field(description="Required: a wrong guess would pass for a real temperature.")
    sensor: FieldPath | None = Field(default=None, examples=[None])
    sensor_level: Whole | None = Field(
        default=None, ge=1, le=100, description="The topic's level that is the id, from 1.", examples=[2]
    )
    sensor_levels: tuple[Level, ...] = Field(
        default=(), max_length=10, description="Several levels that make the id together.", examples=[[]]
    )
    time: FieldPath | None = Field(default=None, description="Without it, arrival.", examples=["ts"])
    time_format: Literal["text", "unix_s", "unix_ms"] = "text"
    error: FieldPath | None = Field(default=None, description="A flag of a fault.", examples=[None])
    records: FieldPath | None = Field(
        default=None, description="A list in which each item has the other fields.", examples=[None]
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if sum(map(bool, (self.sensor, self.sensor_level, self.sensor_levels))) != 1:
            raise ValueError("give either sensor or sensor_level, or sensor_levels for several")
        if self.records and not self.time:
            raise ValueError("records need a time")
        return self

    @property
    def levels(self) -> tuple[int, ...]:
        return (self.sensor_level,) if self.sensor_level else self.sensor_levels


class Source(Model):
    format: Literal["chirpstack", "things_stack", "tasmota", "shelly", "esphome", "senml", "json"]
    topic: TopicFilter = Field(examples=["plant/+/probe"])
    fields: FieldPaths | None = Field(default=None, description="For the format `json`.")
    name_by_rom_id: Flag = Field(
        default=False, description="For `tasmota`: name a 1-Wire probe by its own id, not its position."
    )

    @model_validator(mode="after")
    def _fits_its_format(self) -> Self:
        if (self.format == "json") != (self.fields is not None):
            raise ValueError("the format json needs fields, and no other takes them")
        if self.name_by_rom_id and self.format != "tasmota":
            raise ValueError("name_by_rom_id is for the format tasmota")
        levels = self.topic.split("/")
        if self.fields and levels[-1] != "#" and max(self.fields.levels, default=0) > len(levels):
            raise ValueError(f"sensor_level is past the topic's {len(levels)} levels")
        return self


PRESETS = (
    Source(format="chirpstack", topic="application/+/device/+/event/up"),
    Source(format="things_stack", topic="v3/+/devices/+/up"),
    Source(format="tasmota", topic="tele/+/SENSOR"),
    Source(format="shelly", topic="+/status/+"),
    Source(format="shelly", topic="+/+/status/+"),
    Source(format="shelly", topic="+/+/+/status/+"),
    Source(format="shelly", topic="shellies/+/ext_temperature/+"),
    Source(format="esphome", topic="+/sensor/+/state"),
)


class SensorSources(Model):
    sources: tuple[Source, ...] = Field(
        default=PRESETS,
        max_length=50,
        description="The first whose topic matches reads a message.",
        examples=[[{"format": "senml", "topic": "senml/#"}]],
    )


SOURCES = Section("sources", SensorSources)
