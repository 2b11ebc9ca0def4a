"""Unpacks an IFC model and has a process of its own read it.

IfcOpenShell is native code, which a damaged model can crash or keep busy. That must end as a question
about one piece or a refusal of the file, not as a dead worker that is given the same file again.
"""

import json
import re
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from threading import Timer
from time import monotonic
from typing import IO

from domain.elements.order import OrderLine
from domain.errors import BadInput, Fault, TooLarge
from services.formats.archive import is_archive, open_archive, unpack
from services.formats.limits import MAX_IFC_BYTES, MAX_IFC_SECONDS, check_size
from services.formats.orders.options import OrderOptions
from services.formats.progress import Progress

_MOST_CRASHES = 3
_START = re.compile(rb"[\s\xef\xbb\xbf\xfe\xff]*ISO-10303-21")


def is_ifc(data: bytes) -> bool:
    if not is_archive(data):
        return _START.match(data[:400].replace(b"\0", b"")) is not None
    with open_archive(data) as archive:
        return any(name.lower().endswith(".ifc") for name in archive.namelist())


def read_ifc(data: bytes, options: OrderOptions, progress: Progress) -> tuple[list[OrderLine], list[str]]:
    """The lines, and notes on what was left out."""
    check_size(len(data), MAX_IFC_BYTES, "the IFC model")
    if find_spec("ifcopenshell") is None:
        raise BadInput("reading IFC needs the extra 'ifc': in Liftgate's folder, run pip install '.[ifc]'")
    settings = options.model_dump_json(include={"encoding", "concrete", "basis"})
    command = [sys.executable, "-P", "-m", "services.formats.ifc.process", settings]
    end = monotonic() + MAX_IFC_SECONDS
    with tempfile.TemporaryFile() as model:
        model.write(_unpacked(data) if is_archive(data) else data)
        for _ in range(_MOST_CRASHES + 1):
            model.seek(0)
            if not isinstance(read := _run(command, model, end - monotonic(), progress), int):
                return read
            if monotonic() >= end or str(read) in command:
                break
            command.append(str(read))
    raise BadInput(
        f"the IFC model is damaged, or takes more than {MAX_IFC_SECONDS // 60} minutes to read; "
        "export it again, with the precast pieces alone"
    )


def _run(
    command: list[str], model: IO[bytes], seconds: float, progress: Progress
) -> tuple[list[OrderLine], list[str]] | int:
    """The answer, or how many pieces were read before the process died."""
    done = 0
    with subprocess.Popen(command, stdin=model, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        deadline = Timer(seconds, child.kill)
        deadline.start()
        try:
            for message in (json.loads(text) for text in child.stdout or () if text.endswith(b"}\n")):
                if "faults" in message:
                    refusal = TooLarge if message["too_large"] else BadInput
                    raise refusal(faults=[Fault(*fault) for fault in message["faults"]])
                if "lines" in message:
                    return [OrderLine.model_validate(line) for line in message["lines"]], message["notes"]
                done = message["done"]
                progress(done, message["total"])
        finally:
            deadline.cancel()
            child.kill()
    return done


def _unpacked(data: bytes) -> bytes:
    with open_archive(data) as archive:
        models = [m for m in archive.infolist() if m.filename.lower().endswith(".ifc")]
        models = [m for m in models if not m.filename.startswith("__MACOSX/")]
        if len(models) != 1:
            raise BadInput(f"the archive holds {len(models)} IFC models, and an order is one")
        return unpack(archive, models[0])
