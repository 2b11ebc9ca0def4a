"""One real server on a loopback port, which a test may kill and start again."""

import socket
import subprocess
from contextlib import suppress

from tests.support.processes import eventually


class LoneServer:
    def __init__(self, command, port):
        self.command, self.port = command, port

    def __enter__(self):
        self.process = subprocess.Popen(self.command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        eventually(self._serving)
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def restart(self):
        self.__exit__()
        self.__enter__()

    def _serving(self):
        """The embedded broker first listens only to try its port. That ends in a reset, not in a close."""
        assert self.process.poll() is None, f"{self.command[0]} exited"
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port), timeout=30) as probe:
            probe.shutdown(socket.SHUT_WR)
            probe.recv(100)
            return True
