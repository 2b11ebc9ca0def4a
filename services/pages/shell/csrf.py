"""Proof that a POST came from one of our own pages: a token that only the holder of the cookie can know."""

import hmac

from fastapi import HTTPException, Request

from services.pages.shell.cookies import read_cookie

FIELD, HEADER = "csrf", "X-CSRF-Token"


def csrf_token(cookie_secret: str) -> str:
    return hmac.new(cookie_secret.encode(errors="replace"), b"csrf", "sha256").hexdigest()


def browser_secret(request: Request) -> str:
    return read_cookie(request, "session") or read_cookie(request, "visitor")


def refuse_other_sites(request: Request) -> None:
    if request.headers.get("sec-fetch-site", "same-origin") not in ("same-origin", "none"):
        raise HTTPException(403, "this form was sent from another site, so nothing was done")


def check_token(request: Request, posted: str) -> None:
    secret, given = browser_secret(request), request.headers.get(HEADER) or posted
    if not (secret and hmac.compare_digest(csrf_token(secret).encode(), given.encode(errors="replace"))):
        raise HTTPException(
            403, "this form is out of date, so nothing was done: go back, reload and try again"
        )
