"""Looking at and signalling processes that the tests started. Any of them may end at any moment."""

import signal
import time
from contextlib import contextmanager, suppress

import psutil


def eventually(probe, seconds=60):
    """The first true result of the probe. The limit only ends a hang; it measures no speed."""
    deadline = time.monotonic() + seconds
    while not (result := probe()):
        assert time.monotonic() < deadline, f"still {result!r} after {seconds} s"
        time.sleep(0.05)
    return result


def children_of(pid):
    """Each living child's command line, by its process id."""
    commands = {}
    for child in psutil.Process(pid).children():
        with suppress(psutil.NoSuchProcess):
            commands[child.pid] = " ".join(child.cmdline())
    return commands


def alive(pids):
    """A dead process that nobody has reaped holds its ports and files until its last thread has gone."""
    living = []
    for pid in pids:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(pid)
            if process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1:
                living.append(pid)
    return living


def signal_all(pids, number):
    for pid in pids:
        with suppress(psutil.NoSuchProcess):
            psutil.Process(pid).send_signal(number)


def kill_all(pids):
    """kill -9, and returns once they are dead."""
    signal_all(pids, signal.SIGKILL)
    eventually(lambda: not alive(pids))


@contextmanager
def frozen(*pids):
    """The block starts once they have stopped, which is some time after the signal."""
    signal_all(pids, signal.SIGSTOP)
    try:
        eventually(lambda: all(psutil.Process(pid).status() == psutil.STATUS_STOPPED for pid in pids))
        yield
    finally:
        signal_all(pids, signal.SIGCONT)
