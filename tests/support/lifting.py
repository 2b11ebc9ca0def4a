"""Lifts and rigs, made through the API."""

from tests.support.scenes import unique

WHY = {"reason": "Looked at the piece"}


def lifted(scene, request, **changes):
    """Asks for the lift, completes it, and gives its id."""
    lift = scene.post("/lifts", request | changes)["id"]
    scene.post(f"/lifts/{lift}/complete", status=200)
    return lift


def rigged(scene, request, *more):
    """The request with a new rig in place of its devices."""
    rig = scene.post("/rigs", {"id": unique("RIG"), "devices": [*request["devices"], *more]})
    return {key: value for key, value in request.items() if key != "devices"} | {"rig": rig["id"]}


def open_holds(scene):
    return scene.get("holds", open=True)["items"]
