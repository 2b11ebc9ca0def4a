import json
from datetime import UTC, timedelta

from services.ingest import storing
from services.ingest.decoder import Decoder
from services.ingest.message import Message


def test_other_sensors_are_committed_before_a_backlog_and_its_sensor_whole(plant, clock, monkeypatch):
    def message(sensor, count, celsius=20):
        times = (clock.now - timedelta(minutes=n) for n in range(count))
        sent = [{"time": time.isoformat(), "celsius": celsius} for time in times]
        return Message(f"liftgate/sensors/{sensor}/temperature", json.dumps(sent).encode(), clock.now)

    store, commits = storing.store_readings, []

    def counted(tx, readings):
        commits.append(({reading.sensor for reading in readings}, store(tx, readings).stored))

    monkeypatch.setattr(storing, "store_readings", counted)
    batch = [message("a", 500), message("b", 1), message("c", 600), message("d", 2), message("a", 1, 5)]
    storing.store_messages(plant, Decoder((), UTC), batch)
    assert commits == [({"b", "d"}, 3), ({"a"}, 501), ({"c"}, 600)]
