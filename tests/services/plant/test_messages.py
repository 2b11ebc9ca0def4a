import pytest

from services.plant.sensors.messages import Refused, keep_bad_messages


def test_every_bad_message_is_counted_and_only_the_last_thousand_are_kept(plant, api):
    for numbers in (range(1, 1201), range(1201, 1206)):
        with plant.transaction() as tx:
            keep_bad_messages(tx, [Refused(tx.now, f"t/{n}", b"x" * 5000, "why") for n in numbers])
    oldest = api.get("/bad-messages", params={"cursor": 208}).json()
    assert (oldest["total"], [one["topic"] for one in oldest["items"]]) == (1205, ["t/207", "t/206"])
    assert (len(oldest["items"][0]["payload"]), oldest["items"][0]["payload_bytes"]) == (4000, 5000)


PATHS = {"temperatures": ["t"], "unit": "celsius", "sensor_level": 2}


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ({"format": "senml", "topic": "a/#/b"}, "sources[0].topic: + must fill a whole level"),
        ({"format": "senml", "topic": "a/b+"}, "sources[0].topic: + must fill a whole level"),
        ({"format": "senml", "topic": "$SYS/#"}, "sources[0].topic: cannot start with $"),
        ({"format": "senml", "topic": "a\uffff"}, "sources[0].topic: holds a character"),
        ({"format": "json", "topic": "a/+"}, "sources[0]: the format json needs fields"),
        ({"format": "json", "topic": "a", "fields": PATHS}, "sources[0]: sensor_level is past"),
        (
            {"format": "json", "topic": "a/+", "fields": PATHS | {"sensor": "id"}},
            "sources[0].fields: give either",
        ),
        (
            {"format": "json", "topic": "a/+", "fields": PATHS | {"time": "a..b"}},
            "sources[0].fields.time: must",
        ),
    ],
)
def test_a_source_that_cannot_work_is_refused_and_the_presets_stay(api, source, fault):
    presets = api.get("/settings/sources").json()
    refusal = api.put("/settings/sources", json={"sources": [source]})
    assert (refusal.status_code, refusal.json()["detail"][: len(fault)]) == (422, fault)
    assert api.get("/settings/sources").json() == presets
