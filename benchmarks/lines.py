"""Order lines that all differ, as a plant's mix of products might."""

import random
from typing import Any


def distinct_lines(count: int, seed: int) -> list[dict[str, Any]]:
    """Slabs, walls, beams and columns in turn. Every other wall has a window."""
    draw, lines = random.Random(seed).randrange, []
    for number in range(count):
        kind = ("slab", "wall", "beam", "column")[number % 4]
        length, width, thickness = {
            "slab": (draw(2500, 6000), draw(1200, 2400), draw(180, 260, 10)),
            "wall": (draw(2500, 6000), draw(2400, 3000), draw(180, 260, 10)),
            "beam": (draw(2400, 7200), draw(300, 500, 10), draw(400, 700, 10)),
            "column": (draw(2800, 7000), draw(300, 500, 10), draw(300, 500, 10)),
        }[kind]
        sizes = {"length_mm": length, "width_mm": width, "thickness_mm": thickness}
        lines.append({"mark": f"M-{number}", "type": kind, "concrete": "C30/37", **sizes})
        if number % 8 == 1:
            window = {"x_mm": draw(600, length - 1600), "y_mm": 800, "length_mm": 1000, "width_mm": 900}
            lines[-1]["openings"] = [window]
    return lines
