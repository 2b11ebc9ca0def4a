"""A curve, and ten tests of it as maturity and mean."""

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
