import json
import os
import socket

import pytest

from domain.errors import BadInput, Conflict
from services.runtime import up
from services.runtime.layout import Layout, read_layout, settle_layout, write_private
from services.runtime.supervisor import Part
from tests.support.processes import alive, children_of, eventually
from tests.support.scenes import Scene
from tests.support.stack import Stack, free_port, liftgate

CONNECT_WITHOUT_A_LOGIN, ACCEPTED = b"\x10\x0d\x00\x04MQTT\x04\x02\x00\x3c\x00\x01a", b"\x20\x02\x00\x00"


def test_up_restarts_what_dies_keeps_its_data_and_leaves_nothing_behind(tmp_path):
    with Stack(tmp_path / "data") as stack:
        first = Scene(stack.api()).order()
        for part in ("redis", "broker", "database"):
            stack.crash(part)
        eventually(stack.healthy)
        scene = Scene(stack.api())
        assert (scene.get("orders", first["id"]), scene.order()["status"]) == (first, "designed")

        assert "already running" in liftgate("up", "--data", stack.data).stderr
        with socket.create_connection(("127.0.0.1", stack.info["mqtt"]["port"]), timeout=30) as broker:
            broker.sendall(CONNECT_WITHOUT_A_LOGIN)
            assert broker.recv(4) != ACCEPTED
        files = [stack.data, *stack.data.rglob("*")]
        assert [file.name for file in files if file.stat().st_mode & 0o077] == []
        parts = children_of(stack.process.pid)
    assert (stack.process.returncode, len(parts), alive(parts)) == (0, 5, [])
    logged = [json.loads(line) for line in stack.log.read_text().splitlines() if line.startswith("{")]
    assert {entry["name"] for entry in logged if entry["part"] == "up"} == {
        "valkey",
        "broker",
        "api",
        "worker",
        "ingest",
    }


def test_parts_do_not_outlive_a_supervisor_that_is_killed(tmp_path):
    with Stack(tmp_path / "data") as stack:
        parts = children_of(stack.process.pid)
        stack.process.kill()
        assert eventually(lambda: not alive(parts))


def test_up_gives_up_on_a_part_that_never_starts(plant, tmp_path, monkeypatch):
    monkeypatch.setattr(up, "_parts", lambda *_: [Part("worker", ["false"], os.environ)])
    monkeypatch.setattr(up, "TRIES_TO_START", 2)
    monkeypatch.setattr(up.signal, "signal", lambda *_: None)
    with pytest.raises(Conflict, match="the worker does not start"):
        up.run_parts(plant, tmp_path, Layout(port=free_port()), on_ready=pytest.fail)


@pytest.fixture
def taken_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


def test_a_usual_port_that_is_taken_gives_way_and_the_new_one_is_remembered(tmp_path, taken_port):
    write_private(tmp_path / "up.json", Layout(port=taken_port, mqtt_port=0).model_dump_json())
    layout, notes = settle_layout(tmp_path, "127.0.0.1", None, None, demo=False)
    assert notes == [f"Port {taken_port} is taken, so {layout.port} is used from now on."]
    assert settle_layout(tmp_path, "localhost", None, None, demo=False) == (layout, [])
    assert read_layout(tmp_path) == layout


def test_a_port_that_was_asked_for_does_not_give_way(tmp_path, taken_port):
    with pytest.raises(Conflict, match=f"--mqtt-port: cannot listen on 127.0.0.1:{taken_port}"):
        settle_layout(tmp_path, "127.0.0.1", 0, taken_port, demo=False)


def test_a_host_must_be_an_address(tmp_path):
    with pytest.raises(BadInput, match="--host"):
        settle_layout(tmp_path, 'x"\n', 0, 0, demo=False)


@pytest.mark.parametrize(
    ("arguments", "variables", "said"),
    [
        (["info"], {}, "has not been run"),
        (["verify"], {}, "there is no plant"),
        (["token", "create", "--name", " ", "--role", "admin"], {}, "name"),
        (["migrate"], {"LIFTGATE_DATABASE_URL": "mysql://127.0.0.1/x"}, "LIFTGATE_DATABASE_URL"),
        (["migrate"], {"LIFTGATE_PORT": "http"}, "LIFTGATE_PORT"),
    ],
)
def test_a_command_that_cannot_run_says_why_in_one_line(tmp_path, arguments, variables, said):
    result = liftgate(*arguments, "--data", tmp_path / "none", env=variables)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert said in result.stderr
