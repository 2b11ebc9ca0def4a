"""The ways of handling a piece, in the order in which they are tried."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from domain.anchors.catalogue import Catalogue, system_of
from domain.anchors.load_rules import VDI_6205
from domain.anchors.ratings import Anchor
from domain.design.brief import Brief, Way
from domain.design.policy import DesignPolicy
from domain.design.result import Anchorage
from domain.design.search import Search
from domain.elements.bending import pitching_stress
from domain.elements.body import PITCHED_TYPES, Body, Pick
from domain.elements.order import UPRIGHT_TYPES, OrderLine


def new_searches(line: OrderLine, policy: DesignPolicy, catalogue: Catalogue) -> Iterator[Search]:
    """Run each before asking for the next: what it met decides which follows."""
    pin = line.pinned_anchor
    positions = pin.positions_mm if pin else None
    count = len(positions) if positions else line.anchor_count

    def search(way: Way) -> Search:
        brief = Brief(line, policy, embedment_mm=pin.embedment_mm if pin else None, way=way)
        return Search(brief, _candidates(brief.piece, policy, catalogue), positions)

    for pick in _picks(line):
        yield from _with_sideways_answers(search, Way(single=count == 1, pick=pick), line, may_add_bars=True)
    narrow = line.type in UPRIGHT_TYPES and 2 * line.length_mm <= line.width_mm
    if narrow and count is None and line.rigging != "equalised" and not line.turned_on_site:
        yield search(Way(single=True))


def cast_searches(
    line: OrderLine, anchor: Anchorage, article: Anchor, policy: DesignPolicy
) -> Iterator[Search]:
    def search(way: Way) -> Search:
        brief = Brief(line, policy, anchor.detailing, anchor.embedment_mm, way)
        turning = anchor.turning_positions_mm
        return Search(brief, {article.system: [article]}, anchor.positions_mm, turning, anchor.cast_with)

    way = Way(
        single=len(anchor.positions_mm) == 1,
        cross_spreader=anchor.cross_spreader and line.rigging != "slings",
        pick=anchor.pitched_by if line.turned_on_site else None,
    )
    return _with_sideways_answers(search, way, line, may_add_bars=False)


def _with_sideways_answers(
    search: Callable[[Way], Search], way: Way, line: OrderLine, *, may_add_bars: bool
) -> Iterator[Search]:
    """Slings that pull anchors sideways ask for lateral bars, or else for a cross spreader."""
    yield (first := search(way))
    if first.pulled_sideways:
        if may_add_bars and not first.brief.task.detailing.lateral:
            yield search(way._replace(sideways_bars=True))
        if line.rigging != "slings":
            yield search(way._replace(cross_spreader=True))


def _picks(line: OrderLine) -> tuple[Pick | None, ...]:
    """By its head a column hangs plumb, so that comes first unless it may crack the column."""
    if not (line.turned_on_site and line.type in PITCHED_TYPES):
        return (None,)
    piece = Body(line)
    load_kn = VDI_6205.dynamic_factors[piece.equipment["turn"]] * piece.weight_kn
    sound = pitching_stress(piece, line.length_mm).mpa * load_kn <= piece.tensile_mpa(piece.class_cube_mpa)
    return ("head", "face") if sound else ("face", "head")


def _candidates(piece: Body, policy: DesignPolicy, catalogue: Catalogue) -> Mapping[str, Sequence[Anchor]]:
    if pin := piece.line.pinned_anchor:
        pinned = catalogue.find(pin.article, pin.system)
        return {pinned.system: [pinned]} if pinned else {}
    return {
        name: system_of(anchors[0]).offered(anchors, piece)
        for name in piece.line.systems or policy.systems
        if (anchors := catalogue.by_system.get(name))
    }
