"""What the simulated plant makes."""

from typing import Any

from domain.elements.order import Order


def _line(mark: str, type: str, size_mm: tuple[int, int, int], quantity: int, **more: Any) -> dict[str, Any]:
    dimensions = dict(zip(("length_mm", "width_mm", "thickness_mm"), size_mm, strict=True))
    return {"mark": mark, "type": type, "concrete": "C35/45", "quantity": quantity, **dimensions, **more}


_WINDOW = {"x_mm": 1700, "y_mm": 900, "length_mm": 1400, "width_mm": 1200}

ROUTINE = [
    _line("FB-1", "beam", (2380, 500, 580), 2, systems=["jenka"]),
    _line("S-12", "slab", (5000, 2000, 200), 2, systems=["terwa-sa-b"]),
    _line("W-7", "wall", (4800, 2800, 200), 2, openings=[_WINDOW], tilting_table=True, systems=["jenka"]),
    _line("C-3", "column", (4200, 380, 380), 2, systems=["jenka"]),
]

NOT_YET_CAST = Order.model_validate(
    {
        "id": "PO-2102",
        "project": "Car park, level 2",
        "lines": [
            _line("B-40", "beam", (8400, 500, 900), 6, systems=["jenka"], drawing="K-240"),
            _line("S-31", "slab", (6000, 2400, 120), 4, systems=["terwa-sa-b"], anchor_count=2),
        ],
    }
)
"""Its slab has no anchor that fits, and the plant is short of devices for its beam."""


def routine_order(number: int) -> Order:
    projects = ("Riverside school", "Harbour flats, block C", "Depot extension")
    line = ROUTINE[number % len(ROUTINE)]
    return Order.model_validate(
        {"id": f"PO-{2200 + number}", "project": projects[number % 3], "lines": [line]}
    )
