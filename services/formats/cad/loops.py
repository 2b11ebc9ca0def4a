"""The loops that a drawing shows, as the line's pinned anchor."""

from collections.abc import Mapping, Sequence

import shapely
from shapely import LineString, Polygon

from domain.elements.face import Point
from domain.elements.order import ANCHOR_COUNTS
from services.formats.cad.drawn import MountingPart
from services.formats.orders.drafts import Draft
from services.formats.orders.options import loop_key

BELOW_TOP_MM, ABOVE_TOP_MM = 150, 300
"""A loop's symbol is drawn on the edge, a little under it, or over the pocket in which it stands."""


def article_of(part: MountingPart, articles: Mapping[str, str]) -> str | None:
    return articles.get(loop_key(part.article)) or articles.get(loop_key(part.name))


def pin_loops(draft: Draft, loops: Sequence[tuple[str, Point]], face: Polygon) -> None:
    """Each loop is its article, and its centre in the line's own x and y."""
    articles = sorted({article for article, _ in loops})
    centres = sorted({(round(x), round(y)) for _, (x, y) in loops})
    if len(articles) > 1 or len(centres) not in ANCHOR_COUNTS:
        draft.questions.append(
            f"Its {len(centres)} drawn loops ({', '.join(articles)}) cannot be checked as one set: "
            "pin the ones that lift it, or give its design."
        )
        return
    seat = _in_top_edge if draft.keys["type"] == "wall" else _in_face
    seats = {centre: seat(centre, face) for centre in centres}
    if astray := [f"{x} {y}" for (x, y), found in seats.items() if found is None]:
        where = "top edge" if draft.keys["type"] == "wall" else "face"
        draft.questions.append(
            f"The loops drawn at {'; '.join(astray)} do not stand in its {where}, where Liftgate checks "
            "anchors: pin the ones that lift it, or give its design."
        )
    else:
        draft.keys["pinned_anchor"] = {"article": articles[0], "positions_mm": list(seats.values())}


def _in_top_edge(centre: Point, face: Polygon) -> Point | None:
    x, y = centre
    concrete = shapely.get_coordinates(face.intersection(LineString([(x, -1), (x, face.bounds[3] + 1)])))
    if not len(concrete):
        return None
    top = round(float(concrete[:, 1].max()), 1)
    return (x, top) if -BELOW_TOP_MM <= y - top <= ABOVE_TOP_MM else None


def _in_face(centre: Point, face: Polygon) -> Point | None:
    return centre if shapely.intersects_xy(face, *centre) else None
