"""A mail server on loopback."""

from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from tests.support.stack import free_port


class MailServer:
    """Answers with each of `refusals` in turn, and then takes every message."""

    def __init__(self):
        self.messages, self.envelopes, self.refusals = [], [], []
        self._controller = Controller(self, hostname="127.0.0.1", port=free_port(), ready_timeout=30)
        self.address = (
            f"mailto://127.0.0.1:{self._controller.port}?from=gate@example.com&to=shift@example.com"
        )

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()

    async def handle_DATA(self, _server, _session, envelope):
        if self.refusals:
            return self.refusals.pop(0)
        self.envelopes.append(envelope)
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


def text_of(message):
    return message.get_body(("plain",)).get_content()
