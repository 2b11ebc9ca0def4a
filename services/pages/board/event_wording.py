"""The event log in plain words."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from services.pages.shell.rendering import url
from services.pages.shell.wording import count, words
from services.plant.core.events import CloudEvent


class Told(NamedTuple):
    event: CloudEvent
    tone: str
    text: str
    detail: str
    link: str | None


_WORDING = {
    "order.received": ("info", "Revision {revision} received, with {lines}"),
    "order.imported": ("plain", "Revision {revision} read from {file}"),
    "order.designed": ("good", "Revision {revision} designed"),
    "order.needs_attention": ("warn", "Revision {revision} needs attention"),
    "order.line_designed": ("info", "{mark} designed again"),
    "order.cancelled": ("bad", "Cancelled"),
    "element.designed": ("info", "Designed with {anchor[count]} × {anchor[article]}, at revision {revision}"),
    "element.needs_attention": ("warn", "No passing design at revision {revision}"),
    "element.cast": ("info", "Cast in pour {pour}"),
    "element.anchors_confirmed": ("info", "Anchors confirmed: {anchor[count]} × {anchor[article]}"),
    "element.anchors_recorded": ("warn", "Anchors recorded as cast in: {anchor[count]} × {anchor[article]}"),
    "element.ready": ("good", "{stage}: ready to lift"),
    "element.not_ready": ("warn", "{stage}: no longer ready"),
    "element.held": ("bad", "Put on hold"),
    "element.hold_ended": ("info", "Hold ended"),
    "element.cancelled": ("bad", "Cancelled"),
    "order.line_accepted": ("info", "The given design of {mark} accepted"),
    "order.piece_id_taken": ("warn", "Something else already has the id {plant_id}"),
    "element.named": ("plain", "The plant's own id is {plant_id}"),
    "element.corrected": ("warn", "Corrected"),
    "element.reinstated": ("warn", "Cancellation taken back"),
    "element.scrapped": ("bad", "Scrapped"),
    "element.recast": ("info", "To be cast in place of {replaces}"),
    "element.scrap_undone": ("warn", "Scrapping taken back"),
    "element.moved": ("bad", "{stage}: moved without approval"),
    "element.move_undone": ("warn", "{stage}: the move is taken back"),
    "element.not_lifted": ("plain", "{stage}: lift {lift} was not made"),
    "element.lift_reviewed": ("info", "{stage}: an engineer has seen the late report of lift {lift}"),
    "element.loaded": ("plain", "Put on load {load}"),
    "element.unloaded": ("plain", "Taken off load {load}"),
    "element.dispatched": ("done", "Dispatched"),
    "element.dispatch_undone": ("warn", "Dispatch taken back"),
    "doubt.raised": ("warn", "An entry is in doubt"),
    "doubt.stops_lift": ("warn", "A doubt stops the lift"),
    "doubt.closed": ("plain", "The doubt no longer matters"),
    "doubt.settled": ("info", "The doubted entry is {outcome}"),
    "lift.undone": ("warn", "{stage}: the completion of lift {lift} is taken back"),
    "lift.approved": ("good", "{stage}: lift {lift} approved"),
    "lift.refused": ("bad", "{stage}: lift {lift} refused"),
    "lift.completed": ("done", "{stage}: lift {lift} completed"),
    "lift.cancelled": ("plain", "{stage}: lift {lift} cancelled"),
    "lift.expired": ("plain", "{stage}: the approval of lift {lift} ran out"),
    "lift.withdrawn": ("bad", "{stage}: the approval of lift {lift} was withdrawn"),
    "pour.registered": ("info", "Registered"),
    "pour.planned": ("plain", "Its bed or its time to strip is set"),
    "pour.corrected": ("warn", "Corrected"),
    "pour.voided": ("bad", "Voided"),
    "pour.test_voided": ("warn", "Test {number} voided"),
    "pour.tested": ("info", "Specimens tested"),
    "pour.sensors_added": ("plain", "Sensors added"),
    "pour.sensor_taken_off": ("plain", "Sensor {sensor} taken off"),
    "pour.sensor_discounted": ("warn", "Sensor {sensor} excluded"),
    "pour.in_yard": ("plain", "Curing goes on in the yard, by the air sensor {sensor}"),
    "pour.back_filled": ("plain", "Readings filled in from a logger's file"),
}
_MOST_NAMED = 10


def tell(events: Iterable[CloudEvent]) -> list[Told]:
    return [_told(event) for event in events]


def _told(event: CloudEvent) -> Told:
    kind, data = event.type.removeprefix("liftgate."), event.data
    worded = {"stage": words(data.get("stage")), "lines": count(data.get("lines", 0), "line")}
    tone, wording = _WORDING.get(kind, ("plain", words(kind.partition(".")[2])))
    return Told(event, tone, wording.format_map(data | worded), _detail(data), _link(kind, data))


def _detail(data: dict[str, Any]) -> str:
    reasons = [why["message"] if isinstance(why, dict) else why for why in data.get("reasons", ())]
    named = data.get("marks_needing_attention") or data.get("sensors") or ()
    names = ", ".join(named[:_MOST_NAMED]) + ("…" if len(named) > _MOST_NAMED else "")
    facts, reason = [data.get("change"), data.get("message")], data.get("reason")
    if reason and any(facts):
        reason = f"Reason: {reason}"
    return " ".join(filter(None, [*facts, reason, *reasons, names]))


def _link(kind: str, data: dict[str, Any]) -> str | None:
    if data.get("lift"):
        return url("/lifts", data["lift"])
    if "doubt" in data:
        return url("/doubts", data["doubt"])
    if "hold" in data:
        return url("/holds", data["hold"])
    return url("/pours", data["pour"]) if kind == "element.cast" else None
