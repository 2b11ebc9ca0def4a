"""Asking about a doubt in a form that holds a file, which another page could not send again."""

from collections.abc import Callable
from typing import TypeVar

from domain.errors import BadInput, Fault
from services.pages.shell.visit import Visit
from services.plant.core.tx import Tx
from services.plant.overview.previews import try_out

Result = TypeVar("Result")


def save_unless_doubted(visit: Visit, action: Callable[[Tx], Result]) -> Result:
    if visit.form.text("in_doubt") == "true":
        return visit.write(action)
    result, effects = try_out(visit.plant, visit.actor.name, action, keep_if_sound=True)
    if effects is None:
        return result
    doubts = [f"{doubt.message} {doubt.consequence}" for doubt in effects.doubts]
    way_out = "Nothing is saved yet. Correct the file, or tick “Save it even if it is in doubt”."
    raise BadInput(faults=[Fault("", text) for text in (*doubts, way_out)])
