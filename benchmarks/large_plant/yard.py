"""Pieces that all differ, designed, cast and demoulded by the product's use cases."""

from datetime import UTC, datetime, timedelta
from functools import cache

from benchmarks.figures import wait_for
from benchmarks.lines import distinct_lines
from benchmarks.pours import PIECES_A_POUR, cast, steady_log
from benchmarks.stacks import Site
from domain.gate.evidence import LiftRequest
from services.plant.core.batches import batches
from services.plant.lifts.evidence import design_of
from services.plant.lifts.lifecycle import mark_completed, request_lift
from services.plant.orders.pieces import pieces_of


def fill_yard(site: Site, designs: int) -> None:
    """Of the lines that Jenka sockets can lift, since their loops need no ratings of their own."""
    lines = [line | {"systems": ["jenka"]} for line in distinct_lines(designs * 5 // 4, 2)]
    site.scene.post("/orders", {"id": "yard", "lines": lines}, 202)
    wait_for(
        lambda: site.scene.get("orders", q="yard")["items"][0]["status"] != "pending", every_s=1, most_s=600
    )
    with site.plant.reading() as tx:
        all_designs = {piece.id: design_of(tx, piece) for piece in pieces_of(tx, "yard")}
    pieces = [piece for piece, design in all_designs.items() if design.status == "designed"][:designs]
    assert len(pieces) == designs, f"only {len(pieces)} lines got a design"
    device = cache(lambda article, _place: site.scene.device(article))
    log = steady_log(datetime.now(UTC) - timedelta(minutes=1), timedelta(days=4), timedelta(minutes=30))
    log = [(time, celsius + number % 2 / 10) for number, (time, celsius) in enumerate(log)]
    for together in batches(pieces, PIECES_A_POUR):
        requests = []
        for piece in together:
            needs = all_designs[piece].stages["demould"]
            stated = needs.model_dump(include={"sling_angle_deg", "equipment", "tilting_table"})
            devices = [device(needs.devices[0], place) for place in range(needs.device_count)]
            rigging = needs.rigging or all_designs[piece].rigging
            requests.append(
                LiftRequest(
                    element=piece,
                    stage="demould",
                    devices=devices,
                    rigging=rigging,
                    pre_use_check=True,
                    **stated,
                )
            )
        with site.plant.transaction() as tx:
            cast(tx, f"yard-{together[0]}", together, {f"in-{together[0]}": log})
            for request in requests:
                lift = request_lift(tx, request)
                assert lift.status == "approved", lift.reasons
                mark_completed(tx, lift, tx.now)
