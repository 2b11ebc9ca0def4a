"""A page as a person reads it, and a form as a browser would send it untouched."""

from collections import defaultdict
from html.parser import HTMLParser

_VOID = {"input", "img", "link", "meta", "br", "hr"}


class Shown(HTMLParser):
    def __init__(self, response, status=200):
        super().__init__()
        assert response.status_code == status, response.text[-3000:]
        self.links, self.forms, self.tags = [], {}, set()
        self._texts, self._open = defaultdict(list), []
        self._form = self._field = None
        self.feed(response.text)

    def text(self, id="main"):
        assert id in self._texts, f"nothing has the id {id}"
        return " ".join(" ".join(self._texts[id]).split())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.tags.add(tag)
        if tag not in _VOID:
            self._open.append((tag, given.get("id")))
        if any(name == "template" for name, _ in self._open):
            return
        if tag == "a":
            self.links.append(given["href"])
        elif tag == "form" and given.get("method") == "post":
            self._form = self.forms[given["action"]] = defaultdict(list)
        elif self._form is not None:
            self._note_field(tag, given)

    def _note_field(self, tag, given):
        if tag == "input" and "form" not in given and (given["type"] != "checkbox" or "checked" in given):
            self._form[given["name"]].append(given.get("value", ""))
        elif tag in ("select", "textarea"):
            self._field = self._form[given["name"]]
            self._field += [""] * (tag == "textarea")
        elif tag == "option" and (not self._field or "selected" in given):
            self._field[:] = [given["value"]]

    def handle_endtag(self, tag):
        while any(name == tag for name, _ in self._open) and self._open.pop()[0] != tag:
            pass
        if tag == "form":
            self._form = None

    def handle_data(self, data):
        tags = [name for name, _ in self._open]
        if "template" not in tags:
            if tags[-1:] == ["textarea"]:
                self._field[-1] = data
            for _, id in self._open:
                self._texts[id].append(data)
