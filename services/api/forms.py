"""Routes that take a file. It comes in a multipart form, and its options are the form's other fields."""

from fastapi import Request

from domain.errors import BadInput, Fault

FORM_OVERHEAD = 100_000
MULTIPART = "multipart/form-data"


def refuse_query(request: Request) -> None:
    """An option in the query would go unheeded, and `?preview=true` would store an order."""
    if request.query_params:
        raise BadInput(
            faults=[Fault(name, "belongs in the form, not the query") for name in request.query_params]
        )
