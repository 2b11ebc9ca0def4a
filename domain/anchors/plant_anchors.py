"""Laying the plant's rows over an anchor's ratings, and checking that the result makes sense."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from domain.anchors.plant_rows import CatalogueRow, RowFault, same_unit
from domain.anchors.ratings import Rating

LOADS = ("axial_kn", "angled_kn", "lateral_kn")
DISTANCES = ("thickness_mm", "height_mm", "edge_mm", "spacing_mm", "tilt_thickness_mm", "tilt_spacing_mm")
_SUPERSEDES = {"thickness_mm": "reduced_thickness_mm", "angled_bar": "angled_bar_to_30"}
"""A built-in relief that lapses when the plant replaces the figure that it relieves."""


def with_row(ratings: Sequence[Rating], row: CatalogueRow, source: str) -> list[Rating]:
    """Mend the ratings that the row names, or add a column for its use and strength."""
    figures = row.figures()
    uses = {row.use} if row.use else {rating.use for rating in ratings}
    if not uses:
        raise RowFault("use", "is required for a new anchor: slab or wall")
    if len(uses) > 1 and (row.cube_mpa or figures.keys() & set(DISTANCES)):
        raise RowFault("use", "is required: this anchor has one table for slabs and one for walls")
    in_use = [rating for rating in ratings if rating.use in uses]
    if (
        row.cube_mpa is None
        and len({rating.cube_mpa for rating in in_use}) > 1
        and figures.keys() & set(LOADS)
    ):
        raise RowFault("cube_mpa", "is required: this anchor is rated at several strengths")
    named = [rating for rating in in_use if row.cube_mpa is None or rating.cube_mpa in (None, row.cube_mpa)]
    others = [rating for rating in ratings if not any(rating is one for one in named)]
    return others + [_mended(rating, row, source) for rating in named or [_new_column(ratings, in_use, row)]]


def _new_column(ratings: Sequence[Rating], in_use: list[Rating], row: CatalogueRow) -> Rating:
    """What holds in weaker concrete holds in stronger. Otherwise only the anchor itself carries over."""
    if weaker := [rating for rating in in_use if (rating.cube_mpa or 0) < (row.cube_mpa or 0)]:
        return max(weaker, key=lambda rating: rating.cube_mpa or 0)
    if row.axial_kn is None:
        raise RowFault("axial_kn", "is required for a new anchor, a new use or a weaker concrete")
    own = {"length_mm", "coupling", "mesh", "anchorage_bar", "angled_bar", "lateral_bar", "details"}
    return Rating(
        use=row.use or in_use[0].use, source="", **(ratings[0].model_dump(include=own) if ratings else {})
    )


def _mended(rating: Rating, row: CatalogueRow, source: str) -> Rating:
    figures = row.figures()
    for name, given in figures.items():
        if name != "max_angle_deg":
            same_unit(name, given, getattr(rating, name))
    lapsed = {relief for name, relief in _SUPERSEDES.items() if name in figures}
    details = {key: text for key, text in rating.details.items() if key not in lapsed}
    sources = "; ".join(dict.fromkeys(filter(None, (*rating.source.split("; "), source))))
    update = {**figures, "cube_mpa": row.cube_mpa or rating.cube_mpa, "details": details, "source": sources}
    return rating.model_copy(update=update)


def nonsense(ratings: Sequence[Rating]) -> Iterator[tuple[Rating, RowFault]]:
    for rating in ratings:
        yield from ((rating, fault) for fault in _nonsense_in(rating))
    for weaker, stronger in combinations(sorted(ratings, key=lambda rating: rating.cube_mpa or 0), 2):
        for name in ("length_mm", "coupling"):
            if len({getattr(weaker, name), getattr(stronger, name)} - {None}) > 1:
                yield stronger, RowFault(name, "differs between the rows of this article")
        for name in LOADS if weaker.use == stronger.use else ():
            low, high = getattr(weaker, name), getattr(stronger, name)
            if low and high and high < low:
                words = f"{low:g} kN at {weaker.cube_mpa:g} MPa to {high:g} kN at {stronger.cube_mpa:g} MPa"
                yield stronger, RowFault(name, f"falls as the strength rises, from {words}")


def _nonsense_in(rating: Rating) -> Iterator[RowFault]:
    along = "thickness_mm" if rating.use == "slab" else "height_mm"
    if rating.length_mm and (depth_mm := getattr(rating, along)) and depth_mm <= rating.length_mm:
        yield RowFault(
            along, f"the anchor is {rating.length_mm:g} mm long, and does not fit in {depth_mm:g} mm"
        )
    if rating.use == "slab" and rating.height_mm:
        yield RowFault("height_mm", "is for walls and beams; a slab's depth is thickness_mm")
    if rating.anchorage_bar and not getattr(rating, along) and not rating.detail("bar_depth_mm"):
        yield RowFault(along, "is required with an anchorage bar, and must leave room for it")
    if rating.axial_kn and (rating.angled_kn or 0) > rating.axial_kn:
        yield RowFault("angled_kn", f"{rating.angled_kn:g} kN is above the axial load of {rating.axial_kn:g}")
    if rating.axial_kn and (rating.lateral_kn or 0) > rating.axial_kn / 2:
        yield RowFault(
            "lateral_kn", f"{rating.lateral_kn:g} kN is above half the axial load of {rating.axial_kn:g}"
        )
