"""Advice that is slow to work out, kept for half a minute. Never for anything that a lift depends on."""

from collections.abc import Callable, Hashable
from datetime import datetime, timedelta
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from services.plant.core.tx import Tx

KEPT_FOR = timedelta(seconds=30)
_MOST_KEPT = 2000

Advice = TypeVar("Advice")

_kept: WeakKeyDictionary[object, dict[Hashable, tuple[Hashable, datetime, Any]]] = WeakKeyDictionary()


def recent(
    tx: Tx, name: Hashable, basis: Hashable, work_out: Callable[[], Advice], *, afresh: bool = False
) -> Advice:
    """Worked out again at once when `basis` changes. Only a snapshot keeps any: a writer may roll back."""
    if not tx.is_snapshot:
        return work_out()
    kept = _kept.setdefault(tx.db.get_bind(), {})
    known = kept.get(name)
    if afresh or known is None or known[0] != basis or not known[1] <= tx.now < known[1] + KEPT_FOR:
        if len(kept) >= _MOST_KEPT:
            kept.clear()
        known = kept[name] = basis, tx.now, work_out()
    advice: Advice = known[2]
    return advice
