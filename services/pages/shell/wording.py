"""How templates write times, figures and codes. Times are in the plant's zone; a missing value is a dash."""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal

from jinja2 import pass_context
from jinja2.runtime import Context

from domain.rounding import rounded_down, rounded_up
from services.documents.wording import HANDLING, NONE

_WORDS = HANDLING | {"attention": "Needs attention", "discounted": "Excluded", "pin": "PIN"}


@pass_context
def day(context: Context, value: date | datetime | None) -> str:
    if value is None:
        return NONE
    local = value.astimezone(context["zone"]) if isinstance(value, datetime) else value
    return f"{local.day} {local:%b %Y}"


@pass_context
def clock(context: Context, value: datetime | None) -> str:
    return NONE if value is None else f"{value.astimezone(context['zone']):%H:%M}"


@pass_context
def stamp(context: Context, value: datetime | None) -> str:
    """In full, for a record: 14 May 2026 14:40."""
    return NONE if value is None else f"{day(context, value)} {clock(context, value)}"


@pass_context
def when(context: Context, value: datetime | None) -> str:
    """As people say it: today 14:40."""
    if value is None:
        return NONE
    days = (value.astimezone(context["zone"]).date() - context["now"].astimezone(context["zone"]).date()).days
    near = {-1: "yesterday", 0: "today", 1: "tomorrow"}.get(days)
    return f"{near or day(context, value)} {clock(context, value)}"


@pass_context
def relative(context: Context, value: datetime | None) -> str:
    if value is None:
        return NONE
    seconds = (value - context["now"]).total_seconds()
    hours, minutes = divmod(round(abs(seconds) / 60), 60)
    if hours >= 48:
        span = f"{round(hours / 24)} days"
    elif hours:
        span = f"{hours} h {minutes} min" if minutes else f"{hours} h"
    else:
        span = f"{minutes} min" if abs(seconds) >= 60 else "under a minute"
    return f"in {span}" if seconds > 0 else f"{span} ago"


@pass_context
def local_input(context: Context, value: datetime | None) -> str:
    return "" if value is None else f"{value.astimezone(context['zone']):%Y-%m-%dT%H:%M}"


def figure(value: float | None, places: int = 1) -> str:
    if value is None:
        return NONE
    # A float's last digits are noise, which must not tip it over a step.
    steps = Decimal(f"{value:.9f}").scaleb(places).to_integral_value(ROUND_HALF_UP)
    return f"{steps.scaleb(-places) + 0:.{places}f}"


def down(value: float | None, places: int = 1) -> str:
    return figure(value and rounded_down(value, places), places)


def up(value: float | None, places: int = 1) -> str:
    return figure(value and rounded_up(value, places), places)


def words(code: str | None) -> str:
    return NONE if code is None else _WORDS.get(code) or sentence(code.replace("_", " "))


def place(field: str) -> str:
    """Where a fault is. People count from one: `lines[0].length_mm` is "Lines, no. 1, length mm"."""
    counted = re.sub(r"\[([0-9]+)\]", lambda index: f", no. {int(index[1]) + 1}", field)
    return words(re.sub(r"\.(?=[a-z_]{2})", ", ", re.sub(r"^element", "piece", counted)))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or f'{noun}s'}"


FILTERS: dict[str, Callable[..., str]] = {
    "day": day,
    "clock": clock,
    "stamp": stamp,
    "when": when,
    "relative": relative,
    "local_input": local_input,
    "figure": figure,
    "down": down,
    "up": up,
    "words": words,
    "place": place,
    "sentence": sentence,
    "counted": count,
}
