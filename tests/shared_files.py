"""Outside data that the tests may read but the project does not hold."""

from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
ABSENT = "is outside data, looked for in a folder shared/ beside the checkout"


def shared_file(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"{relative} {ABSENT}")
    return path
