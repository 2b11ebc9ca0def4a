"""Peikko Jenka threaded sockets (Kolpakov 2011, chapters 4 to 6 and appendices 1 to 3)."""

from collections.abc import Iterator, Sequence

from domain.anchors.load_rules import CEN_TR_15728, Pull
from domain.anchors.ratings import Anchor, Rating
from domain.anchors.russian_check import EmbeddedBar, russian_findings
from domain.anchors.system import COVER_MM, Finding, Fitting, Task
from domain.anchors.tabled import Slung, TabledFitting, TabledSystem
from domain.elements.room import Room, Use
from domain.handling import Thread

ANGLED_BAR_FROM_DEG = 12.5
LIGHT_BAR_TO_DEG = 30.0


class Socket(TabledFitting):
    def __init__(self, anchor: Anchor, rating: Rating, task: Task) -> None:
        super().__init__(anchor, rating, task)
        self.needs_b0 = task.piece.line.russian_check
        sheared = task.detailing.angle_deg > 0 or task.detailing.lateral
        if self.needs_b0 and sheared and not rating.detail("phi"):
            self.missing += ("the Russian shear factor φ of a bar over 25 mm",)

    @classmethod
    def figures_needed(cls, rating: Rating, slung: Slung) -> Iterator[str]:
        yield from super().figures_needed(rating, slung)
        if slung.angle_deg >= ANGLED_BAR_FROM_DEG:
            yield "angled_bar"
        if slung.lateral and rating.lateral_kn:
            yield "lateral_bar"

    @classmethod
    def room_by(cls, rating: Rating, slung: Slung) -> Room:
        """A sleeve or plate is held only by its bars, so they must fit too."""
        room = super().room_by(rating, slung)
        if rating.anchorage_bar is None:
            return room
        depth_mm = (rating.length_mm or 0) + rating.detail("bar_depth_mm") + COVER_MM
        end_mm = rating.detail("bar_span_mm") / 2 + COVER_MM
        return Room(max(room.depth_mm, depth_mm), room.side_mm, max(room.end_mm, end_mm), room.spacing_mm)

    @property
    def thread(self) -> Thread:
        return self.task.detailing.thread

    def angled_bar(self) -> str | None:
        angle_deg = self.task.detailing.angle_deg
        if angle_deg < ANGLED_BAR_FROM_DEG:
            return None
        light = self.rating.details.get("angled_bar_to_30") if angle_deg <= LIGHT_BAR_TO_DEG else None
        return light or self.rating.angled_bar

    def findings(self, pulls: Sequence[Pull], seat: Room, cube_mpa: float) -> Iterator[Finding]:
        if self.needs_b0 and not self.missing:
            sizes = map(self.rating.detail, ("socket_mm", "bar_mm", "head_mm", "phi"))
            yield from russian_findings(EmbeddedBar(self.length_mm or 0, *sizes), pulls, seat, cube_mpa)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.task.detailing.lateral and self.needs_b0:
            yield "In lateral pull the Russian method leaves the concrete's edge to Peikko's rating."


class SocketInThinWall(Socket):
    """An SRA at the reduced thickness of table 2.1, which always takes the angled pull bar."""

    @classmethod
    def room_by(cls, rating: Rating, slung: Slung) -> Room:
        room = super().room_by(rating, slung)
        return room._replace(side_mm=rating.detail("reduced_thickness_mm") / 2 or room.side_mm)

    def angled_bar(self) -> str | None:
        return self.rating.details.get("angled_bar_to_30", self.rating.angled_bar)

    def warnings(self) -> Iterator[str]:
        yield "The reduced thickness is used, which holds only to 30° and never in lateral pull."


class Jenka(TabledSystem):
    rule = CEN_TR_15728
    fitting = Socket
    has_russian_check = True

    def least_section(self, rating: Rating) -> tuple[Use, float, float]:
        use, depth_mm, across_mm = super().least_section(rating)
        return use, depth_mm, rating.detail("reduced_thickness_mm") or across_mm

    def fittings(self, anchor: Anchor, task: Task) -> Iterator[Fitting]:
        if task.piece.line.russian_check and "bar_mm" not in anchor.ratings[0].details:
            return
        gentle = task.detailing.angle_deg <= LIGHT_BAR_TO_DEG and not task.detailing.lateral
        for fitting in super().fittings(anchor, task):
            yield fitting
            if gentle and "reduced_thickness_mm" in fitting.rating.details:
                yield SocketInThinWall(anchor, fitting.rating, task)


SYSTEM = Jenka()
