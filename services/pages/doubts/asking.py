"""Showing what a form would do before it is saved."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from fastapi import Response

from services.pages.shell import csrf
from services.pages.shell.visit import Tone, Visit
from services.plant.attention.corrections import WrongLift
from services.plant.core.tx import Tx
from services.plant.overview.previews import try_out

SEEN = "seen"

Result = TypeVar("Result")


def save_or_ask(
    visit: Visit,
    action: Callable[[Tx], Result],
    saved: Callable[[Result], Response],
    *,
    back: Callable[[], Response],
    title: str,
    always: bool = False,
    offer: tuple[str, str] | None = None,
) -> Response:
    """Saves at once, unless that raises a doubt or `always`: then a page shows the effects and posts again.

    `back` shows the form with what was typed. `offer` is a further button: a flag to post, and its label.
    """
    seen = visit.form.text(SEEN)
    if seen == "back":
        return back()
    if seen == "yes":
        return saved(visit.write(action))
    result, effects = try_out(visit.plant, visit.actor.name, action, keep_if_sound=not always)
    if effects is None:
        return saved(result)
    typed = [
        (name, text)
        for name, texts in visit.form.typed.items()
        if name not in (csrf.FIELD, SEEN)
        for text in texts
    ]
    return visit.page("doubts/asking.html", effects=effects, typed=typed, heading=title, offer=offer)


def told_of(wrong_lifts: Sequence[WrongLift], saved: str) -> tuple[str, Tone]:
    """The message and tone for the page that follows a correction."""
    if not wrong_lifts:
        return saved, "good"
    pieces = ", ".join(dict.fromkeys(lift.element for lift in wrong_lifts))
    return f"{saved} Lifted on the wrong entry, and now on hold: {pieces}.", "bad"
