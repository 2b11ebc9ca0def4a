"""A webhook receiver on loopback."""

import json
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread


class Receiver(ThreadingHTTPServer):
    """Answers with each of `answers` in turn, and then 204. "trickle" begins an answer and never ends it."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        self.requests, self.answers, self.closing = [], [], Event()

    def __enter__(self):
        Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    @property
    def events(self):
        return [json.loads(body) for _headers, body in self.requests]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.requests.append(
            (dict(self.headers), self.rfile.read(int(self.headers["content-length"])))
        )
        answer = self.server.answers.pop(0) if self.server.answers else 204
        if answer == "trickle":
            self._trickle()
            return
        self.send_response(answer)
        self.send_header("location", self.server.url)
        self.end_headers()

    def _trickle(self):
        try:
            self.wfile.write(b"HTTP/1.1 200 OK\r\nslow: ")
            while not self.server.closing.wait(0.02):
                self.wfile.write(b"z")
        except OSError:
            return

    def log_message(self, *_):
        pass
