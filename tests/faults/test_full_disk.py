import errno
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support.processes import eventually
from tests.support.production import ON_PRODUCTION_STACK, chosen_stack
from tests.support.scenes import BEAM, Scene, unique

pytestmark = pytest.mark.long


@pytest.fixture
def small_disk():
    with tempfile.TemporaryDirectory(prefix="liftgate-") as folder:
        if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=120m", "tmpfs", folder]).returncode:
            pytest.skip("mounting a small disk needs root")
        yield Path(folder)
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill(file):
    with file.open("ab", buffering=0) as ballast, pytest.raises(OSError, match=str(errno.ENOSPC)):  # noqa: PT012
        for _ in range(200 * 256):
            ballast.write(bytes(4096))


def test_a_full_disk_refuses_writes_and_approves_nothing(small_disk, tmp_path, capsys):
    stack = chosen_stack(small_disk / "data")
    stack.database_parent, stack.log = small_disk, tmp_path / "log"
    with stack:
        scene = Scene(stack.api())
        requests = [scene.lift_request(scene.strong_piece()) for _ in range(3)]
        fill(small_disk / "ballast")

        def lift_answers():
            return {scene.api.post("/lifts", json=request).status_code for request in requests}

        assert lift_answers() == {503}
        # PostgreSQL takes orders until it has used up the room that it already holds.
        accepted = []
        for _ in range(5000):
            response = scene.api.post("/orders", json={"id": (order := unique("PO")), "lines": [BEAM]})
            if response.status_code != 202:
                break
            accepted.append(order)
        assert response.status_code == 503
        assert lift_answers() == {503}
        assert ON_PRODUCTION_STACK or accepted == []

        (small_disk / "ballast").unlink()
        eventually(stack.healthy)
        eventually(lambda: not scene.get("orders", status="pending")["items"], 120)
        assert {scene.get("orders", one)["status"] for one in accepted} <= {"designed"}
        assert scene.api.get(f"/orders/{order}").status_code == 404
        assert scene.get("lifts")["items"] == []
        scene.post("/lifts", scene.lift_request(scene.strong_piece()))
        assert stack.cli("verify").returncode == 0
    with capsys.disabled():
        print(f"\nfull disk: {len(accepted)} orders still fitted")
