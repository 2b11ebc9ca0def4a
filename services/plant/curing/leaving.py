"""A bed's probes stay in the hall when the pieces leave, so from then on they say nothing of the pour."""

from collections.abc import Iterator
from contextlib import contextmanager

from domain.curing.reading import to_ms
from services.plant.core.tx import Tx
from services.plant.curing.entries import in_mould, pieces_in
from services.plant.curing.handover import hand_over
from services.plant.curing.tallies import probes_of
from services.store.tables.beds import Bed, PourPlan


@contextmanager
def following_the_bed(tx: Tx, pour_id: str | None) -> Iterator[None]:
    """Around a change to which pieces are in their moulds.

    The bed's probes are taken off at the last demoulding, and put back if that is undone. It is a take-off
    like any other, so an engineer can correct it for a probe that went with the piece.
    """
    plan = tx.db.get(PourPlan, pour_id) if pour_id else None
    if plan is None or plan.bed_id is None:
        yield
        return
    was_ms = _emptied_ms(tx, plan.pour_id)
    yield
    if (left_ms := _emptied_ms(tx, plan.pour_id)) == was_ms:
        return
    of_bed = tx.require(Bed, plan.bed_id, "bed").sensors
    for probe in probes_of(tx, plan.pour_id):
        if probe.in_yard_air:
            continue
        follows = was_ms is not None and probe.taken_off_ms == was_ms
        if follows or (probe.sensor_id in of_bed and left_ms and probe.start_ms < left_ms < probe.end_ms):
            probe.taken_off_ms, probe.silent = left_ms, False
            hand_over(tx, [probe.sensor], probe.end_ms)


def _emptied_ms(tx: Tx, pour_id: str) -> int | None:
    pieces = pieces_in(tx, pour_id)
    times = [piece.demoulded_at for piece in pieces if piece.demoulded_at]
    return to_ms(max(times)) if times and not in_mould(pieces) else None
