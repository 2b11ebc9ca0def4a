"""API tokens. The secret is shown once and only its hash is kept."""

import hashlib
import secrets
from datetime import datetime

from pydantic import BaseModel, Field
from sqlalchemy import bindparam
from sqlmodel import col, select

from domain.model import Id, Model
from services.plant.access.roles import Actor, Role
from services.plant.core.paging import Page, Paging, paged
from services.plant.core.tx import Tx
from services.store.tables.tokens import Token

_WITH_HASH = select(Token).where(Token.hash == bindparam("hash"))


class NewToken(Model):
    name: Id = Field(examples=["scheduler"])
    role: Role


class TokenView(BaseModel, from_attributes=True):
    id: str
    name: str
    role: str
    created_at: datetime
    revoked_at: datetime | None


class IssuedToken(TokenView):
    token: str


def secret_hash(secret: str) -> str:
    """Enough for a random secret of 256 bits, which cannot be guessed. Not for passwords."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create_token(tx: Tx, new: NewToken) -> IssuedToken:
    secret = f"lg_{secrets.token_urlsafe(32)}"
    token = Token(
        id=secrets.token_hex(6), name=new.name, role=new.role, hash=secret_hash(secret), created_at=tx.now
    )
    tx.db.add(token)
    tx.emit("token.created", token.id, name=token.name, role=token.role)
    return IssuedToken(**TokenView.model_validate(token).model_dump(), token=secret)


def revoke_token(tx: Tx, token_id: str) -> TokenView:
    token = tx.require(Token, token_id, "token")
    if token.revoked_at is None:
        token.revoked_at = tx.now
        tx.emit("token.revoked", token.id, name=token.name)
    return TokenView.model_validate(token)


def list_tokens(tx: Tx, paging: Paging) -> Page[TokenView]:
    return paged(tx, select(Token), col(Token.id), paging, TokenView.model_validate)


def token_actor(tx: Tx, secret: str) -> Actor | None:
    token = tx.db.exec(_WITH_HASH, params={"hash": secret_hash(secret)}).first()
    if token is None or token.revoked_at is not None:
        return None
    return Actor(f"token:{token.id}", token.name, token.role)
