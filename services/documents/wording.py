"""How documents write figures, times and checks."""

from collections.abc import Sequence
from datetime import datetime

from domain.checks import Check
from domain.handling import DURING
from domain.rounding import rounded_apart, rounded_down, rounded_up
from services.documents.document import Grid

NONE = "–"
HANDLING = {
    "demould": "Demoulding",
    "yard": "Yard",
    "turn": "Turning",
    "site": "Site",
    "slings": "Plain slings",
    "equalised": "Equalised rigging",
    "overhead": "Overhead crane",
    "tower": "Tower crane",
    "mobile": "Mobile crane",
    "flat_terrain": "Vehicle on flat ground",
    "rough_terrain": "Vehicle on rough ground",
}


def figure(value: float | None, digits: int = 2) -> str:
    """Without trailing zeros or an exponent."""
    if value is None:
        return NONE
    return f"{value:.{digits}f}".rstrip("0").rstrip(".") if digits else f"{value:.0f}"


def at_least(value: float, digits: int = 1) -> str:
    """A demand, rounded up so that it never reads as less than it is."""
    return figure(rounded_up(value, digits), digits)


def at_most(value: float, digits: int = 1) -> str:
    return figure(rounded_down(value, digits), digits)


def words(name: str) -> str:
    return name.replace("_", " ")


def some_of(names: Sequence[str], most: int = 10) -> str:
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more} more" if more > 0 else "")


def moment(time: datetime) -> str:
    return time.strftime("%Y-%m-%d %H:%M %Z")


def catalogue_name(version: int) -> str:
    return f"the plant's, version {version}" if version else "built in"


def checks_grid(heading: str, checks: Sequence[Check], note: str = "") -> Grid:
    return Grid(
        heading=heading,
        columns=["Check", "Working", "Demand", "Capacity", "Used"],
        widths=[3, 8, 0, 0, 0],
        numeric=[2, 3, 4],
        rows=[_check_row(check) for check in checks],
        flagged=[index for index, check in enumerate(checks) if not check.passed],
        note=note,
    )


def _check_row(check: Check) -> list[str]:
    inputs = ", ".join(
        f"{name} = {value if isinstance(value, str) else figure(value, 3)}"
        for name, value in check.inputs.items()
    )
    unit = f"\u00a0{check.unit}" if check.unit else ""
    name = check.name[:1].upper() + check.name[1:]
    stage = DURING[check.stage] if check.stage and name != HANDLING[check.stage] else ""
    demand, capacity = rounded_apart(check.demand, check.capacity, 2, passed=check.passed)
    return [
        "\n".join(filter(None, [name, stage])),
        "\n".join(filter(None, [check.formula, inputs, check.source])),
        figure(demand) + unit,
        figure(capacity) + unit,
        f"{at_least(100 * check.utilisation, 0)}\u00a0%" + ("" if check.passed else "\nFAILS"),
    ]
