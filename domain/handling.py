"""The words that a design and a lift request share."""

from typing import Literal, get_args

Stage = Literal["demould", "yard", "turn", "site"]
Rigging = Literal["slings", "equalised"]
Equipment = Literal["overhead", "tower", "mobile", "flat_terrain", "rough_terrain"]
Thread = Literal["Rd", "M"]

STAGES: tuple[Stage, ...] = get_args(Stage)
EQUIPMENT: tuple[Equipment, ...] = get_args(Equipment)
DURING: dict[Stage, str] = {
    "demould": "at demoulding",
    "yard": "in the yard",
    "turn": "in turning",
    "site": "on site",
}
"""A stage as a sentence names it."""
