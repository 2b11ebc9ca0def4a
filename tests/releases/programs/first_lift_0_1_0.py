"""The main job from start to finish, on a throw-away plant: order, pour, readings, devices, lift.

Run it with the Python that Liftgate is installed in: .venv/bin/python examples/first_lift.py
"""

import json
import logging
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx2
from paho.mqtt import publish

LIFTGATE = str(Path(sys.executable).with_name("liftgate"))
logging.getLogger("paho").setLevel(logging.CRITICAL)  # It logs its own clean disconnect as an error.


def liftgate(*arguments):
    return subprocess.run(
        [LIFTGATE, *arguments], check=True, stdout=subprocess.PIPE, text=True
    ).stdout.strip()


def wait_for(probe):
    for _ in range(600):
        if result := probe():
            return result
        time.sleep(0.1)
    sys.exit("Gave up waiting.")


def first_lift(api, mqtt):
    def post(path, body):
        return api.post(path, json=body).raise_for_status().json()

    # The scheduler orders a beam, and a worker designs it.
    size = {"length_mm": 2380, "width_mm": 500, "thickness_mm": 580, "weight_kn": 16.3}
    line = {"mark": "FB-1", "type": "beam", "concrete": "C25/30", "systems": ["jenka"], **size}
    post("/orders", {"id": "PO-1", "lines": [line]})
    (design,) = wait_for(lambda: api.get("/orders/PO-1").json()["lines"])
    piece, needs = api.get("/orders/PO-1").json()["elements"][0]["id"], design["stages"]["demould"]
    print(f"{piece}: 2 x {design['anchor']['article']}, demould at {needs['required_cube_mpa']} MPa")

    # It was cast a day ago, with one sensor. This mix's figures are made up.
    points = [{"maturity": 100, "mpa": 5}, {"maturity": 400, "mpa": 20}, {"maturity": 1000, "mpa": 35}]
    maturity = {"function": "nurse_saul", "datum_celsius": 0}
    post(
        "/mixes",
        {"id": "C25", "maturity": maturity, "basis": "cube", "cured_at_celsius": 20, "points": points},
    )
    cast_at = datetime.now(UTC) - timedelta(hours=24)
    pour = {"id": "pour-1", "mix": "C25", "cast_at": cast_at.isoformat(), "sensors": ["TC-1"]}
    post("/pours", {**pour, "elements": [piece], "anchors_as_designed": True})

    # Maintenance registers and inspects two lifting loops.
    article = next(one for one in api.get("/articles").json()["items"] if one["article"] == "TLL18")
    findings = {measure["name"]: 0 for measure in article["form"]["measures"]} | {"defects": []}
    for serial in ("TLL-1", "TLL-2"):
        post("/devices", {"serial": serial, "article": "TLL18"})
        post(f"/devices/{serial}/inspections", {"findings": findings})

    # With no readings yet, the operator is refused.
    rigging = {"rigging": "slings", "sling_angle_deg": 30, "equipment": "overhead", "pre_use_check": True}
    request = {"element": piece, "stage": "demould", "devices": ["TLL-1", "TLL-2"], **rigging}
    print("Refused:", api.post("/lifts", json=request).json()["reasons"][0]["message"])

    # The sensor sends its day, and the lift is approved.
    log = [{"time": (cast_at + timedelta(minutes=10 * n)).isoformat(), "celsius": 22} for n in range(145)]
    login = {"username": mqtt["username"], "password": mqtt["password"]}
    topic = "liftgate/sensors/TC-1/temperature"
    publish.single(topic, json.dumps(log), qos=1, hostname=mqtt["host"], port=mqtt["port"], auth=login)
    wait_for(lambda: api.get(f"/elements/{piece}").json()["gate"]["demould"]["ready"])
    lift = post("/lifts", request)
    print(f"Approved: {lift['id']}, until {lift['expires_at']}")
    post(f"/lifts/{lift['id']}/complete", None)


with tempfile.TemporaryDirectory() as data:
    up = subprocess.Popen(
        [LIFTGATE, "up", "--data", data, "--port", "0", "--mqtt-port", "0"], stdout=subprocess.PIPE
    )
    try:
        up.stdout.readline()  # Its first line comes when every part is ready.
        info = json.loads(liftgate("info", "--data", data, "--json"))
        token = liftgate("token", "create", "--name", "example", "--role", "admin", "--data", data)
        headers = {"Authorization": f"Bearer {token}"}
        api = httpx2.Client(base_url=f"{info['url']}/api/v1", headers=headers, timeout=30, trust_env=False)
        first_lift(api, info["mqtt"])
        httpx2.get(f"{info['url']}/sign-in", timeout=30, trust_env=False).raise_for_status()
        print(liftgate("verify", "--data", data))
    finally:
        up.terminate()
        up.wait()
