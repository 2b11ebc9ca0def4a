"""Child processes that are restarted when they die, and never outlive their parent."""

import ctypes
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import structlog

STEADY_AFTER_S = 10
STOP_WITHIN_S = 5
_PR_SET_PDEATHSIG = 1

log = structlog.get_logger()


@dataclass
class Part:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str]
    is_server: bool = False
    """Others depend on it, so it is stopped last."""
    process: subprocess.Popen[bytes] | None = None
    started_at: float = 0.0
    start_at: float = 0.0
    quick_deaths: int = 0

    def start(self) -> None:
        self.started_at = time.monotonic()
        self.process = subprocess.Popen(
            self.command,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            # Ctrl-C reaches the supervisor alone, which then stops the parts in order.
            start_new_session=True,
            preexec_fn=_die_with_parent,
        )


def keep_running(parts: Sequence[Part], on_death: Callable[[str], None]) -> None:
    """Starts whatever is not running. A part that keeps dying at once waits longer each time, up to 8 s."""
    now = time.monotonic()
    for part in parts:
        if part.process is not None and (code := part.process.poll()) is not None:
            part.quick_deaths = part.quick_deaths + 1 if now - part.started_at < STEADY_AFTER_S else 0
            part.process, part.start_at = None, now + min(0.125 * 2 ** min(part.quick_deaths, 6), 8)
            log.warning("a part died, and will be restarted", name=part.name, exit_code=code)
            on_death(part.name)
        if part.process is None and now >= part.start_at:
            part.start()


def stop(parts: Sequence[Part]) -> None:
    for servers in (False, True):
        running = [part.process for part in parts if part.is_server == servers and part.process is not None]
        for process in running:
            process.terminate()
        deadline = time.monotonic() + STOP_WITHIN_S
        for process in running:
            try:
                process.wait(max(0.0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def _die_with_parent() -> None:
    """On Linux, even a supervisor that is killed outright leaves nothing behind."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
