"""Lifts while the office does all its heaviest work at once."""

import json
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from functools import partial

from sqlmodel import select

from benchmarks.figures import Figure, ms_since, percentile, spread, wait_for
from benchmarks.lines import distinct_lines
from benchmarks.pours import cured_pieces
from benchmarks.register import DEVICES, register_csv
from benchmarks.stacks import MIX_ID, Site, running
from domain.anchors.catalogue import built_in_catalogue
from services.plant.core.batches import batches
from services.store.tables.record import Job
from tests.support.scenes import answer

WALLS, LINES, SENSORS, READINGS = 4000, 20_000, 20, 200_000
GOAL_P99_MS, GOAL_WORST_MS = 100, 500
BETWEEN_LIFTS_S = 0.05

WALL = {"type": "wall", "concrete": "C30/37", "width_mm": 2600, "thickness_mm": 200, "quantity": 10}


def measure(stack_name: str) -> Iterator[Figure]:
    with running(stack_name) as site:
        request = site.scene.lift_request(cured_pieces(site, 1)[0])
        work = [prepare(site) for prepare in (_revision, _order, _catalogue, _devices, _back_fill)]
        wait_for(partial(_is_idle, site), every_s=0.5, most_s=600)
        # A process takes longer over its very first lift, with or without office work.
        site.scene.post(f"/lifts/{site.scene.post('/lifts', request)['id']}/cancel", status=200)
        times_ms, began = [], time.monotonic()
        with ThreadPoolExecutor(len(work)) as office:
            sent = [office.submit(send) for send, _ in work]
            while not (all(one.done() for one in sent) and _is_idle(site)):
                assert time.monotonic() - began < 1800, "the office work is not done after half an hour"
                start = time.monotonic()
                response = site.scene.api.post("/lifts", json=request)
                times_ms.append(ms_since(start))
                site.scene.post(f"/lifts/{answer(response, 201)['id']}/cancel", status=200)
                time.sleep(BETWEEN_LIFTS_S)
            took_s = time.monotonic() - began
            for one in sent:
                one.result()
        for _, check in work:
            check()
    yield Figure(
        f"lift decision, {len(times_ms):,} times in {took_s:.0f} s of office work",
        f"{spread(times_ms, 99)}, slowest {max(times_ms):.0f}",
        "none",
        f"p99 under {GOAL_P99_MS} ms, and none over {GOAL_WORST_MS} ms",
        percentile(times_ms, 99) < GOAL_P99_MS and max(times_ms) <= GOAL_WORST_MS,
    )


Work = tuple[Callable[[], object], Callable[[], None]]
"""A request that is ready to send, and the check that it was carried out."""


def _is_idle(site: Site) -> bool:
    with site.plant.reading() as tx:
        return tx.db.exec(select(Job.id).where(Job.kind != "heartbeat")).first() is None


def _poster(site: Site, path: str, status: int, **request: object) -> Callable[[], object]:
    client = site.stack.api()
    return lambda: answer(client.post(path, timeout=1800, **request), status)


def _order_poster(site: Site, order: dict[str, object]) -> Callable[[], object]:
    return _poster(
        site, "/orders", 202, content=json.dumps(order), headers={"Content-Type": "application/json"}
    )


def _status(site: Site, order: str) -> str:
    return str(site.scene.get("orders", q=order)["items"][0]["status"])


def _revision(site: Site) -> Work:
    lines = [WALL | {"mark": f"W-{n}", "length_mm": 3000 + 5 * n} for n in range(WALLS // WALL["quantity"])]
    site.scene.post("/orders", {"id": "walls", "lines": lines}, 202)
    wait_for(lambda: _status(site, "walls") == "designed", every_s=0.5, most_s=600)
    walls = [element["id"] for element in site.scene.get("orders", "walls")["elements"]]
    for together in batches(walls, 100):
        site.scene.pour(*together, hours_ago=0)
    revised = [line | {"remarks": ["Mind the corner"]} for line in lines]

    def check() -> None:
        assert _status(site, "walls") == "designed"
        assert all(
            "Mind the corner" in site.scene.get("elements", one)["design"]["warnings"] for one in walls[::100]
        )

    return _order_poster(site, {"id": "walls", "revision": 2, "lines": revised}), check


def _order(site: Site) -> Work:
    def check() -> None:
        assert _status(site, "large") in ("designed", "attention")
        assert site.scene.get("elements", order="large", limit=1)["items"][0]["mark"] == f"M-{LINES - 1}"

    return _order_poster(site, {"id": "large", "lines": distinct_lines(LINES, 1)}), check


def _catalogue(site: Site) -> Work:
    """It changes a figure of the anchors of the cast walls, and of the beam that is being lifted."""
    articles = {design["anchor"]["article"] for design in site.scene.get("orders", "walls")["lines"]} | {
        "TF18x150"
    }
    ratings = [
        (one.article, rating)
        for one in built_in_catalogue().anchors
        if one.article in articles
        for rating in one.ratings[:1]
    ]
    rows = [
        f"{article},{rating.use},{rating.cube_mpa:g},{rating.edge_mm - 1:g}" for article, rating in ratings
    ]
    file = "\n".join(["article,use,cube_mpa,edge_mm", *rows])

    def check() -> None:
        assert site.scene.get("catalogue")["version"] == 1

    return _poster(site, "/catalogue", 201, files={"file": ("anchors.csv", file)}), check


def _devices(site: Site) -> Work:
    def check() -> None:
        assert site.scene.get("devices", f"R-{DEVICES - 1}")["status"] in (
            "in_service",
            "due_soon",
            "overdue",
        )

    file = register_csv(datetime.now(UTC).date()).replace(b"D-", b"R-")
    return _poster(site, "/register/import", 200, files={"file": ("register.csv", file)}), check


def _back_fill(site: Site) -> Work:
    sensors, minutes = [f"T{n}" for n in range(SENSORS)], READINGS // SENSORS
    cast_at = datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=minutes + 1)
    pour = {"id": "logged", "mix": MIX_ID, "cast_at": cast_at.isoformat(), "sensors": sensors}
    site.scene.post("/pours", pour | {"elements": site.scene.pieces()})
    rows = [
        ",".join([(cast_at + timedelta(minutes=n)).isoformat(), *[f"{20 + n % 7 / 10:.1f}"] * SENSORS])
        for n in range(minutes)
    ]
    file = "\n".join([",".join(["time", *(f"{sensor} (°C)" for sensor in sensors)]), *rows])

    def check() -> None:
        assert sum(one["readings"] for one in site.scene.get("pours", "logged")["sensors"]) == READINGS

    return _poster(site, "/pours/logged/logs", 201, files={"file": ("log.csv", file)}), check
