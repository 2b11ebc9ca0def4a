"""Orders, pours and devices, set up through the API. Works in process and against the real stack."""

from datetime import UTC, datetime, timedelta
from itertools import count
from urllib.parse import quote

from tests.support.jobs import run_due_jobs
from tests.support.lab import MIX
from tests.support.processes import eventually

BEAM = {
    "mark": "FB-1",
    "type": "beam",
    "concrete": "C25/30",
    "length_mm": 2380,
    "width_mm": 500,
    "thickness_mm": 580,
    "weight_kn": 16.3,
    "systems": ["jenka"],
}
"""Takes two Rd18 anchors and 15 MPa."""

SOUND_LOOP = {
    "broken_wires": 0,
    "core_wear_pct": 0,
    "outer_wear_pct": 0,
    "diameter_increase_pct": 0,
    "thread_height_loss_pct": 0,
    "thread_thickness_loss_pct": 0,
    "defects": [],
}

_numbers = count(1)


def unique(prefix):
    return f"{prefix}-{next(_numbers)}"


def answer(response, status=200):
    assert response.status_code == status, response.text
    return response.json()


def codes(reasons):
    return [reason["code"] for reason in reasons]


class Scene:
    def __init__(self, api, plant=None):
        self.api, self.plant = api, plant

    @property
    def now(self):
        return self.plant.clock() if self.plant else datetime.now(UTC)

    def get(self, *path, **query):
        return answer(self.api.get("/" + "/".join(quote(str(step), safe="") for step in path), params=query))

    def post(self, path, body=None, status=201):
        return answer(self.api.post(path, json=body), status)

    def order(self, *lines, id=None, revision=1):
        """Posts an order, of one beam by default, and gives it once it is designed."""
        id = id or unique("PO")
        self.post("/orders", {"id": id, "revision": revision, "lines": list(lines) or [BEAM]}, 202)
        if self.plant:
            run_due_jobs(self.plant)
        return eventually(lambda: (order := self.get("orders", id))["status"] != "pending" and order)

    def pieces(self, *lines):
        return [element["id"] for element in self.order(*lines)["elements"]]

    def pour(self, *pieces, hours_ago=24, **changes):
        mix, pour = unique("mix"), unique("pour")
        self.post("/mixes", {"id": mix, **MIX})
        cast_at = (self.now - timedelta(hours=hours_ago)).isoformat()
        body = {"id": pour, "mix": mix, "cast_at": cast_at, "elements": pieces, "sensors": []}
        self.post("/pours", body | {"anchors_as_designed": True} | changes)
        return pour

    def test(self, pour, cube_mpa):
        results = {
            "tested_at": self.now.isoformat(),
            "basis": "cube",
            "results_mpa": [cube_mpa, cube_mpa + 1],
        }
        return self.post(f"/pours/{pour}/tests", results)

    def strong_piece(self, line=BEAM, cube_mpa=30, **pour_changes):
        """A cast piece whose specimens have been tested."""
        (piece,) = self.pieces(line)
        self.test(self.pour(piece, **pour_changes), cube_mpa)
        return piece

    def device(self, article="TLL18", inspected_days_ago=1, **details):
        serial = details.pop("serial", None) or unique("D")
        self.post("/devices", {"serial": serial, "article": article, **details})
        if inspected_days_ago is not None:
            form = next(one["form"] for one in self.get("articles")["items"] if one["article"] == article)
            findings = {measure["name"]: _as_new(measure) for measure in form["measures"]} | {"defects": []}
            at = (self.now - timedelta(days=inspected_days_ago)).isoformat()
            self.post(
                f"/devices/{quote(serial, safe='')}/inspections", {"findings": findings, "inspected_at": at}
            )
        return serial

    def lift_request(self, piece, stage="demould", **changes):
        """The request that the design asks for, with new devices unless `devices` are given."""
        design = self.get("elements", piece)["design"]
        needs = design["stages"][stage]
        if "devices" not in changes:
            changes["devices"] = [self.device(needs["devices"][0]) for _ in range(needs["device_count"])]
        designed = {key: needs[key] for key in ("sling_angle_deg", "equipment", "tilting_table")}
        return (
            {"element": piece, "stage": stage, "rigging": design["rigging"], "pre_use_check": True}
            | designed
            | changes
        )

    def refusal(self, request):
        return codes(self.post("/lifts", request, 409)["reasons"])

    def events(self, prefix="", **query):
        found, after = [], "0"
        while after is not None:
            page = self.get("events", after=after, **query)
            found, after = found + page["items"], page["next"]
        return [event for event in found if event["type"].startswith(f"liftgate.{prefix}")]


def _as_new(measure):
    return {"link_length_mm": measure["at_most"]}.get(measure["name"], measure["at_least"] or 0)
