"""Two curves, ten tests of the second as maturity and mean, and the laboratory's calls."""

from datetime import timedelta

MIX = {
    "maturity": {"function": "nurse_saul", "datum_celsius": 0},
    "basis": "cube",
    "cured_at_celsius": 20,
    "points": [{"maturity": 100, "mpa": 5}, {"maturity": 400, "mpa": 20}, {"maturity": 1000, "mpa": 50}],
}
"""At 20 °C its curve is 1 MPa an hour from the fifth, so safe strength reaches 15 MPa at 18.75 h."""

CURVE = {
    "maturity": {"function": "arrhenius", "q_kelvin": 4000},
    "basis": "cube",
    "cured_at_celsius": 20,
    "points": [{"maturity": 12, "mpa": 9.5}, {"maturity": 24, "mpa": 21}, {"maturity": 72, "mpa": 34}],
    "margin": 0.05,
}
TEN = [
    (16, 13.2), (18, 15.9), (20, 16.4), (17, 14.9), (19, 15.3),
    (22, 20.1), (18, 14.4), (16, 13.8), (21, 17.9), (20, 17.8),
]  # fmt: skip


def verify(scene, mix, maturity, mpa, days_ago=0, status=201):
    test = {"tested_at": (scene.now - timedelta(days=days_ago)).isoformat(), "maturity": maturity}
    results = mpa if isinstance(mpa, list) else [mpa, mpa]
    return scene.post(f"/mixes/{mix}/verifications", test | {"results_mpa": results}, status)


def proven_mix(scene, tests=TEN, *, times=1.0, id="m", **changes):
    """With one verification a day, up to yesterday."""
    mix = scene.post("/mixes", {"id": id, **CURVE} | changes)
    for n, (maturity, mpa) in enumerate(tests):
        mix = verify(scene, id, maturity, times * mpa, len(tests) - n)
    return mix


def record(scene, pour, *results, status=201, **more):
    test = {"tested_at": scene.now.isoformat(), "basis": "cube", "results_mpa": results}
    return scene.post(f"/pours/{pour}/tests", test | more, status)


def void(scene, pour, number, status=200, **more):
    return scene.post(f"/pours/{pour}/tests/{number}/void", {"reason": "Mistyped"} | more, status)


def confirm(scene, doubt):
    return scene.post(f"/doubts/{doubt['id']}/confirm", {"reason": "As on the press's slip"}, 200)
