"""Order lines for tests."""

from domain.design.designer import design_line
from domain.elements.order import OrderLine

SIZES = {"slab": (5000, 2000, 200), "wall": (5400, 2800, 200), "beam": (6000, 400, 1400)}


def line(type="slab", size=None, **keys):
    length, width, thickness = size or SIZES[type]
    given = {"mark": "P-1", "type": type, "concrete": "C30/37"}
    return OrderLine(**{**given, "length_mm": length, "width_mm": width, "thickness_mm": thickness, **keys})


def designed(*arguments, policy=None, catalogue=None, **keys):
    design = design_line(line(*arguments, **keys), *[policy] * bool(policy), catalogue=catalogue)
    assert design.status == "designed", design.reasons
    return design


def opening(x, y, length, width):
    return {"x_mm": x, "y_mm": y, "length_mm": length, "width_mm": width}


def check(design, name, stage=None):
    return next(found for found in design.checks if found.name.startswith(name) and found.stage == stage)


def says(texts, words):
    return any(words in text for text in texts)
