"""Lays out a wear trend for the SVG in `wear.html`, and the same figures as a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from services.plant.devices.wear import Point, Trend

LEFT, RIGHT, TOP, BOTTOM = 38, 228, 12, 96


@dataclass(frozen=True)
class Plot:
    trend: Trend
    dots: list[tuple[float, float, Point]]
    upper_y: float | None
    lower_y: float | None
    from_zero: bool


def plot_of(trend: Trend) -> Plot:
    """Time runs to scale, and the limit is always in view."""
    measure, points = trend.measure, trend.points
    limits = [limit for limit in (measure.at_least, measure.at_most) if limit is not None]
    figures = [*limits, *(point.value for point in points)]
    from_zero = measure.unit != "mm"
    low, high = 0 if from_zero else min(figures), max(figures)
    room = 0.2 * (high - low) or 0.05 * high or 1
    low, high = 0 if from_zero else low - room, high + room

    def y(value: float | None) -> float | None:
        return None if value is None else round(BOTTOM - (BOTTOM - TOP) * (value - low) / (high - low), 1)

    span = points[-1].at - points[0].at
    shares = [(point.at - points[0].at) / span if span else 0.5 for point in points]
    return Plot(
        trend,
        dots=[
            (round(LEFT + 8 + (RIGHT - LEFT - 16) * share, 1), y(point.value) or 0, point)
            for share, point in zip(shares, points, strict=True)
        ],
        upper_y=y(measure.at_most),
        lower_y=y(measure.at_least),
        from_zero=from_zero,
    )


def wear_rows(trends: Sequence[Trend]) -> list[tuple[datetime, list[Point | None]]]:
    """A row for each inspection, newest first, with a cell for each trend."""
    columns = [{point.inspection_id: point for point in trend.points} for trend in trends]
    inspections = {(point.at, point.inspection_id) for trend in trends for point in trend.points}
    return [
        (at, [column.get(number) for column in columns]) for at, number in sorted(inspections, reverse=True)
    ]
