"""One message through Apprise. An address holds a secret, so nothing that Apprise says of it is passed on."""

import logging
from typing import TYPE_CHECKING

from domain.errors import BadInput

if TYPE_CHECKING:
    from apprise import Apprise

ANSWER_WITHIN_S = 20.0

_ON_THE_SERVER = {"dbus", "qt", "kde", "glib", "gio", "gnome", "macosx", "windows", "syslog", "blink1"}
_FILE_OPTIONS = ("template", "keyfile", "subfile", "pgpkey", "pgppub", "pgpprv")
_CAUSES = (
    (("connection refused",), "the server refused the connection"),
    (("name or service", "name resolution", "nodename"), "the server's name is not found"),
    (("timed out", "timeout"), "the server did not answer in time"),
    (("certificate", "ssl", "starttls"), "the secure connection failed"),
    (("authentication", "unauthorized", "forbidden", "error=401", "error=403"), "the login was refused"),
    (("error=404", "not found"), "the server does not know this address"),
    (("error=429",), "the server asks for fewer messages"),
    (("connection error",), "the server could not be reached, or it refused the message"),
)

# Both write addresses into their logs, and mask only the parts that they take for secrets.
for _name in ("apprise", "urllib3"):
    logging.getLogger(_name).propagate = False
    logging.getLogger(_name).addHandler(logging.NullHandler())


def service_of(address: str) -> str:
    """The name of the service that the address leads to. Slow the first time, so not for under the lock."""
    scheme, _, rest = address.lower().partition("://")
    options = {pair.partition("=")[0] for pair in rest.partition("?")[2].replace(";", "&").split("&")}
    if scheme in _ON_THE_SERVER or options.intersection(_FILE_OPTIONS):
        raise BadInput("cannot use the server's own screen, log or files", field="address")
    if len(loaded := _loaded(address)) != 1:
        example = "mailtos://user:password@mail.example.com?to=name@example.com"
        cause = "is not one complete address of a service that Liftgate knows"
        raise BadInput(f"{cause}. For e-mail, write it like {example}", field="address")
    return str(loaded[0].service_name)


def post_notice(address: str, title: str, body: str) -> str | None:
    """Why it was not delivered, or None if it was."""
    try:
        result = _loaded(address).notify(
            body, title, body_format="text", timeout=ANSWER_WITHIN_S, log_level=logging.DEBUG
        )
    except Exception as failure:  # Its message may quote the address.
        return f"sending failed ({type(failure).__name__})"
    if result:
        return None
    faults = (str(entry.message) for entry in result.logs())
    said = " ".join([result.status.name, *(text for text in faults if _tells_of_a_fault(text))]).lower()
    known = (cause for signs, cause in _CAUSES if any(sign in said for sign in signs))
    return next(known, "the service did not take the message")


def _tells_of_a_fault(text: str) -> bool:
    return any(word in text[:60].lower() for word in ("exception", "error", "failed"))


def _loaded(address: str) -> "Apprise":
    """Imported here, since it takes long and most processes send nothing."""
    from apprise import Apprise, AppriseAsset

    asset = AppriseAsset(app_id="Liftgate", app_desc="Liftgate", image_url_mask="", image_url_logo="")
    made = Apprise(asset=asset)
    made.add(address)
    return made
