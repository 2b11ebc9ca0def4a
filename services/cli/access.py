"""What the commands for users and for tokens share."""

from collections.abc import Callable, Iterator
from typing import Annotated, get_args

import typer

from services.plant.access.roles import Role
from services.plant.core.paging import Item, Page

RoleOption = Annotated[
    Role,
    typer.Option(
        "--role", metavar="ROLE", case_sensitive=False, help=f"One of: {', '.join(get_args(Role))}."
    ),
]


def every(page_at: Callable[[str], Page[Item]]) -> Iterator[Item]:
    """The items of all of a list's pages. `page_at` takes a cursor."""
    cursor: str | None = ""
    while cursor is not None:
        page = page_at(cursor)
        yield from page.items
        cursor = page.next
