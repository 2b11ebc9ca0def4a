"""Which spellings are the same name. Keys of users and serials are stored, so these rules must not change."""

import unicodedata


def name_key(name: str) -> str:
    """Keyboards disagree on letter case, and on whether ä is one character or two."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def serial_key(serial: str) -> str:
    """Scanners and spreadsheets disagree on spaces as well."""
    return name_key(serial).replace(" ", "")


def article_key(article: str) -> str:
    """Catalogues disagree on the dash and the times sign as well."""
    return serial_key(article).replace("–", "-").replace("×", "x")
