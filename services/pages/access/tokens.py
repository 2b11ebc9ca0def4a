"""An admin's page for API tokens."""

from fastapi import Response

from services.pages.shell.guard import MayAdminister, page_router
from services.pages.shell.visit import Visit
from services.plant.access.roles import ROLES
from services.plant.access.tokens import IssuedToken, NewToken, create_token, list_tokens, revoke_token
from services.plant.core.paging import Paging

router = page_router()


@router.get("/settings/tokens")
def tokens(visit: MayAdminister) -> Response:
    return _tokens_page(visit, None)


@router.post("/settings/tokens")
def add_token(visit: MayAdminister) -> Response:
    with visit.form as form:
        new = form.parse(NewToken)
        issued = visit.write(lambda tx: create_token(tx, new))
        form.typed.clear()
        return _tokens_page(visit, issued)
    return _tokens_page(visit, None)


@router.post("/settings/tokens/{id}/revoke")
def revoke(id: str, visit: MayAdminister) -> Response:
    token = visit.write(lambda tx: revoke_token(tx, id))
    return visit.redirect("/settings/tokens", f"The token of {token.name} is revoked.")


def _tokens_page(visit: Visit, issued: IssuedToken | None) -> Response:
    page = visit.read(lambda tx: list_tokens(tx, visit.query(Paging)))
    return visit.page("access/tokens.html", page=page, roles=ROLES, issued=issued)
