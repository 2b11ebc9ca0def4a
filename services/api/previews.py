"""Corrections: each names the lifts that rested on the mistake, and can be tried with `?preview=true`."""

from collections.abc import Callable
from typing import Annotated

from fastapi import Query, Response
from pydantic import BaseModel, Field

from services.api.calls import Call
from services.plant.attention.corrections import WrongLift
from services.plant.core.tx import Tx
from services.plant.overview.previews import Effects, try_out

Preview = Annotated[bool, Query(description="Saves nothing, and answers as it would, with `preview`.")]


class Outcome(BaseModel):
    wrong_lifts: list[WrongLift]
    preview: Effects | None = Field(default=None, description="What would change, if that was asked.")


def write_or_preview(call: Call, action: Callable[[Tx], Outcome], preview: bool) -> Response:
    if not preview:
        return call.write(action)
    answer, effects = try_out(call.plant, call.actor.name, action)
    answer = answer.model_copy(update={"preview": effects})
    return Response(answer.model_dump_json(), media_type="application/json")
