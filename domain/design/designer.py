"""Designing a line, and checking anchors that are already cast in. Neither raises for a valid line."""

from collections.abc import Iterator

from domain.anchors.catalogue import SYSTEMS, Catalogue, built_in_catalogue
from domain.bolts.selection import design_bolts
from domain.design.brief import Brief
from domain.design.policy import DesignPolicy
from domain.design.remedies import remedies
from domain.design.report import designed
from domain.design.result import DESIGN_RULES_VERSION, Anchorage, Design, DesignStatus
from domain.design.search import Search
from domain.design.shortfall import NO_ROOM, lacks, nearest_misses, obstacles
from domain.elements.body import Body
from domain.elements.order import ANCHOR_COUNTS, OrderLine
from domain.elements.parts import PinnedAnchor

DEFAULT_POLICY = DesignPolicy()


def design_line(
    line: OrderLine, policy: DesignPolicy = DEFAULT_POLICY, catalogue: Catalogue | None = None
) -> Design:
    """Choose the anchors, or check the pinned one, and work out the strength that each lift needs."""
    known = catalogue or built_in_catalogue()
    search = _search(line, policy, known)
    piece = search.brief.piece
    if questions := [*piece.questions(), *_unknown(line.pinned_anchor, known)]:
        return _without_anchors(piece, known, "needs_input", *questions)
    design = _concluded(search, known)
    if design.status == "designed":
        return design
    found = remedies(piece, lambda changed: _search(changed, policy, known).run())
    if not found and design.status == "no_fit":
        found = ["No change of rigging or system gives a design: the anchors need more concrete round them."]
    return design.model_copy(update={"reasons": (*design.reasons, *found)})


def recheck(
    line: OrderLine,
    anchor: Anchorage,
    policy: DesignPolicy = DEFAULT_POLICY,
    catalogue: Catalogue | None = None,
) -> Design:
    """Check anchors as they were cast in, with their bars, against a line that may since have changed."""
    known = catalogue or built_in_catalogue()
    brief = Brief(line, policy, anchor.detailing, anchor.embedment_mm)
    article = known.find(anchor.article, anchor.system)
    questions = list(brief.piece.questions())
    if article is None:
        questions.append(_not_in_catalogue(anchor.article, anchor.system))
    elif anchor.embedment_mm is None and not SYSTEMS[article.system].takes_ratings:
        questions.append(f"Give embedment_mm: how deep {article.article} was cast in.")
    if questions or article is None:
        return _without_anchors(brief.piece, known, "needs_input", *questions)
    if misfits := list(_misplaced(brief.piece, anchor)):
        return _without_anchors(brief.piece, known, "no_fit", *misfits)
    cast = Search(
        brief, {article.system: [article]}, anchor.positions_mm, anchor.turning_positions_mm, anchor.cast_with
    )
    return _concluded(cast, known)


def _misplaced(piece: Body, anchor: Anchorage) -> Iterator[str]:
    if piece.upright != (anchor.face == "top_edge"):
        yield f"The anchors are in the wrong face for a piece of type {piece.line.type}."
    if piece.line.turned_on_site and not anchor.turning_positions_mm:
        yield "The piece is to be turned, and has no anchors in its end."
    if len(anchor.positions_mm) not in ANCHOR_COUNTS:
        yield f"No rule shares the load among {len(anchor.positions_mm)} anchors."


def _search(line: OrderLine, policy: DesignPolicy, catalogue: Catalogue) -> Search:
    pin = line.pinned_anchor
    brief = Brief(line, policy, embedment_mm=pin.embedment_mm if pin else None)
    if pin:
        pinned = catalogue.find(pin.article, pin.system)
        return Search(brief, {pinned.system: [pinned]} if pinned else {}, pin.positions_mm)
    return Search(
        brief,
        {
            name: SYSTEMS[name].offered(catalogue.by_system[name], brief.piece)
            for name in line.systems or policy.systems
        },
    )


def _concluded(search: Search, catalogue: Catalogue) -> Design:
    piece = search.brief.piece
    if passed := search.run():
        return designed(_without_anchors(piece, catalogue, "no_fit"), search, passed, catalogue)
    misses = nearest_misses(search)
    reasons = [*obstacles(search), *map(str, misses), *map(lacks, search.incomplete.values())]
    status: DesignStatus = "needs_input" if search.held_up() else "no_fit"
    design = _without_anchors(piece, catalogue, status, *(reasons or [_no_place(search)]))
    checks = tuple(finding.as_check(stage) for miss in misses[:1] for stage, finding in miss.findings)
    return design.model_copy(update={"checks": checks})


def _no_place(search: Search) -> str:
    if search.layout(search.schemes[-1], NO_ROOM) is None:
        return f"The piece has no place for {search.schemes[-1]} about its centre of gravity."
    return "None of the anchors is rated for this kind of piece and pull, with all the figures that it needs."


def _unknown(pin: PinnedAnchor | None, catalogue: Catalogue) -> list[str]:
    if pin and not catalogue.find(pin.article, pin.system):
        return [_not_in_catalogue(pin.article, pin.system)]
    return []


def _not_in_catalogue(article: str, system: str | None) -> str:
    return f"The article {article} is not in the catalogue{f' of {system}' if system else ''}."


def _without_anchors(piece: Body, catalogue: Catalogue, status: DesignStatus, *reasons: str) -> Design:
    """What can be said of a piece without any anchors."""
    line, (x_mm, y_mm) = piece.line, piece.centre_mm
    return Design(
        mark=line.mark,
        status=status,
        weight_kn=round(piece.weight_kn, 2) if piece.weight_is_known else None,
        centre_of_gravity_mm=(round(x_mm, 1), round(y_mm, 1)),
        bolts=tuple(map(design_bolts, line.bolts)),
        warnings=(*line.remarks, *piece.warnings()),
        reasons=reasons,
        catalogue_version=catalogue.version,
        rules_version=DESIGN_RULES_VERSION,
    )
