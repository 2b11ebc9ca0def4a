"""Designing a line, and checking anchors that are already cast in. Neither raises for a valid line."""

from collections.abc import Iterable, Iterator
from itertools import chain

from domain.anchors.catalogue import Catalogue, built_in_catalogue, system_of
from domain.bolts.selection import design_bolts
from domain.design.attempts import cast_searches, new_searches
from domain.design.given import TO_ACCEPT, as_given, given_questions, line_digest
from domain.design.policy import DesignPolicy
from domain.design.remedies import remedies
from domain.design.report import designed
from domain.design.result import DESIGN_RULES_VERSION, Acceptance, Anchorage, Design, DesignStatus, Given
from domain.design.search import Search
from domain.design.shortfall import shortfall
from domain.design.trial import Trial
from domain.elements.body import PRESTRESSED_TYPES, Body
from domain.elements.order import ANCHOR_COUNTS, OrderLine

DEFAULT_POLICY = DesignPolicy()
OWN_DESIGN_FAILS = "Liftgate's own design of this line fails."


def design_line(
    line: OrderLine, policy: DesignPolicy = DEFAULT_POLICY, catalogue: Catalogue | None = None
) -> Design:
    """Choose the anchors, or check the pinned one, and work out the strength that each lift needs."""
    known = catalogue or built_in_catalogue()
    if line.given_design:
        return design_as_given(line, None, policy, known)
    design = _own_design(line, policy, known)
    if design.status == "designed" or any(_questions(Body(line), policy, known)):
        return design
    found = remedies(Body(line), lambda changed: _passing(new_searches(changed, policy, known)))
    if not found and design.status == "no_fit":
        found = [
            "No change of rigging, class or system that was tried gives a design. "
            "If someone else has designed the lifting, enter it as a given design."
        ]
    return design.model_copy(update={"reasons": (*design.reasons, *found)})


def design_line_as_accepted(
    line: OrderLine, accepted: Acceptance | None, policy: DesignPolicy, catalogue: Catalogue
) -> Design:
    """As `design_line`, but a given design passes if an engineer has accepted this very line."""
    if line.given_design and accepted:
        whose = Given(reference=line.given_design.reference, accepted=accepted)
        return design_as_given(line, whose, policy, catalogue)
    return design_line(line, policy, catalogue)


def design_as_given(
    line: OrderLine, whose: Given | None, policy: DesignPolicy, catalogue: Catalogue
) -> Design:
    piece, given = Body(line), line.given_design
    if given is None:
        why = "The piece was cast to a given design, and the order no longer has one. Record its anchors."
        return _without_anchors(piece, policy, catalogue, "needs_input", why)
    if questions := list(given_questions(line, given, catalogue)):
        return _without_anchors(piece, policy, catalogue, "needs_input", *questions)
    if whose and whose.accepted.line_digest == line_digest(line):
        return as_given(
            _without_anchors(piece, policy, catalogue, "no_fit"), line, given, whose, policy, catalogue
        )
    own = _own_design(line.model_copy(update={"given_design": None}), policy, catalogue)
    doubts = (OWN_DESIGN_FAILS, *own.reasons) if own.status == "no_fit" else ()
    return _without_anchors(piece, policy, catalogue, "needs_input", *doubts, TO_ACCEPT)


def recheck(
    line: OrderLine,
    anchor: Anchorage,
    policy: DesignPolicy = DEFAULT_POLICY,
    catalogue: Catalogue | None = None,
) -> Design:
    """Check anchors as they were cast in, with their bars, against a line that may since have changed."""
    known = catalogue or built_in_catalogue()
    if anchor.given:
        return design_as_given(line, anchor.given, policy, known)
    piece, article = Body(line), known.find(anchor.article, anchor.system)
    questions = list(piece.questions())
    if article is None:
        questions.append(_not_in_catalogue(anchor.article, anchor.system))
    elif anchor.embedment_mm is None and not system_of(article).takes_ratings:
        questions.append(f"Give embedment_mm: how deep {article.article} was cast in.")
    if questions or article is None:
        return _without_anchors(piece, policy, known, "needs_input", *questions)
    if misfits := list(_misplaced(piece, anchor)):
        return _without_anchors(piece, policy, known, "no_fit", *misfits)
    return _concluded(cast_searches(line, anchor, article, policy), policy, known)


