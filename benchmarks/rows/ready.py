"""From publishing the deciding reading to "ready to lift" on the piece's page, open in Chromium."""

import random
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

from benchmarks.field import Field
from benchmarks.figures import Figure, percentile, spread
from benchmarks.pours import cast, steady_log
from benchmarks.publisher import Publisher, message
from benchmarks.stacks import Site, running
from benchmarks.tablet import operators_page
from tests.support.scenes import BEAM

PIECES, GOAL_MS = 100, 250

_WATCH = """() => {
  const verdict = () => document.getElementById("verdict").textContent;
  window.readyAt = new Promise((resolve, reject) => {
    const look = () => verdict().includes("ready to lift") && resolve(Date.now());
    const anything = { subtree: true, childList: true, characterData: true };
    new MutationObserver(look).observe(document.body, anything);
    setTimeout(reject, 30000, "the page never showed the piece as ready");
  });
  return verdict();
}"""


def measure(stack_name: str) -> Iterator[Figure]:
    with (
        running(stack_name) as site,
        site.publisher() as publisher,
        site.baseline("subscriber", 1) as subscriber,
    ):
        field = Field(site)
        subscriber.stdout.readline()
        ours, bare, pauses = [], [], random.Random(1)
        with watched_pieces(site, PIECES) as (pieces, until_shown_ms), field.reporting(publisher):
            for piece in pieces:
                ours.append(until_shown_ms(piece, publisher, pauses.uniform(0, 0.3)))
                start = time.monotonic()
                publisher.publish(message(piece, [(datetime.now(UTC), 20.0)], "baseline"))
                bare.append(1000 * (float(subscriber.stdout.readline()) - start))
    yield Figure(
        "deciding reading to an open page, at 1,000 readings/s",
        spread(ours, 99),
        f"bare subscriber {spread(bare, 99)}",
        f"p99 under {GOAL_MS} ms",
        percentile(ours, 99) < GOAL_MS,
    )


@contextmanager
def watched_pieces(
    site: Site, count: int
) -> Iterator[tuple[list[str], Callable[[str, Publisher, float], float]]]:
    """Pieces that each lack one reading, and a function that times one from that reading to its page."""
    now, pieces = datetime.now(UTC), site.scene.pieces(BEAM | {"quantity": count})
    # The beam needs 18.75 hours at 20 °C. It has 18.5, and the next reading brings it to 19.
    log = steady_log(now - timedelta(minutes=30), timedelta(hours=18.5), timedelta(minutes=15))
    for piece in pieces:
        with site.plant.transaction() as tx:
            cast(tx, f"pour-{piece}", [piece], {f"in-{piece}": log})

    def until_shown_ms(piece: str, publisher: Publisher, pause_s: float) -> float:
        with page.expect_response(lambda answer: "x-live" in answer.request.headers):
            page.goto(f"/pieces/{piece}")
        # At any moment from the page's first refresh on, so out of step with every timer.
        time.sleep(pause_s)
        assert "do not lift" in page.evaluate(_WATCH)
        sent_ms = 1000 * time.time()
        publisher.publish(message(f"in-{piece}", [(now, 20.0)]))
        return page.evaluate("window.readyAt") - sent_ms

    with operators_page(site) as page:
        yield pieces, until_shown_ms
