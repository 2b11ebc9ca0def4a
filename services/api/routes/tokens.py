"""API tokens."""

from typing import Annotated, Any, NoReturn

from fastapi import Query, Response

from domain.errors import Conflict
from services.api.guard import MayAdminister, api_router
from services.plant.access.tokens import (
    IssuedToken,
    NewToken,
    TokenView,
    create_token,
    list_tokens,
    revoke_token,
)
from services.plant.core.paging import Page, Paging
from services.plant.core.tx import Tx

router = api_router("access")


@router.post("/tokens", status_code=201, response_model=IssuedToken)
def post_token(token: NewToken, call: MayAdminister) -> Response:
    """Makes a token. Its secret is in this answer and nowhere else."""

    def again(_tx: Tx, first_answer: dict[str, Any]) -> NoReturn:
        raise Conflict(
            f"token {first_answer['id']} was made, and its secret cannot be shown again: revoke it"
        )

    return call.write(lambda tx: create_token(tx, token), again=again, secret={"token"})


@router.get("/tokens")
def get_tokens(paging: Annotated[Paging, Query()], call: MayAdminister) -> Page[TokenView]:
    return call.read(lambda tx: list_tokens(tx, paging))


@router.post("/tokens/{id}/revoke", response_model=TokenView)
def post_token_revocation(id: str, call: MayAdminister) -> Response:
    return call.write(lambda tx: revoke_token(tx, id))