def _own_design(line: OrderLine, policy: DesignPolicy, catalogue: Catalogue) -> Design:
    searches = new_searches(line, policy, catalogue)
    first = next(searches)
    if questions := list(_questions(first.brief.piece, policy, catalogue)):
        return _without_anchors(first.brief.piece, policy, catalogue, "needs_input", *questions)
    return _concluded(chain([first], searches), policy, catalogue)


def _misplaced(piece: Body, anchor: Anchorage) -> Iterator[str]:
    if piece.upright != (anchor.face == "top_edge"):
        yield f"The anchors are in the wrong face for a piece of type {piece.line.type}."
    if piece.line.turned_on_site and not anchor.turning_positions_mm:
        yield "The piece is to be turned, and has no anchors in its end."
    if len(anchor.positions_mm) not in ANCHOR_COUNTS:
        yield f"No rule shares the load among {len(anchor.positions_mm)} anchors."


def _passing(searches: Iterable[Search]) -> list[Trial]:
    return next((passed for search in searches if (passed := search.run())), [])


def _concluded(searches: Iterable[Search], policy: DesignPolicy, catalogue: Catalogue) -> Design:
    failed = []
    for search in searches:
        if passed := search.run():
            return designed(
                _without_anchors(search.brief.piece, policy, catalogue, "no_fit"), search, passed, catalogue
            )
        failed.append(search)
    status, reasons, checks = shortfall(failed)
    design = _without_anchors(failed[0].brief.piece, policy, catalogue, status, *reasons)
    return design.model_copy(update={"checks": checks})


def _questions(piece: Body, policy: DesignPolicy, catalogue: Catalogue) -> Iterator[str]:
    yield from piece.questions()
    if pin := piece.line.pinned_anchor:
        if not catalogue.find(pin.article, pin.system):
            yield _not_in_catalogue(pin.article, pin.system)
    elif piece.line.systems or not any(name in catalogue.by_system for name in policy.systems):
        for name in piece.line.systems or policy.systems:
            if name not in catalogue.by_system:
                yield f"The system {name} is not in the plant's catalogue. Mend its name, or add it."


def _not_in_catalogue(article: str, system: str | None) -> str:
    return f"The article {article} is not in the catalogue{f' of {system}' if system else ''}."


def _prestress_warnings(piece: Body, policy: DesignPolicy) -> Iterator[str]:
    line = piece.line
    stated = line.given_design or piece.min_cube_mpa("demould") or line.type in policy.type_floors_cube_mpa
    if line.type in PRESTRESSED_TYPES and not stated:
        yield (
            "A piece of this type is usually prestressed, and the order gives no transfer strength. "
            "Give min_cube_mpa, or the piece may be released too early."
        )


def _without_anchors(
    piece: Body, policy: DesignPolicy, catalogue: Catalogue, status: DesignStatus, *reasons: str
) -> Design:
    """What can be said of a piece without any anchors."""
    line, (x_mm, y_mm) = piece.line, piece.centre_mm
    return Design(
        mark=line.mark,
        status=status,
        weight_kn=round(piece.weight_kn, 2) if piece.weight_is_known else None,
        centre_of_gravity_mm=(round(x_mm, 1), round(y_mm, 1)),
        stages={},
        bolts=tuple(map(design_bolts, line.bolts)),
        warnings=(*line.remarks, *_prestress_warnings(piece, policy), *piece.warnings()),
        reasons=reasons,
        catalogue_version=catalogue.version,
        rules_version=DESIGN_RULES_VERSION,
    )
