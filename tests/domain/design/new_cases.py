"""Seeded pieces with sloping tops, pockets, shaped openings, one anchor, ribs far apart, or to be pitched."""

from math import cos, sin, tau

from pydantic import ValidationError

from tests.domain.design.pieces import line, opening

SYSTEMS = ["jenka", "terwa-sa-b", "fi-round-bar"]


def valid(draw):
    def until_valid(dice):
        while True:
            try:
                return draw(dice, dice.randrange)
            except ValidationError:
                continue

    return until_valid


def handling(dice):
    return {
        "systems": [dice.choice(SYSTEMS)],
        "sling_angle_deg": dice.choice([0, 15, 30]),
        "concrete": dice.choice(["C28/35", "C32/40", "C53/65"]),
    }


def polygon(dice, x, y, radius):
    corners, start = dice.choice([3, 5, 12]), dice.random()
    turns = [start + tau * step / corners for step in range(corners)]
    return {"outline_mm": [(x + radius * cos(turn), y + radius * sin(turn)) for turn in turns]}


@valid
def sloping(dice, mm):
    length, height = mm(3000, 8000), mm(2200, 3400)
    left, right = height - mm(1, 1500), height - mm(0, 1500)
    top = dice.choice([[(length, right), (mm(1000, length - 1000), height)], [(length, height)]])
    holes = [polygon(dice, mm(0, length), mm(0, height), mm(100, 600)) for _ in range(mm(0, 3))]
    keys = {"outline_mm": [(0, 0), (length, 0), *top, (0, left)], "tilting_table": dice.random() < 0.7}
    return line("wall", (length, height, mm(140, 260)), openings=holes, **keys, **handling(dice))


@valid
def pockets(dice, mm):
    length, height = mm(2500, 5000), mm(2200, 3000)
    inset = mm(500, 900)
    holes = [opening(x - 80, height - 120, 160, 120) for x in (inset, length - inset)]
    rebate = opening(inset + 700, height - 200, length - 2 * inset - 1400, 200)
    keys = {"openings": holes, "recesses": [rebate], "tilting_table": True}
    return line("wall", (length, height, mm(120, 220)), **keys, **handling(dice))


@valid
def shaped(dice, mm):
    length, width = mm(3000, 6000), mm(1500, 2600)
    holes = [polygon(dice, mm(0, length), mm(0, width), mm(100, 600)) for _ in range(mm(1, 4))]
    boxes = [opening(mm(0, length), mm(0, width), 300, 300)]
    return line("slab", (length, width, mm(160, 300)), openings=holes, recesses=boxes, **handling(dice))


@valid
def narrow(dice, mm):
    keys = {"tilting_table": dice.random() < 0.5, "anchor_count": dice.choice([None, 1])}
    return line("wall", (mm(320, 1200), mm(1500, 3200), mm(90, 250)), **keys, **handling(dice))


@valid
def channels(dice, mm):
    length, width, depth, wall = mm(1500, 4000), mm(1200, 2600), mm(700, 1500), mm(100, 200)
    zone = {"width_mm": wall, "depth_mm": depth, "y_mm": [wall / 2, width - wall / 2]}
    weight_kn = length * wall * (width + 2 * depth) * 25e-9
    return line("other", (length, width, depth), weight_kn=weight_kn, anchor_zone=zone, **handling(dice))


@valid
def pitched(dice, mm):
    size = (mm(2000, 6000), mm(250, 900), mm(250, 450))
    return line("column", size, turned_on_site=True, **handling(dice) | {"systems": ["jenka"]})


@valid
def slender(dice, mm):
    return line("beam", (mm(10_000, 24_000), mm(200, 300), mm(900, 1500)), **handling(dice))


NEW_CASES = {
    "sloping": sloping,
    "pockets": pockets,
    "shaped": shaped,
    "narrow": narrow,
    "channels": channels,
    "pitched": pitched,
    "slender": slender,
}
