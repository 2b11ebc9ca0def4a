"""How a long reading tells how far it has got."""

from collections.abc import Callable

Progress = Callable[[int, int], None]
"""Takes how many are done, and of how many. It is called often, so it must be cheap."""


def unwatched(done: int, total: int) -> None:
    pass
