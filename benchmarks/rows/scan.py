"""A lift by rig in Chromium: from the scan to the button, and from the tap on it to the green."""

from collections.abc import Iterator

from benchmarks.figures import Figure, percentile, spread
from benchmarks.pours import cured_pieces
from benchmarks.stacks import running
from benchmarks.tablet import operators_page
from tests.support.lifting import rigged

LIFTS, WARM_UP, GOAL_MS = 40, 3, 300

# The browser notes the times itself, so that the driver's own delays are not counted.
_NOTE_TIMES = """
const note = (name) => sessionStorage[name] ??= Date.now();
addEventListener("keydown", (key) => key.key === "Enter" && note("scanned"), true);
addEventListener("pointerdown", () => note("tapped"), true);
new MutationObserver(() => {
  const buttons = [...document.querySelectorAll("button")];
  const ask = buttons.find((one) => one.textContent.includes("ask for approval"));
  if (ask && !ask.disabled) note("offered");
  if (document.getElementById("go")?.hidden === false) note("green");
}).observe(document, { subtree: true, childList: true, attributes: true });
"""
_TIMES = "['scanned', 'offered', 'tapped', 'green'].map((name) => Number(sessionStorage[name]))"


def measure(stack_name: str) -> Iterator[Figure]:
    with running(stack_name) as site, operators_page(site) as page:
        scene, pieces = site.scene, cured_pieces(site, WARM_UP + LIFTS)
        loose = scene.lift_request(pieces[0])
        more = scene.device("CHAIN-SLING", capacity_kn=20), scene.device("MASTER-LINK", capacity_kn=50)
        page.add_init_script(_NOTE_TIMES)
        page.goto("/tablet")
        page.keyboard.type(f"{rigged(scene, loose, *more)['rig']}\n")
        page.get_by_text("0 of 4 scanned").wait_for()
        page.wait_for_load_state()
        page.keyboard.type("".join(f"{serial}\n" for serial in (*loose["devices"], *more)))
        page.get_by_role("heading", name="RIG IN HAND").wait_for()
        scans, taps = [], []
        for piece in pieces:
            page.wait_for_load_state()
            page.evaluate(
                "for (const name of ['scanned', 'offered', 'tapped', 'green']) delete sessionStorage[name]"
            )
            page.keyboard.type(f"{piece}\n")
            page.wait_for_timeout(700)
            page.get_by_role("button", name="Checked: ask for approval").click()
            page.wait_for_timeout(700)
            page.get_by_role("heading", name="LIFT", exact=True).wait_for()
            scanned, offered, tapped, green = page.evaluate(_TIMES)
            assert scanned < offered < tapped < green, (scanned, offered, tapped, green)
            scans.append(offered - scanned)
            taps.append(green - tapped)
            page.get_by_role("button", name="Lift completed").click()
            page.get_by_text(f"of {piece} is completed").wait_for()
        assert len(scene.get("lifts", status="completed", limit=100)["items"]) == len(pieces)
    scans, taps = scans[WARM_UP:], taps[WARM_UP:]
    both = [scan + tap for scan, tap in zip(scans, taps, strict=True)]
    yield Figure(
        "a lift by rig, scan to green, without the operator's own time",
        f"{spread(both, 95)}; scan to button {spread(scans, 95)}; tap to green {spread(taps, 95)}",
        "none",
        f"p95 under {GOAL_MS} ms",
        percentile(both, 95) < GOAL_MS,
    )
